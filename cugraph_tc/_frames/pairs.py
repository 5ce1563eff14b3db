"""The user's `pairs=`: a table of two ids, which are looked up in a graph and never added to it."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Sequence

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._frames.id_columns import id_at
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.table import ColumnNames, EdgeTable, id_column_titles, name_list


def pair_columns(
    names: Sequence[Hashable], graph_ids: tuple[ColumnNames, ColumnNames], keys: list[Hashable]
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


def find_pairs(graph: LoadedGraph, pairs: EdgeTable) -> tuple[Int64Array, Int64Array]:
    """The two vertices of each pair, as the engine's arrays; -1 for an id that is no vertex."""
    ends = zip((pairs.source, pairs.destination), pairs.id_names, strict=True)
    first, second = (
        graph.to_engine(graph.ids.find(ids, f"{name} of pairs=", pairs.groups))
        for ids, name in ends
    )
    if graph.is_whole and len(first) and int(graph.engine.xp.maximum(first, second).max()) < 0:
        warn_of_unknown_pairs(id_at(pairs.source, 0))
    return first, second


def warn_of_unknown_pairs(example: object) -> None:
    warnings.warn(
        f"none of the ids in pairs=, such as {example!r}, is a vertex of the graph, so every "
        "score is 0; check that the pairs spell their ids as the edges do",
        InputWarning,
        stacklevel=6,
    )
