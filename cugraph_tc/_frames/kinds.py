"""The kinds of frame: reading a column from one, and giving results back as the same kind."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._frames.location import (
    Frame,
    Series,
    decoded,
    frame_library,
    is_a,
    is_proxy,
    move_frame,
    on_device,
    series_of,
    unwrap,
)

IdColumns: TypeAlias = Mapping[Hashable, Series]
ColumnTypes: TypeAlias = Mapping[Hashable, object]


class NativeKind:
    """pandas on the host, cuDF on the device. Arrays and Series are passed in that place."""

    def __init__(self, device: bool) -> None:
        self.device = device

    def shared_type(self, frame: Frame, *positions: int) -> object:
        """The type that these columns share, to pass to `new`; None if a Series tells it."""
        types = self._types(frame)
        shared = types and all(types[at] == types[positions[0]] for at in positions)
        return types[positions[0]] if shared else None

    def _types(self, frame: Frame) -> list[Any]:
        """The columns' types, for a kind whose types a pandas Series does not carry."""
        return []

    def hold(self, frame: Frame) -> Frame:
        """A copy that shares the data, and that later changes to the user's frame leave alone."""
        return frame.copy(deep=False)

    def names(self, frame: Frame) -> list[Hashable]:
        """The titles of the columns, and then those of the index levels that may hold ids."""
        return [*frame.columns, *self._levels(frame).values()]

    def index_levels(self, frame: Frame) -> Sequence[int]:
        """Where the index levels stand in `names`."""
        return range(frame.shape[1], len(self.names(frame)))

    def _levels(self, frame: Frame) -> dict[int, Hashable]:
        """The title of each index level, leaving out a plain index and a copy of a column."""
        names = list(frame.index.names)
        if names == [None]:
            return {}
        titles = [f"level_{level}" if name is None else name for level, name in enumerate(names)]
        return {level: title for level, title in enumerate(titles) if title not in frame.columns}

    def column(self, frame: Frame, position: int) -> Series:
        """A column or an index level, by its position in `names`."""
        if position >= frame.shape[1]:
            return self._level(frame, frame.index, position)
        if not self.device and frame.columns.is_unique and frame.columns.dtype == "str":
            return frame[frame.columns[position]]  # Several times as quick, for small frames.
        return frame.iloc[:, position]

    def _level(self, frame: Frame, index: pd.Index, position: int) -> Series:
        level = list(self._levels(frame))[position - frame.shape[1]]
        if self.device:
            return index.to_frame(index=False).iloc[:, level]
        # Given a number, pandas looks for a level of that name first.
        values = index.set_names([None] * index.nlevels).get_level_values(level)
        return pd.Series(values, copy=False)

    def sample(self, frame: Frame, position: int, rows: Int64Array) -> pd.Series:
        """Some ascending rows of a column or an index level, on the host."""
        if position >= frame.shape[1]:
            taken = self._level(frame, frame.index.take(rows), position)
        elif self.device:
            taken = self.column(frame, position).reset_index(drop=True).take(rows)
        elif isinstance(array := self.column(frame, position).array, pd.arrays.ArrowExtensionArray):
            return _arrow_sample(sys.modules["pyarrow"].array(array), rows)
        else:
            taken = pd.Series(array.take(rows), dtype=object if array.dtype == object else None)
        return move_frame(decoded(taken), device=False)

    def with_column(self, frame: Frame, name: Hashable, values: Array) -> Frame:
        result = frame.copy(deep=False)
        # pandas copies an array that it is handed, but not a Series on the frame's own index.
        result[name] = values if self.device else pd.Series(values, result.index, copy=False)
        return result

    def rows_where(self, frame: Frame, keep: Array) -> Frame:
        return frame[keep]

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> Frame:
        """A frame of id columns, then numeric ones. It takes over the arrays."""
        columns = {**ids, **{name: series_of(array) for name, array in values.items()}}
        if self.device:
            return frame_library(True).DataFrame(columns)
        return pd.DataFrame(columns, copy=False)


class ProxyKind(NativeKind):
    """`cudf.pandas`: works on the frame inside the proxy, and wraps the results."""

    def hold(self, frame: Frame) -> Frame:
        return super().hold(unwrap(frame))

    def with_column(self, frame: Frame, name: Hashable, values: Array) -> Frame:
        result = frame.copy(deep=False)
        result[name] = values
        return self._wrap(result)

    def rows_where(self, frame: Frame, keep: Array) -> Frame:
        return self._wrap(super().rows_where(frame, keep))

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> Frame:
        return self._wrap(super().new(ids, values, types))

    @staticmethod
    def _wrap(frame: Frame) -> Frame:
        return frame if is_proxy(frame) else sys.modules["cudf.pandas"].as_proxy_object(frame)


class ArrowKind(NativeKind):
    """An Arrow table or record batch."""

    def __init__(self, frame: Frame) -> None:
        super().__init__(device=False)
        self._frame_class = type(frame)

    def _types(self, frame: Frame) -> list[Any]:
        return frame.schema.types

    def hold(self, frame: Frame) -> Frame:
        return frame

    def names(self, frame: Frame) -> list[Hashable]:
        return list(frame.column_names)

    def column(self, frame: Frame, position: int) -> Series:
        return _from_arrow(frame.column(position))

    def index_levels(self, frame: Frame) -> list[int]:
        """A table made from pandas has the index as its last columns."""
        levels = (frame.schema.pandas_metadata or {}).get("index_columns", [])
        return [position for position, name in enumerate(frame.column_names) if name in levels]

    def sample(self, frame: Frame, position: int, rows: Int64Array) -> pd.Series:
        return _arrow_sample(frame.column(position), rows)

    def with_column(self, frame: Frame, name: Hashable, values: Array) -> Frame:
        return frame.append_column(name, sys.modules["pyarrow"].array(values))

    def rows_where(self, frame: Frame, keep: Array) -> Frame:
        return frame.filter(keep)

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> Frame:
        arrow = sys.modules["pyarrow"]
        columns = {name: self._to_arrow(series, types.get(name)) for name, series in ids.items()}
        table = arrow.table({**columns, **values})
        if self._frame_class is arrow.Table:
            return table
        return arrow.record_batch([part.combine_chunks() for part in table.columns], table.schema)

    def _to_arrow(self, ids: Series, id_type: object) -> Any:
        arrow = sys.modules["pyarrow"]
        array = arrow.array(ids)
        if id_type is not None:
            try:
                return array.cast(id_type)
            except (arrow.ArrowInvalid, arrow.ArrowNotImplementedError):
                pass  # An id from `vertices=` does not fit the columns' type.
        return array


class PolarsKind(NativeKind):
    def __init__(self) -> None:
        super().__init__(device=False)

    def _types(self, frame: Frame) -> list[Any]:
        return frame.dtypes

    def hold(self, frame: Frame) -> Frame:
        return frame.clone()

    def names(self, frame: Frame) -> list[Hashable]:
        return list(frame.columns)

    def column(self, frame: Frame, position: int) -> Series:
        return foreign_series(frame.to_series(position))

    def sample(self, frame: Frame, position: int, rows: Int64Array) -> pd.Series:
        polars, taken = sys.modules["polars"], frame.to_series(position).gather(rows)
        is_coded = isinstance(taken.dtype, polars.Categorical | polars.Enum)
        return foreign_series(taken.cast(polars.String) if is_coded else taken)

    def with_column(self, frame: Frame, name: Hashable, values: Array) -> Frame:
        return frame.with_columns(sys.modules["polars"].Series(name, values))

    def rows_where(self, frame: Frame, keep: Array) -> Frame:
        return frame.filter(sys.modules["polars"].Series(keep))

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> Frame:
        columns = {name: self._to_polars(series, types.get(name)) for name, series in ids.items()}
        return sys.modules["polars"].DataFrame({**columns, **values})

    def _to_polars(self, ids: Series, id_type: object) -> Any:
        polars = sys.modules["polars"]
        if ids.dtype == object:
            return polars.Series(ids.tolist(), dtype=id_type)
        series = polars.from_pandas(ids)
        try:
            return series if id_type is None else series.cast(id_type)
        except polars.exceptions.InvalidOperationError:
            return series  # An id from `vertices=` does not fit the columns' type.


def kind_of(data: object) -> NativeKind | None:
    """The adapter for one frame, or None if `data` is no frame."""
    if is_proxy(data):
        inner = unwrap(data)
        return ProxyKind(on_device(inner)) if isinstance(data, pd.DataFrame) else None
    if isinstance(data, pd.DataFrame) or is_a(data, "cudf", "DataFrame"):
        return NativeKind(on_device(data))
    if is_a(data, "pyarrow", "Table", "RecordBatch"):
        return ArrowKind(data)
    return PolarsKind() if is_a(data, "polars", "DataFrame") else None


def foreign_series(values: Any) -> Series | None:
    """A Polars or Arrow column as a pandas Series; None for anything else."""
    if is_a(values, "polars", "Series"):
        if str(values.dtype) in ("Int128", "UInt128", "Object"):  # Arrow has no such types.
            return pd.Series(np.fromiter(values.to_list(), object), dtype=object)
        values = values.to_arrow()
    return _from_arrow(values) if is_a(values, "pyarrow", "Array", "ChunkedArray") else None


def _from_arrow(column: Any) -> Series:
    arrow = sys.modules["pyarrow"]

    def convertible(kind: Any) -> Any:
        if arrow.types.is_dictionary(kind):  # Older releases refuse the unsigned indices of Polars.
            return arrow.dictionary(arrow.int64(), convertible(kind.value_type), kind.ordered)
        return arrow.large_string() if kind == arrow.string_view() else kind

    return column.cast(convertible(column.type)).to_pandas()


def _arrow_sample(column: Any, rows: Int64Array) -> pd.Series:
    """Chunk by chunk, because Arrow would first join the chunks of the whole column."""
    arrow = sys.modules["pyarrow"]
    chunks = column.chunks if isinstance(column, arrow.ChunkedArray) else [column]
    starts = np.cumsum([0, *map(len, chunks)])
    parts = []
    rows_by_chunk = np.split(rows, rows.searchsorted(starts[1:]))
    for chunk, start, own in zip(chunks, starts, rows_by_chunk, strict=False):
        if not len(own):
            continue
        try:
            taken = chunk.take(own - start)
        except arrow.ArrowNotImplementedError:  # String views have no `take`.
            taken = arrow.concat_arrays([chunk.slice(row, 1) for row in (own - start).tolist()])
        parts.append(taken)
    return decoded(_from_arrow(arrow.chunked_array(parts, column.type)))
