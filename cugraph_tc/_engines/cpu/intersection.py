"""Triangle counts by set intersection: chooses the pivot, and shares out the work and scratch.

For a triangle u < v < w the pivot is u or v, whichever a sample says is cheaper. With u, the
whole list of each v is scanned. With v, only the part of each u's list after v is, which on
skewed graphs is a third as much; but that takes the transpose, which flat graphs would not earn
back. A probe is one head of such a scan.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numba import uint64

from cugraph_tc._arrays import UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.intersection_kernel import (
    CACHE_LINE,
    LOCKS,
    SHORT_LIST,
    Counted,
    Scratch,
    counting_kernel,
)
from cugraph_tc._engines.cpu.jit import bare_kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.tallies import EdgeTallies
from cugraph_tc._engines.cpu.vectors import has_avx2
from cugraph_tc._graph import OrientedGraph

SAMPLED_EDGES = 512
# What an edge costs beside its probes, and what transposing it costs, both in probes.
EDGE_COST = 16
TRANSPOSE_COST = 12
# All workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 2
MARKS_PER_WORKER = 1 << 22


def edge_counts(graph: OrientedGraph, engine: Engine) -> UInt32Array:
    if not graph.edge_count:
        return np.empty(0, np.uint32)
    plan = _Plan(graph, engine)
    tallies = EdgeTallies(graph.edge_count, plan.workers)
    plan.run("edges", tallies)
    return tallies.merged(plan.engine)


def total(graph: OrientedGraph, engine: Engine) -> int:
    if not graph.edge_count:
        return 0
    plan = _Plan(graph, engine)
    return plan.run("total", EdgeTallies(0, plan.workers))


def vertex_words(graph: OrientedGraph, engine: Engine) -> UInt64Array:
    """A row for each worker. A vertex's column sums to its degree plus TRIANGLE per triangle."""
    if not graph.edge_count:
        return np.zeros((1, graph.vertex_count), np.uint64)
    plan = _Plan(graph, engine)
    words = memory.zeros(plan.workers * graph.vertex_count, np.uint64).reshape(plan.workers, -1)
    plan.run("vertices", EdgeTallies(0, plan.workers), list(words))
    return words


class _Plan:
    """The pivot, the chunks and the workers for one count of a graph that has edges."""

    def __init__(self, graph: OrientedGraph, engine: Engine) -> None:
        low_probes, middle_probes = probes_per_edge(graph)
        self._middle = middle_probes + TRANSPOSE_COST < low_probes
        partners = graph.offsets, graph.heads, graph.heads[:0]
        if self._middle:
            partners = engine.kernels.transpose.transpose(graph, engine)
        probes = middle_probes if self._middle else low_probes
        self._lists = graph.offsets, graph.heads, *partners
        self._chunks = weighted_chunks(engine, partners[0], EDGE_COST + int(probes))

        self._mark_count = graph.vertex_count - _first_long_list(graph, engine)
        if self._mark_count > MARKS_PER_WORKER:
            affordable = max(MARKS_PER_EDGE * graph.edge_count // self._mark_count, 1)
            engine = replace(engine, threads=min(engine.threads, affordable))
        self.engine, self.workers = engine, worker_count(engine, self._chunks)

    def run(
        self, counted: Counted, tallies: EdgeTallies, vertex_sums: Sequence[UInt64Array] = ()
    ) -> int:
        """Count into `tallies` or into each worker's `vertex_sums`, and return the total."""
        locking = len(tallies.of(0)[0]) > 0
        locks = np.zeros(LOCKS * CACHE_LINE * locking, np.uint32)
        scratch = [
            Scratch(
                marks=memory.zeros(self._mark_count, np.uint32),
                short_hits=np.zeros(4 * CACHE_LINE, np.uint32),  # Clear of the next worker's.
                private=tallies.of(worker)[1],
                shared=tallies.counts,
                locks=locks,
                vertex_sums=vertex_sums[worker] if vertex_sums else np.empty(0, np.uint64),
            )
            for worker in range(self.workers)
        ]
        count = counting_kernel(counted, self._middle, has_avx2(), locking)

        def task(worker: int, number: int, pivots: slice) -> int:
            return count(*self._lists, pivots.start, pivots.stop, scratch[worker])

        return sum(run_chunks(self.engine, self._chunks, task, "Counting triangles"))


def probes_per_edge(graph: OrientedGraph) -> tuple[float, float]:
    """The mean length of a scan with the pivot u, and with the pivot v, from a sample."""
    offsets = graph.offsets
    edges = np.arange(0, graph.edge_count, graph.edge_count // SAMPLED_EDGES + 1, dtype=np.uint32)
    heads = graph.heads[edges]
    whole_lists = offsets[heads + 1] - offsets[heads]
    rests = offsets[np.searchsorted(offsets, edges, side="right")] - edges - 1
    return int(whole_lists.sum()) / len(edges), int(rests.sum()) / len(edges)


def _first_long_list(graph: OrientedGraph, engine: Engine) -> int:
    chunks = even_chunks(engine, graph.vertex_count, light=True)
    return min(
        run_chunks(engine, chunks, lambda _, i, c: _find_long(graph.offsets, c.start, c.stop))
    )


@bare_kernel
def _find_long(offsets: UInt32Array, start: int, stop: int) -> int:
    """The first vertex from `start` to `stop` that has a long list, or the number of vertices."""
    for vertex in range(start, stop):
        if offsets[uint64(vertex + 1)] - offsets[uint64(vertex)] > SHORT_LIST:
            return vertex
    return len(offsets) - 1
