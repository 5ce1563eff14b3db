"""Every kind of `data`, and the kind of frame that comes back."""

import importlib

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import cugraph_tc as tc
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host
from tests.support.graphs import PAPER_EXAMPLE, random_rows

ROWS = random_rows(2)
FRAME = pd.DataFrame(ROWS, columns=["src", "dst"])
COUNTS, AT_VERTICES = oracle.row_counts(ROWS), oracle.vertex_counts(ROWS)
EDGES = {frozenset(row): n for row, n in zip(ROWS, COUNTS, strict=True) if row[0] != row[1]}


def by_edge(result):
    rows = host(result).to_numpy().tolist()
    edges = {frozenset((u, v)): count for u, v, count in rows}
    assert len(edges) == len(rows)
    return edges


@pytest.mark.smoke
@pytest.mark.parametrize(
    "dtype", [pl.Int32, pl.UInt64, pl.Int128, pl.String, pl.Categorical, "enum"], ids=str
)
def test_polars(engine, dtype):
    frame = pl.from_pandas(FRAME)
    if dtype in (pl.Categorical, "enum"):
        frame = frame.cast(pl.String)
    frame = frame.cast(pl.Enum(map(str, range(99))) if dtype == "enum" else dtype)
    result = tc.edge_triangles(frame, engine=engine)
    assert result.equals(frame.with_columns(triangles=pl.Series(COUNTS)))
    vertices = tc.triangle_count(frame, engine=engine)
    assert vertices.schema == {"vertex": frame.dtypes[0], "counts": pl.Int64}
    assert {int(vertex): count for vertex, count in vertices.rows()} == AT_VERTICES


@pytest.mark.parametrize("kind", [pa.table, pa.record_batch])
@pytest.mark.parametrize(
    "type", [pa.int16(), pa.string(), pa.string_view(), pa.dictionary(pa.int32(), pa.string())]
)
def test_arrow(kind, type):
    text = type != pa.int16()
    frame = kind(
        {name: pa.array(FRAME[name].map(str if text else int).tolist(), type) for name in FRAME}
    )
    assert tc.edge_triangles(frame) == frame.append_column("triangles", pa.array(COUNTS))
    vertices = tc.triangle_count(frame)
    assert isinstance(vertices, frame.__class__)
    assert vertices.schema.types == [type, pa.int64()]
    assert {int(row["vertex"]): row["counts"] for row in vertices.to_pylist()} == AT_VERTICES


def test_arrow_chunks_with_dictionaries_of_their_own():
    def column(*chunks):
        return pa.chunked_array([pa.array(chunk).dictionary_encode() for chunk in chunks])

    table = pa.table({"u": column(["a"], ["b", "c"]), "v": column(["b", "c"], ["a"])})
    assert tc.total_triangles(table) == 1


@pytest.mark.parametrize(
    "form", [list, np.array, np.asfortranarray, lambda rows: np.array(rows, ">i4")]
)
def test_pairs_are_rows_and_follow_the_engine(engine, form):
    result = tc.edge_triangles(form(ROWS), engine=engine)
    assert isinstance(result, pd.DataFrame) == (engine == "cpu")
    assert host(result).to_dict("list") == FRAME.assign(triangles=COUNTS).to_dict("list")


def test_a_cupy_array_stays_on_the_device(gpu):
    result = tc.edge_triangles(importlib.import_module("cupy").asarray(np.array(ROWS)))
    assert result.to_pandas()["triangles"].tolist() == COUNTS


@pytest.mark.parametrize(("lives", "counts"), [("cpu", "cuda"), ("cuda", "cpu")])
@pytest.mark.parametrize("name", [int, str, (10**15).__mul__])
def test_a_frame_keeps_its_kind_on_the_other_engine(gpu, lives, counts, name):
    rows = [(name(u), name(v)) for u, v in ROWS]
    frame = edge_frame(lives, rows)
    edges, vertices = (
        call(frame, engine=counts) for call in (tc.edge_triangles, tc.triangle_count)
    )
    assert type(edges) is type(vertices) is type(frame)
    assert host(edges)["triangles"].tolist() == COUNTS
    assert by_vertex(vertices) == oracle.vertex_counts(rows)


@pytest.mark.standins
def test_a_cudf_pandas_frame_is_counted_on_the_device_and_wrapped_again(gpu):
    accelerator = importlib.import_module("cudf.pandas")
    proxy = accelerator.as_proxy_object(edge_frame("cuda", ROWS))
    edges, vertices = tc.edge_triangles(proxy), tc.triangle_count(proxy)
    assert gpu.launches
    assert edges.as_cpu_object()["triangles"].tolist() == COUNTS
    assert by_vertex(vertices.as_cpu_object()) == AT_VERTICES


@pytest.mark.standins
def test_a_cuda_fault_in_a_cudf_pandas_frame_is_passed_on(gpu, monkeypatch):
    def fail(proxy):
        raise RuntimeError("an illegal memory access")

    proxy = importlib.import_module("cudf.pandas").as_proxy_object(edge_frame("cuda", ROWS))
    monkeypatch.setattr(type(proxy), "as_gpu_object", fail)
    with pytest.raises(RuntimeError, match="illegal memory access"):
        tc.total_triangles(proxy)


@pytest.mark.parametrize(
    "form", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array, sparse.lil_array]
)
@pytest.mark.parametrize("part", [sparse.triu, sparse.tril, lambda matrix: matrix])
def test_sparse_matrices(form, part):
    given = sparse.coo_array((np.ones(len(ROWS)), np.array(ROWS).T), shape=(100, 100))
    matrix = form(part(given + given.T))
    assert by_edge(tc.edge_triangles(matrix)) == EDGES
    assert by_vertex(tc.triangle_count(matrix)) == dict.fromkeys(range(100), 0) | AT_VERTICES


def test_a_stored_zero_is_no_edge_and_the_matrix_is_left_alone(engine):
    entries = ([1.0, 1.0, 0.0, 2.0, -2.0], ([0, 1, 0, 2, 2], [1, 2, 2, 0, 0]))
    matrix = sparse.coo_matrix(entries, shape=(3, 3))
    if engine == "cuda":
        matrix = importlib.import_module("cupyx.scipy.sparse").coo_matrix(matrix)
    result = tc.edge_triangles(matrix)
    assert isinstance(result, pd.DataFrame) == (engine == "cpu")
    assert host(result).to_numpy().tolist() == [[0, 1, 0], [1, 2, 0]]
    assert matrix.nnz == 5


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx(engine, kind):
    graph = kind(ROWS)
    graph.add_node(-5)
    assert by_edge(tc.edge_triangles(graph, engine=engine)) == EDGES
    assert by_vertex(tc.triangle_count(graph, engine=engine)) == AT_VERTICES | {-5: 0}


def test_networkx_nodes_of_any_type():
    nodes = [(0, 1), "a", 1, frozenset(), 2.5]
    graph = nx.complete_graph(nodes[:3])
    graph.add_node(nodes[3])
    result = tc.triangle_count(graph, vertices=[2.5])
    assert result.to_dict("list") == {"vertex": nodes, "counts": [1, 1, 1, 0, 0]}
    assert by_vertex(tc.triangle_count(graph, (0, 1))) == {(0, 1): 1}


@pytest.mark.parametrize(
    ("kind", "directed"), [("Graph", False), ("Graph", True), ("MultiGraph", False)]
)
def test_a_users_own_cugraph(gpu, kind, directed):
    graph = getattr(importlib.import_module("cugraph"), kind)(directed=directed)
    frame = edge_frame("cuda", ROWS, "int32").rename(columns={"src": "u", "dst": "v"})
    graph.from_cudf_edgelist(frame, source="u", destination="v")
    assert by_edge(tc.edge_triangles(graph)) == EDGES
    assert by_vertex(tc.triangle_count(graph)) == AT_VERTICES
    assert tc.cross_check(graph).ok


def test_an_unfilled_cugraph(gpu):
    with pytest.raises(tc.InputError, match="from_cudf_edgelist"):
        tc.total_triangles(importlib.import_module("cugraph").Graph())


def test_a_path_is_its_frame_and_keeps_declared_vertices(engine, tmp_path):
    path = tmp_path / "graph.mtx"
    path.write_text("%%MatrixMarket matrix coordinate pattern general\n5 5 4\n1 2\n2 3\n3 1\n2 1\n")
    result = tc.edge_triangles(path)
    assert isinstance(result, pd.DataFrame) == (engine == "cpu")
    assert host(result).to_numpy().tolist() == [[1, 2, 1], [2, 3, 1], [3, 1, 1], [2, 1, 1]]
    assert by_vertex(tc.triangle_count(str(path))) == {1: 1, 2: 1, 3: 1, 4: 0, 5: 0}


@pytest.mark.parametrize(
    ("names", "options"),
    [
        (["w", "DST", "Src"], {}),
        (["w", "Source", "Target"], {}),
        (["w", "destination", "source"], {}),
        (["w", "From", "To"], {}),
        (["src", "a", "b"], {"source": "a", "destination": "b"}),
        (["src", "a", "dst"], {"source": "a"}),
        ([5, 0, 1], {"source": 0, "destination": 1}),
    ],
)
def test_choosing_the_id_columns(names, options):
    frame = pd.DataFrame([(0.5, u, v) for u, v in PAPER_EXAMPLE], columns=names)
    assert tc.total_triangles(frame, **options) == 3
