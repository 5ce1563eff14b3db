"""Builds the stand-in modules, and keeps the list of what they offer and what was called."""

import functools
import importlib.machinery
import inspect
import re
from types import ModuleType
from typing import NamedTuple

MODULES = {}
"""Every stand-in module by its real name. Each is made once, as importers keep hold of it."""
OFFERED = {}
"""The dotted name of all that is offered, with its `Parameters` if it is a function."""
CALLS = set()
"""Dotted name, number of positional arguments and keywords of every call in this process."""


class Entry(NamedTuple):
    """A line of an allow-list: `name(parameter, ...) flag ...`."""

    name: str
    parameters: tuple[str, ...]
    flags: tuple[str, ...]

    def bind(self, args, kwargs):
        if len(args) > len(self.parameters):
            raise TypeError(f"{self.name}() takes at most {len(self.parameters)} arguments")
        for keyword in kwargs:
            if keyword not in self.parameters[len(args) :]:
                raise TypeError(f"{self.name}() got an unexpected keyword argument {keyword!r}")
        return dict(zip(self.parameters, args, strict=False)) | kwargs


def entries(table):
    for name, parameters, flags in re.findall(r"(\w+)\(([^)]*)\)(.*)", table):
        yield Entry(name, tuple(re.findall(r"\w+", parameters)), tuple(flags.split()))


def not_offered(path):
    return AttributeError(
        f"the stand-ins have no {path}; if the real library has, add it in tools/gpu_sim/standins"
    )


def module(name):
    if name not in MODULES:
        made = MODULES[name] = ModuleType(name)
        made.__spec__ = importlib.machinery.ModuleSpec(name, None, is_package=True)
        made.__path__ = []

        def missing(attribute):
            raise not_offered(f"{name}.{attribute}")

        made.__getattr__ = missing
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(module(parent), child, made)
    return MODULES[name]


class Parameters(NamedTuple):
    positional: tuple[str, ...] = ()
    keyword_only: tuple[str, ...] = ()


def _parameters(function):
    if hasattr(function, "entry"):
        return Parameters(function.entry.parameters)
    spec = inspect.getfullargspec(function)
    return Parameters(tuple(name for name in spec.args if name != "self"), tuple(spec.kwonlyargs))


def recorded(path, function):
    """Wrap a function so that its calls are noted under its real name."""
    OFFERED[path] = _parameters(function)

    @functools.wraps(function)
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        CALLS.add((path, len(args), tuple(sorted(kwargs))))
        return result

    return call


def offer(path, value):
    """Put a value, function or class into its module."""
    home, _, name = path.rpartition(".")
    OFFERED.setdefault(path, None)
    if inspect.isfunction(value):
        value = recorded(path, value)
        value.__module__, value.__qualname__ = home, name  # so that it pickles
    setattr(module(home), name, value)
    return value


def offered(home):
    """Decorate a function or class to offer it, with its public members, under its own name."""

    def decorate(value):
        path = f"{home}.{value.__name__}"
        if inspect.isclass(value):
            value.__module__ = home
            _record_members(path, value)
        return offer(path, value)

    return decorate


def _record_members(path, cls):
    for name in dir(cls):
        member = inspect.getattr_static(cls, name)
        if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
            setattr(cls, name, recorded(f"{path}.{name}", inspect.unwrap(member)))
        elif not name.startswith("_"):
            OFFERED[f"{path}.{name}"] = None
