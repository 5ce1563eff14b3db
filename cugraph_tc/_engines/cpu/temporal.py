"""The triangles that each row closed, by the method of `_engines/temporal.py`.

Periods do not depend on each other, so a thread takes a run of them, and keeps the links of just
one at a time: with a short window they stay in its cache, and it needs no atomics. A period with
a large share of the rows is linked once, and then all threads search it.

Preconditions: the graph has at least one edge, and at most MAX_TIMED_ROWS rows.
"""

import itertools
from dataclasses import replace

import numpy as np
from numba import uint64

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.temporal_kernel import (
    Links,
    Scratch,
    Steps,
    close_triangles,
    count_periods,
    index_links,
    make_links,
    sum_steps,
)
from cugraph_tc._engines.cpu.temporal_slots import Slots, fill_slots
from cugraph_tc._engines.temporal import TimedRows
from cugraph_tc._graph import OrientedGraph

# Each worker has tables of 20 bytes a vertex. Together they may have this many vertices for
# each row, or this many for each worker if that is more.
TABLE_VERTICES_PER_ROW = 1
TABLE_VERTICES_PER_WORKER = 1 << 20
# A period is shared if, with the one before, it has over half a thread's share of the rows, and
# at least this many.
LEAST_SHARED_ROWS = 1 << 12
# The steps of an inner loop that a row is taken to cost, for cutting the work into chunks.
WORK_PER_ROW = 64
# In a shared period, the work of one candidate stands for that of so many.
SAMPLING_STRIDE = 64
LABEL = "Counting in time"


def closed_triangles(graph: OrientedGraph, rows: TimedRows, engine: Engine) -> UInt32Array:
    slots, period_starts = fill_slots(graph, rows, engine)
    by_slot = _count_slots(graph, rows, slots, period_starts, engine)
    row_of_slot = slots.rows
    del slots
    by_row = np.empty_like(by_slot)
    chunks = even_chunks(engine, len(by_row))
    run_chunks(engine, chunks, lambda _, i, c: _scatter(by_slot[c], row_of_slot[c], by_row))
    return by_row


def _count_slots(
    graph: OrientedGraph, rows: TimedRows, slots: Slots, starts: Int64Array, engine: Engine
) -> UInt32Array:
    row_count = len(slots.rows)
    if graph.vertex_count > TABLE_VERTICES_PER_WORKER:
        most_workers = TABLE_VERTICES_PER_ROW * row_count // graph.vertex_count + 1
        engine = replace(engine, threads=min(engine.threads, most_workers))
    counts = np.zeros((row_count, rows.columns), np.uint32)
    steps = Steps(counts, slots.moments, rows.column_table, shared=False)
    most_hits = 2 * graph.longest_list + 1
    scratch = [
        Scratch(np.zeros(graph.vertex_count, np.uint32), np.empty(most_hits, np.uint32))
        for _ in range(engine.threads)
    ]
    # No period has more links than it and the one before have rows.
    sizes = np.diff(starts)
    sizes[1:] += sizes[:-1]
    is_shared = sizes > max(row_count // (2 * engine.threads), LEAST_SHARED_ROWS)
    shared = np.flatnonzero(is_shared).tolist()

    cuts = {0, *(chunk.stop for chunk in weighted_chunks(engine, starts, WORK_PER_ROW))}
    cuts = cuts.union(shared, (period + 1 for period in shared))
    runs = [slice(*run) for run in itertools.pairwise(sorted(cuts)) if not is_shared[run[0]]]
    most_links = int(sizes.max(initial=0, where=~is_shared))
    links = [_blank_links(graph, most_links) for _ in range(worker_count(engine, runs))]

    def count_run(worker: int, number: int, run: slice) -> None:
        count_periods(run.start, run.stop, starts, slots, links[worker], scratch[worker], steps)

    run_chunks(engine, runs, count_run, LABEL if runs else None)
    links.clear()
    for period in shared:
        period_links = _blank_links(graph, int(sizes[period]))
        link_count = make_links(period, starts, slots, period_links)
        _search_together(
            index_links(link_count, period_links), period_links, scratch, steps, engine
        )
        sum_steps(starts[period], starts[period + 1], slots, steps)
    return counts


def _blank_links(graph: OrientedGraph, most_links: int) -> Links:
    # The self-loops make one more link, whose tail is one more vertex.
    room = min(most_links, 2 * graph.edge_count + 1) + 1
    tails, ends, candidates = np.empty((3, room), np.uint32)
    lists = np.zeros((graph.vertex_count + 1, 2), np.uint32)
    signatures = np.zeros(len(lists), np.uint64)
    return Links(tails, ends, np.empty((room, 3), np.uint32), lists, signatures, candidates)


def _search_together(
    candidate_count: int, links: Links, scratch: list[Scratch], steps: Steps, engine: Engine
) -> None:
    """Record the triangles of one period on all threads."""
    scanned = links.lists[links.ends[links.candidates[:candidate_count:SAMPLING_STRIDE]] >> 1]
    work_before = np.append(0, np.cumsum(scanned[:, 1] - scanned[:, 0] + 1, dtype=np.int64))
    chunks = [
        slice(run.start * SAMPLING_STRIDE, min(run.stop * SAMPLING_STRIDE, candidate_count))
        for run in weighted_chunks(engine, work_before, SAMPLING_STRIDE)
    ]
    steps = steps._replace(shared=worker_count(engine, chunks) > 1)
    run_chunks(
        engine,
        chunks,
        lambda worker, _, c: close_triangles(c.start, c.stop, links, scratch[worker], steps),
        LABEL,
    )


@kernel
def _scatter(by_slot: UInt32Array, row_of_slot: UInt32Array, by_row: UInt32Array) -> None:
    for slot in range(len(by_slot)):
        for column in range(by_slot.shape[1]):
            by_row[uint64(row_of_slot[slot]), column] = by_slot[slot, column]
