"""From arrays of an engine to result frames, in the user's ids and of the user's kind."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from cugraph_tc._arrays import Array, BoolArray
from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.id_values import move_ids
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame, Series, cudf_stream, move_array, move_frame
from cugraph_tc._frames.table import EdgeTable, id_column_titles


def result_kind(graph: LoadedGraph) -> NativeKind:
    return graph.table.kind or NativeKind(graph.engine.on_device)


def vertex_frame(
    graph: LoadedGraph, vertices: Mapping[str, Array], values: Mapping[str, Array]
) -> Frame:
    """The group's columns, then columns of vertices, which become ids, then columns of numbers."""
    kind, table = result_kind(graph), graph.table
    with cudf_stream(kind.device or table.on_device):
        columns: dict[Hashable, Series] = {}
        types: dict[Hashable, object] = {}
        group_rows = None
        for title, column in vertices.items():
            column = move_array(column, table.on_device)
            if graph.ids.groups is not None and group_rows is None:
                group_rows = graph.ids.group_of_vertex[column]
            titles = id_column_titles(title, table.id_width)
            types.update(zip(titles, table.id_types, strict=False))
            for name, ids in zip(titles, graph.ids.columns_at(column), strict=True):
                columns[name] = move_ids(ids, "the graph", kind.device)
        if group_rows is not None:
            columns = _group_columns(graph, group_rows, [*columns, *values]) | columns
            types.update(zip(table.group_names, table.group_types, strict=False))
        numbers = {name: move_array(array, kind.device) for name, array in values.items()}
        return kind.new(columns, numbers, types)


def group_frame(graph: LoadedGraph, values: Mapping[str, Array]) -> Frame:
    """A row for each group: its keys, then these arrays of the host."""
    kind, table = result_kind(graph), graph.table
    with cudf_stream(kind.device or table.on_device):
        columns = _group_columns(graph, None, list(values))
        types = dict(zip(table.group_names, table.group_types, strict=False))
        return kind.new(columns, {n: move_array(a, kind.device) for n, a in values.items()}, types)


def refuse_taken_by_group(group_names: Sequence[Hashable], names: Sequence[Hashable]) -> None:
    for name in group_names:
        if name in names:
            raise InputError(
                f"the column {name!r} of by= has the name of a column of the result; rename it"
            )


def _group_columns(
    graph: LoadedGraph, rows: Array | None, beside: Sequence[Hashable]
) -> dict[Hashable, Series]:
    assert graph.ids.groups is not None
    names, keys = graph.table.group_names, graph.ids.groups.keys
    refuse_taken_by_group(names, beside)
    keys = move_frame(keys, result_kind(graph).device)
    if rows is not None:
        keys = keys.take(move_array(rows, result_kind(graph).device)).reset_index(drop=True)
    return dict(zip(names, columns_of(keys), strict=True))


def with_columns(table: EdgeTable, device: bool, values: Mapping[str, Array]) -> Frame:
    """The user's rows with new columns. `device` says whether the engine is the CUDA one."""
    kind, frame = _rows(table, device)
    with cudf_stream(kind.device):
        for name, array in values.items():
            frame = kind.with_column(frame, name, move_array(array, kind.device))
    return frame


def rows_where(table: EdgeTable, device: bool, keep: BoolArray) -> Frame:
    kind, frame = _rows(table, device)
    with cudf_stream(kind.device):
        return kind.rows_where(frame, move_array(keep, kind.device))


def _rows(table: EdgeTable, device: bool) -> tuple[NativeKind, Frame]:
    """The rows of an array or a list follow the engine; a frame stays where it is."""
    assert table.frame is not None
    if table.kind is not None:
        return table.kind, table.kind.independent(table.frame)
    with cudf_stream(device or table.on_device):
        return NativeKind(device), move_frame(table.frame, device)


def edges_by_id(graph: LoadedGraph) -> tuple[dict[str, Array], Array]:
    """The two ends of each edge, lower id first, and the edges, all sorted by those ids."""
    xp, ranks = graph.engine.xp, graph.to_engine(graph.ids.ranks)
    tails, heads = ranks[graph.oriented.tails], ranks[graph.oriented.heads]
    keys = xp.minimum(tails, heads) << 32 | xp.maximum(tails, heads)
    edges = xp.argsort(keys)
    return _ends(graph, keys[edges]), edges


def arcs_by_id(graph: LoadedGraph) -> tuple[dict[str, Array], Array]:
    """The two ends of each distinct arc but self-loops, and a row of each, sorted by those ids."""
    xp, ranks = graph.engine.xp, graph.to_engine(graph.ids.ranks)
    sources, destinations = (ranks[graph.to_engine(graph.ids.of_rows(end))] for end in (0, 1))
    rows = xp.flatnonzero(sources != destinations)
    keys = sources[rows] << 32 | destinations[rows]
    if graph.table.rows_are_mutual:
        keys = xp.concatenate([keys, destinations[rows] << 32 | sources[rows]])
        rows = xp.concatenate([rows, rows])
    if len(keys):
        keys, firsts = xp.unique(keys, return_index=True)
        rows = rows[firsts]
    return _ends(graph, keys), rows


def _ends(graph: LoadedGraph, keys: Array) -> dict[str, Array]:
    order = graph.vertices()
    return {"src": order[keys >> 32], "dst": order[keys & np.int64(0xFFFFFFFF)]}
