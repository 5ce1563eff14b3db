"""The distributed forms of the per-vertex functions and their summaries. `_api` documents them."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from typing import Any

import numpy as np
from dask.task_spec import TaskRef

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import vertices
from cugraph_tc._execution.dask.blocks import named_ids
from cugraph_tc._execution.dask.ids import restore
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.location import Frame, Series, array_of, frame_library
from cugraph_tc._measures import clustering as formulas
from cugraph_tc._measures.clustering import LowDegree

Totals = dict[str, Any]


def refuse_options(**options: Any) -> None:
    for keyword, value in options.items():
        if value is not None and value is not False:
            raise InputError(
                f"{keyword}= has no distributed form yet; leave it out, or if the edges fit in "
                "memory, gather them yourself and count without Dask"
            )


def triangle_count(data: Any, start_list: Any = None, **options: Any) -> Any:
    return _vertex_frame(Job(data, **options), start_list, None, "triangle-count")


def clustering(
    data: Any,
    start_list: Any = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: str | None = None,
    **options: Any,
) -> Any:
    refuse_options(directed=bool(directed), weight=weight, combine=combine)
    formulas.check_low_degree(low_degree)
    return _vertex_frame(Job(data, **options), start_list, low_degree, "clustering")


def average_clustering(
    data: Any,
    start_list: Any = None,
    directed: bool = False,
    weight: Hashable | None = None,
    low_degree: LowDegree = "zero",
    *,
    combine: str | None = None,
    **options: Any,
) -> float:
    refuse_options(directed=bool(directed), weight=weight, combine=combine)
    formulas.check_low_degree(low_degree)
    job = Job(data, **options)
    totals = job.compute(add_totals, _vertex_totals(job, start_list, low_degree))
    return formulas.average(totals["shares"], totals["defined"])


def transitivity(data: Any, **options: Any) -> float:
    job = Job(data, **options)
    totals = job.compute(add_totals, _vertex_totals(job, None, "zero"))
    return formulas.transitivity(totals["corners"] // 3, totals["wedges"])


def summarise(data: Any, **options: Any) -> dict[str, Any]:
    """The fields of the command line's summary, from one run."""
    job = Job(data, **options)
    rows = [job.add(count_rows, part, job.names, at) for at, part in enumerate(job.partitions)]
    totals = job.compute(add_totals, _vertex_totals(job, None, "zero") + rows)
    edges, triangles = totals["ends"] // 2, totals["corners"] // 3
    return {
        "vertices": totals["vertices"],
        "edges": edges,
        "triangles": triangles,
        "self_loops": totals["self_loops"],
        "duplicates": totals["rows"] - totals["self_loops"] - edges,
        "transitivity": formulas.transitivity(triangles, totals["wedges"]),
        "average_clustering": formulas.average(totals["shares"], totals["defined"]),
        "engine": "cuda" if job.settings.counts_on_device else "cpu",
        "method": job.method,
    }


def _table(job: Job, start_list: Any) -> list[TaskRef]:
    return vertices.select(job, vertices.vertex_table(job, job.tallies(), [job.method]), start_list)


def _vertex_frame(job: Job, start_list: Any, low_degree: LowDegree | None, name: str) -> Any:
    settings, table, add = job.settings, _table(job, start_list), job.tasks.add
    starts = add(first_rows, *(add(len, part) for part in table))
    like = job.tasks.constant(job.result_ids)
    parts = [
        job.add(measure_vertices, part, job.method, low_degree, like, starts, number)
        for number, part in enumerate(table)
    ]
    nothing = settings.xp.zeros(0, np.int64)
    empty = settings.frame({"vertex": settings.form.empty(), "degree": nothing, "sums": nothing})
    meta = measure_vertices(settings, empty, "sums", low_degree, job.result_ids, [0], 0)
    return job.tasks.frame(parts, meta.assign(vertex=job.result_ids), name)


def first_rows(*lengths: int) -> list[int]:
    return list(itertools.accumulate(lengths, initial=0))


def measure_vertices(
    settings: Settings,
    table: Frame,
    sums: str,
    low_degree: LowDegree | None,
    like: Series,
    starts: list[int],
    number: int,
) -> Frame:
    """A partition of `clustering`, or without `low_degree` one of `triangle_count`."""
    degrees, triangles = array_of(table["degree"]), array_of(table[sums]) // 2
    columns = {"counts": triangles}
    if low_degree is not None:
        shares = formulas.coefficients(settings.xp, triangles, formulas.wedges(degrees), low_degree)
        columns = {"degree": degrees, "triangles": triangles, "clustering": shares}
    frame = settings.frame({"vertex": restore(table["vertex"], like), **columns})
    first = starts[number]
    frame.index = frame_library(settings.form.device).RangeIndex(first, first + len(frame))
    return frame


def _vertex_totals(job: Job, start_list: Any, low_degree: LowDegree) -> list[TaskRef]:
    return [job.add(sum_measures, part, job.method, low_degree) for part in _table(job, start_list)]


def sum_measures(settings: Settings, table: Frame, sums: str, low_degree: LowDegree) -> Totals:
    degrees, triangles = array_of(table["degree"]), array_of(table[sums]) // 2
    wedges = formulas.wedges(degrees)
    coefficients = formulas.coefficients(settings.xp, triangles, wedges, low_degree)
    shares, defined = formulas.sum_and_count(settings.xp, coefficients)
    return {
        "vertices": len(table),
        "ends": int(degrees.sum()),
        "corners": int(triangles.sum()),
        # In halves, because a few hubs' wedges together can pass 2^63.
        "wedges": (int((wedges >> 32).sum()) << 32) + int((wedges & 0xFFFFFFFF).sum()),
        "shares": shares,
        "defined": defined,
    }


def count_rows(settings: Settings, partition: Frame, names: list[Hashable], number: int) -> Totals:
    columns = named_ids(partition, names, number)
    source, destination = (settings.form.conform(ids, name) for name, ids in columns.items())
    return {"rows": len(partition), "self_loops": int((source == destination).sum())}


def add_totals(*parts: Totals) -> Totals:
    names = {name for part in parts for name in part}
    return {name: sum(part.get(name, 0) for part in parts) for name in names}
