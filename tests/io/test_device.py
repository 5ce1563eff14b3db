"""Reading into cuDF gives what reading into pandas gives."""

import datetime

import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from cugraph_tc._algorithms.reading import read_edgelist
from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io.output import write_table
from tests.support.graph_files import pairs

FILLER = "10 20\n" * 300


@pytest.mark.parametrize(
    ("content", "parser"),
    [
        ("# top\r\n1\t2\r\n-3\t4\r\n", "read_csv"),
        ("w,to,from\n0.5,1,2\n2,3,4\n", "read_csv"),
        (FILLER, "read_csv"),
        (FILLER + "007 8\n", None),
        (FILLER + f"{2**63} 8\n", None),
        (FILLER + "5  6\n# end\n", None),
        ("src,dst,kind\nNA,b,\n", None),
        ("src,dst,n\n1,2,\n2,3,5\n", None),
        (pd.DataFrame({"w": [0.5], "to": ["a"], "from": ["b"]}).to_parquet(), "read_parquet"),
        (pd.DataFrame({"a": [1], "b": [2]}).to_parquet(index=True), None),
    ],
    ids=range(10),
)
def test_the_same_frame_by_the_safe_parser(gpu, save, monkeypatch, content, parser):
    import cudf

    path, used = save(content), []
    for name in ("read_csv", "read_parquet"):

        def spy(*args, name=name, real=getattr(cudf, name), **keywords):  # noqa: B008
            used.append(name)
            return real(*args, **keywords)

        monkeypatch.setattr(cudf, name, spy)
    frame = read_edgelist(path)
    assert isinstance(frame, cudf.DataFrame)
    assert used == ([parser] if parser else [])
    assert frame.to_arrow().to_pydict() == as_lists(read_edgelist(path, engine="cpu"))


def as_lists(frame):
    return {name: [None if pd.isna(v) else v for v in frame[name].tolist()] for name in frame}


def test_a_large_file_is_parsed_in_pieces(gpu, save, small_blocks, monkeypatch):
    monkeypatch.setattr("cugraph_tc._io.device.UPLOAD_BYTES", 500)
    frame = read_edgelist(save("".join(f"{n} 5\n" for n in range(300)))).to_pandas()
    pd.testing.assert_frame_equal(frame, pd.DataFrame({"src": range(300), "dst": 5}))


@pytest.mark.parametrize("row", ["1.9 2", "7", "1 2 x"])
def test_what_cudf_would_misread_is_refused(gpu, save, row):
    with pytest.raises(InputError, match="line 301"):
        read_edgelist(save(f"{FILLER}{row}\n"))


def test_categorical_parts_keep_their_ids(engine, save, tmp_path):
    rows = [("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")]
    for part in (0, 2):
        frame = pd.DataFrame(rows[part : part + 2], columns=["src", "dst"], dtype="category")
        save(frame.to_parquet(), f"{part}.parquet")
    assert pairs(read_edgelist(tmp_path, engine=engine)) == rows


def test_an_arrow_file_from_polars(engine, tmp_path):
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"a": ["x", "y"], "b": ["y", "z"]}).cast({"b": polars.Categorical})
    frame.write_ipc(tmp_path / "edges.arrow")
    assert pairs(read_edgelist(tmp_path, engine=engine)) == [("x", "y"), ("y", "z")]


def test_a_device_frame_is_written(gpu, save, capsys):
    write_table([read_edgelist(save("src,dst\na,b\n"))], None)
    assert capsys.readouterr().out == "src,dst\na,b\n"


def test_types_that_cudf_lacks_are_loaded(gpu, tmp_path):
    table = pa.table(
        {
            "src": [b"\x01", b"\xff"],
            "dst": [b"\xff", b"\x02"],
            "clock": [datetime.time(9, 30), None],
            "day": [datetime.date(2020, 1, 2)] * 2,
            "huge": pa.array([10**40, 1], pa.decimal256(50)),
            "tags": pa.array([[("a", 1)], []], pa.map_(pa.string(), pa.int8())),
            "times": [[datetime.time(1)], []],
        }
    )
    parquet.write_table(table, tmp_path / "g.parquet")
    with pytest.warns(InputWarning, match="cuDF has no type for the column"):
        found = read_edgelist(tmp_path).to_arrow().to_pydict()
    assert (found["src"], found["dst"]) == (["01", "ff"], ["ff", "02"])
    assert found["clock"] == ["09:30:00.000000", None]
    assert found["day"] == [datetime.datetime(2020, 1, 2)] * 2
    assert found["huge"] == [str(10**40), "1"]
