import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

from benchmarks.study import baselines as study_baselines
from benchmarks.study import graphs as study_graphs
from benchmarks.study import plot as study_plot
from benchmarks.study import tables as study_tables
from tests.support import oracle
from tests.support.graphs import random_rows


def subject(seed):
    rows = pd.DataFrame(random_rows(seed), columns=["src", "dst"])
    return study_graphs.Subject("random", rows, study_graphs.oriented(rows), standard=True)


@pytest.mark.parametrize("seed", range(4))
def test_the_baselines_count_right(seed):
    graph, expected = subject(seed).graph, len(oracle.triangles(random_rows(seed)))
    assert study_baselines.forward(graph) == study_baselines.unmasked(graph) == expected


def test_an_unmasked_product_over_the_limit_is_left_out():
    chosen = subject(1)
    graph, shape = chosen.graph, study_graphs.shape_of(chosen)
    upper = np.zeros((graph.vertex_count, graph.vertex_count), int)
    upper[graph.tails, graph.heads] = 1
    size = 8 * np.count_nonzero(upper.T @ upper)
    assert "unmasked" in study_graphs.totals(graph, shape, size)
    assert "unmasked" not in study_graphs.totals(graph, shape, size - 1)


def test_the_fit_recovers_a_power_law():
    shape = study_graphs.shape_of(subject(1))
    costs = [(shape._replace(squared_degrees=size), 100 * size**0.5) for size in (10, 400, 9000)]
    assert study_plot.fit(costs) == pytest.approx((0.5, 2, 1))


@pytest.mark.parametrize(("peak", "flat"), [(5_010_000, True), (6_000_000, False)])
def test_the_growth_check_sees_a_byte_a_triangle(peak, flat):
    few = dict.fromkeys(study_tables.METHODS, (5_000_000, 5_000_000))
    many = few | {"subgraph": (5_000_000, peak)}
    assert study_tables.growth({"few": (0, few), "many": (1_000_000, many)}) is flat


@pytest.mark.parametrize("has_cuda", [False, True])
def test_the_picture_has_a_row_for_cuda_only_if_that_was_counted(has_cuda, tmp_path):
    shape = study_graphs.shape_of(subject(1))
    costs = [(shape._replace(squared_degrees=size), size) for size in (10, 400, 9000)]
    seconds = dict.fromkeys(study_graphs.CONTENDERS, costs)
    study_plot.draw(seconds, {"matrix": costs * has_cuda}, tmp_path / "study.png")
    height, width, _ = imread(tmp_path / "study.png").shape
    assert (height > width / 2) is has_cuda
