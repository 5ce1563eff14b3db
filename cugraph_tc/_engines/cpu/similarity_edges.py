"""For each edge, the sum of the digits of its common neighbours, with no write that threads share.

An edge belongs to its higher vertex, the *pivot*. The pivot's neighbours are marked, and the
list of each lower neighbour u is scanned for them. A hit y closes a triangle whose lowest vertex
is u: it adds the digits of y to the edge of u, and those of u to the edge of y. So a triangle is
found twice, but all sums stay in the cache, and each edge's result is written once.

Preconditions: each edge is stored once, at its lower vertex, and the transposed lists ascend.
"""

from dataclasses import replace

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, prefetch, scalar_load
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.similarity_digits import (
    add_rows,
    load_row,
    store_row,
    widened,
    zero_row,
    zero_rows,
)
from cugraph_tc._engines.similarity import MOST_COLUMNS, VertexDigits
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# The workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 8
MARKS_PER_WORKER = 1 << 22
# What an edge costs beside its scan, in steps of the scan.
EDGE_COST = 32
_LOOK_AHEAD = 8


def edge_sums(graph: OrientedGraph, digits: VertexDigits, engine: Engine) -> list[Int64Array]:
    sums = zero_rows(graph.edge_count)
    if graph.edge_count:
        _fill(sums, graph, widened(digits), within_mark_budget(graph, engine))
    return list(sums.T[: digits.table.shape[1]])


def within_mark_budget(graph: OrientedGraph, engine: Engine) -> Engine:
    """The engine with no more threads than can each afford a mark for every vertex."""
    if graph.vertex_count <= MARKS_PER_WORKER:
        return engine
    affordable = MARKS_PER_EDGE * graph.edge_count // graph.vertex_count + 1
    return replace(engine, threads=min(engine.threads, affordable))


def _fill(sums: Int64Array, graph: OrientedGraph, digits: VertexDigits, engine: Engine) -> None:
    lower = engine.kernels.transpose.transpose(graph, engine)
    longest = graph.longest_list
    chunks = weighted_chunks(engine, lower.offsets, EDGE_COST + longest // 2)
    marks = np.zeros((worker_count(engine, chunks), graph.vertex_count), np.uint32)

    def task(worker: int, number: int, pivots: slice) -> None:
        most_lower = int(np.diff(lower.offsets[pivots.start : pivots.stop + 1]).max())
        slots = zero_rows(2 * (1 + most_lower + longest))
        scratch = marks[worker], np.empty(longest, np.uint32), slots
        lists = graph.offsets, graph.heads, lower
        _sum_at_pivots(*lists, digits, pivots.start, pivots.stop, *scratch, sums)

    run_chunks(engine, chunks, task, "Scoring edges")


@bare_kernel
def _sum_at_pivots(
    offsets: UInt32Array,
    heads: UInt32Array,
    lower: Transpose,
    digits: VertexDigits,
    first_pivot: int,
    stop_pivot: int,
    marks: UInt32Array,
    hits: UInt32Array,
    slots: Int64Array,
    sums: Int64Array,
) -> None:
    """Write the `sums` of the edges from these pivots to their lower neighbours.

    The pivot's neighbours are numbered from 1, and `marks` has those numbers, or 0. Neighbour i
    has its digits in row 2i of `slots`, and the sum for its edge so far in the row after. `hits`
    takes the numbers that one scan finds.
    """
    lower_offsets, tails, edges = lower
    row_of_vertex, table = digits
    one, two, ahead, last_edge = uint64(1), uint64(2), uint64(_LOOK_AHEAD), uint64(len(heads) - 1)
    for pivot in range(uint64(first_pivot), uint64(stop_pivot)):
        start, stop = uint64(lower_offsets[pivot]), uint64(lower_offsets[pivot + one])
        if start == stop:
            continue
        first_higher, stop_higher = uint64(offsets[pivot]), uint64(offsets[pivot + one])
        number = uint64(0)
        for neighbours in (tails[start:stop], heads[first_higher:stop_higher]):
            for neighbour in neighbours:
                number += one
                marks[neighbour] = number
                store_row(slots, two * number, load_row(table, row_of_vertex[neighbour]))
                store_row(slots, two * number + one, zero_row())

        for i in range(start, stop):
            # The lists lie all over memory, so ask for them a few turns early.
            later, coming = (
                uint64(tails[min(i + two * ahead, last_edge)]),
                min(i + ahead, last_edge),
            )
            prefetch(offsets, later)
            prefetch(marks, later)
            prefetch(row_of_vertex, later)
            prefetch(heads, uint64(offsets[tails[coming]]))
            prefetch(heads, uint64(edges[coming]))
            prefetch(sums, uint64(edges[coming]) * uint64(MOST_COLUMNS))

            # Collect the hits first: a branch on each look-up would be mispredicted.
            u, hit_count = uint64(tails[i]), uint64(0)
            for edge in range(uint64(offsets[u]), uint64(offsets[u + one])):
                mark = scalar_load(marks, uint64(heads[edge]))
                hits[hit_count] = mark
                hit_count += uint64(mark != uint32(0))
            # The neighbours below u have had their turn, so its sum lacks only these hits.
            own = two * (i - start + one)
            own_digits, total = load_row(slots, own), load_row(slots, own + one)
            for hit in range(hit_count):
                slot = two * uint64(hits[hit])
                total = add_rows(total, load_row(slots, slot))
                store_row(slots, slot + one, add_rows(load_row(slots, slot + one), own_digits))
            store_row(sums, edges[i], total)
            marks[u] = 0  # The lists still to be scanned lie above u.

        for edge in range(first_higher, stop_higher):
            marks[heads[edge]] = 0
