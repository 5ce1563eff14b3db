import numpy as np
import pytest

from cugraph_tc._engines.cpu import key_sort


@pytest.mark.parametrize(("low_bits", "bits"), [(13, 1), (13, 20), (13, 33), (30, 34), (28, 36)])
def test_the_radix_sort_equals_numpys(low_bits, bits, monkeypatch):
    radix_sort, calls = key_sort._radix_sort, []
    monkeypatch.setattr(key_sort, "has_masked_vectors", lambda: False)
    monkeypatch.setattr(key_sort, "_radix_sort", lambda *args: calls.append(radix_sort(*args)))
    rng = np.random.default_rng(bits)
    repeated = rng.choice(rng.integers(2**bits, size=2000, dtype=np.uint64), 5000)
    keys = repeated << np.uint64(low_bits) | np.arange(5000, dtype=np.uint64)
    expected = np.sort(keys)
    key_sort.sort_keys(keys, low_bits, bits)
    assert len(calls) == 1
    np.testing.assert_array_equal(keys, expected)
