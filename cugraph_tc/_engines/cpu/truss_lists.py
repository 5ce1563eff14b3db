"""Full neighbour lists, in which a hub's neighbour is found in constant time.

An entry is `neighbour << 32 | edge`, and each list ascends. A long list also has a bitmap over
the last vertices, one word per entry, so memory stays linear in the edges. Those vertices have
the highest degrees, and are nearly all that is ever looked up. A word has 32 bits for vertices,
from the last one down, and above them the number of set bits in the words before it.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.jit import kernel
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks
from cugraph_tc._engines.cpu.transpose import transpose
from cugraph_tc._graph import OrientedGraph

SHORTEST_MAPPED_LIST = 24
LIST, MAP = 0, 1


class NeighbourLists(NamedTuple):
    starts: Array
    """For each vertex, where its list and its bitmap start."""
    entries: Array
    maps: Array


def neighbour_lists(graph: OrientedGraph, engine: Engine) -> NeighbourLists:
    lower = transpose(graph, engine)
    starts = np.empty((graph.vertex_count + 1, 2), np.uint64)
    _lay_out(graph.offsets, lower.offsets, SHORTEST_MAPPED_LIST, starts)
    entry_count, word_count = starts[-1]
    lists = NeighbourLists(
        starts, np.empty(entry_count, np.uint64), np.zeros(word_count, np.uint64)
    )
    run_chunks(
        engine,
        weighted_chunks(engine, starts[:, LIST]),
        lambda _, i, c: _fill(c.start, c.stop, graph.offsets, graph.heads, *lower, *lists),
    )
    return lists


@kernel
def _lay_out(offsets: Array, lower_offsets: Array, shortest_mapped: int, starts: Array) -> None:
    whole_map = (len(offsets) + 30) // 32
    entries = words = 0
    for vertex in range(len(offsets)):
        degree = int64(offsets[vertex]) + int64(lower_offsets[vertex]) - entries
        entries += degree
        if degree >= shortest_mapped:
            words += min(degree, whole_map)
        starts[vertex, LIST], starts[vertex, MAP] = entries, words


@kernel
def _fill(
    start: int,
    stop: int,
    offsets: Array,
    heads: Array,
    lower_offsets: Array,
    lower_tails: Array,
    lower_edges: Array,
    starts: Array,
    entries: Array,
    maps: Array,
) -> None:
    one, half = uint64(1), uint64(32)
    last_vertex = uint64(len(starts) - 2)
    for vertex in range(uint64(start), uint64(stop)):
        slot = starts[vertex, LIST]
        for lower in range(uint64(lower_offsets[vertex]), uint64(lower_offsets[vertex + one])):
            entries[slot] = uint64(lower_tails[lower]) << half | uint64(lower_edges[lower])
            slot += one
        for edge in range(uint64(offsets[vertex]), uint64(offsets[vertex + one])):
            entries[slot] = uint64(heads[edge]) << half | edge
            slot += one
        first, end = starts[vertex, LIST], slot
        for word in range(starts[vertex + one, MAP] - starts[vertex, MAP]):
            bits = (end - slot) << half
            while slot > first:
                distance = last_vertex - (entries[slot - one] >> half)
                if distance >> uint64(5) != word:
                    break
                bits |= one << (distance & uint64(31))
                slot -= one
            maps[starts[vertex, MAP] + word] = bits
