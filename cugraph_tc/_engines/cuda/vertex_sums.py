"""Each vertex's degree and triangles, by CuPy's array operations over the counts on edges."""

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda import intersection
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._graph import OrientedGraph


def degrees_and_triangles(
    graph: OrientedGraph, edge_counts: UInt32Array, engine: Engine
) -> tuple[Int64Array, Int64Array]:
    # Each triangle lies on two of the vertex's edges.
    return graph.degrees, sum_at_vertices(graph, edge_counts) // 2


def count_at_vertices(graph: OrientedGraph, engine: Engine) -> tuple[Int64Array, Int64Array]:
    return degrees_and_triangles(graph, intersection.edge_counts(graph, engine), engine)
