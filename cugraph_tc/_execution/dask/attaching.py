"""From values in the blocks back to the user's own rows."""

from __future__ import annotations

import uuid
from collections.abc import Callable
from functools import partial
from typing import TypedDict

import dask.dataframe as dd

from cugraph_tc._execution.dask import blocks, internals, replies
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.layout import (
    Layout,
    Receipt,
    RowReader,
    changed_partition,
    digest_of,
    senders_of,
)
from cugraph_tc._execution.dask.schema import Schema, widened
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.values import Spread
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, cudf_stream, move_array, on_device


class Answers(TypedDict):
    """What one partition is told."""

    columns: Columns
    """Lined up with the block that the partition makes by itself."""
    receipt: Receipt
    groups: Frame | None


def with_columns(partition: Frame, columns: Columns) -> Frame:
    kind = NativeKind(on_device(partition))
    for name, column in columns.items():
        partition = kind.with_column(partition, name, move_array(widened(column), kind.device))
    return partition


def rows_where(partition: Frame, columns: Columns) -> Frame:
    kind, (keep,) = NativeKind(on_device(partition)), columns.values()
    return kind.rows_where(partition, move_array(keep, kind.device))


def attached(
    job: Job, layout: Layout, values: Spread, finish: Callable[[Frame, Columns], Frame]
) -> dd.DataFrame:
    """The layout's frame, with `finish(partition, its rows' values)` for each partition."""
    return internals.aligned_result(layout.frame, _Lookup(job, layout, values, finish))


class _Lookup:
    """An `internals.RowLookup`."""

    def __init__(
        self, job: Job, layout: Layout, values: Spread, finish: Callable[[Frame, Columns], Frame]
    ) -> None:
        self.empty = finish(internals.empty_partition(layout.frame), values.empty)
        self.attach = partial(attach_answers, job.settings, layout.reader, finish)
        self._job, self._layout, self._values = job, layout, values
        self._token = uuid.uuid4().hex
        self._answers: dict[str, dd.DataFrame] = {}

    def __dask_tokenize__(self) -> str:
        return self._token

    def answers(self, frame: dd.DataFrame) -> dd.DataFrame:
        if (identity := internals.identity_of(frame)) not in self._answers:
            job, values = self._job.renewed(), self._values
            senders = senders_of(job, self._layout, frame)
            columns = replies.send_replies(
                job, senders.requests, values.pieces, values.empty, len(senders.receipts)
            )
            answers = job.map(_answers, columns, senders.receipts, shared=(job.sent_schema,))
            self._answers[identity] = job.tasks.frame(answers, self.empty, "answers")
        return self._answers[identity]


def _answers(settings: Settings, schema: Schema, columns: Columns, receipt: Receipt) -> Answers:
    return Answers(columns=columns, receipt=receipt, groups=schema.groups)


def attach_answers(
    settings: Settings,
    reader: RowReader,
    finish: Callable[[Frame, Columns], Frame],
    partition: Frame,
    number: int,
    answers: Answers,
) -> Frame:
    """If Dask has computed the partition again, its rows may now be in another order."""
    with cudf_stream(settings.device or on_device(partition)):
        rows, receipt = (
            reader.rows(settings, answers["groups"], partition, number),
            answers["receipt"],
        )
        entry_of_row = receipt["entry_of_row"]
        if entry_of_row is None or digest_of(settings, *rows) != receipt["digest"]:
            block, entry_of_row = blocks.make_block(settings, reader.unit, *rows)
            if blocks.checksum(block) != receipt["checksum"]:
                raise changed_partition(number)
            del block
        del rows
        columns = {name: column.take(entry_of_row) for name, column in answers["columns"].items()}
        return finish(partition, columns)
