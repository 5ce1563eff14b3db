"""The public face of a graph that is built once and asked many times."""

from __future__ import annotations

from cugraph_tc._errors import InputError
from cugraph_tc._execution import stored
from cugraph_tc._execution.local import LocalGraph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Graph
from cugraph_tc._frames.table import name_list


class PreparedGraph:
    """A graph that is built once and keeps its counts. `prepare` makes one.

    It can be pickled and copied, unless it lives on a Dask cluster. A pickle holds the edges as
    plain data, opens in every later release, and is built and counted afresh when it is loaded.

    Attributes
    ----------
    vertex_count, edge_count : int
        The size of the simple undirected graph; with `by`, of all groups together.
    engine : {"cuda", "cpu"}
        Where the graph lives.
    """

    # Pickles name the class by this path, which will stay.
    __module__ = "cugraph_tc"

    def __init__(self, _graph: Graph) -> None:
        if Graph not in type(_graph).__mro__:
            raise TypeError("make a PreparedGraph with cugraph_tc.prepare(data)")
        self._graph = _graph

    @property
    def vertex_count(self) -> int:
        return self._graph.sizes()["vertices"]

    @property
    def edge_count(self) -> int:
        return self._graph.sizes()["edges"]

    @property
    def engine(self) -> str:
        return self._graph.engine_name

    def __repr__(self) -> str:
        sizes = ", ".join(f"{size:,} {name}" for name, size in self._graph.sizes().items())
        return f"<PreparedGraph: {sizes}, on the {self.engine.upper()} engine>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td>{size:,}</td></tr>"
            for name, size in self._graph.sizes().items()
        )
        return f"<b>PreparedGraph</b> on the {self.engine.upper()} engine<table>{rows}</table>"

    def __getstate__(self) -> stored.State:
        if not isinstance(self._graph, LocalGraph):
            raise TypeError(
                "a graph prepared on Dask lives on its cluster, and cannot be pickled; write the "
                "edges to Parquet, and prepare them again"
            )
        return stored.state_of(self._graph.part)

    def __setstate__(self, state: stored.State) -> None:
        self._graph = LocalGraph(stored.graph_from(state), {})


def graph_of(prepared: PreparedGraph, options: GraphOptions) -> Graph:
    """What a prepared graph holds, for a call whose keywords leave its columns as they are."""
    if options.get("source") is not None or options.get("destination") is not None:
        raise InputError(
            "source= and destination= name columns, and a PreparedGraph has none; leave them out"
        )
    graph = prepared._graph
    if name_list(options.get("by"), "by") not in ([], graph.group_names):
        raise InputError(
            f"a PreparedGraph's groups are fixed, and this one has {graph.group_names or 'none'}; "
            "give by= to prepare() itself"
        )
    return graph
