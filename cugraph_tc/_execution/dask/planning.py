"""A first look at the partitions, and the number of colours that follows from it."""

from __future__ import annotations

import functools
import operator
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.blocks import named_ids
from cugraph_tc._execution.dask.cluster import Capacity
from cugraph_tc._execution.dask.ids import TEXT, IdRange, range_of, surveyed_form
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.location import Frame, Series, array_library, on_device

SAMPLE_ROWS = 1 << 14

# A task's peak for each edge that it holds, and the share of a slot's memory that it may take.
# Dask fills the first 60% of a worker with stored results, and pauses it at 80%.
TASK_BYTES_PER_EDGE = 64
TASK_SHARE = 0.25
# Two stacked id columns must stay within the 2^31 rows of a cuDF column.
MOST_TASK_EDGES = 10**9
# Below this a task is over too soon to be worth splitting for the sake of idle workers.
LEAST_TASK_EDGES = 2 * 10**6


@dataclass(frozen=True)
class Survey:
    """Edges and the degree are estimates that err on the high side."""

    ids: IdRange
    edges: float = 0
    largest_degree: float = 0
    text_bytes: float = 0
    """Of both ids of every edge."""


def survey_edges(
    partition: Frame, names: list[Hashable], number: int, engine_name: str, device: bool
) -> Survey:
    columns = named_ids(partition, names, number)
    found = functools.reduce(operator.or_, (range_of(ids, name) for name, ids in columns.items()))
    if not (rows := len(partition)):
        return Survey(found)
    form = surveyed_form(found, [], device)
    chosen = np.random.default_rng(number).choice(rows, min(rows, SAMPLE_ROWS), replace=False)
    chosen = array_library(on_device(partition)).asarray(chosen)
    sample = [form.conform(ids.take(chosen), name) for name, ids in columns.items()]
    graph = Settings(form, 1, engine_name, 1).build(*sample).oriented
    scale = rows / len(chosen)
    edges = scale * (graph.edge_count + int((graph.degrees == 0).sum()))
    letters = sum(int(ids.str.len().sum()) for ids in sample) if form.dtype == TEXT else 0
    return Survey(found, edges, scale * int(graph.degrees.max()), edges * letters / len(chosen))


def survey_vertices(vertices: Series) -> Survey:
    # They all lie in the p blocks of one colour, which weighs as a hub does.
    return Survey(range_of(vertices, "vertices="), 0, len(vertices))


def add_surveys(*surveys: Survey) -> Survey:
    return Survey(
        functools.reduce(operator.or_, (survey.ids for survey in surveys)),
        sum(survey.edges for survey in surveys),
        sum(survey.largest_degree for survey in surveys),
        sum(survey.text_bytes for survey in surveys),
    )


def check_colors(colors: Any) -> int:
    whole = hasattr(colors, "__index__") and not isinstance(colors, bool)
    if not whole or not 1 <= colors <= scheme.MAX_COLORS:
        raise InputError(
            f"colors={colors!r} is not valid; give a whole number from 1 to {scheme.MAX_COLORS}"
        )
    return operator.index(colors)


def choose_colors(survey: Survey, capacity: Capacity) -> int:
    """The fewest colours whose tasks fit in memory, and for a large graph keep all slots busy."""
    # Text is held as it came, as encoded and as sorted.
    edge_bytes = TASK_BYTES_PER_EDGE + 3 * survey.text_bytes / max(survey.edges, 1)
    room = min(TASK_SHARE * capacity.memory / edge_bytes, MOST_TASK_EDGES)
    edges = max(survey.edges, survey.largest_degree)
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
