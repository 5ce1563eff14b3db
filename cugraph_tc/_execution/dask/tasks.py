"""Builds a Dask task graph, which Dask then runs, shuffles, spills and retries.

These are plain tasks and not dataframe expressions, because Dask's optimiser may join the
partitions of one branch and not of another, and results return to partitions by number.
"""

from __future__ import annotations

import copy
import itertools
import operator
import uuid
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import dask
import dask.dataframe as dd
import dask.threaded
import numpy as np
import pandas as pd
from dask.base import get_scheduler
from dask.delayed import Delayed
from dask.task_spec import DataNode, Task, TaskRef

from cugraph_tc._execution.dask import internals
from cugraph_tc._execution.dask.cluster import current_client
from cugraph_tc._execution.dask.keys import take
from cugraph_tc._execution.dask.progress import compute_with_progress
from cugraph_tc._frames.location import Frame, cudf_stream

Result = TypeVar("Result")
Other = TypeVar("Other")

FAN_IN = 8
# Beyond this, a piece from every partition to every other is too many, and Dask shuffles in stages.
MOST_DIRECT_PARTITIONS = 32
_task_numbers = itertools.count()


@dataclass(eq=False, repr=False)
class Pending(Generic[Result]):
    """The result of a task, which may not have run yet."""

    key: Hashable
    layer: internals.Layer
    """The task, perhaps among others; or once it is persisted, its result or its future."""
    needs: Sequence[Pending] = ()


class Tasks:
    """Makes tasks. `device` says whether they handle cuDF data."""

    def __init__(self, device: bool) -> None:
        self._device = device
        self._token = uuid.uuid4().hex
        # Dask's task shuffle keeps device data on the device, and works on every scheduler.
        wants_p2p = dask.config.get("dataframe.shuffle.method", None) == "p2p"
        self._shuffle_method = "p2p" if wants_p2p and current_client() else "tasks"

    def renewed(self) -> Tasks:
        """A maker whose keys differ from all of this one's, even if that was pickled."""
        maker = copy.copy(self)
        maker._token = uuid.uuid4().hex
        return maker

    def _new_key(self, name: str) -> tuple[str, int]:
        return f"{name}-{self._token}", next(_task_numbers)

    def add(self, function: Callable[..., Result], *arguments: object) -> Pending[Result]:
        """A call, in which each `Pending` stands for its result, in lists and dicts too."""
        key = self._new_key(function.__name__.strip("_").replace("_", "-"))
        needs: list[Pending] = []
        references = [_with_references(argument, needs) for argument in arguments]
        return Pending(key, {key: Task(key, _call, self._device, function, *references)}, needs)

    def split(
        self, pairs: Sequence[Pending[tuple[Result, Other]]]
    ) -> tuple[list[Pending[Result]], list[Pending[Other]]]:
        """The two halves of each result, so that each is sent and stored alone."""
        return [self.item(pair, 0) for pair in pairs], [self.item(pair, 1) for pair in pairs]

    def item(self, collection: Pending, key: Hashable) -> Pending:
        return self.add(operator.getitem, collection, key)

    def after(self, earlier: Pending, result: Pending[Result]) -> Pending[Result]:
        """The same result, but only once another task, such as a check, has run."""
        return self.item(self.add(list, [earlier, result]), 1)

    def constant(self, value: Result) -> Pending[Result]:
        """A value that many tasks use, sent once."""
        key = self._new_key("constant")
        return Pending(key, {key: DataNode(key, value)})

    def partitions(
        self, collection: dd.DataFrame | dd.Series, needs: Sequence[Pending] = ()
    ) -> list[Pending[Frame]]:
        layer, keys = internals.partition_tasks(collection)
        return [Pending(key, layer, needs) for key in keys]

    def reduce(
        self, combine: Callable[..., Result], parts: Iterable[Pending[Result]], *first: object
    ) -> Pending[Result]:
        """`combine(*first, *results)` in a tree, in order. A lone result is left as it is."""
        level = list(parts)
        while len(level) > 1:
            groups = (level[at : at + FAN_IN] for at in range(0, len(level), FAN_IN))
            level = [self.add(combine, *first, *own) if own[1:] else own[0] for own in groups]
        return level[0]

    def shuffle(
        self, parts: Sequence[Pending[Frame]], empty: Frame, count: int
    ) -> list[Pending[Frame]]:
        """Send each row to the one of `count` partitions that its `DESTINATION` names."""
        is_small = max(len(parts), count) <= MOST_DIRECT_PARTITIONS
        if is_small and self._shuffle_method == "tasks" and not self._device:
            # Dask would first join some of the parts, and takes twice as long to split them.
            dealt = [self.add(_deal_rows, part, count) for part in parts]
            return [
                self.add(_join_rows, [self.item(pieces, number) for pieces in dealt])
                for number in range(count)
            ]
        rows = internals.frame_of_tasks({}, [part.key for part in parts], empty, "rows")
        return self.partitions(internals.shuffled(rows, count, self._shuffle_method), list(parts))

    def frame(self, parts: Sequence[Pending], empty: Frame, name: str) -> dd.DataFrame:
        return internals.frame_of_tasks(_graph_of(parts), [p.key for p in parts], empty, name)

    def compute(self, result: Pending[Result], label: str, progress: bool | None) -> Result:
        return compute_with_progress(Delayed(result.key, _graph_of([result])), label, progress)

    def gather(
        self, results: Sequence[Pending[Result]], label: str, progress: bool | None
    ) -> list[Result]:
        return self.compute(self.add(list, list(results)), label, progress)

    def persist(self, results: Sequence[Pending]) -> None:
        """Keep these results for as long as something refers to them.

        On a cluster this returns at once, and Dask computes a lost result again.
        """
        graph, keys = _graph_of(results), [result.key for result in results]
        if client := current_client():
            stored = client.get(graph, keys, sync=False)
        else:
            values = (get_scheduler() or dask.threaded.get)(graph, keys)
            stored = [DataNode(key, value) for key, value in zip(keys, values, strict=True)]
        for result, value in zip(results, stored, strict=True):
            result.layer, result.needs = {result.key: value}, ()


def _call(device: bool, function: Callable[..., Result], *arguments: object) -> Result:
    with cudf_stream(device):
        return function(*arguments)


def _deal_rows(rows: pd.DataFrame, count: int) -> list[pd.DataFrame]:
    """The rows for each destination, of which there are at most 256."""
    columns = dict(rows.items())
    destinations = columns.pop(internals.DESTINATION).to_numpy(np.uint8)
    order = destinations.argsort(kind="stable")
    stops = np.bincount(destinations, minlength=count).cumsum()
    return [
        pd.DataFrame({name: take(column, chosen) for name, column in columns.items()}, copy=False)
        for chosen in np.split(order, stops[:-1])
    ]


def _join_rows(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(pieces, ignore_index=True)


def _with_references(argument: object, needs: list[Pending]) -> object:
    """An argument as Dask takes it. Each `Pending` in it is added to `needs`."""
    if isinstance(argument, Pending):
        needs.append(argument)
        return TaskRef(argument.key)
    before = len(needs)
    if isinstance(argument, list):
        items = [_with_references(item, needs) for item in argument]
        return Task(None, _as_list, *items) if len(needs) > before else argument
    if isinstance(argument, dict):
        items = [_with_references(item, needs) for item in argument.values()]
        return Task(None, _as_dict, tuple(argument), *items) if len(needs) > before else argument
    return argument


def _as_list(*items: object) -> list[object]:
    return list(items)


def _as_dict(keys: tuple[Hashable, ...], *items: object) -> dict[Hashable, object]:
    return dict(zip(keys, items, strict=True))


def _graph_of(results: Iterable[Pending]) -> dict[Hashable, object]:
    """The tasks of these results, and all that they need."""
    graph: dict[Hashable, object] = {}
    stack, seen_layers = list(results), set()
    while stack:
        result = stack.pop()
        # The partitions of one collection share their layer and their needs.
        if id(result.layer) not in seen_layers:
            seen_layers.add(id(result.layer))
            graph.update(result.layer)
            stack.extend(result.needs)
    return graph
