"""Local clustering against igraph and NetworKit, and the NetworkX backend against NetworkX.

Run as `python -m benchmarks.cpu.clustering`. It exits with 1 if a target is missed.
"""

import argparse
import os
import sys
from collections.abc import Iterable
from functools import partial

import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.graphs import Graph, add_graph_names, chosen_graphs
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row, race

PEER_TARGET = 3
BACKEND_TARGET = 10
# Plain NetworkX takes many minutes on a graph with more.
MOST_WEDGES_FOR_NETWORKX = 1_000_000_000


def with_cugraph_tc(rows: pd.DataFrame) -> pd.DataFrame:
    return tc.clustering(rows, engine="cpu", progress=False)


def with_igraph(rows: pd.DataFrame) -> list[float]:
    # igraph takes pairs of Python ints twice as fast as an array.
    graph = igraph.Graph(edges=zip(rows["src"].tolist(), rows["dst"].tolist(), strict=True))
    graph.simplify()
    return graph.transitivity_local_undirected(mode="zero")


def with_networkit(rows: pd.DataFrame) -> list[float]:
    ends = tuple(np.ascontiguousarray(rows[end]).view(np.uint64) for end in ("src", "dst"))
    graph = networkit.GraphFromCoo(ends, n=int(max(end.max() for end in ends)) + 1)
    graph.removeSelfLoops()
    graph.removeMultiEdges()
    # Turbo mode ties with the default on a road network, and is several times faster on hubs.
    return networkit.centrality.LocalClusteringCoefficient(graph, turbo=True).run().scores()


def with_networkx(graph: nx.Graph, backend: str) -> dict:
    graph.__networkx_cache__.clear()  # So that every call pays for the conversion.
    return nx.clustering(graph, backend=backend)


def against_peers(graphs: Iterable[Graph]) -> float:
    print("Local clustering from raw rows, in ms.\n")
    print_header(["graph", "cugraph_tc", "igraph", "NetworKit", "faster peer / ours"])
    ratios = []
    for name, rows, _ in graphs:
        contenders = {
            "ours": partial(with_cugraph_tc, rows),
            "igraph": partial(with_igraph, rows),
            "NetworKit": partial(with_networkit, rows),
        }
        times, results = race(contenders, seconds=1.5)
        ours, our_time = results.pop("ours"), times.pop("ours")
        for peer, shares in results.items():
            theirs = np.asarray(shares)[ours["vertex"]]
            np.testing.assert_allclose(ours["clustering"], theirs, 1e-12, err_msg=f"{name}: {peer}")
        ratios.append(min(times.values()) / our_time)
        shown = our_time, times["igraph"], times["NetworKit"]
        print_row([name, *map(milliseconds, shown), f"{ratios[-1]:.1f}"])
    return geometric_mean(ratios)


def against_networkx(graphs: Iterable[Graph]) -> float:
    print("nx.clustering, in ms, conversion included. Plain NetworkX is timed once.\n")
    print_header(["graph", "backend", "NetworkX", "NetworkX / backend"])
    ratios = []
    for name, rows, _ in graphs:
        graph = nx.Graph(zip(rows["src"].tolist(), rows["dst"].tolist(), strict=True))
        plain, expected = race({"run": partial(with_networkx, graph, "networkx")}, rounds=1)
        ours, result = race({"run": partial(with_networkx, graph, "cugraph_tc")}, rounds=3)
        if result != expected:
            raise AssertionError(f"{name}: the backend and NetworkX disagree")
        ratios.append(plain["run"] / ours["run"])
        print_row([name, *map(milliseconds, (ours["run"], plain["run"])), f"{ratios[-1]:.1f}"])
    return geometric_mean(ratios)


def too_slow_for_networkx(graph: Graph) -> bool:
    degrees = with_cugraph_tc(graph.rows)["degree"]
    wedges = (degrees * (degrees - 1) // 2).sum()
    return wedges > MOST_WEDGES_FOR_NETWORKX


def meets(ratio: float, target: int) -> bool:
    verdict = "met" if ratio >= target else "MISSED"
    print(f"\nGeometric mean {ratio:.1f}x; the target of {target}x is {verdict}.\n")
    return ratio >= target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="run NetworkX on the largest graphs too")
    parser.add_argument("--only", choices=["peers", "networkx"], help="run one comparison")
    add_graph_names(parser)
    arguments = parser.parse_args()
    graphs = chosen_graphs(arguments.graphs)

    threads = len(os.sched_getaffinity(0))
    networkit.setNumberOfThreads(threads)
    print(f"cugraph_tc (CPU engine) and NetworKit use {threads} threads; the others have one.\n")
    with_cugraph_tc(graphs[0].rows)  # Both calls load or compile kernels.
    with_networkx(nx.karate_club_graph(), "cugraph_tc")

    verdicts = []
    if arguments.only != "networkx":
        verdicts.append(meets(against_peers(graphs), PEER_TARGET))
    if arguments.only != "peers":
        slow = [graph.name for graph in graphs if too_slow_for_networkx(graph)]
        if slow and not (arguments.all or arguments.graphs):
            print(f"Left out, as NetworkX is slow on them (--all runs them): {', '.join(slow)}.")
            graphs = [graph for graph in graphs if graph.name not in slow]
        verdicts.append(meets(against_networkx(graphs), BACKEND_TARGET))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
