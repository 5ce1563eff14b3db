"""Count the work of the CUDA kernels on their compiled PTX, beside a thread-per-edge merge.

These are counts, the same on every run and machine. They are not GPU timings. The exit status is
1 if a target is missed.
"""

import argparse
import sys
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from benchmarks.cuda import baseline as cuda_baseline
from benchmarks.graphs import Graph, delaunay, real_graphs, rmat
from benchmarks.timing import geometric_mean, print_header, print_row
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda import runtime
from cugraph_tc._graph import CodedRows
from tools.gpu_sim import ptx, standins
from tools.gpu_sim.numba_internals import Kernel, Signature
from tools.gpu_sim.standins.recorder import Launch, Pass, Recorder

CUDA = Engine("cuda")
SECTOR = 32

Result = TypeVar("Result")
Kernels: TypeAlias = set[tuple[Kernel, Signature]]


class Work(NamedTuple):
    """What the stand-ins saw of one call."""

    launches: list[Launch]
    passes: list[Pass]
    host_waits: int
    peak_bytes: int

    @property
    def counters(self) -> ptx.Counters:
        """All kernels on their production grids, with each CuPy pass charged at its bytes / 32."""
        passes = ptx.Counters(sectors=sum(step.bytes for step in self.passes) // SECTOR)
        return sum((launch.counters for launch in self.launches), passes)


class Comparison(NamedTuple):
    """The work of our kernels and of the merge, for the per-edge counts of one graph."""

    name: str
    edges: int
    triangles: int
    ours: ptx.Counters
    baseline: ptx.Counters
    longest_in_turn: int
    """The sum of our kernels' longest warps, as the kernels run one after another."""

    @property
    def is_mesh(self) -> bool:
        return self.name.startswith(("road", "delaunay"))

    def ratio(self, counter: str) -> float:
        return getattr(self.ours, counter) / getattr(self.baseline, counter)

    @property
    def extra_atomics(self) -> float:
        """Per edge, beyond one for each triangle."""
        return (self.ours.global_atomics - self.triangles) / self.edges


def observe(
    recorder: Recorder, function: Callable[..., Result], *args: object
) -> tuple[Result, Work]:
    """Call a function, and give its result and its work."""
    recorder.reset()
    before = recorder.live_bytes
    result = function(*args)
    seen = list(recorder.launches), list(recorder.passes), recorder.host_waits
    return result, Work(*seen, recorder.peak_bytes - before)


def coded_rows(rows: pd.DataFrame) -> CodedRows:
    source, destination = (CUDA.xp.asarray(rows[name].to_numpy("int64")) for name in ("src", "dst"))
    return CodedRows(source, destination, 0, int(rows.max().max()) + 1, source[:0])


def compare(recorder: Recorder, graph: Graph, kernels: Kernels) -> Comparison:
    oriented, building = observe(recorder, CUDA.kernels.build.build, coded_rows(graph.rows), CUDA)
    counts, ours = observe(recorder, CUDA.kernels.intersection.edge_counts, oriented, CUDA)
    expected, baseline = observe(recorder, cuda_baseline.edge_counts, oriented)
    np.testing.assert_array_equal(counts.get(), expected.get())
    kernels |= {(each.kernel, each.signature) for each in building.launches + ours.launches}
    triangles = int(counts.get().sum(dtype="int64")) // 3
    in_turn = sum(launch.counters.longest_warp for launch in ours.launches)
    sides = ours.counters, baseline.counters
    return Comparison(graph.name, oriented.edge_count, triangles, *sides, in_turn)


def print_counters(
    recorder: Recorder, graphs: Iterable[Graph], kernels: Kernels
) -> list[Comparison]:
    print("PTX counters for per-edge counts, in millions: ours / the merge. Not GPU timings.\n")
    names = ["warp instructions", "ratio", "sectors", "ratio", "lanes active"]
    names.append("longest warp, ratio (summed over kernels)")
    print_header(["graph", "edges", *names, "extra atomics per edge"])
    results = []
    for graph in graphs:
        result = compare(recorder, graph, kernels)
        cells = [result.name, f"{result.edges:,}"]
        for counter in ("warp_instructions", "sectors"):
            ours, theirs = (getattr(side, counter) / 1e6 for side in (result.ours, result.baseline))
            cells += [f"{ours:.2f} / {theirs:.2f}", f"{result.ratio(counter):.2f}"]
        cells.append(f"{result.ours.lane_use:.0%} / {result.baseline.lane_use:.0%}")
        in_turn = result.longest_in_turn / result.baseline.longest_warp
        cells.append(f"{result.ratio('longest_warp'):.2f} ({in_turn:.2f})")
        print_row([*cells, f"{result.extra_atomics:.1f}"])
        results.append(result)
    return results


def print_resources(kernels: Kernels) -> tuple[float, int]:
    """Gives the least occupancy on sm_80 and sm_90, and the bytes spilled anywhere."""
    print("\nResources, on " + " / ".join(ptx.ARCHITECTURES) + "\n")
    print_header(["kernel", "registers", "shared bytes", "occupancy"])
    least, spilled = 1.0, 0
    for kernel, signature in sorted(kernels, key=lambda pair: pair[0].__name__):
        used = ptx.assemble(kernel, signature)
        shares = {arch: used[arch].occupancy(arch, runtime.THREADS) for arch in used}
        registers = " / ".join(str(each.registers) for each in used.values())
        occupancy = " / ".join(f"{share:.0%}" for share in shares.values())
        print_row([kernel.__name__, registers, f"{used['sm_80'].shared_bytes:,}", occupancy])
        least = min(least, shares["sm_80"], shares["sm_90"])
        spilled += sum(each.spill_bytes for each in used.values())
    return least, spilled


def print_build(recorder: Recorder, graph: Graph) -> None:
    rows, count = coded_rows(graph.rows), len(graph.rows)
    built, ours = observe(recorder, CUDA.kernels.build.build, rows, CUDA)
    expected, plain = observe(recorder, cuda_baseline.build, rows)
    for name in ("offsets", "heads", "code_of_vertex", "edge_of_row"):
        np.testing.assert_array_equal(getattr(built, name).get(), getattr(expected, name).get())

    print(f"\nThe build of {graph.name}, from int64 ids. A sort's own scratch is not counted.\n")
    print_header(["build", "passes", "sorts", "host waits", "peak bytes per row"])
    for name, work in (("ours", ours), ("plain CuPy", plain)):
        sorts = [
            step.name for step in work.passes if "sort" in step.name.removeprefix("searchsort")
        ]
        # Leave out the zeroing of single counters.
        passes = len(work.launches) + sum(step.bytes > SECTOR for step in work.passes) - len(sorts)
        peak = f"{work.peak_bytes / count:.1f}"
        print_row([name, passes, ", ".join(sorts), work.host_waits, peak])
    print()
    print_header(["our kernel", "sectors per row", "global atomics per row"])
    for launch in ours.launches:
        per_row = launch.counters.sectors / count, launch.counters.global_atomics / count
        print_row([launch.name, *(f"{value:.2f}" for value in per_row)])


def print_targets(results: list[Comparison], occupancy: float, spilled: int) -> bool:
    skewed = [result for result in results if not result.is_mesh]
    meshes = [result for result in results if result.is_mesh]
    web = [result for result in results if result.name.startswith("web")]
    ratios = {"sectors": 0.5, "warp_instructions": 1.0}
    at_most = [
        (f"scale-free and web: {name}", geometric_mean(r.ratio(name) for r in skewed), limit)
        for name, limit in ratios.items()
    ]
    at_most += [(f"{r.name}: {name}", r.ratio(name), 1.25) for r in meshes for name in ratios]
    at_most += [(f"{r.name}: longest warp", r.ratio("longest_warp"), 0.25) for r in web]
    at_most += [("extra atomics per edge", max(r.extra_atomics for r in results), 4)]
    at_most += [("spilled bytes", spilled, 0)]
    at_least = [
        ("scale-free and web: lanes active", geometric_mean(r.ours.lane_use for r in skewed), 0.7),
        ("occupancy on sm_80 and sm_90", occupancy, 0.5),
    ]
    lines = [(name, value, f"at most {limit}", value <= limit) for name, value, limit in at_most]
    lines += [(name, value, f"at least {limit}", value >= limit) for name, value, limit in at_least]
    print()
    print_header(["target", "counted", "wanted", "met"])
    for name, value, wanted, met in lines:
        print_row([name.replace("_i", " i"), f"{value:.2f}", wanted, "yes" if met else "NO"])
    return all(met for *_, met in lines)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rmat", type=int, default=16, metavar="SCALE")
    parser.add_argument("--delaunay", type=int, default=18, metavar="SCALE")
    args = parser.parse_args(argv)
    kronecker = Graph(f"rmat-{args.rmat}", rmat(args.rmat), real=False)
    mesh = Graph(f"delaunay-{args.delaunay}", delaunay(args.delaunay), real=False)
    graphs, kernels = [*real_graphs(), kronecker, mesh], set()
    with standins.installed() as recorder:
        results = print_counters(recorder, graphs, kernels)
        occupancy, spilled = print_resources(kernels)
        print_build(recorder, kronecker)
    return 0 if print_targets(results, occupancy, spilled) else 1


if __name__ == "__main__":
    sys.exit(main())
