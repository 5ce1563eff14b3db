"""Weighs the usual pair of columns against the other pairs of a table.

The usual pair is the one with standard titles, or else the first two columns. It has a head start,
because programs rely on it. A wrong count is worse than a refusal, so a rival that passes it wins
only by a clear lead over all others.
"""

from __future__ import annotations

from itertools import combinations

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.evidence import TRAIT_POINTS, is_beyond_doubt, points
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming

HEAD_START = 5
SMALL_HEAD_START = 2.5
"""For the first two columns that are left, and for the first two levels of an index."""
CLEAR_LEAD = 3
LEAST_POINTS = 3.5
"""A pair with fewer is no rival."""
CREDIBLE_POINTS = 10
"""A usual pair with as many may be questioned by the values of others, but is never overruled."""
_MOST_RIVALS = 8


def winner(table: Table, usual: Pair) -> Pair:
    """The pair to count. Raises `InputError` if several may be the edges."""
    scores = {pair: points(pair) for pair in _rivals(table, usual)}
    levels = table.index_levels[:2]
    for pair in scores:
        scores[pair] += SMALL_HEAD_START * (sorted(pair.positions) == levels)
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_MOST_RIVALS]
    scores = {pair: scores[pair] for pair in best if scores[pair] >= LEAST_POINTS}
    favourite = _favourite(table, usual, has_rivals=bool(scores))
    scores.pop(favourite, None)
    if not scores:
        return favourite
    own_points = points(favourite)
    head_start = HEAD_START if favourite is usual else SMALL_HEAD_START
    scores = _without_descriptions({favourite: own_points + head_start, **scores})

    leader = max(scores, key=lambda pair: round(scores[pair]))
    if leader is favourite and (favourite is usual or favourite.naming.is_sure):
        return favourite
    close = [pair for pair in scores if scores[pair] > scores[leader] - CLEAR_LEAD]
    if favourite not in close and not leader.naming.is_sure:
        is_credible = favourite is usual and own_points >= CREDIBLE_POINTS
        if (
            is_credible
            or (leader.has_unique_column and table.row_count > 3)
            or _sample_may_mislead(table, favourite)
        ):
            close.append(favourite)
    if len(close) == 1 or not any(pair.overlaps for pair in close):
        return leader
    listed = "; or ".join(
        f"source={pair.source.title!r}, destination={pair.destination.title!r}"
        for pair in sorted(close, key=scores.__getitem__, reverse=True)
    )
    raise InputError(f"more than one pair of columns may hold the ids; choose with {listed}")


def _may_be_edges(pair: Pair) -> bool:
    may_be_ids = all(column.may_be_ids for column in pair.columns)
    return may_be_ids and not pair.are_periods


def _rivals(table: Table, usual: Pair) -> list[Pair]:
    """The other pairs that the titles name, or that share values."""
    named = (table.pair(*at) for at, naming in table.named_pairs.items() if naming.is_sure)
    pairs = [pair for pair in named if _may_be_edges(pair)]
    if not any(_may_be_edges(pair) and is_beyond_doubt(pair) for pair in [*pairs, usual]):
        positions = [at for at in table.candidates if table.column(at).may_be_ids]
        others = (table.pair(*at) for at in combinations(positions, 2))
        pairs += [pair for pair in others if pair.overlaps and _may_be_edges(pair)]
    if any(pair.naming < Naming.NAME for pair in pairs):
        pairs = [pair for pair in pairs if pair.naming is not Naming.NAME]
    return [pair for pair in dict.fromkeys(pairs) if pair is not usual and not pair.are_copies]


def _favourite(table: Table, usual: Pair, has_rivals: bool) -> Pair:
    """The usual pair, or if it holds dates, amounts or row keys, the first two other columns."""
    if _may_be_edges(usual) and not (usual.are_copies and has_rivals):
        return usual
    # A tree has a row for each vertex, so its ids look like row keys.
    if usual.overlaps and any(titles.is_parent(column.title) for column in usual.columns):
        return usual
    # With nothing better in sight, ids may well be dates.
    if not has_rivals and usual.likeness >= 0.5 and (usual.has_unique_column or points(usual) > 1):
        return usual
    positions = (at for at in table.candidates if table.column(at).may_be_ids)
    pairs = (table.pair(*at) for at in combinations(positions, 2))
    return next((pair for pair in pairs if not (pair.are_periods or pair.are_copies)), usual)


def _without_descriptions(scores: dict[Pair, float]) -> dict[Pair, float]:
    """Leave out a second spelling of one graph, such as names beside codes; mark down traits."""
    result = dict(scores)
    for pair, other in combinations(scores, 2):
        forward, backward = pair.determines(other), other.determines(pair)
        if forward and backward:
            # Both give the same counts, so the earlier one stands for both.
            result.pop(other, None)
            if pair in result:
                result[pair] = max(result[pair], scores[other])
        elif (forward or backward) and (trait := other if forward else pair) in result:
            result[trait] = scores[trait] + TRAIT_POINTS
    return result


def _sample_may_mislead(table: Table, pair: Pair) -> bool:
    """Whether the columns share values after all, as those of a nearly bipartite graph do."""
    if pair.overlaps or pair.has_unique_column or points(pair) < -1:
        return False
    return table.shares_a_value(pair) is not False
