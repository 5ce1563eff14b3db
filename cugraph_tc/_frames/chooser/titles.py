"""What the columns' titles say. A title is read word by word, so `src_ip` needs no entry."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import TypeAlias

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import vocabulary as known

Words: TypeAlias = tuple[str, ...]
Positions: TypeAlias = tuple[int, int]
"""The source column and the destination column."""

_SAVED_INDEX = re.compile(r"|Unnamed: \d+(\.\d+)?|__index_level_\d+__|__null_dask_index__")
_CHANGE_OF_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_NOUNS = known.ID_WORDS | known.NAME_WORDS | known.ENTITIES | known.GROUPS | known.MEASURES
_ALL_WORDS = _NOUNS | known.SOURCES | known.DESTINATIONS | known.RECORDS
_LONGEST_TITLE = 80


class Naming(IntEnum):
    """How surely two titles name the ends of an edge. Lower is surer."""

    PLAIN = 0
    """`source`/`target`, `FromNodeId`/`ToNodeId`."""
    ENTITY = 1
    """`src_ip`/`dst_ip`, `payer`/`payee`, `Person1.id`/`Person2.id`, `u`/`v`."""
    NAME = 2
    """`from_name`/`to_name`: two vertices may have one name."""
    HINT = 3
    """`a`/`b`, `author`/`parent_author`, or `from_x`/`to_x` where the word x is unknown."""
    GROUP = 4
    """`from_country`/`to_country`."""
    NONE = 5

    @property
    def is_sure(self) -> bool:
        return self < Naming.HINT


def words_of(title: Hashable) -> Words:
    """The words of a title, in lower case. A position in a file without a header has none."""
    if isinstance(title, tuple):
        return tuple(word for part in title for word in words_of(part))
    return _split(title) if isinstance(title, str) and len(title) <= _LONGEST_TITLE else ()


@lru_cache(maxsize=1024)
def _split(title: str) -> Words:
    # Brackets hold a unit or an id space, as in "weight (kg)" and ":START_ID(Person)".
    spaced = _CHANGE_OF_CASE.sub(" ", re.sub(r"\(.*?\)|\[.*?\]", " ", title))
    parts = re.findall(r"[^\W\d_]+|\d+", spaced.casefold())
    return tuple(word for part in parts for word in _unfused(part) or (part,))


def _unfused(text: str) -> Words:
    """The known words that were run together, as in "tonodeid"; none if there are others."""
    if text in _ALL_WORDS:
        return (text,)
    for cut in range(2, len(text) - 1):
        if text[:cut] in _ALL_WORDS and (rest := _unfused(text[cut:])):
            return (text[:cut], *rest)
    return ()


def is_saved_index(title: Hashable) -> bool:
    return isinstance(title, str) and _SAVED_INDEX.fullmatch(title.strip()) is not None


def is_measure(title: Hashable) -> bool:
    """Whether the title says that the column holds times, amounts or scores."""
    words = words_of(title)
    # A letter names a measure only at the end: `edge_w` is a weight, and `w_geocode` is not.
    nouns = [word for word in words if word in _NOUNS and (len(word) > 1 or word == words[-1])]
    return words[-2:] in known.RESULT_ENDINGS or (bool(nouns) and nouns[-1] in known.MEASURES)


def is_row_key(title: Hashable) -> bool:
    """Whether the title is one like `txn_id` or `index`, which says nothing of a vertex."""
    words = set(words_of(title))
    key_words = (known.ID_WORDS - {"node", "nodes", "vertex"}) | known.RECORDS | {"hash"}
    return title in ("#", "level_0") or (bool(words) and words <= key_words)


def is_group(title: Hashable) -> bool:
    return not known.GROUPS.isdisjoint(words_of(title))


def is_name(title: Hashable) -> bool:
    return not known.NAME_WORDS.isdisjoint(words_of(title)[-1:])


def is_side(title: Hashable) -> bool:
    words = words_of(title)
    return len(words) == 1 and words[0] in known.SIDES


def is_parent(title: Hashable) -> bool:
    return not known.PARENTS.isdisjoint(words_of(title))


def is_entity(title: Hashable) -> bool:
    """Whether the title is one like `user` or `shop_id`."""
    words = words_of(title)
    if not words or is_row_key(title) or is_group(title):
        return False
    return words[-1] in known.ID_WORDS | known.ENTITIES


def are_people_and_things(first: Hashable, second: Hashable) -> bool:
    """Whether two titles are like `userId` and `movieId`, each numbered on its own."""
    one, other = (set(words_of(title)) - known.ID_WORDS for title in (first, second))
    in_order = one <= known.PEOPLE and other <= known.THINGS
    return bool(one and other) and (in_order or (other <= known.PEOPLE and one <= known.THINGS))


def standard_pair(titles: Mapping[int, Hashable]) -> Positions | None:
    """The first of the standard pairs of titles that the table has, in any letter case."""
    positions = defaultdict(list)
    for position, title in titles.items():
        if isinstance(title, str):
            positions[title.strip().casefold()].append(position)
    for source, destination in known.STANDARD_PAIRS:
        if positions[source] and positions[destination]:
            for name in (source, destination):
                if len(positions[name]) > 1:
                    raise InputError(
                        f"more than one of the columns {list(titles.values())} reads as {name!r}; "
                        "choose the ids with source= and destination=, or rename one"
                    )
            return positions[source][0], positions[destination][0]
    return None


def named_pairs(titles: Mapping[int, Hashable]) -> dict[Positions, Naming]:
    """Every two titles that differ as the two ends of an edge would, the surest first."""
    # Titles can pair up if they have the same family of marking word, and the same other words.
    groups: dict[tuple[str, frozenset[str]], tuple[list[int], ...]]
    groups = defaultdict(lambda: ([], [], []))
    for position, title in titles.items():
        words = () if is_measure(title) else words_of(title)
        for at, word in enumerate(words):
            stem = frozenset(words[:at] + words[at + 1 :]) - known.ID_WORDS
            for family, side in _markings(word):
                groups[family, stem][side].append(position)
    pairs: dict[Positions, Naming] = {}
    for (family, stem), (sources, destinations, thirds) in groups.items():
        for pair in ((s, d) for s in sources for d in destinations if s != d and not thirds):
            naming = _naming(family, stem, *(words_of(titles[position]) for position in pair))
            if naming < pairs.get(pair, Naming.NONE):
                pairs[pair] = naming
    for pair in _qualified_pairs(titles):
        if pair[::-1] not in pairs:
            pairs.setdefault(pair, Naming.HINT)
    return dict(sorted(pairs.items(), key=lambda item: item[::-1]))


def _qualified_pairs(titles: Mapping[int, Hashable]) -> Iterator[Positions]:
    """A title, and the same with a word before it, as `author` and `parent_author`."""
    stems = {
        position: tuple(word for word in words_of(title) if word not in known.ID_WORDS)
        for position, title in titles.items()
        if not (is_measure(title) or is_group(title) or is_row_key(title) or is_name(title))
    }
    position_of = {stem: position for position, stem in reversed(stems.items()) if stem}
    for position, stem in stems.items():
        shorter = [stem[cut:] for cut in range(1, len(stem))]
        if len(stem) == 1 and stem[0].startswith("co"):
            shorter.append((stem[0][2:],))
        if stem[-1:] == ("1",):  # pandas reads a second `Account` as `Account.1`.
            shorter.append(stem[:-1])
        yield from ((position_of[words], position) for words in shorter if words in position_of)


def _markings(word: str) -> Iterator[tuple[str, int]]:
    """The families in which a word marks the source (0), the destination (1) or a third column."""
    if word in known.SOURCES or word in known.DESTINATIONS:
        yield "direction", int(word in known.DESTINATIONS)
    elif len(word) > 4 and word.endswith(("er", "or", "ee", "ed")):  # As in mentor and mentee.
        yield f"verb {word[:-2]}", int(word[-1] != "r")
    for partners in known.PARTNERS:
        if word in partners:
            yield f"partner {partners[0]}", partners.index(word)
    for numbering in known.NUMBERINGS:
        if word in numbering:
            yield f"number {numbering[0]}", min(numbering.index(word), 2)


def _naming(family: str, stem: frozenset[str], source: Words, destination: Words) -> Naming:
    if stem & known.GROUPS:
        return Naming.GROUP
    if not stem <= known.ENTITIES | known.NAME_WORDS | {"h", "4", "6"}:  # Zeek writes id.orig_h.
        return Naming.HINT
    if len(source) == 1 and (family.startswith("number") or source == ("start",)):
        return Naming.NONE if source == ("x",) else Naming.HINT
    if stem & known.NAME_WORDS:
        return Naming.NAME
    is_plain = known.PLAIN_SOURCES & {*source} and known.PLAIN_DESTINATIONS & {*destination}
    return Naming.PLAIN if is_plain and not stem else Naming.ENTITY


def names_id_columns(cells: Sequence[Hashable]) -> bool:
    """Whether a row of a text file reads as the titles of a source and a destination."""
    titles = dict(enumerate(cells))
    return any(
        naming.is_sure and min(len(str(titles[position])) for position in pair) > 1
        for pair, naming in named_pairs(titles).items()
    )
