import io
import multiprocessing
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cugraph_tc as tc
from cugraph_tc._engines import Engine, progress
from cugraph_tc._engines.cpu.pool import run_chunks, weighted_chunks
from tests.support.graphs import clique

CHUNKS = [slice(i, i + 1) for i in range(1000)]
CLIQUE = clique(30)


def test_chunks_cover_everything_and_follow_the_work():
    work_before = np.cumsum([0, *[1] * 1000, 5000, *[0] * 10])
    chunks = weighted_chunks(Engine("cpu", 2), work_before)
    assert [i for chunk in chunks for i in range(chunk.start, chunk.stop)] == list(range(1011))
    assert max(chunk.stop - chunk.start for chunk in chunks) < 250


def test_workers_run_at_once_and_results_keep_their_order():
    together = threading.Barrier(3, timeout=60)

    def task(worker, number, chunk):
        together.wait()
        return worker, chunk

    workers, chunks = zip(*run_chunks(Engine("cpu", 3), CHUNKS[:3], task), strict=True)
    assert sorted(workers) == [0, 1, 2]
    assert list(chunks) == CHUNKS[:3]


@pytest.mark.parametrize("failing_worker", [0, 1])
def test_ctrl_c_or_an_error_stops_all_workers(failing_worker, request):
    # A shell starts background jobs with SIGINT ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, earlier))
    started = []

    def task(worker, number, chunk):
        started.append(number)
        if worker == failing_worker:
            signal.raise_signal(signal.SIGINT) if worker == 0 else 1 / 0
        time.sleep(0.05)

    with pytest.raises(ZeroDivisionError if failing_worker else KeyboardInterrupt):
        run_chunks(Engine("cpu", 2), CHUNKS, task)
    assert len(started) < len(CHUNKS)


def test_callers_on_several_threads():
    with ThreadPoolExecutor(4) as callers:
        totals = callers.map(lambda _: tc.total_triangles(CLIQUE, threads=3), range(12))
        assert set(totals) == {4060}


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_counting_after_a_fork():
    assert tc.total_triangles(CLIQUE, threads=2) == 4060
    with multiprocessing.get_context("fork").Pool(1) as child:
        assert child.apply_async(tc.total_triangles, [CLIQUE], {"threads": 2}).get(120) == 4060


@pytest.mark.parametrize(
    ("wanted", "terminal", "quiet_seconds", "shown"),
    [
        (None, True, 0, True),
        (None, True, 3600, False),
        (None, False, 0, False),
        (True, False, 3600, True),
        (False, True, 0, False),
    ],
)
def test_when_the_progress_bar_shows(wanted, terminal, quiet_seconds, shown, monkeypatch):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    tc.total_triangles(CLIQUE, progress=wanted)
    assert ("Counting triangles" in screen.getvalue()) == shown
