"""Picks the few edges that a drawing can show. Only those leave the device."""

from __future__ import annotations

from typing import Any, NamedTuple

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import cudf_stream, move_array, move_frame

MOST_EDGES = 5000
MOST_VERTICES = 300
MOST_NEIGHBOURS = 40


class Sketch(NamedTuple):
    ids: list[Any]
    edges: list[tuple[int, int, int]]
    """Two positions in `ids`, and the edge's value."""
    centre: int | None = None
    """The position of the vertex whose neighbourhood this is."""
    degree: int = 0
    """The centre's, which may be more than is shown."""


def whole_graph(graph: LoadedGraph, values: Array) -> Sketch:
    oriented = graph.oriented
    drawn = oriented.degrees > 0 if oriented.edge_count else graph.engine.xp.zeros(0, "bool")
    vertex_count = int(drawn.sum())
    if oriented.edge_count > MOST_EDGES or vertex_count > MOST_VERTICES:
        raise InputError(
            f"{vertex_count:,} vertices and {oriented.edge_count:,} edges are too many to draw "
            f"(at most {MOST_VERTICES} and {MOST_EDGES:,}); pick a vertex with around=, or keep "
            "fewer rows, as with k_truss"
        )
    return _among(graph, values, drawn)[0] if vertex_count else Sketch([], [])


def neighbourhood(graph: LoadedGraph, values: Array, centre: int) -> Sketch:
    """A vertex, the neighbours to which its edges have the highest values, and all their edges."""
    xp, tails, heads = graph.engine.xp, graph.oriented.tails, graph.oriented.heads
    spokes = xp.flatnonzero((tails == centre) | (heads == centre))
    strongest = spokes[xp.argsort(values[spokes], kind="stable")[-MOST_NEIGHBOURS:]]
    drawn = xp.zeros(graph.oriented.vertex_count, "bool")
    drawn[tails[strongest]] = drawn[heads[strongest]] = drawn[centre : centre + 1] = True
    sketch, positions = _among(graph, values, drawn)
    return sketch._replace(centre=positions[centre], degree=len(spokes))


def _among(graph: LoadedGraph, values: Array, drawn: Array) -> tuple[Sketch, dict[int, int]]:
    """The edges between the `drawn` vertices, and the position of each of those."""
    xp, tails, heads = graph.engine.xp, graph.oriented.tails, graph.oriented.heads
    vertices, edges = xp.flatnonzero(drawn), xp.flatnonzero(drawn[tails] & drawn[heads])
    with cudf_stream(graph.table.on_device):
        ids = graph.ids.series.take(move_array(vertices, graph.table.on_device))
        ids = move_frame(ids, False).tolist()
    # By id, so that the layout depends on the graph alone, and not on its rows or the engine.
    named = sorted(zip(ids, vertices.tolist(), strict=True), key=lambda pair: str(pair[0]))
    positions = {vertex: position for position, (_, vertex) in enumerate(named)}
    ends = ([positions[vertex] for vertex in end[edges].tolist()] for end in (tails, heads))
    triples = zip(*ends, values[edges].tolist(), strict=True)
    listed = sorted((min(u, v), max(u, v), value) for u, v, value in triples)
    return Sketch([name for name, _ in named], listed), positions
