"""The longest warp of each kernel, on a clique of hubs with more and more leaves.

A display's watchdog ends a kernel that runs for seconds, so no warp's work may grow with the rows.
These are instructions of the compiled PTX, not GPU timings. The exit status is 1 if a kernel's
longest warp on the largest graph is well above its longest on all the others.
"""

import argparse
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks.cuda.calls import CALLS, inputs_of
from benchmarks.cuda.graphs import hubs_and_leaves
from benchmarks.timing import print_header, print_row
from tools.gpu_sim import standins

# Between them these launch all the kernels that the other calls do.
CHOSEN_CALLS = (
    "edge_triangles",
    "edge_triangles, subgraph",
    "edge_triangles, matrix",
    "edge_triangles, time",
    "clustering",
    "clustering, weight",
    "trussness",
    "iter_triangles",
    "iter_triangles, shape",
    "similarity, all measures",
    "similarity, pairs",
    "directed_triangles",
    "triad_census",
)
ALLOWED_GROWTH = 1.5
"""A binary search takes a few more steps in a longer list."""


def longest_warps(row_count: int, calls: list[str]) -> dict[str, int]:
    """The most instructions that one warp of each kernel ran, in any of these calls."""
    with standins.installed() as recorder, tempfile.TemporaryDirectory() as folder:
        given = inputs_of(hubs_and_leaves(row_count), Path(folder))
        for name in calls:
            CALLS[name](given)
    longest: dict[str, int] = defaultdict(int)
    for launch in recorder.launches:
        name = f"{launch.kernel.py_func.__module__.rpartition('.')[2]}.{launch.name}"
        longest[name] = max(longest[name], launch.counters.longest_warp)
    return longest


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", type=int, default=[300_000, 1_200_000])
    parser.add_argument("--calls", nargs="+", choices=CALLS, default=CHOSEN_CALLS, metavar="CALL")
    args = parser.parse_args(argv)
    sizes = sorted(args.rows)
    found = [longest_warps(size, args.calls) for size in sizes]
    print("Instructions of the longest warp. Counts, not GPU timings.\n")
    print_header(["kernel", *(f"{size:,} rows" for size in sizes)])
    growing = []
    for kernel in sorted(set().union(*found)):
        counts = [each[kernel] for each in found]
        print_row([kernel, *(f"{count:,}" if count else "" for count in counts)])
        if len(counts) > 1 and 0 < ALLOWED_GROWTH * max(counts[:-1]) < counts[-1]:
            growing.append(kernel)
    print("", *(f"The longest warp of {kernel} grows." for kernel in growing), sep="\n")
    return 1 if growing else 0


if __name__ == "__main__":
    sys.exit(main())
