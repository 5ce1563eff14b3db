"""The backend as NetworkX sees it. Until a call is accepted, nothing heavy is imported."""

from __future__ import annotations

import importlib
import math
import numbers
from collections.abc import Sized
from typing import Any

from cugraph_tc._networkx.graph import BackendGraph
from cugraph_tc._networkx.info import get_info

# Below this, NetworkX is done in a few tens of milliseconds.
FEWEST_EDGES = 5_000
# We convert the whole graph, where NetworkX visits only the nodes that it is asked for.
LEAST_SHARE_OF_NODES = 0.1


def __getattr__(name: str) -> Any:
    functions: Any = get_info()["functions"]
    if name not in functions:
        raise AttributeError(f"the cugraph_tc backend has no {name!r}")

    def call(*args: Any, **kwargs: Any) -> Any:
        algorithms = importlib.import_module("cugraph_tc._networkx.algorithms")
        return getattr(algorithms, name)(*args, **kwargs)

    return call


def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> BackendGraph:
    return BackendGraph(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if isinstance(result, BackendGraph) else result


def can_run(name: str, args: tuple, kwargs: dict[str, Any]) -> bool | str:
    """True, or why not. Weights are judged when they are read, to save a pass over the edges."""
    graph, second = _leading_arguments(args, kwargs)
    if name == "transitivity" and graph.is_directed():
        return "the transitivity of a directed graph follows only successors in NetworkX"
    if name == "k_truss" and not _is_finite_number(second):
        return "k is not a finite number"
    return True


def should_run(name: str, args: tuple, kwargs: dict[str, Any]) -> bool | str:
    """True, or why NetworkX alone is faster. An explicit `backend=` does not ask."""
    graph, nodes = _leading_arguments(args, kwargs)
    if name != "k_truss" and nodes is not None:
        few = isinstance(nodes, Sized) and len(nodes) < LEAST_SHARE_OF_NODES * len(graph)
        if few or nodes in graph:
            return "too few of the nodes are asked for"
    wanted_ends = FEWEST_EDGES * (1 if graph.is_directed() else 2)
    for _, neighbours in graph.adjacency():
        wanted_ends -= len(neighbours)
        if wanted_ends <= 0:
            return True
    return f"the graph has fewer than {FEWEST_EDGES:,} edges"


def _leading_arguments(args: tuple, kwargs: dict[str, Any]) -> tuple[Any, Any]:
    """The graph, and the nodes or k."""
    graph = convert_to_nx(args[0] if args else kwargs["G"])
    named = (kwargs[name] for name in ("nodes", "nbunch", "k") if name in kwargs)
    return graph, args[1] if len(args) > 1 else next(named, None)


def _is_finite_number(value: Any) -> bool:
    return isinstance(value, int) or (isinstance(value, numbers.Real) and math.isfinite(value))
