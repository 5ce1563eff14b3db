"""Steps on several uint32 at once, in the vector registers.

Numba has no vector types, so these are built as LLVM instructions. They are correct on any
processor. Those on short lists pay only with AVX-512's masked loads and stores. Long lists stay
scalar: gathering their marks, or merging them in blocks, is no faster than one look-up per head.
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
_LANE, _BYTE = ir.IntType(32), ir.IntType(8)
_VECTOR, _MASK = ir.VectorType(_LANE, LANES), ir.VectorType(ir.IntType(1), LANES)
_BYTES = ir.VectorType(_BYTE, LANES)


@functools.cache
def has_masked_vectors() -> bool:
    """Whether Numba compiles for AVX-512."""
    return {"+avx512f", "+avx512vl", "+avx512bw"} <= set(processor_features())


class _Vectors:
    """Emits instructions on vectors of LANES uint32."""

    def __init__(self, context: Context, builder: Builder) -> None:
        self.context, self.builder = context, builder

    def address(self, array: ir.Value, index: ir.Value, vector: ir.Type = _VECTOR) -> ir.Value:
        pointer = element_pointer(self.context, self.builder, _LIST, array, index)
        return self.builder.bitcast(pointer, vector.as_pointer())

    def first_lanes(self, count: ir.Value) -> ir.Value:
        """The mask of the first `count` lanes, or of all if there are fewer."""
        builder, word = self.builder, count.type
        used = call_llvm(builder, "umin.i64", word, count, word(LANES))
        return builder.bitcast(
            builder.trunc(builder.not_(builder.shl(word(-1), used)), _BYTE), _MASK
        )

    def load(self, address: ir.Value, mask: ir.Value, filler: int = 0) -> ir.Value:
        operands = address, _LANE(4), mask, _VECTOR([filler] * LANES)
        return call_llvm(self.builder, "masked.load.v8i32.p0", _VECTOR, *operands)

    def add(self, address: ir.Value, amounts: ir.Value, mask: ir.Value | None = None) -> None:
        builder = self.builder
        if mask is None:
            builder.store(builder.add(builder.load(address, align=4), amounts), address, align=4)
        else:
            operands = builder.add(self.load(address, mask), amounts), address, _LANE(4), mask
            call_llvm(builder, "masked.store.v8i32.p0", ir.VoidType(), *operands)

    def pick(self, vector: ir.Value, lanes: list[int]) -> ir.Value:
        """A vector of these lanes of another."""
        return self.builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, len(lanes))(lanes))

    def repeat(self, value: ir.Value, count: int) -> ir.Value:
        in_first_lane = self.builder.insert_element(_VECTOR([0] * LANES), value, _LANE(0))
        return self.pick(in_first_lane, [0] * count)


def _window(context: Context, builder: Builder, array: ir.Value, at: ir.Value) -> ir.Value:
    address = _Vectors(context, builder).address(array, at, ir.VectorType(_LANE, WINDOW))
    return builder.load(address, align=4)


def _as_bits(builder: Builder, flags: ir.Value) -> ir.Value:
    return builder.zext(builder.bitcast(flags, ir.IntType(WINDOW)), ir.IntType(64))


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
def compare_step(
    typing: TypingContext,
    heads: types.Array,
    span: types.UniTuple,
    short_span: types.UniTuple,
    short_hits: types.Array,
    credit: types.Tuple,
) -> Intrinsic:
    """How many heads two spans `(start, stop)` of `heads` share, among the first LANES of each.

    All 64 pairs are compared at once. `credit` is `(to_short, to_counts, counts, at)`. With
    `to_short`, a shared head adds 1 to its lane of `short_hits`, which stands for the second
    span. With `to_counts`, it adds 1 to its lane of `counts[at:]`, which stands for the first.
    """

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> ir.Value:
        vectors = _Vectors(context, builder)

        def load(bounds: ir.Value, filler: int) -> ir.Value:
            start, stop = cgutils.unpack_tuple(builder, bounds)
            mask = vectors.first_lanes(builder.sub(stop, start))
            return vectors.load(vectors.address(args[0], start), mask, filler)

        # The fillers are two values that no vertex has.
        tiled = vectors.pick(load(args[1], -1), [*range(LANES)] * LANES)
        spread = vectors.pick(load(args[2], -2), sorted([*range(LANES)] * LANES))
        # Bit j of byte i says that head i of the short list is head j of the other.
        pairs = builder.bitcast(builder.icmp_unsigned("==", tiled, spread), _BYTES)
        hit = call_llvm(builder, "vector.reduce.or.v8i8", _BYTE, pairs)
        to_short, to_counts, counts, at = cgutils.unpack_tuple(builder, args[4])
        with builder.if_then(to_counts):
            ones = _VECTOR([1] * LANES)
            vectors.add(vectors.address(counts, at), ones, builder.bitcast(hit, _MASK))
        with builder.if_then(to_short):
            short_hit = builder.icmp_unsigned("!=", pairs, _BYTES([0] * LANES))
            vectors.add(vectors.address(args[3], at.type(0)), builder.zext(short_hit, _VECTOR))
        return builder.zext(builder.ctpop(hit), at.type)

    span = types.UniTuple(_WORD, 2)
    credit = types.Tuple((types.boolean, types.boolean, _LIST, _WORD))
    return _WORD(_LIST, span, span, _LIST, credit), emit


@intrinsic
def add_to_lane(
    typing: TypingContext, lanes: types.Array, lane: types.Integer, amount: types.Integer
) -> Intrinsic:
    """`lanes[lane] += amount`, on the whole vector."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        vectors, word = _Vectors(context, builder), args[1].type
        amounts = vectors.repeat(builder.trunc(args[2], _LANE), LANES)
        only = builder.bitcast(builder.trunc(builder.shl(word(1), args[1]), _BYTE), _MASK)
        amounts = builder.select(only, amounts, _VECTOR([0] * LANES))
        vectors.add(vectors.address(args[0], word(0)), amounts)

    return types.void(_LIST, _WORD, _WORD), emit


@intrinsic
def clear_lanes(typing: TypingContext, lanes: types.Array) -> Intrinsic:
    """`lanes[:LANES] = 0`, in one store."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        address = _Vectors(context, builder).address(args[0], ir.IntType(64)(0))
        builder.store(_VECTOR([0] * LANES), address, align=4)

    return types.void(_LIST), emit


@intrinsic
def add_lanes(
    typing: TypingContext,
    lanes: types.Array,
    counts: types.Array,
    at: types.Integer,
    length: types.Integer,
) -> Intrinsic:
    """`counts[at:at + length] += lanes[:length]`, for a length of at most LANES."""

    def emit(context: Context, builder: Builder, _: Signature, args: Values) -> None:
        vectors = _Vectors(context, builder)
        amounts = builder.load(vectors.address(args[0], args[2].type(0)), align=4)
        vectors.add(vectors.address(args[1], args[2]), amounts, vectors.first_lanes(args[3]))

    return types.void(_LIST, _LIST, _WORD, _WORD), emit
