"""A Dask task graph under construction. Dask runs, shuffles, spills and retries it.

The graph is handed over whole and not as dataframe expressions, because the optimiser may join
the partitions of one branch and not of another, and results return to partitions by number.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import dask
import dask.dataframe as dd
from dask.dataframe.dask_expr import new_collection
from dask.dataframe.dask_expr._shuffle import Shuffle
from dask.delayed import Delayed
from dask.task_spec import DataNode, Task, TaskRef

from cugraph_tc._execution.dask.cluster import current_client
from cugraph_tc._execution.dask.progress import compute_with_progress
from cugraph_tc._frames.location import Frame, cudf_stream

DESTINATION = "_partitions"
"""Dask's shuffles take a column of this name as the partition's number, and do not hash it."""

FAN_IN = 8


class _NamedGraph(dict):
    """Spares Dask from hashing every task to name the collection."""

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


class Tasks:
    def __init__(self, device: bool) -> None:
        self._device = device
        self._token = uuid.uuid4().hex
        self._graph: dict[Any, Any] = {}
        self._counts: dict[str, int] = {}

    def _new_key(self, name: str) -> tuple[str, int]:
        number = self._counts[name] = self._counts.get(name, -1) + 1
        return f"{name}-{self._token}", number

    def add(self, function: Callable[..., Any], *arguments: Any) -> TaskRef:
        """A call, in which each `TaskRef` stands for that task's result."""
        key = self._new_key(function.__name__.strip("_").replace("_", "-"))
        self._graph[key] = Task(key, _call, self._device, function, *arguments)
        return TaskRef(key)

    def constant(self, value: Any) -> TaskRef:
        """A value that many tasks use, sent once."""
        key = self._new_key("constant")
        self._graph[key] = DataNode(key, value)
        return TaskRef(key)

    def partitions(self, collection: Any) -> list[TaskRef]:
        """Those of a frame or Series, without the tuning step that would join some of them."""
        expression = collection.expr.simplify().lower_completely().fuse()
        self._graph.update(expression.__dask_graph__())
        return list(map(TaskRef, expression.__dask_keys__()))

    def reduce(self, combine: Callable[..., Any], parts: Iterable[TaskRef]) -> TaskRef:
        """Combine results in a tree, keeping their order."""
        level = list(parts)
        while len(level) > 1:
            groups = (level[at : at + FAN_IN] for at in range(0, len(level), FAN_IN))
            level = [self.add(combine, *group) if group[1:] else group[0] for group in groups]
        return level[0]

    def shuffle(self, parts: Sequence[TaskRef], meta: Frame, count: int) -> list[TaskRef]:
        """Send each row to the one of `count` partitions that its `DESTINATION` names."""
        rows = _collection({}, parts, meta, None, "rows")
        shuffle = Shuffle(rows.expr, DESTINATION, count, True, _shuffle_method(), {})
        return self.partitions(new_collection(shuffle))

    def frame(self, parts: Sequence[TaskRef], meta: Frame, name: str, divisions: Any = None) -> Any:
        return _collection(self._graph, parts, meta, divisions, name)

    def compute(self, result: TaskRef, label: str, progress: bool | None) -> Any:
        return compute_with_progress(Delayed(result.key, dict(self._graph)), label, progress)


def _call(device: bool, function: Callable[..., Any], *arguments: Any) -> Any:
    with cudf_stream(device):
        return function(*arguments)


def _collection(
    graph: dict[Any, Any], parts: Sequence[TaskRef], meta: Frame, divisions: Any, name: str
) -> Any:
    divisions = divisions or (None,) * (len(parts) + 1)
    return dd.from_graph(_NamedGraph(graph), meta, divisions, [part.key for part in parts], name)


def _shuffle_method() -> str:
    """Dask's task shuffle keeps device data on the device, and works on every scheduler."""
    chosen = dask.config.get("dataframe.shuffle.method", None)
    return "p2p" if chosen == "p2p" and current_client() else "tasks"
