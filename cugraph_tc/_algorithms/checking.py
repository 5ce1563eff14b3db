"""Our counts against one another, and against an independent library."""

from __future__ import annotations

import importlib.util
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Options, public
from cugraph_tc._algorithms.prepared import load
from cugraph_tc._arrays import Array
from cugraph_tc._engines import METHODS, why_no_gpu
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._frames import to_cugraph
from cugraph_tc._frames.id_values import value_at
from cugraph_tc._frames.inputs import is_cugraph
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import move_array
from cugraph_tc._measures.report import DIFFERENCES_SHOWN
from cugraph_tc._measures.report import CrossCheckReport as CrossCheckReport


@public
def cross_check(data: Any, **options: Unpack[Options]) -> CrossCheckReport:
    """Count afresh by every method, and compare with an independent library.

    The methods are compared edge by edge, and each with the reference vertex by vertex. With a
    GPU the reference is `cugraph.triangle_count`. Without one, or with `engine="cpu"`, it is
    SciPy. Naming a `method` checks that one alone.

    Parameters
    ----------
    {data}
    {options}

    Returns
    -------
    CrossCheckReport
        Printable, with `ok`, the `reference` used and the first `differences`.

    Examples
    --------
    >>> report = tc.cross_check([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> report.ok, report.triangles
    (True, 1)
    """
    return check(load(data, options), data, options)


def check(graph: LoadedGraph, data: Any, options: Options) -> CrossCheckReport:
    named = options.get("method", "auto")
    methods = METHODS if named == "auto" else (named,)
    reference, expected = _reference(graph, data, options.get("engine") == "cpu")
    counts = {name: replace(graph, method=name, cache={}).edge_counts() for name in methods}
    differences: list[str] = []
    for method in methods[1:]:
        differences += _edge_differences(graph, counts, methods[0], method)
    for method in methods:
        differences += _vertex_differences(graph, method, counts[method], expected)
    total = int(expected.sum()) // 3
    return CrossCheckReport(reference, graph.engine.name, methods, total, tuple(differences))


def _reference(graph: LoadedGraph, data: Any, cpu_only: bool) -> tuple[str, Array]:
    """The reference's name, and its count for each vertex."""
    device = graph.engine.on_device or (not cpu_only and _has_cugraph() and why_no_gpu() is None)
    if device and is_cugraph(data) and not (data.is_directed() or data.is_multigraph()):
        return to_cugraph.reference_name(), to_cugraph.own_graph_counts(data, graph)
    source, destination = (move_array(graph.ids.of_rows(end), device) for end in (0, 1))
    if device:
        counts = to_cugraph.recoded_counts(source, destination, graph.oriented.vertex_count)
        return to_cugraph.reference_name(), graph.to_engine(counts)
    from cugraph_tc._measures import scipy_reference

    counts = scipy_reference.vertex_counts(source, destination, graph.oriented.vertex_count)
    return scipy_reference.NAME, counts


def _has_cugraph() -> bool:
    return "cugraph" in sys.modules or importlib.util.find_spec("cugraph") is not None


def _edge_differences(
    graph: LoadedGraph, counts: dict[str, Array], first: str, second: str
) -> Iterator[str]:
    def describe(edge: int) -> str:
        ends = (_id(graph, int(end[edge])) for end in (graph.oriented.tails, graph.oriented.heads))
        return (
            f"edge ({', '.join(ends)}): {first} counts {int(counts[first][edge])}, "
            f"{second} {int(counts[second][edge])}"
        )

    return _first_few(graph, counts[first] != counts[second], describe, "edges")


def _vertex_differences(
    graph: LoadedGraph, method: str, counts: Array, expected: Array
) -> Iterator[str]:
    # Compared unhalved, or an edge that is one too high would round away.
    doubled = sum_at_vertices(graph.oriented, counts)

    def describe(vertex: int) -> str:
        whole, half = divmod(int(doubled[vertex]), 2)
        return (
            f"vertex {_id(graph, vertex)}: {method} counts {whole}{'.5' * half}, "
            f"the reference {int(expected[vertex])}"
        )

    return _first_few(graph, doubled != 2 * expected, describe, "vertices")


def _first_few(
    graph: LoadedGraph, differs: Array, describe: Callable[[int], str], plural: str
) -> Iterator[str]:
    places = graph.engine.xp.flatnonzero(differs)
    yield from map(describe, places[:DIFFERENCES_SHOWN].tolist())
    if len(places) > DIFFERENCES_SHOWN:
        yield f"... and {len(places) - DIFFERENCES_SHOWN:,} more {plural}"


def _id(graph: LoadedGraph, vertex: int) -> str:
    return repr(value_at(graph.ids.series, vertex))
