"""The calls that the doctor checks and times. Together they launch every CUDA kernel.

A job runs where its rows live: cuDF rows on the CUDA engine, and pandas rows on the CPU.
"""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from math import comb, log, sqrt
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import cugraph_tc as tc
from cugraph_tc._engines import METHODS
from cugraph_tc._frames.location import Frame, frame_library, move_frame, on_device

Result: TypeAlias = Frame | Mapping[str, int] | float

CLIQUE_SIZE = 24
_EDGES, _TRIANGLES = comb(CLIQUE_SIZE, 2), comb(CLIQUE_SIZE, 3)
_DEGREE, _COMMON = CLIQUE_SIZE - 1, CLIQUE_SIZE - 2
# Each vertex of a clique is listed once for each pair of the others.
_LISTED_IDS = comb(_DEGREE, 2) * sum(range(CLIQUE_SIZE))
_EVEN_TRIANGLES = comb(CLIQUE_SIZE // 2, 3)
# The eight measures of an edge of a clique, in the order of the manual.
_SIMILARITIES = (
    _COMMON,
    _COMMON / (2 * _DEGREE - _COMMON),
    _COMMON / _DEGREE,
    2 * _COMMON / (2 * _DEGREE),
    _COMMON / sqrt(_DEGREE * _DEGREE),
    _COMMON / log(_DEGREE),
    _COMMON / _DEGREE,
    _COMMON / (_DEGREE - 1),
)
_PARITY = {vertex: vertex % 2 for vertex in range(256)}
_PLACE_OF_TRANSITIVE = 9
"""Where "030T" stands among the 16 kinds of triad, counting from 1."""
TRUSS_K = 4


class Job(NamedTuple):
    name: str
    run: Callable[..., Result]
    clique_sum: float
    """The sum of the results on a clique of `CLIQUE_SIZE`, by formula. Id columns are left out."""
    cugraph_call: str | None = None
    """The nearest function of pylibcugraph, to time beside this job. It has no count per edge."""
    is_timed: bool = True


def _from_a_file(rows: Frame) -> Frame:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        move_frame(rows[["src", "dst"]], False).to_csv(path, index=False)
        return tc.edge_triangles(path, engine="cuda" if on_device(rows) else "cpu")


def _with_text_ids(rows: Frame) -> Frame:
    return tc.edge_triangles(rows[["src", "dst"]].astype("str"))


def _with_narrow_ids(rows: Frame) -> Frame:
    """The build is compiled apart for int32, the usual type of ids in cuGraph."""
    return tc.edge_triangles(rows[["src", "dst"]].astype("int32"))


def _with_large_ids(rows: Frame) -> Frame:
    return tc.edge_triangles(rows[["src", "dst"]] * 10**12)


def _weighted_clustering(rows: Frame) -> Frame:
    result = tc.clustering(rows, weight="weight", combine="max")
    return result[["vertex", "clustering"]]


def _count_listed(rows: Frame, **keywords: Any) -> int:
    return sum(map(len, tc.iter_triangles(rows, **keywords)))


def _both_ways(rows: Frame) -> Frame:
    """The rows and their reverses, so that each triangle is also a cycle."""
    reverses = rows.rename(columns={"src": "dst", "dst": "src"})[list(rows.columns)]
    return frame_library(on_device(rows)).concat([rows, reverses], ignore_index=True)


def _in_two_groups(rows: Frame) -> Frame:
    copies = [rows[["src", "dst"]].assign(group=group) for group in (0, 1)]
    both = frame_library(on_device(rows)).concat(copies, ignore_index=True)
    return tc.triangle_count(both, by="group")[["vertex", "counts"]]


def _scored_pairs(rows: Frame) -> Frame:
    return tc.similarity(rows, pairs=rows[["src", "dst"]], measures="all")


def _weighted_census(rows: Frame) -> Mapping[str, int]:
    """Each kind times its position, so that a triad of the wrong kind changes the sum."""
    census = tc.triad_census(rows)
    return {kind: place * count for place, (kind, count) in enumerate(census.items(), 1)}


JOBS = (
    *(
        Job(
            f"edge_triangles by {name}",
            partial(tc.edge_triangles, method=name),
            3 * _TRIANGLES,
            "triangle_count",
        )
        for name in METHODS
    ),
    *(
        Job(
            f"total_triangles by {name}",
            partial(tc.total_triangles, method=name),
            _TRIANGLES,
            "triangle_count",
        )
        for name in METHODS
    ),
    Job("edge_triangles of a file", _from_a_file, 3 * _TRIANGLES, is_timed=False),
    Job("edge_triangles of text ids", _with_text_ids, 3 * _TRIANGLES, is_timed=False),
    Job("edge_triangles of int32 ids", _with_narrow_ids, 3 * _TRIANGLES, is_timed=False),
    Job("edge_triangles of large ids", _with_large_ids, 3 * _TRIANGLES, is_timed=False),
    Job(
        "edge_triangles with labels",
        partial(tc.edge_triangles, labels=_PARITY, pattern=(0, 0, 0)),
        3 * _EVEN_TRIANGLES,
        is_timed=False,
    ),
    Job("triangle_count", tc.triangle_count, 3 * _TRIANGLES, "triangle_count"),
    Job(
        "triangle_count with vertices",
        partial(tc.triangle_count, vertices=range(2 * CLIQUE_SIZE)),
        3 * _TRIANGLES,
        is_timed=False,
    ),
    Job(
        "clustering",
        lambda rows: tc.clustering(rows)[["vertex", "clustering"]],
        CLIQUE_SIZE,
        "triangle_count",
    ),
    Job("weighted clustering", _weighted_clustering, CLIQUE_SIZE),
    Job("trussness", tc.trussness, CLIQUE_SIZE * _EDGES),
    Job(
        f"k_truss, k={TRUSS_K}",
        lambda rows: len(tc.k_truss(rows, TRUSS_K)),
        _EDGES,
        "k_truss_subgraph",
    ),
    Job("list_triangles", tc.list_triangles, _LISTED_IDS, is_timed=False),
    Job("iter_triangles", _count_listed, _TRIANGLES),
    Job("triangle_count by groups", _in_two_groups, 2 * 3 * _TRIANGLES, is_timed=False),
    Job(
        "similarity of the rows",
        partial(tc.similarity, measures="all"),
        _EDGES * sum(_SIMILARITIES),
    ),
    Job("similarity of pairs", _scored_pairs, _EDGES * sum(_SIMILARITIES), "jaccard_coefficients"),
    # The arcs of the clique ascend, so each triangle is transitive and counts once on each arc.
    Job("directed_triangles", tc.directed_triangles, 3 * _TRIANGLES),
    Job("triad_census", _weighted_census, _PLACE_OF_TRANSITIVE * _TRIANGLES),
    Job(
        "listing of cycles",
        lambda rows: _count_listed(_both_ways(rows), shape="cycle"),
        2 * _TRIANGLES,
    ),
    Job(
        "listing around a vertex",
        lambda rows: _count_listed(rows, start_list=rows["src"].iloc[:1]),
        comb(_DEGREE, 2),
        is_timed=False,
    ),
    # No two rows have one time, so exactly one row closes each triangle.
    Job("edge_triangles in time", partial(tc.edge_triangles, time="time"), _TRIANGLES),
    Job(
        "directed_triangles in a window",
        partial(tc.directed_triangles, time="time", window=_EDGES),
        _TRIANGLES,
    ),
)
