"""The command line's batch job."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import dask
import numpy as np
import pandas as pd
import psutil
import pytest
from pandas.testing import assert_frame_equal
from pyarrow import parquet

from cugraph_tc._cli import main
from cugraph_tc._cli.commands import COMMANDS
from cugraph_tc._execution.dask import connecting, output
from tests.execution.dask.conftest import frame_of
from tests.support import oracle
from tests.support.graphs import random_rows

ROWS = random_rows(3, largest=40)


@pytest.fixture
def parts(tmp_path):
    frame = frame_of(ROWS).assign(weight=0.5, tag="x")
    (folder := tmp_path / "edges").mkdir()
    for number, (start, stop) in enumerate([(0, 50), (50, 50), (50, None)]):
        frame[start:stop].to_parquet(folder / f"{number}.parquet", index=False)
    return folder


@pytest.fixture
def batch(cluster):
    return lambda *arguments: main([*map(str, arguments), "--scheduler", cluster.scheduler_address])


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


COMMAND_LINES = [
    "count --json",
    "count --json --by month",
    "edges",
    "edges --time day --window 9",
    "vertices --directed --weight amount --combine max",
    "list",
    "list --shape cycle --start-list 1 5",
    "truss",
    "truss -k 4",
    "similarity --measures all",
    "similarity --pairs pairs.csv",
    "directed --by month",
    "census --json",
    "check --method intersection",
]


def test_no_command_is_left_out():
    assert {line.split()[0] for line in COMMAND_LINES} == COMMANDS.keys()


@pytest.mark.parametrize("line", COMMAND_LINES)
def test_command_equals_its_single_process_form(batch, tmp_path, monkeypatch, capsys, line):
    monkeypatch.chdir(tmp_path)
    rng, size = np.random.default_rng(0), len(ROWS)
    columns = {"amount": rng.random(size), "day": rng.integers(0, 30, size)}
    frame = frame_of(ROWS).assign(**columns, month=rng.choice(["may", "june"], size))
    frame[:50].to_parquet("part-0.parquet", index=False)
    frame[50:].to_parquet("part-1.parquet", index=False)
    frame_of([(1, 5), (99, 2), (3, 0)]).to_csv("pairs.csv", index=False)
    name, *flags = line.split()
    job = [name, "part-*.parquet", *flags]
    if not COMMANDS[name].writes_table:
        assert main(job) == 0
        expected = capsys.readouterr().out
        assert batch(*job, "--colors", 3) == 0
        assert capsys.readouterr().out.replace(" in each task", "") == expected != ""
        return
    assert batch(*job, "-o", "out", "--colors", 3) == main([*job, "-o", "single.parquet"]) == 0
    ours, expected = (parquet.read_table(path) for path in ("out", "single.parquet"))
    assert ours.schema.equals(expected.schema) and len(expected)
    ours, expected = (table.to_pandas(ignore_metadata=True) for table in (ours, expected))
    if name == "list":
        ours, expected = (t.sort_values(list("abc"), ignore_index=True) for t in (ours, expected))
    assert_frame_equal(ours, expected, check_exact="--weight" not in line, rtol=1e-13, atol=0)


def test_result_replaces_an_earlier_one_and_progress_shows(batch, parts, tmp_path, capsys):
    out = tmp_path / "out"
    for command in ("edges", "list"):
        assert batch(command, parts, "-o", out, "--progress") == 0
    assert len(pd.read_parquet(out)) == len(oracle.triangles(ROWS))
    assert (out / "_SUCCESS").exists()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges", "out"]
    assert "Counting triangles" in capsys.readouterr().err


def test_declared_vertices_count(batch, tmp_path, capsys):
    file = tmp_path / "graph.mtx"
    file.write_text("%%MatrixMarket matrix coordinate pattern symmetric\n9 9 3\n2 1\n3 1\n3 2\n")
    assert batch("count", file, "--json", "--colors", 3) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["vertices"], summary["triangles"]) == (9, 1)
    # A row of a symmetric matrix is both arcs.
    assert batch("census", file, "--json", "--colors", 3) == 0
    assert json.loads(capsys.readouterr().out)["300"] == 1


def test_failed_run_leaves_earlier_output_and_nothing_else(batch, parts, tmp_path, capsys):
    assert batch("edges", parts, "-o", tmp_path / "out") == 0
    pd.DataFrame({"src": [1, 2], "dst": [2, None], "weight": 0.5, "tag": "x"}).astype(
        {"dst": "Int64"}
    ).to_parquet(parts / "3.parquet")
    before = contents(tmp_path)
    for name in ("out", "new"):
        assert batch("edges", parts, "-o", tmp_path / name, "--colors", 3) == 2
        assert "3.parquet, row 1 (from 0): the dst id is null" in capsys.readouterr().err
    assert contents(tmp_path) == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges", "out"]


def test_missing_part_is_never_published(tmp_path):
    folder = output.check_folder(str(tmp_path / "out"), [])
    with output.staging(folder) as partial:
        output.write_part(partial, 0, [frame_of(ROWS)])
        with pytest.raises(ValueError, match=r"part-0000001\.parquet is missing"):
            output.publish(partial, folder, parts=2)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("edges edges --workers 2", "name one, as in -o counts/"),
        ("edges edges -o out.csv --workers 2", "writes a folder of Parquet"),
        ("edges edges -o edges --workers 2", "overwrite or join the input"),
        ("edges edges -o edges/out --workers 2", "overwrite or join the input"),
        ("edges edges -o . --workers 2", "overwrite or join the input"),
        ("edges edges -o notes --workers 2", "neither an empty folder nor just an earlier result"),
        ("edges edges -o notes/mine.txt --workers 2", "neither an empty folder"),
        ("edges edges -o no/such --workers 2", "does not exist"),
        ("count edges --workers 0", "--workers 0 is not valid"),
        ("count edges --workers 2 --colors 0", "--colors 0 is not valid"),
        ("count edges --workers 2 --memory-limit lots", "--memory-limit lots is not valid"),
        ("count edges --workers 2 --engine cuda", "cannot run"),
        ("count edges --workers 2 --plot a.png", "--plot has no distributed form"),
        ("count edges --colors 3", "add --workers or --scheduler"),
        ("count - --workers 2", "cannot read standard input"),
        ("count nothing.csv --workers 2", "nothing.csv"),
    ],
)
def test_refusals_start_no_cluster(parts, tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(connecting.distributed, "LocalCluster", None)
    (tmp_path / "notes").mkdir()
    (tmp_path / "notes" / "mine.txt").write_text("keep")
    before = contents(tmp_path)
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == before and len(list(tmp_path.iterdir())) == 2


def test_without_dask_the_extra_is_named(parts, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["count", str(parts), "--workers", "2"]) == 2
    assert "cugraph-tc[dask]" in capsys.readouterr().err


def test_server_that_is_no_scheduler_is_one_line_of_error(parts, capsys):
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        dask.config.set({"distributed.comm.timeouts.connect": "300ms"}),
    ):
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert main(["count", str(parts), "--scheduler", address]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"no Dask scheduler answers at {address}" in line


def listening_hosts():
    processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [found for process in processes for found in process.net_connections("tcp")]
    return {found.laddr.ip for found in sockets if found.status == psutil.CONN_LISTEN}


def test_local_cluster_listens_on_loopback_only(engine, parts, tmp_path, monkeypatch):
    from cugraph_tc._cli import batch_job

    seen, read_graph = [], batch_job.read_graph

    def watched(path, on_device, **keywords):
        seen.append((on_device, listening_hosts()))
        return read_graph(path, on_device=on_device, **keywords)

    monkeypatch.setattr(batch_job, "read_graph", watched)
    assert main(["edges", str(parts), "-o", str(tmp_path / "out"), "--workers", "1"]) == 0
    assert seen == [(engine == "cuda", {"127.0.0.1"})]
    assert pd.read_parquet(tmp_path / "out").triangles.tolist() == oracle.row_counts(ROWS)


JOB_THAT_NEVER_ENDS = """
import pathlib, sys, time
from cugraph_tc._cli import batch_job, main

def write(*arguments):
    pathlib.Path("started").touch()
    time.sleep(3600)

batch_job._write_frame = write
sys.exit(main())
"""


def test_ctrl_c_ends_a_busy_local_cluster_with_one_line(parts, tmp_path):
    arguments = ["edges", parts, "-o", "out", "--workers", "1", "--engine", "cpu"]
    scratch = tmp_path / "scratch"
    with subprocess.Popen(
        [sys.executable, "-c", JOB_THAT_NEVER_ENDS, *arguments],
        cwd=tmp_path,
        env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(scratch)},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as job:
        try:
            while job.poll() is None and not (tmp_path / "started").exists():
                time.sleep(0.05)
            os.killpg(job.pid, signal.SIGINT)  # A terminal tells the workers too.
            # Workers share this pipe, so it closes only when they have ended as well.
            messages = job.communicate(timeout=120)[1].splitlines()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(job.pid, signal.SIGKILL)
    assert (job.returncode, messages[1:]) == (130, ["cugraph-tc: interrupted"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges", "scratch", "started"]
    assert not list(scratch.glob("**/worker-*"))


def test_ctrl_c_waits_for_a_cluster_that_is_starting():
    steps = []
    with pytest.raises(KeyboardInterrupt), connecting._interrupts_held_back():
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.01)
        steps.append("started")
    assert steps == ["started"] and signal.getsignal(signal.SIGINT) is signal.default_int_handler
