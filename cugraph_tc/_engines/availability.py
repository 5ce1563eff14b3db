"""Whether the CUDA engine can run in this process, and if not, why."""

from __future__ import annotations

import importlib
import importlib.util
import re
import sys
from typing import NamedTuple

OLDEST_RAPIDS = (26, 2)


class Obstacle(NamedTuple):
    """What keeps the CUDA engine from running."""

    reason: str
    is_broken_install: bool = False
    """RAPIDS is installed but unusable. Unlike a machine with no GPU, that is worth a note."""


def is_installed(library: str) -> bool:
    """Whether a top-level module can be found. Nothing is imported."""
    if library in sys.modules:
        return sys.modules[library] is not None
    return importlib.util.find_spec(library) is not None


def import_failure(library: str) -> str | None:
    """Import a library. Gives None if that works, and else the error in one line."""
    try:
        importlib.import_module(library)
    # Beside a wrong version of a dependency, an import can raise anything: with too new a Numba,
    # cuDF raises AttributeError.
    except Exception as error:
        return _in_one_line(error)
    return None


def gpu_obstacle() -> Obstacle | None:
    """None if the CUDA engine can run. This starts CUDA, and imports cuDF if there is a GPU."""
    for library in ("cupy", "cudf"):
        if not is_installed(library):
            return Obstacle(f"{library} is not installed (it comes with the extras cu12 and cu13)")
    return _device_obstacle() or cudf_obstacle()


def cudf_obstacle() -> Obstacle | None:
    """None if cuDF imports and is of a supported release. Later releases are all let through."""
    if failure := import_failure("cudf"):
        return Obstacle(
            f"cuDF fails to import ({failure}); `pip check` names packages that it conflicts with",
            is_broken_install=True,
        )
    version = sys.modules["cudf"].__version__
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < OLDEST_RAPIDS:
        year, month = OLDEST_RAPIDS
        return Obstacle(
            f"cuDF {version} is too old; upgrade to RAPIDS {year}.{month:02} or later",
            is_broken_install=True,
        )
    return None


def _device_obstacle() -> Obstacle | None:
    if not (failure := import_failure("cupy")):
        try:
            if sys.modules["cupy"].cuda.is_available():
                return None
            return Obstacle("no CUDA device is visible, or its driver is missing or too old")
        except (OSError, RuntimeError) as error:
            failure = _in_one_line(error)
    return Obstacle(f"CuPy failed to start ({failure})", is_broken_install=True)


def _in_one_line(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())
