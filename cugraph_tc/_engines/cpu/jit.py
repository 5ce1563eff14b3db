"""How CPU kernels are compiled, and the machine instructions that Numba does not offer."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.extending import intrinsic

from cugraph_tc._engines.compiling import announce_compiling, deferring_interrupts
from cugraph_tc._engines.cpu.cache import KernelCache

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any], **options: bool) -> Any:
    """Compile on first use, run without the GIL, and keep the machine code on disk."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    with contextlib.suppress(RuntimeError):  # Raised if there is no folder to write to.
        compiled._cache = KernelCache(function)
    compiled.compile = deferring_interrupts()(compiled.compile)
    return compiled


def bare_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that makes no array, and so can pass arrays about without counting references."""
    return kernel(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel, compiled into its callers."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def read_only(array: Any) -> Any:
    """pandas lends read-only arrays, and Numba would compile a second time for the others."""
    view = array.view()
    view.flags.writeable = False
    return view


class _CompileNotice(event.Listener):
    """Says once why a first run is slow. Loading from the cache raises no such event."""

    def on_start(self, started: event.Event) -> None:
        dispatcher = started.data["dispatcher"]
        if (dispatcher.py_func.__module__ or "").startswith("cugraph_tc."):
            announce_compiling("CPU", is_cached=dispatcher.stats.cache_path is not None)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())


def element_pointer(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """The address of `array[index]`, for a contiguous array and a 64-bit index."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def _atomic(operation: str, ordering: str) -> Any:
    """Updates an unsigned `array[index]` that other threads update too, and gives the old value."""

    def update(typing_context: Any, array: Any, index: Any, operand: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pointer = element_pointer(context, builder, array, args[0], args[1])
            return builder.atomic_rmw(operation, pointer, args[2], ordering)

        return array.dtype(array, types.uint64, array.dtype), generate

    return intrinsic(update)


atomic_add = _atomic("add", "monotonic")
# What a thread wrote before it is seen by the next thread to update the same element.
atomic_max = _atomic("umax", "acq_rel")


@intrinsic
def claim(typing_context: Any, array: Any, index: Any, value: Any) -> Any:
    """Set `array[index]` to `value` if it is still 0; return what it holds then."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        outcome = builder.cmpxchg(pointer, args[2].type(0), args[2], "monotonic")
        held, won = builder.extract_value(outcome, 0), builder.extract_value(outcome, 1)
        return builder.select(won, args[2], held)

    return array.dtype(array, types.uint64, array.dtype), generate


@intrinsic
def lock(typing_context: Any, locks: Any, index: Any) -> Any:
    """Spin until `locks[index]` is 0, and take it. Hold one lock at a time, and briefly."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer = element_pointer(context, builder, locks, args[0], args[1])
        word = context.get_value_type(locks.dtype)
        spin, taken = builder.append_basic_block("spin"), builder.append_basic_block("taken")
        builder.branch(spin)
        builder.position_at_end(spin)
        held = builder.atomic_rmw("xchg", pointer, word(1), "acquire")
        builder.cbranch(builder.icmp_unsigned("==", held, word(0)), taken, spin)
        builder.position_at_end(taken)

    return types.void(locks, types.uint64), generate


@intrinsic
def unlock(typing_context: Any, locks: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer = element_pointer(context, builder, locks, args[0], args[1])
        free = context.get_value_type(locks.dtype)(0)
        builder.store_atomic(free, pointer, "release", locks.dtype.bitwidth // 8)

    return types.void(locks, types.uint64), generate


@intrinsic
def bit_count(typing_context: Any, word: Any) -> Any:
    return types.uint64(types.uint64), lambda _, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def scalar_load(typing_context: Any, array: Any, index: Any) -> Any:
    """`array[index]`, which LLVM may not turn into a gather: on many processors that is slower."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        return builder.load_atomic(pointer, "monotonic", array.dtype.bitwidth // 8)

    return array.dtype(array, types.uint64), generate


@intrinsic
def load_word(typing_context: Any, array: Any, index: Any) -> Any:
    """The 8 bytes from `array[index]` on, at any alignment, as a little-endian uint64."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        return builder.load(builder.bitcast(pointer, ir.IntType(64).as_pointer()), align=1)

    return types.uint64(array, types.uint64), generate


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]` into the cache. An index out of range is harmless."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        word = ir.IntType(32)
        prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        read, every_level, data = word(0), word(3), word(1)
        builder.call(
            function, [builder.bitcast(pointer, cgutils.voidptr_t), read, every_level, data]
        )

    return types.void(array, types.uint64), generate
