"""Numbers for a whole graph or for each of its groups: exact sums, and largest values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import dask.dataframe as dd
import numpy as np

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.schema import Schema, widened
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.protocol import Columns, Numbers, Sums
from cugraph_tc._execution.sums import exact_sums, numbers_by_group
from cugraph_tc._frames.location import array_library, on_device, series_of
from cugraph_tc._frames.results import refuse_taken_by_group

Totals: TypeAlias = dict[tuple[str, int], int | Fraction]
"""Sums by column and group. A graph without groups is group 0."""


def sum_piece(
    settings: Settings, columns: Columns, groups: Array | None, positions: Int64Array | None
) -> Totals:
    """With `positions`, only the entries whose position is not -1 count."""
    if positions is not None:
        columns = {name: column[positions >= 0] for name, column in columns.items()}
        groups = None if groups is None else groups[positions >= 0]
    numbers = [0]
    if groups is not None:
        if not len(groups):
            return {}
        distinct, groups = settings.xp.unique(groups, return_inverse=True)
        numbers = distinct.tolist()
    totals: Totals = {}
    for name, column in columns.items():
        sums = exact_sums(array_library(on_device(column)), column, groups, len(numbers))
        totals |= {(name, number): own for number, own in zip(numbers, sums, strict=True)}
    return totals


def _add_totals(*pieces: Totals) -> Totals:
    totals: Counter[tuple[str, int]] = Counter()
    for piece in pieces:
        totals.update(piece)
    return dict(totals)


def summary(
    job: Job, formula: Callable[[Sums], Numbers], names: list[str], sums: Sequence[Pending[Totals]]
) -> Numbers | dd.DataFrame:
    """With groups, a frame of one partition that is computed already."""
    totals = job.compute(job.tasks.reduce(_add_totals, sums))
    if (groups := job.schema.groups) is None:
        return formula({name: totals[name, 0] for name in names})
    by_group = {name: [totals.get((name, at), 0) for at in range(len(groups))] for name in names}
    columns = numbers_by_group(formula, by_group, job.settings.device)
    refuse_taken_by_group(job.schema.group_names, list(columns))
    numbers = {name: series_of(job.settings.to_partitions(own)) for name, own in columns.items()}
    frame = groups.assign(**numbers)
    return job.tasks.frame([job.tasks.constant(frame)], frame.iloc[:0], "groups")


def largest_in_group(
    job: Job, pieces: list[Pending[Columns]], groups: Sequence[Pending[Array] | None]
) -> list[Pending[Columns]]:
    """For each entry, the largest value of its group. No value is negative."""
    own = job.map(_largest_of_piece, pieces, groups, shared=(job.sent_schema,))
    largest = job.tasks.reduce(_largest_of_all, own, job.settings)
    return job.map(_largest_at_entries, pieces, groups, shared=(largest,))


def _largest_of_piece(
    settings: Settings, schema: Schema, columns: Columns, groups: Array | None
) -> Columns:
    xp, largest = settings.xp, {}
    for name, column in columns.items():
        column = widened(column)
        largest[name] = xp.zeros(schema.group_count, column.dtype)
        if groups is not None:
            # By their bits, as CuPy's atomics take neither float64 nor int64.
            xp.maximum.at(largest[name].view(np.uint64), groups, column.view(np.uint64))
        elif len(column):
            largest[name][:] = column.max()
    return largest


def _largest_of_all(settings: Settings, *pieces: Columns) -> Columns:
    return {name: settings.xp.stack([p[name] for p in pieces]).max(axis=0) for name in pieces[0]}


def _largest_at_entries(
    settings: Settings, largest: Columns, columns: Columns, groups: Array | None
) -> Columns:
    if groups is None:
        groups = settings.xp.zeros(len(next(iter(columns.values()))), np.int32)
    return {f"largest_{name}": own[groups] for name, own in largest.items()}
