"""How CPU kernels are compiled, and the machine instructions that Numba does not offer.

Kernels cast their indices to uint64. A signed index costs three instructions for Python's
wrap-around, and Numba makes a signed number of a sum of an unsigned and a signed one.

A function marked `@intrinsic` is handed the Numba types of its arguments. It returns its
signature, and a function that emits its LLVM instructions.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils, event
from numba.extending import intrinsic

from cugraph_tc._arrays import Array
from cugraph_tc._engines.compiling import announce_compiling
from cugraph_tc._engines.cpu.numba_internals import (
    NO_REFERENCE_COUNTS,
    Context,
    Signature,
    TypingContext,
    cache_on_disk,
)
from cugraph_tc._engines.interrupts import deferring_interrupts

Result = TypeVar("Result")
Builder: TypeAlias = ir.IRBuilder
Values: TypeAlias = Sequence[ir.Value]
Intrinsic: TypeAlias = tuple[Signature, Callable[[Context, Builder, Signature, Values], object]]

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Result], **options: bool) -> Callable[..., Result]:
    """Compile on first use, run without the GIL, and keep the machine code on disk."""
    compiled = numba.njit(**_OPTIONS, **options)(function)
    cache_on_disk(compiled)
    compiled.compile = deferring_interrupts()(compiled.compile)
    return compiled


def bare_kernel(function: Callable[..., Result]) -> Callable[..., Result]:
    """A kernel that makes no array, and so can pass arrays about without counting references."""
    return kernel(function, **NO_REFERENCE_COUNTS)


def inlined(function: Callable[..., Result]) -> Callable[..., Result]:
    """A piece of a kernel, compiled into its callers."""
    return numba.njit(inline="always", **_OPTIONS)(function)


def read_only(array: Array) -> Array:
    """A read-only view, as pandas lends. Numba would compile a second time for a writable array."""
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


def element_pointer(
    context: Context, builder: Builder, array_type: types.Array, array: ir.Value, index: ir.Value
) -> ir.Value:
    """The address of `array[index]`, for a contiguous array and a 64-bit index."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


def call_llvm(builder: Builder, name: str, result: ir.Type, *args: ir.Value) -> ir.Value:
    """Emit a call of one of LLVM's built-in functions."""
    prototype = ir.FunctionType(result, [arg.type for arg in args])
    function = cgutils.get_or_insert_function(builder.module, prototype, f"llvm.{name}")
    return builder.call(function, args)


def _atomic(operation: str, ordering: str) -> Callable[..., int]:
    """Updates an unsigned `array[index]` that other threads update too, and gives the old value."""

    def update(
        typing: TypingContext, array: types.Array, index: types.Integer, operand: types.Integer
    ) -> Intrinsic:
        def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
            pointer = element_pointer(context, builder, array, args[0], args[1])
            return builder.atomic_rmw(operation, pointer, args[2], ordering)

        return array.dtype(array, types.uint64, array.dtype), emit

    return intrinsic(update)


atomic_add = _atomic("add", "monotonic")
# What a thread wrote before it is seen by the next thread to update the same element.
atomic_max = _atomic("umax", "acq_rel")


@intrinsic
def claim(
    typing: TypingContext, array: types.Array, index: types.Integer, value: types.Integer
) -> Intrinsic:
    """Set `array[index]` to `value` if it is still 0; return what it holds then."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        outcome = builder.cmpxchg(pointer, args[2].type(0), args[2], "monotonic")
        held, won = builder.extract_value(outcome, 0), builder.extract_value(outcome, 1)
        return builder.select(won, args[2], held)

    return array.dtype(array, types.uint64, array.dtype), emit


@intrinsic
def lock(typing: TypingContext, locks: types.Array, index: types.Integer) -> Intrinsic:
    """Spin until `locks[index]` is 0, and take it. Hold one lock at a time, and briefly."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        pointer = element_pointer(context, builder, locks, args[0], args[1])
        word = context.get_value_type(locks.dtype)
        spin, taken = builder.append_basic_block("spin"), builder.append_basic_block("taken")
        builder.branch(spin)
        builder.position_at_end(spin)
        held = builder.atomic_rmw("xchg", pointer, word(1), "acquire")
        builder.cbranch(builder.icmp_unsigned("==", held, word(0)), taken, spin)
        builder.position_at_end(taken)

    return types.void(locks, types.uint64), emit


@intrinsic
def unlock(typing: TypingContext, locks: types.Array, index: types.Integer) -> Intrinsic:
    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        pointer = element_pointer(context, builder, locks, args[0], args[1])
        free = context.get_value_type(locks.dtype)(0)
        builder.store_atomic(free, pointer, "release", locks.dtype.bitwidth // 8)

    return types.void(locks, types.uint64), emit


@intrinsic
def bit_count(typing: TypingContext, word: types.Integer) -> Intrinsic:
    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        return builder.ctpop(args[0])

    return types.uint64(types.uint64), emit


@intrinsic
def leading_zeros(typing: TypingContext, word: types.Integer) -> Intrinsic:
    """The zero bits above the highest one of a uint64; 64 for 0."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        return builder.ctlz(args[0], cgutils.false_bit)

    return types.uint64(types.uint64), emit


@intrinsic
def trailing_zeros(typing: TypingContext, word: types.Integer) -> Intrinsic:
    """The zero bits below the lowest one of a uint64; 64 for 0."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        return builder.cttz(args[0], cgutils.false_bit)

    return types.uint64(types.uint64), emit


@intrinsic
def choose(
    typing: TypingContext, condition: types.Boolean, yes: types.Integer, no: types.Integer
) -> Intrinsic:
    """`yes if condition else no` as a uint64, which LLVM may not turn into a branch."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return types.uint64(condition, types.uint64, types.uint64), emit


@intrinsic
def scalar_load(typing: TypingContext, array: types.Array, index: types.Integer) -> Intrinsic:
    """`array[index]`, which LLVM may not turn into a gather: on many processors that is slower."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        return builder.load_atomic(pointer, "monotonic", array.dtype.bitwidth // 8)

    return array.dtype(array, types.uint64), emit


@intrinsic
def load_word(typing: TypingContext, array: types.Array, index: types.Integer) -> Intrinsic:
    """The 8 bytes from `array[index]` on, at any alignment, as a little-endian uint64."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        pointer = element_pointer(context, builder, array, args[0], args[1])
        return builder.load(builder.bitcast(pointer, ir.IntType(64).as_pointer()), align=1)

    return types.uint64(array, types.uint64), emit


def _prefetching(to_write: bool) -> Callable[..., None]:
    """Starts loading `array[index]` into the cache. An index out of range is harmless."""

    def fetch(typing: TypingContext, array: types.Array, index: types.Integer) -> Intrinsic:
        def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
            pointer = element_pointer(context, builder, array, args[0], args[1])
            address, word = builder.bitcast(pointer, cgutils.voidptr_t), ir.IntType(32)
            purpose, every_level, data = word(int(to_write)), word(3), word(1)
            call_llvm(builder, "prefetch.p0", ir.VoidType(), address, purpose, every_level, data)

        return types.void(array, types.uint64), emit

    return intrinsic(fetch)


prefetch = _prefetching(to_write=False)
# This also takes the line from the other cores, so that an atomic update need not wait for them.
prefetch_to_write = _prefetching(to_write=True)
