"""A graph's triangles in the user's ids: whole if they fit, or in batches."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Protocol

import numpy as np

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import OutOfMemoryError
from cugraph_tc._frames.factorize import CUDF_COLUMN_ROWS
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame, Series, array_of, cudf_stream, move_array, series_of
from cugraph_tc._frames.memory import in_units, memory_limit
from cugraph_tc._frames.results import result_kind, vertex_frame

COLUMNS = ("a", "b", "c")


class Matches(Protocol):
    """Some triangles of a graph as a numbered sequence."""

    @property
    def count(self) -> int: ...

    def rows(self, start: int, stop: int) -> list[Int64Array]:
        """The names of the first, second and third vertex of these triangles."""


def batches_of(matches: Matches, size: int) -> Iterator[list[Int64Array]]:
    """All rows, `size` at a time. Without triangles there is one empty batch."""
    for start in range(0, max(matches.count, 1), size):
        yield matches.rows(start, min(start + size, matches.count))


class TriangleFrames:
    """Counts when it is made, and writes rows only when asked.

    `match` takes the name to write for each vertex. Plain integer ids are their own names, so the
    kernels write the result itself. Any other id is named by its rank, and looked up afterwards.
    """

    def __init__(self, graph: LoadedGraph, match: Callable[[Int64Array], Matches]) -> None:
        self._graph, self._kind = graph, result_kind(graph)
        self._uses_device = self._kind.device or graph.table.on_device
        dtype = graph.ids.columns[0].dtype
        plain = isinstance(dtype, np.dtype) and np.can_cast(dtype, np.int64)
        self._integer_type = np.dtype(str(dtype)) if plain and not graph.ids.is_composite else None
        self._matches = match(graph.cached("listed_names", self._names))

    def _names(self) -> Int64Array:
        if self._integer_type is None:
            return self._graph.to_engine(self._graph.ids.ranks)
        with cudf_stream(self._uses_device):
            return self._graph.to_engine(array_of(self._graph.ids.series).astype(np.int64))

    def batches(self, size: int) -> Iterator[Frame]:
        if self._kind.device:
            size = min(size, CUDF_COLUMN_ROWS)
        return map(self._frame, batches_of(self._matches, size))

    def whole(self) -> Frame:
        count = self._matches.count
        size = count * self._row_bytes()
        if self._kind.device and count > CUDF_COLUMN_ROWS:
            raise _too_large(count, size, f"a cuDF frame holds {CUDF_COLUMN_ROWS:,} rows")
        for device in {self._kind.device, self._graph.engine.on_device}:
            if size > (room := memory_limit(device)):
                where = "the GPU has" if device else "the free memory is"
                raise _too_large(count, size, f"{where} {in_units(room)}")
        try:
            return self._frame(self._matches.rows(0, count))
        except MemoryError:
            pass  # Raising from here would keep the columns alive in the traceback.
        raise _too_large(count, size, "that much memory is not free")

    def _frame(self, columns: list[Int64Array]) -> Frame:
        """Empties `columns`, so that each is freed as soon as it has been converted."""
        if self._integer_type is None:
            order = self._graph.cached(
                "narrow_order", lambda: self._graph.vertices().astype("int32")
            )
            return vertex_frame(self._graph, {name: order[columns.pop(0)] for name in COLUMNS}, {})
        ids: dict[Hashable, Series] = {}
        with cudf_stream(self._uses_device):
            for name in COLUMNS:
                column = move_array(columns.pop(0), self._kind.device)
                ids[name] = series_of(column.astype(self._integer_type, copy=False))
            (id_type,) = self._graph.table.id_types or (None,)
            return self._kind.new(ids, {}, dict.fromkeys(COLUMNS, id_type))

    def _row_bytes(self) -> int:
        """An estimate of the peak: three ids, and what stands beside them while they are made."""
        if self._integer_type is not None:
            return 24 if self._integer_type == np.int64 else 24 + self._integer_type.itemsize
        ids = self._graph.ids
        with cudf_stream(self._uses_device):
            keys = [] if ids.groups is None else columns_of(ids.groups.keys)
            return 3 * sum(map(_entry_bytes, ids.columns)) + sum(map(_entry_bytes, keys)) + 20


def _entry_bytes(column: Series) -> int:
    return max(8, -(-int(column.memory_usage(index=False)) // max(len(column), 1)))


def _too_large(count: int, size: int, limit: str) -> MemoryError:
    return OutOfMemoryError(
        f"listing {count:,} triangles takes about {in_units(size)}, and {limit}; take them in "
        "batches with iter_triangles, or pass the edges as a Dask frame"
    )
