"""The filter of subgraph matching: what is left of a graph for the join. For either engine.

A vertex's *role* is a uint8 of three bits: bit i says that its label fits vertex i of the query
triangle. Without labels there are no roles, and every vertex fits everywhere.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._graph import OrientedGraph

# A rebuild costs a few passes over the edges, so it must promise to drop this share of them.
# The edges then shrink geometrically, and all rounds together take linear time.
PAYING_SHARE = 0.25

# The budget of the hub matrix, in 8-byte words.
HUB_WORDS_PER_EDGE = 1.0
HUB_WORDS_PER_PAIR = 0.125
MOST_HUB_WORDS = 1 << 25


def _rules() -> tuple[Array, Array]:
    seatings, third_roles = np.zeros((8, 8, 8), np.uint8), np.zeros((8, 8), np.uint8)
    for roles in itertools.product(range(8), repeat=3):
        for a, b, c in itertools.permutations(range(3)):
            if roles[a] & 1 and roles[b] & 2 and roles[c] & 4:
                seatings[roles] = a | b << 2 | c << 4
                third_roles[roles[:2]] |= 1 << roles[2]
                break
    return seatings.ravel(), third_roles.ravel()


# SEATINGS[64 p + 8 q + r] says, two bits each, which of three vertices of the roles p, q and r
# takes each place of the query. Bit r of THIRD_ROLES[8 p + q] says whether there is such a way.
SEATINGS, THIRD_ROLES = _rules()


@dataclass(frozen=True, eq=False)
class Candidates:
    graph: OrientedGraph
    """The candidate edges, between vertices that keep their numbers."""
    origins: Array | None
    """Each candidate's edge in the whole graph; None while no edge has been dropped."""

    def keeping(self, keep: Array) -> Candidates:
        old, xp = self.graph, self.graph.xp
        edges = xp.flatnonzero(keep)
        offsets = xp.searchsorted(edges, old.offsets.astype(np.int64)).astype(np.uint32)
        graph = OrientedGraph(xp, offsets, old.heads[edges], old.code_of_vertex, offsets[:0])
        return Candidates(graph, edges if self.origins is None else self.origins[edges])

    def spread(self, counts: Array, whole: OrientedGraph) -> Array:
        """From a count per candidate to a count per edge of the whole graph."""
        if self.origins is None:
            return counts
        result = whole.xp.zeros(whole.edge_count, np.uint32)
        result[self.origins] = counts
        return result


def filter_candidates(graph: OrientedGraph, roles: Array | None) -> Candidates:
    """Drop edges that fit no edge of the query, then those of leaves, while that pays.

    The join checks every rule itself, so stopping early costs only time.
    """
    xp, found = graph.xp, Candidates(graph, None)
    if roles is not None:
        fits = xp.asarray(THIRD_ROLES != 0)[roles[graph.tails] << 3 | roles[graph.heads]]
        if _pays(graph.edge_count - int(xp.count_nonzero(fits)), graph):
            found = found.keeping(fits)
    # A leaf's edge is nearly always in its own list, which spares most graphs even their degrees.
    while _pays(int(xp.count_nonzero(found.graph.list_lengths == 1)), found.graph):
        leaf = found.graph.degrees == 1
        if not _pays(int(xp.count_nonzero(leaf)), found.graph):
            break
        found = found.keeping(~(leaf[found.graph.tails] | leaf[found.graph.heads]))
    return found


def _pays(dropped: int, graph: OrientedGraph) -> bool:
    return dropped > PAYING_SHARE * graph.edge_count


class JoinInput(NamedTuple):
    """What a join kernel reads: the candidate edges, the rules, and the index of closing edges.

    Most closing edges run between hubs, the vertices from `first_hub` up. Those edges are held
    in a triangular bit matrix. A word has 32 columns in its low half, and the first of their
    edges in its high half, so one load tells whether an edge exists and which it is. The last
    vertex has the first row, and a row starts at the word of its own vertex's column.
    """

    offsets: Array
    heads: Array
    roles: Array
    """Empty without labels."""
    third_roles: Array
    hub_words: Array
    first_hub: np.uint32
    top: np.uint32
    """The last vertex, rounded up to the last column of a word."""


def join_input(graph: OrientedGraph, roles: Array | None, pairs: int) -> JoinInput:
    """With a blank hub matrix, as large as the budget allows and `pairs` look-ups repay."""
    xp = graph.xp
    budget = min(HUB_WORDS_PER_EDGE * graph.edge_count, HUB_WORDS_PER_PAIR * pairs, MOST_HUB_WORDS)
    all_bands = graph.vertex_count // 32 + 1
    bands = min(math.isqrt(int(budget) // 16), all_bands)  # Of 32 rows each.
    return JoinInput(
        graph.offsets,
        graph.heads,
        xp.empty(0, np.uint8) if roles is None else roles,
        xp.empty(0, np.uint8) if roles is None else xp.asarray(THIRD_ROLES),
        xp.zeros(16 * bands * (bands + 1), np.uint64),
        np.uint32(min(32 * (all_bands - bands), graph.vertex_count)),
        np.uint32(32 * all_bands - 1),
    )
