"""From a value per edge to a value per vertex."""

from cugraph_tc._engines import Engine
from cugraph_tc._graph import Array, OrientedGraph


def sum_at_vertices(graph: OrientedGraph, values: Array) -> Array:
    """For each vertex, the int64 sum of an integer over its edges."""
    xp = graph.xp
    wide = values.astype("int64")
    running = xp.zeros(graph.edge_count + 1, "int64")
    xp.cumsum(wide, out=running[1:])
    sums = xp.diff(running[graph.offsets])
    xp.add.at(sums, graph.heads, wide)
    return sums


def vertex_counts(graph: OrientedGraph, edge_counts: Array) -> Array:
    """The triangles at each vertex: each one lies on two of the vertex's edges."""
    return sum_at_vertices(graph, edge_counts) // 2


def degrees_and_triangles(
    graph: OrientedGraph, edge_counts: Array, engine: Engine
) -> tuple[Array, Array]:
    """Both as int64. CuPy's array operations are parallel already; NumPy's are not."""
    if engine.on_device:
        return graph.degrees, vertex_counts(graph, edge_counts)
    return engine.load("vertex_sums").degrees_and_triangles(graph, edge_counts, engine)
