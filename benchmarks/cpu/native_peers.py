"""Runs two C++ programs on a graph, and reads their results and times from what they print.

GAP is the `tc` program of github.com/sbeamer/gapbs. AccTD is the `pkt-inter-shrink` program of
github.com/RapidsAtHKUST/AccTrussDecomposition. Both are given dense ids, and neither is charged
for starting or for reading its file.
"""

import os
import re
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.cpu.id_forms import dense_ids
from benchmarks.timing import THREADS

ACCTD_ORDERS = ("org", "deg", "kcore")
# The huge pages that NumPy asks for on our side, under glibc's allocator and under jemalloc.
_SETTINGS = {
    "OMP_NUM_THREADS": str(THREADS),
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1",
    "MALLOC_CONF": "thp:always",
}


class Count(NamedTuple):
    seconds: float
    triangles: int


class Decomposition(NamedTuple):
    seconds: float
    edges_by_trussness: list[int]
    """The number of edges of trussness 2, 3 and so on."""


class Gap:
    """GAP's build from raw rows, and its total count."""

    def __init__(self, program: Path, rows: pd.DataFrame, folder: Path) -> None:
        source, destination, _ = dense_ids(rows)
        path = folder / "rows.el"
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=" ")
        pyarrow.csv.write_csv(pa.table({"u": source, "v": destination}), path, options)
        self._command = [str(program), "-s", "-a", "-f", str(path)]

    def build_seconds(self) -> float:
        """From the line that ends the reading to the line that describes the built graph.

        GAP's own "Build Time" stops before it sorts the lists and drops repeats, so the lines
        are timed as they arrive.
        """
        command = ["stdbuf", "-oL", *self._command, "-n", "0"]
        environment = os.environ | _SETTINGS
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as gap:
            assert gap.stdout is not None
            arrivals = {line.split()[0]: time.perf_counter() for line in gap.stdout}
        if gap.returncode:
            raise subprocess.CalledProcessError(gap.returncode, command)
        return arrivals["Graph"] - arrivals["Read"]

    def count(self, trials: int) -> Count:
        """The best of some counts on the built graph."""
        output = _run([*self._command, "-n", str(trials)])
        (triangles,) = re.findall(r"(\d+) triangles", output)
        return Count(min(_numbers_after("Trial Time:", output)), int(triangles))


class AccTD:
    """AccTD's truss decomposition, from a sorted symmetric CSR without repeats."""

    def __init__(self, program: Path, rows: pd.DataFrame, folder: Path) -> None:
        source, destination, size = dense_ids(rows)
        arcs = np.sort(np.concatenate([source * size + destination, destination * size + source]))
        tails, heads = np.divmod(arcs[np.diff(arcs, prepend=-1) != 0], size)
        tails, heads = tails[tails != heads], heads[tails != heads]
        header = [np.dtype(np.int32).itemsize, size, len(heads)]
        degrees = np.concatenate([header, np.bincount(tails, minlength=size)])
        degrees.astype(np.int32).tofile(folder / "b_degree.bin")
        heads.astype(np.int32).tofile(folder / "b_adj.bin")
        self._program, self._folder = program, folder

    def decompose(self, order: str) -> Decomposition:
        """One run in one of `ACCTD_ORDERS`. Putting the graph in that order is not charged."""
        output = _run([str(self._program), str(self._folder), order])
        seconds = _numbers_after("Init Eid Time:|Init EdgeSupport Time:|Parallel K-Truss:", output)
        histogram = (self._folder / f"ktruss-{self._program.name}.histogram").read_text()
        return Decomposition(sum(seconds), [int(count) for count in re.findall(r"\d+", histogram)])


def _run(command: list[str]) -> str:
    done = subprocess.run(
        command, env=os.environ | _SETTINGS, capture_output=True, text=True, check=True
    )
    return done.stdout + done.stderr


def _numbers_after(labels: str, output: str) -> list[float]:
    numbers = [float(number) for number in re.findall(rf"(?:{labels})\s*([\d.]+)", output)]
    if not numbers:
        raise SystemExit(f"the program printed no {labels!r}; is it the right one?\n{output}")
    return numbers
