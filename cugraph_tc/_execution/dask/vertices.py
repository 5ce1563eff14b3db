"""The vertex table, partitioned by ranges of ids so that it is sorted like the in-memory one.

Each block sums its own edges at its own vertices, so even a hub sends only one row per colour.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from dask.task_spec import TaskRef

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.counting import Tally
from cugraph_tc._execution.dask.ids import take
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import DESTINATION
from cugraph_tc._frames.encoding import encode
from cugraph_tc._frames.id_values import first_true, move_ids, value_at
from cugraph_tc._frames.location import Frame, Series, array_of

REFERENCE = "reference"
"""In a tally, the one entry that is per vertex and not per edge."""

SAMPLES_PER_BLOCK = 256


def vertex_table(
    job: Job, tallies: list[TaskRef], columns: list[str], more: list[TaskRef] | None = None
) -> list[TaskRef]:
    """Partitions of `vertex`, `degree` and, per column of the tallies, its sum at the vertex.

    `more` are further sorted frames of such rows to add in.
    """
    settings, count = job.settings, len(job.blocks)
    sums = [job.add(sum_block, *pair) for pair in zip(job.blocks, tallies, strict=True)]
    samples = [job.add(sample_ids, block) for block in job.blocks]
    bounds = job.add(choose_bounds, count, *samples)
    rows = [job.add(address_sums, part, bounds, columns) for part in (*sums, *(more or ()))]
    numbers = {name: settings.xp.zeros(0, np.int64) for name in ("degree", *columns)}
    meta = settings.frame(
        {"vertex": settings.form.empty(), **numbers, DESTINATION: settings.xp.zeros(0, np.int32)}
    )
    return [job.add(sum_vertices, part) for part in job.tasks.shuffle(rows, meta, count)]


def sum_block(settings: Settings, block: Block, tally: Tally) -> Frame:
    xp, size = settings.xp, len(block["ids"])
    ends = block["lows"], block["highs"]
    columns = {}
    # Not by bincount, whose scratch on a GPU is many times its result.
    for name, counts in {"degree": 1, **tally}.items():
        if name == REFERENCE:
            columns[name] = counts
            continue
        columns[name] = xp.zeros(size, np.int64)
        for end in ends:
            xp.add.at(columns[name], end, counts)
    return settings.frame({"vertex": block["ids"], **columns})


def sample_ids(settings: Settings, block: Block) -> Series:
    return _evenly(settings, block["ids"], SAMPLES_PER_BLOCK)


def choose_bounds(settings: Settings, count: int, *samples: Series) -> Series:
    """The first id of each partition but the first."""
    ids = settings.concat(list(samples)).sort_values().reset_index(drop=True)
    return _evenly(settings, ids, count).iloc[1:]


def _evenly(settings: Settings, ids: Series, count: int) -> Series:
    return take(ids, settings.xp.arange(count if len(ids) else 0) * len(ids) // count)


def address_sums(settings: Settings, sums: Frame, bounds: Series, columns: list[str]) -> Frame:
    xp = settings.xp
    numbers = {
        name: array_of(sums[name]) if name in sums.columns else xp.zeros(len(sums), np.int64)
        for name in ("degree", *columns)
    }
    starts = xp.asarray(sums["vertex"].searchsorted(bounds), np.int64)
    partition = xp.searchsorted(starts, xp.arange(len(sums)), side="right").astype(np.int32)
    return settings.frame({"vertex": sums["vertex"], **numbers, DESTINATION: partition})


def sum_vertices(settings: Settings, rows: Frame) -> Frame:
    rows = rows[[name for name in rows.columns if name != DESTINATION]]
    return rows.groupby("vertex", sort=True).sum().reset_index()


def select(job: Job, table: list[TaskRef], start_list: Any) -> list[TaskRef]:
    """The whole table, or one partition with a row per distinct id of `start_list`, in order."""
    if start_list is None:
        return table
    wanted = job.add(join_ids, *job.id_lists(start_list))
    return [job.add(order_wanted, wanted, *(job.add(find_wanted, part, wanted) for part in table))]


def join_ids(settings: Settings, *pieces: Series) -> Series:
    moved = [move_ids(piece, "start_list", settings.form.device) for piece in pieces]
    return settings.concat([piece for piece in moved if len(piece)] or moved)


def _rows_of(settings: Settings, table: Frame, wanted: Series) -> Array:
    """The row of each wanted id, compared by value; -1 where there is none."""
    both = encode({"the graph": table["vertex"], "start_list": wanted}, settings.engine())
    known, asked = (values - both.base for values in both.values)
    row_of_code = settings.xp.full(both.code_count, -1, np.int64)
    row_of_code[known] = settings.xp.arange(len(known))
    return row_of_code[asked]


def find_wanted(settings: Settings, table: Frame, wanted: Series) -> Frame:
    rows = _rows_of(settings, table, wanted)
    return table.take(settings.xp.unique(rows[rows >= 0]))


def order_wanted(settings: Settings, wanted: Series, *found: Frame) -> Frame:
    xp, table = settings.xp, settings.concat(list(found))
    rows = _rows_of(settings, table, wanted)
    if (unknown := first_true(rows < 0)) is not None:
        raise InputError(
            f"start_list has {value_at(wanted, unknown)!r}, which is not a vertex of the "
            "graph; leave it out, or add it with vertices="
        )
    if len(rows):
        rows = rows[xp.sort(xp.unique(rows, return_index=True)[1])]
    return table.take(rows).reset_index(drop=True)
