import numba
import numpy as np
import pytest

from cugraph_tc._engines.cpu import vectors
from cugraph_tc._engines.cpu.vectors import LANES


@numba.njit
def compare(heads, first, second, short_hits, counts, is_shared):
    credit = True, True, counts, np.uint64(0), is_shared
    return vectors.compare_step(heads, first, second, short_hits, credit)


@numba.njit
def merge(array, first, second):
    return vectors.merge_step(array, first, second)


def pairs_of_lists():
    """Two lists of each pair of lengths, and an array that has them among entries like theirs."""
    rng = np.random.default_rng(0)
    for lengths in np.ndindex(LANES + 2, LANES + 2):
        values = rng.choice(2**32 - 2, 14, replace=False)
        first, second = (np.sort(rng.choice(values, n + 1, replace=False)) for n in lengths)
        array = np.concatenate([values, first, second, values]).astype(np.uint32)
        a, b, c = np.cumsum([len(values), len(first), len(second)], dtype=np.uint64)
        yield first, second, (array, (a, b), (b, c))


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_comparison_credits_both_lists(is_shared):
    for first, second, spans in pairs_of_lists():
        first, second = first[:LANES], second[:LANES]
        short_hits, counts = np.ones((2, LANES), np.uint32)
        assert compare(*spans, short_hits, counts, is_shared) == len({*first} & {*second})
        for credited, own, other in ((counts, first, second), (short_hits, second, first)):
            expected = np.pad(np.isin(own, other), (0, LANES - len(own))) + 1
            assert credited.tolist() == expected.tolist()


def test_a_merge_step_finds_the_hits_and_what_is_done_with():
    for first, second, spans in pairs_of_lists():
        first, second = first[-LANES:], second[-LANES:]
        sides = (first, second), (second, first)
        hits = [
            sum(1 << (LANES - len(own) + i) for i, entry in enumerate(own) if entry in other)
            for own, other in sides
        ]
        assert merge(*spans) == (*hits, *((own >= other[0]).sum() for own, other in sides))


@pytest.mark.skipif(not vectors.has_avx2(), reason="this processor has no AVX2")
def test_short_lists_are_compared_in_vector_registers():
    compare(*next(pairs_of_lists())[2], *np.zeros((2, LANES), np.uint32), False)
    assembly = compare.inspect_asm(compare.signatures[0]).splitlines()
    assert any("vpcmpeqd" in line and "ymm" in line for line in assembly)
