"""From a value per edge to a value per vertex."""

from cugraph_tc._arrays import Array, Int64Array, add_at
from cugraph_tc._graph import OrientedGraph


def sum_at_vertices(graph: OrientedGraph, values: Array) -> Int64Array:
    """For each vertex, the int64 sum of an integer over its edges."""
    xp = graph.xp
    wide = values.astype("int64")
    running = xp.zeros(graph.edge_count + 1, "int64")
    xp.cumsum(wide, out=running[1:])
    sums = xp.diff(running[graph.offsets])
    add_at(sums, graph.heads, wide)
    return sums
