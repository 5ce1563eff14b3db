"""The naive answers for directed graphs. Nothing here is shared with the engines."""

import itertools
from collections import defaultdict

import networkx as nx

from tests.support import oracle

COLUMNS = ["cycle", "shortcut", "shared_source", "shared_target"]


def row_counts(rows):
    """For each row, its value in each of COLUMNS."""
    after, before = defaultdict(set), defaultdict(set)
    for u, v in rows:
        if u != v:
            after[u].add(v)
            before[v].add(u)
    return [
        (0, 0, 0, 0)
        if u == v
        else (
            len(after[v] & before[u]),
            len(after[u] & before[v]),
            len(before[u] & before[v]),
            len(after[u] & after[v]),
        )
        for u, v in rows
    ]


def digraph(rows, vertices=()):
    """Without the self-loops, but with their vertices."""
    graph = nx.DiGraph((u, v) for u, v in rows if u != v)
    graph.add_nodes_from(itertools.chain(vertices, *rows))
    return graph


def census(rows, vertices=()):
    return nx.triadic_census(digraph(rows, vertices), backend="networkx")


def listing(rows, shape=None, start_list=None, labels=None, pattern=(None, None, None)):
    """The sorted rows of `list_triangles`."""
    arcs, found = set(rows), []
    for triangle in oracle.triangles(rows):
        if start_list is not None and triangle.isdisjoint(start_list):
            continue
        orders = [
            order
            for order in itertools.permutations(sorted(triangle))
            if all(p is None or labels.get(v) == p for v, p in zip(order, pattern, strict=True))
        ]
        if shape is None:
            found += orders[:1]
        elif shape == "transitive":
            found += [(a, b, c) for a, b, c in orders if {(a, b), (b, c), (a, c)} <= arcs]
        else:
            x, y, z = triangle
            for cycle in ({(x, y), (y, z), (z, x)}, {(y, x), (z, y), (x, z)}):
                if cycle <= arcs:
                    found += [(a, b, c) for a, b, c in orders if (a, b) in cycle][:1]
    return sorted(found)
