import pytest

from cugraph_tc._cli import main
from tests.support.graphs import clique


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*flags, labels="", prefix=""):
        edges = "".join(f"{prefix}{u},{prefix}{v}\n" for u, v in clique(4))
        (tmp_path / "edges.csv").write_text(f"src,dst\n{edges}")
        (tmp_path / "labels.txt").write_text(labels)
        status = main(["list", "edges.csv", *flags])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


def test_batches_stream_under_one_header(run, engine, monkeypatch):
    monkeypatch.setattr("cugraph_tc._cli.running.BATCH_SIZE", 3)
    assert run("--engine", engine)[:2] == (0, ["a,b,c", "0,1,2", "0,1,3", "0,2,3", "1,2,3"])


@pytest.mark.parametrize(
    "labels", ["3 007\n2 7\n", "vertex,label\n3,007\n2,7\n", "# note\n03\t007\tmore\n2\t7\tmore\n"]
)
def test_labels_are_compared_as_spelled(run, engine, labels):
    flags = "--engine", engine, "--labels", "labels.txt", "--pattern", "007", "_", "7"
    assert run(*flags, labels=labels)[:2] == (0, ["a,b,c", "3,0,2", "3,1,2"])


def test_text_ids(run):
    flags = "--labels", "labels.txt", "--pattern", "old hand", "new", "new"
    labels = "name,kind\nv2,old hand\nv0,new\nv1,new\n"
    assert run(*flags, labels=labels, prefix="v")[:2] == (0, ["a,b,c", "v2,v0,v1"])


def test_no_match_gives_a_header_and_a_note(run):
    status, out, err = run("--labels", "labels.txt", "--pattern", "z", "_", "_", labels="0 x\n")
    assert (status, out) == (0, ["a,b,c"])
    assert "label 'z'" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--labels", "labels.txt"], "go together"),
        (["--pattern", "x", "x", "x"], "go together"),
        (["--labels", "labels.txt", "--pattern", "x", "x", "x"], "'y' is not"),
        (["--labels", "absent.txt", "--pattern", "x", "x", "x"], "absent.txt"),
        (["--method", "matrix"], "cannot list"),
    ],
)
def test_bad_flags(run, flags, message):
    status, out, err = run(*flags, labels="x 0\ny 1\n")
    assert (status, out) == (2, [])
    assert message in err
