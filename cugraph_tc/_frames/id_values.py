"""What counts as a vertex id: checking a column, and reading ids that a user lists."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.arrow_columns import usable_series
from cugraph_tc._frames.kinds import foreign_series
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    frame_library,
    is_a,
    move_frame,
    on_device,
    series_of,
    unwrap,
)

Family: TypeAlias = Literal["numbers", "text", "other values"]


def is_categorical(series: Series) -> bool:
    return getattr(series.dtype, "name", None) == "category"


def value_at(series: Series, position: int) -> object:
    """One value as a Python object, for a message."""
    return move_frame(series.iloc[position : position + 1], False).tolist()[0]


def first_true(mask: Array) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def refuse_nulls(series: Series, name: str) -> None:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iu" and not on_device(series):
        return
    # cuDF knows its nulls without a kernel and a wait. A NaN among floats is not one of them.
    if on_device(series) and series.dtype.kind in "iu" and not series.null_count:
        return
    missing = series.isna()
    if missing.any():
        row = first_true(array_of(missing))
        raise InputError(
            f"{name} has a null id in row {row} (counting from 0); "
            "drop such rows, as with dropna(), or fill in their ids; if a row stands for a vertex "
            "without edges, drop it and list that vertex in vertices="
        )


def family_of(series: Series, name: str) -> Family:
    """The sort of id that a column holds, given that it is not empty or categorical."""
    kind = series.dtype.kind
    if kind in "iuf":
        return "numbers"
    if kind == "b":
        raise InputError(f"{name} holds True and False; choose columns of vertex ids")
    if kind == "c":
        raise InputError(f"{name} holds complex numbers; choose columns of vertex ids")
    if on_device(series):
        if pd.api.types.is_string_dtype(series.dtype):
            return "text"
        if kind in "mM":
            return "other values"
        raise InputError(f"{name} has the dtype {series.dtype}; cast it to integers or strings")
    if kind in "mM":
        return "other values"
    if pd.api.types.infer_dtype(series, skipna=False) == "string":
        return "text"
    families: dict[Family, object] = {}
    for python_type, example in {type(value): value for value in series}.items():
        if issubclass(python_type, bool | np.bool_):
            raise InputError(f"{name} holds {example}; choose columns of vertex ids")
        if issubclass(python_type, numbers.Real | Decimal):
            families["numbers"] = example
        else:
            families["text" if issubclass(python_type, str) else "other values"] = example
    if len(families) > 1:
        mixed = " with ".join(f"{family} ({example!r})" for family, example in families.items())
        raise InputError(f"{name} mixes {mixed}; cast it to one type, as with astype(str)")
    return next(iter(families))


def only_family(families: Mapping[Family, str]) -> Family:
    """The one sort of id that some columns hold. Each sort comes with the name of a column."""
    if len(families) > 1:
        held = " but ".join(f"{name} holds {family}" for family, name in families.items())
        raise InputError(f"{held}; cast them to one type, as with astype(str) or astype('int64')")
    return next(iter(families))


def integers_of(series: Series, name: str) -> Array:
    """A column of numbers as an integer array; of Python ints if no machine type holds them."""
    if series.dtype.kind in "iu":
        return array_of(series)
    if series.dtype.kind == "f":
        return _whole_floats(array_of(series), name)
    values = series.tolist()
    if pd.api.types.infer_dtype(values) != "integer":
        for row, value in enumerate(values):
            if isinstance(value, float | np.floating):
                _whole_floats(np.array([value]), name, first_row=row)
            elif value in (math.inf, -math.inf) or value != int(value):
                raise _fractional(value, name, row)
    values = list(map(int, values))
    for dtype in (np.int64, np.uint64):
        try:
            return np.array(values, dtype)
        except OverflowError:
            continue
    return np.array(values, object)


def exact_float_limit(dtype: np.dtype) -> int:
    """From here on, one float stands for several integers."""
    return 2 ** min(np.finfo(dtype).nmant + 1, 63)


def _whole_floats(values: Array, name: str, first_row: int = 0) -> Array:
    xp = array_library(on_device(values))
    if (row := first_true(~xp.isfinite(values) | (values != xp.floor(values)))) is not None:
        raise _fractional(float(values[row]), name, first_row + row)
    if (row := first_true(xp.abs(values) >= float(exact_float_limit(values.dtype)))) is not None:
        raise InputError(
            f"{name} has the id {float(values[row]):.0f} in row {first_row + row}, where "
            f"{values.dtype} no longer tells neighbouring integers apart; "
            "load the ids as integers or strings"
        )
    return values.astype(np.int64)


def _fractional(value: object, name: str, row: int) -> InputError:
    return InputError(
        f"{name} has the id {value} in row {row}, which is not a whole number; choose the id "
        "columns with source= and destination=, or cast the ids to strings"
    )


def listed_ids(values: Any) -> Series:
    """One id or any list-like of them as a Series, on the device if that is where they were."""
    values = unwrap(values)
    if is_a(values, "numpy", "ndarray") or is_a(values, "cupy", "ndarray"):
        if values.ndim > 1:
            raise InputError(f"ids come as a flat list, not in the shape {values.shape}")
        flat = series_of(values.reshape(-1))
        return flat if on_device(flat) else usable_series(flat)
    if any(is_a(values, library, "DataFrame") for library in ("pandas", "cudf", "polars")):
        raise InputError("ids come as a list or a Series, not as a frame; pick one column")
    if on_device(values):
        return frame_library(True).Series(values).reset_index(drop=True)
    if isinstance(values, pd.Series | pd.Index | pd.Categorical):
        ids = values.to_flat_index() if isinstance(values, pd.MultiIndex) else values
        return usable_series(pd.Series(ids).reset_index(drop=True))
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) < 2**63:
        return series_of(np.arange(values.start, values.stop, values.step))
    if (series := foreign_series(values)) is not None:
        return series
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        values = [values]
    # As objects, because inference would round large integers that stand beside a float.
    return pd.Series(np.fromiter(values, object), dtype=object)


def column_of_objects(values: Iterable[object]) -> Series:
    """Python objects as a column, in a dtype of their own where that changes none of them."""
    objects = pd.Series(np.fromiter(values, object), dtype=object)
    if pd.api.types.infer_dtype(objects, skipna=False) not in ("integer", "string", "floating"):
        return objects
    try:
        return objects.infer_objects()
    except UnicodeEncodeError:  # Python's strings may hold lone surrogates; Arrow's may not.
        return objects


def has_tuple_id(ids: Series, value: object) -> bool:
    """Whether `value` is a tuple that is one of these ids, and so no list of ids."""
    if not isinstance(value, tuple) or on_device(ids):
        return False
    distinct = ids.cat.categories if is_categorical(ids) else ids
    return distinct.dtype == object and any(isinstance(x, tuple) and x == value for x in distinct)


def move_ids(series: Series, name: str, device: bool) -> Series:
    """Move ids, first giving Python objects a dtype that the device has."""
    if device and not on_device(series) and series.dtype == object:
        refuse_nulls(series, name)
        family = family_of(series, name) if len(series) else "numbers"
        if family == "numbers":
            series = series_of(integers_of(series, name))
        else:
            series = series.infer_objects()
        if series.dtype == object and family != "text":
            example = max(series, key=abs) if family == "numbers" else series.iloc[0]
            raise InputError(
                f"{name} holds ids that cuDF cannot, such as {example!r}; "
                "cast them to strings, or use engine='cpu' on host data"
            )
    return move_frame(series, device)
