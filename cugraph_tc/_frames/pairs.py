"""The user's `pairs=`: a table of two ids, which are looked up in a graph and never added to it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TypeAlias

import pandas as pd

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import Choice
from cugraph_tc._frames.id_columns import id_at
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Series, decoded, on_device
from cugraph_tc._frames.table import ColumnNames, EdgeTable, id_column_titles, name_list
from cugraph_tc._frames.warn import warn_user
from cugraph_tc._graph import MAX_ROWS

IdColumnNames: TypeAlias = tuple[ColumnNames, ColumnNames]
"""The columns that hold a graph's two ends."""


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
    titles: list[list[Hashable]] = [list(id_column_titles(end, width)) for end in ("src", "dst")]
    if all(name in names for name in titles[0] + titles[1]):
        return titles[0], titles[1]
    raise InputError(
        f"the graph's ids have several columns, so pairs= must be a frame or a file with the "
        f"columns {sources} and {destinations}; it has {list(names)}"
    )


def guess_for_pairs(
    choose: Callable[[], Choice], names: Sequence[Hashable], graph_ids: IdColumnNames
) -> Choice:
    """The chooser's guess, with its note or its error reworded for pairs.

    Its own words advise `source=`, which names the graph's column, and warn of a bipartite graph.
    """
    cure = f"name its id columns {graph_ids[0]!r} and {graph_ids[1]!r}, like those of the graph"
    try:
        choice = choose()
    except InputError as error:
        unclear = f"it is not clear which of the columns {list(names)} of pairs= hold the ids"
        raise InputError(f"{unclear}; {cure}") from error
    if choice.note is None:
        return choice
    chosen = f"the columns {names[choice.source]!r} and {names[choice.destination]!r}"
    return choice._replace(note=f"{chosen} of pairs= are read as the ids; if that is wrong, {cure}")


def has_text_ids(graph: LoadedGraph) -> bool:
    def is_text(column: Series) -> bool:
        # On the host, the dtype of text may be `object`, and only the values tell.
        return pd.api.types.is_string_dtype(column.dtype if on_device(column) else column)

    return all(len(column) and is_text(decoded(column)) for column in graph.ids.columns)


def find_pairs(graph: LoadedGraph, pairs: EdgeTable) -> tuple[Int64Array, Int64Array]:
    """The two vertices of each pair, as the engine's arrays; -1 for an id that is no vertex."""
    if len(pairs.source) > MAX_ROWS:
        raise InputError(f"one call scores at most {MAX_ROWS:,} pairs; pass them in batches")
    is_grouped = pairs.groups is not None
    # With groups, the name also serves in messages about their keys.
    names = ["pairs=" if is_grouped else f"{name} of pairs=" for name in pairs.id_names]
    first, second = (
        graph.to_engine(graph.ids.find(ids, name, pairs.groups))
        for ids, name in zip((pairs.source, pairs.destination), names, strict=True)
    )
    if graph.is_whole and len(first) and int(first.max()) < 0 and int(second.max()) < 0:
        warn_user(unknown_pairs_note(id_at(pairs.source, 0), is_grouped))
    return first, second


def unknown_pairs_note(example: object, is_grouped: bool) -> str:
    graph, spelled = ("its group", "ids and groups") if is_grouped else ("the graph", "ids")
    return (
        f"none of the ids in pairs=, such as {example!r}, is a vertex of {graph}, so every "
        f"score is 0; check that the pairs spell their {spelled} as the edges do"
    )
