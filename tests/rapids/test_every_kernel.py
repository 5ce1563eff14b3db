"""Every kernel compiles and counts right beside this release of RAPIDS, with its own compiler."""

import json
import subprocess
import sys

import pytest

from cugraph_tc._doctor import checks
from tests.rapids import compile_with_mlir, real_packages
from tools.gpu_sim import report
from tools.gpu_sim.standins import installed, surface

pytestmark = pytest.mark.rapids


@pytest.fixture(scope="module")
def launches():
    """Runs the doctor's checks over the stand-ins, and gives the launches that they made."""
    with installed() as recorder, pytest.MonkeyPatch.context() as patch:
        patch.setattr(checks, "POWER_LAW_SCALES", checks.POWER_LAW_SCALES[:1])
        failed = [check for check in checks.run_checks(use_gpu=True) if check.failure]
    assert not failed, "\n".join(f"{check.name}: {check.failure}" for check in failed)
    return recorder.launches


def test_every_kernel_runs(launches):
    assert {launch.kernel for launch in launches} >= set(report.kernels().values())


def test_every_call_of_the_stand_ins_fits_the_real_signature(launches):
    calls = {call for call in surface.CALLS if surface.OFFERED.get(call[0])}
    assert {"cupy", "cudf", "cugraph"} <= {path.partition(".")[0] for path, _, _ in calls}
    checkable = (call for call in calls if real_packages.is_installed(call[0]))
    faults = sorted(filter(None, (real_packages.misfit(*call) for call in checkable)))
    assert not faults, "\n".join(faults)


@pytest.mark.skipif(
    not real_packages.is_installed("numba_cuda_mlir"), reason="RAPIDS brings it from 26.08 on"
)
def test_every_kernel_compiles_with_the_successor_of_numba_cuda(launches):
    signature_of = {launch.kernel: launch.signature for launch in launches}
    signatures = {
        name: report.spelled(signature_of[kernel]) for name, kernel in report.kernels().items()
    }
    command = [sys.executable, "-m", compile_with_mlir.__name__]
    done = subprocess.run(command, input=json.dumps(signatures), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    faults = json.loads(done.stdout.splitlines()[-1])
    assert faults == dict.fromkeys(signatures), "\n".join(
        f"{name}: {fault}" for name, fault in faults.items() if fault
    )
