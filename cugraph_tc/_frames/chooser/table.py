"""A table as the chooser sees it. No value is fetched until it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from copy import copy
from functools import cache, cached_property

from cugraph_tc._frames.chooser.pairs import Column, Pair
from cugraph_tc._frames.chooser.sampling import Sample, thin_out
from cugraph_tc._frames.chooser.titles import Naming, is_saved_index, named_pairs
from cugraph_tc._frames.chooser.values import describe

# Every two columns are compared, so in a wide table only the first ones and named ones are.
MOST_COLUMNS = 48


class Table:
    def __init__(
        self,
        titles: Mapping[int, Hashable],
        index_levels: Collection[int],
        sample: Callable[[], Sample],
        share_a_value: Callable[[int, int], bool] | None,
    ) -> None:
        self.titles = titles
        """The title at each position, without the columns that are reserved for other uses."""
        self.index_levels = [position for position in index_levels if position in titles]
        self.data_columns = [
            position
            for position, title in titles.items()
            if position not in self.index_levels and not is_saved_index(title)
        ]
        self._take_sample = sample
        self._share_a_value = share_a_value
        self._columns: dict[int, Column] = {}
        self._pairs: dict[frozenset[int], Pair] = {}

    @cached_property
    def _sample(self) -> Sample:
        sample = self._take_sample()
        return Sample(cache(sample.column), sample.row_count)

    @cached_property
    def named_pairs(self) -> dict[tuple[int, int], Naming]:
        return named_pairs(self.titles)

    @property
    def row_count(self) -> int:
        return self._sample.row_count

    @cached_property
    def candidates(self) -> list[int]:
        """The positions that may hold ids, with the index first, as `reset_index` would put it."""
        levels = [at for at in self.index_levels if not is_saved_index(self.titles[at])]
        named = [position for pair in self.named_pairs for position in pair]
        first = [*levels, *self.data_columns][:MOST_COLUMNS]
        return list(dict.fromkeys([*first, *named[:MOST_COLUMNS]]))

    def thinned(self) -> Table:
        """The same table, seen through a part of its sample."""
        table = copy(self)
        table._columns, table._pairs = {}, {}
        table._sample = Sample(lambda at: thin_out(self._sample.column(at)), self.row_count)
        return table

    def column(self, position: int) -> Column:
        if position not in self._columns:
            values = describe(self._sample.column(position), self.row_count)
            self._columns[position] = Column(position, self.titles[position], values)
        return self._columns[position]

    def pair(self, first: int, second: int) -> Pair:
        """Two columns in this order, unless their titles say that the second is the source."""
        key = frozenset((first, second))
        if key not in self._pairs:
            if (second, first) in self.named_pairs:
                first, second = second, first
            naming = self.named_pairs.get((first, second), Naming.NONE)
            self._pairs[key] = Pair(self.column(first), self.column(second), naming)
        return self._pairs[key]

    def shares_a_value(self, pair: Pair) -> bool | None:
        """Whether the whole columns have a value in common; None if that cannot be told."""
        if pair.overlaps or pair.source.values.sampled_share == 1:
            return pair.overlaps
        if pair.source.values.content is not pair.destination.values.content:
            return False
        if self._share_a_value is not None:
            return self._share_a_value(*pair.positions)
        return False if all(column.values.coverage > 0.9 for column in pair.columns) else None
