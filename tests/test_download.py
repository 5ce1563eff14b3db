"""The command that fetches the public graphs, against a server on loopback."""

import bz2
import csv
import gzip
import shutil
import threading
import tomllib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from benchmarks import download
from tests.support.graphs import known_answers

DIAMOND = b"1 2\n2 3\n1 3\n2 4\n3 4\n"
ANSWERS = "{vertices = 4, edges = 5, triangles = 2, edge_count_max = 2, transitivity = 0.75}"
MANIFEST = tomllib.loads(download.MANIFEST.read_text(encoding="utf-8"))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Serves `tmp_path`, and runs the command on graphs given as `file=its name on the server`."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    )
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def run(**graphs):
        (manifest := tmp_path / "manifest.toml").write_text(
            "".join(
                f'[{name}]\ncredit = ""\nfile = "{name}.txt"\nanswers = {ANSWERS}\n'
                f'url = "http://127.0.0.1:{server.server_port}/{served}"\n'
                for name, served in graphs.items()
            )
        )
        return download.main(["--folder", str(tmp_path / "graphs")], manifest)

    yield run
    server.shutdown()
    server.server_close()


def listed(tmp_path):
    with (tmp_path / "graphs" / "expected.tsv").open() as table:
        return {row["file"]: row["triangles"] for row in csv.DictReader(table, delimiter="\t")}


def test_each_kind_of_archive_gives_its_one_file(run, tmp_path):
    (inner := tmp_path / "packed" / "inner").mkdir(parents=True)
    for name in ("d.txt", "e.txt", "README"):
        (inner / name).write_bytes(DIAMOND)
    for kind in ("zip", "bztar"):
        shutil.make_archive(tmp_path / "all", kind, inner.parent)
    for name, pack in {
        "a.txt": bytes,
        "b.txt.gz": gzip.compress,
        "c.txt.bz2": bz2.compress,
    }.items():
        (tmp_path / name).write_bytes(pack(DIAMOND))
    assert run(a="a.txt", b="b.txt.gz", c="c.txt.bz2", d="all.zip", e="all.tar.bz2") == 0
    assert listed(tmp_path) == {f"{name}.txt": "2" for name in "abcde"}
    assert {path.name for path in (tmp_path / "graphs").iterdir()} == {
        "expected.tsv",
        *listed(tmp_path),
    }
    assert run(a="gone.txt") == 0, "a file that is there is not fetched again"
    assert len(listed(tmp_path)) == 5


@pytest.mark.parametrize(
    ("served", "content", "message"),
    [
        ("bad.txt", DIAMOND + b"1 4\n", "triangles is 4, not 2"),
        ("bad.txt", None, "404"),
        ("bad.txt.gz", gzip.compress(DIAMOND, mtime=0)[:-9], "cannot get"),
        ("bad.zip", b"<html>moved</html>", "not a zip file"),
    ],
    ids=["another graph", "missing", "cut short", "no archive"],
)
def test_a_bad_graph_is_left_out_and_the_rest_go_on(
    run, tmp_path, capsys, served, content, message
):
    (tmp_path / "good.txt").write_bytes(DIAMOND)
    if content is not None:
        (tmp_path / served).write_bytes(content)
    assert run(bad=served, good="good.txt") == 1
    assert message in capsys.readouterr().out
    assert list(listed(tmp_path)) == ["good.txt"]


def test_the_manual_lists_the_manifest():
    page = (Path(__file__).parents[1] / "docs" / "graphs.md").read_text(encoding="utf-8")
    for name, entry in MANIFEST.items():
        (row,) = [line for line in page.splitlines() if line.startswith(f"| {name} |")]
        answers = entry["answers"]
        assert row.endswith(
            f"| {answers['edges']:,} | {answers['triangles']:,} | {entry['credit']} |"
        )


def test_the_manifest_agrees_with_the_folder_in_use(shared_graphs):
    answers = {entry["file"]: entry["answers"] for entry in MANIFEST.values()}
    for row in known_answers():
        for key, answer in answers.get(row["file"], {}).items():
            assert float(row[key]) == answer, (row["file"], key)
