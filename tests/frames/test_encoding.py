"""Ids are compared by value, and come back in their own dtype."""

import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cugraph_tc as tc
from tests.support import oracle
from tests.support.frames import by_vertex, edge_frame, host, on
from tests.support.graphs import PAPER_EXAMPLE, random_rows

ROWS = random_rows(6)
AT_VERTICES = oracle.vertex_counts(ROWS)


def typed(rows, first, second):
    source, destination = zip(*rows, strict=True)
    return pd.DataFrame(
        {"src": pd.Series(source, dtype=first), "dst": pd.Series(destination, dtype=second)}
    )


@pytest.mark.parametrize(
    ("first", "second", "result"),
    [
        ("int8", "uint8", "int16"),
        ("int64", "uint64", "int64"),
        ("float32", "int16", "int64"),
        ("Int32", "Int32", "Int32"),
        ("category", "int64", "int64"),
        ("category", "category", "category"),
    ],
)
def test_numeric_dtypes(engine, first, second, result):
    counts = tc.triangle_count(on(engine, typed(ROWS, first, second)))
    assert host(counts)["vertex"].dtype == result
    assert by_vertex(counts) == AT_VERTICES


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        (int, object, object),
        (int, "int64[pyarrow]", "int64[pyarrow]"),
        (float, object, "float64"),
        (Decimal, object, object),
        (lambda i: 2**70 + i, object, object),
        (str, object, object),
        (str, object, "str"),
        (str, "string", "string"),
        (str, pd.ArrowDtype(pa.string()), pd.ArrowDtype(pa.string())),
        (str, "category", "str"),
        ("\udc80{}".format, object, object),
        (lambda i: uuid.UUID(int=i), object, object),
        (lambda i: (i, "x"), object, object),
        (pd.Timestamp, "datetime64[ns]", "datetime64[ns]"),
    ],
)
def test_host_dtypes(name, first, second):
    frame = typed([(name(u), name(v)) for u, v in ROWS], first, second)
    counts = tc.triangle_count(frame)
    assert by_vertex(counts) == {name(vertex): count for vertex, count in AT_VERTICES.items()}
    assert counts["vertex"].is_monotonic_increasing
    if first == second:
        assert counts["vertex"].dtype == frame["src"].dtype
    assert by_vertex(tc.triangle_count(frame, [name(1)])) == {name(1): AT_VERTICES[1]}


def test_a_negative_id_does_not_meet_the_unsigned_one_with_its_bits():
    frame = typed([(0, 1), (-1, 0), (1, 2**64 - 1)], "int64", "uint64")
    assert by_vertex(tc.triangle_count(frame)) == {-1: 0, 0: 0, 1: 0, 2**64 - 1: 0}


def test_a_large_integer_beside_a_float_is_not_rounded():
    big = 2**60
    assert tc.total_triangles([(big, 1.0), (1, 2), (2, big + 1)]) == 0


def test_categories_that_differ_between_the_columns(engine):
    rows = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "d")]
    kinds = pd.CategoricalDtype(["c", "unused", "b", "a"]), pd.CategoricalDtype(list("abcd"))
    counts = tc.triangle_count(on(engine, typed(rows, *kinds)), vertices=["e"])
    assert host(counts)["vertex"].dtype == "category"
    assert by_vertex(counts) == {"a": 1, "b": 1, "c": 1, "d": 0, "e": 0}


def test_shared_categories_come_back_whole_and_set_the_order(engine):
    kind = pd.CategoricalDtype(["c", "unused", "b", "a"], ordered=True)
    frame = on(engine, typed([("a", "b"), ("b", "c"), ("c", "a")], kind, kind))
    vertices = host(tc.triangle_count(frame))["vertex"]
    assert vertices.dtype == kind
    assert vertices.tolist() == ["c", "b", "a"]


def test_an_added_vertex_widens_a_dtype_that_cannot_hold_it(engine):
    counts = tc.triangle_count(edge_frame(engine, PAPER_EXAMPLE, "int8"), vertices=[256])
    assert by_vertex(counts) == oracle.vertex_counts(PAPER_EXAMPLE) | {256: 0}


@pytest.mark.parametrize("dtype", [object, "str", "float64", "category"])
def test_vertices_without_any_edge(dtype):
    frame = pd.DataFrame({"src": [], "dst": []}).astype(dtype)
    assert by_vertex(tc.triangle_count(frame)) == {}
    assert by_vertex(tc.triangle_count(frame, vertices=["a"])) == {"a": 0}
    assert by_vertex(tc.triangle_count(frame, vertices=[3])) == {3: 0}


@pytest.mark.parametrize(
    ("start_list", "expected"),
    [
        (5, [5]),
        (np.int16(5), [5]),
        ([], []),
        ([5, 0, 5, 6, 0], [5, 0, 6]),
        ((2, 1), [2, 1]),
        ({4}, [4]),
        (range(3, 0, -1), [3, 2, 1]),
        (pd.Index([6, 2]), [6, 2]),
        (pd.Series([6, 2], index=[1, 0], dtype="category"), [6, 2]),
        (pl.Series([6, 2]), [6, 2]),
        (pa.array([6, 2]), [6, 2]),
    ],
)
def test_start_lists(engine, start_list, expected):
    result = host(tc.triangle_count(edge_frame(engine, PAPER_EXAMPLE), start_list))
    counts = oracle.vertex_counts(PAPER_EXAMPLE)
    assert result.to_dict("list") == {"vertex": expected, "counts": [counts[v] for v in expected]}


def test_one_string_is_one_id(engine):
    frame = edge_frame(engine, [("ab", "a"), ("a", "b")])
    assert by_vertex(tc.triangle_count(frame, "ab")) == {"ab": 0}
