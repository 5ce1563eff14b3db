import io
import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest

from cugraph_tc._engines import Engine
from tests.support import oracle
from tests.support.graphs import PAPER_EXAMPLE, clique, known_answers

ROWS = [*PAPER_EXAMPLE, (5, 0), (0, 1), (9, 9)]
SIMPLE = nx.Graph(PAPER_EXAMPLE)
SIMPLE.add_node(9)


def write(path, rows):
    path.write_text("".join(f"{u} {v}\n" for u, v in rows))
    return str(path)


@pytest.fixture
def file(tmp_path):
    return write(tmp_path / "edges.txt", ROWS)


def table(output):
    return pd.read_csv(io.StringIO(output.out))


@pytest.mark.smoke
def test_count_as_json(run, file, engine):
    assert json.loads(run("count", file, "--json", "--method", "matrix").out) == {
        "vertices": 8,
        "edges": 10,
        "triangles": 3,
        "self_loops": 1,
        "duplicates": 2,
        "transitivity": pytest.approx(nx.transitivity(SIMPLE)),
        "average_clustering": pytest.approx(nx.average_clustering(SIMPLE)),
        "engine": engine,
        "method": "matrix",
    }


def test_count_says_what_it_set_aside(run, file):
    lines = [" ".join(line.split()) for line in run("count", file).out.splitlines()]
    assert {"triangles 3", "self loops 1 (set aside)", "duplicates 2 (set aside)"} <= set(lines)


def test_count_of_nothing(run, tmp_path):
    (tmp_path / "empty.csv").write_text("src,dst\n")
    summary = json.loads(run("count", tmp_path / "empty.csv", "--json").out)
    assert (summary["transitivity"], summary["average_clustering"]) == (0, None)


@pytest.mark.parametrize("known", known_answers(), ids=lambda known: known["file"])
def test_count_on_published_graphs(run, known, shared_graphs):
    summary = json.loads(run("count", shared_graphs / known["file"], "--json").out)
    for key in ("vertices", "edges", "triangles", "transitivity", "average_clustering"):
        assert summary[key] == pytest.approx(float(known[key]), abs=1e-6, rel=0)


def test_count_draws_an_overview(run, file, tmp_path):
    run("count", file, "--plot", tmp_path / "overview.png")
    assert (tmp_path / "overview.png").read_bytes().startswith(b"\x89PNG")


def test_edges(run, file, engine):
    expected = [[*row, count] for row, count in zip(ROWS, oracle.row_counts(ROWS), strict=True)]
    result = table(run("edges", file))
    assert list(result.columns) == ["src", "dst", "triangles"]
    assert result.to_numpy().tolist() == expected


def test_edges_to_parquet_and_counted_again(run, file, tmp_path):
    output = tmp_path / "counts.parquet"
    assert run("edges", file, "-o", output).out == ""
    assert "--column" in run("edges", output, status=2).err
    again = table(run("edges", output, "--column", "again"))
    assert again["again"].tolist() == again["triangles"].tolist() == oracle.row_counts(ROWS)


def test_vertices(run, file, engine):
    result = table(run("vertices", file)).set_index("vertex")
    assert result["degree"].to_dict() == dict(SIMPLE.degree)
    assert result["triangles"].to_dict() == nx.triangles(SIMPLE)
    assert result["clustering"].to_dict() == pytest.approx(nx.clustering(SIMPLE))


def test_list(run, file, engine):
    listed = table(run("list", file)).to_numpy().tolist()
    assert sorted(map(sorted, listed)) == [[0, 1, 5], [0, 4, 5], [3, 4, 5]]


def test_truss(run, tmp_path, engine):
    file = write(tmp_path / "edges.txt", [(3, 4), *clique(4), (4, 4)])
    assert table(run("truss", file))["trussness"].tolist() == [2, *[4] * 6, 0]
    assert table(run("truss", file, "-k", 4)).to_numpy().tolist() == list(map(list, clique(4)))


def test_check_exits_with_1_on_a_difference(run, file, engine, monkeypatch):
    assert "passed" in run("check", file).out
    matrix = Engine(engine).kernels.matrix
    honest = matrix.edge_counts
    monkeypatch.setattr(matrix, "edge_counts", lambda *args: honest(*args) * 2)
    assert "FAILED" in run("check", file, status=1).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["count", "missing.txt"], "missing.txt"),
        (["count", "{file}", "--engine", "cuda"], "--engine 'cuda' cannot run"),
        (["count", "{file}", "--threads", "0"], "--threads 0 is not valid"),
        (["count", "{file}", "--source", "threads=1"], "'threads=1'"),
        (["count", "{file}", "--method", "guess"], "invalid choice"),
        (["edges", "{file}", "-o", "{file}"], "input"),
        (["truss", "{file}", "-k", "1"], "2"),
        ([], "COMMAND"),
    ],
)
def test_an_error_is_one_line(run, file, words, message):
    output = run(*(word.format(file=file) for word in words), status=2)
    assert output.out == ""
    (line,) = (line for line in output.err.splitlines() if "counting edges" not in line)
    assert line.startswith("cugraph-tc: error: ")
    assert message in line


def test_a_note_goes_to_standard_error(run, tmp_path):
    output = run("edges", write(tmp_path / "names.txt", ["ab", "bc", "ca"]))
    assert table(output)["triangles"].tolist() == [1, 1, 1]
    assert "cugraph-tc: note: " in output.err
    assert "--header" in output.err


def test_standard_input_and_a_closed_pipe(tmp_path):
    command = [sys.executable, "-m", "cugraph_tc", "edges", "-"]
    with open(write(tmp_path / "edges.txt", clique(300))) as edges:  # noqa: PTH123
        process = subprocess.Popen(
            command, stdin=edges, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
    with process:
        assert process.stdout.readline() == "src,dst,triangles\n"
        assert process.stdout.readline() == "0,1,298\n"
        process.stdout.close()
        assert [line for line in process.stderr if "compiling" not in line] == [
            "cugraph-tc: counting edges from column 0 to column 1 (from 0)\n"
        ]
