"""The three charts, each drawn from a `reduce.tally`. A wide range gets a logarithmic axis."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from cugraph_tc._plots import library, say_empty, show_literally

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# Up to so many values on an axis are told apart, as bars or as markers.
FEW_VALUES = 30
# Numbers of edges that differ by more than this factor get a logarithmic axis.
WIDE_RANGE = 50
BINS_PER_DECADE = 5


def draw_counts(ax: Axes, counts: pd.DataFrame, label: str | None) -> Axes:
    ax.set(title="Triangles per edge", xlabel="triangles on the edge", ylabel="edges")
    if counts.empty:
        return _empty(ax, "no edges")
    values, edges = counts.index.to_numpy(), counts["rows"].to_numpy()
    # Bars would hide one another, so a comparison is drawn with markers.
    if values[-1] <= FEW_VALUES and label is None:
        ax.bar(values, edges)
    else:
        style = "o-" if values[-1] <= FEW_VALUES else "."
        ax.plot(values, edges, style, markersize=4, label=label)
    if ax.dataLim.x1 > 2 * FEW_VALUES:
        ax.set_xscale("symlog", linthresh=1, linscale=0.3, subs=range(2, 10))
        ax.set_xlim(-0.5, 1.3 * ax.dataLim.x1)
    _scale_edges(ax)
    return _finish(ax, label, whole=(ax.xaxis, ax.yaxis))


def draw_clustering(ax: Axes, by_degree: pd.DataFrame, label: str | None) -> Axes:
    ax.set(title="Clustering against degree", xlabel="degree", ylabel="mean clustering coefficient")
    by_degree = by_degree[by_degree.index >= 2]
    if by_degree.empty:
        return _empty(ax, "no vertex has two neighbours")
    degrees = by_degree.index.to_numpy()
    means = by_degree["sum"].to_numpy() / by_degree["rows"].to_numpy()
    if len(degrees) <= FEW_VALUES:
        ax.plot(degrees, means, "o-", markersize=4, label=label, clip_on=False)
    else:
        # A high degree has few vertices, so a line through wider bins shows the trend.
        bins = (BINS_PER_DECADE * np.log10(degrees)).astype(int)
        binned = by_degree.assign(ends=degrees * by_degree["rows"]).groupby(bins).sum()
        (line,) = ax.plot(*(binned[c] / binned["rows"] for c in ("ends", "sum")), label=label)
        ax.plot(degrees, means, ".", markersize=3, alpha=0.35, color=line.get_color())
    if ax.dataLim.x1 > 2 * FEW_VALUES:
        ax.set_xscale("log")
    ax.set_ylim(0, 1.05 * (ax.dataLim.y1 or 1))
    return _finish(ax, label, whole=(ax.xaxis,))


def draw_truss_profile(ax: Axes, trussness: pd.DataFrame, label: str | None) -> Axes:
    ax.set(title="Truss profile", xlabel="k", ylabel="edges in the k-truss")
    edges_at_k = trussness["rows"][trussness.index >= 2]
    if edges_at_k.empty:
        return _empty(ax, "no edges")
    ks = np.arange(2, edges_at_k.index[-1] + 1)
    edges = edges_at_k.reindex(ks, fill_value=0).to_numpy()[::-1].cumsum()[::-1]
    marker = "o" if len(ks) <= FEW_VALUES else None
    (line,) = ax.plot(ks, edges, marker=marker, markersize=4, label=label)
    if label is None:
        ax.text(
            0.98,
            0.97,
            f"innermost: {edges[-1]:,} edge{'s' * int(edges[-1] != 1)} at k = {ks[-1]}",
            ha="right",
            va="top",
            color=line.get_color(),
            transform=ax.transAxes,
        )
        ax.margins(y=0.15)
    _scale_edges(ax)
    return _finish(ax, label, whole=(ax.xaxis, ax.yaxis))


def _scale_edges(ax: Axes) -> None:
    if ax.dataLim.y1 > max(WIDE_RANGE * ax.dataLim.minposy, 100):
        ax.set_yscale("log")
        if ax.patches:  # A bar starts at nothing, not just under the shortest one.
            ax.set_ylim(bottom=0.7, auto=None)
    else:
        ax.update_datalim([(0, 0)], updatex=False)
        ax.autoscale(axis="y")
        ax.set_ylim(bottom=0, auto=None)


def _empty(ax: Axes, message: str) -> Axes:
    if not ax.has_data():
        say_empty(ax, message)
    return ax


def _finish(ax: Axes, label: str | None, whole: tuple[Axis, ...]) -> Axes:
    """Add ticks, a grid and any legend. `whole` are the axes that show whole numbers."""
    ticker = library("matplotlib.ticker")
    for axis in whole:
        if axis.get_scale() == "linear":
            axis.set_major_locator(
                ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
            )
        axis.set_major_formatter("{x:,.0f}")
        axis.set_minor_formatter(ticker.NullFormatter())
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    if label is not None:
        show_literally(*ax.legend(frameon=False).get_texts())
    return ax
