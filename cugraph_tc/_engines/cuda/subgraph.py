"""Subgraph matching: filter the graph, then join what is left against the query triangle.

Two candidate edges (u, v) and (u, w) are joined on their lowest vertex, and the pair is kept if
the labels fit and the index of closing edges holds (v, w). Pairs are never stored: a batch is
the 32 pairs in a warp's registers.

A thread owns one second edge (u, w), and steps through the edges before it in the list of u.
So the lanes of one list stand at the same v and read neighbouring words of its row. The second
edge's count stays in a register, a ballot gives the first edge's, and only the closing edge
costs an atomic per triangle. No warp takes more steps than the longest list has edges.

Precondition: each edge is stored once, at its lower vertex, and lists ascend.
"""

import numpy as np

from cugraph_tc._arrays import Array, Int64Array, UInt8Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.candidates import JoinInput, filter_candidates, join_input
from cugraph_tc._engines.cuda.arguments import Kernel
from cugraph_tc._engines.cuda.runtime import (
    ALL_LANES,
    THREADS,
    WARP,
    add_to_total,
    blocks_for,
    cuda,
    device_function,
    kernel,
    lane_index,
    launch,
    thread_count,
    thread_index,
    u32,
    u64,
)
from cugraph_tc._graph import OrientedGraph

NO_EDGE = 0xFFFFFFFF
# What a join counts.
TOTAL, FIRST_EDGES, ALL_EDGES = range(3)


def edge_counts(
    graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None
) -> UInt32Array:
    candidates = filter_candidates(graph, roles)
    return candidates.spread(Join(candidates.graph, engine, roles).edge_counts(), graph)


def total(graph: OrientedGraph, engine: Engine, roles: UInt8Array | None = None) -> int:
    return Join(filter_candidates(graph, roles).graph, engine, roles).total()


class Join:
    """A graph of candidate edges, indexed for the join."""

    def __init__(self, graph: OrientedGraph, engine: Engine, roles: UInt8Array | None) -> None:
        self.graph = graph
        lengths = graph.list_lengths.astype(np.int64)
        pairs = (int((lengths * lengths).sum()) - graph.edge_count) // 2
        self.input = join_input(graph, roles, pairs)
        if len(self.input.hub_words):
            launch(_index_hubs, blocks_for(graph.edge_count), THREADS, graph.tails, self.input)

    def total(self) -> int:
        return int(self._run(_count_total, self.graph.xp.zeros(1, np.int64))[0])

    def matches_by_first_edge(self) -> UInt32Array:
        return self._run(_count_matches, self.graph.xp.zeros(self.graph.edge_count, np.uint32))

    def edge_counts(self) -> UInt32Array:
        return self._run(_credit_edges, self.graph.xp.zeros(self.graph.edge_count, np.uint32))

    def _run(self, join_kernel: Kernel, counts: Array) -> Array:
        if edges := self.graph.edge_count:
            launch(join_kernel, blocks_for(edges), THREADS, self.graph.tails, self.input, counts)
        return counts


@device_function
def _hub_word(v: int, w: int, join: JoinInput) -> int:
    """Which word of the hub matrix holds row v and column w."""
    row = u32(join.top - v)
    band = u32(row >> 5)
    start = u32(u32(band + 1) * u32(u32(band << 4) + u32(row & 31)))
    return u32(start + u32(u32(w >> 5) - u32(v >> 5)))


@device_function
def closing_edge(join: JoinInput, v: int, w: int) -> int:
    """The edge (v, w), or NO_EDGE."""
    if v >= join.first_hub:
        word = join.hub_words[_hub_word(v, w, join)]
        # Shifts column w to the sign, and the later columns out.
        columns = u32(u32(word) << u32(u32(w & 31) ^ 31))
        if columns >= u32(1 << 31):
            return u32(u32(word >> u64(32)) + u32(u32(cuda.popc(columns)) - u32(1)))
        return u32(NO_EDGE)
    low, high = join.offsets[v], join.offsets[u32(v + 1)]
    while low < high:
        middle = u32(low + u32(u32(high - low) >> 1))
        head = join.heads[middle]
        if head == w:
            return middle
        if head < w:
            low = u32(middle + 1)
        else:
            high = middle
    return u32(NO_EDGE)


@device_function
def fitting_roles(join: JoinInput, u: int, w: int) -> int:
    """The roles that complete a match with u and w, as a set of bits."""
    return u32(join.third_roles[u32(u32(join.roles[u] << 3) | u32(join.roles[w]))])


@device_function
def fits(join: JoinInput, fitting: int, v: int) -> bool:
    """Whether the role of v is among `fitting`."""
    return u32(fitting >> u32(join.roles[v])) & 1 != 0


@device_function
def _join(tails: UInt32Array, join: JoinInput, counts: Array, counted: int) -> None:
    """Join each second edge with the edges before it in its list.

    `counts` is one int64 for a TOTAL. Otherwise it has a uint32 for each edge, and a triangle is
    added at its first edge alone, or at ALL_EDGES.
    """
    lane, edge_count, labelled = lane_index(), u32(len(tails)), len(join.roles) > 0
    second, matches = thread_index(), u64(0)
    while u32(second - lane) < edge_count:
        first, w, fitting, ends_list = second, u32(0), u32(0), False
        if second < edge_count:
            u, w = tails[second], join.heads[second]
            first = join.offsets[u]
            ends_list = u32(second + 1) == join.offsets[u32(u + 1)]
            if labelled:
                fitting = fitting_roles(join, u, w)
        # A list's last lane stays in the loop longest, so it adds the hits of all its lanes.
        adds_hits = ends_list or lane == WARP - 1
        lanes_below = min(lane, u32(second - first))
        list_lanes = u32(u32(u32(ALL_LANES) >> u32(31 - lanes_below)) << u32(lane - lanes_below))
        as_second = u32(0)
        while cuda.any_sync(ALL_LANES, first < second):
            closing = u32(NO_EDGE)
            if first < second:
                v = join.heads[first]
                if not labelled or fits(join, fitting, v):
                    closing = closing_edge(join, v, w)
            if closing != u32(NO_EDGE):
                as_second = u32(as_second + 1)
                if counted == ALL_EDGES:
                    cuda.atomic.add(counts, closing, u32(1))
            if counted != TOTAL:
                hits = u32(u32(cuda.ballot_sync(ALL_LANES, closing != u32(NO_EDGE))) & list_lanes)
                if adds_hits and hits:
                    cuda.atomic.add(counts, first, u32(cuda.popc(hits)))
            first = u32(first + 1)
        if counted == ALL_EDGES and as_second:
            cuda.atomic.add(counts, second, as_second)
        matches += u64(as_second)
        second = u32(second + thread_count())
    if counted == TOTAL:
        add_to_total(counts, matches)


@kernel
def _count_total(tails: UInt32Array, join: JoinInput, total: Int64Array) -> None:
    _join(tails, join, total, TOTAL)


@kernel
def _count_matches(tails: UInt32Array, join: JoinInput, counts: UInt32Array) -> None:
    _join(tails, join, counts, FIRST_EDGES)


@kernel
def _credit_edges(tails: UInt32Array, join: JoinInput, counts: UInt32Array) -> None:
    _join(tails, join, counts, ALL_EDGES)


@kernel
def _index_hubs(tails: UInt32Array, join: JoinInput) -> None:
    """Each edge adds its bit to its word, and the word's first edge adds itself as well."""
    edge = u32(join.offsets[join.first_hub] + thread_index())
    while edge < u32(len(tails)):
        v, w = tails[edge], join.heads[edge]
        part = u64(1) << u64(w & 31)
        if edge == join.offsets[v] or u32(join.heads[u32(edge - 1)] ^ w) >= u32(32):
            part |= u64(edge) << u64(32)
        cuda.atomic.add(join.hub_words, _hub_word(v, w, join), part)
        edge = u32(edge + thread_count())
