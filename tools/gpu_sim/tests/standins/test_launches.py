"""Launches of real kernels are checked, run as PTX and recorded."""

import numpy as np
import pytest

pytest.importorskip("numba_cuda")

from cugraph_tc._engines.cuda import runtime
from cugraph_tc._engines.cuda.runtime import launch
from tools.gpu_sim.tests.standins.kernels import double

pytestmark = pytest.mark.standins


def test_a_launch_runs_on_the_callers_stream(gpu):
    import cupy

    values = cupy.arange(5)
    with cupy.cuda.Stream(non_blocking=True) as stream:
        launch(double, 1, 32, values)
    assert values.tolist() == [0, 2, 4, 6, 8]
    assert [(each.name, each.stream) for each in gpu.launches] == [("double", stream.ptr)]


def test_a_launch_on_another_stream_is_refused():
    import cupy

    with cupy.cuda.Stream(), pytest.raises(RuntimeError, match="current stream"):
        runtime.enqueue(double, 1, 32, 0, (cupy.arange(5),), 1)


def test_only_contiguous_device_arrays_reach_a_kernel():
    import cudf
    import cupy

    for values in (np.arange(4), cupy.arange(4)[::2], cupy.arange(4).max(), cudf.Series([1])):
        with pytest.raises(TypeError, match="a kernel"):
            launch(double, 1, 32, values)
    with pytest.raises(ValueError, match="a block of"):
        launch(double, 1, 1025, cupy.arange(4))


def test_a_repeated_launch_runs_each_time(gpu):
    import cupy

    values = cupy.ones(1, "int64")
    launch(double, 1, 32, values, times=3)
    assert (values.tolist(), len(gpu.launches)) == ([8], 3)


def test_the_schedule_order_reaches_the_runner(gpu):
    import cupy

    gpu.order = "no such order"
    with pytest.raises(ValueError, match="order must be"):
        launch(double, 1, 32, cupy.arange(4))
