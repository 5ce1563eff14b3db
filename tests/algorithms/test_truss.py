import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from tests.support.frames import edge_frame, host, on
from tests.support.graphs import clique, known_answers, random_rows
from tests.support.truss_oracle import row_trussness


def pairs(frame):
    frame = host(frame)
    return list(zip(frame["src"].tolist(), frame["dst"].tolist(), strict=True))


@pytest.mark.smoke
def test_rows_keep_their_order_index_and_columns(engine):
    rows = [(f"v{u}", f"v{v}") for u, v in random_rows(3, largest=25)]
    frame = pd.DataFrame(rows, columns=["a", "b"], index=np.arange(len(rows))[::-1] // 2)
    frame.insert(0, "note", np.arange(len(rows)) / 2)
    expected = np.array(row_trussness(rows))
    assert {0, 2} < set(expected)
    given, ids = on(engine, frame), {"source": "a", "destination": "b"}
    result = tc.trussness(given, column="k", **ids)
    assert type(result) is type(given)
    pd.testing.assert_frame_equal(host(result), frame.assign(k=expected))
    for k in (2, 3, 4, expected.max(), expected.max() + 1, 10**30):
        pd.testing.assert_frame_equal(host(tc.k_truss(given, k, **ids)), frame[expected >= k])
    assert list(given.columns) == ["note", "a", "b"]


@pytest.mark.parametrize("seed", range(3))
def test_against_networkx(engine, seed):
    graph = nx.powerlaw_cluster_graph(120, 4 + 2 * seed, 0.7, seed=seed)
    trussness = host(tc.trussness(graph, engine=engine))
    for k in range(2, trussness["trussness"].max() + 2):
        expected = sorted(tuple(sorted(edge)) for edge in nx.k_truss(graph, k).edges)
        assert pairs(trussness[trussness["trussness"] >= k]) == expected
        assert pairs(tc.k_truss(graph, k, engine=engine)) == expected


@pytest.mark.parametrize("rows", [[], [(1, 1)], [(0, 1), (1, 2)]])
def test_graphs_without_triangles(engine, rows):
    frame = edge_frame(engine, rows)
    result = host(tc.trussness(frame))["trussness"]
    assert result.dtype == "int64"
    assert result.tolist() == row_trussness(rows)
    assert pairs(tc.k_truss(frame, 2)) == [(u, v) for u, v in rows if u != v]
    assert pairs(tc.k_truss(frame, 3)) == pairs(tc.k_truss(frame, 4)) == []


@pytest.mark.parametrize("k", [1, 0, -3, 3.0, "3", None, True, np.array([3, 4]), np.array(3.5)])
def test_k_must_be_a_whole_number_from_two(k):
    with pytest.raises(tc.InputError, match="whole number from 2"):
        tc.k_truss(clique(4), k)


def test_k_may_be_a_numpy_integer():
    assert pairs(tc.k_truss(clique(4), np.uint8(4))) == clique(4)


def test_a_taken_column_name_is_refused():
    with pytest.raises(tc.InputError, match="column="):
        tc.trussness(tc.trussness(clique(4)))


def test_a_prepared_graph_neither_counts_nor_peels_twice(engine, monkeypatch):
    rows = [*clique(5), (4, 5), (4, 6), (5, 6)]
    graph = tc.prepare(edge_frame(engine, rows))
    counts = host(tc.edge_triangles(graph))
    monkeypatch.delattr(f"cugraph_tc._engines.{engine}.intersection.edge_counts")
    assert pairs(tc.k_truss(graph, 4)) == clique(5)
    first = host(tc.trussness(graph))
    assert first["trussness"].tolist() == [5] * 10 + [3] * 3
    monkeypatch.delattr(f"cugraph_tc._engines.{engine}.truss.Peeler")
    pd.testing.assert_frame_equal(host(tc.trussness(graph)), first)
    assert pairs(tc.k_truss(graph, 5)) == clique(5)
    pd.testing.assert_frame_equal(host(tc.edge_triangles(graph)), counts)


@pytest.mark.standins
def test_one_truss_costs_less_than_all_and_stays_on_the_device(gpu):
    edges = list(nx.powerlaw_cluster_graph(400, 12, 0.8, seed=1).edges)
    frame, instructions = edge_frame("cuda", edges), []
    for call in (lambda: tc.k_truss(frame, 6), lambda: tc.trussness(frame)):
        gpu.reset()
        assert len(call()) > 0
        assert gpu.elements_to_host < len(edges) / 10
        instructions.append(sum(launch.counters.warp_instructions for launch in gpu.launches))
    assert instructions[0] < instructions[1]


@pytest.mark.parametrize(
    "known", [row for row in known_answers() if row["max_trussness"]], ids=lambda row: row["file"]
)
def test_published_largest_trussness(shared_graphs, known):
    rows, largest = tc.read_edgelist(shared_graphs / known["file"]), int(known["max_trussness"])
    assert tc.trussness(rows)["trussness"].max() == largest
    assert len(tc.k_truss(rows, largest)) > 0
    assert len(tc.k_truss(rows, largest + 1)) == 0


def test_the_polbooks_five_truss_that_cugraph_expects(shared_graphs, engine):
    if not (answers := shared_graphs / "cugraph_polbooks_ktruss5.csv").exists():
        pytest.skip(f"the folder of graphs has no {answers.name}")
    expected = np.loadtxt(answers)[:, :2].astype(int)
    result = tc.k_truss(shared_graphs / "cugraph_polbooks.csv", 5, engine=engine)
    assert set(map(frozenset, pairs(result))) == set(map(frozenset, expected.tolist()))
