"""Lists each vertex's lower neighbours. Edges come ordered by tail, so one stable sort does it."""

from cugraph_tc._engines import Engine
from cugraph_tc._engines.transpose import Transpose
from cugraph_tc._graph import OrientedGraph


def transpose(graph: OrientedGraph, engine: Engine) -> Transpose:
    xp = engine.xp
    offsets = xp.zeros(graph.vertex_count + 1, dtype="uint32")
    if not graph.edge_count:
        return Transpose(offsets, graph.heads, graph.heads)
    offsets[1:] = xp.cumsum(graph.degrees - graph.list_lengths).astype("uint32")
    edges = xp.argsort(graph.heads, kind="stable").astype("uint32")
    return Transpose(offsets, graph.tails[edges], edges)
