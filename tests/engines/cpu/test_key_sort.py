import numpy as np
import pytest

from cugraph_tc._engines.cpu import key_sort


@pytest.mark.parametrize(("low_bits", "bits"), [(13, 1), (13, 20), (13, 33), (30, 34), (28, 36)])
def test_the_radix_sort_equals_numpys(low_bits, bits, monkeypatch):
    radix_sort, calls = key_sort._radix_sort, []
    monkeypatch.setattr(key_sort, "has_avx512", lambda: False)
    monkeypatch.setattr(key_sort, "_radix_sort", lambda *args: calls.append(radix_sort(*args)))
    rng = np.random.default_rng(bits)
    repeated = rng.choice(rng.integers(2**bits, size=2000, dtype=np.uint64), 5000)
    keys = repeated << np.uint64(low_bits) | np.arange(5000, dtype=np.uint64)
    expected = np.sort(keys)
    key_sort.sort_keys(keys, low_bits, bits)
    assert len(calls) == 1
    np.testing.assert_array_equal(keys, expected)


@pytest.mark.parametrize(("dtype", "bits"), [("uint32", 0), ("uint32", 32), ("uint64", 64)])
def test_buckets_of_any_size_are_sorted_apart(dtype, bits, monkeypatch):
    monkeypatch.setattr(key_sort, "has_avx512", lambda: False)
    bounds = np.cumsum([7, 0, 1, 2, 3, 50, 0, 700, 20_000])
    keys = np.random.default_rng(0).integers(2**bits, size=bounds[-1] + 7, dtype=dtype)
    before, *buckets, after = np.split(keys, bounds)
    expected = np.concatenate([before, *map(np.sort, buckets), after])
    key_sort.sort_buckets(keys, bounds, 0, bits)
    np.testing.assert_array_equal(keys, expected)
