"""Statistics of two sampled columns, which `evidence` turns into points."""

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
# Mixes two keys into one, such that different rows hardly ever collide.
_ODD_MULTIPLIER = 0x2545F4914F6CDD1D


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
        is_measure = self.values.content is Content.INTEGERS and titles.is_measure(self.title)
        return self.values.may_be_ids and not is_measure and not self.is_row_key

    @property
    def may_hold_times(self) -> bool:
        """Whether the numbers may all be years, dates like 20240131, or times since 1970."""
        if self.values.content is not Content.INTEGERS:
            return False
        least, greatest = self.values.distinct[[0, -1]]
        return any(low <= least and greatest <= high for low, high in _TIME_RANGES)

    @property
    def variety(self) -> int:
        """The number of distinct values."""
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
    def row_count(self) -> int:
        return len(self.rows[0])

    @cached_property
    def rows(self) -> tuple[Int64Array, Int64Array]:
        """The keys of both ends, in the rows that have both."""
        source, destination = self.source.values, self.destination.values
        both = source.present & destination.present
        return source.keys[both], destination.keys[both]

    @cached_property
    def shared(self) -> Int64Array:
        """The keys that both columns hold, ascending."""
        first, second = self.source.values.distinct, self.destination.values.distinct
        return _common(first, second)

    @property
    def vertex_count(self) -> int:
        return self.source.variety + self.destination.variety - len(self.shared)

    @cached_property
    def likeness(self) -> float:
        """From 0 to 1: how much the two columns look like draws from one set."""
        return self._spread_likeness() * min(1.0, 2.5 * self._overlap()) if self.overlaps else 0.0

    def _overlap(self) -> float:
        """The geometric mean of each column's share of values that the other one holds too."""
        shares = []
        for own, other in (self.columns, self.columns[::-1]):
            # One more than was found, so that a sample too small to show overlap does not deny it.
            found = len(self.shared) + (own.values.sampled_share < 1)
            shares.append(min(1.0, found / max(own.variety * other.values.coverage, 1e-9)))
        return math.sqrt(shares[0] * shares[1])

    def _spread_likeness(self) -> float:
        """Bhattacharyya's coefficient of two integer columns, over bins of equal weight."""
        if not self.are_integers:
            return float(self.source.values.content is self.destination.values.content)
        first, second = self.source.values.ascending, self.destination.values.ascending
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
        return matches * self.row_count / max(len(first.filled) * len(second.filled), 1)

    @property
    def overlaps(self) -> bool:
        return bool(len(self.shared))

    @cached_property
    def repeats(self) -> int:
        """How many rows repeat an earlier one."""
        mixed = np.sort(self.rows[0] * _ODD_MULTIPLIER ^ self.rows[1])
        return int(np.count_nonzero(mixed[1:] == mixed[:-1]))

    @cached_property
    def repeats_by_chance(self) -> float:
        """About how many would if the two columns were unrelated."""
        rows = self.row_count
        others = rows * math.prod(column.values.chance_of_equal_rows for column in self.columns)
        return rows * others / (2 + others)

    @cached_property
    def is_ordered(self) -> bool:
        """Whether the lower number comes first in every row, or last in every row."""
        first, second = self.rows
        return self.are_integers and bool((first < second).all() or (first > second).all())

    @cached_property
    def orderliness(self) -> float:
        """From 0 to 1: how surely that order is no accident."""
        if not self.is_ordered or self.has_unique_column or not self.row_count:
            return 0.0
        low, high = self.rows if self.rows[0][0] < self.rows[1][0] else self.rows[::-1]
        out_of_order_by_chance = np.searchsorted(np.sort(high), low, "right").mean()
        return min(1.0, float(out_of_order_by_chance) / 6)

    @property
    def rise_together(self) -> bool:
        """Whether both columns are sorted, as a time step and the sources beside it may be."""
        return self.are_integers and all((keys[1:] >= keys[:-1]).all() for keys in self.rows)

    @property
    def is_numbered_without_gaps(self) -> bool:
        """Whether the columns together hold every number from 0 or 1 to the greatest."""
        ends = np.concatenate([column.values.distinct[[0, -1]] for column in self.columns])
        return bool(ends.min() in (0, 1) and np.ptp(ends) < self.vertex_count)

    @property
    def are_copies(self) -> bool:
        return self.self_loops > 0.9 * self.row_count

    @cached_property
    def are_periods(self) -> bool:
        """Whether each row may be a start and an end, as years or as times since 1970."""
        if not all(column.may_hold_times for column in self.columns):
            return False
        first, second = self.rows
        is_ordered = (first <= second).all() or (first >= second).all()
        return bool(is_ordered) and (self.has_unique_column or not self.overlaps_by_design)

    @property
    def range_mismatch(self) -> float:
        """From 0 to 1: how much of the span of two columns of plain numbers only one reaches."""
        if self.overlaps_by_design or not self.are_integers:
            return 0.0
        lows, highs = (sorted(int(c.values.distinct[end]) for c in self.columns) for end in (0, -1))
        return 1 - (highs[0] - lows[1] + 1) / (highs[1] - lows[0] + 1)

    @property
    def may_be_ages(self) -> bool:
        if not self.are_integers:
            return False
        ends = np.concatenate([column.values.distinct[[0, -1]] for column in self.columns])
        return bool(ends.min() >= 12 and ends.max() <= 110 and np.ptp(ends) >= 15)

    @cached_property
    def overlaps_by_design(self) -> bool:
        """Whether the columns share text or scattered numbers, which is no accident."""
        if not self.are_integers or not self.overlaps:
            return self.overlaps
        # Numbers that overlap by accident still do when one column is moved by a step.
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
