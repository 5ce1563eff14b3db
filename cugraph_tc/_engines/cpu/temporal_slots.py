"""Sorts the rows of each period by link, which gives each row its slot.

`_engines/temporal.py` explains those words. Short periods are sorted in batches that fit the
cache, a batch to a thread. All threads share the sort of a long period.
"""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba import uint64

from cugraph_tc._arrays import Array, Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel, read_only
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.temporal_ranks import Timeline, rank_times, sort_in_parallel
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import OrientedGraph

# A batch of several periods has no more rows than this. Its keys then fit 64 bits: 16 for the
# period, 32 for the link and 16 for the row's place in the batch.
BATCH_ROWS = 1 << 16


class Slots(NamedTuple):
    """For each slot, what is known of its row. A self-loop has its period's last slots."""

    rows: UInt32Array
    moments: UInt32Array
    expiries: UInt32Array
    tails: UInt32Array
    """The lower vertex, or `vertex_count` for a self-loop."""
    ends: UInt32Array
    """Twice the higher vertex, plus 1 if direction counts and the row points to the lower."""


def fill_slots(graph: OrientedGraph, rows: TimedRows, engine: Engine) -> tuple[Slots, Int64Array]:
    """The slots; and the first slot of each period, followed by the number of slots."""
    timeline = rank_times(rows.times, rows.window, engine)
    starts = timeline.period_starts
    slots = Slots(*(np.empty_like(timeline.rows) for _ in Slots._fields))
    ends = read_only(rows.source), read_only(rows.destination), rows.directed
    link_bits = (2 * graph.edge_count + 1).bit_length()

    def sort_batch(periods: slice, engine: Engine) -> None:
        first, stop = int(starts[periods.start]), int(starts[periods.stop])
        keys, chunks = np.empty(stop - first, np.uint64), even_chunks(engine, stop - first)
        batch = Timeline(
            *(column[first:stop] for column in timeline[:3]),
            starts[periods.start : periods.stop + 1] - first,
        )
        place_bits = (len(keys) - 1).bit_length()
        packing = graph.edge_of_row, *ends, link_bits, place_bits
        run_chunks(engine, chunks, lambda _, i, c: _pack(batch, c.start, *packing, keys[c]))
        sort_in_parallel(keys, engine)
        unpacking = place_bits, batch, *ends, graph.vertex_count, slots
        run_chunks(engine, chunks, lambda _, i, c: _unpack(keys[c], first + c.start, *unpacking))

    alone, small = replace(engine, threads=1), []
    for batch in _batches(starts):
        # A thread's share of the rows must hold several batches, or the others would wait.
        if 4 * engine.threads * (starts[batch.stop] - starts[batch.start]) > starts[-1]:
            sort_batch(batch, engine)
        else:
            small.append(batch)
    run_chunks(engine, small, lambda _, i, batch: sort_batch(batch, alone), "Sorting by time")
    return slots, starts


def _batches(period_starts: Int64Array) -> list[slice]:
    """Runs of periods: each is one period, or has at most BATCH_ROWS rows."""
    crossed = period_starts.searchsorted(np.arange(0, period_starts[-1], BATCH_ROWS), "right")
    cuts = sorted({*(crossed - 1).tolist(), *crossed.tolist(), len(period_starts) - 1})
    return [slice(start, stop) for start, stop in itertools.pairwise(cuts)]


@kernel
def _pack(
    batch: Timeline,
    first_place: int,
    edge_of_row: UInt32Array,
    source: Array,
    destination: Array,
    directed: bool,
    link_bits: int,
    place_bits: int,
    keys: UInt64Array,
) -> None:
    """Make the keys (period, edge, direction, place) for a chunk of a batch."""
    period = uint64(0)
    while batch.period_starts[period + uint64(1)] <= first_place:
        period += uint64(1)
    for i in range(len(keys)):
        place = first_place + i
        period += uint64(batch.period_starts[period + uint64(1)] == place)
        row = batch.rows[uint64(place)]
        link = uint64(edge_of_row[row]) << uint64(1)
        if directed:
            link |= uint64(source[row] > destination[row])
        keys[i] = (period << uint64(link_bits) | link) << uint64(place_bits) | uint64(place)


@kernel
def _unpack(
    keys: UInt64Array,
    first_slot: int,
    place_bits: int,
    batch: Timeline,
    source: Array,
    destination: Array,
    directed: bool,
    vertex_count: int,
    slots: Slots,
) -> None:
    place_mask = uint64((1 << place_bits) - 1)
    for i in range(len(keys)):
        slot, place = uint64(first_slot + i), keys[i] & place_mask
        slots.rows[slot] = batch.rows[place]
        slots.moments[slot], slots.expiries[slot] = batch.moments[place], batch.expiries[place]
    # A loop of its own, so that no look-up waits on a cache miss of the one above.
    for slot in range(uint64(first_slot), uint64(first_slot + len(keys))):
        u, v = source[slots.rows[slot]], destination[slots.rows[slot]]
        slots.tails[slot] = vertex_count if u == v else min(u, v)
        slots.ends[slot] = 0 if u == v else 2 * max(u, v) + (directed & (u > v))
