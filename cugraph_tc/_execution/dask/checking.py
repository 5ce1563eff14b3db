"""The distributed cross-check.

No library counts on a graph that fits no process, but for cuGraph on its own distributed graph.
Otherwise the reference counts per vertex on each task's blocks, and its sums are compared.
"""

from __future__ import annotations

import importlib
from typing import Any, TypeAlias

import numpy as np

from cugraph_tc._engines import METHODS
from cugraph_tc._execution.dask import counting, vertices
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.counting import Tally
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.vertices import REFERENCE
from cugraph_tc._frames import to_cugraph
from cugraph_tc._frames.id_values import value_at
from cugraph_tc._frames.inputs import is_cugraph
from cugraph_tc._frames.location import Frame, array_of, move_array
from cugraph_tc._measures.report import DIFFERENCES_SHOWN, CrossCheckReport

Findings: TypeAlias = tuple[int, dict[tuple[str, str], tuple[int, list[str]]]]
"""The reference's corners; and for edges or vertices and a method, how many differ, and some."""


def cross_check(data: Any, **options: Any) -> CrossCheckReport:
    named = options.get("method", "auto")
    methods = METHODS if named == "auto" else (named,)
    job = Job(data, **options)
    if is_cugraph(data) and not (data.is_directed() or data.is_multigraph()):
        counted = job.each_task(counting.count_edges, methods)
        theirs = importlib.import_module("cugraph.dask").triangle_count(data)
        more = [job.add(reference_rows, part) for part in job.tasks.partitions(theirs)]
        reference = to_cugraph.reference_name().replace("cugraph.", "cugraph.dask.")
    else:
        counted, more = job.each_task(count_with_reference, methods), []
        reference = job.tasks.compute(job.add(reference_name), "", False) + " in each task"
    tallies = job.tallies(counted)
    table = vertices.vertex_table(job, tallies, [*methods, REFERENCE], more)
    parts = [
        job.add(compare_edges, methods, *pair) for pair in zip(job.blocks, tallies, strict=True)
    ]
    parts += [job.add(compare_vertices, methods, part) for part in table]
    corners, comparisons = job.compute(add_findings, parts, "Cross-checking")
    differences = []
    for (plural, _), (count, examples) in comparisons.items():
        differences += examples
        if count > len(examples):
            differences.append(f"... and {count - len(examples):,} more {plural}")
    engine = "cuda" if job.settings.counts_on_device else "cpu"
    return CrossCheckReport(reference, engine, methods, corners // 3, tuple(differences))


def reference_name(settings: Settings) -> str:
    if settings.engine().on_device:
        return to_cugraph.reference_name()
    return _scipy_reference().NAME


def _scipy_reference() -> Any:
    return importlib.import_module("cugraph_tc._measures.scipy_reference")


def count_with_reference(
    settings: Settings, methods: tuple[str, ...], weight: int, *blocks: Block
) -> list[Tally]:
    graph, codes = counting.task_graph(settings, *blocks)
    tallies = counting.tallies_of(
        settings, graph, counting.counts_by(graph, methods), weight, blocks
    )
    device, encoding = graph.engine.on_device, graph.ids.encoding
    count = to_cugraph.recoded_counts if device else _scipy_reference().vertex_counts
    source, destination = (move_array(end, device) for end in encoding.values)
    expected = settings.to_partitions(count(source, destination, encoding.code_count)) * weight
    for tally, own in zip(tallies, codes, strict=True):
        tally[REFERENCE] = expected[own]
        expected[own] = 0  # A vertex may be in all three blocks, and is credited once.
    return tallies


def reference_rows(settings: Settings, counts: Frame) -> Frame:
    ids = settings.form.conform(counts["vertex"], "cuGraph's result")
    rows = settings.frame({"vertex": ids, REFERENCE: array_of(counts["counts"]).astype(np.int64)})
    return rows.sort_values("vertex").reset_index(drop=True)


def compare_edges(
    settings: Settings, methods: tuple[str, ...], block: Block, tally: Tally
) -> Findings:
    first, comparisons = methods[0], {}
    for method in methods[1:]:
        edges = settings.xp.flatnonzero(tally[first] != tally[method])
        examples = []
        for edge in edges[:DIFFERENCES_SHOWN].tolist():
            low, high = (
                value_at(block["ids"], int(e[edge])) for e in (block["lows"], block["highs"])
            )
            examples.append(
                f"edge ({low!r}, {high!r}): {first} counts {int(tally[first][edge])}, "
                f"{method} {int(tally[method][edge])}"
            )
        comparisons["edges", method] = len(edges), examples
    return 0, comparisons


def compare_vertices(settings: Settings, methods: tuple[str, ...], table: Frame) -> Findings:
    expected, comparisons = array_of(table[REFERENCE]), {}
    for method in methods:
        # Compared unhalved, or an edge that is one too high would round away.
        doubled = array_of(table[method])
        rows = settings.xp.flatnonzero(doubled != 2 * expected)
        examples = []
        for row in rows[:DIFFERENCES_SHOWN].tolist():
            whole, half = divmod(int(doubled[row]), 2)
            examples.append(
                f"vertex {value_at(table['vertex'], row)!r}: {method} counts {whole}{'.5' * half}, "
                f"the reference {int(expected[row])}"
            )
        comparisons["vertices", method] = len(rows), examples
    return int(expected.sum()), comparisons


def add_findings(*findings: Findings) -> Findings:
    joined: dict[tuple[str, str], tuple[int, list[str]]] = {}
    for _, comparisons in findings:
        for key, (count, examples) in comparisons.items():
            earlier, shown = joined.get(key, (0, []))
            joined[key] = earlier + count, [*shown, *examples][:DIFFERENCES_SHOWN]
    return sum(corners for corners, _ in findings), joined
