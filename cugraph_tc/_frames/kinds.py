"""The kinds of frame: reading a column from one, and giving results back as the same kind."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.arrays import ArrowExtensionArray

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._frames.arrow_columns import (
    arrow_of_series,
    sample_of_arrow,
    series_of_arrow,
    take_rows,
    usable_series,
)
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

if TYPE_CHECKING:
    import polars as pl

_NOTE = "cugraph_tc"
_NOTE_BYTES = _NOTE.encode()

IdColumns: TypeAlias = Mapping[Hashable, Series]
ColumnTypes: TypeAlias = Mapping[Hashable, object]


class NativeKind:
    """pandas on the host, cuDF on the device. The other kinds convert to pandas."""

    def __init__(self, device: bool) -> None:
        self.device = device

    def shared_type(self, frame: Frame, *positions: int) -> object:
        """The type that these columns share, to pass to `new`; None if a Series tells it."""
        types = self._types(frame)
        shared = types and all(types[at] == types[positions[0]] for at in positions)
        return types[positions[0]] if shared else None

    def _types(self, frame: Frame) -> Sequence[object]:
        """The columns' types, for a kind whose types a pandas Series does not carry."""
        return []

    def hold(self, frame: Frame) -> Frame:
        """A frame of our own with the user's data, to which columns can be added."""
        return frame.copy(deep=False)

    def snapshot(self, frame: Frame) -> Frame:
        """A held frame as one that no later write to the user's frame reaches."""
        return frame.copy(deep=True) if self.device else self.independent(frame)

    def independent(self, frame: Frame) -> Frame:
        """A held frame as the library's own `assign` would copy it, to be part of a result."""
        return frame if self.device or _copies_on_write() else frame.copy(deep=True)

    def noted(self, frame: Frame, note: str) -> Frame:
        """A held frame with a line of text that results made from it carry along."""
        frame.attrs = {**frame.attrs, _NOTE: note}
        return frame

    def note(self, frame: Frame) -> str | None:
        return frame.attrs.get(_NOTE)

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
        column = self._stored(frame, position)
        return column if self.device else usable_series(column)

    def _stored(self, frame: Frame, position: int) -> Series:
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
            taken = taken if self.device else usable_series(taken)
        elif self.device:
            taken = self.column(frame, position).reset_index(drop=True).take(rows)
        elif isinstance((stored := self._stored(frame, position)).array, ArrowExtensionArray):
            return sample_of_arrow(pa.array(stored.array), rows)
        elif isinstance(stored.dtype, np.dtype) and stored.dtype.kind in "iuM":
            # Quicker than pandas' `take`, which also takes from the index.
            values = stored.to_numpy()[rows]
            return pd.Series(values.astype(values.dtype.newbyteorder("=")), copy=False)
        else:
            taken = self.column(frame, position).take(rows)
        return move_frame(decoded(taken), device=False)

    def with_column(self, frame: Frame, name: Hashable, values: Array) -> Frame:
        result = frame.copy(deep=False)
        # pandas copies an array that it is handed, but not a Series on the frame's own index.
        result[name] = values if self.device else pd.Series(values, result.index, copy=False)
        return result

    def rows_where(self, frame: Frame, keep: Array) -> Frame:
        if self.device or not any(map(_defeats_pandas_filter, frame.dtypes)):
            return frame[keep]
        rows = np.flatnonzero(keep)
        columns = (_filtered(column, rows) for _, column in frame.items())
        result = pd.DataFrame(dict(enumerate(columns)), copy=False)
        result.index, result.columns, result.attrs = frame.index[rows], frame.columns, frame.attrs
        return result

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> Frame:
        """A frame of id columns, then numeric ones. It takes over the arrays."""
        columns = dict(ids) | {name: series_of(array) for name, array in values.items()}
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

    def __init__(self, frame: pa.Table | pa.RecordBatch) -> None:
        super().__init__(device=False)
        self._is_batch = isinstance(frame, pa.RecordBatch)

    def _types(self, frame: pa.Table) -> Sequence[object]:
        return frame.schema.types

    def hold(self, frame: pa.Table) -> pa.Table:
        return frame

    def snapshot(self, frame: pa.Table) -> pa.Table:
        return frame

    def independent(self, frame: pa.Table) -> pa.Table:
        return frame

    def noted(self, frame: pa.Table, note: str) -> pa.Table:
        return frame.replace_schema_metadata({**(frame.schema.metadata or {}), _NOTE_BYTES: note})

    def note(self, frame: pa.Table) -> str | None:
        return (frame.schema.metadata or {}).get(_NOTE_BYTES, b"").decode() or None

    def names(self, frame: pa.Table) -> list[Hashable]:
        return list(frame.column_names)

    def column(self, frame: pa.Table, position: int) -> Series:
        return series_of_arrow(frame.column(position))

    def index_levels(self, frame: pa.Table) -> list[int]:
        """A table made from pandas has the index as its last columns."""
        levels = (frame.schema.pandas_metadata or {}).get("index_columns", [])
        return [position for position, name in enumerate(frame.column_names) if name in levels]

    def sample(self, frame: pa.Table, position: int, rows: Int64Array) -> pd.Series:
        return sample_of_arrow(frame.column(position), rows)

    def with_column(self, frame: pa.Table, name: Hashable, values: Array) -> pa.Table:
        return frame.append_column(name, pa.array(values))

    def rows_where(self, frame: pa.Table, keep: Array) -> pa.Table:
        rows = np.flatnonzero(keep)
        columns = [take_rows(column, rows) for column in frame.columns]
        return self._of_own_class(pa.Table.from_arrays(columns, schema=frame.schema))

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> pa.Table:
        columns = {name: arrow_of_series(series, types.get(name)) for name, series in ids.items()}
        return self._of_own_class(pa.table(columns | dict(values)))

    def _of_own_class(self, table: pa.Table) -> pa.Table:
        if not self._is_batch:
            return table
        return pa.record_batch([column.combine_chunks() for column in table.columns], table.schema)


class PolarsKind(NativeKind):
    def __init__(self) -> None:
        super().__init__(device=False)
        self._polars = sys.modules["polars"]

    def _types(self, frame: pl.DataFrame) -> Sequence[object]:
        return frame.dtypes

    def hold(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame.clone()

    def snapshot(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame

    def independent(self, frame: pl.DataFrame) -> pl.DataFrame:
        return frame

    def noted(self, frame: pl.DataFrame, note: str | None) -> pl.DataFrame:
        """Polars has no metadata, so the note stays with this one object."""
        setattr(frame, f"_{_NOTE}", note)
        return frame

    def note(self, frame: pl.DataFrame) -> str | None:
        return getattr(frame, f"_{_NOTE}", None)

    def names(self, frame: pl.DataFrame) -> list[Hashable]:
        return list(frame.columns)

    def column(self, frame: pl.DataFrame, position: int) -> Series:
        return _series_of_polars(frame.to_series(position))

    def index_levels(self, frame: pl.DataFrame) -> list[int]:
        return []

    def sample(self, frame: pl.DataFrame, position: int, rows: Int64Array) -> pd.Series:
        taken = frame.to_series(position).gather(rows)
        is_coded = isinstance(taken.dtype, self._polars.Categorical | self._polars.Enum)
        return _series_of_polars(taken.cast(self._polars.String) if is_coded else taken)

    def with_column(self, frame: pl.DataFrame, name: Hashable, values: Array) -> pl.DataFrame:
        return self.noted(frame.with_columns(self._polars.Series(name, values)), self.note(frame))

    def rows_where(self, frame: pl.DataFrame, keep: Array) -> pl.DataFrame:
        return self.noted(frame.filter(self._polars.Series(keep)), self.note(frame))

    def new(self, ids: IdColumns, values: Mapping[str, Array], types: ColumnTypes) -> pl.DataFrame:
        columns = {name: self._to_polars(series, types.get(name)) for name, series in ids.items()}
        return self._polars.DataFrame(columns | dict(values))

    def _to_polars(self, ids: Series, wanted: object) -> pl.Series:
        """In the type `wanted`, unless an id does not fit, as one in `vertices=` may not."""
        polars = self._polars
        if wanted == polars.Object:
            return polars.Series(ids.tolist(), dtype=wanted)
        series = polars.Series(ids.tolist()) if ids.dtype == object else polars.from_pandas(ids)
        if wanted is not None and ids.dtype == object and series.dtype == polars.Object:
            return polars.Series(ids.tolist(), dtype=wanted)
        try:
            return series if wanted is None else series.cast(wanted)
        except polars.exceptions.InvalidOperationError:
            return series


def kind_of(data: object) -> NativeKind | None:
    """The adapter for one frame, or None if `data` is no frame."""
    if is_proxy(data):
        inner = unwrap(data)
        return ProxyKind(on_device(inner)) if isinstance(data, pd.DataFrame) else None
    if isinstance(data, pd.DataFrame) or is_a(data, "cudf", "DataFrame"):
        return NativeKind(on_device(data))
    if isinstance(data, pa.Table | pa.RecordBatch):
        return ArrowKind(data)
    return PolarsKind() if is_a(data, "polars", "DataFrame") else None


def foreign_series(values: Any) -> Series | None:
    """A Polars or Arrow column as a pandas Series; None for anything else."""
    if is_a(values, "polars", "Series"):
        return _series_of_polars(values)
    return series_of_arrow(values) if isinstance(values, pa.Array | pa.ChunkedArray) else None


def _series_of_polars(values: pl.Series) -> Series:
    if any(name in str(values.dtype) for name in ("Int128", "Object")):  # Arrow has no such types.
        return pd.Series(np.fromiter(values.to_list(), object), dtype=object)
    return series_of_arrow(values.to_arrow())


def _defeats_pandas_filter(dtype: object) -> bool:
    """pandas cannot filter big-endian columns, nor some of Arrow's, such as string views."""
    return isinstance(dtype, pd.ArrowDtype) or (isinstance(dtype, np.dtype) and not dtype.isnative)


def _filtered(column: Series, rows: Int64Array) -> Series:
    if isinstance(column.dtype, pd.ArrowDtype):
        return pd.Series(ArrowExtensionArray(take_rows(pa.array(column.array), rows)))
    values = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    return pd.Series(values.take(rows), dtype=column.dtype)


def _copies_on_write() -> bool:
    """Always from pandas 3. Before, a write to a shallow copy reaches the original by default."""
    return not pd.__version__.startswith("2.") or pd.get_option("mode.copy_on_write") is True
