"""Pictures. A result is shrunk where it lives, and only what is drawn is copied to the host.

For the charts, `reduce` tallies a column and `charts` draws the tally. For a network, `rows` reads
the links, `sketch` picks the vertices, `thinning` drops edges, and `network` draws what is left,
with the help of `layout` and `colours`.
"""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from cugraph_tc._errors import EngineError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Text


def library(module: str) -> ModuleType:
    """Import a module that comes with the extra `plot`."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise EngineError(
            f"drawing needs {module.partition('.')[0]}, which cannot be imported ({error}); "
            "install the extra `plot`, cugraph-tc[plot], as with pip install matplotlib networkx"
        ) from error


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6, 3.8)) -> Axes:
    if ax is None:
        return library("matplotlib.pyplot").subplots(figsize=size, layout="constrained")[1]
    return ax


def say_empty(ax: Axes, message: str) -> None:
    ax.text(0.5, 0.5, message, ha="center", va="center", color="0.4", transform=ax.transAxes)
    ax.set(xticks=[], yticks=[])


def show_literally(*texts: Text) -> None:
    """A dollar sign or a backslash in an id or a column's name must not start a formula."""
    for text in texts:
        text.set(parse_math=False, usetex=False)


def shortened(text: object, length: int) -> str:
    """One printable line. A control character would also spoil an SVG file."""
    line = "".join(c if c.isprintable() else " " for c in str(text))
    return line if len(line) <= length else f"{line[: length - 1]}…"
