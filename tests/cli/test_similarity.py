import io

import pandas as pd
import pytest

from tests.algorithms.test_similarity import MEASURES, assert_scores, random_pairs
from tests.support.graphs import random_rows

ROWS = random_rows(2, largest=20)
PAIRS = random_pairs(ROWS, 0, 30)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edges = pd.DataFrame(ROWS, columns=["payer", "payee"]).assign(amount=2.5)
    edges.to_csv("edges.csv", index=False)
    pairs = pd.DataFrame(PAIRS, columns=["payer", "payee"]).rename_axis("rank").reset_index()
    pairs.to_csv("pairs.csv", index=False)


def table(output):
    return pd.read_csv(io.StringIO(output.out), dtype=dict.fromkeys(MEASURES[1:], "float64"))


@pytest.mark.smoke
def test_the_files_own_rows(run, engine):
    result = table(run("similarity", "edges.csv", "--engine", engine))
    assert list(result) == ["src", "dst", "amount", "common_neighbors", "jaccard"]
    assert_scores(result, ROWS, ROWS, ["common_neighbors", "jaccard"])


def test_a_file_of_pairs_keeps_its_other_columns(run, engine):
    flags = "--pairs", "pairs.csv", "--measures", "all", "--engine", engine
    run("similarity", "edges.csv", *flags, "-o", "scores.parquet")
    result = pd.read_parquet("scores.parquet")
    assert result["rank"].tolist() == list(range(len(PAIRS)))
    assert_scores(result, ROWS, PAIRS)


@pytest.mark.parametrize("names", [["cosine", "overlap"], ["cosine,overlap"]])
def test_measures_and_a_prefix(run, names):
    result = table(run("similarity", "edges.csv", "--prefix", "x_", "--measures", *names))
    assert list(result)[3:] == ["x_cosine", "x_overlap"]


def test_the_pairs_follow_the_graphs_type_of_id(run, tmp_path):
    (tmp_path / "edges.txt").write_text("007 1\n1 2\n7 3\n3 4\n")
    (tmp_path / "pairs.txt").write_text("007 2\n007 4\n")
    output = run("similarity", "edges.txt", "--pairs", "pairs.txt", "--id-type", "text")
    assert table(output)["common_neighbors"].tolist() == [1, 0]


def test_unknown_ids_get_a_note(run, tmp_path):
    (tmp_path / "pairs.txt").write_text("500 600\n")
    output = run("similarity", "edges.csv", "--pairs", "pairs.txt")
    assert "note: none of the ids in --pairs, such as 500," in output.err
    assert table(output)["jaccard"].tolist() == [0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--measures", "jacard"], "unknown measure 'jacard'"),
        (["--pairs", "missing.csv"], "missing.csv"),
        (["--pairs", "pairs.csv", "--by", "amount"], "--pairs has no column 'amount'"),
        (["--pairs", "pairs.csv", "-o", "pairs.csv"], "pairs.csv"),
    ],
)
def test_bad_flags_lose_nothing(run, tmp_path, flags, message):
    before = (tmp_path / "pairs.csv").read_bytes()
    assert message in run("similarity", "edges.csv", *flags, status=2).err
    assert (tmp_path / "pairs.csv").read_bytes() == before
