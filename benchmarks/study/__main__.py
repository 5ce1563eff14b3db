"""The study of Wang, Wang, Yang and Owens (2016), repeated. Prints the figures of docs/methods.md.

Our three methods run beside the sequential forward algorithm and SciPy's unmasked product.
All results must agree. The exit status is 1 if memory grows with triangles.
"""

import argparse
import multiprocessing
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.graphs import CACHE
from benchmarks.study import memory as study_memory
from benchmarks.study import plot as study_plot
from benchmarks.study import tables as study_tables
from benchmarks.study.graphs import (
    CONTENDERS,
    Shape,
    Subject,
    per_edge,
    shape_of,
    subjects,
    total_on,
    totals,
    warm_up,
)
from benchmarks.timing import race
from cugraph_tc._engines import METHODS

PARTS = ("totals", "edges", "memory", "cuda")
# Running PTX on the CPU is slow, so it takes only graphs within both of these.
CUDA_MOST_EDGES = 1_200_000
CUDA_MOST_STEPS = 12_000_000


def time_totals(subject: Subject, shape: Shape, args: argparse.Namespace) -> dict[str, float]:
    racers = totals(subject.graph, shape, args.memory_limit * 2**30)
    if subject.standard:
        racers["one thread"] = partial(total_on, "intersection", subject.graph, threads=1)
    for method in METHODS:  # Which kernels run depends on the graph.
        racers[method]()
    times, results = race(racers, args.rounds, args.seconds)
    if set(results.values()) != {shape.triangles}:
        raise AssertionError(f"the totals of {subject.name} differ: {results}")
    return times


def time_edges(subject: Subject, args: argparse.Namespace) -> dict[str, float]:
    """From raw rows. Each method must give the same counts."""
    racers = per_edge(subject.rows)
    for racer in racers.values():
        racer()
    times, results = race(racers, args.rounds, args.seconds)
    for result in results.values():
        np.testing.assert_array_equal(result["triangles"], results["intersection"]["triangles"])
    return times


def _start_counting(pool: ProcessPoolExecutor, names: Sequence[str]) -> Future[dict]:
    from benchmarks.study.cuda import count_work  # Only this part needs the CUDA compiler.

    return pool.submit(count_work, names)


def _costs(shapes: Sequence[Shape], figures: Mapping[str, Mapping], names: Sequence[str]) -> dict:
    return {
        name: [(s, figures[s.name][name]) for s in shapes if name in figures.get(s.name, ())]
        for name in names
    }


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--graphs", nargs="+", metavar="NAME", help="only these, as the tables name them")
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--rounds", type=int, default=5)
    add("--seconds", type=float, default=0.5, help="per contender and graph")
    add("--memory-limit", type=float, default=2.0, metavar="GIB", help="of the unmasked product")
    add("--plot", type=Path, default=CACHE.parent / "methods.png", help="default: %(default)s")
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    warm_up()
    shapes, total_times, edge_times = [], {}, {}
    for subject in subjects(args.graphs):
        print(subject.name, file=sys.stderr)
        shapes.append(shape := shape_of(subject))
        if "totals" in args.parts:
            total_times[subject.name] = time_totals(subject, shape, args)
        if "edges" in args.parts and subject.standard:
            edge_times[subject.name] = time_edges(subject, args)
    if unknown := set(args.graphs or ()) - {shape.name for shape in shapes}:
        sys.exit(f"no graph is named {', '.join(sorted(unknown))}; is CUGRAPH_TC_GRAPHS set?")
    standard = [shape for shape in shapes if shape.standard]
    study_tables.graphs(standard)
    study_tables.edge_times(standard, edge_times)
    study_tables.total_times(standard, total_times)

    # What is left reads no clock, so it can run side by side.
    fresh_process = partial(ProcessPoolExecutor, 1, multiprocessing.get_context("spawn"))
    with fresh_process() as cuda, fresh_process(study_memory.settle_allocator) as memory:
        small = [
            shape.name
            for shape in shapes
            if shape.edges <= CUDA_MOST_EDGES and shape.oriented_steps <= CUDA_MOST_STEPS
        ]
        counting = _start_counting(cuda, small) if "cuda" in args.parts else None
        flat = True
        if "memory" in args.parts:
            peaks = memory.submit(study_memory.peaks, standard, args.memory_limit * 2**30)
            study_tables.peaks(standard, peaks.result())
            flat = study_tables.growth(memory.submit(study_memory.growth).result())
        work = counting.result() if counting else {}
    study_tables.cuda_work(shapes, work)

    counted = {g: {m: w["warp_instructions"] for m, w in work[g].items()} for g in work}
    seconds = _costs(shapes, total_times, CONTENDERS)
    instructions = _costs(shapes, counted, METHODS)
    study_tables.slopes(seconds, instructions)
    if total_times:
        study_plot.draw(seconds, instructions, args.plot)
        print(f"Wrote {args.plot}", file=sys.stderr)
    return 0 if flat else 1


if __name__ == "__main__":
    sys.exit(main())
