"""Pictures. `reduce` and `sketch` shrink a result where it lives; `charts` and `network` draw."""

import importlib
from typing import Any, TypeAlias

from cugraph_tc._errors import EngineError

Axes: TypeAlias = Any

PLAIN_TEXT = {"parse_math": False, "usetex": False}
"""For ids and column names, in which a dollar sign or a backslash means nothing."""


def library(module: str) -> Any:
    """Import a module that comes with the extra `plot`."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise EngineError(
            f"drawing needs {module.partition('.')[0]}, which cannot be imported ({error}); "
            "install the extra `plot`, as with pip install 'cugraph-tc[plot]'"
        ) from error


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6, 3.8)) -> Axes:
    if ax is None:
        return library("matplotlib.pyplot").subplots(figsize=size, layout="constrained")[1]
    return ax


def say_empty(ax: Axes, message: str) -> None:
    ax.text(0.5, 0.5, message, ha="center", va="center", color="0.4", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def shortened(text: object, most: int) -> str:
    """One printable line. A control character would also spoil an SVG file."""
    line = "".join(c if c.isprintable() else " " for c in str(text))
    return line if len(line) <= most else f"{line[: most - 1]}…"
