"""How many rounds a truss takes when a task can hold only a part of the graph.

python -m benchmarks.dask.rounds [GRAPH ...]

Rounds do not depend on the workers, so the tasks run in this process.
"""

import argparse
import sys
from unittest import mock

import dask
import dask.dataframe as dd

import cugraph_tc as tc
from benchmarks.dask.support import RoundCounter
from benchmarks.graphs import Graph, add_graph_names, chosen_graphs
from benchmarks.timing import print_header, print_row
from cugraph_tc._execution.dask import planning, scheme

COLORS = 4
TRUSSES = (4, 10)


def measure(graph: Graph, rounds: RoundCounter) -> bool:
    """Prints a row, and says whether the results equal those in memory."""
    rows, edge_count = graph.rows, tc.prepare(graph.rows, engine="cpu").edge_count
    expected, edges = tc.trussness(rows), dd.from_pandas(rows, npartitions=2)
    room, counts, is_equal = scheme.largest_task(edge_count, 0, COLORS), [], True
    with mock.patch.object(planning, "task_room", return_value=room):
        for k in (*TRUSSES, None):
            rounds.count = 0
            if k is None:
                is_equal &= tc.trussness(edges, colors=COLORS).compute().equals(expected)
            else:
                inside = tc.k_truss(edges, k, colors=COLORS).compute()
                is_equal &= inside.equals(rows[expected["trussness"] >= k])
            counts.append(rounds.count)
    print_row([graph.name, f"{edge_count:,}", *counts, is_equal])
    return is_equal


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_graph_names(parser)
    graphs, rounds = chosen_graphs(parser.parse_args().graphs), RoundCounter()
    trusses = (f"`k_truss`, k = {k}" for k in TRUSSES)
    print_header(["graph", "edges", *trusses, "`trussness`", "equals in memory"])
    with dask.config.set(scheduler="synchronous"):
        verdicts = [measure(graph, rounds) for graph in graphs]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
