"""The triangles that each row closed, by the method of `_engines/temporal.py`.

One launch searches all periods. A lane owns a link (u, v), whose triangles are the heads shared
by the rest of u's list and by v's list in that period. The warp pools the shorter lists of its
32 links, and each lane searches for one entry in the longer list. So a warp takes no more turns
than the longest list has links. Rows add only the depth of a binary search: three heavy edges
are a triangle in each period, spread over the grid, and their ranges are filled by a running sum.

Preconditions: the graph has at least one edge, and at most MAX_TIMED_ROWS rows.
"""

from typing import NamedTuple

import cupy

from cugraph_tc._arrays import UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    WARP,
    blocks_for,
    cuda,
    device_function,
    from_lane,
    kernel,
    lane_index,
    launch,
    lower_bound,
    owner_lane,
    thread_count,
    thread_index,
    u32,
    u64,
    warp_running_sum,
)
from cugraph_tc._engines.cuda.temporal_links import Links, make_links
from cugraph_tc._engines.cuda.temporal_slots import fill_slots, period_at
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import OrientedGraph

MINUS_ONE = 0xFFFFFFFF
NEVER = 0xFFFFFFFF
"""A moment after all others, at which the gap of a link without slots ends."""


class Steps(NamedTuple):
    values: UInt32Array
    """The slots of each column in turn, and one entry more. Sums wrap around to the counts."""
    moments: UInt32Array
    """The moment of each slot."""
    column_table: int


def closed_triangles(graph: OrientedGraph, rows: TimedRows, engine: Engine) -> UInt32Array:
    by_slot, row_of_slot = _count_slots(graph, rows)
    by_row = cupy.empty((len(row_of_slot), rows.columns), u32)
    launch(counts_to_rows, blocks_for(len(by_row)), THREADS, by_slot, row_of_slot, by_row)
    return by_row


def _count_slots(graph: OrientedGraph, rows: TimedRows) -> tuple[UInt32Array, UInt32Array]:
    """The counts, laid out as `Steps.values`, and the row of each slot."""
    slots, arcs = fill_slots(graph, rows)
    links, row_of_slot, moments = make_links(slots, arcs), slots.rows, slots.moments
    del slots, arcs
    values = cupy.zeros(rows.columns * len(moments) + 1, u32)
    steps = Steps(values, moments, u32(rows.column_table))
    lists = graph.offsets, graph.tails, graph.heads
    launch(close_triangles, blocks_for(len(links.arcs)), THREADS, *lists, links, steps)
    return cupy.cumsum(values, dtype=u32, out=values), row_of_slot


@device_function
def _two_lists(
    offsets: UInt32Array, tails: UInt32Array, heads: UInt32Array, links: Links, uv: int
) -> tuple[int, int, int]:
    """The stop of u's list, and the start and stop of v's, among the links of one period."""
    following = u32(uv + 1)
    if following < u32(len(links.arcs)):
        edge = u32(links.arcs[uv] >> 1)
        if edge < u32(len(heads)):
            past_u = u32(offsets[u32(tails[edge] + 1)] << 1)
            if links.arcs[following] < past_u:
                stop = links.period_starts[u32(period_at(links.period_starts, uv) + 1)]
                # The whole graph's lists bound how far a period's can reach.
                reach = u32(uv + min(u32(past_u - links.arcs[uv]), u32(stop - uv)))
                u_stop = lower_bound(links.arcs, following, reach, past_u)
                v = heads[edge]
                first_of_v, past_v = u32(offsets[v] << 1), u32(offsets[u32(v + 1)] << 1)
                v_start = lower_bound(links.arcs, u_stop, stop, first_of_v)
                reach = u32(v_start + min(u32(past_v - first_of_v), u32(stop - v_start)))
                return u_stop, v_start, lower_bound(links.arcs, v_start, reach, past_v)
    return following, following, following


@kernel
def close_triangles(
    offsets: UInt32Array, tails: UInt32Array, heads: UInt32Array, links: Links, steps: Steps
) -> None:
    lane, uv = lane_index(), thread_index()
    while u32(uv - lane) < u32(len(links.arcs)):
        short_start = u32(uv + 1)
        short_stop, long_start, long_stop = _two_lists(offsets, tails, heads, links, uv)
        if u32(short_stop - short_start) > u32(long_stop - long_start):
            short_start, long_start = long_start, short_start
            short_stop, long_stop = long_stop, short_stop
        entries_through = warp_running_sum(u32(short_stop - short_start))
        entry_count = from_lane(entries_through, WARP - 1)
        link_of_entry_0 = u32(short_stop - entries_through)
        entry = lane
        while u32(entry - lane) < entry_count:
            owner = owner_lane(entries_through, entry)
            probe = u32(from_lane(link_of_entry_0, owner) + entry)
            start, stop = from_lane(long_start, owner), from_lane(long_stop, owner)
            if entry < entry_count:
                w = heads[u32(links.arcs[probe] >> 1)]
                found = _first_link_to(w, heads, links, start, stop)
                # There is one link for each direction. The list of u comes before that of v.
                while found < stop and heads[u32(links.arcs[found] >> 1)] == w:
                    owned = u32(uv - lane + owner)
                    _record(owned, max(probe, found), min(probe, found), links, steps)
                    found = u32(found + 1)
            entry = u32(entry + WARP)
        uv = u32(uv + thread_count())


@device_function
def _first_link_to(w: int, heads: UInt32Array, links: Links, start: int, stop: int) -> int:
    """The first link of a list whose head is not below w."""
    low, high = start, stop
    while low < high:
        middle = u32(low + (u32(high - low) >> 1))
        if heads[u32(links.arcs[middle] >> 1)] < w:
            low = u32(middle + 1)
        else:
            high = middle
    return low


@device_function
def _slots_and_gap(link: int, links: Links, steps: Steps) -> tuple[int, int, int, int]:
    start, stop = links.first_slots[link], links.first_slots[u32(link + 1)]
    gap_stop = u32(steps.moments[start] + 1) if start != stop else u32(NEVER)
    return start, stop, links.gap_starts[link], gap_stop


@device_function
def _record(uv: int, vw: int, uw: int, links: Links, steps: Steps) -> None:
    """Walk u, v, w, and on each side record the slots from which the other two are seen."""
    descending = u32((links.arcs[uv] & 1) << 2 | (links.arcs[vw] & 1) << 1 | links.arcs[uw] & 1)
    directions = u32(descending ^ 0b110)  # The walk climbs two sides, and comes down the last.
    side, following = _slots_and_gap(uv, links, steps), _slots_and_gap(vw, links, steps)
    last = _slots_and_gap(uw, links, steps)
    for _ in range(3):
        if side[0] != side[1]:
            column = u32(steps.column_table >> u32(directions << 1)) & 3
            gap, other = (following[2], following[3]), (last[2], last[3])
            if other[0] < gap[0]:
                gap, other = other, gap
            _record_outside(gap, other, side[0], side[1], column, steps)
        side, following, last = following, last, side
        directions = u32((directions << 1 | directions >> 2) & 7)


@device_function
def _record_outside(
    gap: tuple[int, int], later: tuple[int, int], start: int, stop: int, column: int, steps: Steps
) -> None:
    """Add 1 to the slots of one link whose moments lie in neither gap. A gap may be empty."""
    seen_from = start
    for turn in range(3):
        # After the two gaps comes the rest of the link.
        gap_start, gap_stop = gap if turn == 0 else later
        if turn == 2 or gap_start < gap_stop:
            seen_to = stop if turn == 2 else _first_at(steps.moments, seen_from, stop, gap_start)
            if seen_from != seen_to:
                column_start = u64(column) * u64(len(steps.moments))
                cuda.atomic.add(steps.values, column_start + seen_from, u32(1))
                cuda.atomic.add(steps.values, column_start + seen_to, u32(MINUS_ONE))
            seen_from = _first_at(steps.moments, seen_to, stop, gap_stop)


@device_function
def _first_at(moments: UInt32Array, start: int, stop: int, moment: int) -> int:
    """The first slot at `moment` or later. Most gaps cover all of a link's slots or none."""
    if start == stop or moment <= moments[start]:
        return start
    if moment > moments[u32(stop - 1)]:
        return stop
    return lower_bound(moments, start, stop, moment)


@kernel
def counts_to_rows(by_slot: UInt32Array, row_of_slot: UInt32Array, by_row: UInt32Array) -> None:
    slot = thread_index()
    while slot < u32(len(row_of_slot)):
        for column in range(by_row.shape[1]):
            by_row[row_of_slot[slot], column] = by_slot[column * len(row_of_slot) + slot]
        slot = u32(slot + thread_count())
