"""The CUDA benchmarks, run small, so that they work on first contact with a GPU."""

import pytest

from benchmarks.cuda import counters as cuda_counters
from benchmarks.cuda import report as cuda_report
from cugraph_tc._engines import METHODS
from tests.engines.cuda.rows import CUDA
from tests.support.graphs import clique


@pytest.fixture
def run_report(tmp_path):
    def run():
        graph, report = tmp_path / "clique.txt", tmp_path / "report.md"
        graph.write_text("".join(f"{u} {v}\n" for u, v in clique(24, first=5)))
        status = cuda_report.main([str(graph), "--rounds=1", f"--output={report}"])
        return status, report.read_text()

    return run


@pytest.mark.standins
def test_the_report_covers_every_method_and_disowns_its_times(run_report):
    status, text = run_report()
    assert status == 0, text
    assert "| clique.txt | 276 | 2,024 | yes |" in text
    assert f"| graph | cugraph | {' | '.join(METHODS)} |" in text
    assert text.count("| clique.txt |") == 3
    assert text.count("NOT GPU times") == 3
    assert "on the GPU" not in text
    assert set(cuda_report.SWEEP) == set(vars(CUDA.kernels.intersection.TUNING))


@pytest.mark.standins
def test_the_report_names_a_wrong_count_and_goes_on(run_report, monkeypatch):
    method = CUDA.kernels.intersection
    edge_counts = method.edge_counts
    monkeypatch.setattr(method, "edge_counts", lambda *args: edge_counts(*args) + 2)
    monkeypatch.setattr(cuda_report, "SWEEP", {"window": (256,)})
    status, text = run_report()
    assert status == 1
    assert "FAILED: exactness on clique.txt" in text
    assert "## Thresholds" in text


def test_without_a_gpu_the_report_says_so(run_report, capsys):
    with pytest.raises(SystemExit, match="2"):
        run_report()
    assert "--standins" in capsys.readouterr().err


@pytest.mark.standins
def test_the_counters_check_both_baselines_and_report_a_missed_target(monkeypatch, capsys):
    monkeypatch.delenv("CUGRAPH_TC_GRAPHS", raising=False)
    method = CUDA.kernels.intersection
    monkeypatch.setattr(method, "TUNING", method.Tuning(merged_list=0, searched_suffix=0))
    assert cuda_counters.main(["--rmat=7", "--delaunay=7"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert "Not GPU timings" in lines[0]
    assert any(line.startswith("| delaunay-7: warp") and "NO" in line for line in lines)
