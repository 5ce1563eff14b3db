"""The two inner steps of the intersection, for the vector units.

Numba has no vector types, and LLVM cannot know that a list never holds a head twice, so it
vectorises neither step by itself. They are written in LLVM's own language. That is correct on
any processor, but it pays only with AVX-512's masked loads, gathers and scatters.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils, registry, types
from numba.extending import intrinsic

from cugraph_tc._engines.cpu.jit import element_pointer

WIDE_LANES = 16
NARROW_LANES = 8


def has_wide_vectors() -> bool:
    """Whether Numba compiles for AVX-512, which its NUMBA_CPU_* settings can turn off."""
    features = registry.cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    return all(f"+avx512{part}" in features for part in ("f", "vl", "bw"))


def _lanes(numbers: list[int]) -> str:
    return f"<{len(numbers)} x i32> <{', '.join(f'i32 {number}' for number in numbers)}>"


def _shared_pieces(lanes: int) -> str:
    vector, mask = f"<{lanes} x i32>", f"<{lanes} x i1>"
    return f"""
declare {vector} @llvm.masked.load.v{lanes}i32.p0(ptr, i32, {mask}, {vector})
declare void @llvm.masked.store.v{lanes}i32.p0({vector}, ptr, i32, {mask})
declare i{lanes} @llvm.ctpop.i{lanes}(i{lanes})

; The first `length` lanes, or all if there are fewer.
define internal {mask} @first{lanes}(i64 %length) alwaysinline {{
  %few = icmp ult i64 %length, {lanes}
  %live = select i1 %few, i64 %length, i64 {lanes}
  %rest = shl i64 -1, %live
  %wide = xor i64 %rest, -1
  %bits = trunc i64 %wide to i{lanes}
  %mask = bitcast i{lanes} %bits to {mask}
  ret {mask} %mask
}}

define internal void @increment{lanes}(ptr %counts, {mask} %hit) alwaysinline {{
  %old = call {vector} @llvm.masked.load.v{lanes}i32.p0(
    ptr %counts, i32 4, {mask} %hit, {vector} zeroinitializer)
  %new = add {vector} %old, splat (i32 1)
  call void @llvm.masked.store.v{lanes}i32.p0({vector} %new, ptr %counts, i32 4, {mask} %hit)
  ret void
}}

define internal i64 @count{lanes}({mask} %hit) alwaysinline {{
  %bits = bitcast {mask} %hit to i{lanes}
  %narrow = call i{lanes} @llvm.ctpop.i{lanes}(i{lanes} %bits)
  %count = zext i{lanes} %narrow to i64
  ret i64 %count
}}
"""


_PROBE = f"""{_shared_pieces(WIDE_LANES)}
declare <16 x i32> @llvm.masked.gather.v16i32.v16p0(<16 x ptr>, i32, <16 x i1>, <16 x i32>)
declare void @llvm.masked.scatter.v16i32.v16p0(<16 x i32>, <16 x ptr>, i32, <16 x i1>)

define weak_odr i64 @cugraph_tc_probe(
    ptr %heads, i64 %length, ptr %counts, i64 %write, ptr %marks) alwaysinline {{
  %live = call <16 x i1> @first16(i64 %length)
  %head = call <16 x i32> @llvm.masked.load.v16i32.p0(
    ptr %heads, i32 4, <16 x i1> %live, <16 x i32> zeroinitializer)
  %where = getelementptr i32, ptr %marks, <16 x i32> %head
  %mark = call <16 x i32> @llvm.masked.gather.v16i32.v16p0(
    <16 x ptr> %where, i32 4, <16 x i1> %live, <16 x i32> zeroinitializer)
  %hit = icmp ne <16 x i32> %mark, zeroinitializer
  %hits = call i64 @count16(<16 x i1> %hit)
  %writing = icmp ne i64 %write, 0
  br i1 %writing, label %tally, label %done
tally:
  %raised = add <16 x i32> %mark, splat (i32 1)
  call void @llvm.masked.scatter.v16i32.v16p0(
    <16 x i32> %raised, <16 x ptr> %where, i32 4, <16 x i1> %hit)
  call void @increment16(ptr %counts, <16 x i1> %hit)
  br label %done
done:
  ret i64 %hits
}}
"""

# Bit 8 i + j of %pairs says that head i of the short list is head j of the other.
_COMPARE = f"""{_shared_pieces(NARROW_LANES)}
declare i8 @llvm.vector.reduce.or.v8i8(<8 x i8>)

define weak_odr i64 @cugraph_tc_compare(
    ptr %heads, i64 %length, ptr %counts, i64 %write,
    ptr %short_heads, i64 %short_length, ptr %short_hits) alwaysinline {{
  %live = call <8 x i1> @first8(i64 %length)
  %short_live = call <8 x i1> @first8(i64 %short_length)
  ; Idle lanes hold two values that no vertex has.
  %head = call <8 x i32> @llvm.masked.load.v8i32.p0(
    ptr %heads, i32 4, <8 x i1> %live, <8 x i32> splat (i32 -1))
  %short = call <8 x i32> @llvm.masked.load.v8i32.p0(
    ptr %short_heads, i32 4, <8 x i1> %short_live, <8 x i32> splat (i32 -2))
  %tiled = shufflevector <8 x i32> %head, <8 x i32> poison, {_lanes([*range(8)] * 8)}
  %spread = shufflevector <8 x i32> %short, <8 x i32> poison, {_lanes(sorted([*range(8)] * 8))}
  %pairs = icmp eq <64 x i32> %tiled, %spread
  %per_short = bitcast <64 x i1> %pairs to <8 x i8>
  %bits = call i8 @llvm.vector.reduce.or.v8i8(<8 x i8> %per_short)
  %hit = bitcast i8 %bits to <8 x i1>
  %hits = call i64 @count8(<8 x i1> %hit)
  %writing = icmp ne i64 %write, 0
  br i1 %writing, label %tally, label %done
tally:
  call void @increment8(ptr %counts, <8 x i1> %hit)
  %short_hit = icmp ne <8 x i8> %per_short, zeroinitializer
  %ones = zext <8 x i1> %short_hit to <8 x i32>
  %old = load <8 x i32>, ptr %short_hits, align 4
  %new = add <8 x i32> %old, %ones
  store <8 x i32> %new, ptr %short_hits, align 4
  br label %done
done:
  ret i64 %hits
}}
"""


def _caller(name: str, source: str) -> Any:
    """Generates a call of `name`. An array and the index after it are passed as one address."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if name not in builder.module.globals:
            context.active_code_library.add_llvm_module(binding.parse_assembly(source))
        values, remaining = [], zip(signature.args, args, strict=True)
        for kind, value in remaining:
            if isinstance(kind, types.Array):
                value = element_pointer(context, builder, kind, value, next(remaining)[1])
            values.append(value)
        prototype = ir.FunctionType(ir.IntType(64), [value.type for value in values])
        return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), values)

    return generate


_LIST, _WORD = types.uint32[::1], types.uint64


@intrinsic
def probe_step(
    typing_context: Any,
    heads: Any,
    at: Any,
    length: Any,
    counts: Any,
    counts_at: Any,
    write: Any,
    marks: Any,
    marks_at: Any,
) -> Any:
    """How many of up to WIDE_LANES heads from `heads[at]` have a nonzero `marks[marks_at + head]`.

    With `write`, each hit adds 1 to its mark, and to its count from `counts[counts_at]` on.
    """
    signature = _WORD(_LIST, _WORD, _WORD, _LIST, _WORD, _WORD, _LIST, types.int64)
    return signature, _caller("cugraph_tc_probe", _PROBE)


@intrinsic
def compare_step(
    typing_context: Any,
    heads: Any,
    at: Any,
    length: Any,
    counts: Any,
    counts_at: Any,
    write: Any,
    short_heads: Any,
    short_at: Any,
    short_length: Any,
    short_hits: Any,
    hits_at: Any,
) -> Any:
    """As `probe_step`, for up to NARROW_LANES heads against a list of no more than that."""
    signature = _WORD(_LIST, _WORD, _WORD, _LIST, _WORD, _WORD, _LIST, _WORD, _WORD, _LIST, _WORD)
    return signature, _caller("cugraph_tc_compare", _COMPARE)
