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
from cugraph_tc._engines.cpu.key_sort import sort_keys
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._engines.cpu.temporal_ranks import order_by_time, rank_times, sort_in_parallel
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import OrientedGraph

# A batch of several periods has no more rows than this. Its keys then fit 64 bits: 16 for the
# period, 32 for the link and 16 for the row's place in the batch.
BATCH_ROWS = 1 << 16
# A radix sort is the faster in the cache, but takes a second copy of the keys.
MOST_RADIX_ROWS = 1 << 20


class Slots(NamedTuple):
    """For each slot, what is known of its row. A self-loop has its period's last slots."""

    rows: UInt32Array
    moments: UInt32Array
    expiries: UInt32Array
    links: UInt64Array
    """The link's *tail* in the high half, and its *end* in the low half.

    The tail is the lower vertex, or `vertex_count` for a self-loop. The end is twice the higher
    vertex, plus 1 if direction counts and the row points to the lower.
    """


class _Batch(NamedTuple):
    """The rows of some periods in order of time. A *place* in it counts from 0."""

    rows: UInt32Array
    moments: UInt32Array
    expiries: UInt32Array
    period_starts: Int64Array


def fill_slots(graph: OrientedGraph, rows: TimedRows, engine: Engine) -> tuple[Slots, Int64Array]:
    """The slots; and the first slot of each period, followed by the number of slots."""
    order, times, window, starts = order_by_time(rows.times, rows.window, engine)
    row_of_slot, moments, expiries = (np.empty(len(times), np.uint32) for _ in range(3))
    slots = Slots(row_of_slot, moments, expiries, np.empty(len(times), np.uint64))
    ends = read_only(rows.source), read_only(rows.destination), rows.directed
    link_bits = (2 * graph.edge_count + 1).bit_length()

    def sort_batch(periods: slice, engine: Engine) -> None:
        first, stop = int(starts[periods.start]), int(starts[periods.stop])
        batch = _Batch(
            np.arange(first, stop, dtype=np.uint32) if order is None else order[first:stop],
            np.empty(stop - first, np.uint32),
            np.empty(stop - first, np.uint32),
            starts[periods.start : periods.stop + 1] - first,
        )
        # The keys are sorted in the very memory in which the links then take their place.
        keys, place_bits = slots.links[first:stop], (stop - first - 1).bit_length()

        def pack(worker: int, number: int, chunk: slice) -> None:
            place = first + chunk.start
            moment = times.searchsorted(times[place]) if chunk.start else first
            rank_times(times, window, place, moment, batch.moments[chunk], batch.expiries[chunk])
            _pack(batch, chunk.start, graph.edge_of_row, *ends, link_bits, place_bits, keys[chunk])

        chunks = even_chunks(engine, len(keys))
        run_chunks(engine, chunks, pack)
        if len(keys) <= MOST_RADIX_ROWS and len(chunks) == 1:
            sort_keys(keys, place_bits, link_bits + (periods.stop - periods.start - 1).bit_length())
        else:
            sort_in_parallel(keys, engine)
        unpacking = place_bits, batch, *ends, graph.vertex_count, slots
        run_chunks(
            engine, chunks, lambda _, i, c: _unpack(first + c.start, first + c.stop, *unpacking)
        )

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
    batch: _Batch,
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
    first_slot: int,
    stop_slot: int,
    place_bits: int,
    batch: _Batch,
    source: Array,
    destination: Array,
    directed: bool,
    vertex_count: int,
    slots: Slots,
) -> None:
    """Fill some slots from the sorted keys that stand in their `links`."""
    place_mask = uint64((1 << place_bits) - 1)
    for slot in range(uint64(first_slot), uint64(stop_slot)):
        place = slots.links[slot] & place_mask
        slots.rows[slot] = batch.rows[place]
        slots.moments[slot], slots.expiries[slot] = batch.moments[place], batch.expiries[place]
    # A loop of its own, so that no look-up waits on a cache miss of the one above.
    for slot in range(uint64(first_slot), uint64(stop_slot)):
        u, v = uint64(source[slots.rows[slot]]), uint64(destination[slots.rows[slot]])
        link = min(u, v) << uint64(32) | max(u, v) << uint64(1) | uint64(directed & (u > v))
        slots.links[slot] = link if u != v else uint64(vertex_count) << uint64(32)
