"""Each vertex's degree and triangles, counted directly or summed from the counts on edges.

Both fit one 64-bit word, so an edge costs one scattered add. Each worker adds into a table of
its own.

Preconditions: at most MAX_ROWS edges and MAX_VERTICES vertices; heads lie above their tail.
"""

from dataclasses import replace

import numpy as np
from numba import uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import intersection, memory
from cugraph_tc._engines.cpu.intersection_kernel import TRIANGLE
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import even_chunks, run_chunks
from cugraph_tc._graph import OrientedGraph

# Bounds the tables together, however many threads there are.
TABLE_ENTRIES_PER_EDGE = 2


def count_at_vertices(graph: OrientedGraph, engine: Engine) -> tuple[Int64Array, Int64Array]:
    if engine.threads > _affordable_tables(graph):
        # Counts on edges keep any number of threads busy in bounded memory.
        return degrees_and_triangles(graph, intersection.edge_counts(graph, engine), engine)
    return _add_up(intersection.vertex_words(graph, engine), engine)


def degrees_and_triangles(
    graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine
) -> tuple[Int64Array, Int64Array]:
    size = graph.vertex_count
    adders = replace(engine, threads=min(engine.threads, _affordable_tables(graph)))
    parts = min(adders.threads, len(even_chunks(adders, graph.edge_count)))
    first_edges = (np.arange(parts) * graph.edge_count // parts).astype(np.uint32)
    cuts = [*np.searchsorted(graph.offsets, first_edges).tolist(), size]
    tables = memory.zeros(parts * size, np.uint64).reshape(parts, size)
    run_chunks(
        adders,
        [slice(cuts[part], cuts[part + 1]) for part in range(parts)],
        lambda _, i, c: _add(graph.offsets, graph.heads, edge_counts, c.start, c.stop, tables[i]),
    )
    return _add_up(tables, engine)


def degrees(graph: OrientedGraph) -> Int64Array:
    """As `graph.degrees`, but several times as fast."""
    counts = graph.list_lengths.copy()
    _count_heads(graph.heads, counts)
    return counts.astype(np.int64)


def _affordable_tables(graph: OrientedGraph) -> int:
    return TABLE_ENTRIES_PER_EDGE * graph.edge_count // max(graph.vertex_count, 1) + 1


def _add_up(tables: UInt64Array, engine: Engine) -> tuple[Int64Array, Int64Array]:
    size = tables.shape[1]
    degrees, triangles = memory.empty(size, np.int64), memory.empty(size, np.int64)
    run_chunks(
        engine,
        even_chunks(engine, size, light=True),
        lambda _, i, c: _unpack(tables, c.start, c.stop, degrees, triangles),
    )
    return degrees, triangles


@kernel
def _count_heads(heads: UInt32Array, counts: UInt32Array) -> None:
    for head in heads:
        counts[head] += uint32(1)


@kernel
def _add(
    offsets: UInt32Array,
    heads: UInt32Array,
    counts: UInt32Array,
    start: int,
    stop: int,
    table: UInt64Array,
) -> None:
    # Each triangle lies on two of a vertex's edges, so each of them brings half of it.
    half_triangle = TRIANGLE // uint64(2)
    for u in range(uint64(start), uint64(stop)):
        own = uint64(0)
        for edge in range(uint64(offsets[u]), uint64(offsets[u + uint64(1)])):
            word = uint64(counts[edge]) * half_triangle + uint64(1)
            table[heads[edge]] += word
            own += word
        table[u] += own


@kernel
def _unpack(
    tables: UInt64Array, start: int, stop: int, degrees: Int64Array, triangles: Int64Array
) -> None:
    """Sum the tables into the first, and split its words."""
    words = tables[0]
    for table in range(1, len(tables)):
        for vertex in range(uint64(start), uint64(stop)):
            words[vertex] += tables[table, vertex]
    for vertex in range(uint64(start), uint64(stop)):
        degrees[vertex], triangles[vertex] = words[vertex] % TRIANGLE, words[vertex] // TRIANGLE
