"""The similarity of pairs by NetworkX on the simple graph, and by the definitions."""

import math

import networkx as nx

ZEROS = {
    "common_neighbors": 0,
    "jaccard": 0.0,
    "overlap": 0.0,
    "sorensen": 0.0,
    "cosine": 0.0,
    "adamic_adar": 0.0,
    "resource_allocation": 0.0,
    "edge_clustering": 0.0,
}


def _of_pair(graph, u, v):
    if u == v or u not in graph or v not in graph:
        return ZEROS
    a, b, c = graph.degree(u), graph.degree(v), len(nx.common_neighbors(graph, u, v))
    if not c:
        return ZEROS

    def by_networkx(function):
        return next(function(graph, [(u, v)], backend="networkx"))[2]

    return {
        "common_neighbors": c,
        "jaccard": by_networkx(nx.jaccard_coefficient),
        "overlap": c / min(a, b),
        "sorensen": 2 * c / (a + b),
        "cosine": c / math.sqrt(a * b),
        "adamic_adar": by_networkx(nx.adamic_adar_index),
        "resource_allocation": by_networkx(nx.resource_allocation_index),
        "edge_clustering": c / (min(a, b) - graph.has_edge(u, v)),
    }


def similarity(rows, pairs):
    """For each measure, a list with its value for each pair."""
    graph = nx.Graph((u, v) for u, v in rows if u != v)
    scores = [_of_pair(graph, u, v) for u, v in pairs]
    return {name: [score[name] for score in scores] for name in ZEROS}
