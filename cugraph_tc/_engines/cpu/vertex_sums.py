"""Each vertex's degree and triangles, in one parallel pass over the edges.

A degree needs 31 bits and twice a triangle count 33, so both share a word, and an edge costs
one scattered add. Each chunk of lists adds into a table of its own.

Preconditions: at most MAX_ROWS edges and MAX_VERTICES vertices; heads lie above their tail.
"""

from dataclasses import replace

import numpy as np
from numba import uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import intersection
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._graph import OrientedGraph

DEGREE_BITS = 31
# Bounds the tables together, however many threads there are.
TABLE_ENTRIES_PER_EDGE = 2


def degrees_and_triangles(
    graph: OrientedGraph, edge_counts: Array, engine: Engine
) -> tuple[Array, Array]:
    size = graph.vertex_count
    most_tables = TABLE_ENTRIES_PER_EDGE * graph.edge_count // max(size, 1) + 1
    adders = replace(engine, threads=min(engine.threads, most_tables))
    parts = min(adders.threads, len(even_chunks(adders, graph.edge_count)))
    first_edges = (np.arange(parts) * graph.edge_count // parts).astype(np.uint32)
    cuts = [*np.searchsorted(graph.offsets, first_edges).tolist(), size]
    tables = np.zeros((parts, size), np.uint64)
    run_chunks(
        adders,
        [slice(cuts[part], cuts[part + 1]) for part in range(parts)],
        lambda _, i, c: _add(graph.offsets, graph.heads, edge_counts, c.start, c.stop, tables[i]),
    )
    degrees, triangles = np.empty(size, np.int64), np.empty(size, np.int64)
    run_chunks(
        engine,
        even_chunks(engine, size),
        lambda _, i, c: _unpack(tables, c.start, c.stop, degrees, triangles),
    )
    return degrees, triangles


def count_at_vertices(graph: OrientedGraph, engine: Engine) -> tuple[Array, Array]:
    return degrees_and_triangles(graph, intersection.edge_counts(graph, engine), engine)


@kernel
def _add(offsets: Array, heads: Array, counts: Array, start: int, stop: int, table: Array) -> None:
    for u in range(uint64(start), uint64(stop)):
        own = uint64(0)
        for edge in range(uint64(offsets[u]), uint64(offsets[u + uint64(1)])):
            word = uint64(counts[edge]) << uint64(DEGREE_BITS) | uint64(1)
            table[heads[edge]] += word
            own += word
        table[u] += own


@kernel
def _unpack(tables: Array, start: int, stop: int, degrees: Array, triangles: Array) -> None:
    for vertex in range(uint64(start), uint64(stop)):
        word = uint64(0)
        for table in range(len(tables)):
            word += tables[table, vertex]
        degrees[vertex] = word & uint64((1 << DEGREE_BITS) - 1)
        # Each triangle lies on two of the vertex's edges.
        triangles[vertex] = word >> uint64(DEGREE_BITS + 1)
