"""For each edge, the sum of the digits of its common neighbours, with no write that threads share.

An edge belongs to its higher vertex, the *pivot*. The pivot's neighbours are marked, and the
list of each lower neighbour u is scanned for them. A hit y closes a triangle whose lowest vertex
is u: it adds the digits of y to the edge of u, and those of u to the edge of y. So a triangle is
found twice, but all sums stay in the cache, and each edge's result is written once.
A pivot with few neighbours sets no marks, which lie all over memory: one vector holds them all.

Preconditions: each edge is stored once, at its lower vertex, and the transposed lists ascend.
"""

from dataclasses import replace

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import bare_kernel, inlined, prefetch, scalar_load, trailing_zeros
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.similarity_digits import (
    add_rows,
    load_row,
    store_row,
    widened,
    zero_row,
    zero_rows,
)
from cugraph_tc._engines.cpu.vectors import WINDOW, window_equal
from cugraph_tc._engines.similarity import MOST_COLUMNS, VertexDigits
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph

# The workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 8
MARKS_PER_WORKER = 1 << 22
# What an edge costs beside its scan, in steps of the scan.
EDGE_COST = 32
# In a list this short, adding a miss's zeros costs less than a second loop over the hits.
SHORT_LIST = 8
_LOOK_AHEAD = 8
_NO_VERTEX = np.uint32(2**32 - 1)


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
        scratch = marks[worker], np.empty(WINDOW, np.uint32), np.empty(longest, np.uint32), slots
        lists = graph.offsets, graph.heads, lower
        _sum_at_pivots(*lists, digits, pivots.start, pivots.stop, *scratch, sums)

    run_chunks(engine, chunks, task, "Scoring edges")


@inlined
def _mark(
    neighbours: UInt32Array,
    at: int,
    number: int,
    digits: VertexDigits,
    has_few: bool,
    few: UInt32Array,
    marks: UInt32Array,
    slots: Int64Array,
) -> None:
    """Give `neighbours[at]` this number, and fill its two rows of `slots`."""
    later = uint64(neighbours[min(at + uint64(2 * _LOOK_AHEAD), uint64(len(neighbours) - 1))])
    prefetch(digits.row_of_vertex, later)
    neighbour, slot = neighbours[at], uint64(2) * number
    if has_few:
        few[number] = neighbour
    else:
        prefetch(marks, later)
        marks[neighbour] = number
    store_row(slots, slot, load_row(digits.table, digits.row_of_vertex[neighbour]))
    store_row(slots, slot + uint64(1), zero_row())


@inlined
def _exchange(slots: Int64Array, number: int, digits: object) -> object:
    """Add a row of digits to the sum of the neighbour with this number, and give its own digits."""
    slot = uint64(2) * uint64(number)
    store_row(slots, slot + uint64(1), add_rows(load_row(slots, slot + uint64(1)), digits))
    return load_row(slots, slot)


@bare_kernel
def _sum_at_pivots(
    offsets: UInt32Array,
    heads: UInt32Array,
    lower: Transpose,
    digits: VertexDigits,
    first_pivot: int,
    stop_pivot: int,
    marks: UInt32Array,
    few: UInt32Array,
    hits: UInt32Array,
    slots: Int64Array,
    sums: Int64Array,
) -> None:
    """Write the `sums` of the edges from these pivots to their lower neighbours.

    The pivot's neighbours are numbered from 1, and `marks` has those numbers, or 0. Neighbour i
    has its digits in row 2i of `slots`, and the sum for its edge so far in the row after. Row 0
    stays zero. If the numbers fit, neighbour i is `few[i]` instead, and has no mark. `hits` takes
    the numbers that one scan finds.
    """
    lower_offsets, tails, edges = lower
    one, two, ahead, last_edge = uint64(1), uint64(2), uint64(_LOOK_AHEAD), uint64(len(heads) - 1)
    for pivot in range(uint64(first_pivot), uint64(stop_pivot)):
        start, stop = uint64(lower_offsets[pivot]), uint64(lower_offsets[pivot + one])
        if start == stop:
            continue
        first_higher, stop_higher = uint64(offsets[pivot]), uint64(offsets[pivot + one])
        has_few = stop - start + stop_higher - first_higher < uint64(WINDOW)
        for lane in range(WINDOW):
            few[lane] = _NO_VERTEX
        for i in range(start, stop):
            _mark(tails, i, i - start + one, digits, has_few, few, marks, slots)
        for edge in range(first_higher, stop_higher):
            number = stop - start + edge - first_higher + one
            _mark(heads, edge, number, digits, has_few, few, marks, slots)

        for i in range(start, stop):
            # The lists lie all over memory, so ask for them a few turns early.
            prefetch(offsets, uint64(tails[min(i + two * ahead, last_edge)]))
            coming = min(i + ahead, last_edge)
            prefetch(heads, uint64(offsets[tails[coming]]))
            prefetch(heads, uint64(edges[coming]))
            prefetch(sums, uint64(edges[coming]) * uint64(MOST_COLUMNS))

            # The neighbours below u have had their turn, so its sum lacks only this scan's hits.
            u, own = uint64(tails[i]), two * (i - start + one)
            own_digits, total = load_row(slots, own), load_row(slots, own + one)
            first, last = uint64(offsets[u]), uint64(offsets[u + one])
            if has_few:
                for edge in range(first, last):
                    # No match gives 64, and so the number 0.
                    number = trailing_zeros(window_equal(few, 0, heads[edge])) % uint64(WINDOW)
                    total = add_rows(total, _exchange(slots, number, own_digits))
            elif last - first <= SHORT_LIST:
                for edge in range(first, last):
                    mark = scalar_load(marks, uint64(heads[edge]))
                    total = add_rows(total, _exchange(slots, mark, own_digits))
            else:
                # Collect the hits first: a branch on each look-up would be mispredicted.
                hit_count = uint64(0)
                for edge in range(first, last):
                    hits[hit_count] = mark = scalar_load(marks, uint64(heads[edge]))
                    hit_count += uint64(mark != uint32(0))
                for hit in range(hit_count):
                    total = add_rows(total, _exchange(slots, hits[hit], own_digits))
            store_row(sums, edges[i], total)
            if not has_few:
                marks[u] = 0  # The lists still to be scanned lie above u.

        if not has_few:
            for edge in range(first_higher, stop_higher):
                marks[heads[edge]] = 0
