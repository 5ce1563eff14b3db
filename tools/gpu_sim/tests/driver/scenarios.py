"""What `test_launch_path.py` does over the stub driver. Prints its findings as JSON."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from unittest import mock

import numpy as np

from tools.gpu_sim import driver, report, standins
from tools.gpu_sim.driver import Request

driver.load_stub()

from cugraph_tc import EngineError  # noqa: E402
from cugraph_tc._engines.cuda import driver as engine_driver  # noqa: E402
from cugraph_tc._engines.cuda.arguments import flatten  # noqa: E402
from cugraph_tc._engines.cuda.runtime import kernel, launch  # noqa: E402
from tools.gpu_sim.driver.checks import launch_faults  # noqa: E402


class Pair(NamedTuple):
    array: object
    number: object


@kernel
def store(out, value, others):
    out[0] = value


def every_kind(stub):
    import cupy

    arrays = cupy.zeros((3, 5), "uint8"), cupy.arange(9)[2:], cupy.empty(1, "float64")
    integers = np.uint8(255), np.int16(-2), np.uint32(2**32 - 1), np.uint64(2**64 - 1), -(2**63)
    others = arrays, integers, True, np.False_, np.float32(0.1), -2.5, Pair(arrays[0], np.int32(-7))
    return list(launch_faults(stub, Request(store, 3, 64, (cupy.zeros(1, "int64"), 1, others), 2)))


def first_run(stub):
    import cupy

    out, real_launch = cupy.zeros(1, "int64"), engine_driver.launch

    def faults_with(change):
        with mock.patch.object(engine_driver, "launch", lambda *args: real_launch(*change(*args))):
            return list(launch_faults(stub, Request(store, 3, 64, (out, 1, 2), 1)))

    def swap(loaded, blocks, threads, stream, parameters, times):
        return loaded, blocks, threads, stream, [*parameters[:-2], *parameters[:-3:-1]], times

    found = {"every kind": every_kind(stub), "swapped": faults_with(swap)}
    found["wrong stream"] = faults_with(lambda *args: (*args[:3], 0, *args[4:]))
    found["wrong grid"] = faults_with(lambda loaded, blocks, *rest: (loaded, blocks + 1, *rest))
    with stub.recording() as seen, ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: launch(store, 1, 32, out, number, 0), range(200)))
    found["threads"] = [int.from_bytes(each.parameters[-2], "little") for each in seen]
    try:
        launch(store, 1, 1025, out, 1, 2)
    except EngineError as error:
        found["refusal"] = str(error)
    return found


def whole_calls(stub):
    """Run the doctor's jobs on a user's stream, and check each new kind of launch."""
    from cugraph_tc._doctor import checks, graphs, jobs

    names = {kernel: name for name, kernel in report.kernels().items()}
    checked, faults = set(), []

    def check(request):
        kind = request.kernel, flatten(request.args, [])
        if kind not in checked:
            checked.add(kind)
            faults.extend(f"{names[request.kernel]}: {f}" for f in launch_faults(stub, request))

    with driver.before_each_launch(check):
        import cudf
        import cupy

        with cupy.cuda.Stream(non_blocking=True):
            for job in jobs.JOBS:
                job.run(cudf.from_pandas(graphs.power_law(7)))
            jobs.JOBS[0].run(cudf.from_pandas(graphs.mesh(4)))
            faults += [each.failure for each in checks.check_large_graphs() if each.failure]
    launched = {kernel for kernel, _ in checked}
    missed = [name for kernel, name in names.items() if kernel not in launched]
    return {"faults": faults, "never launched": missed, "kernels": len(launched)}


if __name__ == "__main__":
    with standins.installed(), driver.real_launches():
        print(json.dumps(globals()[sys.argv[1]](driver.load_stub())))
