"""The formula of each similarity measure, and what it needs to know of two vertices."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType

from cugraph_tc._arrays import BoolArray, Float64Array
from cugraph_tc._engines.similarity import DegreeTerm
from cugraph_tc._errors import InputError
from cugraph_tc._execution.protocol import Columns

TERMS = {
    "adamic_adar": DegreeTerm(lambda degree: 1 / math.log(degree), largest=2.0),
    "resource_allocation": DegreeTerm(lambda degree: 1 / degree, largest=0.5),
}
"""The measures that are a sum over the common neighbours."""


@dataclass(frozen=True)
class Ends:
    """The two ends of some edges or pairs."""

    xp: ModuleType
    common: Float64Array
    """The number of common neighbours."""
    first_degree: Float64Array
    second_degree: Float64Array
    is_edge: BoolArray | bool

    @cached_property
    def degree_sum(self) -> Float64Array:
        return self.first_degree + self.second_degree

    @cached_property
    def smaller_degree(self) -> Float64Array:
        return self.xp.minimum(self.first_degree, self.second_degree)


DENOMINATORS: dict[str, Callable[[Ends], Float64Array]] = {
    "jaccard": lambda ends: ends.degree_sum - ends.common,
    "overlap": lambda ends: ends.smaller_degree,
    "sorensen": lambda ends: ends.degree_sum * 0.5,
    "cosine": lambda ends: ends.xp.sqrt(ends.first_degree * ends.second_degree),
    "edge_clustering": lambda ends: ends.smaller_degree - ends.is_edge,
}
"""The measures that divide the number of common neighbours by something."""

MEASURES = (
    "common_neighbors",
    "jaccard",
    "overlap",
    "sorensen",
    "cosine",
    "adamic_adar",
    "resource_allocation",
    "edge_clustering",
)


def chosen_measures(measures: str | Iterable[str]) -> tuple[str, ...]:
    """The names that `measures=` stands for, each once, in the order given."""
    is_list = isinstance(measures, Iterable) and not isinstance(measures, str)
    given = list(measures) if is_list else [measures]
    choices = f"use 'all', or one or a list of {', '.join(map(repr, MEASURES))}"
    if not given:
        raise InputError(f"measures= is empty; {choices}")
    names: list[str] = []
    for name in given:
        if not isinstance(name, str) or name not in ("all", *MEASURES):
            raise InputError(f"unknown measure {name!r}; {choices}")
        names += MEASURES if name == "all" else [name]
    return tuple(dict.fromkeys(names))


def refuse_measures_as_pairs(pairs: object) -> None:
    """`similarity(edges, "jaccard")` would otherwise look for a file of that name."""
    first = pairs[0] if isinstance(pairs, list | tuple) and pairs else pairs
    if isinstance(first, str) and first in ("all", *MEASURES) and not Path(first).exists():
        raise InputError(f"the second argument is for pairs; pass measures={pairs!r} by name")


def digit_columns(names: Iterable[str]) -> list[str]:
    """The columns that hold the high and the low digits of the sums among these measures."""
    return [f"{name}_{digit}" for name in names if name in TERMS for digit in ("high", "low")]


def sums_from_digits(names: tuple[str, ...], xp: ModuleType, columns: Columns) -> Columns:
    """The same columns, with the value of each sum in place of its `digit_columns`."""
    result = dict(columns)
    for name in TERMS.keys() & names:
        result[name] = TERMS[name].value(*(result.pop(digit) for digit in digit_columns([name])))
    return result


def float_degrees(xp: ModuleType, columns: Columns) -> Columns:
    """Floats hold any degree exactly, and save a conversion at each step of a ratio."""
    return {"degree": columns["degree"].astype("float64")}


def scores(names: tuple[str, ...], prefix: str, xp: ModuleType, columns: Columns) -> Columns:
    """These measures, from the sums, `common_neighbors` and the degrees of the two ends.

    For `edge_clustering`, pairs also have `triangles`, which is 0 unless the pair is an edge.
    """
    ratios: Columns = {}
    if wanted := DENOMINATORS.keys() & names:
        common = columns["common_neighbors"].astype("float64")
        is_edge = columns["triangles"] > 0 if "triangles" in columns else True
        ends = Ends(xp, common, columns["first_degree"], columns["second_degree"], is_edge)
        # Every denominator is at least 1 where there is a common neighbour.
        ratios = {name: common / xp.maximum(DENOMINATORS[name](ends), 1) for name in wanted}
    return {prefix + name: (columns | ratios)[name] for name in names}
