"""Intersects two short lists in the vector registers: all 64 pairs at once, with no branch.

Numba has no vector types, so these steps are built as LLVM instructions. They are correct on any
processor, but pay only with AVX-512's masked loads and stores. Long lists stay scalar:
gathering their marks, or merging them in blocks, is no faster than one look-up per head.
"""

import functools
from typing import Any

from llvmlite import ir
from numba.core import cgutils, registry, types
from numba.extending import intrinsic

from cugraph_tc._engines.cpu.jit import element_pointer

LANES = 8


@functools.cache
def has_masked_vectors() -> bool:
    """Whether Numba compiles for AVX-512, which its NUMBA_CPU_* settings can turn off."""
    features = registry.cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    return all(f"+avx512{part}" in features for part in ("f", "vl", "bw"))


_LIST, _WORD = types.uint32[::1], types.uint64
_LANE, _BYTE = ir.IntType(32), ir.IntType(8)
_VECTOR, _MASK = ir.VectorType(_LANE, LANES), ir.VectorType(ir.IntType(1), LANES)
_BYTES = ir.VectorType(_BYTE, LANES)


class _Vectors:
    """Emits instructions on vectors of LANES uint32."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def call(self, name: str, result: Any, *args: Any) -> Any:
        prototype = ir.FunctionType(result, [arg.type for arg in args])
        function = cgutils.get_or_insert_function(self.builder.module, prototype, f"llvm.{name}")
        return self.builder.call(function, args)

    def address(self, array: Any, index: Any) -> Any:
        pointer = element_pointer(self.context, self.builder, _LIST, array, index)
        return self.builder.bitcast(pointer, _VECTOR.as_pointer())

    def first_lanes(self, count: Any) -> Any:
        """The mask of the first `count` lanes, or of all if there are fewer."""
        builder, word = self.builder, count.type
        used = self.call("umin.i64", word, count, word(LANES))
        return builder.bitcast(
            builder.trunc(builder.not_(builder.shl(word(-1), used)), _BYTE), _MASK
        )

    def load(self, address: Any, mask: Any, filler: int = 0) -> Any:
        fillers = _VECTOR([filler] * LANES)
        return self.call("masked.load.v8i32.p0", _VECTOR, address, _LANE(4), mask, fillers)

    def add(self, address: Any, amounts: Any, mask: Any = None) -> None:
        builder = self.builder
        if mask is None:
            builder.store(builder.add(builder.load(address, align=4), amounts), address, align=4)
        else:
            sums = builder.add(self.load(address, mask), amounts)
            self.call("masked.store.v8i32.p0", ir.VoidType(), sums, address, _LANE(4), mask)

    def pick(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, len(lanes))(lanes))


@intrinsic
def compare_step(
    typing_context: Any, heads: Any, span: Any, short_span: Any, short_hits: Any, tally: Any
) -> Any:
    """How many heads two spans `(start, stop)` of `heads` share, among the first LANES of each.

    `tally` is `(write, counts, at)`. With `write`, a shared head adds 1 to its lane of
    `counts[at:]` for the first span, and to its lane of `short_hits` for the second.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vectors = _Vectors(context, builder)

        def load(bounds: Any, filler: int) -> Any:
            start, stop = cgutils.unpack_tuple(builder, bounds)
            mask = vectors.first_lanes(builder.sub(stop, start))
            return vectors.load(vectors.address(args[0], start), mask, filler)

        # The fillers are two values that no vertex has.
        tiled = vectors.pick(load(args[1], -1), [*range(LANES)] * LANES)
        spread = vectors.pick(load(args[2], -2), sorted([*range(LANES)] * LANES))
        # Bit j of byte i says that head i of the short list is head j of the other.
        pairs = builder.bitcast(builder.icmp_unsigned("==", tiled, spread), _BYTES)
        hit = vectors.call("vector.reduce.or.v8i8", _BYTE, pairs)
        write, counts, at = cgutils.unpack_tuple(builder, args[4])
        with builder.if_then(write):
            ones = _VECTOR([1] * LANES)
            vectors.add(vectors.address(counts, at), ones, builder.bitcast(hit, _MASK))
            short_hit = builder.icmp_unsigned("!=", pairs, _BYTES([0] * LANES))
            vectors.add(vectors.address(args[3], at.type(0)), builder.zext(short_hit, _VECTOR))
        return builder.zext(builder.ctpop(hit), at.type)

    span = types.UniTuple(_WORD, 2)
    return _WORD(_LIST, span, span, _LIST, types.Tuple((types.boolean, _LIST, _WORD))), generate


@intrinsic
def add_to_lane(typing_context: Any, lanes: Any, lane: Any, amount: Any) -> Any:
    """`lanes[lane] += amount`, on the whole vector."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vectors, word = _Vectors(context, builder), args[1].type
        zeros = _VECTOR([0] * LANES)
        amounts = builder.insert_element(zeros, builder.trunc(args[2], _LANE), word(0))
        only = builder.bitcast(builder.trunc(builder.shl(word(1), args[1]), _BYTE), _MASK)
        amounts = builder.select(only, vectors.pick(amounts, [0] * LANES), zeros)
        vectors.add(vectors.address(args[0], word(0)), amounts)

    return types.void(_LIST, _WORD, _WORD), generate


@intrinsic
def drain_lanes(typing_context: Any, lanes: Any, counts: Any, at: Any, length: Any) -> Any:
    """Add the first `length` lanes to `counts[at:]`, and clear them all."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vectors = _Vectors(context, builder)
        source = vectors.address(args[0], args[2].type(0))
        amounts = builder.load(source, align=4)
        vectors.add(vectors.address(args[1], args[2]), amounts, vectors.first_lanes(args[3]))
        builder.store(_VECTOR([0] * LANES), source, align=4)

    return types.void(_LIST, _LIST, _WORD, _WORD), generate
