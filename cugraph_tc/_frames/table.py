"""The one form in which every kind of input reaches the build: rows of two ids."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._errors import InputError
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.frame_ids import id_positions, with_record_of_columns
from cugraph_tc._frames.id_columns import Ids, id_frame, listed_ids_of_width, move_any_ids, width_of
from cugraph_tc._frames.id_values import listed_ids, move_ids
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, Series, frame_library, on_device

ColumnNames: TypeAlias = Hashable | Sequence[Hashable]
"""One column's name, or a list of several. A tuple is one name, as it is in pandas."""


@dataclass(frozen=True)
class EdgeTable:
    source: Ids
    destination: Ids
    weights: Callable[[Hashable], Series]
    """Gives the named column or edge attribute, a value per row, as yet unchecked."""
    weight_names: Callable[[], list[Hashable]] = list
    """Gives the names that `weights` knows, other than those of the ids and the groups."""
    declared: dict[str, Ids] = field(default_factory=dict)
    """Ids that are vertices even if no row has them, under a name for messages."""
    id_names: tuple[str, str] = ("the source column", "the destination column")
    """What messages call the two ends."""
    id_column_names: tuple[ColumnNames, ColumnNames] = ("src", "dst")
    """The columns that hold the two ends, as `source=` and `destination=` would name them."""
    groups: Frame | None = None
    """The columns of `by=`."""
    frame: Frame | None = None
    """The rows to give back with per-edge results; None for a graph object."""
    kind: NativeKind | None = None
    """The kind of frame for results; None leaves that to the engine."""
    id_types: tuple[object, ...] = ()
    """For each column of an id, the type in the user's library that results give it, or None."""
    group_types: tuple[object, ...] = ()
    symmetric: bool = False
    """Whether this is an undirected graph object, listed with each edge in both directions."""
    rows_are_mutual: bool = False
    """Whether a row stands for both arcs of its edge, as in a file that says it is undirected."""
    nodes: dict[Hashable, int] | None = None
    """For NetworkX, whose nodes may be any objects: the numbers that stand for them above."""

    @property
    def on_device(self) -> bool:
        return on_device(self.source)

    @property
    def id_width(self) -> int:
        """The number of columns that make up one id."""
        return width_of(self.source)

    @property
    def group_names(self) -> list[Hashable]:
        return [] if self.groups is None else list(self.groups.columns)

    @property
    def column_names(self) -> list[Hashable]:
        """The columns beside which a per-edge result goes."""
        if self.frame is None:
            ends = (id_column_titles(end, self.id_width) for end in ("src", "dst"))
            return [*self.group_names, *(title for titles in ends for title in titles)]
        return (self.kind or NativeKind(self.on_device)).names(self.frame)

    def with_vertices(self, vertices: object) -> EdgeTable:
        if self.nodes is None:
            ids = listed_ids_of_width(vertices, self.id_width, "vertices=")
            name = "vertices="
            if name in self.declared:
                name = f"vertex list {len(self.declared)}"
            added = move_any_ids(ids, "vertices=", self.on_device)
            return replace(self, declared={**self.declared, name: added})
        nodes = dict(self.nodes)
        for node in move_ids(listed_ids(vertices), "vertices=", False):
            nodes.setdefault(node, len(nodes))
        return replace(self, nodes=nodes, declared={"the graph": pd.Series(np.arange(len(nodes)))})


def weights_by_name(columns: Mapping[Hashable, Series]) -> Callable[[Hashable], Series]:
    """The `weights` of a table that has these columns."""
    names = list(columns)
    return lambda name: columns[names[find_column(names, name, "weight")]]


def id_column_titles(title: str, width: int) -> list[str]:
    """What a result calls the columns of one id: `vertex`, or as in cuGraph `0_vertex` and on."""
    return [title] if width == 1 else [f"{part}_{title}" for part in range(width)]


def name_list(names: ColumnNames | None, keyword: str) -> list[Hashable]:
    """The columns that a keyword names: none, one, or several different ones."""
    if names is None:
        return []
    listed = names if isinstance(names, list) else [names]
    if not listed or not all(isinstance(name, Hashable) for name in listed):
        given = "an empty list" if not listed else f"a {type(names).__name__}"
        raise InputError(
            f"{keyword}= cannot be {given}; give the name of a column or a list of names, and add "
            "any computed values to the table as a column first"
        )
    if len(set(listed)) < len(listed):
        raise InputError(f"{keyword}={names!r} names a column twice; name each once")
    return listed


def id_name_lists(
    source: ColumnNames | None, destination: ColumnNames | None, by: ColumnNames | None
) -> tuple[list[Hashable], list[Hashable], list[Hashable]]:
    """The three keywords as lists, checked against one another."""
    sources, destinations = name_list(source, "source"), name_list(destination, "destination")
    keys = name_list(by, "by")
    if max(len(sources), len(destinations)) > 1 and len(sources) != len(destinations):
        raise InputError(
            f"source= names {len(sources)} columns and destination= {len(destinations)}; "
            "an id of several columns needs as many at both ends, in the same order"
        )
    if len(sources) > 1 and sources == destinations:
        raise InputError(
            f"source= and destination= are both {sources}, so every row would be a self-loop; "
            "name the other end's columns"
        )
    for key in keys:
        if key in sources + destinations:
            raise InputError(
                f"the column {key!r} is named both in by= and as an id; each group is its own "
                "graph already, so leave it out of source= and destination="
            )
    return sources, destinations, keys


def table_of_frame(
    frame: Frame,
    kind: NativeKind,
    source: ColumnNames | None,
    destination: ColumnNames | None,
    by: ColumnNames | None = None,
    reserved: Sequence[Hashable] = (),
) -> EdgeTable:
    """`reserved` columns have another use, such as a weight, so no guess takes them for ids."""
    frame = kind.hold(frame)
    names = kind.names(frame)
    sources, destinations, keys = id_name_lists(source, destination, by)
    key_positions = [find_column(names, key, "by") for key in keys]
    if len(sources) > 1:
        firsts = [find_column(names, name, "source") for name in sources]
        seconds = [find_column(names, name, "destination") for name in destinations]
    else:
        source, destination = (given[0] if given else None for given in (sources, destinations))
        first, second = id_positions(frame, kind, source, destination, [*keys, *reserved])
        firsts, seconds = [first], [second]

    def ids_at(positions: list[int]) -> Ids:
        columns = [kind.column(frame, position) for position in positions]
        return id_frame(columns) if len(columns) > 1 else columns[0]

    if len(firsts) > 1:
        chosen: tuple[ColumnNames, ColumnNames] = sources, destinations
        id_names = f"the columns {sources}", f"the columns {destinations}"
    else:
        chosen = names[first], names[second]
        id_names = f"column {names[first]!r}", f"column {names[second]!r}"
        if id_names[0] == id_names[1]:
            id_names = f"column {first}", f"column {second}"
    groups = None
    if keys:
        columns = [kind.column(frame, at).reset_index(drop=True) for at in key_positions]
        groups = frame_library(kind.device).DataFrame(dict(zip(keys, columns, strict=True)))
    is_told = (sources or destinations or reserved) and chosen != ("src", "dst")
    if keys or (is_told and len(names) > 2) or kind.note(frame):
        ends = {
            "source": [names[at] for at in firsts],
            "destination": [names[at] for at in seconds],
        }
        frame = with_record_of_columns(frame, kind, {**ends, "by": keys})
    used = {*firsts, *seconds, *key_positions}
    return EdgeTable(
        ids_at(firsts),
        ids_at(seconds),
        weights=lambda name: kind.column(frame, find_column(names, name, "weight")),
        weight_names=lambda: [name for at, name in enumerate(names) if at not in used],
        id_names=id_names,
        id_column_names=chosen,
        groups=groups,
        frame=frame,
        kind=kind,
        id_types=tuple(kind.shared_type(frame, *at) for at in zip(firsts, seconds, strict=True)),
        group_types=tuple(kind.shared_type(frame, at) for at in key_positions),
    )
