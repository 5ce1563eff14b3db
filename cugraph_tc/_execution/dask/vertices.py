"""All vertices of a graph, cut into ranges of keys. Values per vertex line up with those.

Each block first adds up its own values at its own vertices, so even a hub sends only one row for
each colour.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cugraph_tc._arrays import BoolArray, Int64Array, add_at
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import ranges, replies
from cugraph_tc._execution.dask.internals import DESTINATION
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import (
    Keys,
    as_ids,
    concat_keys,
    find_keys,
    key_columns,
    keys_in,
    rank_keys,
    shared_codes,
    take_keys,
)
from cugraph_tc._execution.dask.replies import Requests
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.source import listed_pieces
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.dask.values import Spread
from cugraph_tc._execution.protocol import Columns, Per
from cugraph_tc._frames.encoding import refuse_too_many
from cugraph_tc._frames.id_columns import id_at
from cugraph_tc._frames.id_values import first_true, move_ids
from cugraph_tc._frames.location import Frame, series_of


class Vertices:
    """`block_keys` are the keys of each block, and `declared` the ids of `vertices=`."""

    def __init__(
        self, job: Job, block_keys: list[Pending[Keys]], declared: Sequence[Pending[Keys]]
    ) -> None:
        self._job, self._no_keys = job, job.schema.no_keys(job.settings)
        # An id of `vertices=` may need a wider type than the blocks of a prepared graph have.
        if declared:
            block_keys = job.map(_conformed, block_keys, shared=(job.sent_schema,))
        self.block_keys = block_keys
        pieces = [*block_keys, *job.map(_declared_keys, declared, shared=(job.sent_schema,))]
        self.bounds = ranges.range_bounds(job, pieces)
        self.keys = job.map(_distinct_keys, self._send(pieces, [{}] * len(pieces), {}))
        """The keys of each range, ascending."""

    @property
    def steps(self) -> list[Pending]:
        """All that later calls on a prepared graph need."""
        return [self.bounds, *self.keys, *self.block_keys]

    def _send(
        self,
        keys: Sequence[Pending[Keys]],
        columns: Sequence[Pending[Columns] | Columns],
        empty: Columns,
    ) -> list[Pending[Frame]]:
        """What arrives at each range."""
        job, no_keys = self._job, self._no_keys
        rows = job.map(_address_values, keys, columns, shared=(self.bounds,))
        no_rows = _address_values(job.settings, no_keys, no_keys, empty)
        return job.tasks.shuffle(rows, no_rows, job.block_count)

    def sums(
        self, keys: Sequence[Pending[Keys]], columns: Sequence[Pending[Columns]], empty: Columns
    ) -> Spread:
        """Add up columns that line up with `keys`. A vertex that none of them has gets 0."""
        arrivals = self._send(keys, columns, empty)
        return Spread(Per.VERTEX, self._job.map(_add_at_vertices, self.keys, arrivals), empty)

    def requests(self, keys: Sequence[Pending[Keys]], no_keys: Keys) -> list[Pending[Requests]]:
        """For each range, which of its vertices these lists of keys ask for."""
        job = self._job
        rows = job.map(_address_requests, keys, range(len(keys)), shared=(self.bounds,))
        no_rows = _address_requests(job.settings, no_keys, no_keys, 0)
        return job.map(_find_vertices, self.keys, job.tasks.shuffle(rows, no_rows, job.block_count))

    @cached_property
    def _requests_of_blocks(self) -> list[Pending[Requests]]:
        return self.requests(self.block_keys, self._no_keys)

    def answer(self, requests: list[Pending[Requests]], values: Spread) -> list[Pending[Columns]]:
        """The values for each of the blocks that made these requests; 0 for an unknown key."""
        job = self._job
        return replies.send_replies(job, requests, values.pieces, values.empty, job.block_count)

    def at_blocks(self, values: Spread) -> list[Pending[Columns]]:
        """The values, lined up with the keys of each block."""
        if not values.at_blocks:
            values.at_blocks.extend(self.answer(self._requests_of_blocks, values))
        return values.at_blocks

    def positions_in(self, start_list: object) -> list[Pending[Int64Array]]:
        """For each range, where each vertex's id first stands in the list, or -1."""
        job = self._job
        pieces = listed_pieces(job.tasks, start_list, len(job.schema.forms), "start_list")
        listed = job.add(_join_listed, pieces)
        matches = job.map(_match_listed, self.keys, shared=(job.sent_schema, listed))
        positions, found = job.tasks.split(matches)
        checked = job.add(_refuse_unknown, listed, job.tasks.reduce(_either, found))
        return [job.tasks.after(checked, own) for own in positions]


def _conformed(settings: Settings, schema: Schema, keys: Keys) -> Keys:
    ids = zip(schema.forms, schema.ids_in(keys), strict=True)
    return keys[: -len(schema.forms)] + [form.conform(own, "the graph") for form, own in ids]


def _declared_keys(settings: Settings, schema: Schema, ids: Keys) -> Keys:
    """With groups, each id is a vertex of every group."""
    keys = [form.conform(own, "vertices=") for form, own in zip(schema.forms, ids, strict=True)]
    if schema.groups is None:
        return keys
    count = len(keys[0])
    refuse_too_many(0, count * schema.group_count)
    entries = settings.xp.arange(count * schema.group_count)
    groups = series_of((entries // max(count, 1)).astype(np.int32))
    return [groups, *take_keys(keys, entries % max(count, 1))]


def _addressed(settings: Settings, bounds: Keys, keys: Keys, columns: Columns) -> Frame:
    destinations = ranges.range_numbers(settings, bounds, keys)
    return settings.frame({**key_columns(keys, "vertex"), **columns, DESTINATION: destinations})


def _address_values(settings: Settings, bounds: Keys, keys: Keys, columns: Columns) -> Frame:
    return _addressed(settings, bounds, keys, replies.value_columns(columns))


def _address_requests(settings: Settings, bounds: Keys, keys: Keys, sender: int) -> Frame:
    return _addressed(
        settings, bounds, keys, replies.return_address(settings, sender, len(keys[0]))
    )


def _distinct_keys(settings: Settings, arrived: Frame) -> Keys:
    return rank_keys(settings, keys_in(arrived, "vertex"))[0]


def _add_at_vertices(settings: Settings, keys: Keys, arrived: Frame) -> Columns:
    vertices, sums = find_keys(settings, keys, keys_in(arrived, "vertex")), {}
    if (vertices < 0).any():
        raise InputError(
            "the frame held other vertices when Dask computed it again; "
            "write it to Parquet first, so that it stays the same"
        )
    for name, column in replies.values_in(arrived).items():
        sums[name] = settings.xp.zeros(len(keys[0]), column.dtype)
        add_at(sums[name], vertices, column)
    return sums


def _find_vertices(settings: Settings, keys: Keys, arrived: Frame) -> Requests:
    return replies.requests_of(arrived, find_keys(settings, keys, keys_in(arrived, "vertex")))


def _join_listed(settings: Settings, pieces: list[Keys]) -> Keys:
    moved = [[move_ids(ids, "start_list", settings.device) for ids in piece] for piece in pieces]
    return concat_keys(settings, [piece for piece in moved if len(piece[0])] or moved)


def _match_listed(
    settings: Settings, schema: Schema, listed: Keys, keys: Keys
) -> tuple[Int64Array, BoolArray]:
    """The first position of each vertex in the list, and whether each listed id is among them."""
    xp = settings.xp
    known, wanted, count = shared_codes(settings, schema.ids_in(keys), listed, "start_list")
    position_of_code, is_known = xp.full(count, -1, np.int64), xp.zeros(count, np.bool_)
    if len(wanted):
        distinct, first_positions = xp.unique(wanted, return_index=True)
        position_of_code[distinct] = first_positions
    is_known[known] = True
    return position_of_code[known], is_known[wanted]


def _either(first: BoolArray, *others: BoolArray) -> BoolArray:
    for other in others:
        first = first | other
    return first


def _refuse_unknown(settings: Settings, listed: Keys, is_vertex: BoolArray) -> None:
    if (unknown := first_true(~is_vertex)) is not None:
        raise InputError(
            f"start_list has {id_at(as_ids(listed), unknown)!r}, which is not a vertex of the "
            "graph; leave it out, or add it with vertices="
        )
