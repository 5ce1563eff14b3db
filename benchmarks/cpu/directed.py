"""Directed triangles against `edge_triangles` and GraphBLAS, and the triad census against igraph.

Run as `python -m benchmarks.cpu.directed`. Everything starts from raw rows, each of which is an
arc. It exits with 1 if a target is missed.
"""

import argparse
import multiprocessing
import sys
import time
from collections.abc import Iterable
from functools import partial
from multiprocessing.connection import Connection

import graphblas as gb
import igraph
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cpu.id_forms import dense_ids
from benchmarks.graphs import Graph, chosen_graphs, rmat
from benchmarks.timing import THREADS, geometric_mean, milliseconds, print_header, print_row, race

MOST_TIMES_UNDIRECTED = 3
LEAST_TIMES_GRAPHBLAS = 4
LEAST_TIMES_IGRAPH = 100
# A graph counts as scale-free if its largest degree is so many times its mean.
SKEW = 10
OPTIONS = {"engine": "cpu", "progress": False}


def graphblas_products(
    source: np.ndarray, destination: np.ndarray, size: int, dot: bool
) -> dict[str, gb.Matrix]:
    """The four products masked by the arcs, by dot products or row by row."""
    given = gb.Matrix.from_coo(source, destination, True, nrows=size, ncols=size)
    after = gb.select.offdiag(given).new()
    before = after.T.new()
    # Entry (u, v) counts what row u of the first matrix shares with row v of the second.
    factors = {
        "cycle": (before, after),
        "shortcut": (after, before),
        "shared_source": (before, before),
        "shared_target": (after, after),
    }
    products = {}
    for name, (left, right) in factors.items():
        transposed = right.T if dot else (before if right is after else after)
        product = left.mxm(transposed, gb.semiring.plus_pair[np.int32])
        products[name] = product.new(mask=after.S).wait()
    return products


def compare_counts(graph: Graph) -> tuple[float, float]:
    """Print a row. Returns our time over that of `edge_triangles`, and GraphBLAS's over ours."""
    source, destination, size = dense_ids(graph.rows)  # GraphBLAS gets its numbering for free.
    ours, results = race(
        {
            "directed": partial(tc.directed_triangles, graph.rows, **OPTIONS),
            "undirected": partial(tc.edge_triangles, graph.rows, **OPTIONS),
        },
        seconds=3.0,
    )
    products = partial(graphblas_products, source, destination, size)
    ways = {"dot": partial(products, dot=True), "by row": partial(products, dot=False)}
    theirs, matrices = race(ways, rounds=2, seconds=0.5)
    for name, product in matrices["dot"].items():
        expected = gb.io.to_scipy_sparse(product)[source, destination]
        np.testing.assert_array_equal(results["directed"][name], expected, f"{graph.name}: {name}")
    times = ours["directed"], ours["undirected"], min(theirs.values())
    ratios = times[0] / times[1], times[2] / times[0]
    print_row([graph.name, *map(milliseconds, times), *(f"{ratio:.1f}" for ratio in ratios)])
    return ratios


def against_graphblas(graphs: Iterable[Graph]) -> bool:
    print("Per-row counts, in ms. GraphBLAS has the better of its two methods.\n")
    names = ["directed_triangles", "edge_triangles", "GraphBLAS"]
    print_header(["graph", *names, "directed / undirected", "GraphBLAS / ours"])
    costs, gains = zip(*map(compare_counts, graphs), strict=True)
    print(
        f"\nAgainst edge_triangles: geometric mean {geometric_mean(costs):.1f}x, most "
        f"{max(costs):.1f}x (target: at most {MOST_TIMES_UNDIRECTED}x).\nAgainst GraphBLAS: "
        f"geometric mean {geometric_mean(gains):.1f}x (target: {LEAST_TIMES_GRAPHBLAS}x), least "
        f"{min(gains):.1f}x.\n"
    )
    return max(costs) <= MOST_TIMES_UNDIRECTED and geometric_mean(gains) >= LEAST_TIMES_GRAPHBLAS


def igraph_census(source: np.ndarray, destination: np.ndarray, results: Connection) -> None:
    start = time.perf_counter()
    arcs = zip(source.tolist(), destination.tolist(), strict=True)
    census = igraph.Graph(edges=arcs, directed=True).simplify().triad_census()
    results.send((time.perf_counter() - start, tuple(census)))


def time_igraph(rows: pd.DataFrame, limit: float) -> tuple[float, tuple[int, ...] | None]:
    """Its seconds and its census, from one run. If it is stopped at the limit, that and None."""
    context = multiprocessing.get_context("fork")  # So the child starts at once, with the rows.
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=igraph_census, args=(*dense_ids(rows)[:2], sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(limit) else (limit, None)
    finally:
        process.kill()
        process.join()


def is_scale_free(graph: Graph) -> bool:
    degrees = tc.clustering(graph.rows, **OPTIONS)["degree"]
    return degrees.max() > SKEW * degrees.mean()


def against_igraph(graphs: Iterable[Graph], limit: float) -> bool:
    print(f"The triad census, in ms. igraph has one thread and one run of at most {limit:g} s.\n")
    print_header(["graph", "triad_census", "igraph", "igraph / ours"])
    ratios, any_stopped = [], False
    for name, rows, _ in filter(is_scale_free, graphs):
        times, results = race({"ours": partial(tc.triad_census, rows, **OPTIONS)}, seconds=1.0)
        seconds, census = time_igraph(rows, limit)
        if census is not None:
            # igraph counts in floats, which cannot hold the largest "003" exactly.
            ours = list(map(float, results["ours"].values()))
            np.testing.assert_allclose(ours[0], census[0], 1e-12, err_msg=name)
            np.testing.assert_array_equal(ours[1:], census[1:], name)
        any_stopped |= census is None
        ratios.append(seconds / times["ours"])
        over = "over " * (census is None)
        figures = over + milliseconds(seconds), f"{over}{ratios[-1]:,.0f}"
        print_row([name, milliseconds(times["ours"]), *figures])
    mean = geometric_mean(ratios)
    print(
        f"\nGeometric mean {'over ' * any_stopped}{mean:,.0f}x (target: {LEAST_TIMES_IGRAPH}x).\n"
    )
    return mean >= LEAST_TIMES_IGRAPH


def time_listings(graphs: Iterable[Graph]) -> None:
    print("Listings from a prepared graph, in ms. The last is for ten random vertices.\n")
    print_header(["graph", "all triangles", "cycles", "transitive", "start_list", "its rows"])
    for name, rows, _ in graphs:
        prepared = tc.prepare(rows, **OPTIONS)
        start_list = rows["src"].drop_duplicates().sample(10, random_state=1).tolist()
        keywords = {
            "all": {},
            "cycles": {"shape": "cycle"},
            "transitive": {"shape": "transitive"},
            "near": {"start_list": start_list},
        }
        listings = {
            kind: partial(count_rows, prepared, **given) for kind, given in keywords.items()
        }
        times, results = race(listings, rounds=3, seconds=0.5)
        print_row([name, *map(milliseconds, times.values()), f"{results['near']:,}"])


def count_rows(graph: tc.PreparedGraph, **keywords: object) -> int:
    return sum(map(len, tc.iter_triangles(graph, **keywords)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["counts", "census", "listings"], help="run one table")
    parser.add_argument("--limit", type=float, default=60, help="seconds for igraph on one graph")
    parser.add_argument("names", nargs="*", help="graphs to run; by default all")
    arguments = parser.parse_args()
    graphs = list(chosen_graphs(arguments.names))

    gb.ss.config["nthreads"] = THREADS
    print(f"cugraph_tc (CPU engine) and GraphBLAS use {THREADS} threads.\n")
    for call in (tc.edge_triangles, tc.directed_triangles, tc.triad_census):
        call(rmat(12), **OPTIONS)  # Loads or compiles the kernels.
    verdicts = []
    if arguments.only in (None, "counts"):
        verdicts.append(against_graphblas(graphs))
    if arguments.only in (None, "census"):
        verdicts.append(against_igraph(graphs, arguments.limit))
    if arguments.only in (None, "listings"):
        time_listings(graphs)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
