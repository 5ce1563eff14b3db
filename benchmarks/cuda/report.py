"""On a GPU: check exactness, time every method beside cuGraph, and sweep the kernels' thresholds.

Writes one Markdown report to send us. It holds versions, the GPU's model, each graph's name and
size, times, and the details of any failure. The exit status is 1 if anything failed.
"""

import argparse
import contextlib
import platform
import statistics
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import Graph, delaunay, real_graphs, rmat
from cugraph_tc._engines import METHODS, Engine, why_no_gpu
from cugraph_tc._graph import CodedRows

CUDA = Engine("cuda")
SWEEP = {
    "merged_list": (0, 4, 16, 64),
    "searched_suffix": (0, 8, 31),
    "search_ratio": (1, 4, 16),
    "tile_probes": (1024, 8192, 65536),
    "window": (256,),
}
PACKAGES = ("cudf", "cugraph", "cupy", "numba", "numpy", "nvidia-nvvm", "rmm")


class Report:
    """Prints each line, and adds it to the file at once so that a crash loses nothing."""

    def __init__(self, path: Path | None = None) -> None:
        self.path, self.failures = path, 0
        if path:
            path.write_text("")

    def say(self, text: str) -> None:
        print(text, flush=True)
        if self.path:
            with self.path.open("a") as file:
                print(text, file=file)

    def row(self, *cells: object) -> None:
        self.say("| " + " | ".join(map(str, cells)) + " |")

    def table(self, title: str, *names: str) -> None:
        self.say(f"\n{title}\n")
        self.row(*names)
        self.row("---", *["---:"] * (len(names) - 1))

    @contextlib.contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        """Record a failure and go on: one run should show every fault."""
        try:
            yield
        except Exception:
            self.failures += 1
            details = traceback.format_exc().replace(str(Path.home()), "~")
            self.say(f"\n**FAILED: {what}**\n\n```\n{details}```\n")


def over_standins() -> bool:
    surface = sys.modules.get("tools.gpu_sim.standins.surface")
    return surface is not None and CUDA.xp is surface.MODULES["cupy"]


def unit() -> str:
    return "ms of a CPU interpreter, NOT GPU times" if over_standins() else "ms on the GPU"


def milliseconds(call: Callable[[], Any], rounds: int) -> float:
    """The median time, after a call that compiles and fills the memory pool."""
    times = []
    for _ in range(rounds + 1):
        CUDA.xp.cuda.Device().synchronize()
        start = time.perf_counter()
        call()
        CUDA.xp.cuda.Device().synchronize()
        times.append(time.perf_counter() - start)
    return 1e3 * statistics.median(times[1:])


def dense_rows(graph: Graph) -> pd.DataFrame:
    """Ids as cuGraph likes them best: int32 from 0, so that it need not renumber."""
    ends = pd.concat([graph.rows["src"], graph.rows["dst"]])
    source, destination = np.split(pd.factorize(ends, sort=True)[0].astype("int32"), 2)
    return pd.DataFrame({"src": source, "dst": destination})


def check_exactness(report: Report, graphs: Iterable[Graph]) -> None:
    import cudf

    title = "## Exactness\n\nEach method against the CPU engine by row, and cuGraph by vertex."
    report.table(title, "graph", "rows", "triangles", "exact")
    for graph in graphs:
        with report.attempt(f"exactness on {graph.name}"):
            rows = dense_rows(graph)
            on_host, frame = tc.prepare(rows, engine="cpu", progress=False), cudf.from_pandas(rows)
            expected = tc.edge_triangles(rows, engine="cpu", progress=False)["triangles"]
            total = tc.total_triangles(on_host, progress=False)
            for method in METHODS:
                counts = tc.edge_triangles(frame, method=method)["triangles"]
                np.testing.assert_array_equal(counts.to_numpy(), expected, err_msg=method)
                np.testing.assert_equal(tc.total_triangles(frame, method=method), total, method)
            if not (check := tc.cross_check(frame)).ok:
                raise AssertionError(check)
            report.row(graph.name, f"{len(rows):,}", f"{total:,}", "yes")


def time_beside_cugraph(
    graphs: Iterable[Graph], rounds: int = 5, report: Report | None = None
) -> int:
    """Print a table of times for `triangle_count`, ours and cuGraph's. Gives the failures."""
    report = report or Report()
    title = (
        f"## Times\n\nCounts per vertex, median of {rounds} ({unit()}). "
        "Each cell is: on a graph already built / from cuDF rows."
    )
    report.table(title, "graph", "cugraph", *METHODS)
    for graph in graphs:
        with report.attempt(f"timing on {graph.name}"):
            report.row(graph.name, *_times(report, graph, rounds))
    return report.failures


def _times(report: Report, graph: Graph, rounds: int) -> list[str]:
    import cudf
    import cugraph

    frame = cudf.from_pandas(dense_rows(graph))

    def build_cugraph(rows: Any) -> Any:
        built = cugraph.Graph()
        built.from_cudf_edgelist(rows, source="src", destination="dst", renumber=False)
        return built

    def both(build: Callable, count: Callable) -> str:
        on_built = milliseconds(partial(count, build(frame)), rounds)
        return f"{on_built:,.2f} / {milliseconds(lambda: count(build(frame)), rounds):,.2f}"

    # A named method counts afresh, whatever a prepared graph has kept.
    contenders = {"cugraph": (build_cugraph, cugraph.triangle_count)}
    contenders |= {name: (tc.prepare, partial(tc.triangle_count, method=name)) for name in METHODS}
    cells = dict.fromkeys(contenders, "failed")
    for name, steps in contenders.items():
        with report.attempt(f"{name} on {graph.name}"):
            cells[name] = both(*steps)
    return list(cells.values())


def sweep_thresholds(report: Report, graphs: Iterable[Graph], rounds: int) -> None:
    method = CUDA.kernels.intersection
    changes = [{name: value} for name, values in SWEEP.items() for value in values]
    title = (
        f"## Thresholds\n\nThe intersection kernels alone, per edge ({unit()}), then the time "
        f"with one threshold changed, as a multiple of that.\n\n`{method.TUNING}`"
    )
    names = [f"{name}={value}" for change in changes for name, value in change.items()]
    report.table(title, "graph", "default", *names)
    for graph in graphs:
        with report.attempt(f"the sweep on {graph.name}"):
            rows = dense_rows(graph)
            source, destination = (CUDA.xp.asarray(rows[name].to_numpy()) for name in rows)
            coded = CodedRows(source, destination, 0, int(rows.max().max()) + 1, source[:0])
            count = partial(method.edge_counts, CUDA.kernels.build.build(coded, CUDA), CUDA)
            expected, usual, cells = count().get(), milliseconds(count, rounds), []
            for change in changes:
                with mock.patch.object(method, "TUNING", replace(method.TUNING, **change)):
                    np.testing.assert_array_equal(count().get(), expected, err_msg=str(change))
                    cells.append(f"{milliseconds(count, rounds) / usual:.2f}")
            report.row(graph.name, f"{usual:,.2f}", *cells)


def describe_machine(report: Report) -> None:
    report.say(f"# cugraph_tc {tc.__version__} on CUDA\n")
    if over_standins():
        gpu = "none. This is a rehearsal over stand-ins, and its times are NOT GPU times."
    else:
        query = "--query-gpu=name,compute_cap,memory.total,driver_version"
        try:
            listed = subprocess.check_output(["nvidia-smi", query, "--format=csv,noheader"])
            gpu = "; ".join(listed.decode().splitlines())
        except (OSError, subprocess.CalledProcessError):
            gpu = f"compute capability {CUDA.xp.cuda.Device().compute_capability}"
    installed = {f"{wheel.name} {wheel.version}" for wheel in metadata.distributions()}
    report.say(f"- GPU: {gpu}")
    report.say(f"- Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    report.say("- " + ", ".join(sorted(name for name in installed if name.startswith(PACKAGES))))


def use_memory_pool(report: Report) -> None:
    """cuGraph's best setting: without a pool, each allocation is a call to the driver."""
    import rmm

    rmm.reinitialize(pool_allocator=True)
    report.say("- Memory: an RMM pool")


def chosen_graphs(args: argparse.Namespace) -> list[Graph]:
    if args.files:
        return [Graph(path.name, tc.read_edgelist(path, engine="cpu"), True) for path in args.files]
    return [
        *(() if args.standins else real_graphs()),
        Graph(f"rmat-{args.scale}", rmat(args.scale), real=False),
        Graph(f"delaunay-{args.scale}", delaunay(args.scale), real=False),
    ]


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="graphs to use in place of ours")
    parser.add_argument("-o", "--output", type=Path, default=Path("cuda-report.md"))
    parser.add_argument("--scale", type=int, help="of the generated graphs; 20, or 6 to rehearse")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--standins", action="store_true", help="rehearse without a GPU")
    args = parser.parse_args(argv)
    args.scale = args.scale or (6 if args.standins else 20)
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    with contextlib.ExitStack() as exits:
        if args.standins:
            from tools.gpu_sim import standins

            exits.enter_context(standins.installed())
        if reason := why_no_gpu():
            parser.exit(2, f"This needs a GPU, and {reason}. To rehearse, add --standins.\n")
        try:
            graphs, report = chosen_graphs(args), Report(args.output)
        except (OSError, ValueError) as error:
            parser.exit(2, f"{error}\n")
        describe_machine(report)
        if not over_standins():
            with report.attempt("making a memory pool"):
                use_memory_pool(report)
        check_exactness(report, graphs)
        time_beside_cugraph(graphs, args.rounds, report)
        sweep_thresholds(report, graphs, args.rounds)
    report.say(f"\nFailures: {report.failures}")
    print(f"\nThe report is in {args.output}")
    return 1 if report.failures else 0


if __name__ == "__main__":
    sys.exit(main())
