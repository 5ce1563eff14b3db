"""The order of the chooser's steps: the user's word, the titles, and then the values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import layouts, rivals, titles
from cugraph_tc._frames.chooser.pairs import Pair
from cugraph_tc._frames.chooser.rivals import Verdict
from cugraph_tc._frames.chooser.sampling import Sample
from cugraph_tc._frames.chooser.table import Table
from cugraph_tc._frames.chooser.titles import Naming, Positions
from cugraph_tc._frames.chooser.values import Content
from cugraph_tc._frames.columns import find_column

_LISTED_PAIRS = 6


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
    if (named := _surest_named_pair(table, standard)) is not None:
        return _with_named_pair(table, named)
    layouts.refuse_other_layouts(table)
    first_two = table.pair(*_first_two(table))
    # Two levels of an index are what `groupby` makes of two id columns.
    has_levels = len(table.index_levels) > 1 and not first_two.names_entities
    if rivals.is_beyond_doubt(first_two) and not has_levels:
        return _announce(table, first_two, is_expected=True)
    possible = rivals.possible_edges(table)
    default = _default_pair(table, first_two, possible)
    if default in possible and (default is not first_two or has_levels):
        # Standing first among what is left, or beside an index, gives a pair no claim.
        chosen = _only(rivals.strongest(possible))
    else:
        chosen = _contest(table, default, possible)
    return _announce(table, chosen, is_expected=chosen is first_two)


def _surest_named_pair(table: Table, standard: Positions | None) -> Pair | None:
    """The pair that the titles point to, unless it holds something else, such as dates."""
    if standard and _holds_ids(pair := table.pair(*standard)) and len(pair.shared):
        return pair
    for naming in (Naming.PLAIN, Naming.ENTITY, Naming.NAME):
        pairs = [table.pair(*at) for at, found in table.named_pairs.items() if found is naming]
        pairs = [pair for pair in pairs if _holds_ids(pair)]
        if overlapping := [pair for pair in pairs if len(pair.shared)]:
            return _only(rivals.strongest(overlapping))
        if pairs:
            return next((pair for pair in pairs if pair.positions == standard), pairs[0])
    return None


def _holds_ids(pair: Pair) -> bool:
    # One column of nulls or fractions beside one of ids is a fault, which the count will report.
    contents = {column.values.content for column in pair.columns}
    has_ids = bool(contents & {Content.INTEGERS, Content.LABELS})
    return has_ids and Content.FLAGS not in contents and not pair.are_periods


def _with_named_pair(table: Table, named: Pair) -> Choice:
    if not len(named.shared) and named.likeness < rivals.ALIKE:
        chosen = _contest(table, named, rivals.possible_edges(table))
        return _announce(table, chosen, is_expected=chosen is named)
    positions = _first_two(table)
    stands_apart = not set(positions) & set(named.positions)
    has_no_ids = any(titles.is_measure(table.titles[position]) for position in positions)
    if named.naming is Naming.PLAIN or not stands_apart or has_no_ids:
        return Choice(*named.positions)
    # The first two columns stay the answer wherever they are plausible.
    first_two = table.pair(*positions)
    if not rivals.is_plausible(first_two) or first_two.has_unique_column or first_two.are_periods:
        return Choice(*named.positions)
    if first_two.determines(named):
        return Choice(*first_two.positions)
    if named.determines(first_two) or first_two.are_scales:
        return Choice(*named.positions)
    if first_two.naming is Naming.GROUP:
        return Choice(*named.positions)
    if first_two.names_entities or first_two.is_convincing or first_two.naming is Naming.HINT:
        return Choice(*first_two.positions)
    raise _several([first_two, named])


def _default_pair(table: Table, first_two: Pair, possible: list[Pair]) -> Pair:
    """The first two columns, passing over dates, amounts and row keys."""
    columns = [table.column(position) for position in table.candidates]
    usable = [column for column in columns if column.may_be_ids and not column.is_row_key]
    if len(usable) < 2 or all(column in usable for column in first_two.columns):
        return first_two
    # With no better pair, ids may well be dates or decimals, or be called "id" in a tree.
    is_measure = any(titles.is_measure(column.title) for column in first_two.columns)
    is_graph = len(first_two.shared) and first_two.likeness >= rivals.SOMEWHAT_ALIKE
    if is_graph and not is_measure and (not possible or first_two.is_convincing):
        is_tree = all(column.may_be_ids for column in first_two.columns)
        if is_tree or not possible:
            return first_two
    return table.pair(usable[0].position, usable[1].position)


def _contest(table: Table, default: Pair, possible: list[Pair]) -> Pair:
    verdicts = {
        pair: rivals.weigh(table, default, pair) for pair in possible if pair is not default
    }
    challengers = rivals.strongest(
        [pair for pair in verdicts if verdicts[pair] is not Verdict.KEEP]
    )
    if not challengers:
        return default
    if all(verdicts[pair] is Verdict.TAKE for pair in challengers):
        return _only(challengers)
    raise _several([*challengers, default])


def _only(pairs: list[Pair]) -> Pair:
    if len(pairs) > 1:
        raise _several(pairs)
    return pairs[0]


def _several(pairs: list[Pair]) -> InputError:
    listed = "; or ".join(_keywords(pair) for pair in pairs[:_LISTED_PAIRS])
    return InputError(f"more than one pair of columns may hold the ids; choose with {listed}")


def _keywords(pair: Pair) -> str:
    return f"source={pair.source.title!r}, destination={pair.destination.title!r}"


def _announce(table: Table, pair: Pair, *, is_expected: bool) -> Choice:
    """The choice, with a note if it can only give zeros or if the values alone made it."""
    cure = "if the ids are in other columns, name them with source= and destination="
    looks_disjoint = not len(pair.shared) and pair.likeness < rivals.ALIKE
    has_room = table.row_count >= 3
    if looks_disjoint and has_room and table.shares_a_value(pair) is False:
        note = f"the columns {pair} share no value, so the graph is bipartite and has no triangles"
        return Choice(*pair.positions, f"{note}; {cure}")
    people_and_things = titles.are_people_and_things(*(column.title for column in pair.columns))
    if people_and_things and pair.are_integers and len(pair.shared):
        raise InputError(
            f"the columns {pair} seem to number different things, yet both hold "
            f"{pair.shared[0]}, which would be counted as one vertex; a bipartite graph has no "
            f"triangles, but if the ids are of one kind, set {_keywords(pair)}"
        )
    if is_expected or pair.naming is not Naming.NONE:
        return Choice(*pair.positions)
    return Choice(
        *pair.positions, f"the columns {pair} are read as the ids, by their values; {cure}"
    )
