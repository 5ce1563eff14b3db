"""From `data` or `pairs=`, in memory or in a file, to a table of two ids."""

from __future__ import annotations

import os
from collections.abc import Hashable, Sequence
from dataclasses import replace

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._frames import inputs
from cugraph_tc._frames.id_values import listed_ids, move_ids
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import cudf_stream
from cugraph_tc._frames.pairs import pair_columns
from cugraph_tc._frames.table import ColumnNames, EdgeTable, name_list
from cugraph_tc._io.graph_file import GraphFile, read_graph_file


def is_path(data: object) -> bool:
    return isinstance(data, str | os.PathLike)


def lives_on_device(data: object) -> bool | None:
    """None for a file, which can be loaded to either place."""
    if isinstance(data, GraphFile):
        data = data.frame
    return None if is_path(data) else inputs.lives_on_device(data)


def table_of(
    data: object,
    engine: Engine,
    options: GraphOptions,
    reserved: Sequence[Hashable],
    all_columns: bool,
    snapshot: bool,
) -> EdgeTable:
    """`data` may also be a file that the command line has read already."""
    source, destination, by = options.get("source"), options.get("destination"), options.get("by")
    if is_path(data):
        keys = name_list(by, "by")
        wanted = None if all_columns else [*keys, *reserved]
        data = _read(data, engine, options, source, destination, keys, reserved, wanted)
    if isinstance(data, GraphFile):
        table = _of_file(data, by)
    else:
        table = inputs.edge_table(
            data, source, destination, by=by, reserved=reserved, snapshot=snapshot
        )
    if options.get("vertices") is None:
        return table
    with cudf_stream(table.on_device):
        return table.with_vertices(options["vertices"])


def table_of_pairs(
    pairs: object,
    graph_ids: tuple[ColumnNames, ColumnNames],
    keys: list[Hashable],
    engine: Engine,
    options: GraphOptions,
) -> EdgeTable:
    """`graph_ids` and `keys` name the graph's columns of ids and of groups."""
    if is_path(pairs):
        several = isinstance(graph_ids[0], list)
        source, destination = graph_ids if several else (None, None)
        pairs = _read(pairs, engine, options, source, destination, keys, (), None)
    if isinstance(pairs, GraphFile):
        pairs = pairs.frame
    pairs = inputs.collected(pairs)
    if (kind := kind_of(pairs)) is not None:
        names = kind.names(kind.hold(pairs))
    elif inputs.is_a(pairs, "dask.dataframe", "DataFrame"):
        raise InputError(
            "pairs= is a Dask frame and the graph is not; pass pairs.compute(), or pass the "
            "edges as a Dask frame too"
        )
    else:
        names = []
    source, destination = pair_columns(names, graph_ids, keys)
    try:
        table = inputs.edge_table(pairs, source, destination, by=keys or None)
    except TypeError:
        table = None
    if table is None or table.frame is None:
        raise InputError(
            f"pairs= cannot be a {type(pairs).__name__}; give a frame, an (m, 2) array, a list "
            "of pairs or a path"
        )
    return table


def refuse_taken_names(new_columns: NewColumns, names: Sequence[Hashable]) -> None:
    """A result never overwrites one of the user's columns."""
    for name, keyword in new_columns.items():
        if name in names:
            cure = "name the result" if keyword == "column" else "rename the results"
            raise InputError(
                f"there already is a column {name!r}; drop it, or {cure} with {keyword}="
            )


def _read(data, engine, options, source, destination, keys, reserved, wanted) -> GraphFile:
    with cudf_stream(engine.on_device):
        return read_graph_file(
            data, on_device=engine.on_device, source=source, destination=destination
        )


def _of_file(file: GraphFile, by: ColumnNames | None) -> EdgeTable:
    table = inputs.edge_table(file.frame, "src", "dst", by=by)
    if file.declared_vertices is None:
        return table
    with cudf_stream(table.on_device):
        ids = move_ids(listed_ids(file.declared_vertices), "the file", table.on_device)
    return replace(table, declared={"the file": ids})
