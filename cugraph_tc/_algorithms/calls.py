"""What every public function shares: its types, its check of keywords and its memory error."""

from __future__ import annotations

import functools
import inspect
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, cast

from cugraph_tc._errors import InputError, OutOfMemoryError
from cugraph_tc._execution.options import GraphOptions, NewColumns

Function = TypeVar("Function", bound=Callable[..., object])


class _AnyFrame(Protocol):
    """A frame of pandas, cuDF, Polars, Arrow or Dask."""

    @property
    def columns(self) -> object: ...
    @property
    def shape(self) -> object: ...


class _Matrix(Protocol):
    def tocsr(self) -> object: ...


class _GraphObject(Protocol):
    def is_directed(self) -> object: ...


class _ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


class _LazyFrame(Protocol):
    def collect(self) -> object: ...


if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import typing_extensions

    from cugraph_tc._execution.prepared import PreparedGraph
    from cugraph_tc._execution.protocol import Numbers

    FrameT = typing_extensions.TypeVar("FrameT", bound=_AnyFrame, default=pd.DataFrame)
    """The user's kind of frame, which results have too. For other data it is pandas or cuDF."""
else:
    FrameT = TypeVar("FrameT", bound=_AnyFrame)

Edges: TypeAlias = (
    "str | os.PathLike[str] | Iterable[os.PathLike[str] | Sequence[object]] | np.ndarray"
    " | PreparedGraph | _Matrix | _GraphObject | _ArrowStream | _LazyFrame"
)
"""All that `data` may be, other than a frame."""


@contextmanager
def memory_advice() -> Iterator[None]:
    """Point to Dask when memory runs out. CuPy's and RMM's errors are MemoryErrors too."""
    try:
        yield
    except OutOfMemoryError:
        raise
    except MemoryError as error:
        raise OutOfMemoryError(
            f"the graph does not fit in memory ({str(error) or 'an allocation failed'}); pass it "
            "as a Dask frame, or give the command line --workers, to count it in blocks"
        ) from error


def public(function: Function) -> Function:
    """Make `function(data, ..., **options)` refuse unknown keywords, and advise on memory."""
    own = [key for key in inspect.signature(function).parameters if key != "options"]
    keywords = list(dict.fromkeys([*own, *GraphOptions.__annotations__]))

    @functools.wraps(function)
    def call(*args: object, **given: object) -> object:
        for key in given:
            if key not in keywords:
                name = function.__name__
                raise TypeError(f"{name}() has no keyword {key}=; it takes {', '.join(keywords)}")
        with memory_advice():
            return function(*args, **given)

    return cast(Function, call)


def named(column: object) -> NewColumns:
    """The one new column of a call that takes `column=`."""
    if not isinstance(column, str):
        raise InputError(f"column={column!r} is not valid; give the new column's name as text")
    return {column: "column"}


def prefixed(prefix: object, names: Iterable[str]) -> NewColumns:
    """The new columns of a call that takes `prefix=`."""
    if not isinstance(prefix, str):
        raise InputError(f"prefix={prefix!r} is not valid; give text to put before the new names")
    return {prefix + name: "prefix" for name in names}


def users_kind(frame: object) -> Any:
    """A graph gives back the kind of frame that it was given, which no type can say of it."""
    return frame


def only_number(summary: Numbers | pd.DataFrame) -> Any:
    """The one number of a graph's summary, or with groups its frame."""
    if isinstance(summary, dict):
        (number,) = summary.values()
        return number
    return summary
