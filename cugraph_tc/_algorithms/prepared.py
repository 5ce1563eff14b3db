"""From `data` and the shared keywords to a graph, built now or prepared earlier."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._columns import refuse_taken_name
from cugraph_tc._engines import Engine, choose_engine
from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_values import listed_ids, move_ids
from cugraph_tc._frames.inputs import edge_table, lives_on_device, refuse_column_choice
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import cudf_stream
from cugraph_tc._frames.table import EdgeTable


class PreparedGraph:
    """A graph that is built once and keeps its counts. `prepare` makes one.

    Attributes
    ----------
    vertex_count, edge_count : int
        The size of the simple undirected graph.
    engine : {"cuda", "cpu"}
        Where the graph lives.
    """

    def __init__(self, _graph: LoadedGraph) -> None:
        if not isinstance(_graph, LoadedGraph):
            raise TypeError("make a PreparedGraph with cugraph_tc.prepare(data)")
        self._graph = _graph

    @property
    def vertex_count(self) -> int:
        return self._graph.oriented.vertex_count

    @property
    def edge_count(self) -> int:
        return self._graph.oriented.edge_count

    @property
    def engine(self) -> str:
        return self._graph.engine.name

    def _sizes(self) -> dict[str, int]:
        """Showing a graph never starts a count."""
        sizes = {"vertices": self.vertex_count, "edges": self.edge_count}
        if self._graph.cache.keys() & {"edge_counts", "total"}:
            sizes["triangles"] = self._graph.total()
        return sizes

    def __repr__(self) -> str:
        sizes = ", ".join(f"{size:,} {name}" for name, size in self._sizes().items())
        return f"<PreparedGraph: {sizes}, on the {self.engine.upper()} engine>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td>{size:,}</td></tr>" for name, size in self._sizes().items()
        )
        return f"<b>PreparedGraph</b> on the {self.engine.upper()} engine<table>{rows}</table>"


@public
def prepare(data: Any, **options: Unpack[Options]) -> PreparedGraph:
    """Build a graph once, to pass as `data` to any number of calls.

    The result keeps its counts for later calls that name no method or engine. It is a graph
    object: per-edge results list each edge once, whatever the rows it was built from.

    Parameters
    ----------
    {data}
    {options}

    Examples
    --------
    >>> graph = tc.prepare([(0, 1), (1, 2), (2, 0), (1, 0)])
    >>> graph.edge_count, tc.total_triangles(graph)
    (3, 1)
    """
    graph = load(data, options, snapshot=True)
    return PreparedGraph(replace(graph, table=replace(graph.table, frame=None, kind=None)))


def engine_for(data: Any, options: Options) -> Engine:
    if options.get("colors") is not None:
        raise InputError("colors= splits a Dask frame, and this data is not one; leave it out")
    if isinstance(data, PreparedGraph):
        earlier = data._graph.engine
        place: bool | None = earlier.on_device
        options = {"threads": earlier.threads, "progress": earlier.progress, **options}
    else:
        place = None if isinstance(data, str | os.PathLike) else lives_on_device(data)
    return choose_engine(
        options.get("engine", "auto"),
        on_device=place,
        threads=options.get("threads"),
        progress=options.get("progress"),
    )


def table_of(
    data: Any, engine: Engine, options: Options, *, snapshot: bool = False, **read_options: Any
) -> EdgeTable:
    source, destination = options.get("source"), options.get("destination")
    if isinstance(data, PreparedGraph):
        refuse_column_choice(data, source, destination)
        table = data._graph.table
    elif isinstance(data, str | os.PathLike):
        from cugraph_tc._io import read_graph_file

        with cudf_stream(engine.on_device):
            file = read_graph_file(
                data,
                on_device=engine.on_device,
                source=source,
                destination=destination,
                **read_options,
            )
            table = edge_table(file.frame, "src", "dst")
            if file.declared_vertices is not None:
                ids = move_ids(listed_ids(file.declared_vertices), "the file", engine.on_device)
                table = replace(table, declared={"the file": ids})
    else:
        table = edge_table(data, source, destination, snapshot=snapshot)
    if options.get("vertices") is None:
        return table
    with cudf_stream(table.on_device):
        return table.with_vertices(options["vertices"])


def load(
    data: Any,
    options: Options,
    *,
    new_column: str | None = None,
    snapshot: bool = False,
    **read_options: Any,
) -> LoadedGraph:
    """The graph for one call. `new_column` is the name under which a per-edge result will go."""
    engine = engine_for(data, options)
    table = table_of(data, engine, options, snapshot=snapshot, **read_options)
    if new_column is not None:
        refuse_taken_name(new_column, table.column_names)
    if isinstance(data, PreparedGraph) and table is data._graph.table:
        graph = data._graph.on(engine)
    else:
        graph = LoadedGraph.build(table, engine)
    if (method := options.get("method", "auto")) != "auto":
        return replace(graph, method=method, cache={})
    return graph if options.get("engine", "auto") == "auto" else replace(graph, cache={})
