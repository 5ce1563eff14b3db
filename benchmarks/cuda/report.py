"""On a GPU: `cugraph-tc doctor --timings` on large graphs, and a sweep of the kernels' thresholds.

Prints one Markdown report. The exit status is 1 if anything failed.
"""

import argparse
import contextlib
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import Graph, delaunay, real_graphs, rmat
from cugraph_tc._doctor import checks, timings
from cugraph_tc._doctor.graphs import as_rows
from cugraph_tc._doctor.machine import describe_machine
from cugraph_tc._doctor.report import Report
from cugraph_tc._engines import Engine, why_no_gpu
from cugraph_tc._graph import CodedRows

CUDA = Engine("cuda")
SWEEP = {
    "merged_list": (0, 4, 16, 64),
    "searched_suffix": (0, 8, 31),
    "search_ratio": (1, 4, 16),
    "tile_probes": (1024, 8192, 65536),
    "window": (256,),
}


def numbered_rows(graph: Graph) -> pd.DataFrame:
    """The doctor's columns, with ids that run from 0."""
    ends = pd.concat([graph.rows["src"], graph.rows["dst"]])
    return as_rows(*np.split(pd.factorize(ends, sort=True)[0], 2))


def check_and_time(graphs: Iterable[Graph], *, sweep: bool) -> int:
    """Print the report, and give the exit status."""
    samples = {graph.name: numbered_rows(graph) for graph in graphs}
    report = Report(describe_machine(), markdown=sys.stdout)
    report.write_machine()
    timings.use_memory_pool()
    report.add_checks(checks.cross_check(name, rows, True) for name, rows in samples.items())
    report.add_timings(timings.run_timings(samples, use_gpu=True))
    if sweep:
        sweep_thresholds(report, samples)
    report.write_verdict()
    return 1 if report.failures else 0


def sweep_thresholds(report: Report, samples: Mapping[str, pd.DataFrame]) -> None:
    method = CUDA.kernels.intersection
    changes = {
        f"{name}={value}": {name: value} for name, values in SWEEP.items() for value in values
    }
    report.start_table(
        f"Thresholds on {report.machine.gpu}\n\nThe intersection kernels alone in ms, then the "
        f"time with one threshold changed, as a multiple of that.\n\n`{method.TUNING}`",
        *("graph", "default", *changes),
    )
    for name, rows in samples.items():
        source, destination = (CUDA.xp.asarray(rows[end].to_numpy()) for end in ("src", "dst"))
        vertex_count = int(rows[["src", "dst"]].max().max()) + 1
        coded = CodedRows(source, destination, 0, vertex_count, source[:0])
        count = partial(method.edge_counts, CUDA.kernels.build.build(coded, CUDA), CUDA)
        expected, usual, cells = count().get(), timings.median_milliseconds(count, True), []
        for label, change in changes.items():
            with mock.patch.object(method, "TUNING", replace(method.TUNING, **change)):
                failure = None if (count().get() == expected).all() else "the counts changed"
                report.checks.append(checks.Check(f"{label} on {name}", "the default", failure))
                cells.append(f"{timings.median_milliseconds(count, True) / usual:.2f}")
        report.write_row(name, f"{usual:,.2f}", *cells)


def chosen_graphs(args: argparse.Namespace) -> list[Graph]:
    if args.files:
        return [Graph(path.name, tc.read_edgelist(path, engine="cpu"), True) for path in args.files]
    scale = args.scale or (6 if args.standins else 20)
    return [
        *(() if args.standins else real_graphs()),
        Graph(f"rmat-{scale}", rmat(scale), real=False),
        Graph(f"delaunay-{scale}", delaunay(scale), real=False),
    ]


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="graphs to use in place of ours")
    parser.add_argument("--scale", type=int, help="of the generated graphs; 20, or 6 to rehearse")
    parser.add_argument("--standins", action="store_true", help="rehearse without a GPU")
    args = parser.parse_args(argv)
    with contextlib.ExitStack() as exits:
        if args.standins:
            from tools.gpu_sim import standins

            exits.enter_context(standins.installed())
        if reason := why_no_gpu():
            parser.exit(2, f"This needs a GPU, and {reason}. To rehearse, add --standins.\n")
        try:
            graphs = chosen_graphs(args)
        except (OSError, ValueError) as error:
            parser.exit(2, f"{error}\n")
        return check_and_time(graphs, sweep=True)


if __name__ == "__main__":
    sys.exit(main())
