"""The groups of `by=`: which rows have equal keys, and the keys in order.

A key may be anything that `groupby` takes, such as a date, a bool or a fraction, which an id may
not. So keys are never decoded: a result takes them from one of the group's own rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.composite import encode_pairs, zero_based
from cugraph_tc._frames.encoding import encode
from cugraph_tc._frames.factorize import factorize_together
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.id_values import first_true, is_categorical
from cugraph_tc._frames.location import (
    Frame,
    Series,
    array_library,
    array_of,
    frame_library,
    on_device,
)

SAMPLED_ROWS = 1024


@dataclass(frozen=True, eq=False)
class Groups:
    keys: Frame
    """A row for each group, sorted. A group's number is its position here."""
    of_row: Array

    def __len__(self) -> int:
        return len(self.keys)

    def find(self, keys: Frame, name: str, engine: Engine) -> Array:
        """The group of each row of `keys`, compared by value; -1 where there is none."""
        xp = array_library(on_device(keys))
        (known, wanted), count = _row_codes({"the graph": self.keys, name: keys}, engine)
        group_of_code = xp.full(count, -1, np.int64)
        group_of_code[known] = xp.arange(len(known))
        return group_of_code[wanted]


def find_groups(keys: Frame, engine: Engine) -> Groups:
    xp = array_library(on_device(keys))
    (codes,), count = _row_codes({"the table": keys}, engine)
    row_of_code = xp.full(count, -1, np.int64)
    row_of_code[codes] = xp.arange(len(codes))
    used = xp.flatnonzero(row_of_code >= 0)
    distinct = keys.take(row_of_code[used]).reset_index(drop=True)
    order = xp.arange(len(used))
    for column in reversed(columns_of(distinct)):
        order = order[xp.argsort(_ranks(column)[order], kind="stable")]
    group_of_code = row_of_code  # Its memory serves again.
    group_of_code[used[order]] = xp.arange(len(used))
    return Groups(distinct.take(order).reset_index(drop=True), group_of_code[codes])


def _ranks(column: Series) -> Array:
    """Numbers that ascend as the values do, or as they first occur if they have no order."""
    if is_categorical(column):
        return array_of(column.cat.codes)
    with suppress(TypeError):
        return column.factorize(sort=True)[0]
    return column.factorize()[0]


def _row_codes(frames: dict[str, Frame], engine: Engine) -> tuple[list[Array], int]:
    """For each frame, codes that are equal where whole rows are; and a bound on the codes."""
    first = next(iter(frames.values()))
    codes: list[Array] = []
    count = 0
    for position, key in enumerate(first.columns):
        columns = {
            f"the key {key!r} of {name}": frame.iloc[:, position] for name, frame in frames.items()
        }
        columns = {name: _without_objects(own, engine) for name, own in columns.items()}
        for name, column in columns.items():
            if (row := first_true(array_of(column.isna()))) is not None:
                raise InputError(
                    f"{name} is null in row {row} (counting from 0); drop such rows, or give "
                    "them a group of their own with fillna()"
                )
        own, own_count = _key_codes(columns, engine)
        if codes:
            packed = encode_pairs(codes, own, own_count, engine)
            own, own_count = zero_based(packed)[: len(frames)], packed.code_count
        codes, count = own, own_count
    return codes, count


def _without_objects(column: Series, engine: Engine) -> Series:
    """The same keys as categories or Arrow text, since each pass over Python objects is slow."""
    holds_objects = column.dtype == object or getattr(column.dtype, "storage", None) == "python"
    if on_device(column) or not holds_objects or not len(column):
        return column
    objects, object_of_row = _distinct_objects(np.asarray(column), engine)
    if isinstance(object_of_row, slice) and isinstance(objects[0], str):
        with suppress(pa.ArrowException, UnicodeEncodeError):
            if (text := pa.array(objects, from_pandas=True)).type == pa.string():
                return pd.Series(pd.arrays.ArrowStringArray(text))
    try:
        # Given only strings, pandas would compare them as C does, up to the first NUL.
        codes, distinct = pd.factorize(np.append(objects, np.array([None])))
    except TypeError:
        return column  # It is refused later, by name.
    categories = pd.Index(distinct, dtype=object, tupleize_cols=False)
    codes = codes[:-1][object_of_row]
    return pd.Series(pd.Categorical.from_codes(codes, categories, validate=False))


def _distinct_objects(objects: Array, engine: Engine) -> tuple[Array, Array | slice]:
    """Readers and joins put one object in many rows, and its address is quicker to hash."""
    sample = objects[:: max(len(objects) // SAMPLED_ROWS, 1)]
    if engine.on_device or len(set(map(id, sample))) == len(sample):
        return objects, slice(None)
    addresses = pd.Series(np.frombuffer(objects.tobytes(), np.intp), copy=False)
    encoding = encode({"addresses": addresses, "no addresses": addresses.iloc[:0]}, engine)
    codes = zero_based(encoding)[0]
    row_of_code = np.zeros(encoding.code_count, np.int64)  # An unused code stands for row 0.
    row_of_code[codes] = np.arange(len(codes))
    return objects[row_of_code], codes


def _key_codes(columns: dict[str, Series], engine: Engine) -> tuple[list[Array], int]:
    if any(map(is_categorical, columns.values())):
        library = frame_library(on_device(next(iter(columns.values()))))
        plain = {
            name: library.Series(column.cat.categories) if is_categorical(column) else column
            for name, column in columns.items()
        }
        codes, count = _key_codes(plain, engine)
        return [
            own[array_of(column.cat.codes)] if is_categorical(column) else own
            for own, column in zip(codes, columns.values(), strict=True)
        ], count
    series = list(columns.values())
    sorts = {_sort_of(column): name for name, column in columns.items() if len(column)}
    if len(sorts) > 1 and not sorts.keys() <= {"integers", "fractions"}:
        held = " but ".join(f"{name} holds {sort}" for sort, name in sorts.items())
        raise InputError(f"{held}; cast them to one type")
    if sorts.keys() in ({"integers"}, {"text"}):
        encoding = encode({**columns, "no keys": series[0].iloc[:0]}, engine)
        return zero_based(encoding)[: len(series)], encoding.code_count
    return _hashed(series, next(iter(columns)))


def _hashed(columns: Sequence[Series], name: str) -> tuple[list[Array], int]:
    try:
        codes, distinct = factorize_together(columns)
    except (TypeError, NotImplementedError) as error:
        raise InputError(
            f"{name} cannot be grouped by ({error}); cast it to numbers or strings"
        ) from None
    return codes, len(distinct)


def _sort_of(column: Series) -> str:
    kind: str = column.dtype.kind
    if kind == "O" and not on_device(column):
        inferred = pd.api.types.infer_dtype(column)
        kind = {"string": "U", "integer": "i", "floating": "f", "boolean": "b"}.get(inferred, "O")
    elif kind == "O" and pd.api.types.is_string_dtype(column.dtype):
        kind = "U"
    if getattr(getattr(column.dtype, "pyarrow_dtype", column.dtype), "tz", None):
        return "datetimes with a time zone"
    names = {"i": "integers", "u": "integers", "f": "fractions", "U": "text", "M": "datetimes"}
    return names.get(kind, "other values")
