"""Turns id columns into small integer codes that are equal exactly where the ids are."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionDtype

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames import id_values
from cugraph_tc._frames.factorize import factorize_objects, factorize_text, factorize_together
from cugraph_tc._frames.id_values import is_categorical, listed_ids
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    frame_library,
    on_device,
    series_of,
)
from cugraph_tc._graph import MAX_ROWS, MAX_VERTICES

# Integers are their own codes while they span little more than there are values.
SPARE_CODES = 4096

Dtype: TypeAlias = np.dtype | ExtensionDtype
_WIDEST = (np.dtype(np.int64), np.dtype(np.uint64))
_OBJECTS = np.dtype(object)


@dataclass(frozen=True)
class Encoding:
    """One array per column, in which each value less `base` is a code below `code_count`."""

    values: list[Array]
    base: int
    code_count: int
    decode: Callable[[Array], Series]
    """The ids of an array of codes."""
    ordered: bool = False
    """Whether the codes ascend as the ids do."""


def encode(columns: Mapping[str, Series], engine: Engine) -> Encoding:
    """Encode named columns together. Decoded ids take the dtype that the first two share."""
    for name, column in columns.items():
        id_values.refuse_nulls(column, name)
    series = list(columns.values())
    xp = array_library(on_device(series[0]))
    # A categorical is encoded through its categories; the others only if they have rows.
    plain = {
        name: _categories(column) if is_categorical(column) else column
        for name, column in columns.items()
    }
    filled = {name: column for name, column in plain.items() if len(columns[name])}
    if not filled:
        nothing = series[0].iloc[:0].reset_index(drop=True)
        return Encoding([xp.empty(0, np.int32) for _ in series], 0, 0, lambda codes: nothing, True)

    own = [column.dtype for column in list(plain.values())[:2]]
    encoding = _encode_plain(filled, own, engine)
    encoded = dict(zip(filled, encoding.values, strict=True))
    values = []
    for name, column in columns.items():
        if name not in encoded:
            values.append(xp.empty(0, encoding.values[0].dtype))
        elif is_categorical(column):
            values.append(encoded[name][array_of(column.cat.codes)])
        else:
            values.append(encoded[name])
    encoding = replace(encoding, values=values)
    if all(map(is_categorical, series[:2])):
        return _decoding_to_categories(encoding, [column.iloc[:0] for column in series[:2]])
    return encoding


def refuse_too_many(rows: int, codes: int) -> None:
    if rows > MAX_ROWS or codes > MAX_VERTICES:
        raise InputError(
            f"one process counts at most {MAX_ROWS:,} rows and {MAX_VERTICES:,} vertices; "
            "pass the edges as a Dask frame"
        )


def _categories(column: Series) -> Series:
    return listed_ids(column.cat.categories)


def _decoding_to_categories(encoding: Encoding, columns: list[Series]) -> Encoding:
    """Ids come back in the first column's dtype, with more categories if it lacks some."""

    def decode(codes: Array) -> Series:
        ids = encoding.decode(codes)
        library = frame_library(on_device(ids))
        parts = [_categories(column).astype(ids.dtype) for column in columns]
        categories = library.concat([*parts, ids], ignore_index=True).drop_duplicates()
        if len(categories) == len(parts[0]) and parts[0].dtype == columns[0].cat.categories.dtype:
            return ids.astype(columns[0].dtype)
        return ids.astype(library.CategoricalDtype(categories))

    return replace(encoding, decode=decode, ordered=False)


def _encode_plain(columns: dict[str, Series], own: list[Dtype], engine: Engine) -> Encoding:
    families = {id_values.family_of(column, name): name for name, column in columns.items()}
    family = id_values.only_family(families)
    if family == "numbers":
        return _encode_numbers(columns, own, engine)
    series = list(columns.values())
    are_times = series[0].dtype.kind in "mM" or isinstance(series[0].dtype, pd.ArrowDtype)
    are_alike = all(column.dtype == series[0].dtype for column in series)
    if on_device(series[0]) or (family != "text" and are_times and are_alike):
        codes, table = factorize_together(series)
    elif family == "text":
        codes, table = factorize_text(series, engine)
    else:
        codes, table = factorize_objects(series)
    shared = own[0] if own[0] == own[1] == series[0].dtype else table.dtype
    return _through_table(codes, table, shared)


def _through_table(codes: list[Array], table: Series, dtype: Dtype) -> Encoding:
    def decode(wanted: Array) -> Series:
        return table.take(wanted).reset_index(drop=True).astype(dtype)

    return Encoding(codes, 0, len(table), decode)


def _encode_numbers(columns: dict[str, Series], own: list[Dtype], engine: Engine) -> Encoding:
    arrays = [id_values.integers_of(column, name) for name, column in columns.items()]
    device = on_device(arrays[0])
    xp = array_library(device)
    low, high = _bounds(arrays, engine)
    dtype = id_dtype(own, low, high)

    if not any(_holds(wide, low, high) for wide in _WIDEST):
        if device:
            raise InputError(
                f"the ids run from {low} to {high}, which no integer type of cuDF holds; "
                "cast them to strings"
            )
        objects = [series_of(array.astype(object)) for array in arrays]
        return _through_table(*factorize_objects(objects), _OBJECTS)

    span = high - low + 1
    if high < 2**63 and span <= min(sum(map(len, arrays)) + SPARE_CODES, MAX_VERTICES):
        narrow = all(array.dtype.itemsize <= 4 for array in arrays) and high < 2**31
        values = [xp.ascontiguousarray(array, np.int32 if narrow else np.int64) for array in arrays]

        def decode(codes: Array) -> Series:
            ids = codes.astype(np.int64)
            if low:
                ids += low
            return series_of(ids) if dtype == np.int64 else series_of(ids).astype(dtype)

        return Encoding(values, low, span, decode, ordered=True)

    arrays = [
        xp.ascontiguousarray(array, np.int64 if high < 2**63 else np.uint64) for array in arrays
    ]
    if device or engine.on_device:
        return _through_table(*factorize_together(list(map(series_of, arrays))), dtype)
    from cugraph_tc._engines.cpu.codes import factorize

    codes, first_rows = factorize(arrays, engine)
    distinct = [array[rows] for array, rows in zip(arrays, first_rows, strict=True)]
    return _through_table(codes, series_of(np.concatenate(distinct)), dtype)


def _bounds(arrays: list[Array], engine: Engine) -> tuple[int, int]:
    if engine.on_device or on_device(arrays[0]):
        return min(int(array.min()) for array in arrays), max(int(array.max()) for array in arrays)
    from cugraph_tc._engines.cpu.codes import bounds

    return bounds(arrays, engine)


def _holds(dtype: Dtype, low: int, high: int) -> bool:
    """Whether a dtype of numbers holds each integer from `low` to `high` exactly."""
    plain = dtype if isinstance(dtype, np.dtype) else np.dtype(getattr(dtype, "numpy_dtype", "O"))
    if plain.kind == "f":
        return max(-low, high) < id_values.exact_float_limit(plain)
    return plain.kind in "iu" and np.iinfo(plain).min <= low and high <= np.iinfo(plain).max


def id_dtype(own: list[Dtype], low: int, high: int) -> Dtype:
    """The id columns' own dtype; failing that, the nearest one that holds all the ids."""
    # pandas can neither sort nor index by float16.
    first, second = (np.dtype(np.float32) if dtype == np.float16 else dtype for dtype in own)
    candidates: list[Dtype] = list(_WIDEST)
    if first == second and first.kind in "iuf":
        candidates.insert(0, first)
    elif first == second and pd.api.types.is_object_dtype(first):
        return first
    elif isinstance(first, np.dtype) and isinstance(second, np.dtype):
        are_integers = first.kind in "iu" and second.kind in "iu"
        promoted = np.promote_types(first, second) if are_integers else _OBJECTS
        candidates.insert(0, promoted if promoted.kind in "iu" else candidates[0])
    return next((dtype for dtype in candidates if _holds(dtype, low, high)), _OBJECTS)
