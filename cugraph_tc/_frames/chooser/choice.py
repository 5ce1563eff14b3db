"""The order of the chooser's steps: the user's word, the titles, and then the values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import contest, glance, layouts, titles
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.sampling import Sample
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming, Positions
from cugraph_tc._frames.chooser.values import Content
from cugraph_tc._frames.columns import find_column

_FAULTY_CONTENTS = {Content.FRACTIONS, Content.NOTHING}


class Choice(NamedTuple):
    """The positions of the id columns, and what the user should be told about them."""

    source: int
    destination: int
    note: str | None = None


def choose_id_columns(
    names: Sequence[Hashable],
    sample: Callable[[], Sample],
    *,
    source: Hashable | None = None,
    destination: Hashable | None = None,
    reserved: Collection[Hashable] = (),
    index_levels: Collection[int] = (),
    share_a_value: Callable[[int, int], bool] | None = None,
) -> Choice:
    """Choose the two id columns of a table, or raise `InputError` if that would be a gamble.

    Parameters
    ----------
    names
        The title of every column; for a file without a header, its position.
    sample
        Called at most once, and only if the titles leave a doubt.
    source, destination
        The titles that the user gave, if any.
    reserved
        Titles of columns that have another use, such as that of `weight=`.
    index_levels
        The positions of the columns that are a frame's index.
    share_a_value
        Tells whether two whole columns have a value in common. It is asked before a decision
        rests on their having none in the sample.
    """
    if len(names) < 2:
        raise InputError(f"an edge list needs two id columns, but the columns are {list(names)}")
    taken = [name for name in reserved if name not in (source, destination)]
    free = {position: name for position, name in enumerate(names) if name not in taken}
    if source is not None or destination is not None:
        return Choice(*_given_by_user(names, free, index_levels, source, destination))
    if len(free) < 2:
        raise InputError(
            f"an edge list needs two id columns beside {taken}, but the columns are {list(names)}"
        )
    standard = titles.standard_pair(free)
    if standard and (len(free) == 2 or [free[at] for at in standard] == ["src", "dst"]):
        return Choice(*standard)
    table = Table(free, index_levels, sample, share_a_value)
    if len(table.candidates) <= 2:
        first, second = table.candidates if len(table.candidates) == 2 else list(free)[:2]
        reverse = table.named_pairs.get((second, first), Naming.NONE).is_sure
        return Choice(second, first) if reverse else Choice(first, second)
    if not table.row_count:
        sure = (pair for pair, naming in table.named_pairs.items() if naming.is_sure)
        return Choice(*(standard or next(sure, None) or _first_two(table)))
    if (pair := glance.obvious_pair(table)) and standard in (None, pair.positions):
        is_usual = sorted(pair.positions) == sorted(_first_two(table))
        return _choice_of(pair, is_by_values=not (is_usual or pair.naming.is_sure))
    layouts.refuse_labelled_matrix(table)
    return _guess(table, standard)


def _given_by_user(
    names: Sequence[Hashable],
    free: Mapping[int, Hashable],
    index_levels: Collection[int],
    source: Hashable | None,
    destination: Hashable | None,
) -> Positions:
    first = None if source is None else find_column(names, source, "source")
    second = None if destination is None else find_column(names, destination, "destination")
    if first is None and second is not None:
        first = _partner(free, index_levels, second, missing_side=0)
    elif second is None and first is not None:
        second = _partner(free, index_levels, first, missing_side=1)
    if first is None or second is None:
        raise InputError(f"give both source= and destination=, from the columns {list(names)}")
    if first == second:
        raise InputError(
            f"source and destination are both the column {names[first]!r}; "
            f"name two of the columns {list(names)}"
        )
    return first, second


def _partner(
    free: Mapping[int, Hashable], index_levels: Collection[int], given: int, missing_side: int
) -> int | None:
    """The column that goes with the only one that the user named."""
    others = [position for position in free if position != given]
    if len(others) > 1 and given not in index_levels:
        others = [position for position in others if position not in index_levels]
    if len(others) == 1:
        return others[0]
    if standard := titles.standard_pair(free):
        return standard[missing_side]
    partners = [pair for pair in titles.named_pairs(free) if pair[1 - missing_side] == given]
    return partners[0][missing_side] if len(partners) == 1 else None


def _first_two(table: Table) -> Positions:
    first, second, *_ = table.data_columns if len(table.data_columns) > 1 else table.candidates
    return first, second


def _guess(table: Table, standard: Positions | None) -> Choice:
    if not any(naming.is_sure for naming in table.named_pairs.values()):
        layouts.refuse_other_layouts(table)
    usual = table.pair(*(standard or _first_two(table)))
    # One column of nulls or fractions beside one of ids is a fault, which the count will report.
    contents = {column.values.content for column in usual.columns}
    if standard and Content.INTEGERS in contents and contents & _FAULTY_CONTENTS:
        return Choice(*usual.positions)
    chosen, runner_up = contest.decide(table, usual)
    if runner_up is not None:
        return _noted(chosen, f"are read as the ids, though {runner_up} could be too")
    if _is_weighted_edge_list(table, chosen):
        return Choice(*chosen.positions)
    if table.row_count >= 3 and table.shares_a_value(chosen) is False:
        return _noted(chosen, "share no value, so the graph is bipartite and has no triangles")
    return _choice_of(chosen, is_by_values=chosen is not usual and _is_by_values(chosen, usual))


def _choice_of(pair: Pair, is_by_values: bool) -> Choice:
    if titles.are_people_and_things(*(column.title for column in pair.columns)):
        return _noted(
            pair,
            "seem to name different things, yet a value that both hold is counted as one vertex",
        )
    if is_by_values:
        return _noted(pair, "are read as the ids, by their values")
    return Choice(*pair.positions)


def _noted(pair: Pair, remark: str) -> Choice:
    cure = "if the ids are in other columns, name them with source= and destination="
    return Choice(*pair.positions, f"the columns {pair} {remark}; {cure}")


def _is_weighted_edge_list(table: Table, chosen: Pair) -> bool:
    """Two ids and then a number, in a form so common that even a bipartite one needs no note."""
    if len(table.candidates) != 3 or sorted(chosen.positions) != table.candidates[:2]:
        return False
    is_untitled = not any(titles.words_of(column.title) for column in chosen.columns)
    is_plain = chosen.naming.is_sure or (is_untitled and chosen.are_integers)
    return is_plain and table.column(table.candidates[2]).values.is_numeric


def _is_by_values(chosen: Pair, usual: Pair) -> bool:
    """A mere hint in the titles explains a choice only if the usual pair is plainly no graph."""
    if chosen.naming.is_sure:
        return False
    return chosen.naming is Naming.NONE or (usual.likeness >= 0.5 and not usual.has_unique_column)
