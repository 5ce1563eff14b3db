"""`cugraph-tc doctor` launches every kernel, and reports each kind of fault."""

import argparse
import json
import sys

import pytest

from cugraph_tc._cli import doctor as command
from cugraph_tc._doctor import checks, jobs, timings
from cugraph_tc._engines import Engine


@pytest.fixture
def doctor(capsys, monkeypatch):
    """Runs the command on small graphs, and on the named jobs alone if any are named."""
    monkeypatch.setattr(checks, "POWER_LAW_SCALES", checks.POWER_LAW_SCALES[:1])
    for name, value in {"ROUNDS": 1, "GPU_SCALE": 4, "CPU_SCALE": 4}.items():
        monkeypatch.setattr(timings, name, value)

    def run(*flags, only=()):
        chosen = [job for job in jobs.JOBS if not only or job.name in only]
        assert len(chosen) >= len(only)
        for module in (checks, timings):
            monkeypatch.setattr(module, "JOBS", chosen)
        parser = argparse.ArgumentParser()
        command.add_flags(parser)
        status = command.run(parser.parse_args(flags))
        output = capsys.readouterr().out
        return status, json.loads(output) if "--json" in flags else output

    return run


def failures(findings):
    return {check["name"]: check["failure"] for check in findings["checks"] if check["failure"]}


@pytest.mark.standins
def test_every_kernel_is_launched_and_agrees_with_the_cpu(doctor, gpu):
    from tools.gpu_sim.report import kernels

    status, findings = doctor("--json")
    assert (status, findings["ok"], findings["engine"], failures(findings)) == (0, True, "cuda", {})
    assert "cugraph.triangle_count" in findings["checks"][-1]["against"]
    launched = {launch.kernel for launch in gpu.launches}
    left_out = [name for name, kernel in kernels().items() if kernel not in launched]
    assert not left_out, "add a job to _doctor/jobs.py that launches these"
    id_types = {str(each.signature[0].dtype) for each in gpu.launches if each.name == "count_ends"}
    assert id_types == {"int32", "int64"}


@pytest.mark.standins
@pytest.mark.parametrize("arch", ["sm_75", "sm_120"])
def test_the_code_for_the_oldest_and_newest_gpus_is_right_too(doctor, gpu, monkeypatch, arch):
    """Other tests run the PTX for sm_80, and NVVM writes other code for other GPUs."""
    monkeypatch.setattr(checks, "check_large_graphs", list)
    gpu.arch, gpu.order = arch, "shuffled"
    status, findings = doctor("--json")
    assert (status, findings["engine"], failures(findings)) == (0, "cuda", {})


@pytest.mark.smoke
def test_without_a_gpu_it_checks_the_cpu_and_says_so(doctor):
    status, text = doctor("--timings")
    assert status == 0, text
    assert "`auto` picks the CPU engine: " in text
    assert "pandas " in text
    assert "| cross_check on mesh | SciPy" in text
    assert "| power-law-4 | 256 | trussness |" in text
    assert text.endswith(
        "All checks passed. No GPU is usable, so only the CPU engine was checked.\n"
    )


def spoil(monkeypatch, engine_name, change):
    method = Engine(engine_name).kernels.intersection
    edge_counts = method.edge_counts
    monkeypatch.setattr(method, "edge_counts", lambda *args: change(edge_counts(*args)))


def test_a_wrong_count_on_the_cpu_fails(doctor, monkeypatch):
    spoil(monkeypatch, "cpu", lambda counts: counts + 1)
    status, text = doctor(only=["edge_triangles by intersection", "edge_triangles by matrix"])
    assert status == 1
    assert "| edge_triangles by matrix | a formula | ok |" in text
    assert "on a clique the results add up to 6348, not 6072" in text
    assert "## FAILED: cross_check on mesh" in text


@pytest.mark.standins
def test_a_fault_that_a_clique_hides_is_found_by_the_cpu_engine(doctor, monkeypatch):
    spoil(monkeypatch, "cuda", lambda counts: counts[::-1].copy())
    status, findings = doctor("--json", only=["edge_triangles by intersection"])
    assert (status, findings["ok"]) == (1, False)
    failure = failures(findings)["edge_triangles by intersection"]
    assert failure.startswith("on power-law-7, 'triangles' differs in")


def test_an_error_fails_its_check_and_the_others_go_on(doctor, monkeypatch):
    spoil(monkeypatch, "cpu", lambda counts: 1 / 0)
    only = ["edge_triangles by intersection", "total_triangles by matrix"]
    status, findings = doctor("--json", "--timings", only=only)
    assert status == 1
    assert "ZeroDivisionError" in failures(findings)[only[0]]
    assert only[1] not in failures(findings)
    assert [timing["milliseconds"] is None for timing in findings["timings"]] == [True, False] * 2


@pytest.mark.standins
def test_a_broken_install_fails_though_the_cpu_passes(doctor, monkeypatch):
    monkeypatch.setattr(sys.modules["cudf"], "__version__", "25.10.00")
    status, findings = doctor("--json", only=["triangle_count"])
    assert (status, findings["engine"], failures(findings)) == (1, "cpu", {})
    assert "cuDF 25.10.00 is too old" in findings["reason"]


@pytest.mark.standins
def test_timings_stand_beside_cugraph_with_pylibcugraph_alone(doctor, monkeypatch):
    sys.modules["cugraph"] = None  # The `gpu` fixture puts it back.
    monkeypatch.setattr(checks, "run_checks", lambda use_gpu: [])
    peers = {job.cugraph_call: job.name for job in jobs.JOBS if job.is_timed}
    status, findings = doctor("--json", "--timings", only=list(peers.values()))
    assert status == 0, findings
    assert "NOT GPU times" in findings["gpu"]
    assert len(findings["timings"]) == 2 * len(peers)
    for timing in findings["timings"]:
        assert timing["milliseconds"] > 0
        assert (timing["cugraph_milliseconds"] is None) == (timing["cugraph_call"] is None)
