"""Triangle counts by set intersection: chooses the pivot, and shares out the work and scratch.

For a triangle u < v < w the pivot is u or v, whichever a sample says is cheaper. With u, the
whole list of each v is scanned. With v, only the part of each u's list after v is, which on
skewed graphs is a third as much; but that takes the transpose, which flat graphs would not earn
back.
"""

from dataclasses import replace

import numpy as np
from numba import uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.intersection_kernel import (
    CACHE_LINE,
    LOCKS,
    SHORT_LIST,
    Scratch,
    counting_kernel,
)
from cugraph_tc._engines.cpu.jit import bare_kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.tallies import EdgeTallies
from cugraph_tc._engines.cpu.vectors import has_masked_vectors
from cugraph_tc._graph import OrientedGraph

SAMPLED_EDGES = 512
# What an edge costs beside its probes, and what transposing it costs, both in probes.
EDGE_COST = 16
TRANSPOSE_COST = 12
# All workers' marks together: so many per edge, or so many per worker if that is more.
MARKS_PER_EDGE = 2
MARKS_PER_WORKER = 1 << 22


def edge_counts(graph: OrientedGraph, engine: Engine) -> Array:
    return _intersect(graph, engine, per_edge=True)[1]


def total(graph: OrientedGraph, engine: Engine) -> int:
    return _intersect(graph, engine, per_edge=False)[0]


def _intersect(graph: OrientedGraph, engine: Engine, per_edge: bool) -> tuple[int, Array]:
    if not graph.edge_count:
        return 0, np.empty(0, np.uint32)
    low_probes, middle_probes = probes_per_edge(graph)
    middle = middle_probes + TRANSPOSE_COST < low_probes
    if middle:
        partners = engine.kernels.transpose.transpose(graph, engine)
    else:
        partners = graph.offsets, graph.heads, graph.heads[:0]
    probes = middle_probes if middle else low_probes
    chunks = weighted_chunks(engine, partners[0], EDGE_COST + int(probes))

    mark_count = graph.vertex_count - _first_long_list(graph, engine)
    if mark_count > MARKS_PER_WORKER:
        affordable = max(MARKS_PER_EDGE * graph.edge_count // mark_count, 1)
        engine = replace(engine, threads=min(engine.threads, affordable))
    workers = worker_count(engine, chunks)
    tallies = EdgeTallies(graph.edge_count if per_edge else 0, workers)
    locking = len(tallies.of(0)[0]) > 0
    locks = np.zeros(LOCKS * CACHE_LINE * locking, np.uint32)
    scratch = [
        Scratch(
            marks=np.zeros(mark_count, np.uint32),
            short_hits=np.zeros(4 * CACHE_LINE, np.uint32),  # Clear of the next worker's.
            private=tallies.of(worker)[1],
            shared=tallies.counts,
            locks=locks,
        )
        for worker in range(workers)
    ]
    count = counting_kernel(middle, per_edge, has_masked_vectors(), locking)

    def task(worker: int, number: int, pivots: slice) -> int:
        lists = graph.offsets, graph.heads, *partners
        return count(*lists, pivots.start, pivots.stop, scratch[worker])

    found = sum(run_chunks(engine, chunks, task, "Counting triangles"))
    return found, tallies.merged(engine)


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
def _find_long(offsets: Array, start: int, stop: int) -> int:
    for vertex in range(start, stop):
        if offsets[uint64(vertex + 1)] - offsets[uint64(vertex)] > SHORT_LIST:
            return vertex
    return len(offsets) - 1
