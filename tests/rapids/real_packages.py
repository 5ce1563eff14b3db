"""Looks up the real object, and its signature, for a dotted name that the stand-ins offer."""

import ast
import inspect
import pkgutil
import re
from importlib.machinery import PathFinder
from pathlib import Path

import pytest


def is_installed(path):
    """Whether a dotted name's package is on disk. Older releases are tested without cuGraph."""
    return PathFinder.find_spec(path.partition(".")[0]) is not None


needs_cugraph = pytest.mark.skipif(not is_installed("cugraph"), reason="cuGraph is not installed")


def real(path):
    owner, _, name = path.rpartition(".")
    try:
        found = pkgutil.resolve_name(path)
    except AttributeError:
        # A cugraph.Graph passes what it lacks on to its implementation.
        if owner not in ("cugraph.Graph", "cugraph.MultiGraph"):
            raise
        return getattr(real("cugraph.structure.graph_classes.simpleGraphImpl"), name)
    # A function may hide the module that it is named after, as `pylibcugraph.triangle_count` does.
    return getattr(real(owner), name, found) if owner and inspect.ismodule(found) else found


def real_signature(path):
    """Compiled functions have no signature, but Cython writes one at the top of the docstring."""
    function = real(path)
    if path.endswith(".__init__") and not inspect.isfunction(function):
        this = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
        others = real_signature(path.removesuffix(".__init__")).parameters.values()
        return inspect.Signature([this, *others])
    try:
        return inspect.signature(function)
    except ValueError:
        first_line = function.__doc__.splitlines()[0]
        return signature_in(first_line if "(" in first_line else constructor_in_source(function))


def constructor_in_source(cython_class):
    """pylibcugraph's classes embed no signature, but its wheels hold their Cython source."""
    compiled = Path(inspect.getmodule(cython_class).__file__)
    source = compiled.with_name(compiled.name.partition(".")[0] + ".pyx").read_text()
    body = source.split(f"cdef class {cython_class.__name__}")[1].split("\ncdef class ")[0]
    return re.search(r"def __cinit__(\([^)]*\))", body)[1].replace("self,", "").replace("self", "")


def signature_in(line):
    """Parse `ndarray.sort(self, int axis=-1, kind=None) -> None`."""
    inside = line[line.index("(") + 1 : line.rindex(")")]
    parameters = []
    for part in filter(str.strip, inside.split(",")):
        name, has_default, _ = part.partition("=")
        parameters.append(name.split(":")[0].split()[-1] + ("=None" if has_default else ""))
    source = ast.parse(f"lambda {', '.join(parameters)}: None", mode="eval")
    return inspect.signature(eval(compile(source, line, "eval")))


def misfit(path, count, keywords):
    try:
        real_signature(path).bind(*range(count), **dict.fromkeys(keywords))
    except TypeError as error:
        return f"{path}: {error}"
    return None
