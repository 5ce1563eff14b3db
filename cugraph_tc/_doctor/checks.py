"""Checks of every job: against formulas, the other engine, and an independent library."""

from __future__ import annotations

import math
import traceback
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import cugraph_tc as tc
from cugraph_tc._doctor import graphs
from cugraph_tc._doctor.jobs import CLIQUE_SIZE, JOBS, Job, Result
from cugraph_tc._engines import Method
from cugraph_tc._frames.location import move_frame

# The larger graph keeps many blocks of a GPU busy at once, so that a race can show.
POWER_LAW_SCALES = (7, 11)
MESH_SIDE = 16
# These are just enough for a hub's packed row to be cut into pieces, and for a row's number not
# to fit into its sort key.
HUB_LEAVES = 33_000
LONE_EDGES = 2**20
INPUT_COLUMNS = ("src", "dst", "weight", "time", "vertex")
TOLERANCE = 1e-9


class Check(NamedTuple):
    name: str
    against: str
    failure: str | None
    """What differed, or the traceback of an error. None if the check passed."""


def run_checks(use_gpu: bool) -> Iterator[Check]:
    """Yield each check as it ends. An error fails its own check, and the others go on."""
    samples = {f"power-law-{scale}": graphs.power_law(scale) for scale in POWER_LAW_SCALES}
    samples["mesh"] = graphs.mesh(MESH_SIDE)
    for job in JOBS:
        yield _check_job(job, samples, use_gpu)
    if use_gpu:
        yield from check_large_graphs()
    for name, rows in samples.items():
        yield cross_check(name, rows, use_gpu)


def check_large_graphs() -> Iterator[Check]:
    """Check the two CUDA kernels that only a large graph launches."""
    hubs = graphs.two_hubs(HUB_LEAVES)
    yield _check_rows("two hubs by matrix", hubs, "matrix", [HUB_LEAVES], others=1)
    sparse = graphs.clique_and_lone_edges(CLIQUE_SIZE, LONE_EDGES)
    in_clique = [CLIQUE_SIZE - 2] * math.comb(CLIQUE_SIZE, 2)
    yield _check_rows("two million vertices", sparse, "intersection", in_clique, others=0)


def _check_rows(
    name: str, rows: pd.DataFrame, method: Method, first: list[int], others: int
) -> Check:
    """On the GPU, the first rows must have the counts `first`, and every later row `others`."""
    expected = pd.DataFrame({"triangles": first + [others] * (len(rows) - len(first))})
    try:
        found = tc.edge_triangles(move_frame(rows[["src", "dst"]], True), method=method)
        failure = _first_difference(_as_table(found[["triangles"]]), expected, "a formula")
    except Exception:  # Whatever went wrong is the finding.
        failure = error_details()
    return Check(name, "a formula", failure)


def error_details() -> str:
    """The traceback of the error being handled, without the name of the user's home folder."""
    return traceback.format_exc().replace(str(Path.home()), "~").rstrip()


def _check_job(job: Job, samples: Mapping[str, pd.DataFrame], use_gpu: bool) -> Check:
    against = "a formula, and the CPU engine" if use_gpu else "a formula"
    try:
        return Check(job.name, against, _compare(job, samples, use_gpu))
    except Exception:  # Whatever went wrong is the finding.
        return Check(job.name, against, error_details())


def cross_check(name: str, rows: pd.DataFrame, use_gpu: bool) -> Check:
    """Every method against cuGraph, or against SciPy where cuGraph cannot run."""
    title = f"cross_check on {name}"
    try:
        report = tc.cross_check(move_frame(rows, use_gpu))
    except Exception:  # Whatever went wrong is the finding.
        return Check(title, "an independent library", error_details())
    return Check(title, report.reference, None if report.ok else repr(report))


def _compare(job: Job, samples: Mapping[str, pd.DataFrame], use_gpu: bool) -> str | None:
    clique = graphs.clique(CLIQUE_SIZE).assign(weight=1.0)
    result = _as_table(job.run(move_frame(clique, use_gpu)))
    total = float(result.drop(columns=list(INPUT_COLUMNS), errors="ignore").to_numpy().sum())
    if not math.isclose(total, job.clique_sum, rel_tol=TOLERANCE):
        return f"on a clique the results add up to {total:g}, not {job.clique_sum:g}"
    # With no GPU there is nothing to compare with, but these graphs still compile more kernels.
    for name, rows in samples.items():
        expected = _as_table(job.run(rows))
        if use_gpu:
            found = _as_table(job.run(move_frame(rows, True)))
            if difference := _first_difference(found, expected, "the CPU"):
                return f"on {name}, {difference}"
    return None


def _as_table(result: Result) -> pd.DataFrame:
    """Any job's result as a pandas frame, in an order that is the same on both engines."""
    if isinstance(result, Mapping):
        return pd.DataFrame([result])
    if isinstance(result, int | float):
        return pd.DataFrame({"value": [result]})
    table = move_frame(result, False)
    is_listing = list(table.columns) == ["a", "b", "c"]
    return table.sort_values(["a", "b", "c"]) if is_listing else table


def _first_difference(found: pd.DataFrame, expected: pd.DataFrame, source: str) -> str | None:
    if len(found) != len(expected) or list(found.columns) != list(expected.columns):
        return (
            f"CUDA gives {len(found):,} rows of {list(found.columns)}, "
            f"and {source} {len(expected):,} rows of {list(expected.columns)}"
        )
    for column in expected.columns:
        on_gpu, wanted = found[column].to_numpy(), expected[column].to_numpy()
        if wanted.dtype.kind == "f":
            differs = ~np.isclose(on_gpu, wanted, rtol=TOLERANCE, atol=0, equal_nan=True)
        else:
            differs = on_gpu != wanted
        if differs.any():
            row = int(differs.argmax())
            return (
                f"{column!r} differs in {int(differs.sum()):,} rows; "
                f"in row {row} CUDA gives {on_gpu[row]} and {source} {wanted[row]}"
            )
    return None
