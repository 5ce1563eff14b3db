"""What `trussness` and `k_truss` cost beside a per-edge count, all from raw rows.

`k_truss` runs at half the largest k, and at least 4. `benchmarks.cpu.native` has the peer.
"""

import argparse
from functools import partial

import cugraph_tc as tc
from benchmarks.graphs import add_graph_names, chosen_graphs, rmat
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row, race


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_names(parser)
    graphs = chosen_graphs(parser.parse_args().graphs)
    tc.trussness(rmat(14), engine="cpu")  # Loads or compiles the kernels.
    print_header(["graph", "largest k", "count, ms", "trussness / count", "k_truss / count"])
    costs = []
    for name, rows, _ in graphs:
        call = {"data": rows, "engine": "cpu", "progress": False}
        trussness = tc.trussness(**call)["trussness"]
        k = max(4, trussness.max() // 2)
        contenders = {
            "count": partial(tc.edge_triangles, **call),
            "trussness": partial(tc.trussness, **call),
            "k_truss": partial(tc.k_truss, k=k, **call),
        }
        times, results = race(contenders, rounds=3, seconds=2)
        if not results["k_truss"].equals(rows[trussness >= k]):
            raise SystemExit(f"{name}: k_truss differs from trussness")
        count = times.pop("count")
        costs.append([seconds / count for seconds in times.values()])
        print_row([name, trussness.max(), milliseconds(count), *(f"{x:.1f}" for x in costs[-1])])
    means = (f"{geometric_mean(column):.1f}" for column in zip(*costs, strict=True))
    print_row(["geometric mean", "", "", *means])


if __name__ == "__main__":
    main()
