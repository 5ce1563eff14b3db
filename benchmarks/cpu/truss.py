"""Trussness from raw rows, against the peers and against our own per-edge count.

python-igraph does not expose the C library's trussness (it joins in if a release does), and
NetworKit has none. That leaves a loop of masked python-graphblas products, as in LAGraph. Where
that loop is cut off, its time is a lower bound, and it is compared on the levels that it finished.
"""

import argparse
import time
from functools import partial

import graphblas as gb
import igraph
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import standard_graphs
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row, race

LEAST_SPEED_UP = 3
MOST_COST_OVER_COUNT = 15


def graphblas_trussness(rows: pd.DataFrame, seconds: float) -> tuple[gb.Matrix, int | None]:
    """Trussness in the lower triangle, and the k at which it is capped if time ran out."""
    deadline = time.perf_counter() + seconds
    source, destination = rows["src"].to_numpy(), rows["dst"].to_numpy()
    high, low = np.maximum(source, destination), np.minimum(source, destination)
    size = int(high.max()) + 1
    lower = gb.Matrix.from_coo(high, low, 2, "INT32", nrows=size, ncols=size)
    lower = gb.select.offdiag(lower).new()
    trussness, k = lower.dup(), 3
    while lower.nvals:
        if time.perf_counter() > deadline:
            return trussness, k - 1
        whole = lower.ewise_add(lower.T, gb.monoid.any).new()
        support = gb.semiring.plus_pair["INT32"](whole @ whole.T).new(mask=lower.S)
        edge_count, lower = lower.nvals, gb.select.valuege(support, k - 2).new()
        if lower.nvals == edge_count:
            k = lower.reduce_scalar(gb.monoid.min).new().value + 2  # Skips the empty levels.
            trussness(lower.S) << k
            k += 1
            lower = gb.select.valuege(lower, k - 2).new()
    return trussness, None


def igraph_trussness(rows: pd.DataFrame) -> list[int]:
    return (
        igraph.Graph(edges=zip(rows["src"].tolist(), rows["dst"].tolist(), strict=True))
        .simplify()
        .trussness()
    )


def check_agreement(ours: pd.DataFrame, results: dict) -> None:
    ends = np.sort(ours[["src", "dst"]].to_numpy(), axis=1)
    edges = ours.assign(src=ends[:, 1], dst=ends[:, 0]).query("src != dst")
    edges = edges.drop_duplicates().sort_values(["src", "dst"])
    matrix, cap = results["graphblas"]
    if not np.array_equal(
        edges.assign(trussness=edges["trussness"].clip(upper=cap)).T, matrix.to_coo()
    ):
        raise SystemExit("trussness differs from python-graphblas")
    if "igraph" in results and sorted(results["igraph"]) != sorted(edges["trussness"]):
        raise SystemExit("trussness differs from igraph")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", help="names of the graphs to run; by default all")
    parser.add_argument(
        "--peer-seconds", type=float, default=12, help="when to cut python-graphblas off"
    )
    arguments = parser.parse_args()
    peers = {"graphblas": partial(graphblas_trussness, seconds=arguments.peer_seconds)}
    if hasattr(igraph.Graph, "trussness"):
        peers["igraph"] = igraph_trussness
    ours = {"count": tc.edge_triangles, "trussness": tc.trussness}

    names = ["graph", "largest k", "count ms", "trussness ms", "k_truss at half that k, ms"]
    print_header([*names, "best peer ms", "speed-up", "trussness / count"])
    speed_ups, costs, any_cut_off = [], [], False
    for graph in standard_graphs():
        if arguments.graphs and graph.name not in arguments.graphs:
            continue
        largest = int(tc.trussness(graph.rows)["trussness"].max())
        k = max(4, largest // 2)
        for peer in peers.values():
            peer(graph.rows[:100])
        calls = {**ours, "k_truss": partial(tc.k_truss, k=k), **peers}
        times, results = race(
            {name: partial(call, graph.rows) for name, call in calls.items()}, rounds=3, seconds=3
        )
        check_agreement(results["trussness"], results)
        if not results["k_truss"].equals(graph.rows[results["trussness"]["trussness"] >= k]):
            raise SystemExit("k_truss differs from trussness")
        best = min(peers, key=times.get)
        cut_off = best == "graphblas" and results[best][1] is not None
        any_cut_off |= cut_off
        speed_ups.append(times[best] / times["trussness"])
        costs.append(times["trussness"] / times["count"])
        over = "> " if cut_off else ""
        print_row(
            [graph.name, largest]
            + [milliseconds(times[name]) for name in ("count", "trussness", "k_truss")]
            + [over + milliseconds(times[best]), f"{over}{speed_ups[-1]:.1f}", f"{costs[-1]:.1f}"]
        )
    speed_up, cost = geometric_mean(speed_ups), geometric_mean(costs)
    print(f"\nPeers: {', '.join(peers)}. Geometric means, on the CPU engine:")
    bound = "at least " if any_cut_off else ""
    print(f"- {bound}{speed_up:.1f}x the best peer (target: {LEAST_SPEED_UP}x or more)")
    print(f"- {cost:.1f}x the time of our own count (target: {MOST_COST_OVER_COUNT}x or less)")
    if any_cut_off:
        print("'>' marks a peer that was cut off; it agreed on the levels that it finished.")


if __name__ == "__main__":
    main()
