"""Every dtype of pandas, Polars and Arrow, in every role: a call works, or raises `InputError`."""

import datetime as dt
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import cugraph_tc as tc

# Two triangles on the edge (2, 3). The rows of each table are these edges, as values of a dtype.
SOURCES, DESTINATIONS = [1, 2, 1, 2, 3], [2, 3, 3, 4, 4]
ON_EDGES, AT_VERTICES = [1, 2, 1, 1, 1], [1, 2, 2, 1]


def day(i):
    return dt.datetime(2020, 1, i)


def arrow(arrow_type, value=int):
    return lambda ids: pa.array([value(i) for i in ids], arrow_type)


def cast(arrow_type, via, value=int):
    return lambda ids: arrow(via, value)(ids).cast(arrow_type)


def repeating_dictionary(ids):
    indices = [i + 5 * (row % 2) for row, i in enumerate(ids)]
    return pa.DictionaryArray.from_arrays(indices, [*"vwxyz", *"vwxyz", None])


def union(ids):
    return pa.UnionArray.from_sparse(pa.array([0] * len(ids), pa.int8()), [pa.array(ids)])


ARROW = {
    **{str(t): arrow(t) for t in (pa.int8(), pa.uint16(), pa.int64(), pa.float32(), pa.float64())},
    "uint64": arrow(pa.uint64(), lambda i: 2**63 + i),
    "float16": lambda ids: pa.array(np.array(ids, np.float16)),
    "decimal": arrow(pa.decimal128(5, 2), Decimal),
    "large decimal": arrow(pa.decimal128(38, 0), lambda i: Decimal(2**63 + i)),
    "decimal256": arrow(pa.decimal256(50, 0), lambda i: Decimal(2**130 + i)),
    **{str(t): arrow(t, str) for t in (pa.string(), pa.large_string(), pa.string_view())},
    **{
        str(t): arrow(t, lambda i: bytes([i, 0]))
        for t in (pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(2))
    },
    **{str(t): arrow(t, lambda i: day(i).date()) for t in (pa.date32(), pa.date64())},
    **{str(t): arrow(t) for t in (pa.time32("s"), pa.time64("ns"), pa.duration("ms"))},
    **{str(t): arrow(t) for t in (pa.timestamp("s"), pa.timestamp("ns", "Asia/Tokyo"))},
    "dictionary": arrow(pa.dictionary(pa.uint8(), pa.string()), str),
    "dictionary of integers": lambda ids: pa.array(ids).dictionary_encode(),
    "dictionary with repeats": repeating_dictionary,
    "runs": lambda ids: pc.run_end_encode(pa.array(ids)),
    "uuid": arrow(pa.uuid(), lambda i: uuid.UUID(int=i).bytes),
    "interval": arrow(pa.month_day_nano_interval(), lambda i: (i, 0, 0)),
    "no bool": arrow(pa.bool_(), lambda i: i > 2),
    "no null": arrow(pa.null(), lambda i: None),
    "no list": arrow(pa.list_(pa.int8()), lambda i: [i]),
    "no list of views": arrow(pa.list_(pa.string_view()), lambda i: [str(i)]),
    "no list view": arrow(pa.list_view(pa.int8()), lambda i: [i]),
    "no fixed list": arrow(pa.list_(pa.int8(), 1), lambda i: [i]),
    "no struct": arrow(pa.struct([("a", pa.int8())]), lambda i: {"a": i}),
    "no map": arrow(pa.map_(pa.int8(), pa.int8()), lambda i: [(i, i)]),
    "no union": union,
}


def pandas(dtype, value=int):
    return lambda ids: pd.Series([value(i) for i in ids], dtype=dtype)


def categories(dtype, value=int):
    return lambda ids: pandas(dtype, value)(ids).astype("category")


def arrow_backed(make):
    return lambda ids: pd.Series(pd.arrays.ArrowExtensionArray(make(ids)))


PANDAS = {
    **{name: pandas(name) for name in ("uint8", "float16", "longdouble", "Int64", "Float32")},
    **{name: pandas(name) for name in ("Sparse[int64]", "object", "timedelta64[ns]")},
    **{name: pandas(name, str) for name in ("str", "string[python]", "string[pyarrow]")},
    **{name: pandas(name, day) for name in ("datetime64[s]", "datetime64[ns, UTC]", "period[D]")},
    **{
        name: lambda ids, name=name: pd.Series(np.array(ids, name)) for name in (">i4", ">f8", "S2")
    },
    "interval": pandas("interval", lambda i: pd.Interval(i, i + 1)),
    "tuples": pandas(object, lambda i: (i, "x")),
    "categories": categories("int64"),
    "categories of dates": categories("datetime64[ns]", day),
    "categories of intervals": categories("interval", lambda i: pd.Interval(i, i + 1)),
    "categories of Arrow text": categories(pd.ArrowDtype(pa.string()), str),
    "categories of Arrow integers": categories("int64[pyarrow]"),
    "no bool": pandas("boolean", lambda i: i > 2),
    "no complex": pandas("complex128"),
    "no lists": pandas(object, lambda i: [i]),
    **{f"{name} in Arrow": arrow_backed(make) for name, make in ARROW.items()},
}


def polars(dtype, value=int):
    return lambda ids: pl.Series([value(i) for i in ids], dtype=dtype)


POLARS = {
    **{str(t): polars(t) for t in (pl.Int8, pl.UInt64, pl.Float32, pl.Duration("ms"))},
    **{str(t): polars(t, str) for t in (pl.String, pl.Categorical)},
    "Int128": polars(pl.Int128, lambda i: 2**100 + i),
    "Enum": polars(pl.Enum(list("01234")), str),
    "Decimal": polars(pl.Decimal(38, 0), lambda i: Decimal(2**70 + i)),
    "Decimal with a scale": polars(pl.Decimal(6, 2), Decimal),
    "Binary": polars(pl.Binary, lambda i: bytes([i])),
    "Date": polars(pl.Date, lambda i: day(i).date()),
    "Datetime": polars(pl.Datetime("ms", "UTC"), day),
    "Time": polars(pl.Time, dt.time),
    "Object": polars(pl.Object, lambda i: uuid.UUID(int=i)),
    "no Boolean": polars(pl.Boolean, lambda i: i > 2),
    "no Null": polars(pl.Null, lambda i: None),
    "no List": polars(pl.List(pl.Int8), lambda i: [i]),
    "no List of Int128": polars(pl.List(pl.Int128), lambda i: [i]),
    "no Array": polars(pl.Array(pl.Int8, 1), lambda i: [i]),
    "no Struct": polars(pl.Struct({"a": pl.Int8}), lambda i: {"a": i}),
}

CASES = [
    pytest.param(build, make, not name.startswith("no "), id=f"{library}-{name}")
    for library, build, makers in (
        ("pandas", pd.DataFrame, PANDAS),
        ("arrow", pa.table, ARROW),
        ("polars", pl.DataFrame, POLARS),
    )
    for name, make in makers.items()
]
"""Each dtype whose name starts with "no" cannot be an id."""


def values(frame, name):
    return frame[name].to_pylist() if isinstance(frame, pa.Table) else frame[name].to_list()


def calls_on_ids(make, build):
    """Each public call, as a function that says whether its result is right."""
    labels = build({"vertex": make([1, 2, 3, 4]), "label": list("xyyz")})
    pairs = build({"u": make([1]), "v": make([4])})
    return [
        lambda d: values(tc.edge_triangles(d), "triangles") == ON_EDGES,
        lambda d: sorted(values(tc.triangle_count(d), "counts")) == sorted(AT_VERTICES),
        lambda d: values(tc.triangle_count(d, make([2, 1])), "counts") == [2, 1],
        lambda d: len(tc.clustering(d, vertices=make([4]), weight="w")) == 4,
        lambda d: tc.total_triangles(d, labels=labels, pattern=("x", "y", "y")) == 1,
        lambda d: (tc.transitivity(d), tc.average_clustering(d)) == pytest.approx((0.75, 5 / 6)),
        lambda d: len(tc.list_triangles(d)) == sum(map(len, tc.iter_triangles(d))) == 2,
        lambda d: values(tc.trussness(d), "trussness") == [3] * 5,
        lambda d: (len(tc.k_truss(d, 3)), len(tc.k_truss(d, 4))) == (5, 0),
        lambda d: values(tc.similarity(d, pairs), "common_neighbors") == [2],
        lambda d: values(tc.directed_triangles(d), "shortcut") == [0, 0, 1, 1, 0],
        lambda d: tc.triad_census(d)["030T"] == 2,
        lambda d: values(tc.edge_triangles(d, time="w"), "triangles") == [0, 0, 1, 0, 1],
        lambda d: sorted(values(tc.triangle_count(d, by="g"), "counts")) == sorted(AT_VERTICES),
        lambda d: len(tc.edge_triangles(tc.prepare(d))) == 5,
        lambda d: tc.cross_check(d, method="intersection").ok,
    ]


@pytest.mark.parametrize(("build", "make", "is_id"), CASES)
def test_as_ids(build, make, is_id):
    ids = {"src": make(SOURCES), "dst": make(DESTINATIONS)}
    data = build({**ids, "w": [1, 2, 3, 4, 5], "g": [7] * 5})
    for number, is_right in enumerate(calls_on_ids(make, build)):
        if is_id:
            assert is_right(data), number
        else:
            with pytest.raises(tc.InputError):
                is_right(data)


@pytest.mark.parametrize(("build", "make", "is_id"), CASES)
def test_as_another_column(build, make, is_id):
    data = build({"p": list("abacb"), "q": list("bccdd"), "extra": make([1, 1, 1, 2, 2])})
    counted = tc.edge_triangles(data)
    assert values(counted, "triangles") == ON_EDGES
    truss = tc.k_truss(data[:4], 3)
    assert (values(truss, "p"), len(truss["extra"])) == (list("aba"), 3)


@pytest.mark.parametrize(("build", "make", "is_id"), CASES)
def test_as_a_group_a_time_a_weight_or_a_label(build, make, is_id):
    data = build({"src": SOURCES, "dst": DESTINATIONS, "x": make([1, 1, 3, 4, 4])})
    labels = build({"vertex": [1, 2, 3, 4], "label": make([1, 1, 3, 4])})
    calls = [
        lambda: sum(values(tc.total_triangles(data, by="x"), "triangles")) == 0,
        lambda: len(tc.list_triangles(data, by="x")) == 0,
        lambda: values(tc.edge_triangles(data, time="x"), "triangles") == [0, 0, 1, 0, 0],
        lambda: len(tc.clustering(data, weight="x")) == 4,
        lambda: tc.total_triangles(data, labels=labels, pattern=(None, None, None)) == 2,
    ]
    for number, is_right in enumerate(calls):
        try:
            assert is_right(), number
        except tc.InputError:
            assert not is_id or number in (2, 3)  # Whatever can be an id can be a group or a label.
