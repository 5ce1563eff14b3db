"""Triangle counts per edge, per vertex and in all."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Unpack, overload

import numpy as np

from cugraph_tc._algorithms.calls import Edges, FrameT, named, only_number, public, users_kind
from cugraph_tc._algorithms.temporal import WindowLength, counts_in_time
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._errors import InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions, UngroupedOptions
from cugraph_tc._execution.protocol import Columns, Graph, Numbers, Per, Sums, Values
from cugraph_tc._frames.labels import Query, query_of, require_subgraph
from cugraph_tc._frames.loaded import LoadedGraph


@public
def edge_triangles(
    data: FrameT | Edges,
    *,
    column: str = "triangles",
    labels: object = None,
    pattern: object = None,
    time: Hashable | None = None,
    window: WindowLength | None = None,
    **options: Unpack[GraphOptions],
) -> FrameT:
    """Count the triangles on each edge.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        A cuDF, pandas, Polars, Arrow, Dask or dask-cuDF frame of edges; a cuGraph, NetworkX or
        igraph graph; a square sparse matrix; an array or iterable of pairs; or a path or URL.
        It is read as a simple undirected graph, and never changed.
    column : str
        The name of the result column.
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    time : column name, optional
        A column of datetimes, dates or numbers. A row then counts only the third vertices whose
        other two sides each have an earlier row, so no value depends on the future.
    window : duration or number, optional
        With `time`, how far back those rows may lie, such as "7D". By default all the past.
    **options
        The keywords below, which every function that takes `data` shares.

    Returns
    -------
    frame
        For a frame, an array or a path: the same rows, order and index, with the int64 counts
        added. A repeat or a reverse of an edge carries that edge's count, and a self-loop 0.
        For a graph or a matrix: `src`, `dst` and the counts, each edge once, sorted by id.

    Other Parameters
    ----------------
    source, destination : column name or list of names, optional
        The id columns; lists give ids of several columns. By default the columns' names and
        values decide, and a table that could be read in several ways is refused.
    by : column name or list of names, optional
        Treat the rows of each group as a graph of their own. All are counted in one pass.
    vertices : list-like, optional
        Ids that are vertices even if no edge has them.
    method : {"auto", "intersection", "subgraph", "matrix"}
        The algorithm. All give the same counts.
    engine : {"auto", "cuda", "cpu"}
        "auto" computes where the data lives, and loads a file onto the GPU if one is usable.
    threads : int, optional
        Threads of the CPU engine. By default, one per core that the process may use.
    progress : bool, optional
        Show a progress bar. By default long CPU work does, on a terminal or in a notebook.
    colors : int, optional
        For Dask data: into how many sets the vertices are split. A task holds about
        6 / colors**2 of the edges. By default it follows from the workers' memory.
    storage_options : dict, optional
        For a URL: the keywords of its fsspec file system, such as credentials.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    triangle_count : The triangles at each vertex.
    cross_check : Compare the counts with an independent library.

    Examples
    --------
    >>> tc.edge_triangles([(0, 1), (1, 2), (2, 0), (2, 3)])
       src  dst  triangles
    0    0    1          1
    1    1    2          1
    2    2    0          1
    3    2    3          0
    """
    query = _query(labels, pattern, options)
    in_time = time is not None or window is not None
    if in_time and (query or options.get("method", "auto") not in ("auto", "intersection")):
        raise InputError(
            "time= counts by set intersection, which matches no labels; leave out method=, "
            "labels= and pattern="
        )
    graph = open_graph(data, options, named(column), [time])
    if in_time:
        return users_kind(graph.edge_frame(counts_in_time(graph, time, window, column)))
    count = partial(_on_edges, query, column)
    return users_kind(
        graph.edge_frame(graph.sum_over_triangles(count, Per.EDGE, {column: "int64"}))
    )


@public
def triangle_count(
    data: FrameT | Edges,
    start_list: object = None,
    *,
    labels: object = None,
    pattern: object = None,
    **options: Unpack[GraphOptions],
) -> FrameT:
    """Count the triangles at each vertex, as `cugraph.triangle_count` does.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    start_list : id or list-like, optional
        The vertices to report: a row per distinct id, in the order given. By default all,
        sorted by id.
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        `vertex`, and `counts` as int64. With `by`, the group's columns come first.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    clustering : The same counts, with degrees and clustering coefficients.

    Examples
    --------
    >>> tc.triangle_count([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], ["d", "a"])
      vertex  counts
    0      d       0
    1      a       1
    """
    query = _query(labels, pattern, options)
    graph = open_graph(data, options, uses_rows=False)
    return users_kind(graph.vertex_frame(vertex_triangles(graph, "counts", query), start_list))


@overload
def total_triangles(
    data: FrameT | Edges,
    *,
    labels: object = None,
    pattern: object = None,
    by: None = None,
    **options: Unpack[UngroupedOptions],
) -> int: ...
@overload
def total_triangles(
    data: FrameT | Edges,
    *,
    labels: object = None,
    pattern: object = None,
    by: str | int | list[str] | list[Hashable],
    **options: Unpack[UngroupedOptions],
) -> FrameT: ...
@public
def total_triangles(
    data: FrameT | Edges,
    *,
    labels: object = None,
    pattern: object = None,
    **options: Unpack[GraphOptions],
) -> float | FrameT:
    """Count the triangles of the whole graph.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    int or frame
        With `by`, a row for each group in order: its columns, then `triangles`.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    edge_triangles, triangle_count : The triangles on each edge, and at each vertex.

    Examples
    --------
    >>> tc.total_triangles([(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)])
    2
    """
    query = _query(labels, pattern, options)
    graph = open_graph(data, options, uses_rows=False)
    if graph.is_grouped:
        return only_number(graph.summarise(_a_third, vertex_triangles(graph, "at_vertices", query)))
    total = graph.sum_over_triangles(partial(_in_all, query), Per.GRAPH, {"at_vertices": "int64"})
    return only_number(graph.summarise(_a_third, total))


def vertex_triangles(graph: Graph, name: str, query: Query | None = None) -> Values:
    """The triangles at each vertex, as the column `name`."""
    return graph.sum_over_triangles(partial(_at_vertices, query, name), Per.VERTEX, {name: "int64"})


def _query(labels: object, pattern: object, options: GraphOptions) -> Query | None:
    if (query := query_of(labels, pattern)) is not None:
        require_subgraph(options.get("method", "auto"), "match a pattern of labels")
    return query


def _on_edges(query: Query | None, name: str, part: LoadedGraph, inputs: Columns) -> Columns:
    return {name: query.edge_counts(part) if query else part.edge_counts()}


def _at_vertices(query: Query | None, name: str, part: LoadedGraph, inputs: Columns) -> Columns:
    if query is None:
        return {name: part.degrees_and_triangles()[1]}
    # Each triangle lies on two of a vertex's edges.
    return {name: sum_at_vertices(part.oriented, query.edge_counts(part)) // 2}


def _in_all(query: Query | None, part: LoadedGraph, inputs: Columns) -> Columns:
    return {"at_vertices": np.array([3 * (query.total(part) if query else part.total())])}


def _a_third(sums: Sums) -> Numbers:
    """A triangle is counted at each of its three vertices."""
    return {"triangles": sums["at_vertices"] // 3}
