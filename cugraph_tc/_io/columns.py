"""Which columns of a file hold the ids, and what each column is called in the result."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import Sample, choose_id_columns, names_id_columns
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.pair_columns import guess_for_pairs
from cugraph_tc._io.notes import note
from cugraph_tc._io.options import JobColumns, as_list
from cugraph_tc._io.parts import ONE_GRAPH, Part


class SampleError(Exception):
    """Carries a fault in a file past the chooser, whose own errors do not name the file."""


class IdPositions(NamedTuple):
    """Positions among a part's columns. Each list has several if an id has several columns."""

    sources: list[int]
    destinations: list[int]


@dataclass(frozen=True)
class ResultColumns:
    """The columns of the table that a plan gives, under their names in that table."""

    sources: tuple[str, ...] = ("src",)
    destinations: tuple[str, ...] = ("dst",)
    id_titles: tuple[tuple[Hashable, ...], tuple[Hashable, ...]] = (("src",), ("dst",))
    """What the file calls the same columns; without a header, their positions."""
    needed: frozenset[Hashable] | None = None
    """The columns to read beside the ids; None for all."""
    never_floats: frozenset[Hashable] = frozenset()
    """Columns of text that must keep their spelling unless they hold plain integers."""

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys([*self.sources, *self.destinations]))

    def wants(self, name: str) -> bool:
        return self.needed is None or name in self.needed or name in self.ids


def choose_ids(
    part: Part,
    job: JobColumns,
    sample: Callable[[], Sample],
    share_a_value: Callable[[int, int], bool] | None,
) -> IdPositions:
    """The id columns of the leading part: the user's, else the format's, else the chooser's."""
    try:
        return _choose_ids(part, job, sample, share_a_value)
    except SampleError as error:
        raise InputError(*error.args) from None
    except InputError as error:
        raise InputError(f"{part.name}: {error}") from None


def _choose_ids(
    part: Part,
    job: JobColumns,
    sample: Callable[[], Sample],
    share_a_value: Callable[[int, int], bool] | None,
) -> IdPositions:
    sources, destinations = part.options.sources, part.options.destinations
    if not part.options.named_ids and job.preferred_ids is not None and part.has_titles:
        preferred = [as_list(end) for end in job.preferred_ids]
        if all(name in part.names for name in preferred[0] + preferred[1]):
            sources, destinations = preferred
    firsts = [_position_of(part, name, "source") for name in sources]
    seconds = [_position_of(part, name, "destination") for name in destinations]
    if firsts and seconds and firsts != seconds:
        return IdPositions(firsts, seconds)
    if len(firsts) > 1:
        raise InputError(f"source= and destination= are both {sources}; name the other end too")
    if not firsts and not seconds and part.dialect is not None and not part.has_titles:
        visible = [position for position, name in enumerate(part.names) if name is not None]
        # An empty second cell is a missing id, and no reason to count the third.
        others = set(visible[2:]) - part.dialect.empty_columns
        if part.dialect.is_konect or part.dialect.empty_columns & set(visible[:2]) or not others:
            return IdPositions(visible[:1], visible[1:2])

    titles = chooser_titles(part)
    choose = partial(
        choose_id_columns,
        titles,
        sample,
        source=titles[firsts[0]] if firsts else None,
        destination=titles[seconds[0]] if seconds else None,
        reserved=[titles[at] for at in _reserved_positions(part, {*job.reserved, *job.group_keys})],
        index_levels=_index_levels(part),
        share_a_value=share_a_value,
    )
    graph_ids = job.preferred_ids
    choice = (
        choose()
        if graph_ids is None
        else guess_for_pairs(choose, titles, graph_ids, job.group_keys)
    )
    if choice.note:
        note(f"{part.name}: {choice.note}")
    return IdPositions([choice.source], [choice.destination])


def chooser_titles(part: Part) -> list[Hashable]:
    """The columns as the chooser knows them. It passes over an empty title as a saved index."""
    stored = len(part.stored_names)
    return [
        "" if name is None else name if part.has_titles or position >= stored else position
        for position, name in enumerate(part.names)
    ]


def _position_of(part: Part, wanted: Hashable, keyword: str) -> int:
    """A column that the user gave by its name, or by its position from 0."""
    names = part.names
    is_position = wanted not in names and re.fullmatch(r"[0-9]{1,9}", str(wanted))
    if is_position and int(str(wanted)) < len(names):
        return int(str(wanted))
    find_column([name for name in names if name is not None], wanted, keyword)
    return names.index(wanted)


def _reserved_positions(part: Part, reserved: Collection[Hashable]) -> list[int]:
    if part.has_titles:
        return [position for position, name in enumerate(part.names) if name in reserved]
    # Without a header, "weight" is whatever follows the ids, so it is sure only among three.
    return [
        position
        for position, name in enumerate(part.names)
        if f"column_{position}" in reserved
        or str(position) in reserved
        or (name in reserved and (name in part.keys or position == 2 == len(part.names) - 1))
    ]


def _index_levels(part: Part) -> list[int]:
    if part.schema is None:
        return []
    levels = (part.schema.pandas_metadata or {}).get("index_columns", [])
    return [position for position, name in enumerate(part.schema.names) if name in levels]


def matching_position(part: Part, leader: Part, position: int) -> int | None:
    """Where a part has the column that the leading part has at `position`."""
    if part.names == leader.names or not (part.has_titles or position >= len(leader.stored_names)):
        return position if position < len(part.names) else None
    title = leader.names[position]
    if title is None:
        return None
    if title in part.names:
        return part.names.index(title)
    folded = [name and name.casefold() for name in part.names]
    return folded.index(title.casefold()) if title.casefold() in folded else None


def assign_columns(
    parts: Sequence[Part], leader: Part, ids: IdPositions, job: JobColumns
) -> ResultColumns:
    """Fill in each part's `columns`, and describe the result."""
    titles = chooser_titles(leader)
    id_titles = tuple(tuple(titles[at] if titles[at] != "" else at for at in end) for end in ids)
    if len(ids.sources) == 1:
        sources, destinations = ["src"], ["dst"]
    else:
        # These keep their names, since one column may belong to both ends.
        sources, destinations = (
            [title if isinstance(title, str) else f"column_{title}" for title in end]
            for end in id_titles
        )
    spelling: dict[str, str] = {}
    for part in parts:
        positions = _ids_in(part, leader, ids)
        part.columns = dict(zip(sources + destinations, positions, strict=True))
        for position, name in _other_names(part, positions, job).items():
            if part.dialect is not None and part is not leader and name not in leader.names:
                name = spelling.get(name.casefold(), name)
            spelling.setdefault(name.casefold(), name)
            part.columns[unused_name(name, part.columns)] = position

    needed = None
    if job.needed is not None:
        needed = frozenset([*job.needed, *job.reserved, *job.group_keys])
        # If a column is missing, the job's error should list all that there are.
        needed = needed if needed <= {name for part in parts for name in part.columns} else None
    columns = ResultColumns(
        tuple(sources),
        tuple(destinations),
        (id_titles[0], id_titles[1]),
        needed,
        frozenset(job.group_keys),
    )
    for part in parts:
        part.columns = {name: at for name, at in part.columns.items() if columns.wants(name)}
    return columns


def unused_name(name: str, taken: Collection[str]) -> str:
    unique, number = name, 0
    while unique in taken:
        number += 1
        unique = f"{name}_{number}"
    return unique


def _ids_in(part: Part, leader: Part, ids: IdPositions) -> list[int]:
    """The id columns of any part. Parts with titles may differ in all their other columns."""
    found = [matching_position(part, leader, at) for at in ids.sources + ids.destinations]
    positions = [position for position in found if position is not None]
    is_alike = part.has_titles == leader.has_titles
    if part.dialect is not None and leader.dialect is not None:
        is_alike &= part.dialect.bipartite == leader.dialect.bipartite
        if not part.has_titles and not part.dialect.is_konect:
            is_alike &= len(part.names) == len(leader.names)
    if is_alike and len(positions) == len(found):
        return positions
    if part.schema is not None and not part.options.named_ids and names_id_columns(part.names):
        by_titles = choose_id_columns(chooser_titles(part), lambda: Sample(lambda _: [], 0))
        return [by_titles.source, by_titles.destination]
    own, leading = ([name for name in p.names if name is not None] for p in (part, leader))
    raise InputError(
        f"{part.name}: its columns {own} are not those of {leader.name}, {leading}; {ONE_GRAPH}"
    )


def _other_names(part: Part, ids: list[int], job: JobColumns) -> dict[int, str]:
    others = {at: name for at, name in enumerate(part.names) if name is not None and at not in ids}
    if part.dialect is not None and not part.has_titles:
        # Without a header, only numbers straight after the ids are called weights.
        for position in others.keys() & range(len(part.stored_names)):
            is_weight = position == max(ids) + 1 and position in part.dialect.number_columns
            others[position] = "weight" if is_weight else f"column_{position}"
            if str(position) in (*job.reserved, *job.group_keys):
                others[position] = str(position)  # The job will ask for it so, as in --time 2.
    return others
