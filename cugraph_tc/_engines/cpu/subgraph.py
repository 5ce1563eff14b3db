"""Subgraph matching: filter the graph, then join what is left against the query triangle.

Two candidate edges (u, v) and (u, w) are joined on their lowest vertex, and the pair is kept if
the index of closing edges holds (v, w) and the labels fit. Those three are a triangle's first,
second and closing edge. A worker holds only the matches of one first edge, so it needs memory
for one list however many triangles there are.

Precondition: each edge is stored once, at its lower vertex, and lists ascend.
"""

import numpy as np
from numba import int64, uint32, uint64

from cugraph_tc._arrays import Int64Array, UInt8Array, UInt32Array, UInt64Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.candidates import JoinInput, filter_candidates, join_input
from cugraph_tc._engines.cpu import memory
from cugraph_tc._engines.cpu.jit import bare_kernel, bit_count, choose, inlined, prefetch
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks, worker_count
from cugraph_tc._engines.cpu.tallies import EdgeTallies, tally
from cugraph_tc._graph import OrientedGraph

EDGES_AHEAD = 8
LABEL = "Matching triangles"


def edge_counts(
    graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None
) -> UInt32Array:
    candidates = filter_candidates(graph, roles)
    return candidates.spread(Join(candidates.graph, engine, roles).edge_counts(), graph)


def total(graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None) -> int:
    join = Join(filter_candidates(graph, roles).graph, engine, roles)
    return int(join.matches_by_first_edge().sum(dtype=np.uint64))


class Join:
    """A graph of candidate edges, indexed for the join."""

    def __init__(self, graph: OrientedGraph, engine: Engine, roles: UInt8Array | None) -> None:
        self.graph, self.engine = graph, engine
        work_before = np.empty(graph.vertex_count + 1, np.int64)
        pairs, self.longest_list = _measure(graph.offsets, work_before)
        self._chunks = weighted_chunks(engine, work_before, steps=4)
        self.input = join_input(graph, roles, pairs)
        first, words = int(self.input.first_hub), self.input.hub_words
        run_chunks(
            engine,
            weighted_chunks(engine, graph.offsets[first:] - graph.offsets[first]),
            lambda _, i, hubs: _index_hubs(
                first + hubs.start,
                first + hubs.stop,
                graph.offsets,
                graph.heads,
                words,
                self.input.top,
            ),
        )

    def matches_by_first_edge(self) -> UInt32Array:
        counts = memory.empty(self.graph.edge_count, np.uint32)

        def task(worker: int, number: int, chunk: slice) -> None:
            batch = np.empty((2, self.longest_list), np.uint32)
            _count_matches(chunk.start, chunk.stop, counts, *batch, self.input)

        run_chunks(self.engine, self._chunks, task, LABEL)
        return counts

    def edge_counts(self) -> UInt32Array:
        tallies = EdgeTallies(self.graph.edge_count, worker_count(self.engine, self._chunks))

        def task(worker: int, number: int, chunk: slice) -> None:
            scratch = np.zeros((3, self.longest_list), np.uint32)
            _credit_edges(chunk.start, chunk.stop, *tallies.of(worker), *scratch, self.input)

        run_chunks(self.engine, self._chunks, task, LABEL)
        return tallies.merged(self.engine)


@inlined
def _hub_row(hub: int, top: int) -> int:
    """Where a row's word for column 0 would be. It may wrap below zero."""
    row = uint64(top) - uint64(hub)
    band = row >> uint64(5)
    start = (band + uint64(1)) * (uint64(16) * band + (row & uint64(31)))
    return start - (uint64(hub) >> uint64(5))


@inlined
def join_edge(
    u: int, first: int, seconds: UInt32Array, closings: UInt32Array, index: JoinInput
) -> int:
    """Join the edge `first` of u with the later ones, and return the number of matches.

    Their second edges go to `seconds`; their closing edges to `closings`, unless those are
    between hubs. A miss is written too, and overwritten: that is cheaper than a branch.
    """
    offsets, heads, roles, third_roles, hub_words, first_hub, top = index
    one, found = uint64(1), uint64(0)
    v, stop = uint64(heads[first]), uint64(offsets[u + one])
    if v >= first_hub:
        row = _hub_row(v, top)
        for second in range(first + one, stop):
            w = uint64(heads[second])
            seconds[found] = second
            found += hub_words[row + (w >> uint64(5))] >> (w & uint64(31)) & one
    elif first + one < stop and offsets[v] < offsets[v + one]:
        start = uint64(offsets[v])
        length = uint64(offsets[v + one]) - start
        for second in range(first + one, stop):
            wanted, closing, span = heads[second], start, length
            while span > one:  # This is a binary search without a branch to mispredict.
                half = span >> one
                closing = choose(heads[closing + half] <= wanted, closing + half, closing)
                span -= half
            seconds[found], closings[found] = second, closing
            found += uint64(heads[closing] == wanted)
    if len(roles):
        fitting = uint64(third_roles[uint64(roles[u]) * uint64(8) + roles[v]])
        closed, found = found, uint64(0)
        for match in range(closed):
            seconds[found], closings[found] = seconds[match], closings[match]
            found += fitting >> uint64(roles[heads[seconds[match]]]) & one
    return found


@inlined
def _fetch_ahead(edge: int, offsets: UInt32Array, heads: UInt32Array) -> None:
    if edge + uint64(2 * EDGES_AHEAD) < uint64(len(heads)):
        prefetch(offsets, heads[edge + uint64(2 * EDGES_AHEAD)])
        prefetch(heads, offsets[heads[edge + uint64(EDGES_AHEAD)]])


@bare_kernel
def _measure(offsets: UInt32Array, work_before: Int64Array) -> tuple[int, int]:
    """Fill in the running work, and return the number of pairs and the longest list."""
    pairs = longest = work_before[0] = 0
    for u in range(len(offsets) - 1):
        length = int64(offsets[u + 1]) - int64(offsets[u])
        pairs += length * (length - 1) >> 1
        longest = max(longest, length)
        work_before[u + 1] = pairs + 4 * int64(offsets[u + 1])
    return pairs, longest


@bare_kernel
def _index_hubs(
    start: int,
    stop: int,
    offsets: UInt32Array,
    heads: UInt32Array,
    hub_words: UInt64Array,
    top: int,
) -> None:
    """Fill the rows of some hubs in the matrix that `JoinInput` describes."""
    for hub in range(uint64(start), uint64(stop)):
        row = _hub_row(hub, top)
        word, previous = uint64(0), ~uint64(0)
        for edge in range(uint64(offsets[hub]), uint64(offsets[hub + uint64(1)])):
            w = uint64(heads[edge])
            word = choose(w >> uint64(5) == previous, word, edge << uint64(32))
            word |= uint64(1) << (w & uint64(31))
            previous = w >> uint64(5)
            hub_words[row + previous] = word


@bare_kernel
def _count_matches(
    start: int,
    stop: int,
    counts: UInt32Array,
    seconds: UInt32Array,
    closings: UInt32Array,
    index: JoinInput,
) -> None:
    """Count the matches of each first edge, for the vertices from `start` to `stop`."""
    offsets, heads = index.offsets, index.heads
    for u in range(uint64(start), uint64(stop)):
        for first in range(uint64(offsets[u]), uint64(offsets[u + uint64(1)])):
            _fetch_ahead(first, offsets, heads)
            counts[first] = join_edge(u, first, seconds, closings, index)


@bare_kernel
def _credit_edges(
    start: int,
    stop: int,
    shared: UInt32Array,
    private: UInt32Array,
    as_second: UInt32Array,
    seconds: UInt32Array,
    closings: UInt32Array,
    index: JoinInput,
) -> None:
    """Add each match of the vertices from `start` to `stop` to the counts of its three edges.

    `shared` and `private` are the worker's tallies. `as_second` counts how often each edge of the
    list in hand was a second edge, until that edge's own turn as the first.
    """
    offsets, heads, _, _, hub_words, first_hub, top = index
    for u in range(uint64(start), uint64(stop)):
        list_start = uint64(offsets[u])
        for first in range(list_start, uint64(offsets[u + uint64(1)])):
            _fetch_ahead(first, offsets, heads)
            found = join_edge(u, first, seconds, closings, index)
            if heads[first] >= first_hub:
                row = _hub_row(heads[first], top)
                for match in range(found):
                    second = uint64(seconds[match])
                    w = uint64(heads[second])
                    word = hub_words[row + (w >> uint64(5))]
                    earlier = bit_count(word & ((uint64(1) << (w & uint64(31))) - uint64(1)))
                    as_second[second - list_start] += uint32(1)
                    tally(shared, private, (word >> uint64(32)) + earlier, 1)
            else:
                for match in range(found):
                    as_second[seconds[match] - list_start] += uint32(1)
                    tally(shared, private, closings[match], 1)
            tally(shared, private, first, found + as_second[first - list_start])
            as_second[first - list_start] = 0
