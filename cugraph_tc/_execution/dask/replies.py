"""Sending values back to where they were asked for.

A shuffled row that wants an answer carries a return address: the number of the task that sent it,
and its position there. The receiver notes which of its own entries each such row is about. Any
values of those entries can then go back, in a second shuffle that carries no ids.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from cugraph_tc._arrays import Array, Int32Array
from cugraph_tc._execution.dask.internals import DESTINATION
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.location import Frame, array_of

SENDER, POSITION, VALUE = "sender", "position", "value "


class Requests(TypedDict):
    """For each row that came to one receiver, what it is about and where it came from."""

    entry: Array
    """-1 where the receiver has no such entry. The answer is then 0."""
    sender: Int32Array
    position: Int32Array


def return_address(settings: Settings, sender: int, count: int) -> Columns:
    xp = settings.xp
    return {SENDER: xp.full(count, sender, np.int32), POSITION: xp.arange(count, dtype=np.int32)}


def requests_of(arrived: Frame, entries: Array) -> Requests:
    # Copied, or they would keep alive whichever columns pandas has put in one array with them.
    sender, position = (array_of(arrived[name]).copy() for name in (SENDER, POSITION))
    return Requests(entry=entries, sender=sender, position=position)


def value_columns(columns: Columns) -> Columns:
    """Values as columns of a frame to be shuffled. `values_in` reads them again."""
    return {VALUE + name: column for name, column in columns.items()}


def values_in(frame: Frame) -> Columns:
    names = [name for name in frame.columns if name.startswith(VALUE)]
    return {name.removeprefix(VALUE): array_of(frame[name]) for name in names}


def take_or_zero(settings: Settings, columns: Columns, entries: Array) -> Columns:
    """These entries of each column, and 0 for the entry -1."""
    xp = settings.xp
    return {
        name: xp.concatenate([column, xp.zeros(1, column.dtype)]).take(entries)
        for name, column in columns.items()
    }


def send_replies(
    job: Job,
    requests: Sequence[Pending[Requests]],
    values: Sequence[Pending[Columns]],
    empty_values: Columns,
    sender_count: int,
) -> list[Pending[Columns]]:
    """From values for each receiver's entries, to values for each sender's rows, in their order."""
    nobody = job.settings.xp.zeros(0, np.int32)
    no_requests = Requests(entry=nobody, sender=nobody, position=nobody)
    empty = _address_replies(job.settings, no_requests, empty_values)
    replies = job.map(_address_replies, requests, values)
    return job.map(_order_replies, job.tasks.shuffle(replies, empty, sender_count))


def _address_replies(settings: Settings, requests: Requests, values: Columns) -> Frame:
    answers = value_columns(take_or_zero(settings, values, requests["entry"]))
    address = {POSITION: requests["position"], DESTINATION: requests["sender"]}
    return settings.frame(answers | address)


def _order_replies(settings: Settings, replies: Frame) -> Columns:
    positions, ordered = array_of(replies[POSITION]), {}
    for name, column in values_in(replies).items():
        ordered[name] = settings.xp.empty(len(column), column.dtype)
        ordered[name][positions] = column
    return ordered
