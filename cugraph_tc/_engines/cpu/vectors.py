"""Intersects two short lists in the vector registers: all 64 pairs at once, with no branch.

Numba has no vector types, so the step is written in LLVM's own language. That is correct on any
processor, but it pays only with AVX-512's masked loads and stores. Long lists stay scalar:
gathering their marks, or merging them in blocks, is no faster than one look-up per head.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils, registry, types
from numba.extending import intrinsic

from cugraph_tc._engines.cpu.jit import element_pointer

LANES = 8


def has_masked_vectors() -> bool:
    """Whether Numba compiles for AVX-512, which its NUMBA_CPU_* settings can turn off."""
    features = registry.cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    return all(f"+avx512{part}" in features for part in ("f", "vl", "bw"))


def _picking(lanes: list[int]) -> str:
    return f"<64 x i32> <{', '.join(f'i32 {lane}' for lane in lanes)}>"


_NAME = "cugraph_tc_compare"
_SOURCE = f"""
declare <8 x i32> @llvm.masked.load.v8i32.p0(ptr, i32, <8 x i1>, <8 x i32>)
declare void @llvm.masked.store.v8i32.p0(<8 x i32>, ptr, i32, <8 x i1>)
declare i8 @llvm.vector.reduce.or.v8i8(<8 x i8>)
declare i8 @llvm.ctpop.i8(i8)

; Up to 8 heads, with `filler` in the lanes past `length`.
define internal <8 x i32> @load_heads(ptr %heads, i64 %length, <8 x i32> %filler) alwaysinline {{
  %few = icmp ult i64 %length, 8
  %used = select i1 %few, i64 %length, i64 8
  %idle = shl i64 -1, %used
  %live = xor i64 %idle, -1
  %bits = trunc i64 %live to i8
  %mask = bitcast i8 %bits to <8 x i1>
  %result = call <8 x i32> @llvm.masked.load.v8i32.p0(
    ptr %heads, i32 4, <8 x i1> %mask, <8 x i32> %filler)
  ret <8 x i32> %result
}}

define weak_odr i64 @{_NAME}(
    ptr %heads, i64 %length, ptr %counts, i64 %write,
    ptr %short_heads, i64 %short_length, ptr %short_hits) alwaysinline {{
  ; The fillers are two values that no vertex has.
  %long = call <8 x i32> @load_heads(ptr %heads, i64 %length, <8 x i32> splat (i32 -1))
  %short = call <8 x i32> @load_heads(ptr %short_heads, i64 %short_length, <8 x i32> splat (i32 -2))
  %tiled = shufflevector <8 x i32> %long, <8 x i32> poison, {_picking([*range(8)] * 8)}
  %spread = shufflevector <8 x i32> %short, <8 x i32> poison, {_picking(sorted([*range(8)] * 8))}
  ; Bit j of byte i says that head i of the short list is head j of the other.
  %pairs = icmp eq <64 x i32> %tiled, %spread
  %bytes = bitcast <64 x i1> %pairs to <8 x i8>
  %bits = call i8 @llvm.vector.reduce.or.v8i8(<8 x i8> %bytes)
  %writing = icmp ne i64 %write, 0
  br i1 %writing, label %tally, label %done
tally:
  %hit = bitcast i8 %bits to <8 x i1>
  %old = call <8 x i32> @llvm.masked.load.v8i32.p0(
    ptr %counts, i32 4, <8 x i1> %hit, <8 x i32> zeroinitializer)
  %new = add <8 x i32> %old, splat (i32 1)
  call void @llvm.masked.store.v8i32.p0(<8 x i32> %new, ptr %counts, i32 4, <8 x i1> %hit)
  %short_hit = icmp ne <8 x i8> %bytes, zeroinitializer
  %ones = zext <8 x i1> %short_hit to <8 x i32>
  %short_old = load <8 x i32>, ptr %short_hits, align 4
  %short_new = add <8 x i32> %short_old, %ones
  store <8 x i32> %short_new, ptr %short_hits, align 4
  br label %done
done:
  %count = call i8 @llvm.ctpop.i8(i8 %bits)
  %hits = zext i8 %count to i64
  ret i64 %hits
}}
"""


@intrinsic
def compare_step(
    typing_context: Any, heads: Any, span: Any, short_span: Any, short_hits: Any, tally: Any
) -> Any:
    """How many heads two spans `(start, stop)` of `heads` share, among the first LANES of each.

    `tally` is `(write, counts, at)`. With `write`, a shared head adds 1 to its lane of
    `counts[at:]` for the first span, and to its lane of `short_hits` for the second.
    """
    array, word = types.uint32[::1], types.uint64
    pair = types.UniTuple(word, 2)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def address(values: Any, index: Any) -> Any:
            return element_pointer(context, builder, array, values, index)

        def listed(bounds: Any) -> list[Any]:
            start, stop = cgutils.unpack_tuple(builder, bounds)
            return [address(args[0], start), builder.sub(stop, start)]

        write, counts, at = cgutils.unpack_tuple(builder, args[4])
        long = ir.IntType(64)
        values = [*listed(args[1]), address(counts, at), builder.zext(write, long)]
        values += [*listed(args[2]), address(args[3], long(0))]
        if _NAME not in builder.module.globals:
            context.active_code_library.add_llvm_module(binding.parse_assembly(_SOURCE))
        prototype = ir.FunctionType(long, [value.type for value in values])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, prototype, _NAME), values
        )

    return word(array, pair, pair, array, types.Tuple((types.boolean, array, word))), generate
