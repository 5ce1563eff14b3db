"""cuDF's dtypes, and cuGraph's graphs in and out."""

import datetime
import importlib

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import cugraph_tc as tc
from tests.support.frames import by_vertex, host, on

DIAMOND = pd.DataFrame([(1, 2), (2, 3), (1, 3), (2, 4), (3, 4)], columns=["src", "dst"])
AT_VERTICES = {1: 1, 2: 2, 3: 2, 4: 1}
NUMBERS = ["Int64", "UInt8", "Float64", "int64[pyarrow]", "double[pyarrow]"]
TEXT = ["string", pd.ArrowDtype(pa.string()), "category"]
# The same graph, where neither the bank nor the account alone tells the vertices apart.
ACCOUNTS = {1: ("x", 1), 2: ("x", 2), 3: ("y", 1), 4: ("y", 2)}
PAYMENTS = pd.DataFrame(
    [(*ACCOUNTS[u], *ACCOUNTS[v], 2.0) for u, v in DIAMOND.to_numpy()],
    columns=["bank", "payer", "to_bank", "payee", "amount"],
)
ENDS = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}


def typed(values, dtype):
    return (values.astype(str) if dtype in TEXT else values).astype(dtype)


def graph_of(frame, **keywords):
    graph = importlib.import_module("cugraph").Graph()
    graph.from_cudf_edgelist(on("cuda", frame), **keywords)
    return graph


@pytest.mark.parametrize("dtype", NUMBERS + TEXT, ids=str)
def test_extension_dtypes_as_ids_and_groups(gpu, dtype):
    frame = on("cuda", typed(DIAMOND.assign(group=1), dtype))
    counts = by_vertex(tc.triangle_count(frame, by="group"))
    assert {int(vertex): count for vertex, count in counts.items()} == AT_VERTICES
    assert tc.total_triangles(tc.to_cugraph(frame)) == 2


@pytest.mark.parametrize("dtype", NUMBERS)
def test_extension_dtypes_as_weights_and_times(gpu, dtype):
    frame = on("cuda", DIAMOND.assign(x=typed(pd.Series([1, 1, 8, 8, 9]), dtype)))
    shares = by_vertex(tc.clustering(frame, weight="x"), "clustering")
    assert shares[1] == pytest.approx(2 / 9)
    assert host(tc.edge_triangles(frame, time="x"))["triangles"].tolist() == [0, 0, 1, 0, 1]
    weights = host(tc.to_cugraph(frame, "x").view_edge_list())["weight"]
    assert sorted(weights) == [1, 1, 8, 8, 9]


@pytest.mark.parametrize("dtype", [*NUMBERS, *TEXT, "boolean", "bool[pyarrow]"], ids=str)
def test_extension_dtypes_as_labels(gpu, dtype):
    labels = typed(pd.Series([1, 1, 1, 0], [1, 2, 3, 4]), dtype)
    pattern = [labels.tolist()[0]] * 3
    frame = on("cuda", DIAMOND)
    assert tc.total_triangles(frame, labels=on("cuda", labels), pattern=pattern) == 1


@pytest.mark.parametrize(
    ("dtype", "label"),
    [("uint8", 257), ("int8", 1.5), ("float32", 1 + 1e-9), ("int64", "1"), ("string", 1)],
)
def test_a_label_is_not_cast_to_fit(gpu, dtype, label):
    labels = on("cuda", typed(pd.Series(1, [1, 2, 3, 4]), dtype))
    with pytest.warns(tc.InputWarning, match="no vertex has"):
        assert tc.total_triangles(on("cuda", DIAMOND), labels=labels, pattern=[label] * 3) == 0


def test_an_undefined_coefficient_is_nan_and_not_null(gpu):
    shares = tc.clustering(on("cuda", DIAMOND[:2]), low_degree="nan")["clustering"]
    assert shares.null_count == 0
    assert np.isnan(host(shares)).tolist() == [True, False, True]


def test_cugraph_averages_the_least_weight_of_each_direction(gpu):
    frame = pd.DataFrame({"src": [0, 0, 1], "dst": [1, 1, 0], "w": [1, 9, 3]})
    assert host(tc.to_cugraph(frame, "w").view_edge_list())["weight"].tolist() == [2]


def test_a_graph_whose_edge_list_was_deleted(gpu):
    graph = graph_of(DIAMOND, source="src", destination="dst")
    graph.delete_edge_list()
    with pytest.raises(tc.InputError, match=r"delete_edge_list.*build the graph again"):
        tc.total_triangles(graph)


@pytest.mark.parametrize("builder", ["cugraph", "to_cugraph"])
def test_graphs_with_ids_of_several_columns(gpu, builder):
    if builder == "cugraph":
        graph = graph_of(PAYMENTS, **ENDS, weight="amount")
    else:
        graph = tc.to_cugraph(PAYMENTS, "amount", **ENDS)
    expected = [[*ACCOUNTS[vertex], count] for vertex, count in AT_VERTICES.items()]
    counts = host(tc.triangle_count(graph))
    assert list(counts) == ["0_vertex", "1_vertex", "counts"]
    assert counts.to_numpy().tolist() == expected
    assert list(tc.edge_triangles(graph)) == ["0_src", "1_src", "0_dst", "1_dst", "triangles"]
    assert tc.average_clustering(graph, weight="weight") == pytest.approx(5 / 6)
    report = tc.cross_check(graph, method="intersection")
    assert (report.ok, report.triangles) == (True, 2)


def test_cugraph_holds_no_isolated_id_of_several_columns(gpu):
    with pytest.raises(tc.InputError, match=r"isolated vertex \('z', 1\)"):
        tc.to_cugraph(PAYMENTS, **ENDS, vertices=[("z", 1)])


LABELS = pd.DataFrame(ACCOUNTS.values(), columns=["0_vertex", "1_vertex"]).assign(kind=list("abbc"))


@pytest.mark.parametrize(
    "labels",
    [
        LABELS.set_axis(["bank", "account", "kind"], axis=1),
        LABELS.iloc[:, ::-1],
        LABELS.set_index(["0_vertex", "1_vertex"]),
        LABELS.set_index(["0_vertex", "1_vertex"])["kind"],
    ],
    ids=["label last", "cugraph's names", "index", "series"],
)
def test_labels_for_ids_of_several_columns(engine, labels):
    query = {"labels": on(engine, labels), "pattern": ("a", "b", "b")}
    assert tc.total_triangles(on(engine, PAYMENTS), **ENDS, **query) == 1


def test_host_values_that_cudf_cannot_hold_are_named(gpu):
    frame = on("cuda", DIAMOND.assign(day=1))
    pairs = pd.DataFrame({"src": [1], "dst": [4], "day": [datetime.date(2024, 1, 1)]})
    with pytest.raises(tc.InputError, match=r"cuDF cannot hold.*cast them"):
        tc.similarity(frame, pairs, by="day")
    with pytest.raises(tc.InputError, match=f"such as {2**70}"):
        tc.triangle_count(frame, [1, 2**70])
