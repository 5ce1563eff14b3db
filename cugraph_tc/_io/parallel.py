"""Work on several blocks at once. Arrow and NumPy release the GIL, so threads suffice."""

import itertools
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def in_parallel(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
    """`map` on Arrow's number of threads, reading only a few items ahead."""
    items = iter(items)
    first = list(itertools.islice(items, 2))
    threads = pa.cpu_count()
    if len(first) < 2 or threads == 1:
        yield from map(work, itertools.chain(first, items))
        return
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[_Result]] = deque()
        for item in itertools.chain(first, items):
            try:
                running.append(pool.submit(work, item))
            except RuntimeError:  # Once the main thread has ended, a pool takes no more work.
                running.append(Future())
                running[-1].set_result(work(item))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
