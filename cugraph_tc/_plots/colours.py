"""Turns a column into colours and their key: a bar for amounts and times, a legend for the rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import matplotlib
import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize, to_rgba_array
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from cugraph_tc._arrays import Float64Array
from cugraph_tc._plots import shortened, show_literally

FAINT = "#b4b9bf"
# Matplotlib's ten colours but for its grey, which stands for all other classes.
CLASS_COLOURS = [f"C{number}" for number in range(10) if number != 7]
# Stretches of colour maps from low to high. Their palest ends would vanish on white.
RAMPS = {"edges": ("viridis", 0.85, 0), "grey": ("Greys", 0.3, 0.8), "vertices": ("YlOrRd", 0.1, 1)}


@dataclass(frozen=True)
class Amounts:
    """Numbers or times on a ramp of colours."""

    name: str
    numbers: Float64Array
    """NaN stands for a null."""
    scale: ScalarMappable
    is_whole: bool
    is_time: bool

    @property
    def colours(self) -> Float64Array:
        return self.scale.to_rgba(self.numbers)

    def draw_key(self, ax: Axes, marker: str) -> None:
        bar = ax.figure.colorbar(self.scale, ax=ax, shrink=0.7, pad=0.01, aspect=25)
        if self.is_time:
            bar.locator = dates.AutoDateLocator(minticks=2, maxticks=7)
            bar.formatter = dates.ConciseDateFormatter(bar.locator)
        elif self.is_whole:
            bar.locator = ticker.MaxNLocator(7, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
        bar.set_label(self.name)
        bar.ax.set_frame_on(False)
        show_literally(bar.ax.yaxis.label)


@dataclass(frozen=True)
class Classes:
    """The commonest values in a colour each, and all others in grey."""

    name: str
    colours: Float64Array
    legend: Sequence[tuple[str, str]]
    """The label and the colour of each entry."""

    def draw_key(self, ax: Axes, marker: str) -> None:
        handles = [
            Line2D([], [], color=colour, marker=marker, linestyle="", markeredgewidth=2)
            for _, colour in self.legend
        ]
        legend = Legend(
            ax,
            handles,
            [label for label, _ in self.legend],
            title=self.name,
            loc="upper right" if marker == "o" else "lower right",
            bbox_to_anchor=(0, 0, 0, 1),
            frameon=False,
            fontsize="small",
        )
        show_literally(legend.get_title(), *legend.get_texts())
        ax.add_artist(legend).set_clip_on(False)


def numbers_of(values: pd.Series) -> Float64Array | None:
    """Amounts, or times as Matplotlib's day numbers; None for values that are classes."""
    kind = getattr(values.dtype, "kind", "O")
    if kind == "M":
        return dates.date2num(pd.to_datetime(values).dt.tz_localize(None).to_numpy("M8[us]"))
    if kind in "iuf" or pd.api.types.infer_dtype(values) == "decimal":
        numbers = values.to_numpy(np.float64, na_value=np.nan)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    return None


def colouring(values: pd.Series, name: str, ramp: str) -> Amounts | Classes:
    numbers = numbers_of(values)
    if numbers is None or np.isnan(numbers).all():
        return _classes(values, name)
    known = numbers[~np.isnan(numbers)]
    low, high, is_time = known.min(), known.max(), values.dtype.kind == "M"
    is_whole = not is_time and bool((known % 1 == 0).all())
    colour_map, start, stop = RAMPS[ramp]
    steps = int(min(high - low + 1, 256)) if is_whole else 256
    if low == high:
        start = stop = (start + stop) / 2
    shades = ListedColormap(matplotlib.colormaps[colour_map](np.linspace(start, stop, steps)))
    margin = 0.5 if is_whole or low == high else 0
    scale = ScalarMappable(Normalize(low - margin, high + margin), shades.with_extremes(bad=FAINT))
    return Amounts(name, numbers, scale, is_whole, is_time)


def _classes(values: pd.Series, name: str) -> Classes:
    labels = values.astype(object).map(str, na_action="ignore")
    sizes = labels.value_counts().sort_index().sort_values(ascending=False, kind="stable")
    colour_of = dict(zip(sizes.index, CLASS_COLOURS, strict=False))
    colours = [colour_of.get(label, FAINT) for label in labels]
    legend = [(shortened(label, 20), colour) for label, colour in colour_of.items()]
    if FAINT in colours:
        legend.append(("other" if len(sizes) > len(colour_of) else "none", FAINT))
    return Classes(name, to_rgba_array(colours), legend)
