"""The real launch path with no GPU: numba-cuda and NVIDIA's bindings over a stub `libcuda`.

Kernels are compiled, linked, cached, loaded and launched as on a GPU, but they do not run. A
process keeps its driver for life, so everything that uses the stub runs in a process of its own.
"""

import contextlib
import json
import subprocess
import sys
from pathlib import Path
from unittest import mock

from tools.gpu_sim.driver.stub import load_stub

ROOT = Path(__file__).parents[3]


@contextlib.contextmanager
def installed():
    """Stand-ins for CuPy's arrays and streams, with real launches. Yields the `StubDriver`."""
    stub = load_stub()
    from cugraph_tc._engines.cuda import runtime
    from tools.gpu_sim import standins

    real = runtime.enqueue
    with standins.installed(), mock.patch.object(runtime, "enqueue", real):
        yield stub


def check_kernels(records):
    """Launch each `{"kernel": name, "signature": text}` of the CUDA report; list the faults."""
    command = [sys.executable, "-m", "tools.gpu_sim.driver"]
    done = subprocess.run(
        command, input=json.dumps(records), capture_output=True, text=True, cwd=ROOT, check=False
    )
    if done.returncode:
        return [f"the process with the stub driver ended with {done.returncode}:\n{done.stderr}"]
    return json.loads(done.stdout)
