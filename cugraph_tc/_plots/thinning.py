"""Drops edges from a dense sketch, which would be drawn as a solid disc.

Keeping the strongest edges of the whole picture would leave one knot and many bare vertices. So
each vertex keeps its own strongest few, and a spanning forest holds each component together.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import minimum_spanning_tree

from cugraph_tc._arrays import BoolArray, Float64Array, Int64Array
from cugraph_tc._plots.sketch import Sketch

# By default a small picture is never thinned. A larger one is, if it has more than
# `DENSE` edges for each vertex, and then down to `SPARSE`.
SMALL, DENSE, SPARSE = 150, 5, 3


def thinned(sketch: Sketch, max_edges: int | None) -> Sketch:
    vertex_count, link_count = len(sketch.names), len(sketch.ends)
    if max_edges is None:
        if link_count <= DENSE * vertex_count:
            return sketch
        max_edges = max(SMALL, SPARSE * vertex_count)
    if link_count <= max_edges:
        return sketch
    # The last resort is chance, or every vertex of a clique would pick the same few partners.
    chance = np.random.default_rng(0).permutation(link_count)
    order = np.lexsort((chance, -_jaccard(sketch), -sketch.strengths))
    ends = sketch.ends[order]
    # The best place that each link has among the links of either end, from 1 for the strongest.
    places = pd.Series(ends.ravel()).groupby(ends.ravel()).cumcount().to_numpy() + 1
    places = places.reshape(-1, 2).min(axis=1)
    places[_backbone(ends, vertex_count, sketch.centre)] = 0
    per_vertex = max(int(np.sort(places)[max_edges]) - 1, 0)
    drawn = np.sort(order[places <= per_vertex])
    if len(drawn) == link_count:
        return sketch

    pairs = vertex_count * (vertex_count - 1) / (1 if sketch.directed else 2)
    measure = sketch.measure or "shared neighbours"
    rule = f"each vertex's top {per_vertex} by {measure}, and " if per_vertex else ""
    note = (
        f"Thinned to {len(drawn):,} of {link_count:,} {'arcs' if sketch.directed else 'edges'} "
        f"(density {link_count / pairs:.2f}): {rule}enough to stay connected."
    )
    return replace(
        sketch,
        ends=sketch.ends[drawn],
        strengths=sketch.strengths[drawn],
        values=None if sketch.values is None else sketch.values.iloc[drawn],
        notes=(*sketch.notes, note),
    )


def _jaccard(sketch: Sketch) -> Float64Array:
    """The share of its ends' neighbours that each link has in common. It favours no hubs."""
    tails, heads = sketch.ends.T
    adjacent = np.identity(len(sketch.names))
    adjacent[tails, heads] = adjacent[heads, tails] = 1
    common, degrees = (adjacent @ adjacent)[tails, heads], adjacent.sum(axis=1)
    return common / (degrees[tails] + degrees[heads] - common)


def _backbone(ends: Int64Array, vertex_count: int, centre: int | None) -> BoolArray:
    """Which links hold the picture together, given the strongest first."""
    if centre is not None:
        return (ends == centre).any(axis=1)
    costs = np.arange(1.0, len(ends) + 1)  # A link's cost also tells which link it is.
    matrix = sparse.csr_array((costs, tuple(ends.T.astype(np.int32))), (vertex_count,) * 2)
    return np.isin(costs, minimum_spanning_tree(matrix).data)
