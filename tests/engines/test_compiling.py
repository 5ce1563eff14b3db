"""Compiling in a fresh process: the cache's stamp, the notice, Ctrl-C and late threads."""

import os
import signal
import subprocess
import sys

import pytest

from cugraph_tc._engines import compiling


def python(script, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_the_stamp_follows_imports_and_nothing_else(tmp_path, monkeypatch):
    package = tmp_path / "cugraph_tc"
    package.mkdir()
    monkeypatch.setattr(compiling, "_ROOT", tmp_path)
    (package / "top.py").write_text("from cugraph_tc import (\n    middle,\n)\n")
    (package / "middle.py").write_text("from cugraph_tc.deep import LIMIT\n")

    def stamp(deep, other):
        (package / "deep.py").write_text(f"LIMIT = {deep}\n")
        (package / "other.py").write_text(f"LIMIT = {other}\n")
        return compiling.source_stamp.__wrapped__("cugraph_tc.top")

    assert stamp(1, 1) == stamp(1, 2) != stamp(2, 2)


def test_ctrl_c_waits_for_the_compiler(request):
    from numba.core import event

    from cugraph_tc._engines.cpu.jit import kernel

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))

    class Interrupter(event.Listener):
        def on_start(self, started):
            signal.raise_signal(signal.SIGINT)

        def on_end(self, ended):
            pass

    doubled = kernel(eval("lambda x: 2 * x"))  # Without a file it is never cached.
    with event.install_listener("numba:compile", Interrupter()), pytest.raises(KeyboardInterrupt):
        doubled(1)
    assert doubled.signatures
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("writable", [True, False])
def test_the_notice_promises_a_cache_only_if_there_is_one(writable, tmp_path):
    script = f"""
import numpy as np, tempfile
def refuse(*args, **options): raise PermissionError
if not {writable}: tempfile.TemporaryFile = refuse
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cpu.codes import bounds
bounds([np.arange(10**6)], Engine("cpu"))
"""
    notice = python(script, NUMBA_CACHE_DIR=str(tmp_path)).stderr
    assert notice.count("compiling CPU kernels") == 1
    assert ("later runs load" in notice, "NUMBA_CACHE_DIR" in notice) == (writable, not writable)


@pytest.mark.parametrize("warm", [True, False])
def test_counting_in_a_thread_that_outlives_the_main_one(warm, tmp_path):
    script = f"""
import threading, numpy as np, cugraph_tc as tc
rows = np.column_stack(np.triu_indices(500, 1))
np.savetxt({str(tmp_path / "edges.txt")!r}, rows, "%d")
if {warm}: tc.total_triangles(rows, threads=2)
def count():
    threading.main_thread().join()
    assert len(tc.read_edgelist({str(tmp_path / "edges.txt")!r})) == len(rows)
    print(tc.total_triangles(rows, threads=2))
threading.Thread(target=count).start()
"""
    finished = python(script)
    assert finished.stdout == f"{500 * 499 * 498 // 6}\n", finished.stderr
