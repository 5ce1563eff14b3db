"""Reads the edges of sparse matrices, and of NetworkX and igraph graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._errors import InputError
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.id_values import column_of_objects
from cugraph_tc._frames.location import Series, array_library, on_device, series_of
from cugraph_tc._frames.table import EdgeTable, weights_by_name
from cugraph_tc._graph import MAX_VERTICES

if TYPE_CHECKING:
    import igraph
    import networkx as nx

SparseMatrix: TypeAlias = Any
"""Of SciPy or of CuPy, in any format."""


def table_of_sparse(matrix: SparseMatrix) -> EdgeTable:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"an adjacency matrix is square, and this one has the shape {matrix.shape}; "
            "for a bipartite graph, number both sides in one matrix"
        )
    if matrix.shape[0] > MAX_VERTICES:
        raise InputError(f"a matrix may have {MAX_VERTICES:,} rows; pass its entries as a frame")
    if matrix.dtype.kind in "iu" and not getattr(matrix, "has_canonical_format", False):
        # Repeats of an entry are added up, and 256 ones in uint8 would make 0, which is no edge.
        matrix = matrix.tocoo(copy=True)
        matrix.data = matrix.data.astype(np.int64 if matrix.dtype.kind == "i" else np.float64)
    canonical = matrix.tocsr(copy=True)
    canonical.sum_duplicates()
    entries = canonical.tocoo()
    stored = entries.data != 0
    xp = array_library(on_device(stored))
    return EdgeTable(
        series_of(entries.row[stored]),
        series_of(entries.col[stored]),
        weights=lambda name: weights_by_name({"weight": series_of(entries.data[stored])})(name),
        weight_names=lambda: ["weight"],
        declared={"the graph": series_of(xp.arange(matrix.shape[0], dtype=entries.row.dtype))},
    )


def table_of_networkx(graph: nx.Graph, snapshot: bool) -> EdgeTable:
    nodes = {node: number for number, node in enumerate(graph)}
    adjacency = dict(graph.adjacency())
    lists = list(adjacency.values())
    owners = np.fromiter(map(nodes.__getitem__, adjacency), np.int64, len(lists))
    source = np.repeat(owners, np.fromiter(map(len, lists), np.int64, len(lists)))
    neighbours = map(nodes.__getitem__, chain.from_iterable(lists))
    destination = np.fromiter(neighbours, np.int64, len(source))

    def per_neighbour() -> Iterator[Mapping]:
        """The attributes of each edge; in a multigraph, those of its parallel edges by key."""
        return chain.from_iterable(others.values() for others in lists)

    if graph.is_multigraph():
        parallel = np.fromiter(map(len, per_neighbour()), np.int64, len(source))
        source, destination = np.repeat(source, parallel), np.repeat(destination, parallel)

    def current_attributes() -> list[Mapping]:
        if graph.is_multigraph():
            return [edge for keyed in per_neighbour() for edge in keyed.values()]
        return list(per_neighbour())

    copies: list[Mapping] = [dict(edge) for edge in current_attributes()] if snapshot else []

    def attributes() -> list[Mapping]:
        return copies if snapshot else current_attributes()

    def weights(name: Hashable) -> Series:
        edges = attributes()
        if edges and not any(name in edge for edge in edges):
            known = sorted({str(key) for edge in edges for key in edge})
            raise InputError(f"no edge has the attribute {name!r}; set weight= to one of {known}")
        return pd.Series([edge.get(name, 1) for edge in edges])  # 1 is NetworkX's default.

    return EdgeTable(
        series_of(source),
        series_of(destination),
        weights,
        lambda: list(dict.fromkeys(chain.from_iterable(attributes()))),
        declared={"the graph": series_of(np.arange(len(nodes)))},
        symmetric=not graph.is_directed(),
        nodes=nodes,
    )


def table_of_igraph(graph: igraph.Graph, snapshot: bool) -> EdgeTable:
    """The ids are the vertices' names if each has one of its own, and else their indices."""
    graph = graph.copy() if snapshot else graph
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    source, destination = ends[0::2], ends[1::2]
    edge_of_row = np.arange(len(source))
    if not graph.is_directed():
        reverse = np.flatnonzero(source != destination)
        edge_of_row = np.concatenate([edge_of_row, reverse])
        source, destination = (
            np.concatenate([source, destination[reverse]]),
            np.concatenate([destination, source[reverse]]),
        )

    def weights(name: Hashable) -> Series:
        find_column(graph.edge_attributes(), name, "weight")
        return column_of_objects(graph.es[name]).take(edge_of_row).reset_index(drop=True)

    return EdgeTable(
        series_of(source),
        series_of(destination),
        weights,
        graph.edge_attributes,
        declared={"the graph": series_of(np.arange(graph.vcount()))},
        symmetric=not graph.is_directed(),
        nodes=_numbers_by_name(graph),
    )


def _numbers_by_name(graph: igraph.Graph) -> dict[Hashable, int] | None:
    names = graph.vs["name"] if "name" in graph.vertex_attributes() else [None]
    if not all(name is not None and isinstance(name, Hashable) for name in names):
        return None
    numbers = {name: number for number, name in enumerate(names)}
    return numbers if len(numbers) == graph.vcount() else None
