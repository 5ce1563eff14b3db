"""The undocumented names of numba-cuda still mean what the simulator takes them to mean."""

import numpy as np
import pytest

from tools.gpu_sim import numba_internals

pytest.importorskip("numba_cuda")
pytestmark = [pytest.mark.cuda, pytest.mark.smoke]


def test_a_kernel_is_told_from_other_functions_typed_and_compiled():
    from numba import cuda

    from cugraph_tc._engines.cuda.runtime import lane_index
    from tools.gpu_sim.tests.standins.kernels import double

    assert list(map(numba_internals.is_kernel, (double, lane_index, print))) == [True, False, False]
    assert numba_internals.intrinsic_definition(cuda.syncthreads).__name__ == "syncthreads"
    assert numba_internals.intrinsic_definition(double) is None
    assert "nvvm" in numba_internals.nvvm_path().name
    signature = numba_internals.signature_of((np.zeros(1, np.int64),))
    assert list(map(str, signature)) == ["array(int64, 1d, C)"]
    assert ".target sm_90" in numba_internals.compile_ptx(double, signature, (9, 0))
