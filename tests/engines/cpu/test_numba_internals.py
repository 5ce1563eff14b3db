"""Fails on the day that a release of Numba changes something private that we use."""

import runpy
import sys

import numba
import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._engines.cpu import jit, numba_internals


def add_one(number):
    return number + 1


def test_a_kernel_is_compiled_once_and_then_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    first, second = jit.kernel(add_one), jit.kernel(add_one)
    assert (first(1), second(2)) == (2, 3)
    assert (first.stats.cache_hits.total(), second.stats.cache_hits.total()) == (0, 1)
    assert not list(tmp_path.rglob("*.nbi"))  # No index is written, for processes to race over.


def test_a_bare_kernel_cannot_allocate():
    allocate = numba.njit(**numba_internals.NO_REFERENCE_COUNTS)(lambda: np.empty(1))
    assert len(numba.njit(allocate.py_func)()) == 1
    with pytest.raises(numba.core.errors.NumbaError):
        allocate()


def test_the_processors_features_are_flags():
    assert all(flag[0] in "+-" for flag in numba_internals.processor_features() if flag)


def test_a_numba_that_lacks_a_name_is_refused_clearly(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba.core.caching", None)
    with pytest.raises(tc.EngineError, match="install an earlier Numba"):
        runpy.run_path(numba_internals.__file__)
