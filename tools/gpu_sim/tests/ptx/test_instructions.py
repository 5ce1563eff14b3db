"""The runner's arithmetic, atomics and warp operations, against Python and NumPy."""

import math

import numpy as np
import pytest

from cugraph_tc._engines.cuda.runtime import ALL_LANES, cuda, i32, i64, kernel, u32, u64
from tools.gpu_sim import ptx

# NVVM has one back end up to sm_90 and another after it, and they choose different instructions.
both_back_ends = pytest.mark.parametrize("arch", ["sm_80", "sm_120"])


def integers(dtype, seed, count=256):
    rng, limits = np.random.default_rng(seed), np.iinfo(dtype)
    values = rng.integers(limits.min, limits.max, count, dtype, endpoint=True)
    values[::2] >>= rng.integers(0, limits.bits, count // 2).astype(dtype)
    values[rng.permutation(count)[:32]] = [0, 1, limits.min + 1, limits.max] * 8
    return values


@kernel
def integer_operations(left, right, out):
    i = cuda.grid(1)
    a, b = left[i], right[i]
    shift = np.uint8(b) & np.uint8(7)
    out[0, i], out[1, i], out[2, i] = a + b, a - b, a * b
    out[3, i], out[4, i], out[5, i], out[6, i] = a & b, a | b, a ^ b, ~a
    out[7, i], out[8, i], out[9, i], out[10, i] = min(a, b), max(a, b), a < b, a >= b
    out[11, i], out[12, i], out[13, i] = a << shift, a >> shift, a // np.uint8(7)
    if b != 0:
        out[14, i], out[15, i] = a // b, a % b


@pytest.mark.parametrize(
    ("dtype", "arch"),
    [(dtype, "sm_80") for dtype in ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8")]
    + [("i4", "sm_120"), ("u8", "sm_120")],
)
def test_integer_arithmetic(dtype, arch):
    a, b = integers(dtype, 1), integers(dtype, 2)
    out = np.zeros((16, len(a)), dtype)
    ptx.run(integer_operations, 2, 128, (a, b, out), arch=arch)
    with np.errstate(all="ignore"):
        expected = [a + b, a - b, a * b, a & b, a | b, a ^ b, ~a, np.minimum(a, b)]
        expected += [np.maximum(a, b), a < b, a >= b, a << (b & 7), a >> (b & 7), a // 7]
        expected += [a // b, a % b]
    np.testing.assert_array_equal(out, np.array(expected, dtype))


@kernel
def bit_operations(values, out):
    i = cuda.grid(1)
    x = values[i]
    out[i, 0], out[i, 1] = cuda.popc(x), cuda.clz(x)
    out[i, 2], out[i, 3] = cuda.ffs(x), cuda.brev(x)
    out[i, 4] = (x >> u32(5)) & u32(0x3FF)
    out[i, 5] = u32(u32(x) << u32(9) | u32(x) >> u32(23))
    out[i, 6] = i64(np.int8(x >> u32(8)))


@both_back_ends
@pytest.mark.parametrize("bits", [32, 64])
def test_bit_operations(bits, arch):
    values = integers(f"uint{bits}", 3)
    out = np.zeros((len(values), 7), u64)
    ptx.run(bit_operations, 1, 256, (values, out), arch=arch)
    for x, row in zip(values.tolist(), out.tolist(), strict=True):
        low = f"{x % 2**32:032b}"
        assert row == [
            x.bit_count(),
            bits - x.bit_length(),
            (x & -x).bit_length(),
            int(f"{x:0{bits}b}"[::-1], 2),
            x // 32 % 1024,
            int(low[9:] + low[:9], 2),
            ((x // 256 + 128) % 256 - 128) % 2**64,
        ]


@kernel
def float_operations(left, right, exact, close):
    i = cuda.grid(1)
    a, b = left[i], right[i]
    exact[0, i], exact[1, i], exact[2, i], exact[3, i] = a + b, a - b, a * b, a / b
    exact[4, i], exact[5, i], exact[6, i] = -a, math.sqrt(abs(a)), math.copysign(a, b)
    exact[7, i], exact[8, i], exact[9, i] = math.floor(a), math.ceil(a), i64(a)
    exact[10, i], exact[11, i], exact[12, i] = a < b, math.isnan(b), np.float32(a)
    exact[13, i], exact[14, i] = cuda.fma(a, a, a) > 0, u32(abs(a))
    close[0, i], close[1, i] = cuda.cbrt(a), math.log(abs(a))
    close[2, i], close[3, i] = math.exp(a / 100), abs(a) ** (1 / 3)


@both_back_ends
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_float_arithmetic(dtype, arch):
    a, b = np.random.default_rng(4).normal(0, 300, (2, 64)).astype(dtype)
    b[:3] = np.nan, np.inf, 0
    exact, close = np.zeros((15, 64), dtype), np.zeros((4, 64), dtype)
    ptx.run(float_operations, 1, 64, (a, b, exact, close), arch=arch)
    with np.errstate(all="ignore"):
        expected = [a + b, a - b, a * b, a / b, -a, np.sqrt(abs(a)), np.copysign(a, b)]
    expected += [np.floor(a), np.ceil(a), np.trunc(a), a < b, np.isnan(b), a.astype("f4")]
    expected += [(a > 0) | (a < -1), np.trunc(abs(a))]
    np.testing.assert_array_equal(exact, np.array(expected, dtype))
    expected = [np.cbrt(a), np.log(abs(a)), np.exp(a / 100), np.cbrt(abs(a))]
    np.testing.assert_allclose(close, expected, rtol=16 * np.finfo(dtype).eps)


@kernel
def integer_atomics(values, cells, tickets, exchanged):
    i = cuda.grid(1)
    x = values[i]
    cuda.atomic.add(cells, 0, x)
    cuda.atomic.sub(cells, 1, x)
    cuda.atomic.min(cells, 2, x)
    cuda.atomic.max(cells, 3, x)
    cuda.atomic.or_(cells, 4, x)
    cuda.atomic.and_(cells, 5, x)
    cuda.atomic.xor(cells, 6, x)
    exchanged[i] = cuda.atomic.exch(cells, 7, x)
    tickets[i] = cuda.atomic.cas(cells, 8, 5, i + 6) == 5


@pytest.mark.parametrize(
    ("dtype", "order"), [*zip(["i4", "u4", "i8", "u8"], ptx.ORDERS, strict=True)]
)
def test_integer_atomics(dtype, order):
    values = integers(dtype, 5)
    cells, tickets, exchanged = np.full(9, 5, dtype), np.zeros(256, bool), np.zeros(256, dtype)
    counters = ptx.run(integer_atomics, 4, 64, (values, cells, tickets, exchanged), order)
    seen = np.append(np.array([5], dtype), values)
    folds = (np.add, np.subtract, np.minimum, np.maximum, np.bitwise_or, np.bitwise_and)
    assert list(cells[:7]) == [fold.reduce(seen, dtype=dtype) for fold in (*folds, np.bitwise_xor)]
    assert sorted([*exchanged, cells[7]]) == sorted(seen)
    assert np.flatnonzero(tickets).tolist() == [cells[8] - 6]
    assert counters.global_atomics == 9 * 256


@kernel
def float_atomics(values, cells):
    partial = cuda.shared.array(1, np.float64)
    partial[0] = 0
    cuda.syncthreads()
    x = values[cuda.grid(1)]
    cuda.atomic.add(partial, 0, x)
    cuda.atomic.add(cells, 0, x)
    cuda.atomic.max(cells, 1, x)
    cuda.threadfence()
    cuda.syncthreads()
    if cuda.threadIdx.x == 0:
        cuda.atomic.add(cells, 2, partial[0])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_float_atomics(dtype):
    values, cells = np.arange(128, dtype=dtype) / 4, np.zeros(3, dtype)
    ptx.run(float_atomics, 2, 64, (values, cells), "shuffled")
    assert cells.tolist() == [2032, 31.75, 2032]


@kernel
def collectives(values, out):
    i = cuda.grid(1)
    x = values[i]
    odd = x & 1 == 1
    out[0, i] = cuda.shfl_sync(ALL_LANES, x, 5)
    out[1, i] = cuda.shfl_up_sync(ALL_LANES, x, 3)
    out[2, i] = cuda.shfl_down_sync(ALL_LANES, x, 3)
    out[3, i] = cuda.shfl_xor_sync(ALL_LANES, x, 9)
    out[4, i] = u32(cuda.ballot_sync(ALL_LANES, odd))
    out[5, i] = cuda.any_sync(ALL_LANES, odd)
    out[6, i] = cuda.all_sync(ALL_LANES, odd)
    out[7, i] = cuda.eq_sync(ALL_LANES, odd)
    out[8, i] = u32(cuda.match_any_sync(ALL_LANES, x))
    out[9, i] = cuda.match_all_sync(ALL_LANES, x)[1]
    out[10, i] = cuda.syncthreads_count(i32(odd))
    out[11, i] = cuda.syncthreads_and(i32(odd))
    out[12, i] = cuda.syncthreads_or(i32(odd))
    out[13, i] = cuda.lanemask_lt()
    half = 0xFFFF << (cuda.laneid & 16)
    out[14, i] = u32(cuda.ballot_sync(half, odd))


@both_back_ends
@pytest.mark.parametrize("order", ptx.ORDERS)
def test_warp_and_block_collectives(order, arch):
    values = np.random.default_rng(6).integers(0, 4, 96) * (2**40 + 1)
    values[32:64], values[64:] = 3, values[64:] * 2
    out = np.zeros((15, 96), i64)
    ptx.run(collectives, 1, 96, (values, out), order, arch=arch)
    for i, row in enumerate(out.T.tolist()):
        lane, warp = i % 32, values[i - i % 32 :][:32].tolist()
        odd = sum(x % 2 << place for place, x in enumerate(warp))
        assert row == [
            warp[5],
            warp[lane - 3 if lane >= 3 else lane],
            warp[lane + 3 if lane < 29 else lane],
            warp[lane ^ 9],
            *(odd, odd != 0, odd == ALL_LANES, odd in (0, ALL_LANES)),
            sum(1 << place for place, x in enumerate(warp) if x == warp[lane]),
            len(set(warp)) == 1,
            *((values % 2).sum(), 0, 1),
            2**lane - 1,
            odd & 0xFFFF << (lane & 16),
        ]


PRIMES = np.array([2, 3, 5, 7, 11], "i2")


@kernel
def gather_arguments(out, pair, small, ratio, flag):
    x, y = cuda.grid(2)
    values, offset = pair
    if x < out.shape[0] and y < out.shape[1] and flag:
        out[x, y] = values[x] * ratio + offset + small + cuda.const.array_like(PRIMES)[y]


def test_every_kind_of_argument_arrives_on_a_two_dimensional_grid():
    out, values = np.zeros((7, 5), order="F"), np.arange(14)[::-2]
    args = (out, (values, -(2**40)), np.int8(-3), np.float32(0.5), True)
    ptx.run(gather_arguments, (3, 2), (3, 3), args)
    np.testing.assert_array_equal(out, values[:, None] / 2 - 2**40 - 3 + PRIMES)
