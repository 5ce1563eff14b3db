"""From `data` and the shared keywords to a graph that can be asked, wherever it lives."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from cugraph_tc._engines import METHODS
from cugraph_tc._errors import InputError
from cugraph_tc._execution.local import LocalGraph, open_local_graph
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._execution.prepared import PreparedGraph, graph_of
from cugraph_tc._execution.protocol import Graph
from cugraph_tc._frames.location import is_a
from cugraph_tc._io.graph_file import GraphFile


def is_distributed(data: object) -> bool:
    if isinstance(data, PreparedGraph):
        return not isinstance(graph_of(data, {}), LocalGraph)
    if isinstance(data, GraphFile):
        data = data.frame
    if is_a(data, "cugraph", "Graph"):
        return data.is_multi_gpu()  # type: ignore[attr-defined]
    return is_a(data, "dask.dataframe", "DataFrame")


def open_graph(
    data: object,
    options: GraphOptions,
    new_columns: NewColumns | None = None,
    reserved: Sequence[Hashable | None] = (),
    *,
    uses_rows: bool = True,
    all_columns: bool = False,
    snapshot: bool = False,
) -> Graph:
    """The graph for one call.

    Parameters
    ----------
    new_columns
        The names under which per-edge results will go. They are checked before any work.
    reserved
        Columns that the call reads besides the ids, such as a weight. None is passed over.
    uses_rows
        False saves the build some work, but rules out `rows` and results beside the user's rows.
    all_columns
        Read all of a file's columns, as is done anyway if there are `new_columns`.
    snapshot
        Hold nothing that a later change to `data` would reach.
    """
    if options.get("method", "auto") not in ("auto", *METHODS):
        choices = ", ".join(map(repr, ("auto", *METHODS)))
        raise InputError(f"unknown method {options['method']!r}; use one of {choices}")
    new_columns = new_columns or {}
    if isinstance(data, PreparedGraph):
        return graph_of(data, options).reopened(options, new_columns)
    columns = [name for name in reserved if name is not None and isinstance(name, Hashable)]
    if is_distributed(data):
        from cugraph_tc._execution.dask.opening import open_dask_graph

        return open_dask_graph(data, options, new_columns, columns)
    return open_local_graph(
        data,
        options,
        new_columns,
        columns,
        uses_rows=uses_rows,
        all_columns=all_columns or bool(new_columns),
        snapshot=snapshot,
    )
