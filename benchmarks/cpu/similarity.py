"""`similarity` on the CPU, from raw rows: python -m benchmarks.cpu.similarity

- pairs: a million candidates against igraph's `similarity_jaccard`. igraph is not made to simplify
  the graph, as it passes over repeats and self-loops itself.
- rows: the graph's own rows against `edge_triangles`.
- hubs: a million pairs that share one hub, as the hub grows.
- memory: the peak of a call, as rows and pairs grow together.

The exit status is 1 if a target is missed.
"""

import argparse
import gc
import sys
import tracemalloc
from functools import partial

import igraph
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import Graph, rmat, standard_graphs
from benchmarks.similarity_pairs import candidate_pairs
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row, race

PAIRS = 1_000_000
SUMS = ["adamic_adar", "resource_allocation"]
LEAST_SPEED_UP = 5.0
ROW_TARGETS = {"common_neighbors, jaccard": 1.5, "cosine": 1.5, ", ".join(SUMS): 2.5}
"""The most that these measures may cost, in calls of `edge_triangles`."""
MOST_GROWTH = 2.0
"""How far a cost for each pair or row may rise while the input grows many times over."""


def as_tuples(frame: pd.DataFrame) -> zip:
    return zip(frame["src"].tolist(), frame["dst"].tolist(), strict=True)


def igraph_jaccard(graph: igraph.Graph, pairs: pd.DataFrame) -> list[float]:
    return graph.similarity_jaccard(pairs=as_tuples(pairs), loops=False)


def race_igraph(graph: Graph) -> float:
    rows, pairs = graph.rows, candidate_pairs(graph.rows, PAIRS)
    contenders = {
        "ours": lambda: tc.similarity(rows, pairs),
        "all": lambda: tc.similarity(rows, pairs, measures="all"),
        "igraph": lambda: igraph_jaccard(igraph.Graph(edges=as_tuples(rows)), pairs),
    }
    times, results = race(contenders, rounds=3, seconds=1.0)
    np.testing.assert_allclose(results["ours"]["jaccard"], results["igraph"], rtol=1e-12)
    speed_up = times["igraph"] / times["ours"]
    print_row([graph.name, *map(milliseconds, times.values()), f"{speed_up:.1f}x"])
    return speed_up


def time_pairs() -> bool:
    print_header(["graph", "ours, ms", "all measures, ms", "igraph, ms", "speed-up"])
    mean = geometric_mean(map(race_igraph, standard_graphs()))
    print(f"\nGeometric mean: {mean:.1f}x (target {LEAST_SPEED_UP:.0f}x)\n")
    return mean >= LEAST_SPEED_UP


def time_rows() -> bool:
    choices = [*ROW_TARGETS, "all"]
    print_header(["graph", "edge_triangles, ms", *choices])
    ratios = []
    for name, rows, _ in standard_graphs():
        contenders = {c: partial(tc.similarity, rows, measures=c.split(", ")) for c in choices}
        times, _ = race({"counts": partial(tc.edge_triangles, rows), **contenders}, seconds=1.0)
        ratios.append([times[choice] / times["counts"] for choice in choices])
        print_row([name, milliseconds(times["counts"]), *(f"{r:.2f}x" for r in ratios[-1])])
    means = dict(zip(choices, map(geometric_mean, zip(*ratios, strict=True)), strict=True))
    print_row(["geometric mean", "", *(f"{mean:.2f}x" for mean in means.values())])
    print_row(["target", "", *(f"{target}x" for target in ROW_TARGETS.values()), ""])
    print()
    return all(means[choice] <= target for choice, target in ROW_TARGETS.items())


def time_hubs() -> bool:
    """A ring of a million vertices, some of which are tied to the hub. Each is paired with it."""
    print_header(["the hub's degree", "a million pairs with it, on a prepared graph, ms"])
    ring = np.arange(PAIRS)
    pairs = pd.DataFrame({"src": ring, "dst": PAIRS})
    times = []
    for degree in (1_000, 30_000, PAIRS):
        rows = pd.concat([pd.DataFrame({"src": ring, "dst": np.roll(ring, 1)}), pairs[:degree]])
        times.append(race({"ours": partial(tc.similarity, tc.prepare(rows), pairs)})[0]["ours"])
        print_row([f"{degree:,}", milliseconds(times[-1])])
    print()
    return times[-1] <= MOST_GROWTH * times[0]


def measure_memory() -> bool:
    """NumPy holds all arrays of these calls, and reports them to tracemalloc."""
    print_header(["rows, and as many pairs", "peak bytes for each", "with all measures"])
    peaks = []
    for scale in (16, 17, 18):
        rows = rmat(scale)
        pairs = candidate_pairs(rows, len(rows))
        peaks.append([])
        for options in ({}, {"measures": "all"}):
            tracemalloc.start()
            tc.similarity(rows, pairs, **options)
            peaks[-1].append(tracemalloc.get_traced_memory()[1] / (len(rows) + len(pairs)))
            tracemalloc.stop()
        print_row([f"{len(rows):,}", *(f"{peak:.0f}" for peak in peaks[-1])])
    print()
    return bool((np.divide(peaks[-1], peaks[0]) <= MOST_GROWTH).all())


PARTS = {"pairs": time_pairs, "rows": time_rows, "hubs": time_hubs, "memory": measure_memory}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    parts = parser.parse_args().only
    gc.disable()  # Collecting while it is given millions of tuples would slow igraph down.
    small = rmat(12)
    for pairs in (None, small):
        tc.similarity(small, pairs, measures="all")
    missed = [part for part in parts if not PARTS[part]()]
    print(f"Targets missed: {', '.join(missed) or 'none'}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
