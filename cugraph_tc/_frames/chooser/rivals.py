"""Weighs the pair that would be counted by default against the other pairs of the table.

A wrong count is worse than a refusal, and a refusal is worse than the right count. So a rival is
taken only where it is clearly the edge, and ignored only where it clearly is not.
"""

from __future__ import annotations

from enum import Enum, auto
from itertools import combinations

from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming, is_group

# The likeness of real edges is seldom under 0.75. A column that spans a tenth of the ids, as a
# type or an amount may, has about 0.3.
ALIKE = 0.75
SOMEWHAT_ALIKE = 0.5
UNLIKE = 0.4
CLEAR_LEAD = 0.2
# Ratings, ages and countries have fewer values than this.
MANY_VERTICES = 256


class Verdict(Enum):
    KEEP = auto()
    """The default pair stands."""
    UNSURE = auto()
    TAKE = auto()
    """The rival is the edge."""


def is_plausible(pair: Pair) -> bool:
    """Whether nothing speaks against two columns as the ends of edges."""
    may_be_ids = all(column.may_be_ids and not column.is_row_key for column in pair.columns)
    return may_be_ids and bool(len(pair.shared)) and pair.likeness >= ALIKE and not pair.are_copies


def is_beyond_doubt(pair: Pair) -> bool:
    """Whether the other columns need not even be looked at."""
    if not is_plausible(pair) or pair.has_unique_column or pair.are_periods:
        return False
    return pair.vertex_count > MANY_VERTICES and pair.naming is not Naming.GROUP


def possible_edges(table: Table) -> list[Pair]:
    """Every two columns that may draw on one set of ids."""
    columns = [table.column(position) for position in table.candidates]
    positions = [c.position for c in columns if c.may_be_ids and not c.is_row_key]
    pairs = (table.pair(first, second) for first, second in combinations(positions, 2))
    return [pair for pair in pairs if _may_be_edges(table, pair)]


def _may_be_edges(table: Table, pair: Pair) -> bool:
    if pair.spread_likeness == 0 or pair.are_copies:
        return False
    if not len(pair.shared):
        # In a very sparse graph, a small sample may miss what the columns have in common.
        return pair.likeness >= ALIKE and bool(table.shares_a_value(pair))
    if pair.is_convincing:
        return pair.likeness >= 0.1
    if pair.has_unique_column and not (table.has_few_rows and pair.triangles):
        return False
    return pair.likeness >= SOMEWHAT_ALIKE and not pair.are_periods


def strongest(pairs: list[Pair]) -> list[Pair]:
    """The pairs that no other one clearly beats."""
    pairs = sorted(pairs, key=lambda pair: -pair.likeness)[:24]
    unbeaten = [pair for pair in pairs if not any(_beats(other, pair) for other in pairs)]
    return sorted(unbeaten or pairs, key=lambda pair: sorted(pair.positions))


def _beats(pair: Pair, other: Pair) -> bool:
    if pair is other:
        return False
    if pair.determines(other):
        # Codes and names of the same vertices give the same graph.
        return not other.determines(pair) or _preference(pair) < _preference(other)
    if other.determines(pair):
        return False
    if _common_columns(pair, other):
        if pair.naming is not other.naming:
            return pair.naming < other.naming
        if pair.is_convincing != other.is_convincing:
            return pair.is_convincing and pair.likeness > other.likeness - CLEAR_LEAD
        return pair.likeness >= other.likeness + CLEAR_LEAD
    is_finer = pair.vertex_count > other.vertex_count
    if other.naming is Naming.GROUP or other.are_scales:
        return is_finer and (pair.is_convincing or pair.naming < Naming.GROUP)
    return (
        is_finer and pair.is_convincing and not other.is_convincing and pair.naming <= other.naming
    )


def _preference(pair: Pair) -> tuple[bool, int, Naming, list[int]]:
    return pair.has_missing, -pair.vertex_count, pair.naming, sorted(pair.positions)


def _common_columns(pair: Pair, other: Pair) -> set[int]:
    return set(pair.positions) & set(other.positions)


def weigh(table: Table, default: Pair, rival: Pair) -> Verdict:
    if rival.vertex_count > default.vertex_count and rival.determines(default):
        if len(default.shared):
            return Verdict.UNSURE
    elif default.determines(rival):
        return Verdict.KEEP
    if default.are_copies or default.are_periods:
        return Verdict.TAKE if rival.is_convincing or default.are_copies else Verdict.UNSURE
    if default.names_entities and not rival.is_convincing and rival.naming > Naming.HINT:
        return Verdict.KEEP
    if not len(default.shared):
        return _against_disjoint(table, default, rival)
    if default.is_convincing and default.likeness >= CLEAR_LEAD:
        yields = default.naming is Naming.GROUP and _beats(rival, default)
        return Verdict.UNSURE if yields else Verdict.KEEP
    if _replaces_a_type(default, rival) and default.likeness < UNLIKE and not rival.are_scales:
        return Verdict.TAKE
    if table.has_few_rows:
        return _in_few_rows(default, rival)
    return _against_overlapping(default, rival)


def _against_disjoint(table: Table, default: Pair, rival: Pair) -> Verdict:
    """The default pair shares no value in the sample, so it may give nothing but zeros."""
    fewest = min(column.variety for column in default.columns)
    if table.has_few_rows and not rival.is_convincing and rival.has_unique_column:
        return Verdict.UNSURE
    if table.has_few_rows and not rival.is_convincing and not rival.triangles:
        return Verdict.KEEP
    has_key = default.has_unique_column and not default.names_entities
    if fewest == 1 or (has_key and _common_columns(default, rival)):
        return Verdict.UNSURE if rival.are_scales else Verdict.TAKE
    if _common_columns(default, rival):
        is_clear = (
            rival.is_convincing or _replaces_a_type(default, rival) or not default.are_integers
        )
        return Verdict.TAKE if is_clear and not rival.are_scales else Verdict.UNSURE
    if rival.are_scales and not has_key:
        return Verdict.KEEP
    if not has_key and table.shares_a_value(default) is not False:
        is_text = not default.are_integers and not rival.is_convincing
        return Verdict.KEEP if is_text else Verdict.UNSURE
    is_clear = rival.is_convincing or rival.naming is not Naming.NONE
    holds_types = 4 * fewest <= rival.vertex_count and fewest <= 12
    if default.names_entities and not holds_types:
        return Verdict.KEEP if rival.naming is Naming.GROUP else Verdict.UNSURE
    return Verdict.TAKE if is_clear else Verdict.UNSURE


def _replaces_a_type(default: Pair, rival: Pair) -> bool:
    """Whether the rival differs only in leaving out a column of few values, such as a layer."""
    left_out = [column for column in default.columns if column.position not in rival.positions]
    if len(left_out) != 1:
        return False
    fewest = min(column.variety for column in rival.columns)
    return is_group(left_out[0].title) or 4 * left_out[0].variety <= fewest


def _in_few_rows(default: Pair, rival: Pair) -> Verdict:
    """Small weights overlap small ids all the time, so the default must itself look odd."""
    if default.naming is not Naming.NONE or rival.triangles <= default.triangles:
        return Verdict.KEEP
    fewer, more = sorted(column.variety for column in default.columns)
    is_odd = default.self_loops > 0 or 2 * fewer <= more
    if rival.self_loops and _common_columns(default, rival):
        is_odd = is_odd and not default.triangles and (default.self_loops > 0 or fewer == 1)
    return Verdict.UNSURE if is_odd else Verdict.KEEP


def _against_overlapping(default: Pair, rival: Pair) -> Verdict:
    """The default pair shares values, but that may be an accident of small numbers."""
    lead = rival.likeness - default.likeness
    has_common_column = bool(_common_columns(default, rival))
    is_named = default.naming <= Naming.HINT or default.names_entities
    if is_named and rival.naming >= default.naming:
        return Verdict.KEEP
    if default.has_unique_column and not rival.has_unique_column:
        numbers_rows = any(column.values.counts_rows for column in default.columns)
        is_clear = rival.is_convincing or (
            numbers_rows and has_common_column and lead >= CLEAR_LEAD
        )
        return Verdict.TAKE if is_clear else Verdict.UNSURE
    if lead >= CLEAR_LEAD and (has_common_column or default.likeness < SOMEWHAT_ALIKE):
        is_clear = rival.is_convincing and default.likeness < UNLIKE
        return Verdict.TAKE if is_clear else Verdict.UNSURE
    if default.vertex_count > MANY_VERTICES:
        return Verdict.KEEP
    if has_common_column:
        avoids_loops = not rival.self_loops and rival.self_loops_by_chance >= 2
        return Verdict.UNSURE if avoids_loops and default.self_loops else Verdict.KEEP
    is_finer = rival.vertex_count >= 2 * default.vertex_count
    has_accidents = default.self_loops > 0 or default.naming is Naming.GROUP
    return Verdict.UNSURE if rival.is_convincing or (is_finer and has_accidents) else Verdict.KEEP
