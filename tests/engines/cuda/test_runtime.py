"""Launching, and the device functions that all kernels share."""

from pathlib import Path

import numpy as np
import pytest

import cugraph_tc
from cugraph_tc._engines.cuda import runtime
from cugraph_tc._engines.cuda.runtime import (
    add_to_total,
    from_lane,
    high_product,
    kernel,
    lanes_below,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
    warp_running_sum,
)
from cugraph_tc._graph import MAX_ROWS
from tests.engines.cuda.rows import CUDA


@kernel
def use_helpers(ascending, out, total):
    i = thread_index()
    if i < u32(len(ascending)):
        x = ascending[i]
        out[0, i], out[1, i] = warp_running_sum(x), from_lane(x, 31)
        out[2, i], out[3, i] = lower_bound(ascending, 3, 60, x), high_product(x, x)
        out[4, i], out[5, i] = lanes_below(), thread_count()
        add_to_total(total, x)


@pytest.mark.smoke
def test_helpers_on_the_whole_range_of_uint32(gpu):
    values = np.sort(np.random.default_rng(0).integers(0, 2**32, 32).repeat(2)).astype("uint64")
    out, total = CUDA.xp.zeros((6, 64), "int64"), CUDA.xp.zeros(1, "int64")
    launch(use_helpers, 128, 64, CUDA.xp.asarray(values.astype(u32)), out, total)
    assert out.tolist() == [
        (values.reshape(2, 32).cumsum(axis=1) % 2**32).ravel().tolist(),
        values[31::32].repeat(32).tolist(),
        (3 + np.searchsorted(values[3:60], values)).tolist(),
        (values * values >> 32).tolist(),
        [2**lane - 1 for lane in range(32)] * 2,
        [128 * 64] * 64,
    ]
    assert int(total[0]) == values.sum() > 2**32


def test_no_blocks_is_no_launch(gpu):
    total = CUDA.xp.zeros(1, "int64")
    launch(use_helpers, 0, 64, CUDA.xp.ones(64, u32), CUDA.xp.zeros((6, 64), "int64"), total)
    assert int(total[0]) == 0


def test_a_grid_stride_cannot_wrap_a_uint32():
    assert [runtime.blocks_for(items) for items in (0, 1, 256, 257)] == [0, 1, 1, 2]
    assert MAX_ROWS - 1 + runtime.blocks_for(MAX_ROWS, 1024) * 1024 < 2**32


def test_one_module_imports_numba_cuda():
    spellings = ("import numba.cuda", "from numba.cuda", "from numba import cuda")
    files = Path(cugraph_tc.__file__).parent.rglob("*.py")
    importers = [file for file in files if any(text in file.read_text() for text in spellings)]
    assert importers == [Path(runtime.__file__)]
