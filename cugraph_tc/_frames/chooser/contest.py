"""Weighs the usual pair of columns against the other pairs of a table.

The usual pair is the one with standard titles, or else the first two columns. It has a head start,
because programs rely on it. A wrong count is worse than a refusal, so a rival that passes it wins
only by a clear lead over all others.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import titles
from cugraph_tc._frames.chooser.evidence import (
    TRAIT_POINTS,
    is_beyond_doubt,
    is_more_than_overlap,
    is_small_graph,
    may_be_kinds,
    may_be_scores,
    points,
)
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming

HEAD_START = 5
SMALL_HEAD_START = 2.5
"""For the first two columns that are left, and for the first two levels of an index."""
CLEAR_LEAD = 3
LEAST_POINTS = 1
"""A pair with fewer is no rival."""
CREDIBLE_POINTS = 10
"""A usual pair with as many may be questioned by the values of others, but is never overruled."""
_SKIPPING_POINTS = -2
_TIE = 1
_DOUBTING_POINTS = 6
_FEWEST_VERTICES = 6
_MOST_RIVALS = 8


class Outcome(NamedTuple):
    winner: Pair
    runner_up: Pair | None = None
    """A pair that lost only by the winner's head start."""


def decide(table: Table, usual: Pair) -> Outcome:
    """Find the pair to count. Raises `InputError` if several may be the edges."""
    scores = _best_rivals(table, usual)
    favourite = _favourite(table, usual, has_rivals=bool(scores))
    scores.pop(favourite, None)
    if scores and _may_be_bipartite(favourite):
        for pair in [pair for pair in scores if may_be_scores(pair)]:
            if not _follows(pair, favourite):
                del scores[pair]
    if not scores:
        return Outcome(favourite)
    head_start = HEAD_START if favourite is usual else SMALL_HEAD_START
    scores = _without_descriptions({favourite: points(favourite) + head_start, **scores})

    leader = max(scores, key=scores.__getitem__)
    close = [pair for pair in scores if scores[pair] > scores[leader] - CLEAR_LEAD]
    runner_up = None
    if leader is favourite:
        if favourite is usual or favourite.naming.is_sure:
            runner_up = next((pair for pair in close if _is_runner_up(pair, favourite)), None)
            close = [favourite]
            if runner_up is not None and scores[runner_up] > scores[favourite] - _TIE:
                close.append(runner_up)
        close += [pair for pair in scores if _casts_doubt(pair, scores[pair], favourite)]
    elif not leader.naming.is_sure and _cannot_be_overruled(table, favourite, usual, leader):
        close.append(favourite)
    close = sorted(dict.fromkeys(close), key=scores.__getitem__, reverse=True)
    if len(close) == 1 or not any(pair.overlaps for pair in close):
        return Outcome(leader, runner_up)
    listed = "; or ".join(
        f"source={pair.source.title!r}, destination={pair.destination.title!r}" for pair in close
    )
    raise InputError(f"more than one pair of columns may hold the ids; choose with {listed}")


def _best_rivals(table: Table, usual: Pair) -> dict[Pair, float]:
    levels = table.index_levels[:2]
    scores = {
        pair: points(pair)
        + SMALL_HEAD_START * (sorted(pair.positions) == levels)
        + _SKIPPING_POINTS * _skips_integers(table, pair)
        for pair in _rivals(table, usual)
    }
    best = sorted(scores, key=scores.__getitem__, reverse=True)[:_MOST_RIVALS]
    return {pair: scores[pair] for pair in best if scores[pair] >= LEAST_POINTS}


def _skips_integers(table: Table, pair: Pair) -> bool:
    """Whether the columns are the first and the last of three that may be `u, v, weight`."""
    first, last = sorted(pair.positions)
    if last - first != 2 or first + 1 not in table.candidates or pair.naming is not Naming.NONE:
        return False
    between = table.pair(first, first + 1)
    return between.are_integers and _may_be_edges(between) and not pair.overlaps_by_design


def _may_be_bipartite(pair: Pair) -> bool:
    """Whether both columns look like ids, as those of users and of films do."""
    fewer = min(column.variety for column in pair.columns)
    is_varied = fewer > 1 and pair.repeats < pair.row_count / 2
    return is_varied and points(pair) > -2 and not pair.has_unique_column


def _share_a_column(first: Pair, second: Pair) -> bool:
    return not set(first.positions).isdisjoint(second.positions)


def _follows(rival: Pair, favourite: Pair) -> bool:
    """Whether the rival is the edge if the favourite's first column is a key, a time or a layer."""
    return min(rival.positions) == max(favourite.positions)


def _is_runner_up(rival: Pair, favourite: Pair) -> bool:
    if favourite.naming.is_sure or rival is favourite:
        return False
    is_alike = rival.likeness > 0.7 and rival.vertex_count > _FEWEST_VERTICES
    return rival.naming <= Naming.HINT or (_follows(rival, favourite) and is_alike)


def _casts_doubt(rival: Pair, score: float, favourite: Pair) -> bool:
    """Whether a rival looks so much more like a graph that titles and position settle nothing."""
    if _share_a_column(rival, favourite):
        is_keyed = favourite.source.values.counts_rows and _follows(rival, favourite)
        is_graph = is_small_graph(rival) and rival.range_mismatch <= 0.25
        return is_keyed and is_graph and not favourite.triangles
    comes_first = max(rival.positions) < min(favourite.positions)
    least = LEAST_POINTS if comes_first and not favourite.overlaps else _DOUBTING_POINTS
    if score < least or not (comes_first or is_more_than_overlap(rival)):
        return False
    if not favourite.overlaps:
        return comes_first or (may_be_kinds(favourite) and not may_be_kinds(rival))
    is_finer = rival.vertex_count > favourite.vertex_count
    return is_finer and may_be_kinds(favourite) and (comes_first or not may_be_kinds(rival))


def _cannot_be_overruled(table: Table, favourite: Pair, usual: Pair, leader: Pair) -> bool:
    """Whether values alone are too little to count `leader` instead."""
    if favourite is usual and (points(favourite) >= CREDIBLE_POINTS or usual.naming.is_sure):
        return True
    if _may_be_bipartite(favourite) and not is_more_than_overlap(leader):
        return True
    if favourite is usual and may_be_scores(leader) and not _share_a_column(leader, favourite):
        return True
    is_tree = leader.has_unique_column and table.row_count > 3
    return is_tree or _sample_may_mislead(table, favourite)


def _may_be_edges(pair: Pair) -> bool:
    may_be_ids = all(column.may_be_ids for column in pair.columns)
    return may_be_ids and not pair.are_periods


def _may_be_a_graph(pair: Pair) -> bool:
    # Only in a few rows can the ends of triangles rise from each row to the next.
    has_row_numbers = any(column.values.counts_rows for column in pair.columns)
    if not pair.overlaps or (has_row_numbers and not is_small_graph(pair)):
        return False
    return _may_be_edges(pair)


def _rivals(table: Table, usual: Pair) -> list[Pair]:
    """The other pairs that the titles name, or that share values."""
    named = (table.pair(*at) for at, naming in table.named_pairs.items() if naming.is_sure)
    pairs = [pair for pair in named if _may_be_edges(pair)]
    if not any(_may_be_edges(pair) and is_beyond_doubt(pair) for pair in [*pairs, usual]):
        positions = [at for at in table.candidates if table.column(at).may_be_ids]
        others = (table.pair(*at) for at in combinations(positions, 2))
        pairs += [pair for pair in others if _may_be_a_graph(pair)]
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
    result, favourite = dict(scores), next(iter(scores))
    for pair, other in combinations(scores, 2):
        forward, backward = pair.determines(other), other.determines(pair)
        if forward and backward:
            # Both give the same counts in the sample, but elsewhere two vertices may share a name.
            is_named = pair is not favourite and titles.is_name(pair.source.title)
            first, second = (other, pair) if is_named else (pair, other)
            result.pop(second, None)
            if first in result:
                result[first] = max(result[first], scores[second])
        elif (forward or backward) and (trait := other if forward else pair) in result:
            result[trait] = scores[trait] + TRAIT_POINTS
    return result


def _sample_may_mislead(table: Table, pair: Pair) -> bool:
    """Whether the columns share values after all, as those of a nearly bipartite graph do."""
    if pair.overlaps or pair.has_unique_column or points(pair) < -1:
        return False
    return table.shares_a_value(pair) is not False
