"""Ranges of keys that hold about equally many. Results that are cut by them come out sorted."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from cugraph_tc._arrays import Int32Array
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import Keys, concat_keys, rank_keys, take_keys
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._frames.location import array_of

SAMPLES_PER_PIECE = 256


def range_bounds(job: Job, pieces: Sequence[Pending[Keys]]) -> Pending[Keys]:
    """The first key of each range but the first. There are as many ranges as blocks."""
    samples = job.map(_evenly, pieces, shared=(SAMPLES_PER_PIECE,))
    return job.add(_choose_bounds, job.block_count, samples)


def _evenly(settings: Settings, count: int, keys: Keys) -> Keys:
    length = len(keys[0])
    return take_keys(keys, settings.xp.arange(count if length else 0) * length // count)


def _choose_bounds(settings: Settings, count: int, samples: list[Keys]) -> Keys:
    ascending, _ = rank_keys(settings, concat_keys(settings, samples))
    return [column.iloc[1:] for column in _evenly(settings, count, ascending)]


def range_numbers(settings: Settings, bounds: Keys, keys: Keys) -> Int32Array:
    if not len(keys[0]) or not len(bounds[0]):
        return settings.xp.zeros(len(keys[0]), np.int32)
    if len(keys) == 1 and keys[0].dtype.kind in "iu" and keys[0].dtype == bounds[0].dtype:
        starts, values = array_of(bounds[0]), array_of(keys[0])
    else:
        _, (starts, values) = rank_keys(settings, bounds, keys)
    return settings.xp.searchsorted(starts, values, side="right").astype(np.int32)


def first_rows(job: Job, lengths: Sequence[Pending[int]]) -> list[Pending[int]]:
    """Where each of several pieces starts, if they are put end to end."""
    starts = job.tasks.add(_running_sums, list(lengths))
    return [job.tasks.item(starts, number) for number in range(len(lengths))]


def _running_sums(lengths: list[int]) -> list[int]:
    return list(itertools.accumulate(lengths, initial=0))
