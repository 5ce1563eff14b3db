"""How much speaks for two columns as the ends of edges, as a sum of points.

No one sign is proof: two ratings overlap as ids do, and a tree has a column without repeats as a
key does. So each sign adds points or takes them away, in proportion to how fully it shows. The
points were set on generated tables, such as those of `tests/frames/tables.py`.
"""

from __future__ import annotations

import math

from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.titles import Naming

TRAIT_POINTS = -6
"""For a pair that only describes the ids of another, as countries describe accounts."""

_NAMING_POINTS = {Naming.PLAIN: 11, Naming.ENTITY: 8, Naming.NAME: 7, Naming.HINT: 3}
# Up to here, the triangles that a pair closes say something that its statistics cannot.
_FEW_ROWS = 64
# Ratings, ages and countries have fewer values than this.
_MANY_VALUES = 256


def points(pair: Pair) -> float:
    """About 0 for a bipartite graph, 8 or more for most others, and less for other columns."""
    signs = [*_in_titles(pair), *_against_ids(pair), *(_for_one_set(pair) if pair.overlaps else [])]
    return sum(weight * min(1.0, float(share)) for weight, share in signs)


def is_beyond_doubt(pair: Pair) -> bool:
    """Whether this is so clearly a large graph that unnamed columns need not be looked at."""
    is_odd = pair.has_unique_column or pair.naming is Naming.GROUP or pair.are_copies
    return not is_odd and pair.vertex_count > _MANY_VALUES and pair.likeness >= 0.8


def _in_titles(pair: Pair) -> list[tuple[float, float]]:
    names = [column.title for column in pair.columns]
    return [
        (_NAMING_POINTS.get(pair.naming, 0), True),
        (3, pair.naming >= Naming.HINT and all(map(titles.is_entity, names))),
        (-5, all(map(titles.is_side, names)) and pair.are_integers and not pair.overlaps_by_design),
        # One end is a type or a month, and the other is not.
        (-5, sum(titles.is_group(name) or titles.is_measure(name) for name in names) == 1),
    ]


def _against_ids(pair: Pair) -> list[tuple[float, float]]:
    """Signs that a column is a key, a type or a time."""
    rows = max(pair.row_count, 1)
    fewer, more = sorted(max(column.variety, 1) for column in pair.columns)
    # Neither column repeats in a path or a ring, and one may not in a graph of a few triangles.
    is_ring = all(column.values.is_unique for column in pair.columns) and pair.likeness > 0.9
    has_key = pair.has_unique_column and not (is_ring or (rows <= _FEW_ROWS and pair.triangles))
    return [
        (-3, has_key * rows / 8),
        (-1.5, has_key and not pair.overlaps_by_design),
        (-2, math.log2(more / fewer) / 3),
        (-3, pair.repeats / rows),
        (-5, any(column.may_hold_times for column in pair.columns) and not pair.overlaps_by_design),
    ]


def _for_one_set(pair: Pair) -> list[tuple[float, float]]:
    """Signs that both columns draw on one set of ids, and that the rows make a simple graph."""
    fewer = min(column.variety for column in pair.columns)
    loops, repeats = pair.self_loops_by_chance, pair.repeats_by_chance
    chance_loops = (pair.self_loops >= loops / 3) * pair.self_loops / 3
    return [
        (5, pair.likeness),
        (2, pair.overlaps_by_design * 2 * pair.likeness),
        (-5, pair.range_mismatch * 3 * min(1, pair.row_count / _FEW_ROWS)),
        (4, math.log(fewer, _MANY_VALUES)),
        # Edge lists avoid self-loops and repeats, and unrelated columns do not.
        (4, (pair.self_loops <= loops / 8) * loops / 4),
        (5, (pair.repeats <= repeats / 4) * repeats / 4),
        (-1.5, chance_loops),
        (-2, chance_loops * (pair.vertex_count <= 12)),
        # Titles such as winner and loser may stand over small counts.
        (-4, chance_loops * (pair.naming is Naming.ENTITY and not pair.overlaps_by_design)),
        (-6, pair.may_be_ages and not pair.overlaps_by_design),
        (-2.5, pair.row_count <= _FEW_ROWS and not pair.triangles),
    ]
