"""`by=` and ids of several columns, against a loop over the groups and against NetworkX."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cugraph_tc as tc
from tests.support import oracle
from tests.support.frames import host, on


def grouped_rows(seed, rows=160, groups=4):
    rng = np.random.default_rng(seed)
    ends = rng.integers(0, 9, (2, rows))
    month = rng.integers(0, groups, rows)
    columns = {"month": month, "src": ends[0], "dst": ends[1], "w": rng.random(rows) * 10.0**month}
    return pd.DataFrame(columns, index=rng.permutation(rows))


def looped(function, frame, keys):
    """What a loop over `groupby` gives, with the group's columns first."""
    parts = []
    for key, rows in frame.groupby(keys, observed=True):
        part = function(rows)
        part = part if isinstance(part, pd.DataFrame) else pd.DataFrame({"value": [part]})
        parts.append(part.assign(**dict(zip(keys, key, strict=True)))[[*keys, *part.columns]])
    return pd.concat(parts, ignore_index=True)


def assert_same(result, expected):
    result = host(result)
    assert result.shape == expected.shape
    for position in range(result.shape[1]):
        ours, theirs = result.iloc[:, position].tolist(), expected.iloc[:, position].tolist()
        is_float = result.dtypes.iloc[position].kind == "f"
        assert ours == (pytest.approx(theirs, rel=1e-12, nan_ok=True) if is_float else theirs)


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.smoke), 1, 2])
def test_each_row_counts_the_triangles_of_its_own_group(engine, seed):
    frame = grouped_rows(seed)
    result = host(tc.edge_triangles(on(engine, frame), by="month"))
    assert result.index.tolist() == frame.index.tolist()
    for _, rows in result.groupby("month"):
        pairs = list(zip(rows["src"], rows["dst"], strict=True))
        assert rows["triangles"].tolist() == oracle.row_counts(pairs)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("triangle_count", {}),
        ("triangle_count", {"vertices": [50, 3]}),
        ("triangle_count", {"labels": {1: "x", 2: "x"}, "pattern": ("x", None, None)}),
        ("total_triangles", {}),
        ("transitivity", {}),
        ("clustering", {"low_degree": "nan"}),
        ("clustering", {"directed": True}),
        ("clustering", {"weight": "w", "combine": "sum"}),
        ("clustering", {"weight": "w", "combine": "max", "directed": True}),
        ("average_clustering", {"vertices": [50]}),
        ("average_clustering", {"weight": "w", "combine": "mean", "start_list": [4, 2]}),
    ],
)
def test_results_equal_a_loop_over_the_groups(engine, name, options):
    frame, function = grouped_rows(3), getattr(tc, name)
    result = function(on(engine, frame), by="month", **options)
    assert_same(result, looped(lambda rows: function(rows, **options), frame, ["month"]))
    if result.shape[1] == 2:
        assert list(result.columns) == ["month", name.removeprefix("total_")]


def test_trusses_listings_and_the_cross_check(engine):
    frame = grouped_rows(4)
    data, by_month = on(engine, frame), frame.groupby("month")
    trussness = pd.concat(tc.trussness(rows) for _, rows in by_month).loc[frame.index]
    assert_same(tc.trussness(data, by="month"), trussness)
    assert_same(tc.k_truss(data, 4, by="month"), frame[trussness["trussness"] >= 4])
    listed = host(tc.list_triangles(data, by="month"))
    assert list(listed.columns) == ["month", "a", "b", "c"]
    expected = looped(tc.list_triangles, frame, ["month"])
    assert sorted(listed.to_numpy().tolist()) == sorted(expected.to_numpy().tolist())
    assert tc.cross_check(data, by="month").triangles == len(expected)


def test_a_prepared_graph_keeps_its_groups(engine):
    frame = grouped_rows(5)
    graph = tc.prepare(on(engine, frame), by="month")
    expected = looped(lambda rows: tc.edge_triangles(tc.prepare(rows)), frame, ["month"])
    assert_same(tc.edge_triangles(graph), expected)
    assert_same(tc.transitivity(graph, by="month"), looped(tc.transitivity, frame, ["month"]))
    with pytest.raises(tc.InputError, match=r"give by= to prepare\(\)"):
        tc.transitivity(graph, by="w")


DAYS = pd.to_datetime(["2026-03-01", "2026-01-01", "2026-04-01", "2026-02-01"])
KEYS = {
    "text": ["b", "a", "d", "c"],
    "objects": pd.Series(["b", "a", "d", "c"], dtype=object),
    "sparse integers": [2**62, -(2**62), 5, 0],
    "fractions": [0.5, 0.25, -1.5, 2.0],
    "bools": [True, False, True, False],
    "datetimes": DAYS,
    "zoned": DAYS.tz_localize("Europe/Paris"),
    "periods": DAYS.to_period("M"),
    "dates": [datetime.date(2026, month, 1) for month in (3, 1, 4, 2)],
    "categories": pd.Categorical(["b", "a", "d", "c"], categories=list("dxcba")),
    "intervals": pd.cut([3, 1, 7, 5], 4),
    "nullable": pd.array([3, 1, 7, 5], "Int32"),
}


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize("other", ["a\0b", b"a", "\udcff", 1, ("a",)], ids=ascii)
def test_python_objects_are_one_key_only_if_they_are_equal(other, shared):
    keys = ["a\0c" if other == "a\0b" else "a", other]
    if not shared:
        keys = ["".join(["key ", key]) if isinstance(key, str) else key for key in keys * 3]
    frame = pd.DataFrame({"src": [0, 0, 1, 1, 2, 2], "dst": [1, 1, 2, 2, 0, 3]})
    frame["key"] = pd.Series((keys * 3)[:6], dtype=object)
    assert tc.edge_triangles(frame, by="key")["triangles"].tolist() == [1, 0, 1, 0, 1, 0]
    frame.loc[3, "key"] = None
    with pytest.raises(tc.InputError, match="null in row 3"):
        tc.edge_triangles(frame, by="key")


@pytest.mark.parametrize("kind", KEYS)
@pytest.mark.parametrize("keys", [["month"], ["shop", "month"]])
def test_any_kind_of_key(kind, keys):
    frame = grouped_rows(6, 400)
    frame["month"] = pd.Series(KEYS[kind]).take(frame["month"]).set_axis(frame.index)
    frame["shop"] = np.where(frame["w"] % 1 < 0.5, "south", "north")
    result = tc.total_triangles(frame, by=keys)
    assert_same(result, looped(tc.total_triangles, frame, keys))
    assert result["month"].dtype == frame["month"].dtype


@pytest.mark.parametrize("kind", ["text", "fractions", "bools", "datetimes", "nullable"])
def test_kinds_of_key_on_the_device(gpu, kind):
    frame = grouped_rows(6).assign(shop=lambda rows: rows["src"] % 2)
    frame["month"] = pd.Series(KEYS[kind]).take(frame["month"]).set_axis(frame.index)
    result = tc.total_triangles(on("cuda", frame), by=["month", "shop"])
    assert_same(result, looped(tc.total_triangles, frame, ["month", "shop"]))


@pytest.mark.parametrize("convert", [pl.from_pandas, pa.Table.from_pandas])
def test_other_frames_keep_the_types_of_keys_and_ids(convert):
    frame = grouped_rows(7).reset_index(drop=True).astype({"src": "int16", "dst": "int16"})
    frame["month"] = [KEYS["dates"][month] for month in frame["month"]]
    data = convert(frame)
    result = tc.triangle_count(data, by="month")
    assert type(result) is type(data)
    assert pa.table(result).schema.types == [pa.date32(), pa.int16(), pa.int64()]
    assert (
        result["counts"].to_numpy().tolist()
        == looped(tc.triangle_count, frame, ["month"])["counts"].tolist()
    )


def test_a_listed_id_is_left_out_of_the_groups_that_lack_it(engine):
    frame = pd.DataFrame({"g": [2, 2, 2, 1], "src": list("abcb"), "dst": list("bcad")})
    result = host(tc.triangle_count(on(engine, frame), ["c", "b", "c"], by="g"))
    assert result.to_numpy().tolist() == [[1, "b", 0], [2, "c", 1], [2, "b", 1]]
    averages = host(tc.average_clustering(on(engine, frame), ["a"], by="g"))
    assert averages["average_clustering"].fillna(-1).tolist() == [-1, 1]
    with pytest.raises(tc.InputError, match="'z', which is not a vertex"):
        tc.triangle_count(on(engine, frame), ["z"], by="g")


def test_codes_follow_the_rows_and_not_groups_times_vertices():
    size = 100_000  # Every id in every group would be 3e10 vertices, which is refused.
    first = 3 * np.arange(size)
    ends = {"src": np.r_[first, first + 1, first + 2], "dst": np.r_[first + 1, first + 2, first]}
    totals = tc.total_triangles(pd.DataFrame({"g": np.tile(first, 3), **ends}), by="g")
    assert totals["triangles"].tolist() == [1] * size


def test_no_rows_no_groups(engine):
    frame = on(engine, grouped_rows(0).iloc[:0])
    assert host(tc.total_triangles(frame, by="month")).to_dict("list") == {
        "month": [],
        "triangles": [],
    }
    assert list(tc.clustering(frame, by="month").columns)[:2] == ["month", "vertex"]
    assert len(tc.edge_triangles(frame, by=["month", "w"])) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "gap"}, "'gap' of the table is null in row 1"),
        ({"by": "year"}, "no column 'year'; set by="),
        ({"by": []}, "empty list"),
        ({"by": ["g", "g"]}, "twice"),
        ({"by": pd.Series([1, 2])}, "cannot be a Series"),
        ({"by": "src", "source": "src", "destination": "dst"}, "both in by= and as an id"),
        ({"by": "vertex"}, "name of a column of the result"),
        ({"source": ["g", "src"], "destination": "dst"}, "as many at both ends"),
        ({"source": ["g", "src"], "destination": ["g", "dst"], "start_list": [1]}, "tuples of 2"),
    ],
)
def test_bad_arguments(options, message):
    frame = pd.DataFrame({"src": [1, 2], "dst": [2, 3], "g": 0, "gap": [1, None], "vertex": 0})
    with pytest.raises(tc.InputError, match=message):
        tc.triangle_count(frame, **options)


def test_a_graph_object_has_no_column_to_group_by():
    with pytest.raises(tc.InputError, match="pass a frame or a file"):
        tc.total_triangles(nx.path_graph(3), by="month")


ENDS = {"source": ["bank", "payer"], "destination": ["to_bank", "payee"]}


def payments(seed):
    rng = np.random.default_rng(seed)
    banks, accounts = (
        rng.choice(["x", "y", "z"], (2, 120)),
        rng.choice([7, 10**12, -4, 0], (2, 120)),
    )
    frame = pd.DataFrame(
        {"bank": banks[0], "payer": accounts[0], "to_bank": banks[1], "payee": accounts[1]}
    )
    rows = [((a, b), (c, d)) for a, b, c, d in frame.itertuples(index=False)]
    return frame, rows


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.smoke), 1])
def test_ids_of_several_columns(engine, seed):
    frame, rows = payments(seed)
    data, triangles = on(engine, frame), nx.triangles(nx.Graph(rows))
    assert host(tc.edge_triangles(data, **ENDS))["triangles"].tolist() == oracle.row_counts(rows)
    counts = host(tc.triangle_count(data, **ENDS))
    assert list(counts.columns) == ["0_vertex", "1_vertex", "counts"]
    assert counts.to_numpy().tolist() == [[*vertex, n] for vertex, n in sorted(triangles.items())]
    listed = host(tc.list_triangles(data, **ENDS))
    assert list(listed.columns) == ["0_a", "1_a", "0_b", "1_b", "0_c", "1_c"]
    found = [tuple(zip(row[::2], row[1::2], strict=True)) for row in listed.to_numpy().tolist()]
    cliques = nx.enumerate_all_cliques(nx.Graph(rows))
    assert sorted(found) == sorted(tuple(sorted(each)) for each in cliques if len(each) == 3)
    edges = tc.edge_triangles(tc.prepare(data, **ENDS))
    assert list(edges.columns) == ["0_src", "1_src", "0_dst", "1_dst", "triangles"]
    assert tc.cross_check(data, **ENDS).ok


def test_listing_ids_of_several_columns(engine):
    frame, rows = payments(2)
    data, triangles = on(engine, frame), nx.triangles(nx.Graph(rows))
    wanted = [("z", 7), ("new", 1), ("x", -4)]
    expected = [[*vertex, triangles.get(vertex, 0)] for vertex in wanted]
    for start_list in (wanted, on(engine, pd.DataFrame(wanted))):
        result = tc.triangle_count(data, start_list, vertices=[("new", 1)], **ENDS)
        assert host(result).to_numpy().tolist() == expected
    assert host(tc.triangle_count(data, ("z", 7), **ENDS)).to_numpy().tolist() == expected[:1]
    labelled = {"labels": {("z", 7): "x"}, "pattern": ("x", None, None)}
    assert tc.total_triangles(data, **labelled, **ENDS) == triangles["z", 7]


def test_groups_of_ids_of_several_columns(engine):
    frame = payments(3)[0].assign(day=np.arange(120) % 2)
    expected = looped(lambda rows: tc.clustering(rows, **ENDS), frame, ["day"])
    assert_same(tc.clustering(on(engine, frame), by="day", **ENDS), expected)
