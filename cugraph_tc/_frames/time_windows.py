"""What counts as a `window=`, and its exact length in the unit of a column of times."""

from __future__ import annotations

import contextlib
import datetime
import math
import numbers
import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np
import pandas as pd

from cugraph_tc._errors import InputError

NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
"""The length of each unit in which a column may hold its times."""
_LONGER_UNITS = {"m": 60, "h": 3600, "D": 86_400, "W": 604_800}  # In seconds.

# pandas would read "1,5h" as 15 hours, and the ISO month "P1M" as a minute.
_MISREAD = re.compile(r"\d,\d|^\s*-?P[^T]*[MY]")
# The spellings of units that pandas has deprecated, and that differ from the new ones by case.
_OLD_SPELLING = re.compile(r"(?<=[\d ])[dwHS](?![A-Za-z])")


@dataclass(frozen=True)
class Window:
    """A positive length of time, as yet in no column's unit."""

    length: Fraction | float
    """Nanoseconds for a duration. A float only if it is infinite."""
    is_duration: bool
    shown: str
    """As the user gave it, for messages."""


def checked_window(window: object) -> Window | None:
    """Read a duration, a number, or the text of either as the command line gives it."""
    if window is None:
        return None
    value = _from_text(window) if isinstance(window, str) else window
    length = _nanoseconds(value)
    is_duration = length is not None
    if length is None:
        length = _number(value)
    if length is None:
        raise InputError(
            f"window={window!r} is neither a duration nor a number; give a fixed length of time "
            "such as '7D', '36h' or '90min' (months and years vary), or a number for numeric times"
        )
    if not length > 0:
        raise InputError(
            f"window={window!r} is not positive; give a longer one, or none to count all the past"
        )
    return Window(length, is_duration, repr(window))


def _from_text(text: str) -> object:
    # Numbers first, since pandas would take "7" for 7 nanoseconds.
    with contextlib.suppress(InvalidOperation):
        return Decimal(text)
    if _MISREAD.search(text):
        return None
    text = re.sub(r"weeks?\b", "W", text)  # pandas knows the word for every shorter unit.
    if "P" not in text:
        text = _OLD_SPELLING.sub(lambda unit: unit[0].swapcase(), text)
    try:
        return pd.Timedelta(text)
    except (ValueError, OverflowError):
        return None


def _nanoseconds(value: object) -> Fraction | float | None:
    """In Python's integers, because a long duration overflows 64 bits of nanoseconds."""
    if isinstance(value, pd.offsets.Tick | pd.offsets.Day):  # The offsets that `rolling` takes.
        return Fraction(value.nanos)
    if isinstance(value, pd.Timedelta):
        value = value.to_timedelta64()
    if isinstance(value, datetime.timedelta):
        return Fraction(value // datetime.timedelta(microseconds=1) * NANOSECONDS["us"])
    if not isinstance(value, np.timedelta64) or np.isnat(value):
        return None
    unit, multiple = np.datetime_data(value.dtype)
    per_unit = NANOSECONDS.get(unit) or _LONGER_UNITS.get(unit, 0) * NANOSECONDS["s"]
    return Fraction(int(value.astype(np.int64)) * multiple * per_unit) if per_unit else None


def _number(value: object) -> Fraction | float | None:
    if isinstance(value, bool | np.timedelta64):  # Both pass for integers.
        return None
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite():
        return Fraction(value)
    if not isinstance(value, numbers.Real | Decimal) or math.isnan(value):
        return None
    return Fraction(float(value)) if math.isfinite(value) else float(value)


def whole_units(window: Window, unit_length: int = 1) -> int | None:
    """The most whole units by which two times in one window differ; None if any two int64 do."""
    return None if window.length >= unit_length * 2**64 else int(window.length // unit_length)


def as_float(window: Window) -> float | None:
    """None if the window is longer than any float."""
    return None if window.length > np.finfo(np.float64).max.item() else float(window.length)
