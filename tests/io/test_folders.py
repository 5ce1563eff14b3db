"""Tables of many files: Hive keys, parts that differ, and folders that are more than parts."""

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._errors import InputError
from cugraph_tc._io import read_graph_file
from tests.support.graph_files import pairs

EDGES = pd.DataFrame({"src": [1, 1, 2, 10], "dst": [2, 10, 10, 3], "month": ["a b", "c"] * 2})


def partitioned(save, frame, key, form):
    for value, rows in frame.groupby(key):
        rows = rows.drop(columns=key)
        content = rows.to_parquet(index=False) if form == "parquet" else rows.to_csv(index=False)
        path = save(content, f"run=7/edges/{key}={str(value).replace(' ', '%20')}/part.{form}")
    return path.parents[1]


@pytest.mark.parametrize("form", ["parquet", "csv"])
@pytest.mark.parametrize(
    ("frame", "key"),
    [
        (EDGES, "month"),
        (EDGES, "src"),
        (EDGES[["src", "dst"]], "src"),
        (EDGES.replace({"src": {1: "x y"}, "dst": {3: "z w"}}).astype(str), "dst"),
    ],
)
def test_keys_are_columns(save, engine, form, frame, key):
    found = tc.read_edgelist(partitioned(save, frame, key, form), engine=engine)
    found = found.to_pandas() if engine == "cuda" else found
    assert list(found) == list(frame)
    assert sorted(found.to_numpy().tolist()) == sorted(frame.to_numpy().tolist())


def test_a_key_groups_and_is_chosen(save):
    frame = pd.DataFrame({"p": list("abcab"), "q": list("bcabc"), "month": [1, 1, 1, 2, 2]})
    totals = tc.total_triangles(
        partitioned(save, frame, "month", "parquet"), by="month", engine="cpu"
    )
    assert totals.to_dict("list") == {"month": [1, 2], "triangles": [1, 0]}


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_a_null_key_is_no_id(save, form):
    frame = EDGES.assign(src="__HIVE_DEFAULT_PARTITION__")
    with pytest.raises(InputError, match="src id is null"):
        read_graph_file(partitioned(save, frame, "src", form), on_device=False)


@pytest.mark.parametrize("form", ["parquet", "csv"])
def test_a_list_of_parts_that_differ(save, form):
    frames = [EDGES[:1], pd.DataFrame({"w": [0.5], "dst": [5], "src": [4]})]
    paths = [
        save(frame.to_parquet() if form == "parquet" else frame.to_csv(index=False), name)
        for frame, name in zip(frames, "za", strict=True)
    ]
    found = tc.read_edgelist(paths, engine="cpu")
    assert pairs(found) == [(1, 2), (4, 5)]
    assert found.fillna({"month": "", "w": 0}).iloc[:, 2:].to_dict("list") == {
        "month": ["a b", ""],
        "w": [0, 0.5],
    }


@pytest.mark.parametrize(
    ("log", "part", "message"),
    [
        ("_delta_log/0.json", "a.parquet", "Delta.*deltalake"),
        ("_delta_log/0.json", "day=1/a.parquet", "Delta.*deltalake"),
        ("metadata/v1.metadata.json", "data/day=1/a.parquet", "Iceberg.*pyiceberg"),
    ],
)
@pytest.mark.parametrize("pattern", ["", "**/*.parquet"])
def test_tables_with_deleted_rows_are_refused(save, tmp_path, log, part, message, pattern):
    save("{}", log)
    save(EDGES.to_parquet(), part)
    with pytest.raises(InputError, match=message):
        read_graph_file(tmp_path / pattern, on_device=False)
