"""Counts one period: makes its links, finds their triangles, and sums the steps.

`_engines/temporal.py` explains those words. Triangles are found by the forward algorithm: the
list of a vertex u is marked, and the list of each of its heads v is scanned for marked vertices w.
The running sum starts afresh at each link, so a range that reaches a link's end needs no -1.

Precondition: within a period, the slots ascend by tail, end and moment.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines.cpu.jit import atomic_add, bare_kernel, inlined, prefetch
from cugraph_tc._engines.cpu.temporal_slots import Slots
from cugraph_tc._engines.temporal import NEVER

# The columns of `Links.spans`.
_FIRST_SLOT, _GAP_START, _GAP_STOP = range(3)
_NO_KEY = np.uint64(2**64 - 1)
_LOOK_AHEAD = 8


class Links(NamedTuple):
    """The graph of one period. Its links ascend by tail and end, which are as in `Slots`."""

    tails: UInt32Array
    ends: UInt32Array
    spans: UInt32Array
    """A link's first slot, and the start and stop of its gap. Its slots end at the next link's."""
    lists: UInt32Array
    """For each vertex, the start and stop of the links with that tail; zeros between periods."""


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
        no_link = link_count - link_count  # A literal 0 would compile each stage a second time.
        close_triangles(no_link, link_count, links, scratch, steps)
        sum_steps(no_link, link_count, links, steps)


@inlined
def _key(slots: Slots, slot: int, stop: int) -> int:
    key = uint64(_NO_KEY)
    if slot != stop:
        key = uint64(slots.tails[slot]) << uint64(32) | uint64(slots.ends[slot])
    return key


@bare_kernel
def make_links(period: int, period_starts: Int64Array, slots: Slots, links: Links) -> int:
    """Merge the slots of a period with those of the one before. Returns the number of links."""
    tails, ends, spans, lists = links
    one, link = uint64(1), uint64(0)
    old, start = uint64(period_starts[max(period - 1, 0)]), uint64(period_starts[period])
    new, stop = start, uint64(period_starts[period + 1])
    old_key, new_key = _key(slots, old, start), _key(slots, new, stop)
    while old != start or new != stop:
        key = min(old_key, new_key)
        first_slot, gap_start, gap_stop = new, uint32(0), uint32(NEVER)
        while old_key == key:
            gap_start = slots.expiries[old]
            old += one
            old_key = _key(slots, old, start)
        if new_key == key:
            gap_stop = uint32(slots.moments[new] + uint32(1))
        while new_key == key:
            new += one
            new_key = _key(slots, new, stop)
        tails[link], ends[link] = key >> uint64(32), key
        spans[link, _FIRST_SLOT] = first_slot
        spans[link, _GAP_START], spans[link, _GAP_STOP] = gap_start, gap_stop
        link += uint64((new != first_slot) | (gap_start > start))
    spans[link, _FIRST_SLOT] = stop
    list_start = uint64(0)
    for i in range(link):
        list_start = list_start if tails[i] == tails[list_start] else i
        lists[tails[i], 0], lists[tails[i], 1] = list_start, i + one
    return int64(link)


@bare_kernel
def close_triangles(first: int, stop: int, links: Links, scratch: Scratch, steps: Steps) -> None:
    """Record the triangles whose lowest vertex is the tail of these links, a run of whole lists."""
    tails, ends, spans, lists = links
    marks, hits = scratch
    one, loop_tail = uint64(1), uint64(len(lists) - 1)
    list_stop = uint64(first)
    while list_stop < uint64(stop) and tails[list_stop] != loop_tail:
        list_start, list_stop = list_stop, uint64(lists[tails[list_stop], 1])
        if list_stop - list_start < uint64(2):
            continue
        for back in range(list_stop - list_start):
            marks[ends[list_stop - one - back] >> one] = list_stop - back
        for uv in range(list_start, list_stop - one):
            soon = min(uv + uint64(_LOOK_AHEAD), uint64(stop) - one)
            prefetch(ends, uint64(lists[ends[soon] >> one, 0]))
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
        for uv in range(list_start, list_stop):
            marks[ends[uv] >> one] = 0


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
            if gap_start > moments[seen_from]:
                _step(steps, seen_from, column, uint32(1))
                seen_from = _first_at(moments, seen_from, stop, gap_start)
                _step(steps, seen_from, column, uint32(NEVER))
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
def sum_steps(first: int, stop: int, links: Links, steps: Steps) -> None:
    """Turn the steps of these links into counts, in place, and clear the links' lists."""
    values, one = steps.values, uint64(1)
    for link in range(uint64(first), uint64(stop)):
        links.lists[links.tails[link], 0] = links.lists[links.tails[link], 1] = 0
        second_slot = uint64(links.spans[link, _FIRST_SLOT]) + one
        for slot in range(second_slot, uint64(links.spans[link + one, _FIRST_SLOT])):
            for column in range(values.shape[1]):
                values[slot, column] += values[slot - one, column]
