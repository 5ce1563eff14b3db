"""The k-truss, and each edge's trussness."""

from __future__ import annotations

from numbers import Integral
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._arrays import Array
from cugraph_tc._engines.peeling import edge_trussness, in_truss
from cugraph_tc._errors import InputError
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame


@public
def trussness(data: Any, *, column: str = "trussness", **options: Unpack[Options]) -> Frame:
    """Find for each edge the largest k whose k-truss holds it.

    Parameters
    ----------
    {data}
    column : str
        The name of the result column.
    {options}

    Returns
    -------
    frame
        The rows that `edge_triangles` gives, with the int64 trussness: 2 for an edge in no
        triangle, at least k for an edge of a clique of k vertices, and 0 for a self-loop.

    Examples
    --------
    >>> tc.trussness([(0, 1), (1, 2), (2, 0), (2, 3)])
       src  dst  trussness
    0    0    1          3
    1    1    2          3
    2    2    0          3
    3    2    3          2
    """
    graph = load(data, options, new_column=column)
    return graph.edge_frame(column, kept_trussness(graph))


@public
def k_truss(data: Any, k: int, **options: Unpack[Options]) -> Frame:
    """Keep the largest set of edges in which each lies in at least k - 2 triangles of the set.

    For one k this is cheaper than `trussness`.

    Parameters
    ----------
    {data}
    k : int
        At least 2. The 2-truss is every edge, and the 3-truss every edge in a triangle.
    {options}

    Returns
    -------
    frame
        For a frame, an array or a path: the rows whose edge is in the truss, with their order,
        index and other columns. Repeats and reverses stay, and self-loops go. For a graph or a
        matrix: `src` and `dst`, each edge once, sorted by id.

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
    graph = load(data, options)
    k = min(int(k), graph.oriented.vertex_count + 2)  # As empty as any higher truss, and a uint32.
    if "trussness" in graph.cache:
        return graph.edges_where(graph.cache["trussness"] >= k)
    if k == 2:
        return graph.edges_where(graph.engine.xp.ones(graph.oriented.edge_count, "bool"))
    return graph.edges_where(in_truss(graph.oriented, graph.edge_counts(), k, graph.engine))


def kept_trussness(graph: LoadedGraph) -> Array:
    if "trussness" not in graph.cache:
        graph.cache["trussness"] = edge_trussness(graph.oriented, graph.edge_counts(), graph.engine)
    return graph.cache["trussness"]
