"""Counts one period: makes its links, finds their triangles, and sums the steps.

`_engines/temporal.py` explains those words. Triangles are found by the forward algorithm: the
list of a vertex u is marked, and the list of each of its heads v is scanned for marked vertices w.
With a short window most such scans would find nothing, so a signature of 64 bits for each list
rules them out first.

The running sum starts afresh at each link, so a range that reaches a link's end needs no -1.

Precondition: within a period, the slots ascend by link and moment.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines.cpu.jit import atomic_add, bare_kernel, inlined, prefetch
from cugraph_tc._engines.cpu.temporal_slots import Slots

# The columns of `Links.spans`.
_FIRST_SLOT, _GAP_START, _GAP_STOP = range(3)
_NO_LINK = np.uint64(2**64 - 1)
_MINUS_ONE = 0xFFFFFFFF
_LOOK_AHEAD = 8


class Links(NamedTuple):
    """The graph of one period. Its links ascend by tail and end, which are as in `Slots`."""

    tails: UInt32Array
    ends: UInt32Array
    spans: UInt32Array
    """A link's first slot, and the start and stop of its gap. Its slots end at the next link's."""
    lists: UInt32Array
    """For each vertex, the start and stop of the links with that tail; zeros between periods."""
    signatures: UInt64Array
    """For each vertex, a bit for each head of its list, modulo 64. A stale one costs only time."""
    candidates: UInt32Array
    """The links (u, v) that may be the lowest side of a triangle, in descending order."""


class Scratch(NamedTuple):
    """What one worker writes to while it scans."""

    marks: UInt32Array
    """For each vertex, 1 plus its first link from u, or 0."""
    hits: UInt32Array
    """The links from v whose heads are marked."""


class Steps(NamedTuple):
    values: UInt32Array
    """In the shape (slots, columns). A step of -1 wraps around, and so does the running sum."""
    moments: UInt32Array
    """The moment of each slot."""
    column_table: int
    shared: bool
    """Whether other threads work on the same period, so that adds must be atomic."""


@bare_kernel
def count_periods(
    first: int,
    stop: int,
    period_starts: Int64Array,
    slots: Slots,
    links: Links,
    scratch: Scratch,
    steps: Steps,
) -> None:
    """Take some periods through all the stages, on one thread."""
    for period in range(first, stop):
        link_count = make_links(period, period_starts, slots, links)
        # A literal 0 would compile the stage a second time.
        close_triangles(int64(0), index_links(link_count, links), links, scratch, steps)
        sum_steps(period_starts[period], period_starts[period + 1], slots, steps)
        for link in range(uint64(link_count)):
            links.lists[links.tails[link], 0] = links.lists[links.tails[link], 1] = 0


@inlined
def _all_bits_if(condition: bool) -> int:
    """A mask to take the place of a branch that could not be predicted."""
    return uint64(0) - uint64(condition)


@bare_kernel
def make_links(period: int, period_starts: Int64Array, slots: Slots, links: Links) -> int:
    """Merge the slots of a period with those of the one before. Returns the number of links."""
    one, count, spans = uint64(1), uint64(0), links.spans
    old, start = uint64(period_starts[max(period - 1, 0)]), uint64(period_starts[period])
    new, stop = start, uint64(period_starts[period + 1])
    previous, gap_start, gap_stop = uint64(_NO_LINK), uint64(0), uint64(0)
    # Each turn takes one slot, a link's old ones first, and writes what is known of the link.
    for _ in range(stop - old):
        readable = min(new, stop - one)
        old_link = slots.links[old] | _all_bits_if(old == start)
        new_link = slots.links[readable] | _all_bits_if(new == stop)
        link, is_old = min(old_link, new_link), old_link <= new_link
        if_old, if_first = _all_bits_if(is_old), _all_bits_if(link != previous)
        spans[count, _FIRST_SLOT] = new  # Overwritten unless this slot is its link's first.
        count += uint64(link != previous)
        gap_start = max(gap_start & ~if_first, slots.expiries[old] & if_old)
        gap_stop = min(gap_stop | if_first, (slots.moments[readable] + one) | if_old)
        links.tails[count - one], links.ends[count - one] = link >> uint64(32), link
        # Cut to 32 bits, a stop with all its bits set lies after every moment.
        spans[count - one, _GAP_START], spans[count - one, _GAP_STOP] = gap_start, gap_stop
        old, new, previous = old + uint64(is_old), new + uint64(not is_old), link
    spans[count, _FIRST_SLOT] = stop
    return int64(count)


@bare_kernel
def index_links(link_count: int, links: Links) -> int:
    """Fill the lists, signatures and candidates. Returns the number of candidates.

    It goes backwards, so that the signatures of v and of the rest of u's list are both ready.
    """
    one, count = uint64(1), uint64(0)
    previous, list_stop, signature = uint64(_NO_LINK), uint64(0), uint64(0)
    for back in range(uint64(link_count)):
        link = uint64(link_count) - one - back
        u, v = uint64(links.tails[link]), links.ends[link] >> one
        if_same_list = _all_bits_if(u == previous)
        list_stop, signature = max(list_stop & if_same_list, link + one), signature & if_same_list
        links.candidates[count] = link
        count += uint64(signature & links.signatures[v] != 0)
        signature |= one << (v & uint64(63))
        links.lists[u, 0], links.lists[u, 1], links.signatures[u] = link, list_stop, signature
        previous = u
    return int64(count)


@bare_kernel
def close_triangles(first: int, stop: int, links: Links, scratch: Scratch, steps: Steps) -> None:
    """Record the triangles whose lowest side is among these candidates."""
    tails, ends, spans, lists, _, candidates = links
    marks, hits = scratch
    one, marked_from, list_stop = uint64(1), uint64(0), uint64(0)
    for candidate in range(uint64(first), uint64(stop)):
        soon = candidates[min(candidate + uint64(_LOOK_AHEAD), uint64(stop) - one)]
        prefetch(ends, uint64(lists[ends[soon] >> one, 0]))
        uv = uint64(candidates[candidate])
        if lists[tails[uv], 1] != list_stop:
            for link in range(marked_from, list_stop):
                marks[ends[link] >> one] = 0
            marked_from = list_stop = uint64(lists[tails[uv], 1])
        while marked_from > uv + one:
            marked_from -= one
            marks[ends[marked_from] >> one] = marked_from + one
        # Collect the hits first: a branch on each look-up would be mispredicted.
        v, hit_count = ends[uv] >> one, uint64(0)
        for vw in range(uint64(lists[v, 0]), uint64(lists[v, 1])):
            hits[hit_count] = vw
            hit_count += uint64(marks[ends[vw] >> one] != uint32(0))
        for hit in range(hit_count):
            vw = uint64(hits[hit])
            w = ends[vw] >> one
            uw = uint64(marks[w]) - one
            while uw < list_stop and ends[uw] >> one == w:  # One link for each direction.
                _record(uv, vw, uw, ends, spans, steps)
                uw += one
    for link in range(marked_from, list_stop):
        marks[ends[link] >> one] = 0


@inlined
def _record(uv: int, vw: int, uw: int, ends: UInt32Array, spans: UInt32Array, steps: Steps) -> None:
    """Walk u, v, w, and on each side record the slots from which the other two are seen."""
    one = uint64(1)
    directions = (~ends[uv] & one) << uint64(2) | (~ends[vw] & one) << one | ends[uw] & one
    side, following, last = uv, vw, uw
    for _ in range(3):
        start, stop = uint64(spans[side, _FIRST_SLOT]), uint64(spans[side + one, _FIRST_SLOT])
        if start != stop:
            column = uint64(steps.column_table) >> (directions << one) & uint64(3)
            gap = spans[following, _GAP_START], spans[following, _GAP_STOP]
            other_gap = spans[last, _GAP_START], spans[last, _GAP_STOP]
            _record_outside(gap, other_gap, start, stop, column, steps)
        side, following, last = following, last, side
        directions = (directions << one | directions >> uint64(2)) & uint64(7)


@inlined
def _record_outside(
    gap: tuple[int, int], other: tuple[int, int], start: int, stop: int, column: int, steps: Steps
) -> None:
    """Add 1 to the slots of one link whose moments lie in neither gap. A gap may be empty."""
    moments = steps.moments
    lowest, highest = moments[start], moments[stop - uint64(1)]
    # Most often a gap covers all the slots or none, and nothing need be searched.
    if (gap[0] <= lowest) & (highest < gap[1]) | (other[0] <= lowest) & (highest < other[1]):
        return
    if other[0] < gap[0]:
        gap, other = other, gap
    seen_from = start
    for gap_start, gap_stop in (gap, other):
        if (gap_start < gap_stop) & (lowest < gap_stop) & (gap_start <= highest):
            if gap_start > lowest:
                _step(steps, seen_from, column, uint32(1))
                seen_from = _first_at(moments, seen_from, stop, gap_start)
                _step(steps, seen_from, column, uint32(_MINUS_ONE))
            if gap_stop > highest:
                return
            seen_from = _first_at(moments, seen_from, stop, gap_stop)
            lowest = moments[seen_from]
    _step(steps, seen_from, column, uint32(1))


@inlined
def _first_at(moments: UInt32Array, start: int, stop: int, moment: int) -> int:
    """The first slot from `start` at `moment` or later. There must be one before `stop`."""
    length = stop - start
    while length > uint64(1):
        half = length >> uint64(1)
        # A product, so that the compiler makes no branch, which would be mispredicted.
        start += half * uint64(moments[start + half - uint64(1)] < moment)
        length -= half
    return start


@inlined
def _step(steps: Steps, slot: int, column: int, amount: int) -> None:
    if steps.shared:
        atomic_add(steps.values, slot * uint64(steps.values.shape[1]) + column, amount)
    else:
        steps.values[slot, column] += amount


@bare_kernel
def sum_steps(start: int, stop: int, slots: Slots, steps: Steps) -> None:
    """Turn the steps of a period's slots into counts, in place."""
    for column in range(steps.values.shape[1]):
        count, previous = uint64(0), uint64(_NO_LINK)
        for slot in range(uint64(start), uint64(stop)):
            link = slots.links[slot]
            count = (count & _all_bits_if(link == previous)) + steps.values[slot, column]
            steps.values[slot, column], previous = count, link
