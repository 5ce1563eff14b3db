"""Launches of real kernels are checked, run as PTX and recorded."""

import numpy as np
import pytest

pytest.importorskip("numba_cuda")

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

    with cupy.cuda.Stream() as stream:
        with pytest.raises(RuntimeError, match="current stream"):
            double[1, 32](cupy.arange(5))
        with pytest.raises(TypeError, match="Numba stream"):
            double[1, 32, stream](cupy.arange(5))


def test_only_contiguous_device_arrays_reach_a_kernel():
    import cudf
    import cupy

    for values in (np.arange(4), cupy.arange(4)[::2], cupy.arange(4).max(), cudf.Series([1])):
        with pytest.raises(TypeError, match="a kernel"):
            double[1, 32](values)
    with pytest.raises(ValueError, match="0 blocks"):
        double[0, 32]


def test_the_schedule_order_reaches_the_runner(gpu):
    import cupy

    gpu.order = "no such order"
    with pytest.raises(ValueError, match="order must be"):
        double[1, 32](cupy.arange(4))
