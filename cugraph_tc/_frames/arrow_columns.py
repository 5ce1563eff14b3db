"""Columns of Arrow, and through it of Polars, to and from pandas.

Arrow has several layouts for the same values, and neither pandas nor Arrow's own functions take
all of them. So a column is first brought into its plainest layout.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import Series, decoded

ArrowColumn: TypeAlias = pa.Array | pa.ChunkedArray

_NO_SUCH_CONVERSION = (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError)


def plain_type(arrow_type: pa.DataType) -> pa.DataType:
    """The type that holds the same values without views or runs."""
    if pa.types.is_dictionary(arrow_type):
        # Older releases of Arrow do not hand the unsigned indices of Polars to pandas.
        return pa.dictionary(pa.int64(), plain_type(arrow_type.value_type), arrow_type.ordered)
    if pa.types.is_run_end_encoded(arrow_type):
        return plain_type(arrow_type.value_type)
    if isinstance(arrow_type, pa.BaseExtensionType) and arrow_type.extension_name == "arrow.json":
        return plain_type(arrow_type.storage_type)
    views = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    return next((plain for view, plain in views.items() if arrow_type == view), arrow_type)


def _plain(column: ArrowColumn) -> ArrowColumn:
    if pa.types.is_run_end_encoded(column.type):
        column = pc.run_end_decode(column)
    return column.cast(plain_type(column.type))


def series_of_arrow(column: ArrowColumn) -> Series:
    try:
        column = _plain(column)
        if pa.types.is_dictionary(column.type) and not _fits_categorical(column):
            column = column.cast(column.type.value_type)
        if column.type == pa.time64("ns"):  # Python's times would lose the nanoseconds.
            return pd.Series(pd.arrays.ArrowExtensionArray(column))
        return column.to_pandas()
    except _NO_SUCH_CONVERSION as error:
        raise InputError(
            f"a column of the Arrow type {column.type} cannot be read ({error}); "
            "cast it to numbers or strings"
        ) from None


def _fits_categorical(column: ArrowColumn) -> bool:
    """Unlike pandas' categories, an Arrow dictionary may hold a null, or a value twice."""
    if column.type.value_type == pa.float16():
        return False
    dictionaries = (chunk.dictionary for chunk in _chunks(column))
    return all(pc.count_distinct(values).as_py() == len(values) for values in dictionaries)


def usable_series(series: Series) -> Series:
    """A pandas column, in a plainer dtype if pandas can do little with its own."""
    if isinstance(series.dtype, np.dtype):
        if not series.dtype.isnative:
            return series.astype(series.dtype.newbyteorder("="))
        return series.astype(object) if series.dtype.kind == "S" else series
    if isinstance(series.dtype, pd.SparseDtype):
        return series.sparse.to_dense()  # type: ignore[attr-defined]
    if isinstance(series.dtype, pd.ArrowDtype):
        arrow_type = series.dtype.pyarrow_dtype
        is_text = arrow_type in (pa.string(), pa.large_string())
        is_number = pa.types.is_integer(arrow_type) or arrow_type in (pa.float32(), pa.float64())
        if not (is_text or is_number or series.dtype.kind in "bmM"):
            return series_of_arrow(pa.array(series.array)).set_axis(series.index)
    return series


def arrow_of_series(series: Series, wanted: pa.DataType | None) -> ArrowColumn:
    """The values in the type `wanted`, unless one does not fit, as an id in `vertices=` may not."""
    if wanted is not None and pa.types.is_run_end_encoded(wanted):
        wanted = wanted.value_type
    if wanted is not None and series.dtype == object:
        # Arrow's own guess at a type fails on integers past 2^63, which decimals hold.
        with suppress(*_NO_SUCH_CONVERSION, OverflowError):
            return pa.array(series.tolist(), wanted)
    try:
        column = pa.array(series)
    except (*_NO_SUCH_CONVERSION, OverflowError) as error:
        raise InputError(
            f"Arrow has no one type for these ids ({error}); cast them to strings"
        ) from None
    with suppress(*_NO_SUCH_CONVERSION):
        return column if wanted is None else column.cast(wanted)
    return column


def take_rows(column: ArrowColumn, rows: Int64Array) -> pa.ChunkedArray:
    """Some ascending rows, chunk by chunk, because Arrow would first join all the chunks."""
    chunks = _chunks(column)
    starts = np.cumsum([0, *map(len, chunks)])
    rows_by_chunk = np.split(rows, rows.searchsorted(starts[1:]))
    parts = [
        _take(chunk, own - start)
        for chunk, start, own in zip(chunks, starts, rows_by_chunk, strict=False)
        if len(own)
    ]
    return pa.chunked_array(parts, column.type)


def _take(chunk: pa.Array, rows: Int64Array) -> pa.Array:
    try:
        return chunk.take(rows)
    except pa.ArrowNotImplementedError:  # Views and runs have no `take`, but can be sliced.
        runs = np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1)
        return pa.concat_arrays([chunk.slice(int(run[0]), len(run)) for run in runs])


def sample_of_arrow(column: ArrowColumn, rows: Int64Array) -> Series:
    """Some ascending rows for the column chooser. What pandas cannot hold becomes nulls."""
    taken = take_rows(column, rows)
    try:
        if pa.types.is_dictionary(taken.type):  # The dictionary may be far longer than the sample.
            values = [chunk.dictionary_decode() for chunk in _plain(taken).chunks]
            taken = pa.chunked_array(values, plain_type(taken.type.value_type))
        return decoded(series_of_arrow(taken))
    except (InputError, *_NO_SUCH_CONVERSION):
        return pd.Series([None] * len(rows), dtype=object)


def _chunks(column: ArrowColumn) -> list[pa.Array]:
    return column.chunks if isinstance(column, pa.ChunkedArray) else [column]
