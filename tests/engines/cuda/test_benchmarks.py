"""The CUDA benchmarks, run small, so that they keep working."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import cugraph_tc as tc
from benchmarks.cuda import calls, hubs
from benchmarks.cuda import counters as cuda_counters
from tests.engines.cuda.rows import CUDA


@pytest.mark.standins
def test_the_counters_check_both_baselines_and_report_a_missed_target(monkeypatch, capsys):
    monkeypatch.delenv("CUGRAPH_TC_GRAPHS", raising=False)
    method = CUDA.kernels.intersection
    monkeypatch.setattr(method, "TUNING", method.Tuning(merged_list=0, searched_suffix=0))
    assert cuda_counters.main(["--rmat=7", "--delaunay=7"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert "Not GPU timings" in lines[0]
    assert any(line.startswith("| delaunay-7: warp") and "NO" in line for line in lines)


def test_the_table_of_calls_has_every_public_function():
    public = {name for name in tc.__all__ if inspect.isfunction(getattr(tc, name))}
    assert {name.partition(",")[0] for name in calls.CALLS} == public


@pytest.mark.cuda
def test_the_calls_are_counted_over_the_stub_driver():
    pytest.importorskip("numba_cuda")
    command = [sys.executable, "-m", calls.__name__, "mesh-9", "--calls", "triangle_count"]
    done = subprocess.run(command, cwd=Path(calls.__file__).parents[2], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    (line,) = (line for line in done.stdout.decode().splitlines() if "triangle_count" in line)
    launches, waits, cupy_calls, sorts, *_, launching, host = map(float, line.split("|")[2:-1])
    assert (launches, sorts) == (8, 2)
    assert launching > 0
    assert host == pytest.approx(launching + 0.02 * waits + 0.015 * cupy_calls, abs=0.011)


@pytest.mark.standins
def test_a_warp_that_grows_with_the_rows_is_reported(monkeypatch, capsys):
    monkeypatch.setattr("benchmarks.cuda.graphs.HUBS", 9)
    arguments = ["--rows", "3000", "12000", "--calls", "edge_triangles"]
    assert hubs.main(arguments) == 0
    monkeypatch.setattr("cugraph_tc._engines.cuda.runtime.MAX_BLOCKS", 1)
    assert hubs.main(arguments) == 1
    assert "The longest warp of build_edges.pack_rows grows." in capsys.readouterr().out
