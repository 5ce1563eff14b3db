"""Our counts against one another, and against an independent library."""

from __future__ import annotations

import importlib
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from types import ModuleType
from typing import Any, Unpack

from cugraph_tc._algorithms.calls import Edges, FrameT, public
from cugraph_tc._algorithms.check_report import DIFFERENCES_SHOWN, CrossCheckReport
from cugraph_tc._engines import METHODS, Engine
from cugraph_tc._engines.vertex_sums import sum_at_vertices
from cugraph_tc._execution.opening import is_distributed, open_graph
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Columns, Graph, Per, ResultTypes, Values
from cugraph_tc._frames import to_cugraph
from cugraph_tc._frames.inputs import is_cugraph
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import array_library, cudf_stream, move_array, on_device

REFERENCE = "counts"
"""The column of the reference's counts, as cuGraph names it."""


@public
def cross_check(data: FrameT | Edges, **options: Unpack[GraphOptions]) -> CrossCheckReport:
    """Count afresh by every method, and compare with an independent library.

    The methods are compared edge by edge, and each with the reference vertex by vertex. With a
    GPU the reference is cuGraph's `triangle_count`. Without one, or with `engine="cpu"`, it is
    SciPy. Naming a `method` checks that one alone.

    Parameters
    ----------
    data : frame, graph, sparse matrix, array, path or PreparedGraph
        The edges, in any form that `edge_triangles` takes.
    **options
        `source`, `destination`, `by`, `vertices`, `method`, `engine`, `threads`, `progress`,
        `colors` and `storage_options`, as for `edge_triangles`.

    Returns
    -------
    CrossCheckReport
        Printable, with `ok`, the `reference` used and the first `differences`.

    Raises
    ------
    InputError
        If the data or an argument is not valid. The message names the cause and a cure.
    EngineError
        If the engine that is named cannot run here.

    See Also
    --------
    edge_triangles : The counts that are checked.

    Examples
    --------
    >>> report = tc.cross_check([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> report.ok, report.triangles
    (True, 1)
    """
    graph = open_graph(data, options, uses_rows=False)
    named = options.get("method", "auto")
    methods = METHODS if named == "auto" else (named,)
    types: ResultTypes = dict.fromkeys(methods, "int64")
    on_edges = graph.sum_over_triangles(partial(_count_by, methods), Per.EDGE, types)
    at_vertices = graph.sum_over_edges(
        partial(_sum_at_vertices, methods), Per.VERTEX, types, on_edges
    )
    reference, expected = _reference(graph, data, cpu_only=options.get("engine") == "cpu")
    both = graph.apply(_side_by_side, at_vertices, expected)
    findings = graph.examine(partial(_compare, methods), on_edges, both)
    total = sum(found.reference_sum for found in findings) // 3
    return CrossCheckReport(reference, graph.engine_name, methods, total, _differences(findings))


def _count_by(methods: tuple[str, ...], part: LoadedGraph, inputs: Columns) -> Columns:
    return {method: replace(part, method=method, cache={}).edge_counts() for method in methods}


def _sum_at_vertices(methods: tuple[str, ...], part: LoadedGraph, counts: Columns) -> Columns:
    return {method: sum_at_vertices(part.oriented, counts[method]) for method in methods}


def _side_by_side(xp: ModuleType, columns: Columns) -> Columns:
    return columns


def _reference(graph: Graph, data: object, cpu_only: bool) -> tuple[str, Values]:
    """The reference's name, and its count for each vertex.

    Only cuGraph counts a graph that fits no process, and only its own. Otherwise the reference
    counts each part, and its counts are added up as ours are.
    """
    distributed = is_distributed(data)
    use_cugraph, name = graph.ask_engine(partial(_choose_reference, cpu_only or distributed))
    if use_cugraph and _is_simple_cugraph(data):
        library = importlib.import_module("cugraph.dask" if distributed else "cugraph")
        with cudf_stream(True):
            counts = library.triangle_count(data)
        return name.replace("cugraph", library.__name__, 1), graph.vertex_values(counts, REFERENCE)
    count = partial(_reference_counts, use_cugraph)
    expected = graph.sum_over_triangles(count, Per.VERTEX, {REFERENCE: "int64"})
    return f"{name} in each task" if distributed else name, expected


def _is_simple_cugraph(data: Any) -> bool:
    return is_cugraph(data) and not (data.is_directed() or data.is_multigraph())


def _choose_reference(stay_on_engine: bool, engine: Engine) -> tuple[bool, str]:
    """Whether cuGraph is the reference, and the reference's name."""
    if (engine.on_device or not stay_on_engine) and to_cugraph.has_reference():
        return True, to_cugraph.reference_name()
    from cugraph_tc._algorithms import scipy_reference

    return False, scipy_reference.NAME


def _reference_counts(use_cugraph: bool, part: LoadedGraph, inputs: Columns) -> Columns:
    """It starts from the rows, so a fault in our build shows too."""
    source, destination = (move_array(part.ids.of_rows(end), use_cugraph) for end in (0, 1))
    if use_cugraph:
        count = to_cugraph.recoded_counts
    else:
        from cugraph_tc._algorithms.scipy_reference import vertex_counts as count
    return {REFERENCE: part.to_engine(count(source, destination, part.oriented.vertex_count))}


@dataclass(frozen=True)
class _Findings:
    """What the comparisons found among some edges or some vertices."""

    counts: dict[tuple[str, str], int]
    """How many differ, by "edges" or "vertices" and by method."""
    examples: dict[tuple[str, str], list[str]]
    reference_sum: int


def _compare(methods: tuple[str, ...], columns: Columns, name: Callable[[int], str]) -> _Findings:
    """Edges are compared with the first method, and vertices with the reference."""
    expected, first = columns.get(REFERENCE), methods[0]

    def describe(method: str, at: int) -> str:
        count = int(columns[method][at])
        if expected is None:
            return f"{name(at)}: {first} counts {int(columns[first][at])}, {method} {count}"
        halved = f"{count // 2}{'.5' * (count % 2)}"
        return f"{name(at)}: {method} counts {halved}, the reference {int(expected[at])}"

    # Each triangle lies on two of a vertex's edges. Halving ours would round an error of 1 away.
    plural, wanted = ("edges", columns[first]) if expected is None else ("vertices", 2 * expected)
    counts, examples = {}, {}
    for method in methods:
        differing = array_library(on_device(wanted)).flatnonzero(columns[method] != wanted)
        counts[plural, method] = len(differing)
        examples[plural, method] = [
            describe(method, at) for at in differing[:DIFFERENCES_SHOWN].tolist()
        ]
    return _Findings(counts, examples, 0 if expected is None else int(expected.sum()))


def _differences(findings: list[_Findings]) -> tuple[str, ...]:
    counts: Counter[tuple[str, str]] = Counter()
    examples: dict[tuple[str, str], list[str]] = defaultdict(list)
    for found in findings:
        counts.update(found.counts)
        for key, lines in found.examples.items():
            examples[key] += lines
    differences = []
    for (plural, method), count in counts.items():
        differences += examples[plural, method][:DIFFERENCES_SHOWN]
        if count > DIFFERENCES_SHOWN:
            differences.append(f"... and {count - DIFFERENCES_SHOWN:,} more {plural}")
    return tuple(differences)
