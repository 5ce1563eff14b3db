"""Which columns of `pairs=` hold the ids, and what to advise if that is in doubt."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import Choice, titles
from cugraph_tc._frames.table import ColumnNames, id_column_titles, name_list

IdColumnNames: TypeAlias = tuple[ColumnNames, ColumnNames]
"""The columns that hold a graph's two ends."""

_CANDIDATE_WORDS = frozenset({"suggested", "suggestion", "recommended"})
_NO_ID_WORDS = frozenset({"label", "y", "fold", "split", "pair", "note"})
"""What a training set has beside its pairs."""

_COLUMN_KEYWORDS = re.compile(r"\b(source|destination|header)=")
_GRAPH_KEYWORDS = re.compile(r"\b(vertices|id_type)=")
_READ_KEYWORDS = re.compile(
    r"\b(separator|comment|skip_lines|encoding|file_format|member|max_\w+)="
)


def pair_columns(
    names: Sequence[Hashable], graph_ids: IdColumnNames, keys: list[Hashable]
) -> tuple[ColumnNames | None, ColumnNames | None]:
    """Which of the pairs' columns hold the ids: those named like the graph's, or None to guess."""
    for key in keys:
        if key not in names:
            raise InputError(
                f"pairs= has no column {key!r}, and with by= each pair needs its group; "
                f"add the columns {keys} to it"
            )
    sources, destinations = (name_list(end, "source") for end in graph_ids)
    if all(name in names for name in sources + destinations):
        return graph_ids
    if (width := len(sources)) == 1:
        return None, None
    numbered: list[list[Hashable]] = [list(id_column_titles(end, width)) for end in ("src", "dst")]
    if all(name in names for name in numbered[0] + numbered[1]):
        return numbered[0], numbered[1]
    raise InputError(
        f"the graph's ids have several columns, so pairs= needs the columns {sources} and "
        f"{destinations}; it has {list(names)}"
    )


def guess_for_pairs(
    choose: Callable[[], Choice],
    names: Sequence[Hashable],
    graph_ids: IdColumnNames,
    keys: Collection[Hashable],
) -> Choice:
    """The chooser's guess, checked against the titles, and with advice that fits pairs.

    The chooser expects two columns that share their values, as the ends of edges do. Candidates
    often pair a few users with many strangers, and then a column of labels looks more like an end
    than they do. So titles count for more here, and a guess that they do not back gets a note.
    """
    free = {position: name for position, name in enumerate(names) if name not in keys}
    named, cure = titles.named_pairs(free), _naming_cure(graph_ids)
    suggested = _suggested_by_titles(free, named)
    try:
        choice = choose()
    except InputError as error:
        if suggested is None:
            unclear = f"it is not clear which of the columns {list(names)} of pairs= hold the ids"
            raise InputError(f"{unclear}; {cure}") from error
        choice = Choice(*suggested, note=str(error))
    chosen = choice.source, choice.destination
    if chosen in named and named[chosen].is_sure:
        return Choice(*chosen)
    if suggested is None:
        is_backed = not any(map(titles.words_of, free.values()))  # A file without a header.
    else:
        is_backed = set(suggested) == set(chosen)
        is_doubtful = any(at in suggested or _holds_no_ids(names[at]) for at in chosen)
        if is_doubtful and not is_backed and chosen not in named:
            chosen = suggested
    has_rival = any(at not in chosen and not _holds_no_ids(name) for at, name in free.items())
    if not has_rival or (is_backed and choice.note is None):
        return Choice(*chosen)
    columns = f"the columns {names[chosen[0]]!r} and {names[chosen[1]]!r}"
    return Choice(*chosen, f"{columns} of pairs= are read as the ids; if that is wrong, {cure}")


def _suggested_by_titles(
    free: Mapping[int, Hashable], named: Mapping[tuple[int, int], titles.Naming]
) -> tuple[int, int] | None:
    """The only two titles that name things, or else the only two that pair up."""
    things = [position for position, name in free.items() if _names_a_thing(name)]
    pairs = [pair for pair, naming in named.items() if naming is not titles.Naming.GROUP]
    if len(things) == 2 and not any(named[pair].is_sure for pair in pairs):
        return things[0], things[1]
    return pairs[0] if len(pairs) == 1 else None


def _names_a_thing(title: Hashable) -> bool:
    is_candidate = not _CANDIDATE_WORDS.isdisjoint(titles.words_of(title)[-1:])
    return (is_candidate or titles.is_entity(title)) and not _holds_no_ids(title)


def _holds_no_ids(title: Hashable) -> bool:
    words = set(titles.words_of(title)) - {"id"}
    is_known = titles.is_measure(title) or titles.is_saved_index(title)
    return is_known or (bool(words) and (words <= _NO_ID_WORDS or titles.is_row_key(title)))


def _naming_cure(graph_ids: IdColumnNames) -> str:
    are_positions = all(isinstance(end, int) for end in graph_ids)
    source, destination = ("src", "dst") if are_positions else graph_ids
    return f"name its id columns {source!r} and {destination!r}"


def advice_for_pairs(message: str, graph_ids: IdColumnNames) -> str:
    """A message about edges, without its advice on keywords that apply only to the graph."""
    fact, *advice = message.split("; ")
    cures = []
    for clause in advice:
        if _COLUMN_KEYWORDS.search(clause):
            cures.append(f"if pairs= is misread, {_naming_cure(graph_ids)}")
        elif _READ_KEYWORDS.search(clause):
            cures.append(f"{clause} in tc.read_edgelist, and give its result as the pairs")
        elif not _GRAPH_KEYWORDS.search(clause):
            cures.append(clause)
    if advice and not cures:
        cures.append("the ids of pairs= must be of the graph's type")
    return "; ".join([fact, *dict.fromkeys(cures)])


@contextmanager
def advising_on_pairs(graph_ids: IdColumnNames) -> Iterator[None]:
    """Reword errors by `advice_for_pairs`."""
    try:
        yield
    except InputError as error:
        error.args = (advice_for_pairs(str(error), graph_ids),)
        raise
