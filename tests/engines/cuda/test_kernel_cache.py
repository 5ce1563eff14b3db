"""The disk cache of machine code, and the guard on Numba's calling convention."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from cugraph_tc import EngineError
from cugraph_tc._engines import compiling
from cugraph_tc._engines.cuda import arguments, kernel_cache
from cugraph_tc._engines.cuda.kernel_cache import MachineCode


def some_kernel():
    pass


def fetch(variant, cubin, function=some_kernel):
    """The cached code for a variant, or else `cubin`."""
    return kernel_cache.cached(function, variant, lambda: MachineCode("entry", cubin)).cubin


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "_announced", set())
    return tmp_path


@pytest.mark.smoke
def test_workers_that_compile_at_once_never_get_each_others_code():
    variants = [number % 4 for number in range(8)]
    all_are_compiling = threading.Barrier(len(variants))

    def compile_variant(variant):
        def build():
            all_are_compiling.wait()
            return MachineCode("entry", bytes([variant]) * 100_000)

        kernel_cache.cached(some_kernel, variant, build)

    with ThreadPoolExecutor(len(variants)) as pool:
        list(pool.map(compile_variant, variants))
    assert [fetch(variant, b"") for variant in range(4)] == [bytes([v]) * 100_000 for v in range(4)]


def test_a_change_of_source_compiler_or_closure_compiles_again(monkeypatch):
    assert [fetch(0, b"first\nline"), fetch(0, b"second")] == [b"first\nline"] * 2
    monkeypatch.setattr(kernel_cache, "source_stamp", lambda module: "edited")
    assert fetch(0, b"third") == b"third"
    monkeypatch.setattr(kernel_cache, "_compiler_versions", lambda: ["newer"])
    assert fetch(0, b"fourth") == b"fourth"

    def closure(size):
        return lambda: size

    assert [fetch(0, bytes([size]), closure(size)) for size in (1, 2)] == [b"\1", b"\2"]


def test_a_damaged_file_is_replaced(folder):
    fetch(0, b"machine code")
    (path,) = folder.rglob("*.cubin")
    path.write_bytes(path.read_bytes()[:-1])
    assert [fetch(0, b"new"), fetch(0, b"newer")] == [b"new", b"new"]


def test_a_kernel_is_still_made_where_no_cache_can_be_written(folder, monkeypatch, caplog):
    (folder / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder / "file"))
    assert [fetch(0, b"one"), fetch(0, b"two")] == [b"one", b"two"]
    assert caplog.text.count("no cache can be written") == 1


def test_another_calling_convention_is_a_clear_error():
    codes = arguments.parameter_codes((np.uint32(1), (True, 1)))
    ptx = ".visible .entry name(.param .u32 a, .param .u8 b, .param .u64 c) { .param .b32 d; }"
    arguments.check_parameters("name", codes, ptx)
    with pytest.raises(EngineError, match="upgrade cugraph-tc"):
        arguments.check_parameters("name", codes, ptx.replace(".u8", ".u32"))
