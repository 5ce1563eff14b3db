"""A graph in the memory of one process: the oriented graph, and the user's ids and rows."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.composite import encode_ids, within_groups
from cugraph_tc._frames.encoding import refuse_too_many
from cugraph_tc._frames.groups import find_groups
from cugraph_tc._frames.id_columns import id_at, listed_ids_of_width
from cugraph_tc._frames.id_index import IdIndex
from cugraph_tc._frames.id_values import first_true, has_tuple_id
from cugraph_tc._frames.location import cudf_stream, move_array, on_device
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.vertex_ids import VertexIds
from cugraph_tc._graph import CodedRows, OrientedGraph

AUTOMATIC_METHOD = "intersection"

Cached = TypeVar("Cached")


@dataclass(frozen=True, eq=False)
class LoadedGraph:
    """Arrays in and out are the engine's. Those that are cached must not be changed."""

    table: EdgeTable
    oriented: OrientedGraph
    ids: VertexIds
    engine: Engine
    method: str = AUTOMATIC_METHOD
    cache: dict[Hashable, object] = field(default_factory=dict)
    """Results worth keeping, which a `PreparedGraph` carries from call to call."""
    is_whole: bool = True
    """False for a part of a Dask graph, which may lack any given vertex or row."""
    is_prepared: bool = False
    """Whether more calls will follow, which may want the counts on edges."""

    @classmethod
    def build(cls, table: EdgeTable, engine: Engine, *, row_map: bool = True) -> LoadedGraph:
        """Without `row_map`, the graph may not know which edge each row is."""
        ends = dict(zip(table.id_names, (table.source, table.destination), strict=True))
        groups = None
        with cudf_stream(table.on_device):
            encoding = encode_ids(ends | table.declared, engine)
            if table.groups is not None:
                groups = find_groups(table.groups, engine)
                encoding = within_groups(encoding, groups.of_row, len(groups), engine)
        refuse_too_many(len(table.source), encoding.code_count)
        source, destination, *lists = (move_array(v, engine.on_device) for v in encoding.values)
        declared = engine.xp.concatenate([source[:0], *lists])
        rows = CodedRows(source, destination, encoding.base, encoding.code_count, declared, row_map)
        oriented = engine.kernels.build.build(rows, engine)
        ids = VertexIds(table, encoding, oriented.code_of_vertex, engine, groups)
        return cls(table, oriented, ids, engine)

    def on(self, engine: Engine) -> LoadedGraph:
        """The same graph for another call, moved if that call's engine is the other one."""
        if engine.name == self.engine.name:
            return replace(self, engine=engine)
        old = self.oriented
        arrays = old.offsets, old.heads, old.code_of_vertex, old.edge_of_row
        moved = OrientedGraph(engine.xp, *(move_array(a, engine.on_device) for a in arrays))
        return replace(self, oriented=moved, engine=engine, cache={})

    def cached(self, key: Hashable, compute: Callable[[], Cached]) -> Cached:
        if key not in self.cache:
            self.cache[key] = compute()
        return cast(Cached, self.cache[key])

    def edge_counts(self) -> UInt32Array:
        """The triangles on each edge."""

        def count() -> UInt32Array:
            return self.engine.method(self.method).edge_counts(self.oriented, self.engine)

        return self.cached("edge_counts", count)

    def degrees_and_triangles(self) -> tuple[Int64Array, Int64Array]:
        """Of each vertex."""

        def count() -> tuple[Int64Array, Int64Array]:
            kernels = self.engine.kernels.vertex_sums
            if self.is_prepared or "edge_counts" in self.cache or self.method != "intersection":
                return kernels.degrees_and_triangles(self.oriented, self.edge_counts(), self.engine)
            return kernels.count_at_vertices(self.oriented, self.engine)

        return self.cached("vertex_counts", count)

    def degrees(self) -> Int64Array:
        if "vertex_counts" in self.cache:
            return self.degrees_and_triangles()[0]
        return self.cached(
            "degrees", lambda: self.engine.kernels.vertex_sums.degrees(self.oriented)
        )

    @property
    def knows_total(self) -> bool:
        return bool(self.cache.keys() & {"edge_counts", "vertex_counts", "total"})

    def total(self) -> int:
        if "vertex_counts" in self.cache:
            return int(self.degrees_and_triangles()[1].sum()) // 3
        if "edge_counts" in self.cache:
            return int(self.edge_counts().sum(dtype=np.uint64)) // 3
        return self.cached(
            "total", lambda: self.engine.method(self.method).total(self.oriented, self.engine)
        )

    def to_engine(self, array: Array) -> Array:
        """An array from `ids` or the table, as the engine's."""
        return move_array(array, self.engine.on_device)

    def vertices(self, start_list: object = None) -> Array:
        """All vertices by ascending id, or each distinct one of `start_list` in the order given.

        A grouped graph gives one group after another, each with the listed ids that it has.
        """
        if start_list is None:
            return self.to_engine(self.ids.order)
        xp = self.engine.xp
        is_tuple = isinstance(start_list, tuple) and self.table.id_width == 1
        if is_tuple and has_tuple_id(self.ids.series, start_list):
            start_list = [start_list]
        with cudf_stream(self.table.on_device):
            ids = listed_ids_of_width(start_list, self.table.id_width, "start_list")
        is_on_host = not self.table.on_device and not on_device(ids)
        if self.is_prepared and is_on_host and not self.ids.is_composite:
            index = self.cached("id_index", lambda: IdIndex(self.ids.series))
            if (found := index.find_all(cast("pd.Series", ids))) is not None:
                return self.to_engine(found)
        *codes, count = self.ids.shared_codes(ids, "start_list")
        known, wanted = map(self.to_engine, codes)
        is_known = xp.zeros(count, np.bool_)
        is_known[known] = True
        if (unknown := first_true(~is_known[wanted])) is not None:
            raise InputError(
                f"start_list has {id_at(ids, unknown)!r}, which is not a vertex of the "
                "graph; leave it out, or add it with vertices="
            )
        position_of_code = xp.full(count, -1, np.int64)
        if len(wanted):
            distinct, first_positions = xp.unique(wanted, return_index=True)
            position_of_code[distinct] = first_positions
        positions = position_of_code[known]
        found = xp.flatnonzero(positions >= 0)
        keys = positions[found]
        if self.ids.groups is not None:
            keys += self.to_engine(self.ids.group_of_vertex)[found] * len(wanted)
        return found[xp.argsort(keys)]
