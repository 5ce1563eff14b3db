"""From `data`, in memory or in a file, to a table of two ids."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import cast

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._frames import inputs
from cugraph_tc._frames.id_values import listed_ids, move_ids
from cugraph_tc._frames.location import cudf_stream
from cugraph_tc._frames.table import ColumnNames, EdgeTable, id_name_lists
from cugraph_tc._io.graph_file import GraphFile, read_graph_file
from cugraph_tc._io.sources.paths import Paths, is_path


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
        _, _, keys = id_name_lists(source, destination, by)
        with cudf_stream(engine.on_device):
            data = read_graph_file(
                cast(Paths, data),
                on_device=engine.on_device,
                columns=None if all_columns else (),
                reserved=reserved,
                group_keys=keys,
                source=source,
                destination=destination,
                storage_options=options.get("storage_options"),
            )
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


def refuse_taken_names(new_columns: NewColumns, names: Sequence[Hashable]) -> None:
    """A result never overwrites one of the user's columns."""
    for name, keyword in new_columns.items():
        if name in names:
            cure = "name the result" if keyword == "column" else "rename the results"
            raise InputError(
                f"there already is a column {name!r}; drop it, or {cure} with {keyword}="
            )


def _of_file(file: GraphFile, by: ColumnNames | None) -> EdgeTable:
    table = inputs.edge_table(file.frame, file.source, file.destination, by=by)
    table = replace(table, rows_are_mutual=file.is_undirected)
    if not isinstance(file.id_names[0], int):  # Positions in one file say nothing of another.
        table = replace(table, id_column_names=file.id_names)
    if file.declared_vertices is None:
        return table
    with cudf_stream(table.on_device):
        ids = move_ids(listed_ids(file.declared_vertices), "the file", table.on_device)
    return replace(table, declared={"the file": ids})
