"""The way between the oriented graph's vertices and the user's ids."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array, Int32Array, Int64Array
from cugraph_tc._engines import Engine
from cugraph_tc._frames import composite
from cugraph_tc._frames.composite import CompositeEncoding
from cugraph_tc._frames.encoding import Encoding
from cugraph_tc._frames.groups import Groups
from cugraph_tc._frames.id_columns import Ids, columns_of, id_at, id_frame, move_any_ids
from cugraph_tc._frames.id_values import column_of_objects, move_ids
from cugraph_tc._frames.location import (
    Frame,
    Series,
    array_library,
    array_of,
    cudf_stream,
    move_array,
    move_frame,
)
from cugraph_tc._frames.table import EdgeTable


@dataclass(frozen=True, eq=False)
class VertexIds:
    """Arrays in and out are where the table lives. Nothing is computed until it is asked for."""

    table: EdgeTable
    encoding: Encoding
    code_of_vertex: Array
    engine: Engine
    groups: Groups | None = None

    @property
    def _xp(self) -> ModuleType:
        return array_library(self.table.on_device)

    @cached_property
    def _codes(self) -> Array:
        return move_array(self.code_of_vertex, self.table.on_device)

    @property
    def is_composite(self) -> bool:
        """Whether it takes several columns to name a vertex: those of its group or of its id."""
        return isinstance(self.encoding, CompositeEncoding)

    @cached_property
    def columns(self) -> list[Series]:
        """The id of each vertex, without its group."""
        if self.table.nodes is not None:
            return [column_of_objects(self.table.nodes).take(self._codes).reset_index(drop=True)]
        with cudf_stream(self.table.on_device):
            return composite.decoded_columns(self.encoding, self._codes)

    def columns_at(self, vertices: Array) -> list[Series]:
        """The ids of these vertices. Plain integers are quicker to decode than to look up."""
        are_plain = self.encoding.ordered and self.table.nodes is None and not self.is_composite
        if are_plain and not self.table.on_device and len(vertices) <= len(self._codes):
            return [self.encoding.decode(self._codes.take(vertices))]
        return [ids.take(vertices).reset_index(drop=True) for ids in self.columns]

    @property
    def series(self) -> Series:
        """The same, for ids of one column."""
        (column,) = self.columns
        return column

    @cached_property
    def group_of_vertex(self) -> Array:
        assert self.groups is not None and isinstance(self.encoding, CompositeEncoding)
        with cudf_stream(self.table.on_device):
            return self.encoding.split(self._codes)[0]

    @cached_property
    def vertex_of_code(self) -> Int32Array:
        """-1 for a code that is not in use."""
        vertices = self._xp.full(self.encoding.code_count, -1, np.int32)
        vertices[self._codes] = self._xp.arange(len(self._codes), dtype=np.int32)
        return vertices

    @cached_property
    def order(self) -> Array:
        """The vertices by group and ascending id; as first seen if the ids have no order."""
        with cudf_stream(self.table.on_device):
            if isinstance(self.encoding, CompositeEncoding):
                return self._xp.argsort(composite.sort_keys(self.encoding, self._codes))
            if not self.encoding.ordered:
                with suppress(TypeError):
                    return array_of(self.series.argsort())
        if len(self._codes) == self.encoding.code_count:
            return self.vertex_of_code
        return self.vertex_of_code[self.vertex_of_code >= 0]

    @cached_property
    def ranks(self) -> Int64Array:
        """The position of each vertex in `order`."""
        ranks = self._xp.empty(len(self.order), np.int64)
        ranks[self.order] = self._xp.arange(len(self.order))
        return ranks

    def of_rows(self, column: int) -> Int32Array:
        """The vertex at the source (0) or the destination (1) of each input row."""
        values, base = self.encoding.values[column], self.encoding.base
        return self.vertex_of_code[values - base if base else values]

    def describe(self, *vertices: int) -> str:
        """One vertex's id or an edge's two, and any group, for a message."""
        with cudf_stream(self.table.on_device):
            named = tuple(id_at(self._ids, vertex) for vertex in vertices)
            text = repr(named if len(named) > 1 else named[0])
            if self.groups is None:
                return text
            key = id_at(self.groups.keys, int(self.group_of_vertex[vertices[0]]))
        return f"{text} of the group {key}"

    @property
    def _ids(self) -> Ids:
        return id_frame(self.columns) if len(self.columns) > 1 else self.series

    def shared_codes(self, ids: Ids, name: str) -> tuple[Array, Array, int]:
        """Codes that are equal where ids are: one per vertex, one per given id, and their bound.

        Groups play no part, so one given id may match a vertex in each.
        """
        if (nodes := self.table.nodes) is not None:
            (column,) = columns_of(ids)
            codes = [nodes.get(node, len(nodes)) for node in move_ids(column, name, False)]
            return self._codes, np.array(codes, np.int64), len(nodes) + 1
        with cudf_stream(self.table.on_device):
            given = move_any_ids(ids, name, self.table.on_device)
            both = composite.encode_ids({"the graph": self._ids, name: given}, self.engine)
            known, wanted = composite.zero_based(both)
        return known, wanted, both.code_count

    def find(self, ids: Ids, name: str, keys: Frame | None = None) -> Int64Array:
        """The vertex of each id, or -1. In a grouped graph, `keys` has the group of each."""
        known, wanted, count = self.shared_codes(ids, name)
        if self.groups is not None:
            assert keys is not None
            with cudf_stream(self.table.on_device):
                keys = move_frame(keys, self.table.on_device)
                groups = [self.group_of_vertex, self.groups.find(keys, name, self.engine)]
                both = composite.encode_pairs(groups, [known, wanted], count, self.engine)
            (known, wanted), count = composite.zero_based(both), both.code_count
        vertex_of_code = self._xp.full(count, -1, np.int64)
        vertex_of_code[known] = self._xp.arange(len(known))
        return vertex_of_code[wanted]
