"""Full neighbour lists for peeling, in which a hub's neighbour is found in constant time.

A long list may also have a bitmap over the last vertices. Those have the highest degrees, and in
a skewed graph are nearly all that is ever looked up. A word of a bitmap has 32 bits for vertices,
from the last one down, and above them the number of set bits in the words before it. A bitmap has
at most a word per neighbour, unless the graph is so dense that all can cover every vertex.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from cugraph_tc._arrays import UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import bare_kernel, bit_count, inlined
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks
from cugraph_tc._engines.cpu.transpose import transpose
from cugraph_tc._engines.cpu.truss_queue import Queue
from cugraph_tc._engines.cpu.vectors import WINDOW
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._engines.truss import NOT_QUEUED
from cugraph_tc._graph import OrientedGraph

SHORTEST_MAPPED_LIST = 32
# The columns of `NeighbourLists.starts`.
LIST, MAP = 0, 1


class NeighbourLists(NamedTuple):
    starts: UInt64Array
    """For each vertex, where its list and its bitmap start."""
    neighbours: UInt32Array
    """Ascending within a list. WINDOW entries of padding come first."""
    edges: UInt32Array
    """The edge to each of those neighbours."""
    maps: UInt64Array
    tails: UInt32Array
    """The lower vertex of each edge."""
    heads: UInt32Array
    """The higher one."""


def whole_map_words(graph: OrientedGraph) -> int:
    """The size of a bitmap over all vertices, in whole windows."""
    return -(-graph.vertex_count // (32 * WINDOW)) * WINDOW


def neighbour_lists(graph: OrientedGraph, whole_maps: bool, engine: Engine) -> NeighbourLists:
    lower = transpose(graph, engine)
    starts = memory.empty(2 * (graph.vertex_count + 1), np.uint64).reshape(-1, 2)
    whole_map = whole_map_words(graph) if whole_maps else 0
    _lay_out(graph.offsets, graph.heads, lower, SHORTEST_MAPPED_LIST, whole_map, starts)
    entry_count, word_count = starts[-1]
    lists = NeighbourLists(
        starts,
        neighbours=memory.empty(entry_count, np.uint32),
        edges=memory.empty(entry_count, np.uint32),
        maps=memory.empty(word_count, np.uint64),
        tails=memory.empty(graph.edge_count, np.uint32),
        heads=graph.heads,
    )
    lists.neighbours[:WINDOW] = 0
    run_chunks(
        engine,
        weighted_chunks(engine, starts[:, LIST]),
        lambda _, i, c: _fill(c.start, c.stop, graph.offsets, lower, lists),
    )
    return lists


@inlined
def degree_of(vertex: int, lists: NeighbourLists) -> int:
    return lists.starts[vertex + uint64(1), LIST] - lists.starts[vertex, LIST]


@inlined
def is_all_queued(vertex: int, lists: NeighbourLists, queue: Queue) -> bool:
    """Whether every edge of a vertex is queued. All calls together pass over its list once.

    If that holds for both ends of an edge, none of its triangles has an edge that stays, and it
    need not look for them. So a clique leaves at almost no cost.
    """
    one, top, degree = uint64(1), lists.starts[vertex + uint64(1), LIST], degree_of(vertex, lists)
    known = queued = uint64(queue.queued_at_top[vertex])
    while queued < degree and queue.places[lists.edges[top - queued - one]] != NOT_QUEUED:
        queued += one
    if queued > known:
        queue.queued_at_top[vertex] = queued  # If threads race, each one's number is true.
    return queued == degree


@bare_kernel
def _lay_out(
    offsets: UInt32Array,
    heads: UInt32Array,
    lower: Transpose,
    shortest_mapped: int,
    whole_map: int,
    starts: UInt64Array,
) -> None:
    """Fill in `starts`. Without `whole_map`, a bitmap must reach a quarter of its list."""
    vertex_count = len(offsets) - 1
    entries, words = WINDOW, 0
    for vertex in range(vertex_count):
        starts[vertex, LIST], starts[vertex, MAP] = entries, words
        higher_count = int64(offsets[vertex + 1]) - int64(offsets[vertex])
        degree = higher_count + int64(lower.offsets[vertex + 1]) - int64(lower.offsets[vertex])
        entries += degree
        if whole_map:
            words += whole_map
        elif degree >= shortest_mapped:
            size = min(degree, (vertex_count + 31) // 32)
            quarter = (degree + 3) // 4
            if quarter <= higher_count:
                neighbour = heads[int64(offsets[vertex + 1]) - quarter]
            else:
                neighbour = lower.tails[int64(lower.offsets[vertex + 1]) - quarter + higher_count]
            if vertex_count - int64(neighbour) <= 32 * size:
                words += size
    starts[vertex_count, LIST], starts[vertex_count, MAP] = entries, words


@bare_kernel
def _fill(
    start: int, stop: int, offsets: UInt32Array, lower: Transpose, lists: NeighbourLists
) -> None:
    starts, neighbours, edges, maps, tails, heads = lists
    one, last_vertex = uint64(1), uint64(len(starts) - 2)
    for vertex in range(uint64(start), uint64(stop)):
        first = slot = starts[vertex, LIST]
        for entry in range(uint64(lower.offsets[vertex]), uint64(lower.offsets[vertex + one])):
            neighbours[slot], edges[slot] = lower.tails[entry], lower.edges[entry]
            slot += one
        for edge in range(uint64(offsets[vertex]), uint64(offsets[vertex + one])):
            neighbours[slot], edges[slot], tails[edge] = heads[edge], edge, vertex
            slot += one

        first_word, stop_word = starts[vertex, MAP], starts[vertex + one, MAP]
        if first_word == stop_word:
            continue
        for word in range(first_word, stop_word):
            maps[word] = 0
        while slot > first:
            slot -= one
            distance = last_vertex - neighbours[slot]
            word = first_word + (distance >> uint64(5))
            if word >= stop_word:
                break
            maps[word] |= one << (distance & uint64(31))
        bits_before = uint64(0)
        for word in range(first_word, stop_word):
            bits = maps[word]
            maps[word] = bits_before << uint64(32) | bits
            bits_before += bit_count(bits)
