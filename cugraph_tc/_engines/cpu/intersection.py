"""The forward algorithm: for each edge (u, v), the heads that the lists of u and v share.

The list of u is marked in a table of positions, so each head of v costs one look-up and no
branch, and a hit names the third edge.

Precondition: each edge is stored once, at its lower vertex.
"""

import numpy as np
from numba import uint32, uint64

from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._graph import Array, OrientedGraph


def edge_counts(graph: OrientedGraph, engine: Engine) -> Array:
    work = np.zeros(graph.vertex_count + 1, np.int64)
    np.cumsum(graph.list_lengths.astype(np.int64) ** 2, out=work[1:])
    chunks = weighted_chunks(engine, work)
    workers = worker_count(engine, chunks)
    counts = np.zeros((workers, graph.edge_count), np.uint32)
    marks = np.zeros((workers, graph.vertex_count), np.uint32)
    run_chunks(
        engine,
        chunks,
        lambda w, _, c: _count(graph.offsets, graph.heads, c.start, c.stop, marks[w], counts[w]),
        "Counting triangles",
    )
    return counts.sum(axis=0, dtype=np.uint32)


def total(graph: OrientedGraph, engine: Engine) -> int:
    return int(edge_counts(graph, engine).sum(dtype=np.uint64)) // 3


@kernel
def _count(
    offsets: Array, heads: Array, start: int, stop: int, marks: Array, counts: Array
) -> None:
    for u in range(uint64(start), uint64(stop)):
        first, last = uint64(offsets[u]), uint64(offsets[u + uint64(1)])
        for edge in range(first, last):
            marks[heads[edge]] = edge + uint64(1)
        for edge in range(first, last):
            v = heads[edge]
            for far in range(uint64(offsets[v]), uint64(offsets[v + uint32(1)])):
                mark = marks[heads[far]]
                if mark:
                    counts[edge] += 1
                    counts[far] += 1
                    counts[mark - uint32(1)] += 1
        for edge in range(first, last):
            marks[heads[edge]] = 0
