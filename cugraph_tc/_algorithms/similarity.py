"""Scores of how alike two vertices' neighbourhoods are, for edges and for candidate pairs."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Unpack, overload

from cugraph_tc._algorithms.calls import Edges, FrameT, prefixed, public
from cugraph_tc._algorithms.similarity_measures import (
    DENOMINATORS,
    TERMS,
    chosen_measures,
    digit_columns,
    float_degrees,
    refuse_measures_as_pairs,
    scores,
    sums_from_digits,
)
from cugraph_tc._engines.similarity import VertexDigits, vertex_digits
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Columns, Graph, Per, ResultTypes, Values
from cugraph_tc._frames.loaded import LoadedGraph

DEFAULT_MEASURES = ("common_neighbors", "jaccard")


@overload
def similarity(
    data: FrameT | Edges,
    pairs: Edges | None = None,
    *,
    measures: str | Iterable[str] = DEFAULT_MEASURES,
    prefix: str = "",
    **options: Unpack[GraphOptions],
) -> FrameT: ...
@overload
def similarity(
    data: object,
    pairs: FrameT,
    *,
    measures: str | Iterable[str] = DEFAULT_MEASURES,
    prefix: str = "",
    **options: Unpack[GraphOptions],
) -> FrameT: ...
@public
def similarity(
    data: object,
    pairs: object = None,
    *,
    measures: str | Iterable[str] = DEFAULT_MEASURES,
    prefix: str = "",
    **options: Unpack[GraphOptions],
) -> object:
    """Score each edge, or each candidate pair, by the neighbours that its two ends share.

    With c common neighbours w, and degrees a and b in the simple undirected graph:

    ===================  ============================================================
    common_neighbors     c
    jaccard              c / (a + b - c)
    overlap              c / min(a, b)
    sorensen             2c / (a + b)
    cosine               c / sqrt(ab)
    adamic_adar          the sum of 1 / ln(degree of w)
    resource_allocation  the sum of 1 / degree of w
    edge_clustering      c / (min(a, b) - 1) for an edge, and otherwise c / min(a, b)
    ===================  ============================================================

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    pairs : frame, array, list or path, optional
        The pairs to score, which need not be edges and are never added to the graph. Their id
        columns are those named like the graph's, or else are chosen as for `data`. With `by`,
        they need the group's columns too. By default the graph's own rows are scored.
    measures : str or list of str
        Names from the table above, or "all".
    prefix : str
        Put before the name of each new column.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        The rows of `pairs`, or else those that `edge_triangles` gives, with a column for each
        measure: `common_neighbors` as int64, and the others as float64. All are 0 where c is 0,
        for the pair (u, u), and for an id that the graph lacks. They are the same to the last
        bit on every run, engine, number of threads and Dask cluster.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    Warns
    -----
    InputWarning
        If no id in `pairs` is a vertex of the graph.

    See Also
    --------
    edge_triangles : An edge's triangles are its common neighbours.
    prepare : Build a graph once, to score several sets of pairs.

    Examples
    --------
    >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3)]
    >>> tc.similarity(edges, pairs=[(0, 3), (0, 9)])
       src  dst  common_neighbors  jaccard
    0    0    3                 1      0.5
    1    0    9                 0      0.0
    """
    refuse_measures_as_pairs(pairs)
    names = chosen_measures(measures)
    new_columns = prefixed(prefix, names)
    if pairs is None:
        graph = open_graph(data, options, new_columns)
        ends = None
    else:
        graph = open_graph(data, options, uses_rows=False)
        ends = graph.pairs(pairs, new_columns)
    common, formula = _common_neighbours(graph, ends, names), partial(scores, names, prefix)
    if not DENOMINATORS.keys() & names:
        return graph.edge_frame(graph.apply(formula, common))
    degrees = graph.cached("float_degrees", lambda: graph.apply(float_degrees, graph.degrees()))
    return graph.edge_frame(graph.apply_at_ends(formula, common, degrees, ends))


def _common_neighbours(graph: Graph, pairs: Values | None, names: tuple[str, ...]) -> Values:
    """The sums over common neighbours that these measures need, for each pair or each edge."""
    columns = digit_columns(names)
    inputs = [graph.degrees()] if columns else []
    if _needs_counts(names):
        columns.append("common_neighbors")
    if pairs is not None and "edge_clustering" in names:
        columns.append("triangles")
    types: ResultTypes = dict.fromkeys(columns, "int64")
    if pairs is None:
        sums = graph.sum_over_triangles(partial(_on_edges, names), Per.EDGE, types, *inputs)
    else:
        sums = graph.sum_over_triangles(partial(_on_pairs, names), Per.PAIR, types, pairs, *inputs)
    return graph.apply(partial(sums_from_digits, names), sums)


def _needs_counts(names: tuple[str, ...]) -> bool:
    return any(name not in TERMS for name in names)


def _digits(names: tuple[str, ...], part: LoadedGraph, inputs: Columns) -> VertexDigits | None:
    if not (terms := tuple(TERMS[name] for name in names if name in TERMS)):
        return None
    return part.cached(terms, lambda: vertex_digits(terms, inputs["degree"], part.engine))


def _on_edges(names: tuple[str, ...], part: LoadedGraph, inputs: Columns) -> Columns:
    columns: Columns = {}
    if (digits := _digits(names, part, inputs)) is not None:
        sums = part.engine.kernels.similarity.edge_sums(part.oriented, digits, part.engine)
        columns.update(zip(digit_columns(names), sums, strict=True))
    if _needs_counts(names):
        columns["common_neighbors"] = part.edge_counts()
    return columns


def _on_pairs(names: tuple[str, ...], part: LoadedGraph, inputs: Columns) -> Columns:
    oriented, engine, pairs = part.oriented, part.engine, (inputs["first"], inputs["second"])
    kernels = engine.kernels.similarity
    lower = part.cached("transpose", lambda: engine.kernels.transpose.transpose(oriented, engine))
    counts, sums = kernels.pair_sums(oriented, lower, pairs, _digits(names, part, inputs), engine)
    columns: Columns = dict(zip(digit_columns(names), sums, strict=True))
    if _needs_counts(names):
        columns["common_neighbors"] = counts
    if "edge_clustering" in names:
        columns["triangles"] = counts * kernels.are_edges(oriented, pairs, engine)
    return columns
