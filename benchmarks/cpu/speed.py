"""Raw pandas rows to per-edge counts, beside NetworKit and python-graphblas.

Our time includes coding the ids and mapping the counts back to the rows. The peers are given
dense ids and leave the counts in their own order. In the variants with sparse or string ids
they need `pandas.factorize`, and it is on their clock.
"""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cpu import peers
from benchmarks.cpu.id_forms import VARIANTS, dense_ids
from benchmarks.graphs import Graph, add_graph_names, chosen_graphs
from benchmarks.timing import THREADS, geometric_mean, milliseconds, print_header, print_row, race


def contenders(rows: pd.DataFrame, variant: str) -> dict[str, Callable]:
    if variant in ("sparse", "string"):

        def ids() -> tuple:
            return dense_ids(rows, sort=False)
    else:
        given = dense_ids(rows)

        def ids() -> tuple:
            return given

    return {
        "ours": lambda: tc.edge_triangles(rows, engine="cpu", progress=False),
        "networkit": lambda: peers.networkit_counts(*ids()),
        "dot": lambda: peers.graphblas_counts(*ids(), dot=True),
        "saxpy": lambda: peers.graphblas_counts(*ids(), dot=False),
    }


def check_agreement(rows: pd.DataFrame, variant: str, results: dict) -> None:
    """Edge by edge with GraphBLAS, and as a multiset with NetworKit, whose edge ids are its own."""
    source, destination, size = dense_ids(rows, sort=variant not in ("sparse", "string"))
    keys = np.maximum(source, destination) * size + np.minimum(source, destination)
    edges, first, edge_of_row = np.unique(keys, return_index=True, return_inverse=True)
    ours = results["ours"]["triangles"].to_numpy()
    for name in ("dot", "saxpy"):
        high, low, counts = results[name].to_coo()
        theirs = np.zeros(len(edges), np.int64)
        theirs[np.searchsorted(edges, (high * size + low).astype(np.int64))] = counts
        np.testing.assert_array_equal(ours, theirs[edge_of_row])
    distinct = ours[first][source[first] != destination[first]]
    np.testing.assert_array_equal(np.sort(distinct), np.sort(results["networkit"]))


def compare(graphs: list[Graph], variant: str, rounds: int, seconds: float) -> None:
    print(f"\n{variant} rows: best of up to {rounds} turns, in ms, on {THREADS} threads\n")
    print_header(["graph", "rows", "cugraph_tc", "NetworKit", "GraphBLAS", "lead"])
    leads, real_leads = {}, []
    for graph in graphs:
        change = VARIANTS[variant]
        rows = change(graph.rows) if change else graph.rows
        for warm_up in contenders(rows.head(50_000), variant).values():
            warm_up()
        racers = contenders(rows, variant)
        racers["ours"]()  # Which kernels run depends on the graph.
        times, results = race(racers, rounds, seconds)
        check_agreement(rows, variant, results)
        shown = times["ours"], times["networkit"], min(times["dot"], times["saxpy"])
        lead = min(shown[1:]) / shown[0]
        leads[graph.name] = lead
        if graph.real:
            real_leads.append(lead)
        print_row([graph.name, f"{len(rows):,}", *map(milliseconds, shown), f"{lead:.1f}x"])
    print(
        f"\nAll agree. Lead over the faster peer: {geometric_mean(leads.values()):.1f}x in "
        f"geometric mean, {geometric_mean(real_leads):.1f}x on the real graphs, "
        f"{min(leads.values()):.1f}x at the least."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_names(parser)
    parser.add_argument("--variants", nargs="+", choices=list(VARIANTS), default=["plain"])
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--seconds", type=float, default=3.0, help="per contender and graph")
    args = parser.parse_args()
    graphs = chosen_graphs(args.graphs)
    for variant in args.variants:
        compare(graphs, variant, args.rounds, args.seconds)


if __name__ == "__main__":
    main()
