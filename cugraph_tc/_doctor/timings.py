"""Times each job beside cuGraph. Both start from the same rows, and build their own graph."""

from __future__ import annotations

import importlib
import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import pandas as pd

from cugraph_tc._doctor import graphs
from cugraph_tc._doctor.checks import error_details
from cugraph_tc._doctor.jobs import JOBS, TRUSS_K
from cugraph_tc._frames import to_cugraph
from cugraph_tc._frames.location import Frame, array_of, move_frame

ROUNDS = 3
# A GPU needs millions of rows to be busy. The CPU gets fewer, so that it ends as soon.
GPU_SCALE, CPU_SCALE = 18, 15


class Timing(NamedTuple):
    graph: str
    rows: int
    job: str
    milliseconds: float | None
    cugraph_call: str | None
    cugraph_milliseconds: float | None
    failure: str | None


class _Measured(NamedTuple):
    milliseconds: float | None = None
    failure: str | None = None


def default_graphs(use_gpu: bool) -> dict[str, pd.DataFrame]:
    scale = GPU_SCALE if use_gpu else CPU_SCALE
    side = 1 << (scale // 2 + 1)
    return {f"power-law-{scale}": graphs.power_law(scale), f"mesh-{side}": graphs.mesh(side)}


def use_memory_pool() -> None:
    """Without a pool, each temporary array of ours or cuGraph's is a call to the driver."""
    importlib.import_module("rmm").reinitialize(pool_allocator=True)


def run_timings(samples: Mapping[str, pd.DataFrame], use_gpu: bool) -> Iterator[Timing]:
    """Yield each timing as it ends. Ids must fit int32, in which cuGraph is fastest."""
    has_peer = use_gpu and to_cugraph.has_reference()
    for name, host_rows in samples.items():
        rows = move_frame(host_rows.astype({"src": "int32", "dst": "int32"}), use_gpu)
        peers = {
            call: _measure(partial(_run_cugraph, call, rows), use_gpu)
            for call in {job.cugraph_call for job in JOBS}
            if call and has_peer
        }
        for job in (job for job in JOBS if job.is_timed):
            ours = _measure(partial(job.run, rows), use_gpu)
            call = job.cugraph_call if has_peer else None
            peer = peers[call] if call else _Measured()
            failure = ours.failure or peer.failure
            yield Timing(
                name, len(rows), job.name, ours.milliseconds, call, peer.milliseconds, failure
            )


def median_milliseconds(call: Callable[[], object], use_gpu: bool) -> float:
    """The median of `ROUNDS` calls, after one that compiles and fills the memory pool."""
    seconds = []
    for _ in range(ROUNDS + 1):
        start = time.perf_counter()
        call()
        if use_gpu:
            importlib.import_module("cupy").cuda.Device().synchronize()
        seconds.append(time.perf_counter() - start)
    return 1e3 * statistics.median(seconds[1:])


def _measure(call: Callable[[], object], use_gpu: bool) -> _Measured:
    try:
        return _Measured(median_milliseconds(call, use_gpu))
    except Exception:  # One failure, such as a lack of memory, must not cost the other timings.
        return _Measured(failure=error_details())


def _run_cugraph(call: str, rows: Frame) -> object:
    """Through pylibcugraph, as `cugraph.Graph` adds checks of the input that cost time."""
    source, destination = array_of(rows["src"]), array_of(rows["dst"])
    options: dict[str, dict[str, object]] = {
        "triangle_count": {"start_list": None},
        "k_truss_subgraph": {"k": TRUSS_K},
        "jaccard_coefficients": {"first": source, "second": destination, "use_weight": False},
    }
    return to_cugraph.call_pylibcugraph(call, source, destination, **options[call])
