"""Exact sums of columns. They are the same in any order of the entries, and over any parts."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array, add_at
from cugraph_tc._errors import InputError
from cugraph_tc._execution.protocol import Numbers, Sums
from cugraph_tc._frames.location import move_array

# A digit of this many bits from each of MAX_ROWS entries still sums within an int64.
DIGIT_BITS = 31


def exact_sums(
    xp: ModuleType, values: Array, groups: Array | None = None, group_count: int = 1
) -> Sequence[int | Fraction]:
    """The sum of each group's values, or of all. Floats must be finite, and below 2^63."""

    def add_up(digits: Array) -> Array:
        if groups is None:
            return np.array([int(digits.sum())], object)
        sums = xp.zeros(group_count, np.int64)
        add_at(sums, groups, digits)
        return move_array(sums, False).astype(object)

    whole = values.astype(np.int64, copy=False)
    if len(whole) and max(int(whole.max()), -int(whole.min())) * len(whole) >= 2**63:
        low, middle = (add_up((whole >> at) & (2**DIGIT_BITS - 1)) for at in (0, DIGIT_BITS))
        totals = low + (middle << DIGIT_BITS) + (add_up(whole >> 2 * DIGIT_BITS) << 2 * DIGIT_BITS)
    else:
        totals = add_up(whole)
    if values.dtype.kind != "f":
        return totals.tolist()
    # What is left of the floats is added digit by digit, each step of which is exact.
    rest, unit = values - whole, 1
    while rest.any():
        rest *= float(2**DIGIT_BITS)
        digits = rest.astype(np.int64)
        rest -= digits
        totals, unit = (totals << DIGIT_BITS) + add_up(digits), unit << DIGIT_BITS
    return [Fraction(total, unit) for total in totals.tolist()]


def numbers_by_group(
    formula: Callable[[Sums], Numbers],
    sums: Mapping[str, Sequence[int | Fraction]],
    device: bool,
) -> dict[str, Array]:
    """Apply a formula to the sums of each group. The columns are on the host."""
    rows = [formula(dict(zip(sums, own, strict=True))) for own in zip(*sums.values(), strict=True)]
    columns = {}
    for name, example in formula(dict.fromkeys(sums, 0)).items():
        numbers = [row[name] for row in rows]
        try:
            columns[name] = np.array(numbers, np.int64 if isinstance(example, int) else np.float64)
        except OverflowError:
            if device:
                raise InputError(
                    f"the column {name!r} passes the largest integer that cuDF holds; "
                    "pass that group alone, without by=, to get Python's integers"
                ) from None
            columns[name] = np.array(numbers, object)
    return columns
