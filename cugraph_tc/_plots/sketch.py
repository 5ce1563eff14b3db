"""Picks the vertices that a drawing can show. Only the links among those leave the device."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, BoolArray, Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Series, cudf_stream, move_array, move_frame, on_device

MOST_VERTICES = 300
MOST_NEIGHBOURS = 40


@dataclass(frozen=True)
class Links:
    """A graph's distinct edges or arcs, as arrays of its engine with an entry for each."""

    tails: Array
    heads: Array
    values: Array | None
    """The numbers to rank links by; None if the column that is drawn has no numbers."""
    triangles: Array
    """They rank the links whose values are equal."""
    shown: Callable[[Array], pd.Series] | None
    """Gives the column that is drawn, for some links and on the host."""
    measure: str | None
    """What a caption calls `values`."""
    directed: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def of_counts(cls, graph: LoadedGraph) -> Links:
        counts = graph.edge_counts()

        def shown(edges: Array) -> pd.Series:
            return pd.Series(move_array(counts[edges], False), name="triangles")

        return cls(graph.oriented.tails, graph.oriented.heads, counts, counts, shown, "triangles")


@dataclass(frozen=True)
class Sketch:
    """What is drawn, on the host. A vertex is a position in `names`."""

    names: list[str]
    vertices: Int64Array
    """The graph's own number for each vertex."""
    ends: Int64Array
    """A row for each link: its tail and its head."""
    strengths: Int64Array
    """For each link, a rank that grows with its value. All are 0 if there are no values."""
    values: pd.Series | None
    directed: bool
    measure: str | None
    notes: tuple[str, ...]
    """Sentences for the caption, which say what is left out."""
    title: str = ""
    centre: int | None = None
    """The vertex whose neighbourhood this is."""


def whole_graph(graph: LoadedGraph, links: Links) -> Sketch:
    """All vertices that have a link or, if those are too many, the ends of the strongest links."""
    xp = graph.engine.xp
    is_drawn = xp.zeros(graph.oriented.vertex_count, np.bool_)
    is_drawn[links.tails] = is_drawn[links.heads] = True
    vertex_count = int(xp.count_nonzero(is_drawn))
    if vertex_count <= MOST_VERTICES:
        return _among(graph, links, is_drawn)
    if not links.triangles.any() and (links.values is None or not links.values.any()):
        raise InputError(
            f"{vertex_count:,} vertices are too many to draw, and with no triangles no part stands "
            f"out; pick a vertex with around=, or keep the rows of at most {MOST_VERTICES} vertices"
        )
    order = _strongest_first(graph, links, xp.arange(len(links.tails)))
    never = len(order)
    first_link = xp.full(len(is_drawn), never, np.uint32)
    for ends in (links.tails, links.heads):
        xp.minimum.at(first_link, ends[order], xp.arange(never, dtype=np.uint32))
    is_drawn = first_link < xp.sort(first_link)[MOST_VERTICES]
    sketch = _among(graph, links, is_drawn)
    rule = f"those whose edges rank highest by {links.measure or 'triangles'}"
    if len(sketch.ends) < len(sketch.names) and int(links.triangles[order[0]]):
        # In a road map or a mesh the strongest links lie apart, and would be drawn as loose sticks.
        sketch = _among(graph, links, _with_triangles(graph, links, first_link, is_drawn))
        rule += ", with their triangles"
    note = f"{len(sketch.names)} of {vertex_count:,} vertices: {rule}."
    return replace(sketch, notes=(note, *sketch.notes))


def _with_triangles(
    graph: LoadedGraph, links: Links, first_link: Array, is_chosen: BoolArray
) -> BoolArray:
    """As many of the chosen vertices as fit, strongest first, each with its triangles."""
    xp, never = graph.engine.xp, 2**31 - 1
    turn = xp.where(is_chosen, 2 * first_link, never).astype(np.uint32)
    for near, far in ((links.tails, links.heads), (links.heads, links.tails)):
        touching = xp.flatnonzero(is_chosen[near] & (links.triangles > 0))
        xp.minimum.at(turn, far[touching], 2 * first_link[near[touching]] + 1)
    place = turn.astype(np.int64) << 32 | graph.to_engine(graph.ids.ranks)
    return (place < xp.sort(place)[MOST_VERTICES]) & (turn < never)


def neighbourhood(
    graph: LoadedGraph, links: Links, centre: int, *, sampled: bool = False
) -> Sketch:
    """A vertex, its neighbours and the links among them.

    Of too many neighbours, those with the strongest links to it are drawn, or else an even sample.
    """
    xp = graph.engine.xp
    spokes = xp.flatnonzero((links.tails == centre) | (links.heads == centre))
    spokes = _strongest_first(graph, links, spokes)
    neighbours = xp.where(links.tails[spokes] == centre, links.heads[spokes], links.tails[spokes])
    if len(neighbours):  # Arcs may join two vertices in both directions.
        neighbours = neighbours[xp.sort(xp.unique(neighbours, return_index=True)[1])]
    degree = len(neighbours)
    picked = xp.arange(min(degree, MOST_NEIGHBOURS))
    if sampled and degree > MOST_NEIGHBOURS:
        picked = picked * degree // MOST_NEIGHBOURS
    is_drawn = xp.zeros(graph.oriented.vertex_count, np.bool_)
    is_drawn[neighbours[picked]] = is_drawn[centre : centre + 1] = True

    sketch = _among(graph, links, is_drawn)
    position = sketch.vertices.tolist().index(centre)
    sketch = replace(sketch, centre=position, title=f"Around {sketch.names[position][:40]}")
    if degree == len(picked):
        return sketch
    note = f"The neighbours whose edges to it rank highest by {links.measure or 'triangles'}."
    return replace(
        sketch,
        title=f"{sketch.title}: {len(picked)} of {degree:,} neighbours",
        notes=("An even sample of the neighbours." if sampled else note, *sketch.notes),
    )


def taken_to_host(column: Series, positions: Array) -> pd.Series:
    device = on_device(column)
    with cudf_stream(device):
        taken = column.reset_index(drop=True).take(move_array(positions, device))
        return move_frame(taken, False).reset_index(drop=True)


def _strongest_first(graph: LoadedGraph, links: Links, chosen: Array) -> Array:
    """Ties go by id, so that the picture depends neither on the rows' order nor on the engine."""
    xp, ranks = graph.engine.xp, graph.to_engine(graph.ids.ranks)
    tails, heads = ranks[links.tails[chosen]], ranks[links.heads[chosen]]
    chosen = chosen[xp.argsort(xp.minimum(tails, heads) << 32 | xp.maximum(tails, heads))]
    for key in (links.triangles, links.values):
        if key is not None:
            chosen = chosen[xp.argsort(-key[chosen].astype(np.float64), kind="stable")]
    return chosen


def _among(graph: LoadedGraph, links: Links, is_drawn: BoolArray) -> Sketch:
    xp = graph.engine.xp
    vertices = xp.flatnonzero(is_drawn)
    names = _names(graph, vertices)
    # By name, so that the layout depends on the graph alone.
    order = np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
    vertices = move_array(vertices, False)

    chosen = xp.flatnonzero(is_drawn[links.tails] & is_drawn[links.heads])
    ends = np.stack([move_array(end[chosen], False) for end in (links.tails, links.heads)], axis=1)
    ends = np.argsort(order)[vertices.searchsorted(ends)]
    if not links.directed:
        ends.sort(axis=1)
    by_ends = np.lexsort(ends.T[::-1])
    chosen = chosen[graph.to_engine(by_ends)]

    strengths = np.zeros(len(chosen), np.int64)
    if links.values is not None:
        strengths = np.unique(move_array(links.values[chosen], False), return_inverse=True)[1]
    values = links.shown(chosen) if links.shown else None
    names = [names[position] for position in order]
    return Sketch(
        names,
        vertices[order],
        ends[by_ends],
        strengths,
        values,
        links.directed,
        links.measure,
        links.notes,
    )


def _names(graph: LoadedGraph, vertices: Array) -> list[str]:
    """An id of several columns reads "bank/7", and one in a group of several "7 (May)"."""

    def joined(columns: list[Series], rows: Array) -> list[str]:
        parts = [taken_to_host(column, rows).tolist() for column in columns]
        return ["/".join(map(str, row)) for row in zip(*parts, strict=True)]

    names, groups = joined(graph.ids.columns, vertices), graph.ids.groups
    if groups is None or len(groups) == 1:
        return names
    keys = joined(columns_of(groups.keys), graph.to_engine(graph.ids.group_of_vertex)[vertices])
    return [f"{name} ({key})" for name, key in zip(names, keys, strict=True)]
