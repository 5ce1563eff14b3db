"""Settles the plain cases of a large table at a glance: few columns, and a part of the sample.

A million rows are counted in some 30 ms, so weighing every pair would add noticeably to that.
"""

from __future__ import annotations

from itertools import islice, pairwise

from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.evidence import FEW_VALUES, is_beyond_doubt
from cugraph_tc._frames.chooser.pairs import Column, Pair
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming
from cugraph_tc._frames.chooser.values import Content

FEWEST_ROWS = 200_000


def obvious_pair(table: Table) -> Pair | None:
    """The pair that titles or position suggest, if its values plainly make a large graph."""
    if table.row_count < FEWEST_ROWS or table.index_levels:
        return None
    table = table.thinned()
    named = [at for at, naming in table.named_pairs.items() if naming <= Naming.HINT]
    if len(named) > 1:
        return None
    pair = table.pair(*named[0]) if named else _first_pair(table)
    if pair is None or pair.are_periods:
        return None
    is_plain = all(_is_varied_id(c) and not titles.is_side(c.title) for c in pair.columns)
    is_weakly_named = pair.naming is Naming.HINT and sorted(pair.positions) != table.candidates[:2]
    return pair if is_plain and not is_weakly_named and is_beyond_doubt(pair) else None


def _first_pair(table: Table) -> Pair | None:
    """The first two columns that may hold ids. After a key or a date, an amount may come first."""
    positions = (at for at in table.candidates if _is_varied_id(table.column(at)))
    for first, second in islice(pairwise(positions), 2):
        pair = table.pair(first, second)
        if first == table.candidates[0] or pair.likeness >= 0.5:
            return pair
    return None


def _is_varied_id(column: Column) -> bool:
    if not column.may_be_ids or column.values.counts_rows:
        return False
    return column.values.content is Content.INTEGERS or column.variety > FEW_VALUES
