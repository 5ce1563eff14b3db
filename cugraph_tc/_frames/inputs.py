"""Recognises each in-memory kind of `data`, and lists its edges as an `EdgeTable`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._frames import from_arrays, from_graphs
from cugraph_tc._frames.from_cugraph import (
    cugraph_edges,
    is_cugraph,
    is_distributed_cugraph,
    table_of_cugraph,
)
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import cudf_stream, is_a, on_device, unwrap
from cugraph_tc._frames.table import ColumnNames, EdgeTable, table_of_frame

__all__ = [
    "collected",
    "cugraph_edges",
    "edge_table",
    "is_cugraph",
    "is_distributed_cugraph",
    "lives_on_device",
    "refuse_column_choice",
]


def lives_on_device(data: object) -> bool:
    data = unwrap(data)
    if on_device(data) or is_cugraph(data) or _is_sparse(data, "cupyx.scipy.sparse"):
        return True
    return from_arrays.is_device_array(data)


def edge_table(
    data: object,
    source: ColumnNames | None,
    destination: ColumnNames | None,
    *,
    by: ColumnNames | None = None,
    reserved: Sequence[Hashable] = (),
    snapshot: bool = False,
) -> EdgeTable:
    """`snapshot` asks for a table that later changes to `data` do not reach."""
    with cudf_stream(lives_on_device(data)):
        frame = collected(data)
        if (kind := kind_of(frame)) is not None:
            frame = kind.snapshot(kind.hold(frame)) if snapshot else frame
            return table_of_frame(frame, kind, source, destination, by, reserved)
        table = _without_columns(unwrap(data), snapshot)
    refuse_column_choice(data, source, destination, by)
    return table


def collected(data: Any) -> Any:
    """A lazy frame, an Arrow stream or a Series of edges as a frame. Other data stays as it is."""
    if is_a(data, "polars", "LazyFrame"):
        return data.collect()
    if is_a(data, "pyarrow.dataset", "Dataset", "Scanner"):
        return data.to_table()
    is_series = is_a(data, "pandas", "Series") or is_a(data, "cudf", "Series")
    if is_series and data.index.nlevels > 1 and data.dtype.kind in "iufb":
        # Such as `groupby(["src", "dst"]).size()`, whose edges are in its index.
        return data.to_frame("weight" if data.name is None else data.name)
    if kind_of(data) is None and hasattr(type(data), "__arrow_c_stream__"):
        # One column has this interface too, and may be a list of pairs.
        is_column = hasattr(type(data), "dtype") or isinstance(data, pa.ChunkedArray)
        if not is_column:
            return pa.table(data)
    return data


def refuse_column_choice(
    data: object, source: object, destination: object, by: object = None
) -> None:
    if by is not None:
        raise InputError(
            f"by= names a column, and a {type(data).__name__} has none; pass a frame or a file "
            "with a column for the group"
        )
    if source is not None or destination is not None:
        raise InputError(
            f"source= and destination= name columns, and a {type(data).__name__} has none; "
            "leave them out, or pass a frame"
        )


def _without_columns(data: object, snapshot: bool) -> EdgeTable:
    if is_cugraph(data):
        return table_of_cugraph(data)
    if is_a(data, "networkx", "Graph"):
        return from_graphs.table_of_networkx(data, snapshot)
    if is_a(data, "igraph", "Graph"):
        return from_graphs.table_of_igraph(data, snapshot)
    if _is_sparse(data, "scipy.sparse") or _is_sparse(data, "cupyx.scipy.sparse"):
        return from_graphs.table_of_sparse(data)
    if from_arrays.is_array(data):
        return from_arrays.table_of_array(data)
    if isinstance(data, Iterable) and from_arrays.may_hold_rows(data):
        return from_arrays.table_of_rows(data)
    raise TypeError(
        f"cannot take edges from a {type(data).__name__}; pass a frame, a cuGraph, NetworkX or "
        "igraph graph, a sparse matrix, an array or iterable of pairs, or a path"
    )


def _is_sparse(data: object, module: str) -> bool:
    return is_a(data, module, "spmatrix", "sparray")
