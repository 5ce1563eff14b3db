import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._algorithms import clustering as formulas
from cugraph_tc._engines import Engine
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host, on
from tests.support.graphs import clique, known_answers, random_rows

KITE = [(0, 1), (1, 2), (2, 0), (2, 3), (4, 4)]


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.smoke), *range(1, 8)])
def test_random_rows_match_the_oracle(engine, seed):
    rows = random_rows(seed)
    degrees = {vertex: len(others) for vertex, others in oracle.neighbours(rows).items()}
    triangles = oracle.vertex_counts(rows)
    shares = {v: triangles[v] / max(math.comb(d, 2), 1) for v, d in degrees.items()}
    edges = edge_frame(engine, rows)

    result = tc.clustering(edges)
    assert type(result) is type(edges)
    assert host(result).dtypes.tolist() == ["int64", "int64", "int64", "float64"]
    assert host(result)["vertex"].tolist() == sorted(degrees)
    assert by_vertex(result, "degree") == degrees
    assert by_vertex(result, "triangles") == triangles
    assert by_vertex(result, "clustering") == shares
    mean = sum(map(Fraction, shares.values())) / len(shares)
    assert tc.average_clustering(edges) == float(mean)
    assert tc.transitivity(edges) == nx.transitivity(nx.Graph(rows))


@pytest.mark.parametrize("threads", [2, 3, 64])
def test_many_threads_sum_alike(monkeypatch, threads):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 1)
    for seed in range(4):
        rows = random_rows(seed)
        result = tc.clustering(rows, threads=threads)
        assert by_vertex(result, "triangles") == oracle.vertex_counts(rows)
        assert by_vertex(result, "degree") == {
            v: len(n) for v, n in oracle.neighbours(rows).items()
        }


def test_low_degree_is_zero_or_left_out(engine):
    edges = edge_frame(engine, KITE)
    assert host(tc.clustering(edges))["clustering"].tolist() == [1, 1, 1 / 3, 0, 0]
    marked = host(tc.clustering(edges, low_degree="nan"))["clustering"]
    np.testing.assert_array_equal(marked, [1, 1, 1 / 3, math.nan, math.nan])
    assert tc.average_clustering(edges) == pytest.approx(7 / 15)
    assert tc.average_clustering(edges, low_degree="nan") == pytest.approx(7 / 9)
    assert math.isnan(tc.average_clustering(edges, [3, 4], low_degree="nan"))


def test_start_list_and_added_vertices(engine):
    edges = edge_frame(engine, [(str(u), str(v)) for u, v in KITE])
    result = host(tc.clustering(edges, ["2", "9", "0", "2"], vertices=["9"]))
    assert result.to_numpy().tolist() == [["2", 3, 1, 1 / 3], ["9", 0, 0, 0], ["0", 2, 1, 1]]
    assert tc.average_clustering(edges, ["0", "3", "0"]) == 0.5
    assert len(tc.clustering(edges, [])) == 0
    assert math.isnan(tc.average_clustering(edges, []))
    with pytest.raises(tc.InputError, match="not a vertex"):
        tc.clustering(edges, "7")


@pytest.mark.parametrize("rows", [[], [(1, 1)], [(1, 2), (2, 1)]])
@pytest.mark.parametrize("options", [{}, {"directed": True}, {"weight": "w", "combine": "mean"}])
def test_graphs_without_a_two_edge_path(engine, rows, options):
    edges = on(engine, edge_frame("cpu", rows).assign(w=1.0))
    result = host(tc.clustering(edges, **options))
    assert list(result) == ["vertex", "degree", "triangles", "clustering"]
    assert result["clustering"].tolist() == [0] * len(oracle.neighbours(rows))
    assert math.isnan(tc.average_clustering(edges, low_degree="nan", **options))
    assert tc.transitivity(edges) == 0


@pytest.mark.parametrize("directed", [False, True])
def test_a_hub_of_degree_100_000(engine, directed):
    spokes = np.arange(1, 100_001, dtype=np.int32)
    ends = {"src": np.r_[0 * spokes, np.int32(1)], "dst": np.r_[spokes, np.int32(2)]}
    graph = tc.prepare(on(engine, pd.DataFrame(ends)))
    pairs = 100_000 * 99_999 // 2
    hub = host(tc.clustering(graph, 0, directed=directed))
    assert hub.to_numpy().tolist() == [[0, 100_000, 1, 1 / (pairs * (1 + directed))]]
    assert tc.transitivity(graph) == 3 / (pairs + 2)


def test_the_largest_degree_does_not_overflow():
    degree = 2**31 - 2
    assert formulas.wedges(np.array([degree])).tolist() == [math.comb(degree, 2)]


def test_repeats_and_self_loops_never_pass_one(engine):
    rows = clique(5) * 3 + [(v, u) for u, v in clique(5)] + [(v, v) for v in range(5)]
    edges = on(engine, edge_frame("cpu", rows).assign(w=0.7))
    for options in ({}, {"directed": True}, {"weight": "w"}, {"weight": "w", "directed": True}):
        assert host(tc.clustering(edges, **options))["clustering"].tolist() == [1] * 5


def test_a_prepared_graph_counts_once_and_is_safe_from_its_results(engine, monkeypatch):
    graph = tc.prepare(edge_frame(engine, KITE))
    tc.edge_triangles(graph)
    method = Engine(engine).kernels.intersection
    monkeypatch.delattr(method, "edge_counts")
    monkeypatch.delattr(method, "total")
    first = tc.clustering(graph)
    first["degree"] *= 0
    assert by_vertex(tc.clustering(graph), "degree") == {0: 2, 1: 2, 2: 3, 3: 1, 4: 0}
    assert tc.average_clustering(graph) == pytest.approx(7 / 15)
    assert tc.transitivity(graph) == 0.6


@pytest.mark.parametrize("function", ["clustering", "average_clustering"])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"low_degree": "skip"}, "use 'zero' or 'nan'"),
        ({"directed": "no"}, "use True or False"),
        ({"combine": "sum"}, "name them with weight="),
        ({"weight": "dst", "combine": "first"}, "use 'sum', 'mean', 'min' or 'max'"),
        ({"weight": "cost"}, "no column 'cost'"),
        ({"weight": True}, "takes the name of a column"),
        ({"weight": [1, 2, 3, 4, 5]}, "takes the name of a column"),
    ],
)
def test_bad_arguments(function, options, message):
    with pytest.raises(tc.InputError, match=message):
        getattr(tc, function)(KITE, **options)


@pytest.mark.parametrize("known", known_answers(), ids=lambda known: known["file"])
def test_published_averages(shared_graphs, known):
    graph = tc.prepare(shared_graphs / known["file"], engine="cpu")
    for name in ("average_clustering", "transitivity"):
        assert getattr(tc, name)(graph) == pytest.approx(float(known[name]), abs=5.1e-7)


def test_ldbc_graphalytics(engine, shared_graphs):
    if not (answers := shared_graphs / "ldbc_example-undirected-LCC").exists():
        pytest.skip(f"the folder of graphs has no {answers.name}")
    lines = answers.read_text().splitlines()
    expected = {int(vertex): float(share) for vertex, share in map(str.split, lines)}
    result = tc.clustering(shared_graphs / "ldbc_example-undirected.e", engine=engine)
    assert by_vertex(result, "clustering") == pytest.approx(expected, abs=1e-12)
