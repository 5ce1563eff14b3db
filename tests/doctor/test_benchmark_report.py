"""The GPU benchmark that builds on the doctor, run small, so that it works on a first real GPU."""

import pytest

from benchmarks.cuda import report
from cugraph_tc._doctor import jobs, timings
from tests.support.graphs import clique


@pytest.fixture
def run_report(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(timings, "ROUNDS", 1)
    monkeypatch.setattr(timings, "JOBS", jobs.JOBS[:3])

    def run():
        graph = tmp_path / "clique.txt"
        graph.write_text("".join(f"{u} {v}\n" for u, v in clique(24, first=5)))
        return report.main([str(graph)]), capsys.readouterr().out

    return run


@pytest.mark.standins
def test_it_checks_times_and_sweeps_and_disowns_simulated_times(run_report):
    status, text = run_report()
    assert status == 0, text
    assert "| cross_check on clique.txt | cugraph.triangle_count" in text
    assert text.count("| clique.txt | 276 | edge_triangles by ") == 3
    assert text.count("NOT GPU times") == 3
    assert set(report.SWEEP) == set(vars(report.CUDA.kernels.intersection.TUNING))


@pytest.mark.standins
def test_it_names_a_wrong_count_and_goes_on(run_report, monkeypatch):
    method = report.CUDA.kernels.intersection
    edge_counts = method.edge_counts
    monkeypatch.setattr(method, "edge_counts", lambda *args: edge_counts(*args) + 2)
    monkeypatch.setattr(report, "SWEEP", {"window": (256,)})
    status, text = run_report()
    assert status == 1
    assert "FAILED: cross_check on clique.txt" in text
    assert "## Thresholds" in text


def test_without_a_gpu_it_says_so(run_report, capsys):
    with pytest.raises(SystemExit, match="2"):
        run_report()
    assert "--standins" in capsys.readouterr().err
