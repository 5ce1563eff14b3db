"""The counters, on kernels whose traffic can be worked out on paper."""

import numpy as np
import pytest

from cugraph_tc._engines.cuda.runtime import cuda, kernel, u32
from tools.gpu_sim import ptx


@kernel
def gather(source, target, stride):
    i = u32(cuda.grid(1))
    target[i] = source[u32(i * stride)]


@pytest.mark.parametrize(("stride", "read"), [(0, 1), (1, 4), (2, 8), (8, 32), (512, 32)])
def test_sectors_follow_coalescing(stride, read):
    counters = ptx.run(gather, 3, 64, (np.zeros(192 * 512, u32), np.zeros(192, u32), stride))
    assert counters.sectors == 6 * (read + 4)
    assert (counters.global_stores, counters.global_atomics, counters.lane_use) == (192, 0, 1)


def test_a_view_off_the_sector_boundary_costs_one_more():
    assert ptx.run(gather, 1, 32, (np.zeros(33, u32)[1:], np.zeros(32, u32), 1)).sectors == 9


def test_straight_code_counts_each_instruction_once_a_warp():
    args = (np.zeros(48, u32), np.zeros(48, u32), 1)
    body = ptx.ptx_of(gather, ptx.signature_of(args)).partition("{")[2]
    length = sum(line.endswith(";") and ".reg" not in line for line in body.splitlines())
    counters = ptx.run(gather, 1, 48, args)
    assert (counters.warp_instructions, counters.active_lanes) == (2 * length, 48 * length)
    assert counters.longest_warp == length


@kernel
def chase(links, out):
    i = u32(cuda.grid(1))
    place = i
    while links[place] != place:
        place = links[place]
    out[i] = place


def test_lanes_idle_through_the_longest_loop_and_then_meet_again():
    links, out = np.arange(1064, dtype=u32), np.zeros(64, u32)
    links[5], links[64:-1] = 64, links[65:]
    counters = ptx.run(chase, 1, 64, (links, out))
    assert out[5] == 1063
    # The first reads and the writes are whole warps; each hop between is one lane.
    assert counters.sectors == 8 + 1000 + 8
    assert counters.lane_use < 0.05
    assert counters.longest_warp > 0.98 * counters.warp_instructions


def test_counters_add():
    both = sum([ptx.Counters(1, 2, 3, 4, 50, 6), ptx.Counters(10, 20, 30, 40, 5, 60)])
    assert both == ptx.Counters(11, 22, 33, 44, 50, 66)
