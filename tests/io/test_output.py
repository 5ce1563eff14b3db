import csv
import random
import signal
import subprocess
import sys
import warnings

import pandas as pd
import pytest

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from cugraph_tc._io.output import check_destination, write_table
from tests.support.graph_files import pairs

AWKWARD = [
    "007",
    "7",
    "1.0",
    "NA",
    "#x",
    "%y",
    "a,b",
    "a\tb",
    'q"',
    " a",
    "a",
    "",
    "l\nm",
    "l\r\nm",
]
AWKWARD += ["src", "dst", "=A1", "'=A1", "''=A1", "-5", "Zoë", "a b", "a;b", "// c", "{", "\ufeffz"]


def edges(rows):
    return pd.DataFrame(rows, columns=["src", "dst"]).assign(triangles=0)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".parquet"])
def test_ids_survive_a_round_trip(tmp_path, suffix, monkeypatch):
    warnings.simplefilter("ignore", InputWarning)
    monkeypatch.setattr("cugraph_tc._io.output.tables._ROWS_PER_PIECE", 2)
    rng = random.Random(0)
    cases = [[("1", "2")], [(2**63 + 1, 2**63)], [(-5, 2**62 + 1)], [("src", "dst")]]
    cases += [[tuple(rng.choices(AWKWARD, k=2)) for _ in range(3)] for _ in range(60)]
    for rows in cases:
        path = tmp_path / f"out{suffix}"
        write_table([edges(rows[:0]), edges(rows)], path)
        assert pairs(read_graph_file(path, on_device=False).frame) == rows


@pytest.mark.smoke
def test_frames_stream_to_standard_output(capsys):
    write_table([edges([("a", "b")]).set_axis([7]), edges([("c", "d")]).astype("category")], None)
    assert capsys.readouterr().out == "src,dst,triangles\na,b,0\nc,d,0\n"


def test_formulas_are_guarded(tmp_path):
    formulas, plain = ["=A1", "@SUM(1)", "+cmd|x", "-1+2", "\t=1"], ["@alice", "-5", "+1.5e3", "'x"]
    frame = pd.DataFrame({"=vertex": formulas + plain})

    def cells():
        with (tmp_path / "out.csv").open(newline="") as file:
            return [row[0] for row in csv.reader(file)]

    with pytest.warns(InputWarning, match=r"\(6\).*guard_formulas=False"):
        write_table([frame], tmp_path / "out.csv")
    assert cells() == ["'" + cell for cell in ["=vertex", *formulas]] + plain
    write_table([frame], tmp_path / "out.csv", guard_formulas=False)
    assert cells() == ["=vertex", *formulas, *plain]


@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
def test_a_failed_write_leaves_the_old_file(save, tmp_path, name):
    def frames():
        yield edges([(1, 2)])
        raise KeyboardInterrupt

    path = save("old", name)
    with pytest.raises(KeyboardInterrupt):
        write_table(frames(), path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("given", "destination"),
    [
        ("in/a.csv", "in/../in/a.csv"),
        ("in/a.csv", "soft.csv"),
        ("soft.csv", "in/a.csv"),
        ("in/a.csv", "hard.csv"),
        ("in/*.csv", "hard.csv"),
        ("in/*.csv", "in/new.csv"),
        ("**/*.csv", "in/new.csv"),
        ("in", "in/new.parquet"),
        ("-", "in/a.csv"),
    ],
)
def test_never_over_an_input(save, tmp_path, monkeypatch, given, destination):
    path = save("1,2\n", "in/a.csv")
    (tmp_path / "soft.csv").symlink_to(path)
    (tmp_path / "hard.csv").hardlink_to(path)
    monkeypatch.chdir(tmp_path)
    with path.open() as stdin:
        monkeypatch.setattr("sys.stdin", stdin)
        with pytest.raises(InputError, match="the input"):
            write_table([edges([])], destination, inputs=[given])
        check_destination("elsewhere.tsv", [given])
    assert path.read_text() == "1,2\n"


@pytest.mark.parametrize(("name", "message"), [("a.json", ".parquet"), ("no/a.csv", "create it")])
def test_bad_destinations(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_destination(tmp_path / name, [])


def test_sigterm_leaves_no_partial_file(save, tmp_path):
    path = save("old", "out.csv")
    script = (
        "import signal, sys\n"
        "from cugraph_tc._io.output.destinations import replacing\n"
        "with replacing(sys.argv[1]):\n"
        "    signal.raise_signal(signal.SIGTERM)\n"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == -signal.SIGTERM
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


@pytest.mark.parametrize("name", ["out.csv", "out.parquet"])
def test_a_full_disk_is_named(tmp_path, name):
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    frame = edges([(n, n * n) for n in range(9000)])
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        with pytest.raises(OSError, match=f"make room.*{name}"):
            write_table([frame], tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert not list(tmp_path.iterdir())
