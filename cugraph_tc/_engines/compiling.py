"""What both engines need around the compiler: a cache stamp and a notice."""

import functools
import hashlib
import logging
import re
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(r"^from (cugraph_tc[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_announced: set[str] = set()


@functools.cache
def source_stamp(module: str) -> str:
    """A hash of a module's source, and of every module of this package that it imports.

    Numba's cache watches only a kernel's own file, but a kernel inlines functions and constants
    from others. A package's `__init__` holds neither.
    """
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name not in sources and path.is_file():
            sources[name] = path.read_text(encoding="utf-8")
            for parent, names in _OWN_IMPORT.findall(sources[name]):
                waiting += [parent, *(f"{parent}.{each}" for each in re.findall(r"\w+", names))]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()


def announce_compiling(engine: str, is_cached: bool) -> None:
    """Say once for each engine why a first call is slow."""
    if engine in _announced:
        return
    _announced.add(engine)
    outlook = (
        "later runs load them from a cache"
        if is_cached
        else "no cache can be written, so set NUMBA_CACHE_DIR to spare later runs the wait"
    )
    logging.getLogger("cugraph_tc").warning("cugraph_tc: compiling %s kernels; %s", engine, outlook)
