"""Kernels to PTX with NVVM, and PTX to machine code with ptxas, both from NVIDIA's wheels."""

import functools
import re
import subprocess
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from tools.gpu_sim import numba_internals
from tools.gpu_sim.numba_internals import Kernel, Signature
from tools.gpu_sim.ptx.cache import cached_text, fingerprint, numba_settings

ARCHITECTURES = ("sm_75", "sm_80", "sm_90", "sm_120")

# Per multiprocessor: resident threads, resident blocks, bytes of shared memory, and the bytes of
# it that the system keeps for each block. All have 65,536 registers.
_MULTIPROCESSOR = {
    "sm_75": (1024, 16, 64 * 1024, 0),
    "sm_80": (2048, 32, 164 * 1024, 1024),
    "sm_90": (2048, 32, 228 * 1024, 1024),
    "sm_120": (1536, 24, 100 * 1024, 1024),
}


@dataclass(frozen=True)
class Resources:
    """What ptxas reports of a kernel: registers and bytes per thread, shared bytes per block."""

    registers: int
    shared_bytes: int
    spill_bytes: int
    stack_bytes: int = 0

    def occupancy(self, arch: str, threads: int) -> float:
        """The share of a multiprocessor's threads that blocks of this size can fill."""
        most_threads, most_blocks, shared, reserved = _MULTIPROCESSOR[arch]
        warps = -(-threads // 32)
        # Each quarter of the register file is handed to warps in units of 256.
        warps_by_registers = 4 * (16384 // (-(-self.registers // 8) * 256))
        block_bytes = max(128, -(-(self.shared_bytes + reserved) // 128) * 128)
        blocks = min(
            most_blocks,
            most_threads // 32 // warps,
            warps_by_registers // warps,
            shared // block_bytes,
        )
        return blocks * warps * 32 / most_threads


def ptx_of(dispatcher: Kernel, signature: Signature, arch: str = "sm_80") -> str:
    """The PTX of a kernel."""
    signature = tuple(signature)
    key = (
        fingerprint(dispatcher),
        [(repr(kind), getattr(kind, "fields", None)) for kind in signature],
        arch,
        _toolchain(),
        numba_settings(),
    )
    capability = divmod(int(arch.removeprefix("sm_")), 10)

    def compile_kernel():
        nvvm = numba_internals.nvvm_path()
        if nvvm != _wheel_file("libnvvm.so", "nvidia-nvvm", "nvidia-cuda-nvcc-cu12"):
            raise RuntimeError(f"Numba found {nvvm}, not the NVVM of the wheels")
        return numba_internals.compile_ptx(dispatcher, signature, capability)

    return cached_text(key, ".ptx", compile_kernel)


def assemble(dispatcher: Kernel, signature: Signature) -> dict[str, Resources]:
    """Compile a kernel to machine code for each architecture, and give its `Resources` there."""
    return {arch: _assemble(ptx_of(dispatcher, signature, arch), arch) for arch in ARCHITECTURES}


def _assemble(ptx, arch):
    def ptxas():
        program = _wheel_file("ptxas", "nvidia-cuda-nvcc", "nvidia-cuda-nvcc-cu12")
        command = [program, "--verbose", f"--gpu-name={arch}", "--output-file=/dev/null", "-"]
        done = subprocess.run(command, input=ptx, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"ptxas failed for {arch}:\n{done.stderr}")
        return done.stdout + done.stderr

    report = cached_text((ptx, arch, _toolchain()), ".txt", ptxas)

    def total(what):
        return sum(map(int, re.findall(rf"(\d+) bytes {what}", report)))

    registers = int(re.search(r"Used (\d+) registers", report)[1])
    return Resources(registers, total("smem"), total("spill"), total("stack frame"))


@functools.cache
def _toolchain():
    names = ("numba", "numba-cuda", "llvmlite", "numpy", "nvidia-nvvm", "nvidia-cuda-nvcc")
    versions = [wheel.version for wheel in _installed(*names, "nvidia-cuda-nvcc-cu12")]
    return sys.version, versions, Path(numba_internals.__file__).read_text()


def _installed(*names):
    return [wheel for name in names for wheel in metadata.distributions(name=name)]


@functools.cache
def _wheel_file(name, *wheels):
    for wheel in _installed(*wheels):
        for file in wheel.files or ():
            if file.name.startswith(name):
                return Path(file.locate()).resolve()
    raise RuntimeError(f"no wheel provides {name}; run `pip install --group compiler-cu13`")
