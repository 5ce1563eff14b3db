"""The k-truss, and each edge's trussness."""

from __future__ import annotations

from functools import partial
from numbers import Integral
from types import ModuleType
from typing import Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, named, public, users_kind
from cugraph_tc._errors import InputError
from cugraph_tc._execution.opening import open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Columns


@public
def trussness(
    data: FrameT | Edges, *, column: str = "trussness", **options: Unpack[GraphOptions]
) -> FrameT:
    """Find for each edge the largest k whose k-truss holds it.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    column : str
        The name of the result column.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        The rows that `edge_triangles` gives, with the int64 trussness: 2 for an edge in no
        triangle, at least k for an edge of a clique of k vertices, and 0 for a self-loop.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    k_truss : The rows of one truss.

    Examples
    --------
    >>> tc.trussness([(0, 1), (1, 2), (2, 0), (2, 3)])
       src  dst  trussness
    0    0    1          3
    1    1    2          3
    2    2    0          3
    3    2    3          2
    """
    graph = open_graph(data, options, named(column))
    return users_kind(graph.edge_frame(graph.apply(partial(_renamed, column), graph.trussness())))


@public
def k_truss(data: FrameT | Edges, k: int, **options: Unpack[GraphOptions]) -> FrameT:
    """Keep the largest set of edges in which each lies in at least k - 2 triangles of the set.

    For one k this is cheaper than `trussness`.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    k : int
        At least 2. The 2-truss is every edge, and the 3-truss every edge in a triangle.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    frame
        For a frame, an array or a path: the rows whose edge is in the truss, with their order,
        index and other columns. Repeats and reverses stay, and self-loops go. For a graph or a
        matrix: `src` and `dst`, each edge once, sorted by id.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    trussness : For each edge, the largest k whose truss holds it.

    Examples
    --------
    >>> tc.k_truss([(0, 1), (2, 3), (1, 2), (2, 0)], 3)
       src  dst
    0    0    1
    2    1    2
    3    2    0
    """
    if not isinstance(k, Integral) or k < 2:
        raise InputError(
            f"k={k!r} is not valid; give a whole number from 2 "
            "(each edge of a k-truss lies in k - 2 triangles)"
        )
    graph = open_graph(data, options, all_columns=True)
    return users_kind(graph.edges_where(graph.in_truss(int(k))))


def _renamed(name: str, xp: ModuleType, columns: Columns) -> Columns:
    return {name: columns["trussness"]}
