"""The backend as NetworkX sees it. Until a call is accepted, nothing heavy is imported."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping, Sequence, Sized

import networkx as nx

from cugraph_tc._networkx.graph import BackendGraph
from cugraph_tc._networkx.info import FUNCTIONS

# Below this, NetworkX is done in a few tens of milliseconds.
FEWEST_EDGES = 5_000
# We convert the whole graph, where NetworkX visits only the nodes that it is asked for.
LEAST_SHARE_OF_NODES = 0.1


def __getattr__(name: str) -> Callable[..., object]:
    """NetworkX looks a function up before it decides to call it, so the import waits."""
    if name not in FUNCTIONS:
        raise AttributeError(f"the cugraph_tc backend has no {name!r}")

    def call(*args: object, **kwargs: object) -> object:
        module = importlib.import_module(f"cugraph_tc._networkx.{FUNCTIONS[name].module}")
        return getattr(module, name)(*args, **kwargs)

    return call


def convert_from_nx(graph: nx.Graph, *args: object, **kwargs: object) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: object, *, name: str | None = None) -> object:
    return result.original if isinstance(result, BackendGraph) else result


def should_run(name: str, args: Sequence[object], kwargs: Mapping[str, object]) -> bool | str:
    """True, or why NetworkX alone is faster. An explicit `backend=` does not ask."""
    graph: nx.Graph = convert_to_nx(args[0] if args else kwargs["G"])
    parameter = FUNCTIONS[name].subset
    subset = None if parameter is None else args[1] if len(args) > 1 else kwargs.get(parameter)
    if subset is not None:
        few = isinstance(subset, Sized) and len(subset) < LEAST_SHARE_OF_NODES * len(graph)
        if few or subset in graph:
            return "too few of the nodes are asked for"
    wanted_ends = FEWEST_EDGES * (1 if graph.is_directed() else 2)
    for _, neighbours in graph.adjacency():
        wanted_ends -= len(neighbours)
        if wanted_ends <= 0:
            return True
    return f"the graph has fewer than {FEWEST_EDGES:,} edges"
