"""Triangle counts per edge, per vertex and in all."""

from __future__ import annotations

from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._frames.labels import Query, query_of, require_subgraph
from cugraph_tc._frames.location import Frame


@public
def edge_triangles(
    data: Any,
    *,
    column: str = "triangles",
    labels: Any = None,
    pattern: Any = None,
    **options: Unpack[Options],
) -> Frame:
    """Count the triangles on each edge.

    Parameters
    ----------
    {data}
    column : str
        The name of the result column.
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    {options}

    Returns
    -------
    frame
        For a frame, an array or a path: the same rows, order and index, with the int64 counts
        added. A repeat or a reverse of an edge carries that edge's count, and a self-loop 0.
        For a graph or a matrix: `src`, `dst` and the counts, each edge once, sorted by id.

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
    graph = load(data, options, new_column=column)
    return graph.edge_frame(column, query.edge_counts(graph) if query else graph.edge_counts())


@public
def triangle_count(
    data: Any,
    start_list: Any = None,
    *,
    labels: Any = None,
    pattern: Any = None,
    **options: Unpack[Options],
) -> Frame:
    """Count the triangles at each vertex, as `cugraph.triangle_count` does.

    Parameters
    ----------
    {data}
    start_list : id or list-like, optional
        The vertices to report: a row per distinct id, in the order given. By default all,
        sorted by id.
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    {options}

    Returns
    -------
    frame
        `vertex`, and `counts` as int64.

    Examples
    --------
    >>> tc.triangle_count([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], ["d", "a"])
      vertex  counts
    0      d       0
    1      a       1
    """
    query = _query(labels, pattern, options)
    graph = load(data, options)
    vertices = graph.vertices(start_list)
    edge_counts = query.edge_counts(graph) if query else graph.edge_counts()
    _, counts = graph.engine.kernels.vertex_sums.degrees_and_triangles(
        graph.oriented, edge_counts, graph.engine
    )
    return graph.new_frame({"vertex": vertices}, {"counts": counts[vertices]})


@public
def total_triangles(
    data: Any, *, labels: Any = None, pattern: Any = None, **options: Unpack[Options]
) -> int:
    """Count the triangles of the whole graph.

    Parameters
    ----------
    {data}
    labels, pattern : optional
        Count only the triangles that fit a pattern of three labels, as in `list_triangles`.
    {options}

    Examples
    --------
    >>> tc.total_triangles([(0, 1), (1, 2), (2, 0), (2, 3), (3, 0)])
    2
    """
    query = _query(labels, pattern, options)
    graph = load(data, options)
    return query.total(graph) if query else graph.total()


def _query(labels: Any, pattern: Any, options: Options) -> Query | None:
    if (query := query_of(labels, pattern)) is not None:
        require_subgraph(options.get("method", "auto"), "match a pattern of labels")
    return query
