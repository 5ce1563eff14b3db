"""The triangles themselves. A task gives those whose set of colours equals its own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import dask.dataframe as dd
from dask.sizeof import sizeof

from cugraph_tc._errors import OutOfMemoryError
from cugraph_tc._execution.dask import parts, scheme
from cugraph_tc._execution.dask.blocks import Unit
from cugraph_tc._execution.dask.cluster import worker_memory
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import colors_of, take_keys
from cugraph_tc._execution.dask.parts import BLOCKS, Part, PartData
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Matcher
from cugraph_tc._frames.location import Frame
from cugraph_tc._frames.triangles import COLUMNS

Result = TypeVar("Result")

BATCH_SIZE = 1 << 20
# Joining the batches takes as much again.
MOST_PARTITION_SHARE = 0.4
# A task that serves `batches` counts its part again, so it should write far more than a batch.
FETCHED_SHARE = 0.1
MOST_FETCHED_BYTES = 1 << 29


@dataclass(frozen=True)
class _Search:
    matcher: Matcher
    unit: Unit


class _TaskRows:
    """The triangles of one task. Its matches are numbered, and some belong to other tasks."""

    def __init__(
        self, settings: Settings, schema: Schema, search: _Search, color_count: int, data: PartData
    ) -> None:
        self._settings, self._schema = settings, schema
        row_map = parts.needs_row_map(search.unit, data)
        part = Part(settings, schema, data[BLOCKS], search.unit, row_map=row_map)
        self._keys = part.keys
        # Only the blocks of two colours also close triangles of fewer colours.
        self._colors = colors_of(part.keys, settings.colors) if color_count == 2 else None
        names = part.graph.oriented.code_of_vertex.astype("int64")
        self._matches = search.matcher(part.graph, part.inputs(data), names)
        self.match_count = self._matches.count

    def batches(self, first_match: int = 0) -> Iterator[tuple[Frame, int]]:
        """At least one frame, each with the number of the match that follows it."""
        for start in range(first_match, max(self.match_count, 1), BATCH_SIZE):
            stop = min(start + BATCH_SIZE, self.match_count)
            columns = list(map(self._settings.to_partitions, self._matches.rows(start, stop)))
            if self._colors is not None:
                a, b, c = (self._colors[column] for column in columns)
                mixed = self._settings.xp.flatnonzero((a != b) | (b != c))
                columns = [column[mixed] for column in columns]
            keys = (take_keys(self._keys, column) for column in columns)
            yield (
                self._schema.result(self._settings, dict(zip(COLUMNS, keys, strict=True)), {}),
                stop,
            )


class DaskListing:
    """A `protocol.Listing`."""

    def __init__(self, job: Job, matcher: Matcher, unit: Unit, data: PartData) -> None:
        self._job, self._data = job, data
        self._empty = job.schema.empty_result(job.settings, list(COLUMNS), {})
        self._search = job.tasks.constant(_Search(matcher, unit))
        self._tasks = scheme.all_tasks(job.settings.colors)

    def _arguments(self, task: scheme.Colors) -> tuple[object, ...]:
        data = parts.data_of(self._data, scheme.blocks_of(task))
        return self._job.sent_schema, self._search, len(task), data

    def consumed(self, consume: Callable[[int, Iterator[Frame]], Result]) -> list[Pending[Result]]:
        """For each task, what a function makes of its number and its triangles in batches."""
        return [
            self._job.add(_list_part, consume, number, *self._arguments(task))
            for number, task in enumerate(self._tasks)
        ]

    def whole(self) -> dd.DataFrame:
        joined = self.consumed(partial(_joined, self._job.settings))
        return self._job.tasks.frame(joined, self._empty, "triangles")

    def batches(self, size: int) -> Iterator[Frame]:
        """Frames in the client's memory. The blocks stay on the cluster until the last is read."""
        needed = [item for items in self._data.values() for item in _flattened(items)]
        self._job.tasks.persist(needed)
        # Waiting for them raises any error in the input now, as a listing in memory does.
        self._job.gather([self._job.tasks.add(len, item) for item in needed])
        return _in_batches(self._job.settings, self._fetched(), size, self._empty)

    def _fetched(self) -> Iterator[Frame]:
        job = self._job
        for task in self._tasks:
            start: int | None = 0
            while start is not None:
                fetch = job.add(_fetch_rows, start, *self._arguments(task))
                frame, start = job.tasks.compute(fetch, "", False)
                yield frame


def _flattened(items: list) -> list[Pending]:
    return [each for item in items for each in (item if isinstance(item, list) else [item])]


def _list_part(
    settings: Settings,
    consume: Callable[[int, Iterator[Frame]], Result],
    number: int,
    schema: Schema,
    search: _Search,
    color_count: int,
    data: PartData,
) -> Result:
    batches = _TaskRows(settings, schema, search, color_count, data).batches()
    return consume(number, (frame for frame, _ in batches))


def _joined(settings: Settings, number: int, frames: Iterator[Frame]) -> Frame:
    room, gathered = MOST_PARTITION_SHARE * worker_memory(settings.device), []
    for frame in frames:
        gathered.append(frame)
        if (room := room - sizeof(frame)) < 0:
            raise OutOfMemoryError(
                f"partition {number} of the listing is too large for its Dask worker; raise "
                f"colors= from {settings.colors}, or stream it with iter_triangles or "
                "`cugraph-tc list`"
            )
    return settings.concat(gathered)


def _fetch_rows(
    settings: Settings,
    start: int,
    schema: Schema,
    search: _Search,
    color_count: int,
    data: PartData,
) -> tuple[Frame, int | None]:
    """A bounded stretch of a task's triangles, and the match at which to go on, if any."""
    rows, gathered = _TaskRows(settings, schema, search, color_count, data), []
    room = min(FETCHED_SHARE * worker_memory(settings.device), MOST_FETCHED_BYTES)
    for frame, stop in rows.batches(start):
        gathered.append(frame)
        if (room := room - sizeof(frame)) < 0 and stop < rows.match_count:
            return settings.concat(gathered), stop
    return settings.concat(gathered), None


def _in_batches(
    settings: Settings, frames: Iterable[Frame], size: int, empty: Frame
) -> Iterator[Frame]:
    """The same rows in frames of `size`, but for the last. Without rows there is one frame."""
    waiting: list[Frame] = []
    waiting_rows, has_yielded = 0, False
    for frame in frames:
        start = 0
        while start < len(frame):
            waiting.append(frame.iloc[start : start + size - waiting_rows])
            start += len(waiting[-1])
            if (waiting_rows := waiting_rows + len(waiting[-1])) == size:
                yield settings.concat(waiting)
                waiting, waiting_rows, has_yielded = [], 0, True
    if waiting or not has_yielded:
        yield settings.concat(waiting or [empty])
