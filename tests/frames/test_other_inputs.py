"""Streams, iterables, tensors and other libraries' graphs."""

import collections
import importlib

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
from scipy import sparse

import cugraph_tc as tc
from cugraph_tc._frames.frame_ids import counted_on
from tests.support.frames import by_vertex, host, on

DIAMOND = [(1, 2), (2, 3), (1, 3), (2, 4), (3, 4)]
AT_VERTICES = {1: 1, 2: 2, 3: 2, 4: 1}
FRAME = pd.DataFrame(DIAMOND, columns=["src", "dst"])
TRIPLES = [(u, v, float(u + v)) for u, v in DIAMOND]


def weighted(kind=nx.Graph):
    graph = kind()
    graph.add_weighted_edges_from(TRIPLES)
    return graph


class Stream:
    def __arrow_c_stream__(self, requested_schema=None):
        return pa.table(FRAME).__arrow_c_stream__(requested_schema)


class Tensor:
    """What PyTorch's tensors offer: `__array__`, a shape, and iteration over their rows."""

    ndim = 2

    def __array__(self, dtype=None, copy=None):
        return np.array(DIAMOND).T

    def __iter__(self):
        raise AssertionError("a tensor is read as an array")


LAZY = {
    "stream": (Stream, pa.Table),
    "reader": (lambda: pa.table(FRAME).to_reader(2), pa.Table),
    "dataset": (lambda: pyarrow.dataset.dataset(pa.table(FRAME)), pa.Table),
    "duckdb": (lambda: pytest.importorskip("duckdb").from_arrow(pa.table(FRAME)), pa.Table),
    "polars": (lambda: pl.from_pandas(FRAME).lazy(), pl.DataFrame),
}


@pytest.mark.parametrize("name", LAZY)
def test_lazy_frames_and_streams(name):
    make, kind = LAZY[name]
    result = tc.edge_triangles(make(), source="dst", destination="src")
    assert isinstance(result, kind)
    assert host(result)["triangles"].tolist() == [1, 2, 1, 1, 1]


ROWS = {
    "edge view": lambda: weighted().edges,
    "edge view with data": lambda: weighted().edges(data=True),
    "edge view with weights": lambda: weighted().edges(data="weight"),
    "edge view with absent weights": lambda: weighted().edges(data="absent"),
    "multigraph view": lambda: weighted(nx.MultiGraph).edges,
    "multigraph view with all": lambda: weighted(nx.MultiDiGraph).edges(keys=True, data=True),
    "generator": lambda: (row for row in DIAMOND),
    "zip": lambda: zip(FRAME["src"], FRAME["dst"], strict=True),
    "set": lambda: set(DIAMOND),
    "frozensets": lambda: set(map(frozenset, DIAMOND)),
    "keys": lambda: collections.Counter(DIAMOND).keys(),
    "triples": lambda: TRIPLES,
    "triples as lists": lambda: [[u, v, 9] for u, v in DIAMOND],
    "triples with text": lambda: [(u, v, "knows") for u, v in DIAMOND],
    "series of pairs": lambda: pd.Series(DIAMOND),
    "sizes of groups": lambda: FRAME.groupby(["src", "dst"]).size(),
    "multi-index": lambda: pd.MultiIndex.from_frame(FRAME),
    "polars lists": lambda: pl.Series(list(map(list, DIAMOND))),
    "arrow lists": lambda: pa.chunked_array([list(map(list, DIAMOND))]),
    "itertuples, led by the index": FRAME.itertuples,
    "records": lambda: FRAME.to_dict("records"),
    "record array": lambda: FRAME.to_records(),
    "edge_index": lambda: np.array(DIAMOND).T,
    "big-endian edge_index": lambda: np.array(DIAMOND, ">u2").T,
    "edge_index as lists": lambda: np.array(DIAMOND).T.tolist(),
    "two columns": lambda: (FRAME["src"], FRAME["dst"].to_numpy()),
    "tensor": Tensor,
}


@pytest.mark.parametrize("name", ROWS)
@pytest.mark.filterwarnings("error")
def test_iterables_and_arrays(name):
    assert by_vertex(tc.triangle_count(ROWS[name]())) == AT_VERTICES


def test_rows_of_a_query_that_start_with_their_key_are_no_weighted_edges():
    rows = [(key, u, v) for key, (u, v) in enumerate(nx.karate_club_graph().edges, 1)]
    with pytest.raises(tc.InputError, match="ids at 1 and 2"):
        tc.total_triangles(rows)
    tree = [(child, child // 2, child % 7) for child in range(1, 200)]
    assert tc.total_triangles(tree) == 0


def test_an_edge_index_on_the_device(gpu):
    result = tc.triangle_count(importlib.import_module("cupy").asarray(np.array(DIAMOND).T))
    assert by_vertex(result) == AT_VERTICES


@pytest.mark.parametrize(
    ("data", "rows"),
    [
        (np.array([[1, 2], [3, 4]]), [[1, 2], [3, 4]]),
        ([(1, 2, 7), (2, 3, 7)], [[1, 2], [2, 3]]),
        ([[1, 2, 0.5], [2, 3, 0.5]], [[1, 2], [2, 3]]),
        ([[0, 1, 2], [1, 2, 0]], [[0, 1], [1, 2], [2, 0]]),
    ],
)
def test_two_rows_or_two_columns(data, rows):
    assert tc.edge_triangles(data)[["src", "dst"]].to_numpy().tolist() == rows


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([(1, 2), "ab"], "rows include 'ab'"),
        (range(4), "rows include 0"),
        ([(1, 2, 3, 4)] * 3, "have 4 values"),
        ([{1, 2, 3}] * 3, "have 3 values"),
        ([(0, 1, 2), (1, 2, 0)], "may be two .* triples"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "adjacency matrix"),
        ([(f"n{u}", "knows", f"n{v}") for u, v in DIAMOND], "ids at 0 and 2"),
    ],
)
def test_rows_that_are_no_edges(data, message):
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(data)


@pytest.mark.parametrize("data", [TRIPLES, weighted().edges(data=True)], ids=["triples", "view"])
def test_the_third_value_is_the_weight(data):
    expected = nx.clustering(weighted(), weight="weight")
    assert by_vertex(tc.clustering(data, weight="weight"), "clustering") == pytest.approx(expected)


def test_tuple_ids(engine):
    rows = [((u, "x"), (v, "x")) for u, v in DIAMOND]
    assert tc.edge_triangles(rows, engine=engine)["triangles"].tolist() == [1, 2, 1, 1, 1]
    for start_list in ((2, "x"), [(2, "x")], ((2, "x"),), pd.MultiIndex.from_tuples([(2, "x")])):
        assert by_vertex(tc.triangle_count(rows, start_list, engine=engine)) == {(2, "x"): 2}


@pytest.mark.parametrize("directed", [False, True])
def test_igraph(directed):
    graph = pytest.importorskip("igraph").Graph(6, DIAMOND, directed)
    graph.es["weight"] = [weight for *_, weight in TRIPLES]
    assert by_vertex(tc.triangle_count(graph)) == AT_VERTICES | {0: 0, 5: 0}
    twin = weighted(nx.DiGraph if directed else nx.Graph)
    twin.add_nodes_from([0, 5])
    assert tc.triad_census(graph) == nx.triadic_census(twin.to_directed())
    shares = by_vertex(tc.clustering(graph, directed=directed, weight="weight"), "clustering")
    assert shares == pytest.approx(nx.clustering(twin, weight="weight"))
    graph.vs["name"] = list("uvwxyz")
    assert by_vertex(tc.triangle_count(graph, ["w", "z"])) == {"w": 2, "z": 0}
    graph.vs["name"] = list("uuwxyz")
    assert by_vertex(tc.triangle_count(graph, [2])) == {2: 2}


@pytest.mark.parametrize(("dtype", "repeats"), [("uint8", 256), ("int8", 256), ("bool", 2)])
def test_repeats_in_a_narrow_matrix_do_not_cancel(dtype, repeats):
    rows, columns = [0] * repeats + [1, 2], [1] * repeats + [2, 0]
    ones = np.ones(len(rows), dtype)
    by_row = sparse.csr_array((ones, columns, [0, repeats, repeats + 1, repeats + 2]), (3, 3))
    for matrix in (sparse.coo_array((ones, (rows, columns)), (3, 3)), by_row):
        assert tc.total_triangles(matrix) == 1
        assert (matrix.dtype, matrix.nnz) == (dtype, repeats + 2)


def test_a_null_id_points_to_the_list_of_vertices():
    with pytest.raises(tc.InputError, match=r"null id in row 5.*vertices="):
        tc.total_triangles([*DIAMOND, (5, None)])


@pytest.mark.smoke
def test_writes_reach_neither_the_input_nor_a_prepared_graph(engine):
    """pandas 2 and cuDF share memory between shallow copies, and write to it in place."""
    frame = on(engine, FRAME.assign(w=1.0))
    prepared = tc.prepare(frame)
    if engine == "cpu":
        result = tc.edge_triangles(frame)
        result.loc[0, "src"] = 9
        assert frame.equals(FRAME.assign(w=1.0))
        frame.loc[0, "src"], frame.loc[1, "w"] = 4, 0.0
    else:
        frame["src"].values[0], frame["w"].values[1] = 4, 0.0
    shares = by_vertex(tc.clustering(prepared, directed=True, weight="w"), "clustering")
    assert shares == pytest.approx(nx.clustering(nx.DiGraph(DIAMOND)))


@pytest.mark.parametrize("build", [pd.DataFrame, pa.table, pl.DataFrame])
def test_a_result_knows_the_columns_that_it_was_counted_on(build):
    data = build({"a": [7] * 5, "b": [8] * 5, "p": FRAME["src"], "q": FRAME["dst"]})
    named = {"source": "p", "destination": "q"}
    counted = tc.edge_triangles(data, **named)
    assert counted_on(counted) == counted_on(tc.k_truss(counted, 3, **named)) == named
    assert counted_on(tc.trussness(data, by="a", **named)) == named | {"by": "a"}
    assert counted_on(data) == {}
