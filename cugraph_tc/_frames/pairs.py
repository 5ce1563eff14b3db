"""The user's `pairs=`: a table of two ids, which are looked up in a graph and never added to it."""

from __future__ import annotations

from typing import cast

import pandas as pd

from cugraph_tc._arrays import Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_columns import Ids, id_at
from cugraph_tc._frames.id_index import IdIndex
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame, Series, decoded, on_device
from cugraph_tc._frames.pair_columns import advising_on_pairs
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.warn import warn_user
from cugraph_tc._graph import MAX_ROWS

# A look-up in an `IdIndex` costs as much as passing over this many of the graph's ids.
LOOK_UP_COST = 32


def id_type_of(graph: LoadedGraph) -> str:
    """The `id_type=` with which a file's ids are read as this graph's are."""

    def of_column(column: Series) -> str:
        if column.dtype.kind in "iu":
            return "integer"
        # On the host, the dtype of text may be `object`, and only the values tell.
        is_text = pd.api.types.is_string_dtype(column.dtype if on_device(column) else column)
        return "text" if is_text else "auto"

    types = {of_column(decoded(column)) for column in graph.ids.columns if len(column)}
    return types.pop() if len(types) == 1 else "auto"


def find_pairs(graph: LoadedGraph, pairs: EdgeTable) -> tuple[Int64Array, Int64Array]:
    """The two vertices of each pair, as the engine's arrays; -1 for an id that is no vertex."""
    if len(pairs.source) > MAX_ROWS:
        raise InputError(f"one call scores at most {MAX_ROWS:,} pairs; pass them in batches")
    is_grouped = pairs.groups is not None
    # With groups, the name also serves in messages about their keys.
    names = ["pairs=" if is_grouped else f"{name} of pairs=" for name in pairs.id_names]
    with advising_on_pairs(graph.table.id_column_names):
        first, second = (
            graph.to_engine(_find(graph, ids, name, pairs.groups))
            for ids, name in zip((pairs.source, pairs.destination), names, strict=True)
        )
    if graph.is_whole and len(first) and int(first.max()) < 0 and int(second.max()) < 0:
        warn_user(unknown_pairs_note(id_at(pairs.source, 0), is_grouped))
    return first, second


def _find(graph: LoadedGraph, ids: Ids, name: str, groups: Frame | None) -> Int64Array:
    are_few = graph.is_prepared and LOOK_UP_COST * len(ids) < graph.oriented.vertex_count
    if are_few and not (graph.ids.is_composite or graph.table.on_device or on_device(ids)):
        index = graph.cached("id_index", lambda: IdIndex(graph.ids.series))
        if (found := index.find(cast(pd.Series, ids))) is not None:
            return found
    return graph.ids.find(ids, name, groups)


def unknown_pairs_note(example: object, is_grouped: bool) -> str:
    graph, spelled = ("its group", "ids and groups") if is_grouped else ("the graph", "ids")
    return (
        f"none of the ids in pairs=, such as {example!r}, is a vertex of {graph}, so every "
        f"score is 0; check that the pairs spell their {spelled} as the edges do"
    )
