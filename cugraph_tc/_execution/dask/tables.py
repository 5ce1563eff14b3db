"""Results that are new Dask frames, sorted by id: a row for each vertex, edge or arc."""

from __future__ import annotations

import dask.dataframe as dd
import numpy as np

from cugraph_tc._arrays import Int64Array
from cugraph_tc._execution.dask import blocks, ranges, replies
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.internals import DESTINATION
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import (
    Keys,
    concat_keys,
    key_columns,
    keys_in,
    rank_keys,
    take_keys,
)
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.dask.values import Spread
from cugraph_tc._execution.dask.vertices import Vertices
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.location import Frame


def vertex_frame(job: Job, vertices: Vertices, values: Spread, start_list: object) -> dd.DataFrame:
    """With a `start_list`, there is one partition."""
    empty, shared = job.schema.empty_result(job.settings, ["vertex"], values.empty), job.sent_schema
    if start_list is None:
        starts = ranges.first_rows(job, job.map(_key_count, vertices.keys))
        parts = job.map(_vertex_rows, vertices.keys, values.pieces, starts, shared=(shared,))
    else:
        listed = job.map(_listed, vertices.keys, values.pieces, vertices.positions_in(start_list))
        parts = [job.add(_listed_rows, shared, listed)]
    return job.tasks.frame(parts, empty, "vertices")


def _key_count(settings: Settings, keys: Keys) -> int:
    return len(keys[0])


def _vertex_rows(
    settings: Settings, schema: Schema, keys: Keys, columns: Columns, first_row: int
) -> Frame:
    return schema.result(settings, {"vertex": keys}, columns, first_row)


def _listed(
    settings: Settings, keys: Keys, columns: Columns, positions: Int64Array
) -> tuple[Keys, Columns, Int64Array]:
    listed = settings.xp.flatnonzero(positions >= 0)
    own = {name: column[listed] for name, column in columns.items()}
    return take_keys(keys, listed), own, positions[listed]


def _listed_rows(
    settings: Settings, schema: Schema, pieces: list[tuple[Keys, Columns, Int64Array]]
) -> Frame:
    """By group, and then in the order of the list."""
    xp, (key_pieces, column_pieces, position_pieces) = settings.xp, zip(*pieces, strict=True)
    keys, positions = concat_keys(settings, key_pieces), xp.concatenate(position_pieces)
    if (groups := schema.groups_in(keys)) is not None:
        positions |= groups.astype(np.int64) << 32
    order = xp.argsort(positions)
    columns = {
        name: xp.concatenate([piece[name] for piece in column_pieces])[order]
        for name in column_pieces[0]
    }
    return schema.result(settings, {"vertex": take_keys(keys, order)}, columns)


def edge_frame(
    job: Job, edge_blocks: list[Pending[Block]], values: Spread, is_filter: bool = False
) -> dd.DataFrame:
    """The blocks' entries but self-loops, with the values; or those for which a filter is true."""
    settings, no_columns = job.settings, {} if is_filter else values.empty
    empty = job.schema.empty_result(settings, ["src", "dst"], no_columns)
    chosen = job.map(_chosen_entries, edge_blocks, values.pieces, shared=(is_filter,))
    bounds = ranges.range_bounds(job, job.map(_first_keys, chosen))
    rows = job.map(_address_entries, chosen, shared=(bounds,))
    no_keys, nobody = job.schema.no_keys(settings), settings.xp.zeros(0, np.int32)
    no_entries = Block(keys=no_keys, first=nobody, second=nobody, columns=no_columns)
    no_rows = _address_entries(settings, no_keys, no_entries)
    arrivals = job.tasks.shuffle(rows, no_rows, job.block_count)
    starts = ranges.first_rows(job, [job.tasks.add(len, arrived) for arrived in arrivals])
    parts = job.map(_edge_rows, arrivals, starts, shared=(job.sent_schema,))
    return job.tasks.frame(parts, empty, "edges")


def _chosen_entries(settings: Settings, is_filter: bool, block: Block, columns: Columns) -> Block:
    chosen = block["first"] != block["second"]
    if is_filter:
        (keep,), columns = columns.values(), {}
        chosen &= keep
    return blocks.select({**block, "columns": columns}, chosen)


def _first_keys(settings: Settings, block: Block) -> Keys:
    step = max(len(block["first"]) // ranges.SAMPLES_PER_PIECE, 1)
    return take_keys(block["keys"], block["first"][::step])


def _address_entries(settings: Settings, bounds: Keys, block: Block) -> Frame:
    firsts, seconds = blocks.end_keys(block)
    return settings.frame(
        {
            **key_columns(firsts, "first"),
            **key_columns(seconds, "second"),
            **replies.value_columns(block["columns"]),
            DESTINATION: ranges.range_numbers(settings, bounds, block["keys"])[block["first"]],
        }
    )


def _edge_rows(settings: Settings, schema: Schema, arrived: Frame, first_row: int) -> Frame:
    keys, (first, second) = rank_keys(
        settings, keys_in(arrived, "first"), keys_in(arrived, "second")
    )
    order = settings.xp.argsort(first.astype(np.int64) << 32 | second)
    ends = {"src": take_keys(keys, first[order]), "dst": take_keys(keys, second[order])}
    columns = {name: column[order] for name, column in replies.values_in(arrived).items()}
    return schema.result(settings, ends, columns, first_row)
