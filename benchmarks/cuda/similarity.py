"""Count the work of the similarity kernels on their PTX: python -m benchmarks.cuda.similarity

The baseline is cuGraph's scheme, a thread that merges the two neighbour lists of a pair. To be
fair to it, it has each vertex's neighbours in one ready list, indexes with uint32, reloads only the
list that moved, and writes nothing but the count. Neither side is charged for making its lists.

These are counts, the same on every run and machine. They are not GPU timings. The exit status is
1 if a kernel's longest warp grows with the rows.
"""

import argparse
import itertools
import sys

import numpy as np
import pandas as pd

from benchmarks.cuda.counters import CUDA, Work, observe
from benchmarks.graphs import Graph, delaunay, real_graphs, rmat
from benchmarks.similarity_pairs import candidate_pairs
from benchmarks.timing import geometric_mean, print_header, print_row
from cugraph_tc._algorithms.similarity_measures import TERMS
from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import THREADS, kernel, launch, thread_index, u32
from cugraph_tc._engines.similarity import vertex_digits
from cugraph_tc._graph import CodedRows, OrientedGraph
from tools.gpu_sim import standins
from tools.gpu_sim.standins.recorder import Recorder

CPU = Engine("cpu")
HUBS = 128
MOST_GROWTH = 1.25
"""Allows for the extra steps of a binary search."""


@kernel
def merge_each_pair(
    offsets: Array, neighbours: Array, first: Array, second: Array, counts: Array
) -> None:
    pair = thread_index()
    if pair >= u32(len(counts)):
        return
    a, b = u32(first[pair]), u32(second[pair])
    i, i_stop, j, j_stop = offsets[a], offsets[u32(a + 1)], offsets[b], offsets[u32(b + 1)]
    x, y, found = neighbours[i], neighbours[j], u32(0)
    while True:
        found = u32(found + (x == y))
        step_i, step_j = x <= y, y <= x
        i, j = u32(i + step_i), u32(j + step_j)
        if (i == i_stop) | (j == j_stop):
            break
        if step_i:
            x = neighbours[i]
        if step_j:
            y = neighbours[j]
    counts[pair] = found


class Case:
    """A graph and some pairs on the device. The CPU engine builds it, which is quicker here."""

    def __init__(self, recorder: Recorder, rows: pd.DataFrame, pairs: pd.DataFrame) -> None:
        source, destination = (rows[name].to_numpy("int64") for name in ("src", "dst"))
        coded = CodedRows(source, destination, 0, int(rows.max().max()) + 1, source[:0])
        self.host = host = CPU.kernels.build.build(coded, CPU)
        vertex_of_code = np.zeros(coded.code_count, np.int64)
        vertex_of_code[host.code_of_vertex] = np.arange(host.vertex_count)

        xp, self.recorder = CUDA.xp, recorder
        arrays = host.offsets, host.heads, host.code_of_vertex, host.edge_of_row
        self.graph = OrientedGraph(xp, *map(xp.asarray, arrays))
        self.lower = CUDA.kernels.transpose.transpose(self.graph, CUDA)
        self.pairs = tuple(xp.asarray(vertex_of_code[pairs[name]]) for name in ("src", "dst"))
        self.digits = vertex_digits(list(TERMS.values()), self.graph.degrees, CUDA)

    def ours(self, with_sums: bool) -> tuple[Array, Work]:
        inputs = self.graph, self.lower, self.pairs, self.digits if with_sums else None, CUDA
        (counts, _), work = observe(self.recorder, CUDA.kernels.similarity.pair_sums, *inputs)
        return counts, work

    def edge_sums(self) -> Work:
        inputs = self.graph, self.digits, CUDA
        return observe(self.recorder, CUDA.kernels.similarity.edge_sums, *inputs)[1]

    def merged(self) -> tuple[Array, Work]:
        xp, host = CUDA.xp, self.host
        owners = np.concatenate([host.heads, host.tails])
        neighbours = np.concatenate([host.tails, host.heads])[np.argsort(owners, kind="stable")]
        offsets = np.concatenate([[0], np.cumsum(host.degrees)]).astype(np.uint32)
        counts = xp.empty(len(self.pairs[0]), "uint32")
        inputs = xp.asarray(offsets), xp.asarray(neighbours), *self.pairs, counts
        blocks = -(-len(counts) // THREADS)
        return counts, observe(self.recorder, launch, merge_each_pair, blocks, THREADS, *inputs)[1]


def print_pairs(recorder: Recorder, graphs: list[Graph], pair_count: int) -> None:
    print(f"PTX counters for each of {pair_count:,} pairs: ours / the merge. Not GPU timings.\n")
    counted = ["warp instructions", "sectors", "lanes active", "longest warp"]
    print_header(["graph", *counted, "instructions with both sums"])
    ratios: dict[str, list[float]] = {"warp_instructions": [], "sectors": [], "longest_warp": []}
    for graph in graphs:
        case = Case(recorder, graph.rows, candidate_pairs(graph.rows, pair_count))
        (counts, ours), (expected, merge) = case.ours(with_sums=False), case.merged()
        np.testing.assert_array_equal(counts.get(), expected.get())
        sides = ours.counters, merge.counters
        for name, found in ratios.items():
            found.append(getattr(sides[0], name) / getattr(sides[1], name))
        cells = (
            [f"{side.warp_instructions / pair_count:,.0f}" for side in sides],
            [f"{side.sectors / pair_count:,.0f}" for side in sides],
            [f"{side.lane_use:.0%}" for side in sides],
            [f"{side.longest_warp:,}" for side in sides],
        )
        with_sums = case.ours(with_sums=True)[1].counters.warp_instructions / pair_count
        print_row([graph.name, *map(" / ".join, cells), f"{with_sums:,.0f}"])
    means = (f"{name} {geometric_mean(found):.2f}" for name, found in ratios.items())
    print("\nGeometric mean of ours over the merge:", ", ".join(means).replace("_", " "))


def print_hubs(recorder: Recorder, leaf_counts: list[int]) -> bool:
    """Whether the longest warps stay level while the hubs' lists grow."""
    print(f"\nThe longest warp, on a clique of {HUBS} hubs with leaves tied to three of them\n")
    print_header(["rows", "pairs of hubs", "with both sums", "sums on edges", "the merge"])
    clique = pd.DataFrame(itertools.combinations(range(HUBS), 2), columns=["src", "dst"])
    longest = []
    for leaves in leaf_counts:
        hubs = np.random.default_rng(1).integers(HUBS, size=3 * leaves)
        ties = pd.DataFrame({"src": HUBS + np.arange(3 * leaves) // 3, "dst": hubs})
        case = Case(recorder, pd.concat([clique, ties]), clique[:64])
        works = case.ours(False)[1], case.ours(True)[1], case.edge_sums(), case.merged()[1]
        longest.append([work.counters.longest_warp for work in works])
        print_row(f"{number:,}" for number in (len(clique) + len(ties), *longest[-1]))
    return bool((np.divide(longest[-1], longest[0])[:-1] <= MOST_GROWTH).all())


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=1 << 14)
    parser.add_argument("--scale", type=int, default=16, help="of the generated graphs")
    parser.add_argument("--leaves", type=int, nargs="+", default=[100_000, 1_600_000])
    args = parser.parse_args(argv)
    generated = [
        Graph(f"{make.__name__}-{args.scale}", make(args.scale), real=False)
        for make in (rmat, delaunay)
    ]
    graphs = [*real_graphs(), *generated]
    with standins.installed() as recorder:
        print_pairs(recorder, graphs, args.pairs)
        return 0 if print_hubs(recorder, args.leaves) else 1


if __name__ == "__main__":
    sys.exit(main())
