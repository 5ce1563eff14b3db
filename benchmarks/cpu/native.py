"""The CPU engine against the fastest C++ that we know: GAP for counts, AccTD for trussness.

Our time runs from raw pandas rows to a result frame. GAP builds its graph from the same rows and
gives only the total. AccTD starts from a ready CSR, in whichever vertex order suits it best.
The contenders take turns, the best turn of each is shown, and the results must agree.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cpu.native_peers import ACCTD_ORDERS, AccTD, Gap
from benchmarks.graphs import Graph, add_graph_names, chosen_graphs
from benchmarks.timing import THREADS, milliseconds, print_header, print_leads, print_row, race

# Our best of so many calls is one turn, as a peer's process is that of several trials.
CALLS_PER_TURN = 3


def our_turn(call: Callable[..., pd.DataFrame], rows: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    ours = {"ours": partial(call, rows, engine="cpu", progress=False)}
    times, results = race(ours, CALLS_PER_TURN, seconds=0.5)
    return times["ours"], results["ours"]


def distinct_edges(result: pd.DataFrame) -> pd.DataFrame:
    ends = result[["src", "dst"]]
    ordered = result.assign(src=ends.min(axis=1), dst=ends.max(axis=1))
    return ordered.query("src != dst").drop_duplicates(["src", "dst"])


def against_gap(graph: Graph, program: Path, folder: Path, turns: int) -> list[float]:
    """Print a row of the table, and return the leads of our two calls."""
    gap = Gap(program, graph.rows, folder)
    builds, counts, per_edge, per_vertex = [], [], [], []
    for _ in range(turns):
        builds.append(gap.build_seconds())
        counts.append(gap.count(1 if counts and counts[0].seconds > 0.5 else CALLS_PER_TURN))
        seconds, edges = our_turn(tc.edge_triangles, graph.rows)
        per_edge.append(seconds)
        seconds, vertices = our_turn(tc.triangle_count, graph.rows)
        per_vertex.append(seconds)
    corners = {distinct_edges(edges)["triangles"].sum(), vertices["counts"].sum()}
    if corners != {3 * counts[0].triangles}:
        raise SystemExit(f"{graph.name}: the total differs from GAP's")
    theirs, ours = (min(builds), min(counts).seconds), (min(per_edge), min(per_vertex))
    leads = [sum(theirs) / seconds for seconds in ours]
    print_row([graph.name, *map(milliseconds, theirs + ours), *(f"{x:.1f}x" for x in leads)])
    return leads


def against_acctd(graph: Graph, program: Path, folder: Path, turns: int) -> list[float]:
    """Print a row of the table, and return our lead."""
    acctd = AccTD(program, graph.rows, folder)
    first_runs = {order: acctd.decompose(order) for order in ACCTD_ORDERS}
    order = min(first_runs, key=first_runs.__getitem__)
    theirs, ours = [first_runs[order].seconds], []
    for turn in range(turns):
        if turn:
            theirs.append(acctd.decompose(order).seconds)
        seconds, result = our_turn(tc.trussness, graph.rows)
        ours.append(seconds)
    histogram = np.bincount(distinct_edges(result)["trussness"] - 2).tolist()
    if histogram != first_runs[order].edges_by_trussness:
        raise SystemExit(f"{graph.name}: the edges of each trussness differ from AccTD's")
    lead = min(theirs) / min(ours)
    times = map(milliseconds, (min(theirs), min(ours)))
    print_row([graph.name, len(histogram) + 1, order, *times, f"{lead:.1f}x"])
    return [lead]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_names(parser)
    parser.add_argument("--gap", type=Path, metavar="PROGRAM", help="GAP's `tc`")
    parser.add_argument("--acctd", type=Path, metavar="PROGRAM", help="AccTD's `pkt-inter-shrink`")
    parser.add_argument("--turns", type=int, default=3)
    args = parser.parse_args()
    if not (args.gap or args.acctd):
        parser.error("give the path of a peer's program, with --gap or --acctd")
    graphs = chosen_graphs(args.graphs)

    counts = ["edge_triangles", "triangle_count"]
    comparisons = [
        (args.gap, against_gap, ["GAP's build", "GAP's count"], counts),
        (args.acctd, against_acctd, ["largest k", "AccTD's order", "AccTD"], ["trussness"]),
    ]
    for program, compare, titles, calls in comparisons:
        if program is None:
            continue
        print(f"\nMilliseconds on {THREADS} threads\n")
        print_header(["graph", *titles, *calls, *(f"lead of {call}" for call in calls)])
        leads = []
        for graph in graphs:
            for call in calls:
                getattr(tc, call)(graph.rows, engine="cpu")  # Loads or compiles the kernels.
            with tempfile.TemporaryDirectory() as folder:
                leads.append(compare(graph, program.resolve(), Path(folder), args.turns))
        for call, own_leads in zip(calls, zip(*leads, strict=True), strict=True):
            print_leads(call, own_leads)


if __name__ == "__main__":
    main()
