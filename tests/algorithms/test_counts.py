"""Right answers, by every method on both engines."""

import numpy as np
import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import METHODS
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host, on
from tests.support.graphs import PAPER_EXAMPLE, known_answers, random_rows

pytestmark = pytest.mark.parametrize("method", METHODS)

KITE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 0), (3, 4)]


def assert_matches_oracle(frame, rows, method):
    counts = host(tc.edge_triangles(frame, method=method))["triangles"]
    assert counts.dtype == np.int64
    assert counts.tolist() == oracle.row_counts(rows)
    assert by_vertex(tc.triangle_count(frame, method=method)) == oracle.vertex_counts(rows)
    total = tc.total_triangles(frame, method=method)
    assert type(total) is int
    assert total == len(oracle.triangles(rows))


@pytest.mark.smoke
def test_the_papers_example(engine, method):
    frame = edge_frame(engine, PAPER_EXAMPLE)
    result = host(tc.edge_triangles(frame, method=method))
    assert tc.total_triangles(frame, method=method) == 3
    assert result[result["triangles"] == 2][["src", "dst"]].to_numpy().tolist() == [[0, 5], [4, 5]]


@pytest.mark.parametrize("seed", range(12))
def test_random_graphs(engine, method, seed):
    rows = random_rows(seed)
    assert_matches_oracle(edge_frame(engine, rows), rows, method)


@pytest.mark.parametrize("known", known_answers(), ids=lambda known: known["file"])
def test_published_graphs(engine, method, known, shared_graphs):
    graph = tc.prepare(shared_graphs / known["file"], engine=engine)
    counts = host(tc.edge_triangles(graph, method=method))["triangles"]
    assert (graph.vertex_count, len(counts)) == (int(known["vertices"]), int(known["edges"]))
    assert counts.sum() == 3 * int(known["triangles"])
    assert counts.max() == int(known["edge_count_max"])
    assert (counts**2).sum() == int(known["edge_count_sum_of_squares"])
    assert tc.total_triangles(graph, method=method) == int(known["triangles"])


def test_repeats_and_reverses_carry_the_count_and_self_loops_keep_their_vertex(engine, method):
    frame = edge_frame(engine, [(0, 1), (1, 0), (0, 1), (1, 2), (2, 2), (2, 0), (7, 7)])
    counts = host(tc.edge_triangles(frame, method=method))["triangles"]
    assert counts.tolist() == [1, 1, 1, 1, 0, 1, 0]
    assert by_vertex(tc.triangle_count(frame, method=method)) == {0: 1, 1: 1, 2: 1, 7: 0}


@pytest.mark.parametrize("index", [[9, 3, 7, 1, 0, 2], [1, 1, 0, 0, 1, 1], list("abcabc")])
def test_rows_order_index_and_other_columns_are_kept(engine, method, index):
    frame = pd.DataFrame(KITE, columns=["src", "dst"], index=index).assign(note=list("uvwxyz"))
    given = on(engine, frame.copy())
    result = tc.edge_triangles(given, method=method)
    pd.testing.assert_frame_equal(host(result), frame.assign(triangles=oracle.row_counts(KITE)))
    pd.testing.assert_frame_equal(host(given), frame)


@pytest.mark.parametrize(
    ("ids", "dtype"),
    [
        ([5 + (i << 32) for i in range(5)], "int64"),
        ([2**53 + i for i in range(5)], "int64"),
        ([2**60 + i for i in (0, 1, 2, 2**54, 2**54 + 1)], "int64"),
        ([-(2**63), -1, 0, 2**63 - 2, 2**63 - 1], "int64"),
        ([-3, -2, -1, 0, 1], "int32"),
        ([-128, -1, 0, 1, 127], "int8"),
        ([2**32 - 1 - i for i in range(5)], "uint32"),
        ([2**64 - 1, 2**64 - 2, 2**63, 2**63 - 1, 0], "uint64"),
        ([1.0, 2.0, -3.0, 4.0, 2.0**52], "float64"),
        (["7", "007", "", "NA", "é"], "str"),
        (["a\0b", "a\0c", "a", "a\0", "b"], "str"),
    ],
)
def test_ids_are_compared_exactly_and_come_back_as_given(engine, method, ids, dtype):
    rows = [(ids[u], ids[v]) for u, v in KITE]
    columns = {
        name: pd.Series([row[i] for row in rows], dtype=dtype) for i, name in enumerate("uv")
    }
    frame = on(engine, pd.DataFrame(columns))
    assert host(tc.edge_triangles(frame, method=method))["triangles"].tolist() == [1, 1, 2, 1, 1, 0]
    result = host(tc.triangle_count(frame, method=method))
    assert result["vertex"].dtype == columns["u"].dtype
    assert result["vertex"].tolist() == sorted(ids)
    assert result["counts"].tolist() == [oracle.vertex_counts(rows)[id] for id in sorted(ids)]


def test_int32_beside_int64(engine, method):
    rows = [(0, 1), (1, 2), (0, 2), (1, 2 + 2**32), (3, 2 + 2**32), (3, 2)]
    frame = pd.DataFrame(rows, columns=["src", "dst"]).astype({"src": "int32"})
    assert_matches_oracle(on(engine, frame), rows, method)


def test_isolated_vertices(engine, method):
    result = tc.triangle_count(edge_frame(engine, KITE), vertices=[9, 1, -4, 9], method=method)
    assert by_vertex(result) == {**oracle.vertex_counts(KITE), 9: 0, -4: 0}


def test_a_start_list_of_another_dtype(engine, method):
    frame = edge_frame(engine, KITE, "int32")
    for start_list in (np.array([4, 0], "uint64"), [4.0, 0.0], on(engine, pd.Series([4, 0]))):
        result = host(tc.triangle_count(frame, start_list, method=method))
        assert result.to_dict("list") == {"vertex": [4, 0], "counts": [0, 2]}
        assert result["vertex"].dtype == np.int32


@pytest.mark.parametrize("rows", [[], [(3, 3)], [(1, 2)]])
def test_no_triangles_to_find(engine, method, rows):
    frame = edge_frame(engine, rows)
    assert_matches_oracle(frame, rows, method)
    assert list(tc.edge_triangles(frame, method=method).columns) == ["src", "dst", "triangles"]
    assert list(tc.triangle_count(frame, method=method).columns) == ["vertex", "counts"]
    assert tc.cross_check(frame, method=method).ok


def test_a_hub_with_a_million_leaves(engine, method):
    leaves = np.arange(1, 1_000_001)
    paired = leaves[:2000].reshape(-1, 2)
    frame = pd.DataFrame(
        {"src": np.r_[np.zeros_like(leaves), paired[:, 0]], "dst": np.r_[leaves, paired[:, 1]]}
    )
    counts = host(tc.edge_triangles(on(engine, frame), method=method))["triangles"]
    np.testing.assert_array_equal(counts, np.r_[leaves <= 2000, np.ones(1000)])


def test_a_total_past_32_bits(method):
    clique = np.column_stack(np.triu_indices(3000, 1))
    assert tc.total_triangles(clique, method=method) == 4_495_501_000


def test_a_total_past_32_bits_from_kept_counts(method):
    graph = tc.prepare(np.column_stack(np.triu_indices(3000, 1)), method=method)
    assert (tc.edge_triangles(graph)["triangles"] == 2998).all()
    assert tc.total_triangles(graph) == 4_495_501_000
