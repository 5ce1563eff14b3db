"""How the CPU engine scales: with threads, with the graph, and down to a tiny input."""

import argparse
import ctypes
import multiprocessing
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cpu.id_forms import VARIANTS
from benchmarks.graphs import delaunay, rmat
from benchmarks.timing import milliseconds, print_header, print_row, race
from cugraph_tc._engines import choose_engine


def count(rows: pd.DataFrame, threads: int | None = None) -> pd.DataFrame:
    return tc.edge_triangles(rows, engine="cpu", threads=threads, progress=False)


def resident_bytes(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def time_and_peak(rows: pd.DataFrame) -> tuple[float, float]:
    """Seconds, and the growth of the peak resident memory in bytes per row. Linux only."""
    count(rmat(14))
    count(rows.head(100_000))
    ctypes.CDLL(None).malloc_trim(0)  # Or freed memory would be used again unseen.
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, start = resident_bytes("VmRSS"), time.perf_counter()
    count(rows)
    return time.perf_counter() - start, (resident_bytes("VmHWM") - before) / len(rows)


def scale_row(scale: int) -> list[str]:
    rows = rmat(scale)
    seconds, peak = time_and_peak(rows)
    if seconds < 5:
        seconds = race({"again": lambda: count(rows)}, 3)[0]["again"]
    graph = tc.prepare(rows, engine="cpu")
    lengths = graph._graph.part.oriented.list_lengths.astype(np.int64)
    probes = int((lengths * (lengths - 1) // 2).sum())
    sizes = (f"{size:,}" for size in (len(rows), tc.total_triangles(graph), probes))
    return [str(scale), *sizes, f"{seconds:.2f}", f"{seconds / probes * 1e9:.2f}", f"{peak:.0f}"]


def memory_cell(name: str, variant: str) -> str:
    rows = rmat(19) if name == "rmat-19" else delaunay(20)
    change = VARIANTS[variant]
    return f"{time_and_peak(change(rows) if change else rows)[1]:.0f}"


def in_new_process(function, *args):
    with multiprocessing.get_context("spawn").Pool(1) as process:
        return process.apply(function, args)


def sizes(args: argparse.Namespace) -> None:
    print_header(["RMAT scale", "rows", "triangles", "probes", "s", "ns/probe", "bytes/row"])
    for scale in range(17, args.largest + 1):
        print_row(in_new_process(scale_row, scale))


def memory(args: argparse.Namespace) -> None:
    print_header(["peak bytes/row", *VARIANTS])
    for name in ("rmat-19", "delaunay-20"):
        print_row([name, *(in_new_process(memory_cell, name, variant) for variant in VARIANTS)])


def threads(args: argparse.Namespace) -> None:
    rows, most = rmat(20), choose_engine("cpu", on_device=False).threads
    count(rmat(14))
    numbers = sorted({most, *(2**i for i in range(most.bit_length()))})
    times, _ = race({str(n): lambda n=n: count(rows, n) for n in numbers}, 4, seconds=60)
    print_header(["threads on RMAT 20", "ms", "speed-up"])
    for number, seconds in times.items():
        print_row([number, milliseconds(seconds), f"{times['1'] / seconds:.2f}x"])


def seconds_of(command: list) -> float:
    return timeit.timeit(lambda: subprocess.check_output(command), number=1)


def latency(args: argparse.Namespace) -> None:
    rows = pd.DataFrame(np.random.default_rng(0).integers(40, size=(100, 2)), columns=["u", "v"])
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(file := Path(folder) / "tiny.csv", index=False)
        command = [sys.executable, "-m", "cugraph_tc", "count", file, "--engine", "cpu"]
        imports = [sys.executable, "-c", "import os, numba, pandas; os._exit(0)"]
        turns = [(seconds_of(command), seconds_of(imports)) for _ in range(8)]
    runs, floors = zip(*turns[1:], strict=True)
    calls = timeit.repeat(lambda: count(rows), number=1, repeat=500)[1:]
    print_header(["100 edges", "least ms", "median ms"])
    for name, times in (
        ("`cugraph-tc count`, run again", runs),
        ("importing pandas and Numba, for scale", floors),
        ("a warm call", calls),
    ):
        print_row([name, milliseconds(min(times)), milliseconds(float(np.median(times)))])


def main() -> None:
    parts = {part.__name__: part for part in (latency, threads, memory, sizes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=list(parts), default=list(parts))
    parser.add_argument("--largest", type=int, default=21, metavar="SCALE", help="23 needs 8 GB")
    args = parser.parse_args()
    for name in args.parts:
        parts[name](args)
        print()


if __name__ == "__main__":
    main()
