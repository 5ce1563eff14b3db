"""Compiling to machine code, and the cache of compiled code."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import ModuleType

import numpy as np
import pytest

from cugraph_tc._engines.cuda.runtime import cuda, device_function, kernel, u32, warp_running_sum
from tools.gpu_sim import ptx
from tools.gpu_sim.ptx import cache


@kernel
def rotate(values):
    shared = cuda.shared.array(256, u32)
    shared[cuda.threadIdx.x] = values[cuda.threadIdx.x]
    cuda.syncthreads()
    values[cuda.threadIdx.x] = shared[(cuda.threadIdx.x + 1) & 255]


@pytest.mark.smoke
def test_resources_are_reported_for_every_architecture():
    resources = ptx.assemble(rotate, ptx.signature_of([np.zeros(256, u32)]))
    assert list(resources) == ["sm_75", "sm_80", "sm_90", "sm_120"]
    for arch, used in resources.items():
        assert 4 <= used.registers <= 32
        assert (used.shared_bytes, used.spill_bytes) == (1024, 0)
        assert used.occupancy(arch, 256) == 1


def test_spills_are_reported():
    @cuda.jit(launch_bounds=(1024, 1))
    def hoard(values):
        kept = cuda.local.array(48, np.float64)
        for i in range(48):
            kept[i] = values[i]
        cuda.syncthreads()
        for i in range(48):
            values[i] = kept[47 - i]

    assert ptx.assemble(hoard, ptx.signature_of([np.zeros(48)]))["sm_80"].spill_bytes > 0


@pytest.mark.parametrize(
    ("registers", "shared_bytes", "share"),
    [(32, 0, 1), (33, 0, 0.75), (64, 0, 0.5), (65, 0, 0.375), (32, 40 * 1024, 0.5)],
)
def test_occupancy(registers, shared_bytes, share):
    assert ptx.Resources(registers, shared_bytes, 0).occupancy("sm_80", 256) == share


def test_arguments_are_typed_as_in_a_real_launch():
    args = (np.zeros(4, u32), np.zeros(4)[::2], 1, u32(1), 1.0, True)
    assert ptx.signature_of(args) == tuple(map(rotate.typeof_pyval, args))


def test_a_change_behind_a_device_function_is_never_served_from_the_cache():
    def result(in_closure, in_module):
        settings = ModuleType("settings")
        settings.STEP = in_module

        @device_function
        def number():
            return in_closure + settings.STEP

        @kernel
        def write(out):
            out[0] = number()

        out = np.zeros(1, "i8")
        ptx.run(write, 1, 1, (out,))
        return out[0]

    assert [result(1, 10), result(2, 10), result(2, 20)] == [11, 12, 22]


def test_a_constant_changed_after_compiling_is_an_error():
    @kernel
    def write(out):
        out[0] = number

    number = 1
    cache.fingerprint(write)
    number = 2
    with pytest.raises(RuntimeError, match="a constant of write changed"):
        ptx.ptx_of(write, ptx.signature_of([np.zeros(1)]))


def test_the_key_is_the_same_in_another_process():
    script = (
        "from cugraph_tc._engines.cuda.runtime import warp_running_sum\n"
        "from tools.gpu_sim.ptx.cache import fingerprint\n"
        "print(fingerprint(warp_running_sum))"
    )
    root = cache.FOLDER.parents[1]
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert printed.strip() == str(cache.fingerprint(warp_running_sum))


def test_a_half_written_entry_is_never_read(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FOLDER", tmp_path)

    def interrupted(path):
        path.write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.cached_file("key", ".txt", interrupted)
    whole = "whole" * 100_000
    with ThreadPoolExecutor(8) as pool:
        texts = pool.map(lambda _: cache.cached_text("key", ".txt", lambda: whole), range(16))
    assert set(texts) == {whole}
    assert len(list(tmp_path.iterdir())) == 1
