"""Reads a per-edge result for a drawing: its graph, the column to draw, and vertices' colours."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import cast

import numpy as np
import pandas as pd

from cugraph_tc._algorithms.directed import KINDS
from cugraph_tc._algorithms.similarity_measures import MEASURES
from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.local import open_local_graph
from cugraph_tc._execution.opening import is_distributed
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.frame_ids import counted_on
from cugraph_tc._frames.id_columns import id_frame, listed_ids_of_width
from cugraph_tc._frames.id_values import listed_ids
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Series,
    array_of,
    cudf_stream,
    frame_library,
    is_a,
    move_array,
    on_device,
    unwrap,
)
from cugraph_tc._frames.table import id_column_titles
from cugraph_tc._plots import shortened
from cugraph_tc._plots.sketch import Links, taken_to_host

# The columns that the package adds. By default the first of these that a frame has is drawn.
RESULT_COLUMNS = tuple(dict.fromkeys(["triangles", "trussness", *KINDS, "jaccard", *MEASURES]))
# cuGraph's communities and components are numbered, but their numbers are no amounts.
NUMBERED_CLASSES = ("partition", "cluster", "labels")


class NamedColumns:
    """The columns of any kind of frame in memory, as pandas or cuDF Series."""

    def __init__(self, frame: object, cure: str) -> None:
        if is_distributed(frame):
            raise InputError(
                "a Dask frame cannot be drawn as a network; filter it, then compute() it"
            )
        if (kind := kind_of(frame)) is None:
            raise InputError(f"a {type(frame).__name__} cannot be drawn; {cure}")
        self._kind = kind
        with cudf_stream(kind.device):
            self._frame = kind.hold(cast(pd.DataFrame, frame))
        self.names = kind.names(self._frame)

    def get(self, name: Hashable, keyword: str) -> Series:
        with cudf_stream(self._kind.device):
            column = self._kind.column(self._frame, find_column(self.names, name, keyword))
            column = column.reset_index(drop=True)
        column.name = name
        return column


def open_result(
    edges: object, names: Sequence[Hashable], column: Hashable | None, given: GraphOptions
) -> LoadedGraph:
    """The graph of a result's rows, on the columns that it was counted on unless `given` others."""
    remembered = counted_on(edges) or _composite_ids(names)
    if given.get("source") is not None or given.get("destination") is not None:
        remembered = {"by": remembered.get("by")}
    options = remembered | {key: value for key, value in given.items() if value is not None}
    reserved = [name for name in names if name == column or _is_result(name)]
    if len(names) - len(reserved) < 2:
        reserved = [column] if len(names) > 2 else []
    return open_local_graph(edges, cast(GraphOptions, options), reserved=reserved).part


def default_column(names: Sequence[Hashable]) -> str | None:
    return next((name for name in RESULT_COLUMNS if name in names), None)


def is_directed_count(column: Hashable | None) -> bool:
    return isinstance(column, str) and column.endswith(KINDS)


def links_of_rows(graph: LoadedGraph, column: Series | None, directed: bool) -> Links:
    """The distinct edges or arcs, each with the row in which its value is highest."""
    xp, oriented = graph.engine.xp, graph.oriented
    tails, heads = (graph.to_engine(graph.ids.of_rows(end)) for end in (0, 1))
    link_of_row = 2 * oriented.edge_of_row.astype(np.int64)
    if directed:
        link_of_row += (tails > heads).astype(np.int64)
    rows = xp.flatnonzero(tails != heads)
    numbers = None if column is None else _numbers(column)
    values = None if numbers is None else graph.to_engine(numbers)
    if values is not None:
        rows = rows[xp.argsort(-values[rows], kind="stable")]
    measure = None if values is None or column is None else shortened(column.name, 40)
    notes: tuple[str, ...] = ()
    if len(rows):
        _, firsts, links = xp.unique(link_of_row[rows], return_index=True, return_inverse=True)
        highest = rows[firsts]
        if values is not None and (values[highest][links] != values[rows]).any():
            notes = (f"Where rows repeat, the highest {measure} is drawn.",)
        rows = highest
    return Links(
        tails[rows],
        heads[rows],
        None if values is None else values[rows],
        graph.edge_counts()[oriented.edge_of_row[rows]],
        None if column is None else lambda links: taken_to_host(column, rows[links]),
        measure,
        directed,
        notes,
    )


def find_centre(graph: LoadedGraph, around: object) -> int:
    with cudf_stream(graph.table.on_device):
        ids = listed_ids_of_width([around], graph.table.id_width, "around=")
    known, wanted, _ = graph.ids.shared_codes(ids, "around=")
    found = graph.engine.xp.flatnonzero(graph.to_engine(known) == int(wanted[0]))
    if len(found) == 0:
        raise InputError(f"around={around!r} is not a vertex of these rows; give one of their ids")
    if len(found) > 1:
        raise InputError(
            f"around={around!r} is a vertex in {len(found)} groups of {graph.table.group_names}; "
            "keep the rows of one group first"
        )
    return int(found[0])


def vertex_values(graph: LoadedGraph, given: object, vertices: Int64Array) -> pd.Series:
    """What `vertex_color=` says of each of these vertices, on the host; null where it is silent."""
    xp, width, keys = graph.engine.xp, graph.table.id_width, graph.table.group_names
    given, groups = unwrap(given), None
    if isinstance(given, Mapping):
        ids = listed_ids_of_width(list(given), width, "vertex_color=")
        values = pd.Series(list(given.values()))
    elif is_a(given, "pandas", "Series") or is_a(given, "cudf", "Series"):
        values = cast(Series, given)
        ids = listed_ids_of_width(values.index, width, "vertex_color=")
    else:
        titles = id_column_titles("vertex", width)
        cure = (
            f"give vertex_color= a dict, a Series indexed by id, or a frame of {titles} and values"
        )
        columns = NamedColumns(given, cure)
        others = [name for name in columns.names if name not in (*titles, *keys)]
        if not others or not set(titles) <= set(columns.names):
            raise InputError(f"the vertices' columns are {columns.names}; {cure}")
        parts = [columns.get(title, "vertex_color") for title in titles]
        ids = id_frame(parts) if width > 1 else listed_ids(parts[0])
        values = columns.get(others[-1], "vertex_color")
        if keys and set(keys) <= set(columns.names):
            by_key = {key: columns.get(key, "by") for key in keys}
            groups = frame_library(on_device(values)).DataFrame(by_key)

    if groups is None:
        known, wanted, count = graph.ids.shared_codes(ids, "vertex_color=")
        drawn = graph.to_engine(known)[graph.to_engine(vertices)]
    else:  # An id that is no vertex is found as -1, so the codes start one higher.
        wanted = graph.ids.find(ids, "vertex_color=", groups) + 1
        drawn, count = graph.to_engine(vertices + 1), graph.oriented.vertex_count + 1
    row_of_code = xp.full(count, -1, np.int64)
    row_of_code[graph.to_engine(wanted)] = xp.arange(len(wanted))
    rows = move_array(row_of_code[drawn], False)
    found = taken_to_host(values, rows[rows >= 0]).set_axis(np.flatnonzero(rows >= 0))
    if values.name in NUMBERED_CLASSES:
        found = found.astype("category")
    return found.reindex(range(len(vertices)))


def _is_result(name: Hashable) -> bool:
    """A result's name may have a prefix."""
    return isinstance(name, str) and name.endswith(RESULT_COLUMNS)


def _composite_ids(names: Sequence[Hashable]) -> dict[str, object]:
    """The result for a graph object with ids of several columns has `0_src`, `1_src` and so on."""
    width = next(part for part in range(len(names) + 1) if f"{part}_src" not in names)
    sources, destinations = (id_column_titles(end, width) for end in ("src", "dst"))
    if width < 2 or not set(destinations) <= set(names):
        return {}
    return {"source": sources, "destination": destinations}


def _numbers(column: Series) -> Array | None:
    """A column of numbers as float64, with a null as the lowest; None for any other column."""
    if getattr(column.dtype, "kind", "O") not in "iufb":
        return None
    with cudf_stream(on_device(column)):
        return array_of(column.astype("float64").fillna(-np.inf))
