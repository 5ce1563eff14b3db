"""Removes each barrier and fence of the CUDA engine in turn, and fails if no test notices.

No file is changed. A child process imports the module without that one call, and runs the few
tests that `TESTS` names for the module. Name some modules to check only their barriers.
"""

import argparse
import ast
import multiprocessing
import os
import resource
import signal
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from multiprocessing.connection import Connection
from pathlib import Path
from types import CodeType
from typing import NamedTuple
from unittest import mock

import pytest

from tools.gpu_sim.ptx.errors import KernelFault

ROOT = Path(__file__).parents[3]
ENGINE = ROOT / "cugraph_tc" / "_engines" / "cuda"
BARRIER_CALLS = ("cuda.sync", "cuda.threadfence", "memory_fence")
"""How the name of a barrier or a fence begins."""
CPU_SECONDS = 120
"""A run that takes longer has hung."""

_INTERSECTION = ("tests/engines/cuda/test_intersection.py::test_long_lists",)
_MATRIX = ("tests/engines/test_matrix.py::test_every_cuda_path_on_every_schedule",)
_TRUSS = ("tests/engines/cuda/test_truss.py",)
TESTS = {
    "intersection_long": _INTERSECTION,
    "intersection_short": _INTERSECTION,
    "matrix_long": _MATRIX,
    "matrix_short": _MATRIX,
    "runtime": _TRUSS,
    "truss": _TRUSS,
    "truss_lookups": _TRUSS,
}


class Barrier(NamedTuple):
    path: Path
    line: int
    call: str


class _Remover(ast.NodeTransformer):
    def __init__(self, line: int) -> None:
        self.line = line

    def visit_Call(self, call: ast.Call) -> ast.AST:
        if call.lineno != self.line or not _is_barrier(call):
            return self.generic_visit(call)
        # A barrier that votes leaves each thread with its own vote.
        return call.args[0] if call.args else ast.copy_location(ast.Constant(None), call)


def _is_barrier(call: ast.Call) -> bool:
    return ast.unparse(call.func).startswith(BARRIER_CALLS)


def find_barriers(folder: Path = ENGINE) -> Iterator[Barrier]:
    for path in sorted(folder.glob("*.py")):
        calls = (node for node in ast.walk(ast.parse(path.read_text())) if type(node) is ast.Call)
        found = (Barrier(path, c.lineno, ast.unparse(c.func)) for c in calls if _is_barrier(c))
        yield from sorted(found)


def without(barrier: Barrier) -> CodeType:
    """The code of the barrier's module, less that call."""
    tree = _Remover(barrier.line).visit(ast.parse(barrier.path.read_text()))
    return compile(tree, barrier.path, "exec", dont_inherit=True)


class _FirstFailure:
    """A pytest plugin. Only a wrong result or a kernel's fault counts: not a failure to compile."""

    found: str | None = None

    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and call.excinfo.errisinstance((AssertionError, KernelFault)):
            self.found = self.found or f"{item.name} ({call.excinfo.typename})"


def _run_tests(tests: tuple[str, ...], barrier: Barrier | None, parent: Connection) -> None:
    """In the child: send pytest's exit code, and the first test that noticed."""
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, 2 * CPU_SECONDS))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    usual_code, failure = SourceFileLoader.get_code, _FirstFailure()

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        is_changed = barrier is not None and barrier.path.samefile(loader.path)
        return without(barrier) if is_changed else usual_code(loader, name)

    with mock.patch.object(SourceFileLoader, "get_code", get_code):
        paths = [str(ROOT / test) for test in tests]
        status = pytest.main(["-x", "--tb=no", "-p", "no:cacheprovider", *paths], [failure])
    parent.send((int(status), failure.found))


def run_tests(tests: tuple[str, ...], barrier: Barrier | None) -> tuple[int, str | None]:
    """Pytest's exit code, and what noticed that the barrier is gone, if anything did."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_run_tests, args=(tests, barrier, sender))
    child.start()
    child.join()
    if receiver.poll():
        return receiver.recv()
    return 1, "the tests hung" if child.exitcode == -signal.SIGXCPU else None


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help="such as truss; by default, all")
    chosen = parser.parse_args(argv).modules
    barriers = [each for each in find_barriers() if not chosen or each.path.stem in chosen]
    if not barriers:
        parser.error("those modules have no barrier")
    for tests in {TESTS[barrier.path.stem] for barrier in barriers}:
        if run_tests(tests, None)[0]:
            parser.exit(2, f"{' '.join(tests)} must first pass with every barrier in place\n")
    missed = 0
    for barrier in barriers:
        _, noticed = run_tests(TESTS[barrier.path.stem], barrier)
        missed += noticed is None
        where = f"{barrier.path.name}:{barrier.line} {barrier.call}"
        print(f"{where:48} {noticed or 'NO TEST NOTICED'}", flush=True)
    print(f"Tests noticed {len(barriers) - missed} of {len(barriers)} missing barriers.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
