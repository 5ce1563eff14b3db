"""From the user's data and keywords to a `DaskGraph`."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import dask.dataframe as dd

from cugraph_tc._execution.dask.columns import choose_columns
from cugraph_tc._execution.dask.graph import DaskGraph
from cugraph_tc._execution.dask.internals import empty_partition
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.shuffles import Shuffles
from cugraph_tc._execution.dask.source import Source
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._execution.tables import refuse_taken_names
from cugraph_tc._frames import from_cugraph, inputs
from cugraph_tc._frames.location import on_device
from cugraph_tc._frames.table import ColumnNames
from cugraph_tc._io.graph_file import GraphFile


def open_dask_graph(
    data: object, options: GraphOptions, new_columns: NewColumns, reserved: Sequence[Hashable]
) -> DaskGraph:
    """`data` is a Dask frame, a file that was read as one, or a distributed cuGraph graph."""
    source, destination, by = options.get("source"), options.get("destination"), options.get("by")
    declared, id_names, is_frame, symmetric = [options.get("vertices")], None, True, False
    rows_are_mutual = isinstance(data, GraphFile) and data.is_undirected
    if isinstance(data, GraphFile):
        source, destination = data.source, data.destination
        if not isinstance(data.id_names[0], int):  # Positions in one file say nothing of another.
            id_names = data.id_names
        declared.append(data.declared_vertices)
        data = data.frame
    elif from_cugraph.is_cugraph(data):
        inputs.refuse_column_choice(data, source, destination, by)
        is_frame, symmetric = False, not data.is_directed()
        data, source, destination = _cugraph_edges(data)
    assert isinstance(data, dd.DataFrame)
    settings = Settings(
        on_device(empty_partition(data)), symmetric=symmetric, rows_are_mutual=rows_are_mutual
    )
    settings = settings.updated(options)
    edges = Source(data, choose_columns(data, source, destination, by, reserved))
    chooses_colors, progress = options.get("colors") is None, options.get("progress")
    shuffles = Shuffles(
        edges,
        settings,
        progress,
        chooses_colors=chooses_colors,
        other_columns=reserved,
        returns_to_rows=is_frame and bool(new_columns),
    )
    graph = DaskGraph(shuffles, options, is_frame, id_names)
    refuse_taken_names(new_columns, graph.column_names)
    if chooses_colors or edges.needs_survey(settings):
        shuffles.source = edges.surveyed(settings, progress)
    for vertices in declared:
        if vertices is not None:
            shuffles.source = shuffles.source.with_vertices(settings, vertices, progress)
    return graph


def _cugraph_edges(graph: object) -> tuple[dd.DataFrame, ColumnNames, ColumnNames]:
    """The edges, and the names of their id columns. A distributed graph has no isolated vertex."""
    edges = from_cugraph.cugraph_edges(graph)
    # cuGraph forgets what the weights were called; take the user's name for them too.
    own_name = getattr(graph, "weight_column", None)
    if "weight" in edges.columns and isinstance(own_name, str) and own_name not in edges.columns:
        edges = edges.assign(**{own_name: edges["weight"]})
    return edges, *from_cugraph.cugraph_id_columns(edges)
