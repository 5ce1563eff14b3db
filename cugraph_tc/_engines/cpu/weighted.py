"""Sums over triangles of the product of a float per edge, the same on every run.

The forward algorithm finds a triangle from its lowest vertex, whose list holds two of its
edges. Crediting only those two leaves each sum to one thread, in one order, with no atomics.

Precondition: no value is negative, so that no sum cancels.
"""

from dataclasses import replace

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Array, Float64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._graph import OrientedGraph

# The workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 16
MARKS_PER_WORKER = 1 << 21


def tail_sums(graph: OrientedGraph, factors: Float64Array, engine: Engine) -> Float64Array:
    """For each edge, the sum of products over its triangles whose lowest vertex is its tail."""
    if graph.vertex_count > MARKS_PER_WORKER:
        most_workers = MARKS_PER_EDGE * graph.edge_count // graph.vertex_count + 1
        engine = replace(engine, threads=min(engine.threads, most_workers))
    work = np.zeros(graph.vertex_count + 1, np.int64)
    np.cumsum(graph.list_lengths.astype(np.int64) ** 2, out=work[1:])
    chunks = weighted_chunks(engine, work)
    marks = np.zeros((worker_count(engine, chunks), graph.vertex_count), np.uint32)
    sums = memory.zeros(graph.edge_count, np.float64)
    lists = graph.offsets, graph.heads, graph.longest_list
    run_chunks(
        engine,
        chunks,
        lambda worker, _, c: _sum_lists(*lists, factors, c.start, c.stop, marks[worker], sums),
        "Weighing triangles",
    )
    return sums


def group_sums(groups: Array, values: Float64Array, group_count: int) -> Float64Array:
    """The sum of the values of each group, good to the last digits however many they are."""
    sums = np.zeros((group_count, 2))
    _add_compensated(groups.astype(np.int64, copy=False), values, sums)
    return sums[:, 0].copy()


@kernel
def _sum_lists(
    offsets: UInt32Array,
    heads: UInt32Array,
    longest_list: int,
    factors: Float64Array,
    start: int,
    stop: int,
    marks: UInt32Array,
    sums: Float64Array,
) -> None:
    """Add to `sums` for the lists from `start` to `stop`. Leaves `marks` all zero.

    While the list of u is in hand, the mark of each of its heads is 1 more than that edge.
    """
    hits = np.empty(longest_list + 1, np.uint32)
    one = uint64(1)
    for u in range(uint64(start), uint64(stop)):
        first, last = uint64(offsets[u]), uint64(offsets[u + one])
        if last - first < uint64(2):
            continue
        for edge in range(first, last):
            marks[heads[edge]] = edge + one
        for edge in range(first, last - one):
            v = uint64(heads[edge])
            # Collect the hits first: a branch on each look-up would be mispredicted.
            hit_count = uint64(0)
            for far in range(uint64(offsets[v]), uint64(offsets[v + one])):
                hits[hit_count] = far
                hit_count += uint64(marks[heads[far]] != uint32(0))
            factor, total = factors[edge], 0.0
            for hit in range(hit_count):
                far_edge = hits[hit]
                near_edge = uint64(marks[heads[far_edge]]) - one
                product = factor * factors[far_edge] * factors[near_edge]
                sums[near_edge] += product
                total += product
            sums[edge] += total
        for edge in range(first, last):
            marks[heads[edge]] = 0


@kernel
def _add_compensated(groups: Array, values: Float64Array, sums: Float64Array) -> None:
    """Kahan's summation. A row of `sums` is a sum, and the error that rounding has put into it."""
    for item in range(len(groups)):
        group = uint64(groups[item])
        value = values[item] - sums[group, 1]
        total = sums[group, 0] + value
        sums[group, 1] = (total - sums[group, 0]) - value
        sums[group, 0] = total
