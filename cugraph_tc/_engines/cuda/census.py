"""Counts triangles by their class in the triad census, and neighbours by their direction.

As in the join of `subgraph.py`, a thread owns one second edge (u, w) and steps through the edges
before it in the list of u. It tallies its triangles by class in shared memory, and adds them to
the result once, at the end. No warp takes more steps than the longest list has edges.

Preconditions: lists ascend, and every edge has a direction.
"""

import cupy

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.candidates import JoinInput
from cugraph_tc._engines.census import CLASS_OF_CODE, CLOSED_TRIADS
from cugraph_tc._engines.cuda.directed import from_other_end
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    add_to_total,
    blocks_for,
    cuda,
    i64,
    kernel,
    lane_index,
    launch,
    thread_count,
    thread_index,
    u32,
)
from cugraph_tc._engines.cuda.subgraph import NO_EDGE, Join, closing_edge
from cugraph_tc._graph import OrientedGraph

CLASSES = len(CLOSED_TRIADS)
PARTIAL_SUMS = 64
"""A class's total is kept in this many parts, as atomics on one address queue up."""


def closed_triads(
    graph: OrientedGraph, directions: UInt8Array, engine: Engine, per_vertex: bool
) -> Int64Array:
    counts = cupy.zeros((CLASSES, graph.vertex_count if per_vertex else PARTIAL_SUMS), "int64")
    if graph.edge_count:
        lists = graph.tails, Join(graph, engine, None).input, directions
        blocks, classes = blocks_for(graph.edge_count), cupy.asarray(CLASS_OF_CODE)
        launch(_classify_triangles, blocks, THREADS, *lists, classes, per_vertex, counts)
    return counts


def neighbours_by_direction(
    graph: OrientedGraph, directions: UInt8Array, engine: Engine
) -> UInt32Array:
    counts = cupy.zeros((3, graph.vertex_count), u32)
    if graph.edge_count:
        blocks = blocks_for(graph.edge_count)
        launch(_count_neighbours, blocks, THREADS, graph.tails, graph.heads, directions, counts)
    return counts


@kernel
def _classify_triangles(
    tails: UInt32Array,
    join: JoinInput,
    directions: UInt8Array,
    class_of_code: UInt8Array,
    per_vertex: bool,
    counts: Int64Array,
) -> None:
    # Registers cannot be indexed by class. Each thread has a column to itself.
    tallies = cuda.shared.array((CLASSES, THREADS), u32)
    me, edge_count, second = u32(cuda.threadIdx.x), u32(len(tails)), thread_index()
    while u32(second - lane_index()) < edge_count:
        for triad in range(CLASSES):
            tallies[triad, me] = 0
        u = u32(0)
        if second < edge_count:
            u, w = tails[second], join.heads[second]
            first, own_code = join.offsets[u], u32(directions[second] << 2)
            while first < second:
                closing = closing_edge(join, join.heads[first], w)
                if closing != u32(NO_EDGE):
                    code = u32(u32(directions[first] << 4) | own_code | directions[closing])
                    tallies[class_of_code[code], me] += u32(1)
                first = u32(first + 1)
        for triad in range(CLASSES):
            found = tallies[triad, me]
            if not per_vertex:
                add_to_total(counts[triad, u32(cuda.blockIdx.x & PARTIAL_SUMS - 1) :], found)
            elif found:
                cuda.atomic.add(counts, (triad, u), i64(found))
        second = u32(second + thread_count())


@kernel
def _count_neighbours(
    tails: UInt32Array, heads: UInt32Array, directions: UInt8Array, counts: UInt32Array
) -> None:
    edge = thread_index()
    while edge < u32(len(heads)):
        direction = u32(directions[edge])
        cuda.atomic.add(counts, (u32(direction - 1), tails[edge]), u32(1))
        cuda.atomic.add(counts, (u32(from_other_end(direction) - 1), heads[edge]), u32(1))
        edge = u32(edge + thread_count())
