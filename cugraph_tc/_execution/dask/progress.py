"""Waiting for a result, with a progress bar over its tasks."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from dask.callbacks import Callback
from dask.delayed import Delayed

from cugraph_tc._engines.progress import Progress, someone_is_watching
from cugraph_tc._errors import OutOfMemoryError
from cugraph_tc._execution.dask.cluster import current_client

if TYPE_CHECKING:
    from distributed import Client


def compute_with_progress(result: Delayed, label: str, progress: bool | None) -> Any:
    try:
        if not (someone_is_watching() if progress is None else progress):
            return result.compute()
        with ExitStack() as stack:
            show = _Bar(stack, label, progress)
            if client := current_client():
                return _watch_cluster(client, result, show)

            def after_task(
                key: object, value: object, graph: object, state: dict, _: object
            ) -> None:
                left = sum(len(state[stage]) for stage in ("ready", "waiting", "running"))
                show(left, left + len(state["finished"]))

            with Callback(posttask=after_task):
                return result.compute()
    except OutOfMemoryError:
        raise
    except MemoryError as error:
        raise OutOfMemoryError(
            f"a Dask task ran out of memory ({str(error) or 'an allocation failed'}); "
            "raise colors=, or use smaller partitions"
        ) from error


class _Bar:
    """Opens once the number of tasks is known."""

    def __init__(self, stack: ExitStack, label: str, progress: bool | None) -> None:
        self._open = lambda total: stack.enter_context(Progress(progress, label, total))
        self._bar: Progress | None = None

    def __call__(self, remaining: int, total: int) -> None:
        self._bar = self._bar or self._open(total)
        self._bar.reach(total - remaining)


def _watch_cluster(client: Client, result: Delayed, show: _Bar) -> Any:
    from distributed.diagnostics.progressbar import ProgressBar

    class Watcher(ProgressBar):
        def _draw_bar(self, remaining: int, all: int, **details: object) -> None:
            show(remaining, all)

    future = client.compute(result)
    client.sync(Watcher([future], interval="250ms").listen)
    return future.result()
