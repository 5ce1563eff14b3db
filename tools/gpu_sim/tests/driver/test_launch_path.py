"""The engine's real launch path, over the stub driver. `scenarios.py` runs in a child process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tools.gpu_sim.report import KERNELS_OVER_STUB

pytest.importorskip("numba_cuda")
pytestmark = pytest.mark.cuda

ROOT = Path(__file__).parents[4]
NOTICE = "compiling CUDA kernels"


def run(scenario, cache=None):
    """What a scenario found, and what it printed as errors."""
    command = [sys.executable, "-m", "tools.gpu_sim.tests.driver.scenarios", scenario]
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    done = subprocess.run(command, env=environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    cache = tmp_path_factory.mktemp("kernels")
    return *run("first_run", cache), cache


@pytest.mark.smoke
def test_every_kind_of_argument_reaches_the_driver_as_numba_would_pass_it(first_run):
    assert first_run[0]["every kind"] == []


def test_the_check_notices_swapped_parameters_the_wrong_grid_and_the_wrong_stream(first_run):
    assert {fault.split()[0] for fault in first_run[0]["wrong grid"]} == {"grid"}
    assert {fault.split()[0] for fault in first_run[0]["swapped"]} == {"parameter"}
    assert {fault.split()[0] for fault in first_run[0]["wrong stream"]} == {"stream"}


def test_a_new_thread_gets_a_context_and_a_buffer_of_its_own(first_run):
    assert sorted(first_run[0]["threads"]) == list(range(200))


def test_a_refused_launch_is_an_engine_error(first_run):
    assert "could not launch a kernel (CUDA_ERROR_INVALID_VALUE)" in first_run[0]["refusal"]


def test_only_the_first_process_compiles_and_it_says_so_once(first_run):
    _, messages, cache = first_run
    assert messages.count(NOTICE) == 1
    faults, messages = run("every_kind", cache)
    assert faults == []
    assert NOTICE not in messages


@pytest.mark.smoke
def test_every_kernel_reaches_the_driver_with_its_grid_arguments_and_stream(record_property):
    found, _ = run("whole_calls")
    assert found["faults"] == []
    assert found["never launched"] == [], "add a job to _doctor/jobs.py that launches these"
    record_property(KERNELS_OVER_STUB, found["kernels"])


@pytest.mark.rapids
def test_a_real_cupy_array_gives_the_same_parameters():
    import cupy

    from cugraph_tc._engines.cuda.arguments import flatten

    # CuPy makes an array with no driver if it is given the memory, which nothing here reads.
    memory = cupy.cuda.UnownedMemory(0x7000, 256, None, device_id=0)
    array = cupy.ndarray((3, 5), "uint32", memptr=cupy.cuda.MemoryPointer(memory, 0))
    parameters = []
    assert flatten((array[1:],), parameters) == ((array.dtype, 2),)
    assert parameters == [0, 0, 10, 4, 0x7000 + 20, 2, 5, 20, 4]
    with pytest.raises(TypeError, match="contiguous"):
        flatten((array[:, 0],), [])
