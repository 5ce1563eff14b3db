"""The naive answers that every engine and method is held to. Nothing here is shared with them."""

from collections import defaultdict


def neighbours(rows):
    """Each vertex's neighbours in the simple undirected graph. A self-loop keeps its vertex."""
    adjacent = defaultdict(set)
    for u, v in rows:
        adjacent[u].add(v)
        adjacent[v].add(u)
    return {vertex: others - {vertex} for vertex, others in adjacent.items()}


def row_counts(rows):
    """The number of triangles on each row's edge."""
    adjacent = neighbours(rows)
    return [0 if u == v else len(adjacent[u] & adjacent[v]) for u, v in rows]


def triangles(rows):
    adjacent = neighbours(rows)
    return {frozenset((u, v, w)) for u, v in rows if u != v for w in adjacent[u] & adjacent[v]}


def vertex_counts(rows):
    counts = dict.fromkeys(neighbours(rows), 0)
    for triangle in triangles(rows):
        for vertex in triangle:
            counts[vertex] += 1
    return counts
