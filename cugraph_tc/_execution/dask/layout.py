"""From partitions to blocks, by one shuffle.

Each partition first becomes a block of its own, which drops its repeats and puts it in order. So
a position in that block is a return address that stays valid if Dask computes it again.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypedDict

import dask.dataframe as dd
import numpy as np

from cugraph_tc._arrays import Array, Int32Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import blocks, internals, replies, scheme
from cugraph_tc._execution.dask.blocks import Block, Unit
from cugraph_tc._execution.dask.columns import KeyColumns
from cugraph_tc._execution.dask.ids import IdForm
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import Keys, colors_of, key_columns, keys_in
from cugraph_tc._execution.dask.replies import Requests
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.groups import Groups
from cugraph_tc._frames.location import Frame, array_of, move_frame, series_of
from cugraph_tc._frames.table import EdgeTable

ReadColumns: TypeAlias = Callable[[EdgeTable], Columns]


@dataclass(frozen=True)
class RowReader:
    """Says how a partition becomes a block."""

    columns: KeyColumns
    forms: tuple[IdForm, ...]
    unit: Unit
    read: ReadColumns | None = None
    """Gives the columns of a block of rows."""

    def rows(
        self, settings: Settings, groups: Frame | None, partition: Frame, number: int
    ) -> tuple[Keys, Keys, Columns]:
        """The keys of each row's two ends, and its columns. A group that the graph lacks is -1."""
        table = self.columns.table(partition)
        sources: Keys = []
        if groups is not None and table.groups is not None:
            numbers = settings.xp.zeros(0, np.int32)
            if len(partition):
                keys, name = move_frame(table.groups, settings.device), f"partition {number}"
                numbers = Groups(groups, numbers).find(keys, name, settings.engine())
            sources.append(series_of(numbers.astype(np.int32)))
        destinations = list(sources)
        for form, part in zip(self.forms, self.columns.id_parts(table, number), strict=True):
            source, destination = (form.conform(ids, name) for name, ids in part.items())
            sources.append(source)
            destinations.append(destination)
        try:
            columns = {} if self.read is None else self.read(table)
        except InputError as error:
            if not len(partition):
                raise
            raise InputError(f"in partition {number}, {error}") from None
        return sources, destinations, {n: settings.to_partitions(a) for n, a in columns.items()}


class Receipt(TypedDict):
    """What a partition held when it was sent."""

    checksum: int
    """Of its block, and so the same for any order of the rows."""
    digest: bytes | None
    """Of its rows in their order, if `digest_of` gives one."""
    entry_of_row: Int32Array | None
    """Kept with a digest. Rows that still match it need not be sorted again."""


def digest_of(
    settings: Settings, sources: Keys, destinations: Keys, columns: Columns
) -> bytes | None:
    """None for text and on a GPU, where sorting the rows again is quicker than hashing them."""
    keys = [*sources, *destinations]
    if settings.device or any(column.dtype.kind not in "iu" for column in keys):
        return None
    digest = hashlib.sha256()
    for array in (*map(array_of, keys), *columns.values()):
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


@dataclass(frozen=True, eq=False)
class Senders:
    """The way back from the blocks to the partitions of one frame."""

    frame_identity: str
    requests: list[Pending[Requests]]
    """One for each block."""
    receipts: list[Pending[Receipt]]
    """One for each partition."""


@dataclass(frozen=True, eq=False)
class Layout:
    """The edges, arcs or rows of a frame, in a block for each two colours."""

    frame: dd.DataFrame
    reader: RowReader
    blocks: list[Pending[Block]]
    senders: Senders | None = None


def shuffle_to_blocks(
    job: Job,
    frame: dd.DataFrame,
    reader: RowReader,
    other_columns: Sequence[Hashable] = (),
    *,
    returns_to_rows: bool,
) -> Layout:
    """`other_columns` are those that the reader needs beside the ids and groups."""
    if not returns_to_rows:
        arrivals, _ = _send(job, reader.columns.projected(frame, other_columns), reader, False)
        return Layout(frame, reader, job.map(gather_block, arrivals, shared=(reader.unit,)))
    partitioned = internals.as_partitioned_for_lookup(frame)
    arrivals, receipts = _send(job, partitioned, reader, True)
    made, requests = job.tasks.split(job.map(gather_requests, arrivals, shared=(reader.unit,)))
    senders = Senders(internals.identity_of(partitioned), requests, receipts)
    return Layout(frame, reader, made, senders)


def senders_of(job: Job, layout: Layout, frame: dd.DataFrame) -> Senders:
    """The way back to `frame`, which holds some of the layout's rows, in any partitions."""
    identity = internals.identity_of(frame)
    if layout.senders is not None and layout.senders.frame_identity == identity:
        return layout.senders
    arrivals, receipts = _send(job, frame, layout.reader, True)
    requests = job.map(find_requests, layout.blocks, arrivals, shared=(layout.reader.unit,))
    return Senders(identity, requests, receipts)


def changed_partition(number: int) -> InputError:
    return InputError(
        f"partition {number} held other edges when Dask computed it again; "
        "write the frame to Parquet first, so that it stays the same"
    )


def _send(
    job: Job, frame: dd.DataFrame, reader: RowReader, wants_replies: bool
) -> tuple[list[Pending[Frame]], list[Pending[Receipt]]]:
    """What arrives at each block, and with `wants_replies` the receipt of each partition."""
    partitions = job.tasks.partitions(frame)
    shared = job.sent_schema, reader, wants_replies
    made = job.map(address_rows, partitions, range(len(partitions)), shared=shared)
    addressed, receipts = job.tasks.split(made)
    no_rows = reader.rows(job.settings, job.schema.groups, internals.empty_partition(frame), 0)
    empty = _addressed(job.settings, *no_rows, job.settings.xp.zeros(0, np.int32), 0, wants_replies)
    return job.tasks.shuffle(addressed, empty, job.block_count), receipts


def address_rows(
    settings: Settings,
    schema: Schema,
    reader: RowReader,
    wants_replies: bool,
    partition: Frame,
    number: int,
) -> tuple[Frame, Receipt]:
    """A partition's entries, each with the number of its block."""
    rows = reader.rows(settings, schema.groups, partition, number)
    block, entry_of_row = blocks.make_block(settings, reader.unit, *rows)
    digest = digest_of(settings, *rows) if wants_replies else None
    receipt = Receipt(
        checksum=blocks.checksum(block) if wants_replies else 0,
        digest=digest,
        entry_of_row=None if digest is None else entry_of_row,
    )
    del rows, entry_of_row
    color = colors_of(block["keys"], settings.colors)
    first, second = color.take(block["first"]), color.take(block["second"])
    numbers = scheme.block_number(
        settings.xp.minimum(first, second), settings.xp.maximum(first, second)
    )
    ends = blocks.end_keys(block)
    frame = _addressed(settings, *ends, block["columns"], numbers, number, wants_replies)
    return frame, receipt


def _addressed(
    settings: Settings,
    firsts: Keys,
    seconds: Keys,
    columns: Columns,
    block_numbers: Array,
    sender: int,
    wants_replies: bool,
) -> Frame:
    address = replies.return_address(settings, sender, len(block_numbers)) if wants_replies else {}
    return settings.frame(
        {
            **key_columns(firsts, "first"),
            **key_columns(seconds, "second"),
            **replies.value_columns(columns),
            **address,
            internals.DESTINATION: block_numbers,
        }
    )


def _block_of(settings: Settings, unit: Unit, arrived: Frame) -> tuple[Block, Array]:
    ends = keys_in(arrived, "first"), keys_in(arrived, "second")
    block, entries = blocks.make_block(settings, unit, *ends, replies.values_in(arrived))
    return blocks.without_loops(settings, block, entries) if unit is Unit.EDGE else (block, entries)


def gather_block(settings: Settings, unit: Unit, arrived: Frame) -> Block:
    return _block_of(settings, unit, arrived)[0]


def gather_requests(settings: Settings, unit: Unit, arrived: Frame) -> tuple[Block, Requests]:
    block, entries = _block_of(settings, unit, arrived)
    return block, replies.requests_of(arrived, entries)


def find_requests(settings: Settings, unit: Unit, block: Block, arrived: Frame) -> Requests:
    wanted, entries = _block_of(settings, unit, arrived)
    found = blocks.find_entries(settings, block, wanted)
    # A self-loop's entry is -1, and so reads the -1 at the end.
    found = settings.xp.concatenate([found, settings.xp.full(1, -1, np.int64)])[entries]
    requests = replies.requests_of(arrived, found.astype(np.int32))
    if (is_unknown := (found < 0) & (entries >= 0)).any():
        raise changed_partition(int(requests["sender"][is_unknown][0]))
    return requests
