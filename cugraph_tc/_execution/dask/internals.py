"""Every private name of Dask that this package uses. `test_alignment.py` checks them.

Dask has no public way to shuffle rows to numbered partitions, to learn a frame's partitions
before it runs, or to tell that a computed column lines up with the frame that it came from.
"""

from __future__ import annotations

import uuid
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import ClassVar, Protocol

import dask
import dask.dataframe as dd
from dask.task_spec import Task, TaskRef

from cugraph_tc._errors import EngineError
from cugraph_tc._frames.location import Frame

try:
    from dask.dataframe.dask_expr import new_collection
    from dask.dataframe.dask_expr._expr import Blockwise, Expr, Filter
    from dask.dataframe.dask_expr._shuffle import Shuffle
except ImportError as error:
    raise EngineError(
        f"Dask {dask.__version__} has moved a class that cugraph_tc needs ({error}); "
        "upgrade cugraph-tc, or install Dask 2026.11"
    ) from error

DESTINATION = "_partitions"
"""Dask's shuffles take a column of this name as the partition's number, and do not hash it."""

Layer = Mapping[Hashable, object]
"""Tasks by their keys."""


def empty_partition(collection: dd.DataFrame) -> Frame:
    """A pandas or cuDF frame with the collection's columns and no rows."""
    return collection._meta


def partition_tasks(collection: dd.DataFrame | dd.Series) -> tuple[Layer, list[Hashable]]:
    """The tasks of a collection and its partitions' keys. No two partitions are joined."""
    expression = collection.expr.simplify().lower_completely().fuse()
    return expression.__dask_graph__(), expression.__dask_keys__()


def identity_of(collection: dd.DataFrame) -> str:
    """A name that two frames share only if they have the same rows in the same partitions."""
    return collection.expr.simplify().lower_completely()._name


def shuffled(rows: dd.DataFrame, count: int, method: str) -> dd.DataFrame:
    """Each row in the one of `count` partitions that its `DESTINATION` names."""
    return new_collection(Shuffle(rows.expr, DESTINATION, count, True, method, {}))


class _UnhashedLayer(dict):
    """Spares Dask from hashing every task to name a collection."""

    def __dask_tokenize__(self) -> str:
        return uuid.uuid4().hex


def frame_of_tasks(layer: Layer, keys: Sequence[Hashable], empty: Frame, name: str) -> dd.DataFrame:
    """A frame of unknown divisions, whose partitions are the results of these keys."""
    return dd.from_graph(_UnhashedLayer(layer), empty, (None,) * (len(keys) + 1), keys, name)


class RowLookup(Protocol):
    """Finds a result for each row of a frame, however that frame is cut into partitions."""

    @property
    def empty(self) -> Frame:
        """The result for no rows."""

    @property
    def attach(self) -> Callable[..., Frame]:
        """Makes a result of a partition, its number, and the same partition of `answers`."""

    def answers(self, frame: dd.DataFrame) -> dd.DataFrame:
        """What each partition needs to know. The same frame gets the same collection."""

    def __dask_tokenize__(self) -> str: ...


def aligned_result(frame: dd.DataFrame, lookup: RowLookup) -> dd.DataFrame:
    """A result that Dask knows to have the frame's own rows, as it does for `map_partitions`.

    Then `frame["x"] = result["x"]` pairs the partitions one to one. Were the result a frame of
    its own, Dask would join the two on their index, which may repeat.
    """
    return new_collection(_LookUpRows(frame.expr, lookup, _pin(frame.expr)))


def as_partitioned_for_lookup(frame: dd.DataFrame) -> dd.DataFrame:
    """The frame as a `RowLookup` will most likely see it: Dask joins small Parquet partitions."""
    probe = _LookUpRows(frame.expr, None, _pin(frame.expr)).simplify()
    if dask.config.get("optimization.tune.active", True):
        probe = probe.rewrite(kind="tune", rewritten={})
    return new_collection(probe.frame)


class _Pin(Filter):
    """A filter whose result nothing reads. It keeps the user's own filters where they are.

    Dask takes every condition for a function of single rows. In `frame[result["x"] > 0]` it would
    move the filter ahead of the casts, joins and filters that made `frame`, and so ask about rows
    that are not the graph's. It moves no filter of a frame that has two.
    """

    @property
    def _meta(self) -> Frame:
        return self.frame._meta

    @staticmethod
    def operation(frame: Frame, predicate: Frame) -> Frame:
        return frame

    def _simplify_up(self, parent: Expr, dependents: object) -> None:
        return None


def _pin(frame: Expr) -> Expr:
    return _Pin(frame, frame)


class _LookUpRows(Blockwise):
    """The result before optimisation, which may yet join, drop or recut the frame's partitions."""

    _parameters: ClassVar = ["frame", "lookup", "pin"]

    @cached_property
    def _meta(self) -> Frame:
        return self.frame._meta if self.lookup is None else self.lookup.empty

    def _lower(self) -> Expr:
        answers = self.lookup.answers(new_collection(self.frame))
        attach = _Unhashed(self.lookup.attach)
        return _AttachAnswers(self.frame, answers.expr, attach, self._meta, _pin(self.frame))


class _Unhashed:
    """A function that does not count towards an expression's name, as `answers` names it."""

    def __init__(self, function: Callable[..., Frame]) -> None:
        self.function = function

    def __dask_tokenize__(self) -> str:
        return "function"


class _AttachAnswers(Expr):
    """Not Blockwise, or Dask would fuse the reading of a partition into it, and so read twice."""

    _parameters: ClassVar = ["frame", "answers", "attach", "empty", "pin"]

    @property
    def _meta(self) -> Frame:
        return self.empty

    def _divisions(self) -> tuple[object, ...]:
        return self.frame.divisions

    def _task(self, name: Hashable, index: int) -> Task:
        partition, answers = (TaskRef((side._name, index)) for side in (self.frame, self.answers))
        return Task(name, self.attach.function, partition, index, answers)
