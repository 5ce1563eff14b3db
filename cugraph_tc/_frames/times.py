"""What counts as a column of times, and how one becomes exact numbers.

Dask reads each partition apart, and text or Python objects may come out in a different unit in
each. So `read_times` gives every row its time as an int64 and the number of its `Clock`, and
`on_one_clock` brings whichever rows meet again to one unit.
"""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Hashable
from decimal import Decimal
from types import ModuleType
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.id_columns import id_at
from cugraph_tc._frames.id_values import first_true, is_categorical
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    cudf_stream,
    item_size,
    move_array,
    move_frame,
    on_device,
)
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.time_windows import NANOSECONDS, Window, as_float, whole_units


class Clock(NamedTuple):
    """What the int64 of a time means."""

    kind: str
    """Times of different kinds cannot be compared."""
    unit: str | None = None
    """A key of NANOSECONDS, or None for plain numbers."""


INTEGERS = Clock("integers")
UNSIGNED = Clock("unsigned integers")
"""Lowered by 2**63, which keeps their order and their differences."""
FLOATS = Clock("floats")
"""The bits of a float64."""
LOCAL, ZONED, ELAPSED = "datetimes without a time zone", "datetimes with a time zone", "durations"
CLOCKS = (
    INTEGERS,
    UNSIGNED,
    FLOATS,
    *(Clock(kind, unit) for kind in (LOCAL, ZONED, ELAPSED) for unit in NANOSECONDS),
)
"""The clocks of one kind stand together, with the finest unit first."""

# Whole years that 64 bits of nanoseconds reach, as bounds for ISO text.
NANOSECOND_YEARS = "1678", "2262"
# Spellings that exports use and that can be read in just one way, each with its ISO form.
NEAR_ISO = {
    r"^(\d{4})/(\d\d)/(\d\d)": r"\1-\2-\3",
    r" ?(UTC|GMT)$": "Z",
    r" ([+-]\d\d(:?\d\d)?)$": r"\1",
}


def read_times(name: Hashable, window: Window | None, table: EdgeTable) -> dict[str, Array]:
    """The columns `time` and `clock`, where the table lives."""
    if isinstance(name, bool) or not isinstance(name, Hashable):
        raise InputError("time= takes the name of a column, as in time='paid_at'")
    if table.kind is None or table.frame is None:
        raise InputError("time= names a column, and an array has none; pass a frame or a file")
    xp, label = array_library(table.on_device), f"the time column {name!r}"
    with cudf_stream(table.on_device):
        column = table.kind.column(table.frame, find_column(table.column_names, name, "time"))
        if not len(column):
            return {"time": xp.zeros(0, np.int64), "clock": xp.zeros(0, np.uint8)}
        if (row := first_true(array_of(column.isna()))) is not None:
            raise InputError(
                f"{label} is null for {_row_named(table, row)}; "
                "drop such rows, as with dropna(), or fill in their times"
            )
        times, clock = _as_numbers(column, label)
        if clock == FLOATS and (row := first_true(~xp.isfinite(times))) is not None:
            raise InputError(
                f"{label} is {float(times[row])} for {_row_named(table, row)}; "
                "drop such rows, or give them a finite time"
            )
    if window is not None and window.is_duration != (clock.unit is not None):
        cure = "a number in the same unit" if window.is_duration else "a duration, such as '7D'"
        raise InputError(f"{label} holds {clock.kind}, so window={window.shown} must be {cure}")
    times = xp.ascontiguousarray(move_array(times, table.on_device)).view(np.int64)
    return {"time": times, "clock": xp.full(len(times), CLOCKS.index(clock), np.uint8)}


def on_one_clock(
    xp: ModuleType, times: Array, clocks: Array, window: Window | None
) -> tuple[Array, int | float | None]:
    """Some rows of `read_times` as int64 or float64, and the window in the same unit."""
    lowest, highest = xp.stack([clocks.min(), clocks.max()]).tolist()
    clock, coarsest = CLOCKS[lowest], CLOCKS[highest]
    if clock.kind != coarsest.kind:
        raise InputError(
            f"the time column mixes {clock.kind} with {coarsest.kind}; convert it to one type"
        )
    if clock == FLOATS:
        return times.view(np.float64), as_float(window) if window else None
    unit_length = NANOSECONDS.get(clock.unit or "", 1)
    if clock != coarsest:
        lengths = [NANOSECONDS.get(other.unit or "", 1) for other in CLOCKS]
        factors = xp.asarray([max(length // unit_length, 1) for length in lengths])[clocks]
        if ((xp.abs(times) > (2**63 - 1) // factors) & (factors > 1)).any():
            raise _too_fine("the time column")
        times = times * factors
    return times, whole_units(window, unit_length) if window else None


def _row_named(table: EdgeTable, row: int) -> str:
    ends = id_at(table.source, row), id_at(table.destination, row)
    return f"the edge {ends} in row {row}"


def _as_numbers(column: Series, label: str) -> tuple[Array, Clock]:
    """A column without nulls as int64 or float64. Text is parsed on the host, and stays there."""
    if is_categorical(column):
        column = column.astype(column.cat.categories.dtype)
    dtype = column.dtype
    if isinstance(dtype, pd.PeriodDtype):
        return _from_datetimes(column.dt.start_time)
    if dtype.kind in "Mm":
        return _from_datetimes(column)
    if dtype.kind == "u" and item_size(dtype) == 8:
        return array_of(column.astype("uint64")) ^ np.uint64(2**63), UNSIGNED
    if dtype.kind in "iu":
        return array_of(column).astype(np.int64, copy=False), INTEGERS
    if dtype.kind == "f" and item_size(dtype) <= 8:
        return array_of(column).astype(np.float64, copy=False), FLOATS
    if pd.api.types.is_object_dtype(dtype) and not on_device(column):
        return _from_objects(column, label)
    if pd.api.types.is_string_dtype(dtype):
        return _from_text(move_frame(column, False), label)
    raise InputError(f"{label} has the dtype {dtype}; convert it to datetimes, dates or numbers")


def _from_datetimes(column: Series) -> tuple[Array, Clock]:
    """Datetimes with a zone are held as UTC, so no change of the clocks can reorder them."""
    dtype = column.dtype
    if isinstance(dtype, pd.ArrowDtype) and not on_device(column):
        return _from_arrow(pa.chunked_array([pa.array(column)]))
    described: pa.DataType = getattr(dtype, "pyarrow_dtype", dtype)
    unit = np.datetime_data(dtype.str)[0] if isinstance(dtype, np.dtype) else described.unit
    kind = ELAPSED if dtype.kind == "m" else ZONED if getattr(described, "tz", None) else LOCAL
    if on_device(column):
        return array_of(column.astype("int64")), Clock(kind, unit)
    in_utc = column.dt.tz_convert(None) if kind == ZONED else column
    return in_utc.to_numpy().view(np.int64), Clock(kind, unit)


def _from_arrow(values: pa.ChunkedArray) -> tuple[Array, Clock]:
    if pa.types.is_date(values.type):
        values = values.cast(pa.timestamp("ms"))
    kind = ELAPSED if pa.types.is_duration(values.type) else ZONED if values.type.tz else LOCAL
    return values.cast(pa.int64()).to_numpy(), Clock(kind, values.type.unit)


def _from_objects(column: Series, label: str) -> tuple[Array, Clock]:
    types = set(map(type, column.to_numpy()))
    if types == {datetime.date}:
        return _from_arrow(pa.chunked_array([pa.array(column)]))
    if all(issubclass(held, str | datetime.date | np.datetime64) for held in types):
        # Each of these prints as ISO text, with all its digits and its own zone.
        return _from_text(column if types == {str} else column.map(str), label)
    if types == {Decimal}:  # As which databases export integers.
        with contextlib.suppress(pa.ArrowInvalid, TypeError):
            return pa.array(column).cast(pa.int64()).to_numpy(), INTEGERS
    inferred = column.infer_objects()
    is_exact = inferred.dtype.kind in "ium" or (
        inferred.dtype.kind == "f" and inferred.tolist() == column.tolist()
    )
    if is_exact:
        return _as_numbers(inferred, label)
    names = ", ".join(sorted(held.__name__ for held in types))
    raise InputError(
        f"{label} holds Python objects ({names}) that fit no one type; "
        "convert it to datetimes, dates, 64-bit integers or floats"
    )


def _from_text(column: Series, label: str) -> tuple[Array, Clock]:
    text = pa.chunked_array([pa.array(column)]).cast(pa.large_string())
    # A file's integers stay text if they have leading zeros.
    if text[0].as_py().isdigit():
        with contextlib.suppress(pa.ArrowInvalid):
            return text.cast(pa.int64()).to_numpy(), INTEGERS
    # Respelling takes several times as long as parsing, so plain ISO text is spared it.
    with contextlib.suppress(InputError):
        return _from_iso_text(text, label)
    text = pc.utf8_trim_whitespace(text)
    for spelling, iso_form in NEAR_ISO.items():
        text = pc.replace_substring_regex(text, spelling, iso_form)
    return _from_iso_text(text, label)


def _from_iso_text(text: pa.ChunkedArray, label: str) -> tuple[Array, Clock]:
    """Microseconds reach every year of four digits, so nanoseconds are used only if need be."""
    zone = _zone_of(text[:1], label)
    parsed = _parsed(text, "us", zone)
    if parsed is None and (parsed := _parsed(text, "ns", zone)) is not None:
        extremes = pc.min_max(text).as_py()
        if not NANOSECOND_YEARS[0] <= extremes["min"] <= extremes["max"] < NANOSECOND_YEARS[1]:
            raise _too_fine(label)
    if parsed is not None:
        return _from_arrow(parsed)

    # Arrow does not say where it failed, so halve the text until one culprit is left.
    first = text[0].as_py()
    while len(text) > 1:
        half = text[: len(text) // 2]
        text = text[len(half) :] if _fits_a_unit(half, zone) else half
    if _zone_of(text, label) == zone:
        raise _too_fine(label)
    raise InputError(
        f"{label} mixes times with and without a zone, as in {first!r} and {text[0].as_py()!r}; "
        "give all of them a zone, or none"
    )


def _parsed(text: pa.ChunkedArray, unit: str, zone: str | None) -> pa.ChunkedArray | None:
    try:
        return text.cast(pa.timestamp(unit, zone))
    except pa.ArrowInvalid:
        return None


def _fits_a_unit(text: pa.ChunkedArray, zone: str | None) -> bool:
    return any(_parsed(text, unit, zone) is not None for unit in ("us", "ns"))


def _zone_of(one_time: pa.ChunkedArray, label: str) -> str | None:
    """UTC if the text of this time ends in a zone, else None. Any other text is an error."""
    for zone in (None, "UTC"):
        if _fits_a_unit(one_time, zone):
            return zone
    raise InputError(
        f"{label} has {one_time[0].as_py()!r}, which is no ISO date such as '2024-01-31' or "
        "'2024-01-31T09:30:00Z'; convert the column, as with to_datetime() or to_numeric()"
    )


def _too_fine(label: str) -> InputError:
    return InputError(
        f"{label} has nanoseconds as well as years outside 1678 to 2261, which 64 bits cannot "
        "hold together; round the times to microseconds, or drop the distant ones"
    )
