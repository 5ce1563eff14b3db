"""Compile CUDA kernels, and run their compiled PTX on the CPU. No GPU or driver is needed.

`compiler` turns a kernel into PTX and machine code. `parser`, `layout` and `decoder` turn the PTX
into a table of instructions, and `runner` hands that to the interpreter in `machine.c`.
`barriers` removes each barrier of the engine in turn, to see that a test notices.
"""

from tools.gpu_sim.numba_internals import signature_of
from tools.gpu_sim.ptx.compiler import ARCHITECTURES, Resources, assemble, ptx_of
from tools.gpu_sim.ptx.errors import Deadlock, KernelFault, LaunchError, UnsupportedPTX
from tools.gpu_sim.ptx.runner import ORDERS, Counters, run

__all__ = [
    "ARCHITECTURES",
    "ORDERS",
    "Counters",
    "Deadlock",
    "KernelFault",
    "LaunchError",
    "Resources",
    "UnsupportedPTX",
    "assemble",
    "ptx_of",
    "run",
    "signature_of",
]
