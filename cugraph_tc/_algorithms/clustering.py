"""Clustering coefficients: per vertex, on average, and of the whole graph."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import partial
from types import ModuleType
from typing import Literal, TypeAlias, Unpack, overload

import numpy as np

from cugraph_tc._algorithms import clustering_weighted
from cugraph_tc._algorithms.calls import Edges, FrameT, only_number, public, users_kind
from cugraph_tc._algorithms.clustering_weighted import Combine
from cugraph_tc._algorithms.counts import vertex_triangles
from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions, UngroupedOptions
from cugraph_tc._execution.protocol import Columns, Graph, Numbers, Sums, Values

LowDegree: TypeAlias = Literal["zero", "nan"]


@public
def clustering(
    data: FrameT | Edges,
    start_list: object = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    **options: Unpack[GraphOptions],
) -> FrameT:
    """Compute each vertex's clustering coefficient: the share of its possible triangles it has.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    start_list : id or list-like, optional
        The vertices to report: a row per distinct id, in the order given. By default all,
        sorted by id.
    directed : bool
        Read each row as an arc from its source to its destination, and use Fagiolo's
        coefficient. `degree` is then in plus out, and `triangles` counts each choice of arcs.
    weight : column or edge attribute name, optional
        Count a triangle as the geometric mean of its weights, each divided by the largest
        weight of any edge or self-loop. Weights are finite and not negative. The columns
        `degree` and `triangles` stay unweighted.
    low_degree : {"zero", "nan"}
        The coefficient of a vertex with fewer than two neighbours.
    combine : {"sum", "mean", "min", "max"}, optional
        How to merge the weights of rows that repeat an edge. By default they must be equal.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        `vertex`, `degree` and `triangles` as int64, and `clustering` as float64. With `by`,
        the group's columns come first.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    average_clustering, transitivity : One number for the whole graph.

    Examples
    --------
    >>> tc.clustering([(0, 1), (1, 2), (2, 0), (2, 3)], low_degree="nan")
       vertex  degree  triangles  clustering
    0       0       2          1    1.000000
    1       1       2          1    1.000000
    2       2       3          1    0.333333
    3       3       1          0         NaN
    """
    graph, values = _open_and_measure(data, directed, weight, low_degree, combine, options)
    return users_kind(graph.vertex_frame(values, start_list))


@overload
def average_clustering(
    data: FrameT | Edges,
    start_list: object = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    by: None = None,
    **options: Unpack[UngroupedOptions],
) -> float: ...
@overload
def average_clustering(
    data: FrameT | Edges,
    start_list: object = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    by: str | int | list[str] | list[Hashable],
    **options: Unpack[UngroupedOptions],
) -> FrameT: ...
@public
def average_clustering(
    data: FrameT | Edges,
    start_list: object = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: Combine | None = None,
    **options: Unpack[GraphOptions],
) -> float | FrameT:
    """Compute the mean of the vertices' clustering coefficients.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    start_list : id or list-like, optional
        The vertices to average over, each distinct id once. By default all.
    directed, weight, combine
        As for `clustering`.
    low_degree : {"zero", "nan"}
        Whether a vertex with fewer than two neighbours counts as 0, or is left out.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    float or frame
        NaN if there is no vertex to average over. With `by`, a row for each group in order:
        its columns, then `average_clustering`.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    clustering : The coefficient of each vertex.
    transitivity : The same share over the whole graph, in which hubs weigh more.

    Examples
    --------
    >>> edges = [(0, 1), (1, 2), (2, 0), (3, 4)]
    >>> tc.average_clustering(edges), tc.average_clustering(edges, low_degree="nan")
    (0.6, 1.0)
    """
    graph, values = _open_and_measure(data, directed, weight, low_degree, combine, options)
    terms = graph.apply(average_terms, values)
    return only_number(graph.summarise(average_of, terms, start_list=start_list))


@overload
def transitivity(
    data: FrameT | Edges, *, by: None = None, **options: Unpack[UngroupedOptions]
) -> float: ...
@overload
def transitivity(
    data: FrameT | Edges,
    *,
    by: str | int | list[str] | list[Hashable],
    **options: Unpack[UngroupedOptions],
) -> FrameT: ...
@public
def transitivity(data: FrameT | Edges, **options: Unpack[GraphOptions]) -> float | FrameT:
    """Compute the share of two-edge paths that a third edge closes.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    float or frame
        Three times the triangles, over the two-edge paths; 0 if there is no such path. With
        `by`, a row for each group in order: its columns, then `transitivity`.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    average_clustering : The mean share of a vertex, in which all vertices weigh the same.

    Examples
    --------
    >>> tc.transitivity([(0, 1), (1, 2), (2, 0), (2, 3)])
    0.6
    """
    graph = open_graph(data, options, uses_rows=False)
    terms = graph.apply(transitivity_terms, vertex_triangles(graph, "triangles"), graph.degrees())
    return only_number(graph.summarise(transitivity_of, terms))


def _open_and_measure(
    data: object,
    directed: bool,
    weight: Hashable | None,
    low_degree: LowDegree,
    combine: Combine | None,
    options: GraphOptions,
) -> tuple[Graph, Values]:
    if not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed={directed!r} is not valid; use True or False")
    if not isinstance(low_degree, str) or low_degree not in ("zero", "nan"):
        raise InputError(f"low_degree={low_degree!r} is not valid; use 'zero' or 'nan'")
    clustering_weighted.check_combine(combine, weight)
    graph = open_graph(data, options, reserved=[weight], uses_rows=directed or weight is not None)
    return graph, local_clustering(graph, bool(directed), weight, low_degree, combine)


def local_clustering(
    graph: Graph,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    combine: Combine | None = None,
) -> Values:
    """Per vertex: `degree`, `triangles` and `clustering`."""
    inputs = []
    if weight is not None:  # First, so that bad weights are refused before any counting.
        inputs.append(clustering_weighted.weighted_triangles(graph, directed, weight, combine))
    if directed:
        inputs += clustering_weighted.directed_counts(graph)
    else:
        inputs.append(vertex_triangles(graph, "triangles"))
    return graph.apply(partial(_coefficients, low_degree), *inputs, graph.degrees())


def wedges(degrees: Array) -> Array:
    """The two-edge paths through each vertex: the most triangles that it could have."""
    pairs = degrees - 1
    pairs *= degrees
    pairs >>= 1
    return pairs


def _coefficients(low_degree: LowDegree, xp: ModuleType, columns: Columns) -> Columns:
    degrees, triangles = columns["degree"], columns["triangles"]
    if "arcs" in columns:
        two_way_edges = (columns["arcs"] - degrees).astype("uint64")
        degrees = columns["arcs"]
        possible = 2.0 * (wedges(degrees.astype("uint64")) - two_way_edges)
    else:
        possible = wedges(degrees)
    closed = triangles
    if "weighted" in columns:
        # A weighted triangle counts from 0 to 1, whatever rounding makes of the sum.
        closed = xp.maximum(xp.minimum(columns["weighted"], triangles), 0.0)
    shares = closed / xp.maximum(possible, 1)
    if low_degree == "nan":
        shares = xp.where(possible > 0, shares, math.nan)
    return {"degree": degrees, "triangles": triangles, "clustering": shares}


def average_terms(xp: ModuleType, columns: Columns) -> Columns:
    defined = ~xp.isnan(columns["clustering"])
    return {"clustering": xp.where(defined, columns["clustering"], 0.0), "defined": defined}


def average_of(sums: Sums) -> Numbers:
    count = sums["defined"]
    return {"average_clustering": float(sums["clustering"] / count) if count else math.nan}


def transitivity_terms(xp: ModuleType, columns: Columns) -> Columns:
    return {"closed_wedges": columns["triangles"], "wedges": wedges(columns["degree"])}


def transitivity_of(sums: Sums) -> Numbers:
    count = sums["wedges"]
    return {"transitivity": float(sums["closed_wedges"] / count) if count else 0.0}
