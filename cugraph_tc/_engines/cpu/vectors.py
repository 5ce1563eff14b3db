"""Steps on several uint32 at once, in the vector registers.

Numba has no vector types, so these are built as LLVM instructions. They are correct on any
processor, but those with masked loads pay only from AVX2 on. Long lists stay scalar: gathering
their marks, or merging them in blocks, is no faster than one look-up per head.
"""

import functools
from collections.abc import Callable

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cugraph_tc._engines.cpu.jit import Builder, Intrinsic, Values, call_llvm, element_pointer
from cugraph_tc._engines.cpu.numba_internals import (
    Context,
    Signature,
    TypingContext,
    processor_features,
)

LANES = 8
# The elements that the functions named `window_` take at once.
WINDOW = 16

_LIST, _WORD = types.uint32[::1], types.uint64
_SPAN = types.UniTuple(_WORD, 2)
_LANE = ir.IntType(32)
_VECTOR = ir.VectorType(_LANE, LANES)
_ZEROS = _VECTOR([0] * LANES)
# Lanes beyond a list hold one of these two values, which no vertex has.
_FILLER, _OTHER_FILLER = _VECTOR([-1] * LANES), _VECTOR([-2] * LANES)


@functools.cache
def has_avx2() -> bool:
    """Whether Numba compiles for AVX2 or better."""
    return "+avx2" in processor_features()


@functools.cache
def has_avx512() -> bool:
    return {"+avx512f", "+avx512vl", "+avx512bw"} <= set(processor_features())


class _Vectors:
    """Emits instructions on vectors of LANES uint32."""

    def __init__(self, context: Context, builder: Builder) -> None:
        self.context, self.builder = context, builder

    def address(self, array: ir.Value, index: ir.Value, vector: ir.Type = _VECTOR) -> ir.Value:
        pointer = element_pointer(self.context, self.builder, _LIST, array, index)
        return self.builder.bitcast(pointer, vector.as_pointer())

    def lanes_where(self, relation: str, number: ir.Value) -> ir.Value:
        """The mask of the lanes whose index is so related to a 64-bit number."""
        bounded = call_llvm(self.builder, "umin.i64", number.type, number, number.type(LANES))
        numbers = self.repeat(self.builder.trunc(bounded, _LANE), LANES)
        return self.builder.icmp_signed(relation, _VECTOR([*range(LANES)]), numbers)

    def load(self, address: ir.Value, mask: ir.Value, filler: ir.Value = _ZEROS) -> ir.Value:
        operands = address, _LANE(4), mask, filler
        return call_llvm(self.builder, "masked.load.v8i32.p0", _VECTOR, *operands)

    def add(self, address: ir.Value, amounts: ir.Value) -> None:
        builder = self.builder
        builder.store(builder.add(builder.load(address, align=4), amounts), address, align=4)

    def add_to_counts(self, address: ir.Value, amounts: ir.Value, is_shared: ir.Value) -> None:
        """In a shared array, lanes that gain nothing are not touched, as others may write them.

        That takes a masked store, which is slow on AMD's processors.
        """
        builder = self.builder
        with builder.if_else(is_shared) as (shared, private):
            with shared:
                mask = builder.icmp_unsigned("!=", amounts, _ZEROS)
                operands = builder.add(self.load(address, mask), amounts), address, _LANE(4), mask
                call_llvm(builder, "masked.store.v8i32.p0", ir.VoidType(), *operands)
            with private:
                self.add(address, amounts)

    def matches(self, first: ir.Value, second: ir.Value) -> tuple[ir.Value, ir.Value]:
        """For each of two vectors, how often each of its lanes occurs in the other one.

        Every lane meets every other, as the halves of `first` are swapped and the lanes within
        each half of `second` are exchanged. Sums keep LLVM from packing the flags, which is slow.
        """
        builder, half = self.builder, LANES // 2

        def exchange(vector: ir.Value, distance: int) -> ir.Value:
            return self.pick(vector, [lane ^ distance for lane in range(LANES)])

        swapped = exchange(first, half)
        in_first = in_swapped = in_second = _ZEROS
        for distance in range(half):
            moved = exchange(second, distance)
            near = builder.sext(builder.icmp_unsigned("==", first, moved), _VECTOR)
            far = builder.sext(builder.icmp_unsigned("==", swapped, moved), _VECTOR)
            in_first, in_swapped = builder.sub(in_first, near), builder.sub(in_swapped, far)
            in_second = builder.sub(in_second, exchange(builder.add(near, far), distance))
        return builder.add(in_first, exchange(in_swapped, half)), in_second

    def pick(self, vector: ir.Value, lanes: list[int]) -> ir.Value:
        """A vector of these lanes of another."""
        return self.builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, len(lanes))(lanes))

    def repeat(self, value: ir.Value, count: int) -> ir.Value:
        in_first_lane = self.builder.insert_element(_ZEROS, value, _LANE(0))
        return self.pick(in_first_lane, [0] * count)


def _window(context: Context, builder: Builder, array: ir.Value, at: ir.Value) -> ir.Value:
    address = _Vectors(context, builder).address(array, at, ir.VectorType(_LANE, WINDOW))
    return builder.load(address, align=4)


def _as_bits(builder: Builder, flags: ir.Value) -> ir.Value:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))


def _comparing_window(relation: str) -> Callable[..., int]:
    """Gives a bit for each of `array[at:at + WINDOW]`, set if it is so related to `value`."""

    def compare(
        typing: TypingContext, array: types.Array, at: types.Integer, value: types.Integer
    ) -> Intrinsic:
        def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
            window = _window(context, builder, args[0], args[1])
            values = _Vectors(context, builder).repeat(args[2], WINDOW)
            return _as_bits(builder, builder.icmp_unsigned(relation, window, values))

        return _WORD(_LIST, _WORD, types.uint32), emit

    return intrinsic(compare)


window_equal = _comparing_window("==")
window_at_most = _comparing_window("<=")


@intrinsic
def window_overlaps(
    typing: TypingContext, array: types.Array, at: types.Integer, other_at: types.Integer
) -> Intrinsic:
    """Bit i is set if `array[at + i] & array[other_at + i]` is not 0, for each i below WINDOW."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        shared = builder.and_(*(_window(context, builder, args[0], at) for at in args[1:]))
        return _as_bits(builder, builder.icmp_unsigned("!=", shared, shared.type([0] * WINDOW)))

    return _WORD(_LIST, _WORD, _WORD), emit


@intrinsic
def merge_step(
    typing: TypingContext, array: types.Array, span: types.UniTuple, other_span: types.UniTuple
) -> Intrinsic:
    """Compares the last LANES entries of two ascending spans `(start, stop)` of `array`.

    Returns a bit for each entry of the first that the other has too, where bit i stands for
    `stop - LANES + i`; the same for the other; and how many entries of each are now done with.
    Neither span is empty, and neither stops before LANES.
    """

    def emit(context: Context, builder: Builder, signature: Signature, args: Values) -> ir.Value:
        vectors, word = _Vectors(context, builder), ir.IntType(64)

        def load(bounds: ir.Value, filler: ir.Value) -> tuple[ir.Value, ir.Value, ir.Value]:
            start, stop = cgutils.unpack_tuple(builder, bounds)
            at = builder.sub(stop, word(LANES))
            lowest = call_llvm(builder, "umax.i64", word, start, at)
            inside = vectors.lanes_where(">=", builder.sub(lowest, at))
            block = builder.load(vectors.address(args[0], at), align=4)
            least = builder.load(element_pointer(context, builder, _LIST, args[0], lowest))
            return builder.select(inside, block, filler), inside, vectors.repeat(least, LANES)

        def count_from(block: ir.Value, inside: ir.Value, least: ir.Value) -> ir.Value:
            passed = builder.and_(builder.icmp_unsigned(">=", block, least), inside)
            return builder.ctpop(_as_bits(builder, passed))

        block, inside, least = load(args[1], _FILLER)
        other, other_inside, other_least = load(args[2], _OTHER_FILLER)
        matches = vectors.matches(block, other)
        hits = [_as_bits(builder, builder.icmp_signed(">", each, _ZEROS)) for each in matches]
        done = [count_from(block, inside, other_least), count_from(other, other_inside, least)]
        return context.make_tuple(builder, signature.return_type, hits + done)

    return types.UniTuple(_WORD, 4)(_LIST, _SPAN, _SPAN), emit


@intrinsic
def compare_step(
    typing: TypingContext,
    heads: types.Array,
    span: types.UniTuple,
    short_span: types.UniTuple,
    short_hits: types.Array,
    credit: types.Tuple,
) -> Intrinsic:
    """How many heads two spans `(start, stop)` of `heads` share, among the first LANES of each.

    `credit` is `(to_short, to_counts, counts, at, is_shared)`. With `to_short`, a shared head adds
    1 to its lane of `short_hits`, which stands for the second span. With `to_counts`, it adds 1 to
    its lane of `counts[at:]`, which stands for the first. Unless `counts` is shared with other
    threads, all LANES of it are written.
    """

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        vectors = _Vectors(context, builder)

        def load(bounds: ir.Value, filler: ir.Value) -> ir.Value:
            start, stop = cgutils.unpack_tuple(builder, bounds)
            inside = vectors.lanes_where("<", builder.sub(stop, start))
            return vectors.load(vectors.address(args[0], start), inside, filler)

        hits, short = vectors.matches(load(args[1], _FILLER), load(args[2], _OTHER_FILLER))
        to_short, to_counts, counts, at, is_shared = cgutils.unpack_tuple(builder, args[4])
        with builder.if_then(to_counts):
            vectors.add_to_counts(vectors.address(counts, at), hits, is_shared)
        with builder.if_then(to_short):
            vectors.add(vectors.address(args[3], at.type(0)), short)
        return builder.ctpop(_as_bits(builder, builder.icmp_signed(">", hits, _ZEROS)))

    credit = types.Tuple((types.boolean, types.boolean, _LIST, _WORD, types.boolean))
    return _WORD(_LIST, _SPAN, _SPAN, _LIST, credit), emit


@intrinsic
def add_to_lane(
    typing: TypingContext, lanes: types.Array, lane: types.Integer, amount: types.Integer
) -> Intrinsic:
    """`lanes[lane] += amount`, on the whole vector."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        vectors = _Vectors(context, builder)
        amounts = vectors.repeat(builder.trunc(args[2], _LANE), LANES)
        amounts = builder.select(vectors.lanes_where("==", args[1]), amounts, _ZEROS)
        vectors.add(vectors.address(args[0], args[1].type(0)), amounts)

    return types.void(_LIST, _WORD, _WORD), emit


@intrinsic
def clear_lanes(typing: TypingContext, lanes: types.Array) -> Intrinsic:
    """`lanes[:LANES] = 0`, in one store."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        address = _Vectors(context, builder).address(args[0], ir.IntType(64)(0))
        builder.store(_ZEROS, address, align=4)

    return types.void(_LIST), emit


@intrinsic
def add_lanes(
    typing: TypingContext,
    lanes: types.Array,
    counts: types.Array,
    at: types.Integer,
    is_shared: types.Boolean,
) -> Intrinsic:
    """`counts[at:at + LANES] += lanes[:LANES]`. `is_shared` is as for `compare_step`."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        vectors = _Vectors(context, builder)
        amounts = builder.load(vectors.address(args[0], args[2].type(0)), align=4)
        vectors.add_to_counts(vectors.address(args[1], args[2]), amounts, args[3])

    return types.void(_LIST, _LIST, _WORD, types.boolean), emit
