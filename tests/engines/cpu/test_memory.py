import numpy as np
import pytest

from cugraph_tc._engines.cpu import memory


@pytest.mark.parametrize("length", [0, 5, 2**17, 2**18 + 3, 2**22 + 1])
def test_arrays_are_as_asked_and_large_ones_start_on_a_huge_page(length):
    memory.empty(length, np.uint64).fill(7)  # The next array may get the same memory.
    for array in memory.zeros(length, np.uint64), memory.empty(length, np.uint64):
        assert (array.shape, array.dtype, array.flags.carray) == ((length,), np.uint64, True)
        assert length < 2**17 or array.ctypes.data % 2**21 == 0
    assert not memory.zeros(length, np.uint64).any()
