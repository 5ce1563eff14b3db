"""The kernels also compile under numba-cuda-mlir, which is to succeed numba-cuda."""

import json
import subprocess
import sys

import pytest

import cugraph_tc as tc
from tests.rapids import compile_with_mlir
from tools.gpu_sim import report as cuda_report

pytestmark = [pytest.mark.rapids, pytest.mark.standins]


def test_kernels_compile_with_only_the_import_changed(gpu):
    import cupy

    for method in ("intersection", "subgraph"):
        tc.edge_triangles(cupy.asarray([(0, 1), (1, 2), (2, 0)]), method=method)
    names = {kernel: name for name, kernel in cuda_report.kernels().items()}
    signatures = {
        names[launch.kernel]: cuda_report.spelled(launch.signature) for launch in gpu.launches
    }
    for record in cuda_report.last_run("kernels"):
        if record["kernel"] in names.values():
            signatures.setdefault(record["kernel"], record["signature"])

    command = [sys.executable, "-m", compile_with_mlir.__name__]
    done = subprocess.run(command, input=json.dumps(signatures), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    faults = json.loads(done.stdout.splitlines()[-1])
    assert signatures
    assert faults == dict.fromkeys(signatures), "\n".join(
        f"{name}: {fault}" for name, fault in faults.items() if fault
    )
