"""The CUDA benchmarks, run small, so that they work on first contact with a GPU."""

import pytest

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
