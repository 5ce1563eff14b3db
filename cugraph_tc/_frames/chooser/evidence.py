"""How much speaks for two columns as the ends of edges, as a sum of points.

No one sign is proof: two ratings overlap as ids do, and a tree has a column without repeats as a
key does. So each sign adds points or takes them away, in proportion to how fully it shows. The
points were set on generated tables, such as those of `tests/frames/tables.py`.
"""

from __future__ import annotations

import math
from typing import TypeAlias

from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.titles import Naming

TRAIT_POINTS = -6
"""For a pair that only describes the ids of another, as countries describe accounts."""

Signs: TypeAlias = list[tuple[float, float]]
"""The points of each sign, and how fully it shows, from 0 to 1 or more."""

# Up to here, the triangles that a pair closes say something that its statistics cannot.
_FEW_ROWS = 64
# Ratings, ages and countries have fewer values than this.
_MANY_VALUES = 256
FEW_VALUES = 12


def points(pair: Pair) -> float:
    """About 0 for a bipartite graph, 8 or more for most others, and less for other columns."""
    signs = [*_in_titles(pair), *_against_ids(pair), *(_for_one_set(pair) if pair.overlaps else [])]
    return sum(weight * min(1.0, float(share)) for weight, share in signs)


def is_beyond_doubt(pair: Pair) -> bool:
    """Whether this is so clearly a large graph that unnamed columns need not be looked at."""
    is_odd = pair.has_unique_column or pair.naming is Naming.GROUP or pair.are_copies
    return (
        not is_odd
        and not pair.rise_together
        and pair.vertex_count > _MANY_VALUES
        and pair.likeness >= 0.8
    )


def is_more_than_overlap(pair: Pair) -> bool:
    """Whether the columns show something that two unrelated measures on one scale would not."""
    avoids_loops = not pair.self_loops and pair.self_loops_by_chance >= 3
    is_shaped = avoids_loops or pair.orderliness == 1 or is_small_graph(pair)
    return pair.naming <= Naming.HINT or pair.overlaps_by_design or is_shaped


def may_be_kinds(pair: Pair) -> bool:
    """Whether the columns hold a few values over and over, as currencies or channels do."""
    fewer = min(column.variety for column in pair.columns)
    is_tiny = fewer <= FEW_VALUES and (pair.self_loops > 0 or pair.repeats > 0)
    return is_tiny or (fewer <= _MANY_VALUES and pair.repeats >= pair.row_count / 2)


def may_be_scores(pair: Pair) -> bool:
    """Whether the columns may be two unrelated numbers on a scale of up to 100."""
    if not pair.are_integers or is_more_than_overlap(pair):
        return False
    return all(column.values.distinct[-1] <= 100 for column in pair.columns)


def _in_titles(pair: Pair) -> Signs:
    names = [column.title for column in pair.columns]
    are_plain_numbers = pair.are_integers and not pair.overlaps_by_design
    return [
        (10, pair.naming is Naming.PLAIN),
        (9, pair.naming is Naming.ENTITY),
        (7, pair.naming is Naming.NAME),
        (3.5, pair.naming is Naming.HINT),
        (2, pair.naming >= Naming.HINT and all(map(titles.is_entity, names))),
        # Here `source` may be a channel, and `target` a country or a class.
        (-10, pair.naming.is_sure and may_be_kinds(pair) and pair.likeness < 0.5),
        (
            -6,
            all(map(titles.is_side, names))
            and are_plain_numbers
            and pair.vertex_count <= FEW_VALUES * 2,
        ),
        # One end is a type or a month, and the other is not.
        (-5, sum(titles.is_group(name) or titles.is_measure(name) for name in names) == 1),
    ]


def _against_ids(pair: Pair) -> Signs:
    """Signs that a column is a key, a type or a time."""
    rows = max(pair.row_count, 1)
    fewer, more = sorted(max(column.variety, 1) for column in pair.columns)
    # Neither column repeats in a path or a ring, and one may not in a graph of a few triangles.
    is_ring = all(column.values.is_unique for column in pair.columns) and pair.likeness > 0.9
    has_key = pair.has_unique_column and not (is_ring or (rows < 6 and pair.triangles))
    return [
        (-2.5, has_key * rows / 8),
        (-0.5, has_key and not pair.overlaps_by_design),
        (-1.5, has_key and pair.self_loops > 0),
        (2, has_key and pair.overlaps and pair.is_ordered),
        (-0.5, math.log2(more / fewer) / 3),
        (-3, pair.repeats / rows),
        (-5, rows > _FEW_ROWS and fewer > 1 and pair.rise_together and not pair.has_unique_column),
        (-3.5, pair.source.values.content is not pair.destination.values.content),
        (-1, pair.has_missing),
        (-3, any(column.may_hold_times for column in pair.columns) and not pair.overlaps_by_design),
    ]


def _for_one_set(pair: Pair) -> Signs:
    """Signs that both columns draw on one set of ids, and that the rows make a simple graph."""
    fewer = min(column.variety for column in pair.columns)
    loops, repeats = pair.self_loops_by_chance, pair.repeats_by_chance
    mismatch = pair.range_mismatch * (1 - pair.orderliness)
    return [
        (5, pair.likeness),
        (2, pair.overlaps_by_design * 2 * pair.likeness),
        (-3.5, mismatch * 3 * min(1, pair.row_count / _FEW_ROWS)),
        (-2.5, mismatch),
        (3.5, pair.orderliness),
        (1.5, math.log(fewer, _MANY_VALUES)),
        (0.5, pair.are_integers and pair.is_numbered_without_gaps),
        # Edge lists avoid self-loops and repeats, and unrelated columns do not.
        (4, (pair.self_loops <= loops / 8) * loops / 4),
        (5, (pair.repeats <= repeats / 4) * repeats / 4),
        (-1.5, may_be_scores(pair)),
        (-6, pair.may_be_ages and not pair.overlaps_by_design),
        (-2.5, pair.row_count <= _FEW_ROWS and not pair.triangles),
        (2, is_small_graph(pair)),
    ]


def is_small_graph(pair: Pair) -> bool:
    return pair.row_count <= _FEW_ROWS and not pair.self_loops and pair.triangles > 0
