import math
import random
import statistics
from collections import defaultdict
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine
from tests.support.frames import by_vertex, host, on
from tests.support.graphs import clique, random_rows

COMBINERS = {"sum": math.fsum, "mean": statistics.fmean, "min": min, "max": max}
TRIANGLE = [(0, 1), (1, 2), (2, 0)]

either_way = pytest.mark.parametrize("directed", [False, True])


def weighted_frame(engine, rows):
    return on(engine, pd.DataFrame(rows, columns=["src", "dst", "weight"]))


def weighted_rows(seed, decades):
    rng = random.Random(seed)
    return [
        (u, v, 10 ** rng.uniform(-decades, decades) * (rng.random() > 0.05))
        for u, v in random_rows(seed, largest=30)
    ]


def merged_graph(rows, directed, combine="max"):
    weights = defaultdict(list)
    for u, v, weight in rows:
        weights[(u, v) if directed else (min(u, v), max(u, v))].append(weight)
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_weighted_edges_from((*edge, COMBINERS[combine](w)) for edge, w in weights.items())
    return graph


def assert_matches(result, graph, weight="weight"):
    expected = nx.clustering(graph, weight=weight, backend="networkx")
    assert by_vertex(result, "clustering") == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(6))
def test_directed_counts_are_fagiolos(engine, seed):
    rows = weighted_rows(seed, 1)
    graph = merged_graph(rows, directed=True)
    result = tc.clustering(weighted_frame(engine, rows), directed=True)
    assert by_vertex(result, "clustering") == nx.clustering(graph, backend="networkx")
    arcs = nx.to_numpy_array(graph, sorted(graph), dtype=int, weight=None)
    np.fill_diagonal(arcs, 0)
    both = arcs + arcs.T
    assert host(result).dtypes.tolist() == ["int64", "int64", "int64", "float64"]
    assert host(result)["degree"].tolist() == both.sum(axis=0).tolist()
    assert host(result)["triangles"].tolist() == (np.diag(both @ both @ both) // 2).tolist()


@either_way
@pytest.mark.parametrize("decades", [1, 45])
@pytest.mark.parametrize(
    ("seed", "combine"),
    [pytest.param(1, "sum", marks=pytest.mark.smoke), (2, "mean"), (3, "min"), (4, "max")],
)
def test_weighted_equals_networkx(engine, seed, combine, decades, directed):
    rows = weighted_rows(seed, decades)
    graph, edges = merged_graph(rows, directed, combine), weighted_frame(engine, rows)
    options = {"directed": directed, "weight": "weight", "combine": combine}
    result = tc.clustering(edges, **options)
    assert_matches(result, graph)
    unweighted = host(tc.clustering(edges, directed=directed))
    pd.testing.assert_frame_equal(host(result).iloc[:, :3], unweighted.iloc[:, :3])
    mean = nx.average_clustering(graph, weight="weight", backend="networkx")
    assert tc.average_clustering(edges, **options) == pytest.approx(mean, rel=1e-12, abs=0)


@either_way
def test_threads_do_not_change_a_bit(monkeypatch, directed):
    monkeypatch.setattr("cugraph_tc._engines.cpu.pool.LEAST_CHUNK_WORK", 1)
    monkeypatch.setattr("cugraph_tc._engines.cpu.weighted.MARKS_PER_WORKER", 1)
    edges = weighted_frame("cpu", weighted_rows(5, 3))
    options = {"directed": directed, "weight": "weight", "combine": "sum"}
    one, many = (tc.clustering(edges, threads=threads, **options) for threads in (1, 9))
    pd.testing.assert_frame_equal(one, many, check_exact=True)


def test_group_sums_keep_their_digits(engine):
    settings = Engine(engine)
    groups = np.repeat([0, 2, 3], [200_001, 1000, 2])
    values = np.r_[1.0, np.full(200_000, 1e-17), np.full(1000, 1e-300 / 3), 0, 0]
    expected = [math.fsum(values[groups == group]) for group in range(4)]
    sums = settings.kernels.weighted.group_sums(*map(settings.xp.asarray, (groups, values)), 4)
    assert sums.tolist() == pytest.approx(expected, rel=1e-15, abs=0)


def test_a_self_loop_sets_the_scale(engine):
    edges = weighted_frame(engine, [(u, v, 2.0) for u, v in TRIANGLE] + [(7, 7, 16.0)])
    shares = by_vertex(tc.clustering(edges, weight="weight"), "clustering")
    assert shares == pytest.approx({0: 1 / 8, 1: 1 / 8, 2: 1 / 8, 7: 0})


@pytest.mark.parametrize(
    ("weights", "expected"),
    [([0, 0, 0], 0), ([1e308] * 3, 1), ([5e-324] * 3, 1), ([1e200, 1e-250, 1e200], 1e-150)],
)
def test_extreme_weights(engine, weights, expected):
    rows = [(*edge, weight) for edge, weight in zip(TRIANGLE, weights, strict=True)] * 2
    for combine in (None, "sum"):
        mean = tc.average_clustering(weighted_frame(engine, rows), weight="weight", combine=combine)
        assert mean == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("combine", "expected"), [("min", 0), ("max", 1), ("sum", 1)])
def test_negative_zero_is_zero(engine, combine, expected):
    rows = [(0, 1, -0.0), *((u, v, 3.0) for u, v in TRIANGLE), (1, 2, -0.0)]
    edges = weighted_frame(engine, rows)
    assert tc.average_clustering(edges, weight="weight", combine=combine) == expected


def test_one_mutual_neighbour_is_a_low_degree(engine):
    edges = weighted_frame(engine, [(0, 1, 1), (1, 0, 1), (1, 2, 1)])
    result = host(tc.clustering(edges, directed=True, low_degree="nan"))
    assert result["degree"].tolist() == [2, 3, 1]
    np.testing.assert_array_equal(result["clustering"], [math.nan, 0, math.nan])


def test_repeats_with_different_weights_are_refused(engine):
    rows = [("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("a", "b", 1), ("c", "b", 5)]
    message = r"2 for the edge \('b', 'c'\) in row 1 but 5 .* row 4; .*combine=.*directed=True"
    with pytest.raises(tc.InputError, match=message):
        tc.clustering(weighted_frame(engine, rows), weight="weight")
    result = tc.clustering(weighted_frame(engine, rows), weight="weight", directed=True)
    assert_matches(result, merged_graph(rows, directed=True))
    for repeat in ([("a", "b", 9)], [("a", "a", 1), ("a", "a", 2)]):
        with pytest.raises(tc.InputError, match=r"'min' or 'max'$"):
            tc.clustering(weighted_frame(engine, rows + repeat), weight="weight", directed=True)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, None, 1], r"null for the edge \(1, 2\) in row 1"),
        (pd.array([1, 1, None], "Int64"), "null .* in row 2"),
        ([1, math.inf, 1], r"infinite \(inf\)"),
        ([1, 1, -2], r"negative \(-2.0\)"),
        (["1", "2", "3"], "cast it to numbers"),
    ],
)
def test_bad_weights(engine, weights, message):
    edges = on(engine, pd.DataFrame(TRIANGLE, columns=["src", "dst"]).assign(w=weights))
    with pytest.raises(tc.InputError, match=message):
        tc.clustering(edges, weight="w")


@pytest.mark.parametrize("dtype", ["uint8", "float32", "Int64", "category", "object", Decimal])
def test_any_column_of_numbers_is_weights(dtype):
    weights = pd.Series([1, 8, 64])
    weights = weights.map(Decimal) if dtype is Decimal else weights.astype(dtype)
    edges = pd.DataFrame(TRIANGLE).assign(w=weights)
    assert tc.average_clustering(edges, weight="w") == pytest.approx(1 / 8, rel=1e-14)


@either_way
def test_a_prepared_graph_keeps_directions_and_weights(engine, directed):
    graph = merged_graph(weighted_rows(6, 2), directed)
    edges = weighted_frame(engine, list(graph.edges(data="weight")))
    prepared = tc.prepare(edges)
    edges["weight"] = 1.0
    for weight in ("weight", None, "weight"):
        assert_matches(tc.clustering(prepared, directed=directed, weight=weight), graph, weight)


@either_way
def test_graph_objects_and_files(engine, directed, tmp_path):
    graph = merged_graph([(u, v, w or 1) for u, v, w in weighted_rows(7, 2)], directed)
    graph = nx.convert_node_labels_to_integers(graph)
    path = tmp_path / "edges.csv"
    weighted_frame("cpu", list(graph.edges(data="weight"))).to_csv(path, index=False)
    for data in (graph, nx.to_scipy_sparse_array(graph), path):
        assert_matches(tc.clustering(data, None, directed, "weight", engine=engine), graph)


@either_way
def test_the_two_directions_of_an_undirected_edge_are_no_repeat(directed):
    rows = [*weighted_rows(2, 1), (0, 0, 500.0)]
    multigraph = nx.MultiGraph()
    multigraph.add_weighted_edges_from(rows)
    result = tc.clustering(multigraph, directed=directed, weight="weight", combine="sum")
    assert_matches(result, merged_graph(rows, False, "sum"))


def test_a_cugraph_graph_brings_its_weights(gpu):
    graph = merged_graph([*weighted_rows(3, 1), (0, 0, 500.0)], directed=False)
    data = tc.to_cugraph(weighted_frame("cuda", list(graph.edges(data="weight"))), weight="weight")
    for combine in (None, "sum"):
        assert_matches(tc.clustering(data, weight="weight", combine=combine), graph)


@pytest.mark.standins
@either_way
def test_device_data_stays_there_in_memory_that_follows_the_rows(gpu, directed):
    rows = [(u, v, 1 + u * v) for u, v in clique(120)]
    edges = weighted_frame("cuda", rows)
    gpu.reset()
    tc.clustering(edges, directed=directed, weight="weight", combine="mean")
    assert "_sum_edges" in {launch.name for launch in gpu.launches}
    assert gpu.elements_to_host < 40
    # A float for each triangle would alone take 314 bytes a row.
    assert gpu.peak_bytes < 200 * len(rows)
