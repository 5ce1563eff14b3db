"""Fails a test in which the CUDA engine's work is done by the CPU engine."""

import contextlib
import os
import sys
from pathlib import Path

import cugraph_tc

PACKAGE = f"{Path(cugraph_tc.__file__).parent}{os.sep}"
CPU_ENGINE, CUDA_ENGINE = (f"{PACKAGE}_engines{os.sep}{name}{os.sep}" for name in ("cpu", "cuda"))


class CpuEngineUsed(BaseException):
    """Not an Exception, so that no handler in the package can swallow it."""


def _cuda_caller(frame):
    """The nearest frame of the package that belongs to the CUDA engine or was asked for it."""
    while frame := frame.f_back:
        file = frame.f_code.co_filename
        if file.startswith(CUDA_ENGINE):
            return frame
        if file.startswith(PACKAGE):
            engine = frame.f_locals.get("engine")
            if getattr(engine, "name", engine) == "cuda":
                return frame
    return None


def _on_call(frame, event, argument):
    if frame.f_code.co_filename.startswith(CPU_ENGINE) and (caller := _cuda_caller(frame)):
        raise CpuEngineUsed(
            f"{frame.f_code.co_name} in {frame.f_code.co_filename} ran "
            f"during the CUDA call {caller.f_code.co_name}"
        )


@contextlib.contextmanager
def cpu_engine_forbidden():
    """A test may still call the CPU engine itself, to compare."""
    # Tracing is the cheaper hook, but a debugger or a coverage tool may hold it.
    set_hook = sys.settrace if sys.gettrace() is None else sys.setprofile
    set_hook(_on_call)
    try:
        yield
    finally:
        set_hook(None)
