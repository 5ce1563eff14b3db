"""Each vertex's degree and triangles, in one pass over counts on the edges.

A degree needs 31 bits and twice a triangle count 33, so both share a word, and an edge costs one
scattered atomic, at its head. Neighbouring edges share their tail, so a warp sums those first.

Preconditions: at most MAX_ROWS edges and MAX_VERTICES vertices.
"""

import cupy

from cugraph_tc._arrays import Int64Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda import intersection
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    blocks_for,
    cuda,
    i64,
    kernel,
    lane_index,
    launch,
    run_length,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._graph import OrientedGraph

DEGREE_BITS = u64(31)
NO_VERTEX = u32(2**32 - 1)


def degrees(graph: OrientedGraph) -> Int64Array:
    return graph.degrees


def degrees_and_triangles(
    graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine
) -> tuple[Int64Array, Int64Array]:
    # Each triangle lies on two of the edges at each of its vertices.
    return _sum_at_ends(graph, edge_counts, head_factor=1)


def count_at_vertices(graph: OrientedGraph, engine: Engine) -> tuple[Int64Array, Int64Array]:
    # Here a triangle lies on two edges at its lowest vertex, but on only one at each other.
    return _sum_at_ends(graph, intersection.counts_on_lower_edges(graph), head_factor=2)


def _sum_at_ends(
    graph: OrientedGraph, counts: UInt32Array, head_factor: int
) -> tuple[Int64Array, Int64Array]:
    """The degrees, and half the sum of the counts at each vertex, those at heads multiplied."""
    sums, blocks = cupy.zeros(graph.vertex_count, u64), blocks_for(graph.edge_count)
    launch(add_to_ends, blocks, THREADS, graph.tails, graph.heads, counts, u64(head_factor), sums)
    degrees, triangles = sums & u64(2**31 - 1), sums >> DEGREE_BITS + u64(1)
    return degrees.view("int64"), triangles.view("int64")


@kernel
def add_to_ends(
    tails: UInt32Array, heads: UInt32Array, counts: UInt32Array, head_factor: int, sums: UInt64Array
) -> None:
    """Add each edge to the words of its two ends: 1 to the degree, and its count above that."""
    edge, lane = thread_index(), lane_index()
    while u32(edge - lane) < u32(len(heads)):
        tail, count = NO_VERTEX, u64(0)
        if edge < u32(len(heads)):
            tail, count = tails[edge], u64(counts[edge])
            cuda.atomic.add(sums, heads[edge], count * head_factor << DEGREE_BITS | u64(1))
        # Each lane gathers the counts of the lanes above it that have the same tail.
        for step in range(5):
            above = u64(cuda.shfl_down_sync(ALL_LANES, i64(count), 1 << step))
            tail_above = cuda.shfl_down_sync(ALL_LANES, i64(tail), 1 << step)
            if (u32(tail_above) == tail) & (lane < u32(WARP - (1 << step))):
                count += above
        run = run_length(tail)
        if run and tail != NO_VERTEX:
            cuda.atomic.add(sums, tail, count << DEGREE_BITS | u64(run))
        edge = u32(edge + thread_count())
