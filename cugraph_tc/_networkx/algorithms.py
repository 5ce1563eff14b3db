"""NetworkX's functions, with its signatures, its results and its errors.

Input that NetworkX rejects outright is handed back to it, so that it raises its own error.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import TypeAlias, cast

import networkx as nx
import numpy as np
import pandas as pd

import cugraph_tc as tc
from cugraph_tc._frames.location import Frame
from cugraph_tc._networkx.graph import BackendGraph
from cugraph_tc._networkx.numbered import NumberedGraph, host_column

TRIANGLES_PER_BATCH = 1 << 18

Nodes: TypeAlias = Hashable | Iterable[Hashable] | None
"""One node, several, or None for all."""


def triangles(G: BackendGraph, nodes: Nodes = None) -> int | dict[Hashable, int]:
    if G.is_multigraph() and nodes is not None:
        return nx.triangles(G.original, nodes, backend="networkx")
    graph = G.numbered()
    chosen, rows = _chosen(G, graph, nodes)
    result = dict(zip(chosen, graph.unweighted["triangles"][rows].tolist(), strict=True))
    return result[cast(Hashable, nodes)] if nodes in G.original else result


def clustering(
    G: BackendGraph, nodes: Nodes = None, weight: Hashable | None = None
) -> float | dict[Hashable, float]:
    if G.is_multigraph():
        return nx.clustering(G.original, nodes, weight, backend="networkx")
    graph = G.numbered()
    shares = graph.unweighted["clustering"] if weight is None else graph.weighted_clustering(weight)
    # Only now, as `nodes` may be an iterator, which NetworkX needs whole if we decline.
    chosen, rows = _chosen(G, graph, nodes)
    with_int_zeros = [share or 0 for share in shares[rows].tolist()]
    result = dict(zip(chosen, with_int_zeros, strict=True))
    return result[cast(Hashable, nodes)] if nodes in G.original else result


def average_clustering(
    G: BackendGraph, nodes: Nodes = None, weight: Hashable | None = None, count_zeros: bool = True
) -> float:
    # For a single node NetworkX fails on this line, and so do we.
    shares = cast("dict[Hashable, float]", clustering(G, nodes, weight)).values()
    counted = shares if count_zeros else list(filter(None, shares))
    return sum(counted) / len(counted)


def transitivity(G: BackendGraph) -> float:
    if G.is_directed():
        raise NotImplementedError("in a directed graph, NetworkX follows only the successors")
    if G.is_multigraph():
        return nx.transitivity(G.original, backend="networkx")
    return tc.transitivity(G.numbered().prepared) or 0


def k_truss(G: BackendGraph, k: float) -> nx.Graph:
    if not (isinstance(k, int) or (isinstance(k, numbers.Real) and math.isfinite(k))):
        raise NotImplementedError("k is not a finite number")
    original, graph = G.original, G.numbered()
    if (graph.rows["src"] == graph.rows["dst"]).any():
        return nx.k_truss(original, k, backend="networkx")
    # No edge is in as many triangles as there are nodes.
    whole_k = min(max(math.ceil(k), 2), len(graph.nodes) + 2)
    rows = tc.k_truss(graph.rows, whole_k, **graph.options)
    sources, destinations = host_column(rows, "src"), host_column(rows, "dst")
    truss = original.__class__()
    truss.graph.update(original.graph)
    nodes, node_data, adjacency = graph.nodes, dict(original.nodes.data()), graph.adjacency
    remaining = map(nodes.__getitem__, np.union1d(sources, destinations).tolist())
    truss.add_nodes_from((node, node_data[node]) for node in remaining)
    ends = (map(nodes.__getitem__, end.tolist()) for end in (sources, destinations))
    truss.add_edges_from((u, v, adjacency[u][v]) for u, v in zip(*ends, strict=True))
    return truss


def all_triangles(G: BackendGraph, nbunch: Nodes = None) -> Iterator[tuple[Hashable, ...]]:
    graph = G.numbered()
    # The nodes are numbered as NetworkX ranks them, and the first `wanted` are those asked for.
    if nbunch is None:
        ranked, wanted, prepared = graph.nodes, len(graph.nodes), graph.prepared
    else:
        chosen = dict.fromkeys(G.original.nbunch_iter(nbunch))
        ranked, wanted = _with_neighbours(graph, chosen), len(chosen)
        prepared = tc.prepare(_rows_among(graph, ranked), **graph.options)
    labels = np.fromiter(ranked, object, len(ranked))
    for batch in tc.iter_triangles(prepared, batch_size=TRIANGLES_PER_BATCH):
        triples = np.sort([host_column(batch, name) for name in "abc"], axis=0)
        yield from zip(*labels[triples[:, triples[0] < wanted]].tolist(), strict=True)


def _with_neighbours(graph: NumberedGraph, chosen: dict[Hashable, None]) -> list[Hashable]:
    """In the order that NetworkX gives a triangle's nodes: a neighbour goes where last seen."""
    seen = list(chain.from_iterable(map(graph.adjacency.__getitem__, chosen)))
    latest_first = dict.fromkeys(reversed(seen))
    return [*chosen, *(node for node in reversed(latest_first) if node not in chosen)]


def _rows_among(graph: NumberedGraph, nodes: list[Hashable]) -> Frame:
    """The edges between these nodes, numbered by their position in the list."""
    position = np.full(len(graph.nodes), -1)
    position[[graph.number_of[node] for node in nodes]] = np.arange(len(nodes))
    rows = pd.DataFrame({end: position[host_column(graph.rows, end)] for end in ("src", "dst")})
    return rows[(rows["src"] >= 0) & (rows["dst"] >= 0)]


def _chosen(
    G: BackendGraph, graph: NumberedGraph, nodes: Nodes
) -> tuple[list[Hashable], list[int] | slice]:
    """The nodes that a call asks for, and an index of their numbers."""
    if nodes is None:
        return graph.nodes, slice(None)
    chosen = list(G.original.nbunch_iter(nodes))
    return chosen, [graph.number_of[node] for node in chosen]
