"""What the workers have: threads, memory and GPUs."""

from __future__ import annotations

import importlib
import sys
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import dask
from dask.base import get_scheduler
from dask.system import CPU_COUNT

if TYPE_CHECKING:
    from distributed import Client, Worker

ASSUMED_MEMORY = 4 * 10**9
"""For a thread whose memory cannot be learned, as on a cluster that has no workers yet."""


@dataclass(frozen=True)
class Capacity:
    slots: int
    """How many tasks run at once."""
    memory: int
    """The bytes that the poorest slot has."""


def current_client() -> Client | None:
    """The `distributed` client that a `compute()` would use now, if any."""
    owner = getattr(get_scheduler(), "__self__", None)
    return owner if hasattr(owner, "scheduler_info") else None


def capacity(device: bool) -> Capacity:
    if (client := current_client()) is None:
        slots = local_threads()
        return Capacity(slots, (device_memory() if device else _host_memory()) // slots)
    workers = client.scheduler_info(n_workers=-1)["workers"]
    limits = {address: worker["memory_limit"] for address, worker in workers.items()}
    if device:
        limits = client.run(device_memory, workers=list(workers))
    shares = [limit // workers[address]["nthreads"] for address, limit in limits.items() if limit]
    slots = sum(worker["nthreads"] for worker in workers.values())
    return Capacity(max(slots, 1), min(shares, default=ASSUMED_MEMORY))


def device_memory() -> int:
    return importlib.import_module("cupy").cuda.runtime.memGetInfo()[1]


def _host_memory() -> int:
    try:
        from distributed.system import MEMORY_LIMIT
    except ImportError:
        return ASSUMED_MEMORY
    return MEMORY_LIMIT


def local_threads() -> int:
    return dask.config.get("num_workers", None) or CPU_COUNT


def _worker() -> Worker | None:
    """The `distributed` worker that runs this task, if one does."""
    try:
        return sys.modules["distributed"].get_worker()
    except (KeyError, ValueError):
        return None


def worker_threads() -> int:
    return worker.state.nthreads if (worker := _worker()) else local_threads()


def worker_memory(device: bool) -> int:
    if device:
        return device_memory()
    return ((worker := _worker()) and worker.memory_manager.memory_limit) or _host_memory()


def warn_client(warning: Warning) -> None:
    """Warn the user from inside a task, which may run in another process."""
    warn = sys.modules["distributed"].warn if _worker() else warnings.warn
    warn(str(warning), type(warning))
