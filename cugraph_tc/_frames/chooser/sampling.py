"""Which rows of a table a guess looks at."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Int64Array

FEWEST_ROWS = 2048
MOST_ROWS = 65536
# Only neighbouring rows tell a sorted column of ids, which repeats, from one of row numbers.
RUN_LENGTH = 16

SampledColumn: TypeAlias = pd.Series | Sequence[str | None]
"""Typed values on the host, or the cells of a text file."""


class Sample(NamedTuple):
    column: Callable[[int], SampledColumn]
    """Gives the sampled rows of the column at a position: the same rows for each, in order."""
    row_count: int
    """The rows of the whole table. It may be an estimate if the sample is not all of them."""


def sample_size(row_count: int) -> int:
    """How many rows to look at.

    If two columns of m rows hold the same ids, then s rows of each have about s * s / m of them
    in common, even when no id repeats. So 4 * sqrt(m) rows show about 16.
    """
    return min(row_count, max(FEWEST_ROWS, min(4 * math.isqrt(row_count), MOST_ROWS)))


def sample_rows(row_count: int) -> Int64Array:
    """Ascending row positions, in short runs over the whole table; the same on every call."""
    size = sample_size(row_count)
    if size == row_count:
        return np.arange(row_count, dtype=np.int64)
    runs = np.arange(size // RUN_LENGTH, dtype=np.int64)
    stride = row_count // len(runs)
    # Steps of the golden ratio keep the runs out of step with any period in the table.
    shifts = (runs * 0.6180339887 % 1 * (stride - RUN_LENGTH + 1)).astype(np.int64)
    starts = runs * row_count // len(runs) + shifts
    return (starts[:, None] + np.arange(RUN_LENGTH)).ravel()


def thin_out(column: SampledColumn) -> SampledColumn:
    """Every fourth run of a sampled column."""
    rows = np.flatnonzero(np.arange(len(column)) // RUN_LENGTH % 4 == 0)
    if not isinstance(column, pd.Series):
        return [column[row] for row in rows.tolist()]
    values = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
    return pd.Series(values.take(rows), dtype=column.dtype, copy=False)
