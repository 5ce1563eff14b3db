"""The scheme, and the choice of the number of colours."""

import itertools

import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.dask import layout, planning, scheme, shuffles
from cugraph_tc._execution.dask.cluster import Capacity
from tests.execution.dask.conftest import frame_of, from_parts, largest_task, opened

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.mark.parametrize("colors", range(1, 8))
def test_every_colouring_of_a_triangle_is_counted_once(colors):
    for corners in itertools.combinations_with_replacement(range(colors), 3):
        sides = {scheme.block_number(*pair) for pair in itertools.combinations(corners, 2)}
        seen_by = [t for t in scheme.counting_tasks(colors) if sides <= set(scheme.blocks_of(t))]
        assert sum(scheme.weight(task, colors) for task in seen_by) == 1
    assert len(scheme.all_tasks(colors)) == scheme.task_count(colors)


def choose(edges, memory, slots=1, degree=0, text_bytes=0):
    survey = planning.Survey((), edges, degree, text_bytes)
    return planning.choose_colors(survey, Capacity(slots, memory))


def test_colours_follow_from_size_memory_and_slots():
    assert choose(1e4, 1e9, slots=64) == choose(1e8, 1e11) == 1
    assert 1 < choose(1e8, 1e10) < choose(1e8, 1e9) < choose(1e9, 1e9)
    assert scheme.task_count(choose(1e8, 1e11, slots=64)) >= 64
    assert choose(1e8, 1e9, text_bytes=1e10) > choose(1e8, 1e9)
    with pytest.raises(tc.InputError, match="more memory"):
        choose(1e13, 1e9)


@pytest.mark.parametrize("hub_edges", [0, 20_000])
def test_chosen_colours_keep_every_task_within_its_room(monkeypatch, hub_edges):
    room = 8_000
    memory = room * planning.TASK_BYTES_PER_EDGE / planning.TASK_SHARE
    monkeypatch.setattr(shuffles, "capacity", lambda device: Capacity(1, memory))
    monkeypatch.setattr(planning, "SAMPLE_ROWS", 2_000)
    rows = np.random.default_rng(0).integers(0, 10**6, (30_000, 2))
    rows[:hub_edges, 0] = 0
    started = opened(from_parts([frame_of(rows[::2]), frame_of(rows[1::2])]))
    assert room / 2 < largest_task(started) <= 1.05 * room


def test_repeated_row_travels_once_a_partition():
    frame = pd.DataFrame({"src": [1, 2] * 5_000 + [3] * 100, "dst": [2, 1] * 5_000 + [3] * 100})
    started = opened(from_parts([frame]), colors=5)
    job, reader = started.job, started.edges.reader
    assert len(layout.address_rows(job.settings, job.schema, reader, True, frame, 0)[0]) == 2
    assert planning.survey_edges(job.settings, reader.columns, frame, 0).edges == 2
