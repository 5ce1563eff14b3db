"""Ranks the rows by time, cuts the ranks into periods, and sorts each period by link.

`_engines/temporal.py` explains those words. Each period begins at the expiry of the one before,
a chain that one thread would take too long to follow. So all threads follow it in rounds, with
jumps that grow 16 times longer in each.

One sort in place then orders all periods. A period of L rows that starts at moment c owns the
keys from c * A to (c + L) * A, where A is the number of arcs, and within those a key is
arc * L + place. So three numbers of up to 32 bits each always fit one 64-bit key.

Preconditions: there are from 1 to MAX_TIMED_ROWS rows, and no time is NaN or infinite.
"""

import math
from typing import NamedTuple

import cupy

from cugraph_tc._arrays import Array, Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    blocks_for,
    device_function,
    i64,
    kernel,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import OrientedGraph

JUMPS_PER_ROUND = 16


class Timeline(NamedTuple):
    """What is known of each row: at first in order of time, and then in order of slots."""

    rows: UInt32Array
    moments: UInt32Array
    expiries: UInt32Array
    period_starts: Int64Array
    """The first moment and slot of each period, and last the number of rows."""


def fill_slots(graph: OrientedGraph, rows: TimedRows) -> tuple[Timeline, UInt32Array]:
    """The slots, and the *arc* of each: twice its edge, plus 1 if it points to the lower vertex.

    That 1 is added only where direction counts. A self-loop's edge is `edge_count`.
    """
    timeline = _rank_times(rows.times, rows.window)
    blocks, arc_count = blocks_for(len(rows.times)), u64(2 * graph.edge_count + 2)
    keys = cupy.empty(len(rows.times), u64)
    ends = graph.edge_of_row, rows.source, rows.destination, u32(rows.directed)
    launch(pack_slots, blocks, THREADS, timeline, *ends, arc_count, keys)
    keys.sort()
    *columns, arcs = (cupy.empty(len(keys), u32) for _ in range(4))
    slots = Timeline(columns[0], columns[1], columns[2], timeline.period_starts)
    launch(unpack_slots, blocks, THREADS, keys, arc_count, timeline, slots, arcs)
    return slots, arcs


def _rank_times(times: Array, window: int | float | None) -> Timeline:
    row_count = len(times)
    if (times[1:] < times[:-1]).any():
        rows = cupy.argsort(times, kind="stable").astype(u32)
        times = times[rows]
    else:
        rows = cupy.arange(row_count, dtype=u32)
    blocks = blocks_for(row_count)
    moments, expiries = cupy.empty(row_count, u32), cupy.empty(row_count, u32)
    starts = _window_starts(times, window)
    launch(rank_times, blocks, THREADS, times, starts, moments, expiries)
    del times, starts

    is_start = cupy.zeros(row_count + 1, "uint8")
    is_start[::row_count] = 1
    jumps, buffers = expiries, [cupy.empty(row_count, u32) for _ in range(2)]
    periods_marked = row_count if window is None else 1
    while periods_marked < row_count:
        launch(mark_period_starts, blocks, THREADS, jumps, buffers[0], is_start)
        jumps = buffers[0]
        buffers.reverse()
        periods_marked *= JUMPS_PER_ROUND
    return Timeline(rows, moments, expiries, cupy.flatnonzero(is_start))


def _window_starts(times: Array, window: int | float | None) -> Array:
    """`times - window`, held at the lowest int64 where it would wrap around."""
    if times.dtype.kind == "f":
        return times - (math.inf if window is None else window)
    length = 2**64 - 1 if window is None else int(window)
    starts = cupy.maximum(times, i64(length - 2**63))
    unsigned = starts.view(u64)
    unsigned -= u64(length)
    return starts


@device_function
def period_at(period_starts: Array, place: int) -> int:
    """The period that holds a place, given the first place of each."""
    return u32(lower_bound(period_starts, 1, len(period_starts), u32(place + 1)) - 1)


@kernel
def rank_times(times: Array, starts: Array, moments: UInt32Array, expiries: UInt32Array) -> None:
    place = thread_index()
    while place < u32(len(times)):
        time = times[place]
        is_tied = place > 0 and times[u32(place - 1)] == time
        moments[place] = lower_bound(times, 0, place, time) if is_tied else place
        # All lanes search the whole array, so that their first look-ups are the same ones.
        low, high = u32(0), u32(len(times))
        while low < high:
            middle = u32(low + (u32(high - low) >> 1))
            if starts[middle] <= time:
                low = u32(middle + 1)
            else:
                high = middle
        expiries[place] = low
        place = u32(place + thread_count())


@kernel
def mark_period_starts(jumps: UInt32Array, longer_jumps: UInt32Array, is_start: UInt8Array) -> None:
    """One round. A mark that is read early does no harm, as it too lies on the chain."""
    place, end = thread_index(), u32(len(jumps))
    while place < end:
        on_chain, reached, taken = is_start[place] != 0, place, u32(0)
        while taken < JUMPS_PER_ROUND and reached < end:
            reached, taken = jumps[reached], u32(taken + 1)
            if on_chain:
                is_start[reached] = 1
        longer_jumps[place] = reached
        place = u32(place + thread_count())


@device_function
def _start_and_length(period_starts: Int64Array, place: int) -> tuple[int, int]:
    period = period_at(period_starts, place)
    start = period_starts[period]
    return u64(start), u64(period_starts[u32(period + 1)] - start)


@kernel
def pack_slots(
    timeline: Timeline,
    edge_of_row: UInt32Array,
    source: Array,
    destination: Array,
    directed: int,
    arc_count: int,
    keys: UInt64Array,
) -> None:
    place = thread_index()
    while place < u32(len(keys)):
        row = timeline.rows[place]
        arc = u32(edge_of_row[row] << 1)
        if directed and source[row] > destination[row]:
            arc = u32(arc + 1)
        start, length = _start_and_length(timeline.period_starts, place)
        keys[place] = start * arc_count + u64(arc) * length + (u64(place) - start)
        place = u32(place + thread_count())


@kernel
def unpack_slots(
    keys: UInt64Array, arc_count: int, timeline: Timeline, slots: Timeline, arcs: UInt32Array
) -> None:
    slot = thread_index()
    while slot < u32(len(keys)):
        start, length = _start_and_length(timeline.period_starts, slot)
        key = keys[slot] - start * arc_count
        arc = key // length
        place = u32(start + key - arc * length)
        arcs[slot], slots.rows[slot] = arc, timeline.rows[place]
        slots.moments[slot] = timeline.moments[place]
        slots.expiries[slot] = timeline.expiries[place]
        slot = u32(slot + thread_count())
