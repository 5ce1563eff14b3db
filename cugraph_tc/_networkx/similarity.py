"""NetworkX's link-prediction scores, as iterators of (u, v, score).

They score the graph as it is at the call. NetworkX itself would see later changes to it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeAlias

import networkx as nx
import numpy as np

import cugraph_tc as tc
from cugraph_tc._networkx.graph import BackendGraph
from cugraph_tc._networkx.numbered import NumberedGraph, host_column

# A graph has quadratically many pairs that are not edges, so they are never all held at once.
PAIRS_PER_BATCH = 1 << 16

Pair: TypeAlias = tuple[Hashable, Hashable]
Scores: TypeAlias = Iterator[tuple[Hashable, Hashable, float]]


def jaccard_coefficient(G: BackendGraph, ebunch: Iterable[Pair] | None = None) -> Scores:
    return _scores(G, ebunch, "jaccard", nx.jaccard_coefficient)


def adamic_adar_index(G: BackendGraph, ebunch: Iterable[Pair] | None = None) -> Scores:
    return _scores(G, ebunch, "adamic_adar", nx.adamic_adar_index)


def resource_allocation_index(G: BackendGraph, ebunch: Iterable[Pair] | None = None) -> Scores:
    return _scores(G, ebunch, "resource_allocation", nx.resource_allocation_index)


def _scores(
    G: BackendGraph, ebunch: Iterable[Pair] | None, measure: str, original: Callable[..., Scores]
) -> Scores:
    """Decline or raise at once, but score only as the result is read."""

    def by_networkx(pairs: list[Pair]) -> Scores:
        return original(G.original, pairs, backend="networkx")

    graph = G.numbered()
    if (graph.rows["src"] == graph.rows["dst"]).any():
        raise NotImplementedError("NetworkX counts a self-loop in a degree, and we do not")
    if ebunch is None:
        pairs = nx.non_edges(G.original)
    else:
        listed = [(u, v) for u, v in ebunch]
        if not all(map(G.original.has_node, chain.from_iterable(listed))):
            return by_networkx(listed)  # It raises its own error.
        pairs = iter(listed)
    batches = iter(lambda: list(islice(pairs, PAIRS_PER_BATCH)), [])
    return chain.from_iterable(_score(graph, batch, measure, by_networkx) for batch in batches)


def _score(
    graph: NumberedGraph,
    pairs: list[Pair],
    measure: str,
    by_networkx: Callable[[list[Pair]], Scores],
) -> Scores:
    nodes = list(chain.from_iterable(pairs))
    numbers = np.fromiter(map(graph.number_of.__getitem__, nodes), np.int64).reshape(-1, 2)
    scores = host_column(tc.similarity(graph.prepared, numbers, measures=measure), measure).tolist()
    # We give (u, u) a 0, where NetworkX compares the node's neighbours with themselves.
    if same := np.flatnonzero(numbers[:, 0] == numbers[:, 1]).tolist():
        for at, (_, _, score) in zip(same, by_networkx([pairs[at] for at in same]), strict=True):
            scores[at] = score
    return zip(nodes[::2], nodes[1::2], scores, strict=True)
