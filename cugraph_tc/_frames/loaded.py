"""A graph ready to count: the oriented graph, and the way back to the user's ids and rows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.encoding import encode
from cugraph_tc._frames.id_values import first_true, listed_ids, move_ids, value_at
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, cudf_stream, move_array, move_frame
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.vertex_ids import VertexIds
from cugraph_tc._graph import MAX_ROWS, MAX_VERTICES, CodedRows, OrientedGraph

AUTOMATIC_METHOD = "intersection"


@dataclass(frozen=True, eq=False)
class LoadedGraph:
    """Arrays in and out are the engine's; frames are of the kind that the user gave."""

    table: EdgeTable
    oriented: OrientedGraph
    ids: VertexIds
    engine: Engine
    method: str = AUTOMATIC_METHOD
    cache: dict[str, Any] = field(default_factory=dict)
    """Results worth keeping, which a `PreparedGraph` carries from call to call."""

    @classmethod
    def build(cls, table: EdgeTable, engine: Engine) -> LoadedGraph:
        columns = dict(zip(table.id_names, (table.source, table.destination), strict=True))
        with cudf_stream(table.on_device):
            encoding = encode(columns | table.declared, engine)
        if len(table.source) > MAX_ROWS or encoding.code_count > MAX_VERTICES:
            raise InputError(
                f"one process counts at most {MAX_ROWS:,} rows and {MAX_VERTICES:,} vertices; "
                "pass the edges as a Dask frame"
            )
        source, destination, *lists = (move_array(v, engine.on_device) for v in encoding.values)
        declared = engine.xp.concatenate([source[:0], *lists])
        rows = CodedRows(source, destination, encoding.base, encoding.code_count, declared)
        oriented = engine.kernels.build.build(rows, engine)
        ids = VertexIds(table, encoding, oriented.code_of_vertex, engine)
        return cls(table, oriented, ids, engine)

    def on(self, engine: Engine) -> LoadedGraph:
        """The same graph for another call, moved if that call's engine is the other one."""
        if engine.name == self.engine.name:
            return replace(self, engine=engine)
        old = self.oriented
        arrays = old.offsets, old.heads, old.code_of_vertex, old.edge_of_row
        moved = OrientedGraph(engine.xp, *(move_array(a, engine.on_device) for a in arrays))
        return replace(self, oriented=moved, engine=engine, cache={})

    def edge_counts(self) -> Array:
        """The triangles on each edge, as uint32. Kept, so not to be changed."""
        if "edge_counts" not in self.cache:
            method = self.engine.method(self.method)
            self.cache["edge_counts"] = method.edge_counts(self.oriented, self.engine)
        return self.cache["edge_counts"]

    def total(self) -> int:
        if "edge_counts" in self.cache:
            return int(self.cache["edge_counts"].sum(dtype=np.uint64)) // 3
        if "total" not in self.cache:
            self.cache["total"] = self.engine.method(self.method).total(self.oriented, self.engine)
        return self.cache["total"]

    def to_engine(self, array: Array) -> Array:
        """An array from `ids` or the table, as the engine's."""
        return move_array(array, self.engine.on_device)

    def vertices(self, start_list: Any = None) -> Array:
        """Each distinct vertex of `start_list` in the order given; or all, by ascending id."""
        if start_list is None:
            return self.to_engine(self.ids.order)
        if isinstance(start_list, tuple) and start_list in (self.table.nodes or ()):
            start_list = [start_list]
        with cudf_stream(self.table.on_device):
            wanted = listed_ids(start_list)
        found = self.to_engine(self.ids.find(wanted, "start_list"))
        if (unknown := first_true(found < 0)) is not None:
            raise InputError(
                f"start_list has {value_at(wanted, unknown)!r}, which is not a vertex of the "
                "graph; leave it out, or add it with vertices="
            )
        xp = self.engine.xp
        return found[xp.sort(xp.unique(found, return_index=True)[1])] if len(found) else found

    @property
    def _kind(self) -> NativeKind:
        return self.table.kind or NativeKind(self.engine.on_device)

    def new_frame(self, vertices: Mapping[str, Array], values: Mapping[str, Array]) -> Frame:
        """Columns of vertices, which become ids, then columns of numbers."""
        kind, at_ids = self._kind, self.table.on_device
        with cudf_stream(kind.device or at_ids):
            ids = {}
            for name, column in vertices.items():
                taken = self.ids.series.take(move_array(column, at_ids)).reset_index(drop=True)
                ids[name] = move_ids(taken, "the graph", kind.device)
            return kind.new(ids, {name: move_array(a, kind.device) for name, a in values.items()})

    def edge_frame(self, name: str, values: Array) -> Frame:
        """A uint32 per edge as the column `name`, beside the user's rows or the graph's edges."""
        if self.table.frame is None:
            ends, edges = self._edges_by_id()
            return self.new_frame(ends, {name: values[edges].astype(np.int64)})
        per_row = self.engine.kernels.build.to_rows(self.oriented, values, self.engine)
        kind = self._kind
        with cudf_stream(kind.device):
            return kind.with_column(self._rows(), name, move_array(per_row, kind.device))

    def edges_where(self, keep: Array) -> Frame:
        """The user's rows, or the graph's edges, for which a bool per edge is true."""
        if self.table.frame is None:
            ends, edges = self._edges_by_id()
            return self.new_frame({name: end[keep[edges]] for name, end in ends.items()}, {})
        xp, kind = self.engine.xp, self._kind
        per_row = xp.concatenate([keep, xp.zeros(1, np.bool_)])[self.oriented.edge_of_row]
        with cudf_stream(kind.device):
            return kind.rows_where(self._rows(), move_array(per_row, kind.device))

    def _rows(self) -> Frame:
        """An array's rows follow the engine; a frame stays where it is."""
        if self.table.kind is None:
            return move_frame(self.table.frame, self.engine.on_device)
        return self.table.frame

    def _edges_by_id(self) -> tuple[dict[str, Array], Array]:
        """The two ends of each edge, lower id first, and the edges, all sorted by those ids."""
        xp, graph, order = self.engine.xp, self.oriented, self.vertices()
        place = xp.empty(graph.vertex_count, np.int64)
        place[order] = xp.arange(graph.vertex_count)
        tails, heads = place[graph.tails], place[graph.heads]
        keys = xp.minimum(tails, heads) << 32 | xp.maximum(tails, heads)
        edges = xp.argsort(keys)
        keys = keys[edges]
        return {"src": order[keys >> 32], "dst": order[keys & 0xFFFFFFFF]}, edges
