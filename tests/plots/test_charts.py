import statistics
import sys
from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc import plot
from tests.support import oracle
from tests.support.frames import edge_frame, on

LES_MISERABLES = nx.les_miserables_graph()
ROWS = list(LES_MISERABLES.edges)


def points(line):
    return dict(zip(*(values.tolist() for values in line.get_data()), strict=True))


def bars(ax):
    return {round(bar.get_center()[0]): bar.get_height() for bar in ax.patches}


@pytest.mark.smoke
def test_count_distribution(engine, ax):
    assert plot.count_distribution(tc.edge_triangles(edge_frame(engine, ROWS)), ax) is ax
    assert bars(ax) == Counter(oracle.row_counts(ROWS))


def test_a_long_tail_turns_the_axes_logarithmic_and_keeps_zero(ax):
    book = [(0, 1), (0, -1), *((end, page) for page in range(2, 502) for end in (0, 1))]
    plot.count_distribution(tc.edge_triangles(book, column="n"), ax, column="n")
    assert points(ax.lines[0]) == {0: 1, 1: 1000, 500: 1}
    assert (ax.get_xscale(), ax.get_yscale()) == ("symlog", "log")
    assert ax.get_xlim()[0] < 0 < ax.get_ylim()[0] < 1


@pytest.mark.parametrize("graph", [LES_MISERABLES, nx.powerlaw_cluster_graph(900, 4, 0.6, seed=1)])
def test_clustering_by_degree(engine, ax, graph):
    shares = defaultdict(list)
    for vertex, share in nx.clustering(graph).items():
        shares[graph.degree[vertex]].append(share)
    expected = {degree: statistics.mean(each) for degree, each in shares.items() if degree >= 2}
    vertices = tc.clustering(edge_frame(engine, list(graph.edges)), low_degree="nan")
    plot.clustering_by_degree(vertices, ax)
    assert points(ax.lines[-1]) == pytest.approx(expected)
    assert len(ax.lines) == (2 if len(expected) > 30 else 1)


def test_truss_profile(engine, ax):
    plot.truss_profile(tc.trussness(edge_frame(engine, [*ROWS, ("Javert", "Javert")])), ax)
    assert points(ax.lines[0]) == {
        k: len(nx.k_truss(LES_MISERABLES, k).edges) for k in range(2, 11)
    }


def test_labels_compare_graphs_and_stay_text(ax):
    for label, size in {"$a^$": 3, "b": 40}.items():
        plot.count_distribution(tc.edge_triangles(nx.complete_graph(size)), ax, label=label)
    assert [points(line) for line in ax.lines] == [{1: 3}, {38: 780}]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["$a^$", "b"]
    assert ax.get_ylim()[1] > 780


@pytest.mark.parametrize("rows", [[], [(1, 1)]])
def test_nothing_to_draw_is_said(engine, ax, rows):
    graph = tc.prepare(edge_frame(engine, rows))
    plot.count_distribution(tc.edge_triangles(graph), ax)
    plot.clustering_by_degree(tc.clustering(graph), ax)
    plot.truss_profile(tc.trussness(graph), ax)
    plot.network(tc.edge_triangles(edge_frame(engine, rows)), ax)
    assert [text.get_text()[:3] for text in ax.texts] == ["no "] * 4


@pytest.mark.parametrize("kind", ["polars", "pyarrow", "dask.dataframe"])
def test_other_kinds_of_frame(ax, kind):
    library = pytest.importorskip(kind)
    edges = tc.edge_triangles(ROWS)
    if kind == "dask.dataframe":
        edges = library.from_pandas(edges, npartitions=3)
    else:
        edges = library.table(edges) if kind == "pyarrow" else library.from_pandas(edges)
    assert bars(plot.count_distribution(edges, ax)) == Counter(oracle.row_counts(ROWS))


@pytest.mark.standins
def test_a_device_result_is_reduced_before_it_is_copied(gpu, ax):
    ring = np.arange(20_000)
    numbers = dict.fromkeys(("triangles", "trussness", "degree"), ring % 7 + 2)
    frame = pd.DataFrame({"src": ring, "dst": np.roll(ring, 1), "clustering": 0.5, **numbers})
    frame = on("cuda", frame)
    gpu.reset()
    for draw in (plot.count_distribution, plot.clustering_by_degree, plot.truss_profile):
        draw(frame, ax)
    plot.network(frame, ax, around=5)
    assert 0 < gpu.elements_to_host < 200


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (ROWS, "pass the frame that edge_triangles returns"),
        (pd.DataFrame({"src": [1], "dst": [2]}), "needs one column 'triangles'"),
        (pd.DataFrame({"triangles": ["1"]}), "not numbers"),
        (pd.DataFrame({"triangles": [0.5]}), "does not hold counts"),
        (pd.DataFrame({"triangles": [-1]}), "does not hold counts"),
        (pd.DataFrame({"triangles": pd.array([1, None])}), "does not hold counts"),
    ],
)
def test_what_is_no_result_is_refused(ax, given, message):
    with pytest.raises(tc.InputError, match=message):
        plot.count_distribution(given, ax)


def test_without_axes_a_figure_is_made():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ax = plot.truss_profile(tc.trussness(ROWS))
    assert ax.figure is pyplot.gcf()
    pyplot.close(ax.figure)


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(tc.EngineError, match=r"cugraph-tc\[plot\]"):
        plot.count_distribution(tc.edge_triangles(ROWS))
