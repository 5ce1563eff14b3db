"""Runs `nogil` kernels over chunks of work, on a pool of threads.

Unlike Numba's `parallel=True`, this is safe under Dask's threads and after a fork. The calling
thread works too, and between its chunks it sees Ctrl-C and draws the progress bar.
"""

import contextlib
import itertools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.progress import Progress

# Work is counted in steps of an inner loop. A smaller chunk does not pay for waking a thread,
# and a larger one would delay Ctrl-C.
LEAST_CHUNK_WORK = 1 << 15
MOST_CHUNK_WORK = 1 << 25
CHUNKS_PER_THREAD = 16

Result = TypeVar("Result")


def _new_pool() -> None:
    global _pool
    # Threads start on demand, so the ceiling costs nothing.
    _pool = ThreadPoolExecutor(4096, thread_name_prefix="cugraph_tc")


_pool: ThreadPoolExecutor
_new_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_pool)


def _chunk_count(engine: Engine, work: int, per_thread: int) -> int:
    # Every thread gets a chunk as soon as that pays; further ones only even out the load.
    worthwhile = work // LEAST_CHUNK_WORK
    wanted = min(
        worthwhile, engine.threads * min(per_thread, 1 + worthwhile // (8 * engine.threads))
    )
    return max(1, wanted if engine.threads > 1 else 1, work // MOST_CHUNK_WORK)


def even_chunks(
    engine: Engine, length: int, per_thread: int = 2, light: bool = False
) -> list[slice]:
    """Cut `range(length)` into chunks of one size. A `light` pass does little per item."""
    count = _chunk_count(engine, length // 8 if light else length, per_thread)
    return [slice(length * i // count, length * (i + 1) // count) for i in range(count)]


def weighted_chunks(engine: Engine, work_before: Array, steps: int = 1) -> list[slice]:
    """Cut items into chunks of about equal work.

    `work_before` is a running total from 0 to the sum, in units of about `steps` steps.
    """
    length, work = len(work_before) - 1, int(work_before[-1])
    count = _chunk_count(engine, work * steps, CHUNKS_PER_THREAD)
    if count == 1:
        return [slice(0, length)]
    targets = np.array([work * i // count for i in range(1, count)], work_before.dtype)
    cuts = sorted({0, length, *np.searchsorted(work_before, targets).tolist()})
    return [slice(start, stop) for start, stop in itertools.pairwise(cuts)]


def worker_count(engine: Engine, chunks: Sequence[object]) -> int:
    return max(1, min(engine.threads, len(chunks)))


def run_chunks(
    engine: Engine,
    chunks: Sequence[slice],
    task: Callable[[int, int, slice], Result],
    label: str | None = None,
) -> list[Result]:
    """Call `task(worker, number, chunk)` for each chunk, and return the results in order.

    `worker` is below `worker_count` and no two running tasks share one, so it can pick scratch
    memory. Work with a `label` shows a progress bar.
    """
    if len(chunks) == 1 and not (label and engine.progress):
        return [task(0, 0, chunks[0])]
    results: dict[int, Result] = {}
    waiting = list(reversed(range(len(chunks))))

    def work(worker: int, progress: Progress | None = None) -> None:
        try:
            while True:
                try:
                    number = waiting.pop()
                except IndexError:
                    return
                results[number] = task(worker, number, chunks[number])
                if progress:
                    progress.reach(len(results))
        finally:
            waiting.clear()  # After an error or Ctrl-C, the other workers stop too.

    with Progress(engine.progress if label else False, label, len(chunks)) as progress:
        others = []
        try:
            # Once the main thread has ended, the pool takes no work, and this thread does it all.
            with contextlib.suppress(RuntimeError):
                for worker in range(1, worker_count(engine, chunks)):
                    others.append(_pool.submit(work, worker))
            work(0, progress)
        finally:
            waiting.clear()
            errors = [other.exception() for other in others if not other.cancel()]
        for error in errors:
            if error is not None:
                raise error
        progress.reach(len(chunks))
    return [results[number] for number in range(len(chunks))]
