"""Trussness straight from its definition: count everything again after each removal."""

from tests.support.oracle import row_counts


def row_trussness(rows):
    edges = list({frozenset(row): row for row in rows if row[0] != row[1]}.values())
    trussness, k = {}, 2
    while edges:
        strong = [edge for edge, n in zip(edges, row_counts(edges), strict=True) if n >= k - 2]
        if len(strong) == len(edges):
            trussness |= dict.fromkeys(map(frozenset, edges), k)
            k += 1
        edges = strong
    return [trussness.get(frozenset(row), 0) for row in rows]
