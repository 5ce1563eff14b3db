"""Compression, archives, parts, standard input, typed tables and workbooks."""

import bz2
import gzip
import io
import lzma
import os
import tarfile
import threading
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import list_files, read_graph_file
from tests.support.graph_files import pairs

ROWS = [(n, n * n % 101) for n in range(100, 400)]
TEXT = "".join(f"{source} {destination}\n" for source, destination in ROWS).encode()
FRAME = pd.DataFrame(ROWS, columns=["from", "to"])


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def arrow(new):
    data, table = io.BytesIO(), pa.table(FRAME)
    with new(data, table.schema) as writer:
        writer.write(table)
    return data.getvalue()


PACKED = {
    "gzip": lambda: gzip.compress(TEXT[:999]) + gzip.compress(TEXT[999:]),
    "bzip2": lambda: bz2.compress(TEXT),
    "xz": lambda: lzma.compress(TEXT),
    "zstd": lambda: pa.compress(TEXT, "zstd", asbytes=True),
    "zip": lambda: zipped({"readme.html": "<p>", "__MACOSX/._g": "x", "g.edges": TEXT}),
    "gzip in zip": lambda: zipped({"g.txt.gz": gzip.compress(TEXT)}),
    "tar": lambda: tarred({"./g/out.g": TEXT, "./g/README.g": b"x", "./g/meta.g": b"x" * 9}),
    "tar.bz2": lambda: bz2.compress(tarred({"g/ent.g.name": b"x", "g/out.g": TEXT})),
    "parquet": FRAME.to_parquet,
    "parquet.gz": lambda: gzip.compress(FRAME.to_parquet()),
    "arrow file": lambda: arrow(pa.ipc.new_file),
    "arrow stream": lambda: arrow(pa.ipc.new_stream),
    "xlsx": lambda: workbook(data=[("a", "b"), *ROWS]),
}


@pytest.mark.smoke
@pytest.mark.parametrize("kind", PACKED)
def test_containers_are_known_by_content(read, kind, monkeypatch):
    data = PACKED[kind]()
    assert pairs(read(data, "download")) == ROWS
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert pairs(read_graph_file("-", on_device=False).frame) == ROWS


@pytest.mark.parametrize("kind", PACKED)
def test_truncation_is_refused(read, kind):
    data = PACKED[kind]().rstrip(b"\0")
    for length in (len(data) // 2, len(data) - 20):
        with pytest.raises(InputError, match=r"download.*truncated"):
            read(data[:length], "download")


def test_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[TEXT], daemon=True).start()
    assert pairs(read_graph_file(tmp_path / "pipe", on_device=False).frame) == ROWS


def test_unlike_names_in_a_folder_get_a_note(save, tmp_path):
    save("1 2\n", "email.txt")
    save("1 7\n", "email-labels.txt")
    with pytest.warns(InputWarning, match="read as parts of one graph"):
        assert pairs(read_graph_file(tmp_path, on_device=False).frame) == [(1, 7), (1, 2)]


def test_an_archive_of_several_files(read):
    two = zipped({"a.txt": "1 2\n", "sub/b.txt": TEXT})
    with pytest.raises(InputError, match=r"member= to one of \['a.txt', 'sub/b.txt'\]"):
        read(two)
    assert pairs(read(two, member="b.txt")) == ROWS
    suite_sparse = tarred({"g/g_coord.mtx": b"x", "g/g.mtx": b"2 2 1\n2 1\n"})
    with pytest.warns(InputWarning, match="read 'g/g.mtx'"):
        assert pairs(read(suite_sparse)) == [(2, 1)]


@pytest.mark.parametrize("kind", ["gzip", "zstd", "zip", "tar.bz2", "parquet", "xlsx"])
def test_the_unpacked_limit(read, kind):
    with pytest.raises(InputError, match=r"limit of 1,000 bytes.*max_unpacked_bytes="):
        read(PACKED[kind](), max_unpacked_bytes=1000)


def test_a_bomb_is_refused_by_default(read, monkeypatch):
    monkeypatch.setattr("cugraph_tc._io.options.UNPACKED_FLOOR", 2**20)
    with pytest.raises(InputError, match="max_unpacked_bytes="):
        read(bz2.compress(b"1 2\n" * 2**14) * 10_000)


def test_the_line_limit(read, small_blocks):
    text = "1 2\n" * 300 + "3 4" + " " * 97 + "\n"
    assert len(read(text, max_line_bytes=100)) == 301
    with pytest.raises(InputError, match=r"line 301: .*max_line_bytes="):
        read(text, max_line_bytes=99)


def test_parts_of_a_folder_or_glob(save, tmp_path):
    for name, text in {
        "part-1.csv": "to,from\nBo,Ann\n",
        "part-2.csv": "Cy,Bo\n",
        "part-3.csv": "",
        "part-10.csv": "from;to\n5;6\n",
        "README.md": "Some words",
        "_SUCCESS": "",
    }.items():
        save(text, f"parts/{name}")
    for path in (tmp_path / "parts", tmp_path / "parts/*", tmp_path / "**/*.csv"):
        assert len(list_files(path)) == 4
        frame = read_graph_file(path, on_device=False).frame
        assert pairs(frame) == [("Ann", "Bo"), ("Bo", "Cy"), ("5", "6")]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("id,label,size\n1,x,5\n", "its columns"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 0\n", "a whole graph"),
        (FRAME.to_parquet(), "text files stand beside"),
    ],
    ids=["nodes", "matrix", "parquet"],
)
def test_a_folder_of_unlike_files_is_refused(save, tmp_path, other, message):
    save("src,dst\n1,2\n", "a")
    save(other, "b")
    with pytest.raises(InputError, match=message):
        read_graph_file(tmp_path, on_device=False)


@pytest.mark.parametrize("name", ["missing.txt", "*.none", "."])
def test_a_path_with_no_file(tmp_path, name):
    with pytest.raises(InputError, match="check the path"):
        read_graph_file(tmp_path / name, on_device=False)


def test_parquet_keeps_types(read):
    frame = pd.DataFrame({"w": [0.5], "dst": ["007"], "src": ["7"]}, index=[9])
    frame = frame.astype({"w": "float32", "src": "category"})
    expected = frame[["src", "dst", "w"]].reset_index(drop=True)
    pd.testing.assert_frame_equal(read(frame.to_parquet(index=True)), expected)
    with pytest.raises(InputError, match=r"row 1 .*dst id is null"):
        read(pd.DataFrame({"a": [1, 2], "b": [1, None]}).to_parquet())


def test_parquet_parts_widen_exactly(save, tmp_path):
    save(FRAME.astype("int32").to_parquet(), "1.parquet")
    save(pd.DataFrame({"to": [2**60 + 1], "from": [1]}).to_parquet(), "2.parquet")
    assert pairs(read_graph_file(tmp_path, on_device=False).frame) == [*ROWS, (1, 2**60 + 1)]
    save(FRAME.astype("float64").to_parquet(), "3.parquet")
    with pytest.raises(InputError, match="one schema"):
        read_graph_file(tmp_path, on_device=False)


def test_a_sheet_as_people_lay_it_out(read):
    rows = [
        ["Survey"],
        [],
        [None, "Source", "Target", "w"],
        [None, "#a", 1.0],
        [None, "b,c", "NA", 2],
    ]
    with pytest.warns(InputWarning, match="read the sheet 'ties'"):
        frame = read(workbook(people=[["id", "label"], [1, "x"]], ties=rows))
    assert pairs(frame) == [("#a", "1"), ("b,c", "NA")]
    assert list(frame.columns) == ["src", "dst", "w"]


def test_a_sheet_of_prose_is_passed_over(read):
    with pytest.warns(InputWarning, match="read the sheet 'data'"):
        assert pairs(read(workbook(about=[["Our survey"]], data=[[1, 2]]))) == [(1, 2)]


def test_workbook_refusals(read):
    two = workbook(first=[[1, 2]], second=[[3, 4]])
    with pytest.raises(InputError, match="member="):
        read(two)
    assert pairs(read(two, member="second")) == [(3, 4)]
    with pytest.raises(InputError, match=r"sheet 'data', line 3: .*fewer than two"):
        read(workbook(data=[[1, 2], [], [3, "#N/A"]]))
    with pytest.raises(InputError, match="lost digits"):
        read(workbook(data=[[1, 1.234567890123456e18]]))
