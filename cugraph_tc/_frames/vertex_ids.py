"""The way between the oriented graph's vertices and the user's ids."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._frames.encoding import Encoding, encode
from cugraph_tc._frames.id_values import move_ids
from cugraph_tc._frames.inputs import node_series
from cugraph_tc._frames.location import Series, array_library, array_of, cudf_stream, move_array
from cugraph_tc._frames.table import EdgeTable


@dataclass(frozen=True, eq=False)
class VertexIds:
    """Arrays in and out are where the table lives. Nothing is computed until it is asked for."""

    table: EdgeTable
    encoding: Encoding
    code_of_vertex: Array
    engine: Engine

    @property
    def _xp(self) -> Any:
        return array_library(self.table.on_device)

    @cached_property
    def _codes(self) -> Array:
        return move_array(self.code_of_vertex, self.table.on_device)

    @cached_property
    def series(self) -> Series:
        """The id of each vertex."""
        if self.table.nodes is not None:
            return node_series(self.table.nodes).take(self._codes).reset_index(drop=True)
        with cudf_stream(self.table.on_device):
            return self.encoding.decode(self._codes)

    @cached_property
    def vertex_of_code(self) -> Array:
        """-1 for a code that is not in use."""
        vertices = self._xp.full(self.encoding.code_count, -1, np.int32)
        vertices[self._codes] = self._xp.arange(len(self._codes), dtype=np.int32)
        return vertices

    @cached_property
    def order(self) -> Array:
        """The vertices by ascending id; as first seen if the ids have no order."""
        if not self.encoding.ordered:
            try:
                with cudf_stream(self.table.on_device):
                    return array_of(self.series.argsort())
            except TypeError:
                pass
        return self.vertex_of_code[self.vertex_of_code >= 0]

    def of_rows(self, column: int) -> Array:
        """The vertex at the source (0) or the destination (1) of each input row."""
        return self.vertex_of_code[self.encoding.values[column] - self.encoding.base]

    def find(self, ids: Series, name: str) -> Array:
        """The vertex of each id, compared by value; -1 where there is none."""
        xp = self._xp
        if self.table.nodes is not None:
            nodes = self.table.nodes
            codes = np.array([nodes.get(node, -1) for node in move_ids(ids, name, False)], np.int64)
            return np.append(self.vertex_of_code, -1)[codes]
        with cudf_stream(self.table.on_device):
            columns = {"the graph": self.series, name: move_ids(ids, name, self.table.on_device)}
            both = encode(columns, self.engine)
            known, wanted = (values - both.base for values in both.values)
            vertex_of_code = xp.full(both.code_count, -1, np.int64)
            vertex_of_code[known] = xp.arange(len(known))
            return vertex_of_code[wanted]
