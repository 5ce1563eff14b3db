"""Launch a kernel's compiled PTX on the CPU."""

import ctypes
import functools
import inspect
import math
import operator
import threading
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import numpy as np

from tools.gpu_sim.numba_internals import Kernel, is_kernel, signature_of
from tools.gpu_sim.ptx.cache import shared_library
from tools.gpu_sim.ptx.compiler import ptx_of
from tools.gpu_sim.ptx.decoder import Program, c_enum, global_address, window_address
from tools.gpu_sim.ptx.errors import Deadlock, KernelFault, LaunchError
from tools.gpu_sim.ptx.parser import parse

ORDERS = tuple(name.lower() for name in c_enum("Order"))
"""Schedules, all of which hardware may follow.

- forward, reverse: one block at a time, and each warp runs until it must wait.
- shuffled: four blocks at a time, in random order, with warps interrupted before their writes.
- diverged: as shuffled, and each lane runs alone until it must wait, which shows a missing
  `syncwarp`. Its counters mean nothing.
"""

_SPACES = c_enum("Space")
_FAULTS = list(c_enum("Fault"))
_MOST_SHARED_BYTES = 48 * 1024
_scratch = threading.local()


@dataclass(frozen=True)
class Counters:
    """Counts of PTX work, not timings. In a sum, `longest_warp` is the larger of the two."""

    warp_instructions: int = 0
    active_lanes: int = 0
    """Summed over warp instructions, so at most 32 times as many."""
    sectors: int = 0
    """The distinct 32-byte pieces of global or local memory that each instruction touches."""
    global_atomics: int = 0
    """Counted by lane, as are `global_stores`."""
    longest_warp: int = 0
    global_stores: int = 0

    def __add__(self, other):
        sums = dict(zip(vars(self), map(operator.add, astuple(self), astuple(other)), strict=True))
        return Counters(**sums | {"longest_warp": max(self.longest_warp, other.longest_warp)})

    def __radd__(self, other):
        return self if other == 0 else NotImplemented

    @property
    def lane_use(self) -> float:
        """The share of lanes that were active, over all instructions."""
        return self.active_lanes / (32 * self.warp_instructions) if self.warp_instructions else 0.0


class _Launch(ctypes.Structure):
    _fields_ = tuple(
        (name, ctypes.c_uint64)
        for name in (
            *("code", "prologue", "constants", "globals", "windows", "block_order", "scratch"),
            *(
                "prologue_length",
                "register_count",
                "constant_count",
                "global_count",
                "window_count",
            ),
            *("shared_bytes", "local_bytes", "grid_x", "grid_y", "grid_z"),
            *("block_x", "block_y", "block_z", "resident", "order", "random", "lap_limit"),
            *(field.name for field in fields(Counters)),
            *("fault", "fault_at", "fault_block", "fault_thread", "fault_address"),
        )
    )


def run(
    dispatcher: Kernel,
    blocks: int | tuple[int, ...],
    threads: int | tuple[int, ...],
    args: tuple[object, ...],
    order: str = "forward",
    *,
    seed: int = 0,
    arch: str = "sm_80",
    shared_bytes: int = 0,
    lap_limit: int = 2**26,
) -> Counters:
    """Run `dispatcher[blocks, threads](*args)`, changing NumPy arrays in place; give `Counters`.

    `order` is one of `ORDERS`, and `seed` varies the random ones. `shared_bytes` sizes dynamic
    shared memory. A warp that goes round its loops more than `lap_limit` times counts as hung.
    """
    if not is_kernel(dispatcher):
        raise LaunchError(f"{dispatcher.__name__} is a device function, not a kernel")
    if order not in ORDERS:
        raise ValueError(f"order must be one of {ORDERS}, not {order!r}")
    if len(args) != dispatcher.py_func.__code__.co_argcount:
        raise TypeError(f"{dispatcher.__name__}{inspect.signature(dispatcher)} got {len(args)}")
    grid = _dimensions(blocks, (2**31 - 1, 65535, 65535), "grid")
    block = _dimensions(threads, (1024, 1024, 64), "block")
    program = _program(dispatcher, signature_of(args), arch)
    if math.prod(block) > program.kernel.most_threads:
        raise LaunchError(f"a block of {threads} is over {program.kernel.most_threads} threads")

    # A region tells the interpreter where a variable or an array lies. A constant is a register
    # that is set before the kernel starts, as each parameter is.
    windows, shared, local = _windows(program, shared_bytes)
    variables = [program.kernel.variables[name] for name in program.globals]
    arrays = [np.frombuffer(v.initial.ljust(v.size, b"\0"), "u1") for v in variables]
    regions = [_region(array, slot)[0] for slot, array in enumerate(arrays)]
    constants = list(program.constants.items())
    constants.append((program.registers["%dynamic_smem_size"], shared_bytes))
    words = list(_parameter_words(args, regions))
    constants += [pair for pair in zip(program.parameters, words, strict=True) if pair[0]]

    # The scratch space holds the registers, shared and local memory of the blocks that run at once.
    random = order in ("shuffled", "diverged")
    resident, warps = 4 if random else 1, -(-math.prod(block) // 32)
    needed = resident * (shared + warps * 32 * (8 * len(program.registers) + local)) + 64
    if len(getattr(_scratch, "bytes", ())) < needed:
        _scratch.bytes = np.empty(needed, "u1")
    tables = [np.array(table, "u8") for table in (constants, regions, windows)]
    block_order = np.random.default_rng(seed).permutation(math.prod(grid)) if random else None
    launch = _Launch(
        *(table.ctypes.data for table in (program.code, program.prologue, *tables)),
        block_order.ctypes.data if random else 0,
        _rounded_up(_scratch.bytes.ctypes.data, 64),
        len(program.prologue),
        *(len(program.registers), len(constants), len(regions), len(windows), shared, local),
        *(*grid, *block, resident, ORDERS.index(order), seed, lap_limit),
    )
    _machine().run(ctypes.byref(launch))
    if launch.fault:
        raise _fault(dispatcher, program, launch, args, regions)
    return Counters(*(getattr(launch, field.name) for field in fields(Counters)))


def _dimensions(sizes, limits, what):
    sizes = tuple(sizes) if isinstance(sizes, (tuple, list)) else (sizes,)
    if not all(isinstance(size, (int, np.integer)) for size in sizes) or not 1 <= len(sizes) <= 3:
        raise LaunchError(f"a {what} is one to three integers, not {sizes}")
    sizes = (*map(int, sizes), 1, 1)[:3]
    if not all(1 <= size <= limit for size, limit in zip(sizes, limits, strict=True)):
        raise LaunchError(f"a {what} of {sizes} is outside (1, 1, 1) to {limits}")
    return sizes


def _rounded_up(number, unit):
    return -(-number // unit) * unit


@functools.cache
def _program(dispatcher, signature, arch):
    return Program(parse(ptx_of(dispatcher, signature, arch)))


def _windows(program, dynamic_bytes):
    """The regions of shared and local variables, and the bytes that each kind takes."""
    regions, used = [], {"shared": 0, "local": 0}
    for slot, name in enumerate(program.windows):
        variable = program.kernel.variables[name]
        size = dynamic_bytes if variable.size is None else variable.size
        space = variable.space
        regions.append((window_address(slot), size, used[space], 1, _SPACES[space.upper()]))
        used[space] += _rounded_up(size, 16)
    if used["shared"] > _MOST_SHARED_BYTES:
        raise LaunchError(f"{used['shared']} bytes of shared memory are over {_MOST_SHARED_BYTES}")
    return regions, _rounded_up(used["shared"], 64), used["local"]


def _region(array, slot):
    """An array's region, and the address of its first element."""
    pointer = array.ctypes.data
    low, high = pointer, pointer + array.nbytes
    if not array.flags.forc:
        low, high = np.lib.array_utils.byte_bounds(array)
    # A device allocation starts on a 256-byte boundary, and a view keeps its distance from that.
    owner = array.base.ctypes.data if isinstance(array.base, np.ndarray) else low
    start = global_address(slot) + (low - owner) % 256
    return (start, high - low, low, array.flags.writeable, _SPACES["GLOBAL"]), start + pointer - low


def _parameter_words(args, regions):
    """The arguments as Numba passes them. Appends each array to `regions`."""
    for arg in args:
        if isinstance(arg, np.ndarray):
            region, address = _region(arg, len(regions))
            regions.append(region)
            yield from (0, 0, arg.size, arg.itemsize, address, *arg.shape)
            yield from (stride % 2**64 for stride in arg.strides)
        elif isinstance(arg, tuple):
            yield from _parameter_words(arg, regions)
        else:
            yield int.from_bytes(np.asarray(arg).tobytes(), "little")


def _array_names(names, args):
    for name, arg in zip(names, args, strict=True):
        if isinstance(arg, np.ndarray):
            yield name, arg
        elif isinstance(arg, tuple):
            yield from _array_names([f"{name}[{i}]" for i in range(len(arg))], arg)


def _fault(dispatcher, program, launch, args, regions):
    kind = _FAULTS[launch.fault]
    what = kind.lower().replace("_", " ")
    address = launch.fault_address
    arrays = list(_array_names(inspect.signature(dispatcher.py_func).parameters, args))
    slot = (address >> 40) - 2
    if 0 <= slot - len(program.globals) < len(arrays):
        name, array = arrays[slot - len(program.globals)]
        element = (address - regions[slot][0]) // array.itemsize
        what += f" at element {element} of `{name}`, which has {array.size}"
    elif address and address >> 24 < len(program.windows):
        variable = program.kernel.variables[program.windows[address >> 24]]
        byte = address - window_address(address >> 24)
        what += f" at byte {byte} of a {variable.space} array of {variable.size} bytes"
    error = Deadlock if kind in ("DEADLOCK", "ENDLESS", "DIFFERENT_BARRIERS") else KernelFault
    return error(
        f"{dispatcher.__name__}, block {launch.fault_block}, thread {launch.fault_thread}: "
        f"{what}, in `{program.statements[launch.fault_at]}`"
    )


@functools.cache
def _machine():
    from llvmlite.binding import get_host_cpu_features

    options = ["-O3", "-march=native", "-frounding-math", "-ffp-contract=off"]
    options += ["-fno-strict-aliasing"]
    features = get_host_cpu_features()
    options += ["-mprefer-vector-width=512"] if features.get("avx512f") else []
    return shared_library(Path(__file__).with_name("machine.c"), options, features.flatten())
