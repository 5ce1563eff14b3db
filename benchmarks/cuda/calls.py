"""What each public call asks of the host and of the GPU, from cuDF rows to a cuDF result.

Kernels run as PTX on the CPU, which gives their sectors. Each launch is also timed on the real
launch path, over a stub driver. Host time is that, plus a fixed price for each wait and each CuPy
call. It is a model, not a GPU timing. The exit status is 1 if a call is over its budget.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import timeit
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cuda.graphs import GRAPH_HELP, load_rows
from benchmarks.timing import print_header, print_row
from cugraph_tc._doctor.graphs import as_rows
from cugraph_tc._frames.location import Frame, Series, move_frame
from tools.gpu_sim import driver
from tools.gpu_sim.standins.cupy_array import SORTS
from tools.gpu_sim.standins.recorder import Pass, Recorder, radix_sort_bytes

SECTOR = 32
WAIT_SECONDS = 20e-6
CUPY_CALL_SECONDS = 15e-6
LAUNCH_REPEATS = 20

BUDGETS_MS = {
    ("edge_triangles", None): 1.0,
    ("trussness", "facebook_combined"): 15.0,
    ("trussness", "mesh-800"): 20.0,
}
"""The most host time for a call, on one graph or on any."""


class Inputs(NamedTuple):
    """One graph in each form that a call takes. The frames are cuDF's."""

    rows: Frame
    """With the columns `src`, `dst`, `weight`, `time` and `group`."""
    ends: Frame
    scattered_ids: Frame
    parquet_file: Path


CALLS: dict[str, Callable[[Inputs], object]] = {
    "edge_triangles": lambda given: tc.edge_triangles(given.ends),
    "edge_triangles, scattered ids": lambda given: tc.edge_triangles(given.scattered_ids),
    "edge_triangles, subgraph": lambda given: tc.edge_triangles(given.ends, method="subgraph"),
    "edge_triangles, matrix": lambda given: tc.edge_triangles(given.ends, method="matrix"),
    "edge_triangles, by": lambda given: tc.edge_triangles(given.rows, by="group"),
    "edge_triangles, time": lambda given: tc.edge_triangles(given.rows, time="time"),
    "triangle_count": lambda given: tc.triangle_count(given.ends),
    "total_triangles": lambda given: tc.total_triangles(given.ends),
    "clustering": lambda given: tc.clustering(given.ends),
    "clustering, weight": lambda given: tc.clustering(given.rows, weight="weight", combine="max"),
    "average_clustering": lambda given: tc.average_clustering(given.ends),
    "transitivity": lambda given: tc.transitivity(given.ends),
    "trussness": lambda given: tc.trussness(given.ends),
    "k_truss, k=10": lambda given: tc.k_truss(given.ends, 10),
    "list_triangles": lambda given: tc.list_triangles(given.ends),
    "iter_triangles": lambda given: sum(map(len, tc.iter_triangles(given.ends))),
    "iter_triangles, shape": lambda given: list(tc.iter_triangles(given.ends, shape="transitive")),
    "similarity": lambda given: tc.similarity(given.ends),
    "similarity, all measures": lambda given: tc.similarity(given.ends, measures="all"),
    "similarity, pairs": lambda given: tc.similarity(given.ends, given.ends),
    "directed_triangles": lambda given: tc.directed_triangles(given.ends),
    "triad_census": lambda given: tc.triad_census(given.ends),
    "prepare": lambda given: tc.prepare(given.ends),
    "cross_check": lambda given: tc.cross_check(given.ends),
    "to_cugraph": lambda given: tc.to_cugraph(given.ends),
    "read_edgelist": lambda given: tc.read_edgelist(given.parquet_file, engine="cuda"),
}


class Cost(NamedTuple):
    launches: int
    waits: int
    cupy_calls: int
    sorts: int
    kernel_sectors: int
    all_sectors: int
    """With CuPy's passes, the sorts and cuDF's `factorize`, which are modelled."""
    launch_seconds: float

    @property
    def host_ms(self) -> float:
        modelled = self.waits * WAIT_SECONDS + self.cupy_calls * CUPY_CALL_SECONDS
        return 1e3 * (self.launch_seconds + modelled)


class LaunchTimer:
    """Adds up what launches cost on the real path. Each kind is timed once, at its best."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._known: dict[Hashable, float] = {}

    def __call__(self, request: driver.Request) -> None:
        from cugraph_tc._engines.cuda.arguments import flatten

        kind = request.kernel, flatten(request.args, []), request.times
        if kind not in self._known:
            request.launch()  # The first one loads the kernel.
            self._known[kind] = min(timeit.repeat(request.launch, number=1, repeat=LAUNCH_REPEATS))
        self.seconds += self._known[kind]


def factorize_bytes(count: int) -> int:
    """A model of cuDF's `factorize` of int64 ids: a unique, a hash join, a gather and a sort."""
    random_reads = 4 * SECTOR  # One for the unique, two for the join and one for the gather.
    streamed = 8 + (8 + 8) + (4 + 8) + (4 + 8 + 8) + (8 + 8)  # Then the sort's gather, and fillna.
    return count * (random_reads + streamed) + radix_sort_bytes(count, 4, 4)


@contextmanager
def charging_factorize(recorder: Recorder) -> Iterator[None]:
    import cudf

    factorize = cudf.Series.factorize

    def charged(series: Series, *args: object, **keywords: object) -> object:
        recorder.passes.append(Pass("factorize", factorize_bytes(len(series))))
        return factorize(series, *args, **keywords)

    with mock.patch.object(cudf.Series, "factorize", charged):
        yield


def inputs_of(rows: pd.DataFrame, folder: Path) -> Inputs:
    full = as_rows(rows["src"].to_numpy(), rows["dst"].to_numpy())
    full["group"] = np.arange(len(full)) * 4 // len(full)
    ends, file = full[["src", "dst"]], folder / "edges.parquet"
    ends.to_parquet(file)
    return Inputs(*(move_frame(frame, True) for frame in (full, ends, ends * 10**9)), file)


def measure(call: Callable[[], object], recorder: Recorder, timer: LaunchTimer) -> Cost:
    recorder.reset()
    timer.seconds = 0.0
    call()
    in_kernels = sum(launch.counters.sectors for launch in recorder.launches)
    return Cost(
        launches=len(recorder.launches),
        waits=recorder.host_waits,
        cupy_calls=len(recorder.passes) + recorder.allocations,
        sorts=sum(step.name in (*SORTS, "factorize") for step in recorder.passes),
        kernel_sectors=in_kernels,
        all_sectors=in_kernels + sum(step.bytes for step in recorder.passes) // SECTOR,
        launch_seconds=timer.seconds,
    )


def print_costs(graph: str, calls: list[str]) -> list[str]:
    """Print a table for one graph. Returns a line for each call that is over its budget."""
    rows, timer, overruns = load_rows(graph), LaunchTimer(), []
    print(f"\n{graph}, {len(rows):,} rows. Counts and a model, not GPU timings.\n")
    sectors = ["kernel sectors per row", "all sectors per row"]
    counts = ["launches", "waits", "CuPy calls", "sorts"]
    print_header(["call", *counts, *sectors, "launching, ms", "host time, ms"])
    with (
        driver.before_each_launch(timer) as recorder,
        charging_factorize(recorder),
        tempfile.TemporaryDirectory() as folder,
    ):
        given = inputs_of(rows, Path(folder))
        for name in calls:
            cost = measure(partial(CALLS[name], given), recorder, timer)
            per_row = (f"{n / len(rows):,.1f}" for n in (cost.kernel_sectors, cost.all_sectors))
            times = f"{1e3 * cost.launch_seconds:.2f}", f"{cost.host_ms:.2f}"
            print_row([name, *cost[: len(counts)], *per_row, *times])
            budget = BUDGETS_MS.get((name, graph)) or BUDGETS_MS.get((name, None))
            if budget and cost.host_ms > budget:
                overruns.append(f"{name} on {graph} is over its budget of {budget:g} ms")
    return overruns


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", default=["rmat-12"], help=GRAPH_HELP)
    parser.add_argument("--calls", nargs="+", choices=CALLS, default=list(CALLS), metavar="CALL")
    args = parser.parse_args(argv)
    driver.load_stub()
    overruns = [line for graph in args.graphs for line in print_costs(graph, args.calls)]
    print("", *overruns, sep="\n")
    return 1 if overruns else 0


if __name__ == "__main__":
    sys.exit(main())
