"""Files that are read in pieces mean what they mean when read whole."""

import gzip
import warnings

import pandas as pd
import pytest

import cugraph_tc as tc
from cugraph_tc._execution.dask import pieces
from cugraph_tc._execution.dask.files import read_graph
from tests.execution.dask.conftest import frame_of, gathered
from tests.support.graphs import random_rows

ROWS = random_rows(3, largest=25)


@pytest.fixture(autouse=True)
def small_pieces(in_process, monkeypatch):
    monkeypatch.setattr(pieces, "PIECE_BYTES", 97)
    monkeypatch.setattr(pieces, "PIECE_ROWS", 25)


def lines(pattern, rows=ROWS):
    return "".join(pattern.format(*row) for row in rows)


def assert_same(path, least_partitions, on_device=False, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tc.InputWarning)
        frame = read_graph(path, on_device=on_device, **keywords).frame
        expected = tc.read_edgelist(path, engine="cpu", **keywords)
    assert frame.npartitions >= least_partitions
    assert gathered(frame).to_dict("list") == expected.to_dict("list")
    assert gathered(frame[["dst"]]).dst.tolist() == expected.dst.tolist()


TEXTS = {
    "comments and tabs": "# A graph\n# FromNodeId\tToNodeId\n" + lines("{}\t{}\n"),
    "header, CRLF, no last line end": "w;To;From\r\n" + lines("0,5;{};{}\r\n").rstrip(),
    "one late name": lines("{},{}\n") + "1,x\n",
    "one late 007": lines("{} {}\n") + "007 1\n",
    "whole floats in one piece": lines("{},{}\n") + "1.0,2.0\n",
    "one id past 2^63": lines("{},{}\n") + f"1,{2**63}\n",
    "quoted names": "source,target\n" + lines('"a, {}","a, {}"\n'),
    "weights that turn fractional": lines("{},{},1\n") + "1,2,0.5\n",
    "a repeated header": 2 * ("src,dst\n" + lines("{},{}\n")),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_cut_at_any_line(tmp_path, name):
    (file := tmp_path / "edges.txt").write_bytes(TEXTS[name].encode())
    assert_same(file, 3)


def test_reading_keywords_reach_every_piece(tmp_path):
    (file := tmp_path / "edges.txt").write_text("junk\n" + lines("x|00{}|{}\n"))
    assert_same(file, 3, skip_lines=1, source=2, destination=1, id_type="integer", header=False)


def test_packed_empty_and_reordered_parts(tmp_path):
    (tmp_path / "0.csv").write_text("src,dst\n")
    (tmp_path / "1.csv.gz").write_bytes(gzip.compress(("src,dst\n" + lines("{},{}\n")).encode()))
    (tmp_path / "2.csv").write_text("dst,src\n" + lines("a{},{}\n"))
    assert_same(tmp_path, 3)


def test_file_that_cannot_be_cut_says_so(tmp_path):
    (file := tmp_path / "edges.txt").write_text(lines("{} {}\n"), "utf-16")
    with pytest.warns(tc.InputWarning, match="one worker reads all of it"):
        read_graph(str(file), on_device=False)
    assert_same(file, 1)


def test_parquet_parts_of_different_types(tmp_path, engine):
    frame = frame_of(ROWS).assign(tag="x")
    frame.astype({"src": "int8"}).to_parquet(tmp_path / "0.parquet", row_group_size=10)
    frame[:0].astype(str).to_parquet(tmp_path / "1.parquet")
    frame.assign(src=frame.src + 2**40)[["tag", "dst", "src"]].to_parquet(tmp_path / "2.parquet")
    assert_same(tmp_path, 4, on_device=engine == "cuda")


def test_parquet_categories(tmp_path):
    for number, rows in enumerate((ROWS[:9], ROWS[9:])):
        frame_of(rows).astype(str).astype("category").to_parquet(tmp_path / f"{number}.parquet")
    assert_same(tmp_path, 2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"30 {len(ROWS)}\n" + lines("{} {}\n"), "numbers of vertices and edges"),
        ("src,dst\n1.0,2\n" + lines("{},{}\n") + "x,1.5\nx,1.0\n", "spelled like 1.0"),
        ('src,dst\n1,"' + "a,b\n" * 60 + '"\n', "if cells span lines"),
        (lines("{} {}\n") + "5\n", r"counting lines from byte \d+\), line \d+"),
    ],
)
@pytest.mark.filterwarnings("ignore::cugraph_tc.InputWarning")
def test_what_no_piece_can_decide_is_refused(tmp_path, text, message):
    (file := tmp_path / "edges.txt").write_text(text)
    with pytest.raises(tc.InputError, match=message):
        read_graph(str(file), on_device=False)


def test_parts_of_different_graphs_are_refused(tmp_path):
    (tmp_path / "0.csv").write_text("src,dst\n1,2\n")
    (tmp_path / "1.csv").write_text("id,label,time\n1,2,3\n")
    with pytest.raises(tc.InputError, match=r"columns .* are not those of"):
        read_graph(str(tmp_path), on_device=False)
    pd.DataFrame({"src": [1], "dst": [2]}).to_parquet(tmp_path / "2.parquet")
    with pytest.raises(tc.InputError, match="text files stand beside"):
        read_graph(str(tmp_path), on_device=False)
