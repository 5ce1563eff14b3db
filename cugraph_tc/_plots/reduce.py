"""From a result of any length to a row per distinct value. Only those rows leave the device."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, add_at
from cugraph_tc._errors import InputError
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import (
    Frame,
    array_library,
    array_of,
    cudf_stream,
    is_a,
    move_array,
    on_device,
)

if TYPE_CHECKING:
    import dask.dataframe


def tally(keys: Array, values: Array | None = None) -> pd.DataFrame:
    """By distinct key, the number of `rows` and the `sum` of `values`. NaN values are left out."""
    xp = array_library(on_device(keys))
    if values is not None:
        defined = ~xp.isnan(values)
        keys, values = keys[defined], values[defined]
    size = int(keys.max()) + 1 if len(keys) else 0
    columns = {"rows": xp.zeros(size, "int64")}
    add_at(columns["rows"], keys, 1)
    if values is not None:
        columns["sum"] = xp.zeros(size, "float64")
        add_at(columns["sum"], keys, values)
    used = xp.flatnonzero(columns["rows"])
    on_host = {name: move_array(column[used], False) for name, column in columns.items()}
    return pd.DataFrame(on_host, index=move_array(used, False))


def tally_result(
    result: object, made_by: str, key: Hashable, value: str | None = None
) -> pd.DataFrame:
    """`tally` on columns of what the function `made_by` returned, a Dask frame included."""

    def tally_frame(frame: Frame) -> pd.DataFrame:
        values = None if value is None else _numbers(frame, value, made_by)
        return tally(_counts(frame, key, made_by), values)

    if is_a(result, "dask.dataframe", "DataFrame"):
        return pd.concat(_on_partitions(tally_frame, result)).groupby(level=0).sum()
    return tally_frame(cast(Frame, result))


def _counts(frame: Frame, column: Hashable, made_by: str) -> Array:
    values = _numbers(frame, column, made_by)
    if len(values) and (values.dtype.kind == "f" or not 0 <= values.min() <= values.max() < 2**31):
        raise InputError(
            f"the column {column!r} does not hold counts, which are integers from 0 to 2**31; "
            f"pass the column that {made_by} adds"
        )
    return values.astype(np.int64, copy=False)


def _numbers(frame: Frame, column: Hashable, made_by: str) -> Array:
    if (kind := kind_of(frame)) is None:
        raise InputError(
            f"a {type(frame).__name__} cannot be drawn; pass the frame that {made_by} returns"
        )
    with cudf_stream(kind.device):
        frame = kind.hold(frame)
        names = kind.names(frame)
        if names.count(column) != 1:
            raise InputError(
                f"the picture needs one column {column!r}, and the columns are {names}; "
                f"pass the frame that {made_by} returns"
            )
        series = kind.column(frame, names.index(column))
        if getattr(series.dtype, "kind", "O") not in "iuf":
            raise InputError(f"the column {column!r} holds {series.dtype}, not numbers")
        if series.isna().any():  # As NaN, which `tally` skips and `_counts` refuses.
            series = series.astype("float64")
        return array_of(series)


def _on_partitions(
    function: Callable[[Frame], pd.DataFrame], frame: dask.dataframe.DataFrame
) -> list[pd.DataFrame]:
    dask = importlib.import_module("dask")
    return list(dask.compute(*map(dask.delayed(function), frame.to_delayed())))
