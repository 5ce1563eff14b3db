"""Cuts a graph down to some of its edges and their vertices, keeping the order of both."""

from cugraph_tc._arrays import BoolArray, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.truss import Remains
from cugraph_tc._graph import OrientedGraph


def keep(remains: Remains, chosen: BoolArray, engine: Engine) -> Remains:
    graph, xp = remains.graph, engine.xp
    edges = xp.flatnonzero(chosen)
    heads = graph.heads[edges]
    chosen_before = xp.zeros(graph.edge_count + 1, "uint32")
    xp.cumsum(chosen, dtype="uint32", out=chosen_before[1:])
    offsets = chosen_before[graph.offsets]
    used = xp.ones(graph.vertex_count + 1, "bool")  # The last is for the closing offset.
    used[:-1] = offsets[1:] != offsets[:-1]
    used[heads] = True
    renumbered = xp.cumsum(used, dtype="uint32") - 1
    codes, no_rows = graph.code_of_vertex[used[:-1]], xp.empty(0, "uint32")
    smaller = OrientedGraph(xp, offsets[used], renumbered[heads], codes, no_rows)
    return Remains(smaller, remains.support[edges], remains.original_edges[edges])


def label(
    edges: UInt32Array, original_edges: UInt32Array, value: UInt32Array | int, labels: UInt32Array
) -> None:
    labels[original_edges[edges]] = value
