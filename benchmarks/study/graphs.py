"""The graphs of the study, and the counts that it compares on each."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import delaunay, rmat, standard_graphs
from benchmarks.study import baselines as study_baselines
from cugraph_tc._engines import METHODS, choose_engine
from cugraph_tc._graph import OrientedGraph

CONTENDERS = (*METHODS, "forward", "unmasked")
# Smaller graphs of two kinds, so that a slope can be fitted with the shape held still.
SERIES = {"rmat": (rmat, range(11, 16)), "delaunay": (delaunay, range(14, 18))}


class Subject(NamedTuple):
    name: str
    rows: pd.DataFrame
    graph: OrientedGraph
    standard: bool
    """Whether it is one of the graphs of `make bench`."""


class Shape(NamedTuple):
    """What the tables say of a graph."""

    name: str
    standard: bool
    vertices: int
    edges: int
    triangles: int
    squared_degrees: int
    oriented_steps: int
    """The edges, and the pairs of edges that leave one vertex in degree order."""
    product_entries: int

    @property
    def family(self) -> str:
        if self.name.startswith(("road", "delaunay")):
            return "mesh"
        return "web" if self.name.startswith("web") else "scale-free"


def oriented(rows: pd.DataFrame) -> OrientedGraph:
    return tc.prepare(rows, engine="cpu", progress=False)._graph.part.oriented


def subjects(names: Collection[str] | None = None) -> Iterator[Subject]:
    """The standard graphs, then the series; or only those of them in `names`."""
    for name, rows, _ in standard_graphs():
        if names is None or name in names:
            yield Subject(name, rows, oriented(rows), standard=True)
    for kind, (generate, scales) in SERIES.items():
        for scale in scales:
            if names is None or f"{kind}-{scale}" in names:
                rows = generate(scale)
                yield Subject(f"{kind}-{scale}", rows, oriented(rows), standard=False)


def shape_of(subject: Subject) -> Shape:
    graph = subject.graph
    lengths = graph.list_lengths.astype(np.int64)
    return Shape(
        subject.name,
        subject.standard,
        graph.vertex_count,
        graph.edge_count,
        tc.total_triangles(subject.rows, engine="cpu", progress=False),
        int(graph.degrees @ graph.degrees),
        int(lengths @ (lengths + 1)) // 2,
        study_baselines.product_entries(graph),
    )


def total_on(name: str, graph: OrientedGraph, threads: int | None = None) -> int:
    """One contender's total. Nothing that an earlier call cached on the graph is reused."""
    graph = OrientedGraph(np, graph.offsets, graph.heads, graph.code_of_vertex, graph.edge_of_row)
    if name not in METHODS:
        return getattr(study_baselines, name)(graph)
    engine = choose_engine("cpu", on_device=False, threads=threads, progress=False)
    return engine.method(name).total(graph, engine)


def warm_up() -> None:
    graph = oriented(rmat(11))
    for name in CONTENDERS:
        total_on(name, graph)


def totals(graph: OrientedGraph, shape: Shape, memory_limit: float) -> dict[str, Callable[[], int]]:
    """The contenders for the total, less the unmasked product where it would not fit."""
    fits = study_baselines.unmasked_bytes(shape.product_entries) <= memory_limit
    return {n: partial(total_on, n, graph) for n in CONTENDERS if fits or n != "unmasked"}


def per_edge(rows: pd.DataFrame) -> dict[str, Callable[[], pd.DataFrame]]:
    call = partial(tc.edge_triangles, rows, engine="cpu", progress=False)
    return {method: partial(call, method=method) for method in METHODS}
