"""The clustering formulas, from int64 arrays with an entry per vertex."""

import math
from fractions import Fraction
from types import ModuleType
from typing import Literal, TypeAlias

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError

LowDegree: TypeAlias = Literal["zero", "nan"]

# A digit this large from each of MAX_VERTICES vertices still sums within an int64.
DIGIT = 2**31


def check_low_degree(low_degree: object) -> None:
    if not isinstance(low_degree, str) or low_degree not in ("zero", "nan"):
        raise InputError(f"low_degree={low_degree!r} is not valid; use 'zero' or 'nan'")


def wedges(degrees: Array) -> Array:
    """The two-edge paths through each vertex: the most triangles that it could have."""
    pairs = degrees - 1
    pairs *= degrees
    pairs >>= 1
    return pairs


def coefficients(xp: ModuleType, closed: Array, possible: Array, low_degree: LowDegree) -> Array:
    """The share of each vertex's possible triangles that are closed."""
    shares = closed / xp.maximum(possible, 1)
    return xp.where(possible > 0, shares, math.nan) if low_degree == "nan" else shares


def sum_and_count(xp: ModuleType, shares: Array) -> tuple[Fraction, int]:
    """The sum and the number of the coefficients that are defined.

    The sum is exact, so it is the same in any order of the vertices and over any parts.
    """
    undefined = xp.isnan(shares)
    rest = xp.where(undefined, 0.0, shares)
    total, unit = Fraction(0), Fraction(1)
    while rest.any():
        rest *= float(DIGIT)
        digits = rest.astype("int64")
        rest -= digits
        unit /= DIGIT
        total += unit * int(digits.sum())
    return total, len(shares) - int(xp.count_nonzero(undefined))


def average(total: Fraction, count: int) -> float:
    return float(total / count) if count else math.nan


def transitivity(triangle_count: int, wedge_count: int) -> float:
    return 3 * triangle_count / wedge_count if wedge_count else 0.0
