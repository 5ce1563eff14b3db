"""Bad input gets an error that names the cause and the cure, never a count."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import cugraph_tc as tc
from tests.support.frames import edge_frame, host, on

TRIANGLE = [(0, 1), (1, 2), (2, 0)]


def frame_of(engine, src, dst, dtype=None):
    return on(engine, pd.DataFrame({"src": src, "dst": pd.Series(dst, dtype=dtype)}))


@pytest.mark.parametrize(
    ("src", "dst", "dtype"),
    [
        ([0, 1, 2], [1, 2, None], "Int64"),
        ([0, 1, 2], [1, 2, None], "float64"),
        ([0, 1, 2], [1, 2, None], "category"),
        (["a", "b", "c"], ["b", "c", None], "str"),
    ],
)
def test_a_null_id_is_named_with_its_row(engine, src, dst, dtype):
    with pytest.raises(tc.InputError, match=r"column 'dst' has a null id in row 2.*dropna"):
        tc.total_triangles(frame_of(engine, src, dst, dtype))


@pytest.mark.parametrize(
    "data",
    [
        pl.DataFrame({"src": [0, 1], "dst": [2**60, None]}),
        pa.table({"src": ["a", "b"], "dst": ["b", None]}),
        [(0, 1), (1, None)],
        np.ma.array([[0, 1], [1, 2]], mask=[[0, 0], [0, 1]]),
    ],
    ids=["polars", "arrow", "pairs", "masked"],
)
def test_a_null_id_in_other_kinds_of_data(data):
    with pytest.raises(tc.InputError, match="null id in row 1"):
        tc.total_triangles(data)


def test_a_missing_column_lists_the_columns(engine):
    with pytest.raises(tc.InputError, match=r"no column 'a'.*source=.*\['src', 'dst'\]"):
        tc.edge_triangles(edge_frame(engine, TRIANGLE), source="a", destination="dst")


@pytest.mark.parametrize(
    ("dst", "message"),
    [
        ([1.0, 2.5, 0.0], "2.5 in row 1, which is not a whole number"),
        ([1.0, np.inf, 0.0], "inf in row 1, which is not a whole number"),
        ([1.0, 2.0**53, 0.0], "row 1, where float64 no longer tells.*integers or strings"),
        (["1", "2", "0"], "'src' holds numbers but column 'dst' holds text.*astype"),
        ([True, False, True], "holds True and False"),
    ],
)
def test_values_that_are_no_ids(engine, dst, message):
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(frame_of(engine, [0, 1, 2], dst))


@pytest.mark.parametrize(
    ("dst", "message"),
    [([1, "2", 0], "mixes numbers"), ([1, 2.5, 0], "2.5 in row 1"), ([1, True, 0], "holds True")],
)
def test_objects_that_are_no_ids(dst, message):
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(frame_of("cpu", [0, 1, 2], dst, object))


@pytest.mark.parametrize("unknown", [7, -1, 2**32, 2**63])
def test_an_unknown_start_vertex_is_named(engine, unknown):
    with pytest.raises(tc.InputError, match=f"start_list has {unknown}, .*vertices="):
        tc.triangle_count(edge_frame(engine, TRIANGLE, "int32"), [0, unknown])


def test_text_in_the_start_list_of_a_numeric_graph(engine):
    with pytest.raises(tc.InputError, match="start_list holds text"):
        tc.triangle_count(edge_frame(engine, TRIANGLE), ["0"])


def test_a_taken_result_column_offers_a_keyword(engine):
    counted = tc.edge_triangles(edge_frame(engine, TRIANGLE))
    with pytest.raises(tc.InputError, match=r"already is a column 'triangles'.*column="):
        tc.edge_triangles(counted)
    assert host(tc.edge_triangles(counted, column="again"))["again"].tolist() == [1, 1, 1]


@pytest.mark.smoke
def test_cuda_without_a_gpu():
    with pytest.raises(tc.EngineError, match=r"engine='cuda' cannot run: .+; use engine='cpu'"):
        tc.total_triangles(TRIANGLE, engine="cuda")
    with pytest.raises(tc.EngineError, match=r"needs a GPU.*prepare"):
        tc.to_cugraph(TRIANGLE)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"engine": "gpu"}, "unknown engine 'gpu'.*'cuda'"),
        ({"method": "forward"}, "unknown method 'forward'.*'intersection'"),
        ({"threads": 0}, "threads=0"),
        ({"threads": 1.5}, "threads=1.5"),
        ({"source": "src"}, "a list has none"),
        ({"colors": 3}, "Dask"),
    ],
)
def test_bad_keywords(options, message):
    with pytest.raises(tc.InputError, match=message):
        tc.total_triangles(TRIANGLE, **options)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match=r"no keyword target=.*destination"):
        tc.total_triangles(TRIANGLE, target="dst")


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (np.zeros((3, 3), int), tc.InputError, r"shape \(m, 2\), not \(3, 3\)"),
        ([(0, 1), (1, 2, 3)], tc.InputError, r"shape \(m, 2\)"),
        (sparse.eye_array(2, 3), tc.InputError, "square"),
        (pd.DataFrame({"src": [1]}), tc.InputError, "two id columns"),
        (pd.DataFrame([[0, 1, 2]], columns=["src", "SRC", "dst"]), tc.InputError, "more than one"),
        ({"src": [0], "dst": [1]}, TypeError, "cannot take edges from a dict"),
    ],
)
def test_data_of_the_wrong_shape(data, error, message):
    with pytest.raises(error, match=message):
        tc.total_triangles(data)


def test_an_unknown_networkx_node():
    with pytest.raises(tc.InputError, match="start_list has 'x'"):
        tc.triangle_count(nx.complete_graph(3), "x")


def test_too_many_rows_for_32_bit_offsets(monkeypatch):
    monkeypatch.setattr("cugraph_tc._frames.encoding.MAX_ROWS", 2)
    with pytest.raises(tc.InputError, match="Dask"):
        tc.total_triangles(TRIANGLE)


def test_running_out_of_host_memory_points_to_dask():
    with pytest.raises(MemoryError, match="Dask"):
        tc.total_triangles(TRIANGLE, vertices=range(2**58))


@pytest.mark.standins
def test_running_out_of_device_memory_points_to_dask(gpu):
    frame = edge_frame("cuda", TRIANGLE * 1000)
    gpu.free_bytes = 1000
    with pytest.raises(MemoryError, match="Dask"):
        tc.total_triangles(frame)
