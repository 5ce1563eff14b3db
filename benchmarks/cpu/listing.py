"""Listing on the CPU against igraph's `list_triangles`: python -m benchmarks.cpu.listing

Both start from raw rows. igraph is also timed on a graph that it has already built, against our
time from raw rows. It returns Python tuples, over 100 bytes a triangle, so a graph with more than
--most-triangles is listed by us alone, in batches; RMAT 16 is added to stand in for RMAT 18.
"""

import argparse
import gc
import itertools
from collections.abc import Iterable

import igraph
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import Graph, add_graph_names, chosen_graphs, rmat
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row, race

TARGET = 3.0


def build_igraph(rows: pd.DataFrame) -> igraph.Graph:
    """Not simplified: its listing passes over repeats and self-loops, and that is faster."""
    return igraph.Graph(edges=zip(rows["src"].tolist(), rows["dst"].tolist(), strict=True))


def in_order(triangles: np.ndarray) -> np.ndarray:
    """One integer per triangle, sorted, whatever the order of the rows and within them."""
    triangles = np.sort(triangles, axis=1)
    return np.sort(np.ravel_multi_index(triangles.T, [int(triangles.max(initial=0)) + 1] * 3))


def as_array(triangles: Iterable[tuple[int, int, int]]) -> np.ndarray:
    return np.fromiter(itertools.chain.from_iterable(triangles), np.int64).reshape(-1, 3)


def compare(graph: Graph, most_triangles: int) -> tuple[float, float] | None:
    """Print a row, and return how many times faster we are than igraph's two figures."""
    rows, count = graph.rows, tc.total_triangles(graph.rows)
    if count > most_triangles:
        times, results = race({"ours": lambda: sum(map(len, tc.iter_triangles(rows)))}, rounds=2)
        if results["ours"] != count:
            raise SystemExit(f"{graph.name}: listed {results['ours']:,} of {count:,} triangles")
        print_row([f"{graph.name} (batches)", f"{count:,}", milliseconds(times["ours"]), *"----"])
        return None
    built = build_igraph(rows)
    contenders = {
        "ours": lambda: tc.list_triangles(rows),
        "build": lambda: build_igraph(rows),
        "list": built.list_triangles,
    }
    times, results = race(contenders, rounds=3, seconds=2.0)
    if not np.array_equal(*map(in_order, (results["ours"].to_numpy(), as_array(results["list"])))):
        raise SystemExit(f"{graph.name}: the two listings differ")
    theirs = times["build"] + times["list"], times["list"]
    ratios = theirs[0] / times["ours"], theirs[1] / times["ours"]
    figures = map(milliseconds, (times["ours"], *theirs))
    print_row([graph.name, f"{count:,}", *figures, *(f"{ratio:.1f}x" for ratio in ratios)])
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-triangles", type=int, default=20_000_000)
    add_graph_names(parser)
    args = parser.parse_args()
    gc.disable()  # Collecting while it makes millions of tuples would slow igraph down.
    tc.list_triangles(rmat(8))
    times = ["ours, ms", "igraph, ms", "igraph when built, ms"]
    print_header(["graph", "triangles", *times, "speed-up", "when built"])
    graphs = chosen_graphs(args.graphs) + ([] if args.graphs else chosen_graphs(["rmat-16"]))
    ratios = [found for graph in graphs if (found := compare(graph, args.most_triangles))]
    from_rows, when_built = (geometric_mean(pair[i] for pair in ratios) for i in (0, 1))
    print(
        f"\nGeometric mean: {from_rows:.1f}x (target {TARGET:.0f}x), "
        f"and {when_built:.1f}x with igraph's build left out"
    )


if __name__ == "__main__":
    main()
