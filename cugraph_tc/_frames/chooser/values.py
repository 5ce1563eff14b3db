"""What the sampled values of one column look like, whether they came typed or as text."""

from __future__ import annotations

import datetime
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, BoolArray, Int64Array
from cugraph_tc._frames.chooser.sampling import SampledColumn

_MISSING = frozenset(
    {"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "?", None}
)
_MISSING_KEYS = np.array([hash(cell) for cell in _MISSING], np.int64)
_INTEGER = re.compile(r"[-+]?[0-9]{1,20}")
_DECIMAL = re.compile(r"[-+]?([0-9]{1,20}[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([a-z]{1,4}|[-+]\d\d:?\d*)?"
_DATE = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|(19|20)\d\d-(0\d|1[012]|q\d)|\d\d?[-/]\d\d?[-/]\d{2,4}"
    rf"|\d\d?\.\d\d?\.\d{{4}}|(\d\d?[- ])?{_MONTH}[- ](\d\d?,? )?\d{{2,4}}"
)
_TIME = re.compile(rf"({_DATE})([t ]{_CLOCK})?|{_CLOCK}", re.IGNORECASE)
_PROBED_CELLS = 24
# A stray 2.5 among ids is a fault to report, and no reason to count another column instead.
_FRACTION_SHARE = 0.4


class Content(Enum):
    INTEGERS = auto()
    LABELS = auto()
    """Text, or any other values that have only equality."""
    TIMES = auto()
    FRACTIONS = auto()
    FLAGS = auto()
    NOTHING = auto()
    """Nulls only, or lists."""


@dataclass(frozen=True, eq=False)
class Values:
    """The sampled rows of one column."""

    content: Content
    keys: Int64Array
    """A number per row that is equal where the values are. A whole number is its own key."""
    present: BoolArray
    sampled_share: float
    """How much of the table the sample is: 1 for all of it."""

    @property
    def may_be_ids(self) -> bool:
        return self.content in (Content.INTEGERS, Content.LABELS)

    @property
    def is_numeric(self) -> bool:
        return self.content not in (Content.LABELS, Content.TIMES)

    @cached_property
    def filled(self) -> Int64Array:
        """The keys of the rows that have a value, in the table's order."""
        return self.keys[self.present]

    @cached_property
    def ascending(self) -> Int64Array:
        return np.sort(self.filled)

    @cached_property
    def distinct(self) -> Int64Array:
        return _without_runs(self.ascending)

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.filled)

    @cached_property
    def counts_rows(self) -> bool:
        """Whether the numbers rise from each row to the next, as row numbers do."""
        rises = self.content is Content.INTEGERS and (self.filled[1:] > self.filled[:-1]).all()
        return bool(rises)

    @cached_property
    def coverage(self) -> float:
        """About how many of the whole column's rows hold a value that the sample has seen.

        This is Good and Turing's estimate: the share of the sample that is not seen just once.
        A run of one value counts once, because a sorted column would otherwise seem well known.
        """
        if self.sampled_share == 1:
            return 1.0
        seen = np.sort(_without_runs(self.filled))
        differs = np.concatenate([[True], seen[1:] != seen[:-1], [True]])
        once = np.count_nonzero(differs[1:] & differs[:-1])
        return max(1 - once / max(len(seen), 1), self.sampled_share)

    @cached_property
    def chance_of_equal_rows(self) -> float:
        """How likely two different rows are to hold one value."""
        counts = self.count_in(self.distinct)
        return int(counts @ (counts - 1)) / max(len(self.filled) * (len(self.filled) - 1), 1)

    def count_in(self, wanted: Int64Array) -> Int64Array:
        """How many sampled rows hold each of some ascending keys."""
        rows = self.ascending
        return np.searchsorted(rows, wanted, "right") - np.searchsorted(rows, wanted, "left")


def _without_runs(keys: Int64Array) -> Int64Array:
    return keys[np.concatenate([[True], keys[1:] != keys[:-1]])] if len(keys) else keys


def describe(column: SampledColumn, row_count: int) -> Values:
    if isinstance(column, pd.Series):
        content, keys, present = _of_series(column)
    else:
        content, keys, present = _of_objects([cell and cell.strip() for cell in column])
    share = len(keys) / row_count if len(keys) < row_count else 1.0
    return Values(content if present.any() else Content.NOTHING, keys, present, share)


def _of_series(series: pd.Series) -> tuple[Content, Int64Array, BoolArray]:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "iu":
        return Content.INTEGERS, series.to_numpy().astype(np.int64), np.ones(len(series), bool)
    present = ~series.isna().to_numpy(bool)
    filled = (series if present.all() else series[present]).to_numpy()
    if filled.dtype.kind == "f":
        content, filled_keys = _of_floats(filled.astype(np.float64))
    elif filled.dtype.kind in "iubmM":
        contents = {"b": Content.FLAGS, "m": Content.TIMES, "M": Content.TIMES}
        content = contents.get(filled.dtype.kind, Content.INTEGERS)
        filled_keys = filled.astype(np.int64)
    else:
        content, filled_keys, spelled_out = _of_objects(filled.tolist())
        filled_keys = filled_keys[spelled_out]
        present[present.copy()] = spelled_out
    keys = np.zeros(len(present), np.int64)
    keys[present] = filled_keys
    return content, keys, present


def _of_floats(floats: Array) -> tuple[Content, Int64Array]:
    whole = (floats == np.floor(floats)) & (np.abs(floats) < 2.0**63)
    keys = np.where(whole, np.where(whole, floats, 0).astype(np.int64), floats.view(np.int64))
    fractional = np.count_nonzero(~whole) >= _FRACTION_SHARE * len(floats)
    return Content.FRACTIONS if fractional else Content.INTEGERS, keys


def _of_objects(cells: Sequence[object]) -> tuple[Content, Int64Array, BoolArray]:
    try:
        keys = np.fromiter(map(hash, cells), np.int64, len(cells))
    except (TypeError, ValueError):  # A list or an array is not hashable.
        return Content.NOTHING, np.zeros(len(cells), np.int64), np.zeros(len(cells), bool)
    present = np.ones(len(cells), bool)
    for row in np.flatnonzero(np.isin(keys, _MISSING_KEYS)).tolist():
        present[row] = cells[row] not in _MISSING
    rows = np.flatnonzero(present)
    probed = [_read(cells[row])[0] for row in rows[:: len(rows) // _PROBED_CELLS + 1]]
    if not {Content.INTEGERS, Content.FRACTIONS, Content.FLAGS}.intersection(probed):
        is_time = probed.count(Content.TIMES) > len(probed) / 2
        return Content.TIMES if is_time else Content.LABELS, keys, present

    # Numbers get the keys that they would have in a typed column.
    contents, numbers_read = zip(*(_read(cells[row]) for row in rows.tolist()), strict=True)
    keys[rows] = numbers_read
    if contents.count(Content.FRACTIONS) >= _FRACTION_SHARE * len(rows):
        return Content.FRACTIONS, keys, present
    return max(Content, key=contents.count), keys, present


def _read(cell: object) -> tuple[Content, int]:
    """What one value is, and its key."""
    if isinstance(cell, str):
        if _INTEGER.fullmatch(cell):
            cell = int(cell)
        elif _DECIMAL.fullmatch(cell) and not cell.isdigit():
            cell = float(cell.replace(",", "."))
        elif cell.lower() in ("true", "false"):
            cell = cell.lower() == "true"
        else:
            return Content.TIMES if _TIME.fullmatch(cell) else Content.LABELS, hash(cell)
    if isinstance(cell, bool | np.bool_):
        return Content.FLAGS, int(cell)
    if isinstance(cell, int | np.integer):
        return Content.INTEGERS, (int(cell) + 2**63) % 2**64 - 2**63
    if isinstance(cell, numbers.Real | Decimal):
        if abs(float(cell)) < 1e38 and cell == (whole := int(float(cell) // 1)):
            return _read(whole)
        if isinstance(cell, Decimal) and cell.is_finite() and cell == int(cell):
            return _read(int(cell))
        return Content.FRACTIONS, int(np.float64(float(cell)).view(np.int64))
    is_time = isinstance(cell, datetime.date | datetime.time | datetime.timedelta | pd.Period)
    return Content.TIMES if is_time else Content.LABELS, hash(cell)
