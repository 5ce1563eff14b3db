"""Peak memory: how far a call raises the resident size of the process. Linux with glibc only.

The kernel's own high-water mark misses no brief peak, and sees what Numba and SciPy's C++
allocate as well as NumPy. Run this in a process of its own, as `settle_allocator` slows it.
"""

import ctypes
import gc
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.study.graphs import Shape, per_edge, subjects, totals, warm_up
from cugraph_tc._engines import METHODS

MIB = 2**20
M_MMAP_THRESHOLD, PR_SET_THP_DISABLE = -3, 41
# The graphs of the growth check are all regular, of this degree and with this many vertices.
DEGREE = 256
VERTICES = 32 * (DEGREE + 1)


def settle_allocator() -> None:
    """Make each array fresh small pages that go back when it is freed, then check the gauge."""
    libc = ctypes.CDLL(None)
    libc.mallopt(M_MMAP_THRESHOLD, 1 << 16)
    libc.prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0)
    seen = peak_bytes(lambda: np.ones(64 * MIB, np.uint8).sum())
    if abs(seen - 64 * MIB) > 2 * MIB:
        raise RuntimeError(f"cannot measure memory here: 64 MiB reads as {seen / MIB:.1f} MiB")


def _status_bytes(field: str) -> int:
    return int(re.search(rf"{field}:\s*(\d+) kB", Path("/proc/self/status").read_text())[1]) << 10


def peak_bytes(call: Callable[[], object]) -> int:
    """Call once beforehand, or loading the kernels counts too."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # Resets the high-water mark.
    before = _status_bytes("VmRSS")
    call()
    return max(_status_bytes("VmHWM") - before, 0)


def peaks(shapes: Collection[Shape], memory_limit: float) -> dict[str, dict[str, int]]:
    """For each graph and contender, the peak of a total on the built graph."""
    shape_by_name, result = {shape.name: shape for shape in shapes}, {}
    warm_up()
    for subject in subjects(shape_by_name):
        calls = totals(subject.graph, shape_by_name[subject.name], memory_limit)
        for method in METHODS:  # Which kernels run depends on the graph.
            calls[method]()
        result[subject.name] = {name: peak_bytes(call) for name, call in calls.items()}
    return result


def _regular_graphs() -> dict[str, pd.DataFrame]:
    """Graphs of one size and one degree that differ in their triangles, with shuffled ids."""
    rng = np.random.default_rng(0)
    ids, vertices = rng.permutation(VERTICES), np.arange(VERTICES)[:, None]

    def ring(steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return vertices.repeat(len(steps), axis=1), (vertices + steps) % VERTICES

    def some_steps(stride: int) -> np.ndarray:
        return rng.choice(np.arange(1, VERTICES // 2, stride), DEGREE // 2, replace=False)

    ends = {
        "bipartite": ring(some_steps(2)),
        "random steps": ring(some_steps(1)),
        "cliques": [vertices[:: DEGREE + 1] + end for end in np.triu_indices(DEGREE + 1, 1)],
    }
    return {
        name: pd.DataFrame({"src": ids[source.ravel()], "dst": ids[destination.ravel()]})
        for name, (source, destination) in ends.items()
    }


def growth() -> dict[str, tuple[int, dict[str, tuple[int, int]]]]:
    """For each regular graph its triangles, and each method's peaks: per edge, and for a total."""
    result = {}
    for name, rows in _regular_graphs().items():
        figures = {}
        for method, edge_call in per_edge(rows).items():
            total_call = partial(tc.total_triangles, rows, method=method, engine="cpu")
            edge_call()
            triangles = total_call(progress=False)
            figures[method] = peak_bytes(edge_call), peak_bytes(partial(total_call, progress=False))
        result[name] = triangles, figures
    return result
