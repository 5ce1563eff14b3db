"""Reads the edges of a user's `cugraph.Graph`, through its public methods alone."""

from __future__ import annotations

from typing import Any, TypeAlias, TypeGuard, cast

from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_columns import Ids, id_frame
from cugraph_tc._frames.location import Frame, Series, is_a
from cugraph_tc._frames.table import ColumnNames, EdgeTable, id_column_titles, weights_by_name

CuGraph: TypeAlias = Any
"""A `cugraph.Graph`. cuGraph ships no types."""


def is_cugraph(data: object) -> TypeGuard[CuGraph]:
    return is_a(data, "cugraph", "Graph")


def is_distributed_cugraph(data: CuGraph) -> bool:
    return is_cugraph(data) and data.is_multi_gpu()


def cugraph_edges(graph: CuGraph) -> Frame:
    """The columns that `cugraph_id_columns` names, and any `weight`.

    An undirected graph lists each edge in both directions. A distributed one gives a Dask frame.
    """
    # A graph gains its attributes only when it is filled.
    if not hasattr(graph, "edgelist"):
        raise InputError("this cugraph.Graph is not filled yet; call its from_cudf_edgelist first")
    if graph.edgelist is None and getattr(graph, "adjlist", None) is None:
        raise InputError(
            "this cugraph.Graph no longer knows its vertices, because delete_edge_list() or "
            "clear() was called; count before that call, or build the graph again"
        )
    return graph.decompress_to_edgelist()


def cugraph_id_columns(edges: Frame) -> tuple[ColumnNames, ColumnNames]:
    """`src` and `dst`, or for ids of several columns the lists `0_src`, ... and `0_dst`, ..."""
    if "src" in edges.columns:
        return "src", "dst"
    width = sum(str(name).endswith("_src") for name in edges.columns)
    return [*id_column_titles("src", width)], [*id_column_titles("dst", width)]


def table_of_cugraph(graph: CuGraph) -> EdgeTable:
    edges = cugraph_edges(graph)
    source, destination = cugraph_id_columns(edges)
    weights = {}
    if "weight" in edges.columns:
        # cuGraph's edge list forgets what the weights were called, so both names are taken.
        own_name = getattr(graph, "weight_column", None) or "weight"
        weights = dict.fromkeys(["weight", own_name], edges["weight"])
    return EdgeTable(
        _ids(edges, source),
        _ids(edges, destination),
        weights=weights_by_name(weights),
        weight_names=lambda: list(weights),
        # cuGraph takes ids of several columns from the edges alone, so none is isolated.
        declared={} if isinstance(source, list) else {"the graph": graph.nodes()},
        id_column_names=(
            (list(graph.source_columns), list(graph.destination_columns))
            if isinstance(source, list)
            else (source, destination)
        ),
        symmetric=not graph.is_directed(),
    )


def _ids(edges: Frame, names: ColumnNames) -> Ids:
    if isinstance(names, list):
        return id_frame([cast(Series, edges[name]) for name in names])
    return edges[names]
