"""The cuDF stand-in keeps the traps of the real library."""

import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

pytestmark = pytest.mark.standins


@pytest.fixture
def cudf(gpu):
    import cudf

    return cudf


REFUSED = {
    "implicit host copy": (TypeError, lambda cudf, s: np.asarray(s)),
    "iteration": (TypeError, lambda cudf, s: list(s)),
    "tolist": (AttributeError, lambda cudf, s: s.tolist()),
    "host operand": (TypeError, lambda cudf, s: s + pd.Series([1, 2])),
    "host part": (TypeError, lambda cudf, s: cudf.concat([s, pd.Series([1])])),
    "numbers with text": (TypeError, lambda cudf, s: cudf.concat([s, s.astype("str")])),
    "Python objects": (TypeError, lambda cudf, s: cudf.from_pandas(pd.Series([1, "a"]))),
    "strings as an array": (TypeError, lambda cudf, s: s.astype("str").to_cupy()),
    "repeated names": (ValueError, lambda cudf, s: cudf.DataFrame([[1, 2]], columns=["a", "a"])),
    "pattern separator": (ValueError, lambda cudf, s: cudf.read_csv(b"a b", sep=r"\s+")),
    "encoding": (TypeError, lambda cudf, s: cudf.read_csv(b"a,b", encoding="utf-16")),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refuses(cudf, case):
    error, call = REFUSED[case]
    with pytest.raises(error):
        call(cudf, cudf.Series([1, 2]))


def test_nulls_keep_the_dtype_until_they_reach_an_array(cudf):
    ids = cudf.Series([2**53 + 1, None])
    assert (ids.dtype, ids.null_count) == ("int64", 1)
    assert ids.values.dtype == ids.to_pandas().dtype == "float64"
    assert ids.dropna().values.tolist() == [2**53 + 1]


def test_values_are_a_view(cudf):
    frame = cudf.DataFrame({"src": [1, 2]})
    frame["src"].values[0] = 7
    assert frame["src"].to_numpy().tolist() == [7, 2]


def test_a_series_is_aligned_and_an_array_is_not(cudf):
    frame = cudf.DataFrame({"src": [0, 0]}, index=[1, 0])
    values = cudf.Series([10, 20])
    result = frame.assign(aligned=values, placed=values.values).to_pandas()
    assert (list(result.aligned), list(result.placed)) == ([20, 10], [10, 20])
    assert list(frame.columns) == ["src"]


def test_merge_and_groupby_keep_no_order(cudf):
    keys = list(range(30))
    frame = cudf.DataFrame({"key": keys, "value": keys})
    for result in (frame.merge(frame, on="key", how="left"), frame.groupby("key").sum()):
        found = result.reset_index()["key"].to_numpy().tolist()
        assert found != keys
        assert sorted(found) == keys


def test_categoricals_give_values_and_not_codes(cudf):
    ids = cudf.Series([30, 10, 30]).astype("category")
    assert ids.to_cupy().tolist() == [30, 10, 30]
    assert ids.cat.codes.values.tolist() == [1, 0, 1]
    assert not isinstance(ids.dtype, pd.CategoricalDtype)


def test_from_arrow_misreads_chunks_with_different_dictionaries(cudf):
    ids = pa.chunked_array([pa.array([name]).dictionary_encode() for name in "ab"])
    table = pa.table({"ids": ids})
    assert list(cudf.DataFrame.from_arrow(table)["ids"].to_numpy()) == ["a", "a"]
    assert list(cudf.DataFrame.from_arrow(table.unify_dictionaries())["ids"].to_numpy()) == [
        "a",
        "b",
    ]


def test_read_csv_hides_bad_integers(cudf):
    text = io.StringIO(f"#note\n1,x\n1.9\n{2**64 + 5},3,4\n")
    frame = cudf.read_csv(text, header=None, names=["a", "b"], dtype="int64", comment="#")
    assert frame.to_arrow().to_pydict() == {"a": [1, 1, 5], "b": [None, None, 3]}


def test_read_parquet_drops_a_missing_column(cudf, tmp_path):
    pd.DataFrame({"a": [1]}).to_parquet(tmp_path / "edges.parquet")
    assert list(cudf.read_parquet(tmp_path / "edges.parquet", columns=["a", "b"])) == ["a"]


def test_a_proxy_is_a_pandas_frame_and_not_a_cudf_one(cudf):
    proxy = cudf.pandas.as_proxy_object(cudf.DataFrame({"a": [1]}))
    assert isinstance(proxy, pd.DataFrame)
    assert not isinstance(proxy, cudf.DataFrame)
    assert isinstance(proxy.as_gpu_object(), cudf.DataFrame)
    assert not cudf.pandas.is_proxy_object(proxy.as_cpu_object())


@pytest.mark.parametrize(
    "dtype", ["Int64", "Float64", "boolean", "int64[pyarrow]", "bool[pyarrow]"]
)
def test_extension_dtypes_are_kept_and_reach_cupy_only_as_bare_columns(cudf, dtype):
    host = pd.Series([1, 0, 1]).astype(dtype)
    uploaded = cudf.from_pandas(host)
    for series in (uploaded, cudf.Series(host), cudf.concat([uploaded[:1], uploaded[1:]])):
        assert series.dtype == host.dtype
        bare = cudf.Series.from_pylibcudf(series.to_pylibcudf()[0])
        assert bare.values.tolist() == host.tolist()
        pd.testing.assert_series_equal(series.to_pandas(), host)
        for column in (series, series == series):
            with pytest.raises(TypeError, match="Cannot interpret"):
                column.to_cupy()
            with pytest.raises(TypeError, match="Cannot interpret"):
                column.values  # noqa: B018


def test_a_new_nan_becomes_null_unless_told_otherwise(cudf):
    import cupy

    values = cupy.asarray([0.5, np.nan])
    frame = cudf.DataFrame({"made": values}).assign(assigned=values)
    frame["kept"] = cudf.Series(values, nan_as_null=False)
    assert [frame[name].null_count for name in frame] == [1, 1, 0]
    assert [frame[name].to_arrow().null_count for name in frame] == [1, 1, 0]
    assert all(frame[name].isna().values.tolist() == [False, True] for name in frame)
    assert frame.to_pandas().dtypes.tolist() == ["float64"] * 3


@pytest.mark.parametrize("arrow_type", [pa.time64("us"), pa.binary(), pa.list_(pa.time32("s"))])
def test_refuses_arrow_types_that_cudf_lacks(cudf, arrow_type):
    table = pa.table({"column": pa.nulls(2, arrow_type)})
    with pytest.raises(NotImplementedError, match="Unsupported type"):
        cudf.DataFrame.from_arrow(table)
    with pytest.raises(NotImplementedError, match="Unsupported type"):
        cudf.from_pandas(table.to_pandas(types_mapper=pd.ArrowDtype))


def test_times_cast_to_their_stored_integers(cudf):
    times = pd.Series(pd.to_datetime([5, None], unit="s", utc=True)).dt.as_unit("ms")
    for host in (times, times.dt.tz_convert("Asia/Tokyo"), times.dt.tz_localize(None)):
        assert cudf.from_pandas(host).astype("int64").to_arrow().to_pylist() == [5000, None]


def test_read_parquet_takes_row_groups_and_ignores_the_types_of_other_columns(cudf, tmp_path):
    table = pa.table({"a": [1, 2, 3], "at": pa.nulls(3, pa.time64("us"))})
    pq.write_table(table, tmp_path / "edges.parquet", row_group_size=2)
    url = (tmp_path / "edges.parquet").as_uri()
    assert cudf.read_parquet(url, columns=["a"], row_groups=[1])["a"].values.tolist() == [3]
    with pytest.raises(NotImplementedError, match="time64"):
        cudf.read_parquet(url)
