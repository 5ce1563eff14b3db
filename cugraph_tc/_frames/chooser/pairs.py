"""The evidence that two columns are the ends of edges.

The two ends of an edge draw on one set of ids. Keys, dates, types and amounts do not, though
small integers often overlap by accident.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cugraph_tc._arrays import Int64Array
from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.titles import Naming, Positions
from cugraph_tc._frames.chooser.values import Content, Values

# Seconds from 1970 to 1990 and to 2040.
_EPOCH_SECONDS = (631_152_000, 2_208_988_800)
_TIME_RANGES = (
    (1800, 2100),
    (1900_01_01, 2100_12_31),
    *((_EPOCH_SECONDS[0] * 1000**unit, _EPOCH_SECONDS[1] * 1000**unit) for unit in range(4)),
)
_SCALE_RANGES = ((-10, 10), (10, 120), (1800, 2100))


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    title: Hashable
    values: Values

    @property
    def is_row_key(self) -> bool:
        return titles.is_row_key(self.title) and self.values.is_unique

    @property
    def may_be_ids(self) -> bool:
        return self.values.may_be_ids and not titles.is_measure(self.title)

    @property
    def variety(self) -> int:
        return len(self.values.distinct)


@dataclass(frozen=True, eq=False)
class Pair:
    """Two columns, as the source and the destination. Each figure is about the sample."""

    source: Column
    destination: Column
    naming: Naming = Naming.NONE

    def __str__(self) -> str:
        return f"{self.source.title!r} and {self.destination.title!r}"

    @property
    def columns(self) -> tuple[Column, Column]:
        return self.source, self.destination

    @property
    def positions(self) -> Positions:
        return self.source.position, self.destination.position

    @property
    def are_integers(self) -> bool:
        return all(column.values.content is Content.INTEGERS for column in self.columns)

    @property
    def has_unique_column(self) -> bool:
        return any(column.values.is_unique for column in self.columns)

    @property
    def has_missing(self) -> bool:
        return not all(column.values.present.all() for column in self.columns)

    @property
    def names_entities(self) -> bool:
        return self.naming.is_sure or all(titles.is_entity(c.title) for c in self.columns)

    @cached_property
    def rows(self) -> tuple[Int64Array, Int64Array]:
        """The keys of both ends, in the rows that have both."""
        source, destination = self.source.values, self.destination.values
        both = source.present & destination.present
        return source.keys[both], destination.keys[both]

    @cached_property
    def shared(self) -> Int64Array:
        """The keys that both columns hold, ascending."""
        return _common(self.source.values.distinct, self.destination.values.distinct)

    @property
    def vertex_count(self) -> int:
        return self.source.variety + self.destination.variety - len(self.shared)

    @cached_property
    def likeness(self) -> float:
        """From 0 to 1: how much the two columns look like draws from one set."""
        return self.spread_likeness * min(1.0, 2.5 * self._overlap())

    def _overlap(self) -> float:
        """The geometric mean of each column's share of values that the other one holds too."""
        shares = []
        for own, other in (self.columns, self.columns[::-1]):
            # One more than was found, so that a sample too small to show overlap does not deny it.
            found = len(self.shared) + (own.values.sampled_share < 1)
            shares.append(min(1.0, found / max(own.variety * other.values.coverage, 1e-9)))
        return math.sqrt(shares[0] * shares[1])

    @cached_property
    def spread_likeness(self) -> float:
        """Bhattacharyya's coefficient of two integer columns, over bins of equal weight."""
        if not self.are_integers:
            return float(self.source.values.content is self.destination.values.content)
        first, second = self.source.values.ascending, self.destination.values.ascending
        if first[-1] < second[0] or second[-1] < first[0]:
            return 0.0
        bins = max(1, min(math.isqrt(min(len(first), len(second))) // 3, 10))
        steps = np.arange(1, bins)
        bounds = np.sort(
            np.concatenate([keys[steps * len(keys) // bins] for keys in (first, second)])
        )
        one, other = (
            np.diff(np.concatenate([[0], np.searchsorted(keys, bounds, "right"), [len(keys)]]))
            for keys in (first, second)
        )
        return float(np.sqrt(one * other).sum()) / math.sqrt(len(first) * len(second))

    @cached_property
    def self_loops(self) -> int:
        return int(np.count_nonzero(self.rows[0] == self.rows[1]))

    @cached_property
    def self_loops_by_chance(self) -> float:
        """How many rows would have equal ends if the two columns were unrelated."""
        first, second = self.source.values, self.destination.values
        matches = int(first.count_in(self.shared) @ second.count_in(self.shared))
        return matches * len(self.rows[0]) / max(len(first.filled) * len(second.filled), 1)

    @property
    def are_copies(self) -> bool:
        return self.self_loops > 0.9 * len(self.rows[0])

    @cached_property
    def are_periods(self) -> bool:
        """Whether each row may be a start and an end, as years or as times since 1970."""
        first, second = self.rows
        if not self.are_integers or not any(map(self._lies_within, _TIME_RANGES)):
            return False
        is_ordered = (first <= second).all() or (first >= second).all()
        return bool(is_ordered) and (self.has_unique_column or not self._shares_scattered_numbers)

    @cached_property
    def are_scales(self) -> bool:
        """Whether both may be ratings, ages or years: few numbers, which are equal now and then."""
        if not self.are_integers or self.self_loops < max(1, self.self_loops_by_chance / 3):
            return False
        return any(map(self._lies_within, _SCALE_RANGES))

    def _lies_within(self, bounds: tuple[int, int]) -> bool:
        both = (column.values.ascending for column in self.columns)
        return all(bounds[0] <= keys[0] and keys[-1] <= bounds[1] for keys in both)

    @cached_property
    def is_convincing(self) -> bool:
        """Whether the values overlap in a way that unrelated columns would not."""
        if not len(self.shared) or self.are_periods:
            return False
        if self.self_loops_by_chance >= 4 and self.self_loops <= self.self_loops_by_chance / 8:
            return True
        if self.are_integers:
            return self._shares_scattered_numbers
        return self.self_loops == 0 or self.vertex_count >= 32

    @cached_property
    def _shares_scattered_numbers(self) -> bool:
        """Numbers that overlap by accident still do when one column is moved by a step."""
        first, second = self.source.values.distinct, self.destination.values.distinct
        step = np.gcd.reduce(np.diff(np.concatenate([first, second])))
        return len(self.shared) >= 3 * (len(_common(first + step, second)) + 1)

    def determines(self, other: Pair) -> bool:
        """Whether `other` describes these ids, as each account has one name and one country."""
        if set(self.positions) & set(other.positions):
            return False
        own = [column.values for column in self.columns]
        theirs = [column.values for column in other.columns]
        known = np.concatenate([a.present & b.present for a, b in zip(own, theirs, strict=True)])
        ids, traits = (np.concatenate([v.keys for v in side])[known] for side in (own, theirs))
        order = np.argsort(ids, kind="stable")
        ids, traits = ids[order], traits[order]
        same_id, same_trait = ids[1:] == ids[:-1], traits[1:] == traits[:-1]
        repeats, broken = np.count_nonzero(same_id), np.count_nonzero(same_id & ~same_trait)
        # A trait that nearly all rows have would agree by chance.
        return bool(repeats >= 3 and broken <= 0.05 * repeats * (1 - same_trait.mean()) + 1e-9)

    @cached_property
    def triangles(self) -> int:
        """For a table of a few rows, in which statistics say little."""
        neighbours = defaultdict(set)
        for u, v in zip(*(keys.tolist() for keys in self.rows), strict=True):
            if u != v:
                neighbours[u].add(v)
                neighbours[v].add(u)
        return sum(len(own & neighbours[v]) for own in neighbours.values() for v in own) // 6


def _common(first: Int64Array, second: Int64Array) -> Int64Array:
    return np.intersect1d(first, second, assume_unique=True)
