"""NetworkX's `triadic_census`, with its signature, its result and its errors."""

from __future__ import annotations

from collections.abc import Collection, Hashable

import numpy as np

import cugraph_tc as tc
from cugraph_tc._networkx.graph import BackendGraph
from cugraph_tc._networkx.numbered import host_column


def triadic_census(G: BackendGraph, nodelist: Collection[Hashable] | None = None) -> dict[str, int]:
    graph = G.numbered()
    if nodelist is None:
        return tc.triad_census(graph.prepared)
    listed = {graph.number_of[node] for node in G.original.nbunch_iter(nodelist)}
    if len(listed) != len(nodelist):
        raise ValueError("nodelist includes duplicate nodes or nodes not in G")

    # The triads with a listed node are all of them, less those of the other nodes alone.
    is_other = np.ones(len(graph.nodes), np.bool_)
    is_other[list(listed)] = False
    sources, destinations = host_column(graph.rows, "src"), host_column(graph.rows, "dst")
    among_others = is_other[sources] & is_other[destinations]
    if (among_others & (sources == destinations)).any():
        raise NotImplementedError("NetworkX counts a self-loop outside nodelist as half an edge")
    whole = tc.triad_census(graph.prepared)
    rest = tc.triad_census(
        graph.rows[among_others], vertices=np.flatnonzero(is_other), **graph.options
    )
    return {name: count - rest[name] for name, count in whole.items()}
