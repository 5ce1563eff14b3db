"""What every public function shares: its keywords, the turn to Dask, and the memory error."""

from __future__ import annotations

import functools
import importlib
import inspect
import textwrap
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypedDict, TypeVar, cast

from cugraph_tc._engines import METHODS, EngineName, Method
from cugraph_tc._errors import InputError
from cugraph_tc._frames.location import is_a

Function = TypeVar("Function", bound=Callable[..., Any])


class Options(TypedDict, total=False):
    """The keywords that all counting functions take."""

    source: Hashable | None
    destination: Hashable | None
    vertices: Any
    method: Method
    engine: EngineName
    threads: int | None
    progress: bool | None
    colors: int | None


_SHARED_DOCS = {
    "data": """\
data : frame, graph, sparse matrix, array, path or PreparedGraph
    A cuDF, pandas, Polars, Arrow, Dask or dask-cuDF frame of edges; a cuGraph or NetworkX
    graph; a square SciPy or CuPy sparse matrix; an (m, 2) array; or a file. It is read as a
    simple undirected graph, and never changed.""",
    "options": """\
source, destination : column name, optional
    The id columns. By default src/dst, source/destination, source/target or from/to in any
    letter case, else the first two columns.
vertices : list-like, optional
    Ids that are vertices even if no edge has them.
method : {"auto", "intersection", "subgraph", "matrix"}
    The algorithm. All give the same counts.
engine : {"auto", "cuda", "cpu"}
    "auto" computes where the data lives, and loads a file onto the GPU if one is usable.
threads : int, optional
    Threads of the CPU engine. By default, one per core that the process may use.
progress : bool, optional
    Show a progress bar. By default long CPU work does, on a terminal or in a notebook.
colors : int, optional
    For Dask data: into how many groups the vertices are split. A task holds about
    6 / colors**2 of the edges. By default it follows from the workers' memory.""",
}


def is_distributed(data: object) -> bool:
    if is_a(data, "cugraph", "Graph"):
        return cast(Any, data)._Impl is not None and cast(Any, data).is_multi_gpu()
    return is_a(data, "dask.dataframe", "DataFrame")


@contextmanager
def memory_advice() -> Iterator[None]:
    """Point to Dask when memory runs out. CuPy's and RMM's errors are MemoryErrors too."""
    try:
        yield
    except MemoryError as error:
        if "Dask" in str(error):
            raise
        raise MemoryError(
            f"the graph does not fit in memory ({str(error) or 'an allocation failed'}); pass it "
            "as a Dask frame, or give the command line --workers, to count it in blocks"
        ) from error


def public(function: Function) -> Function:
    """Make `function(data, ..., **options)` a public function.

    Distributed data goes to the function of the same name in `_dask`. In the docstring, the
    lines `{data}` and `{options}` stand for the shared parameters.
    """
    name = function.__name__
    parameters = inspect.signature(function).parameters
    keywords = [*(key for key in parameters if key != "options"), *Options.__annotations__]

    @functools.wraps(function)
    def call(data: Any, *args: Any, **options: Any) -> Any:
        for key in options:
            if key not in keywords:
                raise TypeError(f"{name}() has no keyword {key}=; it takes {', '.join(keywords)}")
        if options.get("method", "auto") not in ("auto", *METHODS):
            choices = ", ".join(map(repr, ("auto", *METHODS)))
            raise InputError(f"unknown method {options['method']!r}; use one of {choices}")
        with memory_advice():
            if not is_distributed(data):
                return function(data, *args, **options)
            distributed = getattr(importlib.import_module("cugraph_tc._execution.dask"), name, None)
            if distributed is None:
                raise InputError(
                    f"{name} has no distributed form yet; if the edges fit in memory, "
                    "gather them yourself with compute() and pass that frame"
                )
            return distributed(data, *args, **options)

    docstring = inspect.cleandoc(function.__doc__ or "")
    for key, text in _SHARED_DOCS.items():
        docstring = docstring.replace(f"{{{key}}}", textwrap.dedent(text))
    call.__doc__ = docstring
    return cast(Function, call)
