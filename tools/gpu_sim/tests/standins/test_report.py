"""The report finds every kernel, and fails a run for each fault that it looks for."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tools.gpu_sim import report as cuda_report
from tools.gpu_sim.machine import has_rapids
from tools.gpu_sim.standins import launches

ROOT = Path(__file__).parents[4]


def record(kernel, registers, spills=()):
    fixed = {"signature": str(registers), "launches": 2}
    return {"kernel": kernel, "registers": {"sm_80": registers}, "spills": spills, **fixed}


def run_pytest(*args, ci):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *args]
    environment = os.environ | {"CI": ci, "PYTEST_ADDOPTS": ""}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


@pytest.mark.standins
def test_lists_launched_kernels_and_names_the_idle_one(gpu):
    import cupy

    from cugraph_tc._engines.cuda.runtime import launch

    kernels = cuda_report.kernels("tools.gpu_sim.tests.standins")
    assert set(kernels) == {"kernels.double", "kernels.idle"}
    launch(kernels["kernels.double"], 1, 32, cupy.arange(3))
    launched = {(each.kernel, each.signature): 1 for each in gpu.launches}
    lines, faults = cuda_report.kernel_table(kernels, cuda_report.assembled(kernels, launched))
    assert all(arch in lines[1] for arch in ("sm_75", "sm_80", "sm_90", "sm_120"))
    assert faults == ["kernels.idle was never launched"]


def test_joins_signatures_and_names_a_spill():
    records = [record("count", 20), record("count", 255, ["sm_80"])]
    lines, faults = cuda_report.kernel_table(["count"], records)
    assert lines[1].split() == ["count", "4", "2", "sm_80:", "255"]
    assert faults == ["count spills registers on sm_80"]


@pytest.mark.skipif(has_rapids(), reason="layer 4 is not skipped here")
@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", 1)])
def test_only_ci_fails_on_a_skipped_layer(ci, status):
    done = run_pytest("--rapids", "tests/rapids/test_signatures.py", ci=ci)
    assert done.returncode == status
    assert "SKIPPED  layer 4, real RAPIDS: RAPIDS is not installed" in done.stdout
    assert "SKIPPED  layer hardware" in done.stdout


@pytest.mark.standins
def test_findings_travel_from_an_xdist_worker(gpu, monkeypatch):
    import cupy

    from cugraph_tc._engines.cuda.runtime import launch

    execnet = pytest.importorskip("execnet")
    kernels = cuda_report.kernels("tools.gpu_sim.tests.standins")
    launch(kernels["kernels.double"], 1, 32, cupy.arange(3))
    monkeypatch.setattr(cuda_report, "kernels", lambda: kernels)
    monkeypatch.delenv("CI", raising=False)

    def finish(report, **config):
        config = SimpleNamespace(option=SimpleNamespace(collectonly=False), **config)
        session = SimpleNamespace(config=config, exitstatus=pytest.ExitCode.OK)
        report.pytest_sessionfinish(session)
        return session.exitstatus

    options = SimpleNamespace(getoption=lambda name: name == "--cuda-report")
    worker, controller = cuda_report.CudaReport(options), cuda_report.CudaReport(options)
    output = {}
    finish(worker, workeroutput=output)
    monkeypatch.setattr(launches, "LAUNCHED", {})
    node = SimpleNamespace(workeroutput=execnet.loads(execnet.dumps(output)))
    controller.pytest_testnodedown(node)
    assert finish(controller) == pytest.ExitCode.TESTS_FAILED
    assert controller.faults == ["kernels.idle was never launched"]
    assert controller.lines[1].startswith("kernels.double")
