"""Recognises each in-memory kind of `data`, and lists its edges as an `EdgeTable`."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from cugraph_tc._columns import find_column
from cugraph_tc._errors import InputError
from cugraph_tc._frames.kinds import NativeKind, kind_of
from cugraph_tc._frames.location import (
    Series,
    array_library,
    cudf_stream,
    frame_library,
    is_a,
    on_device,
    series_of,
    unwrap,
)
from cugraph_tc._frames.table import ColumnNames, EdgeTable, table_of_frame
from cugraph_tc._graph import MAX_VERTICES


def lives_on_device(data: object) -> bool:
    return on_device(unwrap(data)) or is_cugraph(data) or _is_sparse(data, "cupyx.scipy.sparse")


def is_cugraph(data: object) -> bool:
    return is_a(data, "cugraph", "Graph")


def _is_sparse(data: object, module: str) -> bool:
    return is_a(data, module, "spmatrix", "sparray")


def edge_table(
    data: Any,
    source: ColumnNames | None,
    destination: ColumnNames | None,
    *,
    by: ColumnNames | None = None,
    reserved: Sequence[Hashable] = (),
    snapshot: bool = False,
) -> EdgeTable:
    """`snapshot` asks for a table that later changes to `data` do not reach."""
    with cudf_stream(lives_on_device(data)):
        if (kind := kind_of(data)) is not None:
            return table_of_frame(data, kind, source, destination, by, reserved)
        data = unwrap(data)
        if is_cugraph(data):
            table = _of_cugraph(data)
        elif is_a(data, "networkx", "Graph"):
            table = _of_networkx(data, snapshot)
        elif _is_sparse(data, "scipy.sparse") or _is_sparse(data, "cupyx.scipy.sparse"):
            table = _of_sparse(data)
        elif isinstance(data, np.ndarray | list | tuple) or is_a(data, "cupy", "ndarray"):
            table = _of_pairs(data)
        elif is_a(data, "polars", "LazyFrame"):
            raise TypeError("a Polars LazyFrame has no rows yet; pass its collect()")
        else:
            raise TypeError(
                f"cannot take edges from a {type(data).__name__}; pass a frame, a cuGraph or "
                "NetworkX graph, a sparse matrix, an (m, 2) array or a path"
            )
    refuse_column_choice(data, source, destination, by)
    return table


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
            "leave them out"
        )


def _of_pairs(pairs: Any) -> EdgeTable:
    if isinstance(pairs, list | tuple):
        # As objects, because NumPy would make text of (1, "a") and floats of (-1, 2**63).
        cells = np.array(pairs, object) if pairs else np.empty((0, 2), object)
    else:
        cells = pairs if on_device(pairs) else np.asanyarray(pairs)
    if cells.ndim != 2 or cells.shape[1] != 2:
        raise InputError(
            f"an array of edges has the shape (m, 2), not {cells.shape}; transpose a (2, m) "
            "array, and pass an adjacency matrix as a sparse matrix"
        )
    if isinstance(cells, np.matrix):
        cells = np.asarray(cells)
    device = on_device(cells)
    frame = frame_library(device).DataFrame({"src": cells[:, 0].copy(), "dst": cells[:, 1].copy()})
    if cells.dtype == object:
        frame = frame.apply(_narrowed) if len(frame) else frame.astype(np.int64)
    return replace(table_of_frame(frame, NativeKind(device), None, None), kind=None)


def _narrowed(objects: Series) -> Series:
    """Python objects in a dtype of their own, where that changes none of them."""
    if pd.api.types.infer_dtype(objects, skipna=False) in ("integer", "string"):
        return objects.infer_objects()
    return objects


def _named(columns: dict[str, Series]) -> Callable[[Hashable], Series]:
    names = list(columns)
    return lambda name: columns[names[find_column(names, name, "weight")]]


def _of_sparse(matrix: Any) -> EdgeTable:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and this one has the shape {matrix.shape}; "
            "for a bipartite graph, number both sides in one matrix"
        )
    if matrix.shape[0] > MAX_VERTICES:
        raise InputError(f"a matrix may have {MAX_VERTICES:,} rows; pass its entries as a frame")
    canonical = matrix.tocsr(copy=True)
    canonical.sum_duplicates()
    entries = canonical.tocoo()
    stored = entries.data != 0
    xp = array_library(on_device(stored))
    return EdgeTable(
        series_of(entries.row[stored]),
        series_of(entries.col[stored]),
        weights=lambda name: _named({"weight": series_of(entries.data[stored])})(name),
        weight_names=lambda: ["weight"],
        declared={"the graph": series_of(xp.arange(matrix.shape[0], dtype=entries.row.dtype))},
    )


def cugraph_edges(graph: Any) -> Any:
    """`src`, `dst` and any `weight`; an undirected graph lists each edge in both directions."""
    if graph._Impl is None:
        raise InputError("this cugraph.Graph is not filled yet; call its from_cudf_edgelist first")
    edges = graph.decompress_to_edgelist()
    if "src" not in edges.columns:
        raise InputError(
            "this cugraph.Graph has ids of several columns; combine them into one column first"
        )
    return edges


def _of_cugraph(graph: Any) -> EdgeTable:
    edges = cugraph_edges(graph)
    # cuGraph forgets what the weights were called; take the user's name for them too.
    names = dict.fromkeys(["weight", getattr(graph, "weight_column", None) or "weight"])
    return EdgeTable(
        edges["src"],
        edges["dst"],
        weights=_named({name: edges["weight"] for name in names if "weight" in edges.columns}),
        weight_names=lambda: list(names) if "weight" in edges.columns else [],
        declared={"the graph": graph.nodes()},
        symmetric=not graph.is_directed(),
    )


def _of_networkx(graph: Any, snapshot: bool) -> EdgeTable:
    nodes = {node: number for number, node in enumerate(graph)}
    adjacency = dict(graph.adjacency())
    lists = list(adjacency.values())
    owners = np.fromiter(map(nodes.__getitem__, adjacency), np.int64, len(lists))
    source = np.repeat(owners, np.fromiter(map(len, lists), np.int64, len(lists)))
    neighbours = map(nodes.__getitem__, chain.from_iterable(lists))
    destination = np.fromiter(neighbours, np.int64, len(source))

    def values() -> Any:
        return chain.from_iterable(others.values() for others in lists)

    if graph.is_multigraph():
        parallel = np.fromiter(map(len, values()), np.int64, len(source))
        source, destination = np.repeat(source, parallel), np.repeat(destination, parallel)

    def attributes() -> Any:
        if graph.is_multigraph():
            return chain.from_iterable(keyed.values() for keyed in values())
        return values()

    kept = [dict(edge) for edge in attributes()] if snapshot else None

    def weights(name: Hashable) -> Series:
        edges = list(attributes()) if kept is None else kept
        if edges and not any(name in edge for edge in edges):
            known = sorted({str(key) for edge in edges for key in edge})
            raise InputError(f"no edge has the attribute {name!r}; set weight= to one of {known}")
        return pd.Series([edge.get(name, 1) for edge in edges])  # 1 is NetworkX's default.

    return EdgeTable(
        series_of(source),
        series_of(destination),
        weights,
        lambda: list(dict.fromkeys(chain.from_iterable(attributes() if kept is None else kept))),
        declared={"the graph": series_of(np.arange(len(nodes)))},
        symmetric=not graph.is_directed(),
        nodes=nodes,
    )


def node_series(nodes: dict[Hashable, int]) -> Series:
    """NetworkX's nodes as a column."""
    return _narrowed(pd.Series(np.fromiter(nodes, object, len(nodes)), dtype=object))
