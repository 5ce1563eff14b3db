"""The CuPy stand-in refuses what CuPy refuses, and counts what a call costs."""

import pickle
import sys

import numpy as np
import pytest

from tools.gpu_sim.standins import installed

pytestmark = pytest.mark.standins


@pytest.fixture
def cp(gpu):
    import cupy

    return cupy


REFUSED = {
    "implicit host copy": (TypeError, lambda cp, a: np.asarray(a)),
    "host operand": (TypeError, lambda cp, a: a + np.arange(4)),
    "host operand on the left": (TypeError, lambda cp, a: np.arange(4) + a),
    "list operand": (TypeError, lambda cp, a: cp.add(a, [1, 2, 3, 4])),
    "host part": (TypeError, lambda cp, a: cp.concatenate([a, np.arange(2)])),
    "host value": (TypeError, lambda cp, a: a.__setitem__(slice(None), np.arange(4))),
    "device index of a host array": (TypeError, lambda cp, a: np.arange(4)[a]),
    "device size": (TypeError, lambda cp, a: cp.zeros(a.max())),
    "tuple of keys": (TypeError, lambda cp, a: cp.lexsort((a, a))),
    "NumPy's keyword": (TypeError, lambda cp, a: cp.argsort(a, stable=True)),
    "NumPy's sort kind": (ValueError, lambda cp, a: a.argsort(kind="quicksort")),
    "NumPy integer needle": (NotImplementedError, lambda cp, a: cp.searchsorted(a, np.int64(1))),
    "strings": (ValueError, lambda cp, a: cp.asarray(["a"])),
    "narrow atomics": (TypeError, lambda cp, a: cp.add.at(a.astype("int8"), a, 1)),
    "int64 add.at": (TypeError, lambda cp, a: cp.add.at(a, a, 1)),
    "int64 maximum.at": (TypeError, lambda cp, a: cp.maximum.at(a, a, 1)),
    "repeat by an array": (ValueError, lambda cp, a: cp.repeat(a, a)),
    "the method repeat by an array": (ValueError, lambda cp, a: a.repeat(a)),
    "bincount of nothing": (ValueError, lambda cp, a: cp.bincount(a[:0], minlength=3)),
    "rounded atomics": (TypeError, lambda cp, a: cp.maximum.at(a.astype("float64"), a, 0.1)),
    "index past the end": (IndexError, lambda cp, a: a[a + 1]),
    "function that CuPy lacks": (AttributeError, lambda cp, a: cp.insert),
    "narrowing in place": (TypeError, lambda cp, a: a.astype("uint32").__iadd__(a)),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refuses(cp, case):
    error, call = REFUSED[case]
    with pytest.raises(error):
        call(cp, cp.arange(4))


def test_sparse_matrices_hold_no_integers(cp):
    from cupyx.scipy import sparse

    assert sparse.csr_matrix(cp.ones((2, 2))).tocoo().row.tolist() == [0, 0, 1, 1]
    with pytest.raises(ValueError, match="float32"):
        sparse.csr_matrix(cp.ones((2, 2), "int32"))


def test_reductions_and_elements_stay_on_the_device(cp, gpu):
    values = cp.arange(5)
    total, element = values.sum(), values[2]
    assert isinstance(total, cp.ndarray)
    assert isinstance(element, cp.ndarray)
    assert (gpu.elements_to_host, gpu.host_waits) == (0, 0)
    assert (int(total), values.get().tolist()) == (10, [0, 1, 2, 3, 4])
    assert (gpu.elements_to_host, gpu.host_waits) == (6, 2)


def test_a_size_that_depends_on_data_waits(cp, gpu):
    values = cp.arange(5)
    assert len(values[values > 2]) == len(cp.unique(values // 3)) == 2
    assert gpu.host_waits == 2


def test_empty_holds_junk(cp):
    assert cp.empty(8, "uint32").get().all()


def test_the_winner_among_repeated_indices_varies(cp):
    winners = set()
    for _ in range(8):
        cell = cp.zeros(1, "int64")
        cell[cp.zeros(50, "int64")] = cp.arange(50)
        winners.add(int(cell[0]))
    assert len(winners) > 1


def test_memory_is_charged_once_and_given_back(cp, gpu):
    gpu.free_bytes = 1000
    values = cp.zeros(100, "int64")
    view = values[10:]
    assert cp.cuda.runtime.memGetInfo()[0] == 200
    with pytest.raises(cp.cuda.memory.OutOfMemoryError):
        values + 1
    del values, view
    assert (gpu.live_bytes, gpu.peak_bytes) == (0, 800)


def test_bincount_needs_scratch_for_each_block(cp, gpu):
    keys = cp.arange(100_000)
    cp.bincount(keys)
    assert gpu.peak_bytes > 20 * keys.nbytes


def test_passes_are_listed_with_their_bytes(cp, gpu):
    values = cp.arange(10, dtype="int32")
    gpu.reset()
    values.astype("int64").view("uint64")[1:]
    assert gpu.passes == [("astype", 120)]


def test_arrays_pickle(cp):
    assert pickle.loads(pickle.dumps(cp.arange(3))).tolist() == [0, 1, 2]


def test_installing_nests_and_keeps_one_module(cp, gpu):
    before = dict(sys.modules)
    with installed() as inner:
        assert sys.modules["cupy"] is cp
        cp.arange(3).get()
    assert (inner.elements_to_host, gpu.elements_to_host) == (3, 0)
    assert all(sys.modules[name] is module for name, module in before.items())
