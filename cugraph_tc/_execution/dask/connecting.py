"""The cluster of a batch job: a running one, or a local one on loopback."""

from __future__ import annotations

import asyncio
import importlib
import importlib.util
import logging
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from pathlib import Path

import dask
import distributed
from dask.system import CPU_COUNT
from dask.utils import parse_bytes, parse_timedelta
from distributed import Client, LocalCluster

from cugraph_tc._engines import why_no_gpu
from cugraph_tc._engines.interrupts import deferring_interrupts
from cugraph_tc._errors import EngineError, InputError

LOOPBACK = "127.0.0.1"

# Dask has glibc return all freed memory at once, so each temporary array starts with page faults.
# A worker with ample memory can afford to keep some for the next array.
WORKER_ENVIRONMENT = "distributed.nanny.pre-spawn-environ"
AMPLE_MEMORY = 4 * 10**9
REUSE_MEMORY = {
    "MALLOC_TRIM_THRESHOLD_": 1 << 28,
    "MALLOC_MMAP_THRESHOLD_": 1 << 25,
    "MALLOC_ARENA_MAX": 1,
}


def local_gpus() -> int:
    """Counted without starting CUDA, which dask-cuda must do first in each worker."""
    if "dask_cuda" not in sys.modules and importlib.util.find_spec("dask_cuda") is None:
        return 0
    if os.environ.get("CUDA_VISIBLE_DEVICES", "0").strip() in ("", "-1"):
        return 0
    try:
        importlib.import_module("dask_cuda")
        return importlib.import_module("dask_cuda.utils").get_n_gpus()
    except Exception:  # NVML's errors share no narrower class.
        return 0


def local_cluster(
    workers: int,
    *,
    gpus: bool = False,
    memory_limit: str | None = None,
    threads: int | None = None,
    spill_folder: str | None = None,
) -> LocalCluster:
    options: dict[str, object] = {
        "n_workers": workers,
        "host": LOOPBACK,
        "dashboard_address": None,
        # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
        "memory_limit": "auto" if memory_limit is None else _size(memory_limit),
        "silence_logs": logging.CRITICAL,
        "local_directory": spill_folder,
    }
    if gpus:
        return importlib.import_module("dask_cuda").LocalCUDACluster(**options)
    threads = threads or max(1, CPU_COUNT // workers)
    size = (
        distributed.system.MEMORY_LIMIT // workers if memory_limit is None else _size(memory_limit)
    )
    environment = dask.config.get(WORKER_ENVIRONMENT) | (
        REUSE_MEMORY if size >= AMPLE_MEMORY else {}
    )
    with dask.config.set({WORKER_ENVIRONMENT: environment}):
        return distributed.LocalCluster(
            threads_per_worker=threads, processes=True, **options | {"memory_limit": size}
        )


def _size(text: str) -> int:
    try:
        size = parse_bytes(text)
    except (ValueError, OverflowError):
        size = 0
    if size < 256 * 10**6:
        raise InputError(f"--memory-limit {text} is not valid; give at least 256MB, such as 4GB")
    return size


@contextmanager
def connect(
    scheduler: str | None,
    workers: int,
    engine: str,
    memory_limit: str | None = None,
    threads: int | None = None,
) -> Iterator[tuple[Client, bool]]:
    """A client, and whether its workers are to hold the data on GPUs."""
    with ExitStack() as stack:
        if scheduler is None:
            gpus = 0 if engine == "cpu" else local_gpus()
            if engine == "cuda" and not gpus:
                raise EngineError(
                    "engine='cuda' cannot run: no GPU is visible, or dask-cuda is not installed "
                    "(it comes with the extras cu12 and cu13); use engine='cpu' or 'auto'"
                )
            if workers > gpus > 0:
                raise InputError(
                    f"--workers {workers} is more than the {gpus} GPUs here; "
                    "give one worker to each, or use engine='cpu'"
                )
            folder = stack.enter_context(_spill_folder())
            with _interrupts_held_back():
                cluster = local_cluster(
                    workers,
                    gpus=gpus > 0,
                    memory_limit=memory_limit,
                    threads=threads,
                    spill_folder=folder,
                )
                stack.enter_context(cluster)
                stack.callback(_kill_workers, cluster)
                client = stack.enter_context(Client(cluster))
            yield client, gpus > 0
        else:
            client = stack.enter_context(_client_of(scheduler))
            yield client, engine != "cpu" and _has_gpus(client, required=engine == "cuda")


def _spill_folder() -> tempfile.TemporaryDirectory[str]:
    """Killed workers cannot remove what they have spilled, so they get a folder that we remove."""
    if parent := dask.config.get("temporary-directory", None):
        Path(parent).mkdir(parents=True, exist_ok=True)
    return tempfile.TemporaryDirectory(prefix="cugraph-tc-", dir=parent, ignore_cleanup_errors=True)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Delays Ctrl-C, as a half-started cluster cannot be closed.

    A terminal also sends it to each worker, which would print a traceback. But a process inherits
    its blocked signals, so workers that are started here never see it.
    """
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    resource_tracker.ensure_running()  # Starting it later would unblock the signal.
    with deferring_interrupts():
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _kill_workers(cluster: LocalCluster) -> None:
    """Closing the cluster would wait for their running tasks, which nobody needs any more."""
    for nanny in list(cluster.workers.values()):
        nanny.close_gracefully()  # Or it would start a new worker.
        if pid := nanny.pid:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL if os.name == "posix" else signal.SIGTERM)


def _client_of(scheduler: str) -> Client:
    if not scheduler.strip():
        raise InputError("--scheduler is empty; give an address such as tcp://HOST:8786")
    try:
        asyncio.run(_greet(scheduler))
        client = Client(scheduler)
    except (OSError, ValueError, KeyError) as error:
        raise EngineError(
            f"no Dask scheduler answers at {scheduler} ({str(error) or 'timed out'}); "
            "check the address"
        ) from error
    if not client.nthreads():
        print("cugraph-tc: waiting for a worker to join the cluster", file=sys.stderr)
        client.wait_for_workers(1)
    return client


async def _greet(scheduler: str) -> None:
    """A client would wait for good on a server that accepts and then says nothing."""
    seconds = parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    security = distributed.Security().get_connection_args("client")
    async with asyncio.timeout(seconds + 1):
        await (await distributed.comm.connect(scheduler, **security)).close()


def _has_gpus(client: Client, required: bool) -> bool:
    try:
        reasons = [reason for reason in client.run(why_no_gpu).values() if reason]
    except ImportError as error:
        raise EngineError(f"a worker cannot run the job ({error}); install it there") from error
    # Dask builds empty cuDF frames on the client, to stand for the partitions.
    if not reasons and (reason := why_no_gpu()):
        raise EngineError(
            f"the workers have GPUs, but on this machine {reason}; "
            "run the command where cuDF works, or use engine='cpu'"
        )
    if reasons and required:
        raise EngineError(f"engine='cuda' cannot run on a worker: {reasons[0]}; use engine='cpu'")
    return not reasons
