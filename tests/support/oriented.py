"""Oriented graphs built by hand, in the vertex numbering that the rows give."""

import numpy as np

from cugraph_tc._graph import OrientedGraph


def oriented(rows, engine, vertex_count=None):
    """The graph on the engine's arrays, and its edges in order as (tail, head) pairs."""
    edges = sorted({(min(row), max(row)) for row in rows if row[0] != row[1]})
    if vertex_count is None:
        vertex_count = max(map(max, rows), default=-1) + 1
    tails, heads = np.array(edges, dtype=np.int64).reshape(-1, 2).T
    offsets = np.searchsorted(tails, np.arange(vertex_count + 1))
    arrays = offsets, heads, np.arange(vertex_count), np.arange(len(edges))
    xp = engine.xp
    return OrientedGraph(xp, *(xp.asarray(array.astype(np.uint32)) for array in arrays)), edges
