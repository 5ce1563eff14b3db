"""A first look at the partitions, and the number of colours that follows from it."""

from __future__ import annotations

import functools
import operator
from dataclasses import dataclass, replace

import numpy as np

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import blocks, scheme
from cugraph_tc._execution.dask.blocks import Unit
from cugraph_tc._execution.dask.cluster import Capacity
from cugraph_tc._execution.dask.columns import KeyColumns
from cugraph_tc._execution.dask.ids import TEXT, IdRange, range_of, surveyed_form
from cugraph_tc._execution.dask.keys import Keys, take
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.groups import find_groups
from cugraph_tc._frames.location import Frame, array_library, move_frame, series_of

SAMPLE_ROWS = 1 << 14

# A task's peak for each edge that it holds, and the share of a slot's memory that it may take.
# Dask fills the first 60% of a worker with stored results, and pauses it at 80%.
TASK_BYTES_PER_EDGE = 64
TASK_SHARE = 0.25
# An arc or a row brings its ends, its columns and several results, and so weighs as much as this
# many edges.
ENTRY_WEIGHTS = {Unit.EDGE: 1, Unit.ARC: 2, Unit.ROW: 3}
# Two stacked id columns must stay within the 2^31 rows of a cuDF column.
MOST_TASK_EDGES = 10**9
# Below this a task is over too soon to be worth splitting for the sake of idle workers.
LEAST_TASK_EDGES = 2 * 10**6


@dataclass(frozen=True)
class Survey:
    """Edges and the degree are estimates that err on the high side."""

    ids: tuple[IdRange, ...]
    """One for each column of an id."""
    edges: float = 0
    largest_degree: float = 0
    text_bytes: float = 0
    """Of both ids of every edge."""
    rows: int = 0
    groups: Frame | None = None
    """The distinct keys of `by=`, sorted. None if there are none."""


def survey_edges(settings: Settings, columns: KeyColumns, partition: Frame, number: int) -> Survey:
    table = columns.table(partition)
    parts = columns.id_parts(table, number)
    ranges = tuple(
        functools.reduce(operator.or_, (range_of(ids, name) for name, ids in part.items()))
        for part in parts
    )
    if not (rows := len(partition)):
        return Survey(ranges)
    chosen = np.random.default_rng(number).choice(rows, min(rows, SAMPLE_ROWS), replace=False)
    chosen = array_library(table.on_device).asarray(chosen)
    ends: tuple[Keys, Keys] = [], []
    groups, letters = None, 0
    if table.groups is not None:
        try:
            found = find_groups(table.groups, settings.engine())
        except InputError as error:
            raise InputError(f"in partition {number}, {error}") from None
        groups = move_frame(found.keys, settings.device)
        for keys in ends:
            keys.append(move_frame(series_of(found.of_row[chosen]), settings.device))
    for part, id_range in zip(parts, ranges, strict=True):
        form = surveyed_form(id_range, [], settings.device)
        for keys, (name, ids) in zip(ends, part.items(), strict=True):
            keys.append(form.conform(take(ids, chosen), name))
            letters += int(keys[-1].str.len().sum()) if form.dtype == TEXT else 0
    sample, _ = blocks.make_block(settings, Unit.EDGE, *ends, {})
    scale = rows / len(chosen)
    edges = scale * len(sample["first"])
    degree = scale * int(blocks.degrees(settings, sample).max())
    return Survey(ranges, edges, degree, edges * letters / len(chosen), rows, groups)


def survey_vertices(settings: Settings, ids: Keys) -> Survey:
    # A vertex takes less room than an edge does.
    return Survey(tuple(range_of(column, "vertices=") for column in ids), len(ids[0]))


def add_surveys(settings: Settings, *surveys: Survey) -> Survey:
    ranges = zip(*(survey.ids for survey in surveys), strict=True)
    keys = [survey.groups for survey in surveys if survey.groups is not None]
    if len(keys) > 1:
        keys = [find_groups(settings.concat(keys), settings.engine()).keys]
    return Survey(
        tuple(functools.reduce(operator.or_, column) for column in ranges),
        sum(survey.edges for survey in surveys),
        sum(survey.largest_degree for survey in surveys),
        sum(survey.text_bytes for survey in surveys),
        sum(survey.rows for survey in surveys),
        next(iter(keys), None),
    )


def as_load(survey: Survey, unit: Unit) -> Survey:
    """The survey of as many edges as take the memory of this graph's arcs or rows."""
    most = {Unit.EDGE: 1, Unit.ARC: 2, Unit.ROW: np.inf}[unit]
    entries_per_edge = max(min(survey.rows / max(survey.edges, 1), most), 1)
    factor = entries_per_edge * ENTRY_WEIGHTS[unit]
    return replace(
        survey, edges=survey.edges * factor, largest_degree=survey.largest_degree * factor
    )


def task_room(survey: Survey, capacity: Capacity) -> float:
    """How many edges one task may hold."""
    # Text is held as it came, as encoded and as sorted.
    edge_bytes = TASK_BYTES_PER_EDGE + 3 * survey.text_bytes / max(survey.edges, 1)
    return min(TASK_SHARE * capacity.memory / edge_bytes, MOST_TASK_EDGES)


def choose_colors(survey: Survey, capacity: Capacity) -> int:
    """The fewest colours whose tasks fit in memory, and for a large graph keep all slots busy."""
    room, edges = task_room(survey, capacity), max(survey.edges, survey.largest_degree)
    # With two colours, one task would hold every edge.
    for colors in (1, *range(3, scheme.MAX_COLORS + 1)):
        size = scheme.largest_task(edges, survey.largest_degree, colors)
        busy = scheme.task_count(colors) >= capacity.slots or size <= LEAST_TASK_EDGES
        if size <= room and busy:
            return colors
    raise InputError(
        f"about {edges:.1e} edges are too many for Dask workers with "
        f"{capacity.memory / 1e9:.2g} GB a thread; give them more memory or fewer threads"
    )
