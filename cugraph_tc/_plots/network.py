"""Draws a `Sketch`: vertices as dots or names, and edges by their value in colour and width."""

from __future__ import annotations

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array

from cugraph_tc._arrays import Float64Array
from cugraph_tc._plots import say_empty, shortened, show_literally
from cugraph_tc._plots.colours import Amounts, colouring, numbers_of
from cugraph_tc._plots.layout import vertex_positions
from cugraph_tc._plots.sketch import Sketch

MOST_LABELS = 40
LONGEST_LABEL = 16
INK, ACCENT, PLAIN, DASHED = "#30343b", "#d1432b", "#6b7f99", "#9aa0a6"
# An arc is drawn as so many points. Where its reverse is drawn too, it bends by this share.
ARC_POINTS, BEND = 11, 0.1


def draw_network(ax: Axes, sketch: Sketch, vertex_values: pd.Series | None = None) -> Axes:
    ax.set(xticks=[], yticks=[], frame_on=False)
    if sketch.title:
        show_literally(ax.set_title(shortened(sketch.title, 80)))
    if not sketch.names:
        say_empty(ax, "no edges")
        return ax
    positions, notes = vertex_positions(sketch), list(sketch.notes)
    if len(sketch.ends):
        notes += _draw_edges(ax, sketch, positions, in_grey=vertex_values is not None)
    _draw_vertices(ax, sketch, positions, vertex_values)
    ax.margins(0.07)
    ax.autoscale_view()
    caption = textwrap.fill(" ".join(notes), max(int(17 * _inches(ax)[0]), 20))
    show_literally(ax.set_xlabel(caption, fontsize="small", color="0.3"))
    return ax


def _inches(ax: Axes) -> Float64Array:
    return np.array(ax.bbox.size) / ax.figure.dpi


def _draw_edges(ax: Axes, sketch: Sketch, positions: Float64Array, in_grey: bool) -> list[str]:
    """Returns what the caption must say about the lines."""
    order = np.argsort(sketch.strengths, kind="stable")  # The strongest lie on top.
    paths = _paths(sketch, positions)[order]
    widest = float(np.clip(40 / math.sqrt(len(paths)), 0.8, 4))
    if sketch.values is None:
        _draw_lines(ax, paths, to_rgba_array(DASHED if in_grey else PLAIN), widest / 2)
        return []

    values, notes = sketch.values.iloc[order], []
    name, numbers = shortened(values.name, 40), numbers_of(values)
    is_null, is_zero = values.isna().to_numpy(), np.zeros(len(values), np.bool_)
    if numbers is not None and not (numbers < 0).any():
        is_zero = numbers == 0
    if (is_dashed := is_null | is_zero).any():
        _draw_lines(ax, paths[is_dashed], to_rgba_array(DASHED), min(1, widest / 2), "dashed")
        meanings = [text for text, mask in (("0", is_zero), ("null", is_null)) if mask.any()]
        notes.append(f"Dashed: {name} is {' or '.join(meanings)}.")
    if is_dashed.all():
        return notes

    in_grey = in_grey and numbers is not None
    key = colouring(values[~is_dashed], name, "grey" if in_grey else "edges")
    if isinstance(key, Amounts):
        shares = np.ma.filled(key.scale.norm(key.numbers), 0)
        widths = 0.25 + 0.75 * np.nan_to_num(shares)
        widths *= widest / max(2 * widths.mean(), 1)  # Mostly high values must not blot the page.
        lines = _draw_lines(ax, paths[~is_dashed], key.colours, widths)
        lines.set(array=key.numbers, cmap=key.scale.cmap, norm=key.scale.norm)
    else:
        _draw_lines(ax, paths[~is_dashed], key.colours, widest / 2)
    key.draw_key(ax, marker="_")
    return notes


def _paths(sketch: Sketch, positions: Float64Array) -> Float64Array:
    """The points of each line: two for an edge, and `ARC_POINTS` for an arc."""
    tails, heads = positions[sketch.ends[:, :1]], positions[sketch.ends[:, 1:]]
    if not sketch.directed:
        return np.concatenate([tails, heads], axis=1)
    keys = [len(positions), 1]
    has_reverse = np.isin(sketch.ends[:, ::-1] @ keys, sketch.ends @ keys)
    along = np.linspace(0, 1, ARC_POINTS)[:, None]
    to_the_right = (heads - tails)[..., ::-1] * [1, -1] * has_reverse[:, None, None]
    return tails + along * (heads - tails) + 4 * BEND * along * (1 - along) * to_the_right


def _draw_lines(
    ax: Axes,
    paths: Float64Array,
    colours: Float64Array,
    widths: Float64Array | float,
    style: str = "solid",
) -> LineCollection:
    lines = LineCollection(list(paths), colors=colours, linewidths=widths, linestyles=style)
    ax.add_collection(lines)
    if paths.shape[1] == ARC_POINTS:
        # The head of an arrow sits past the middle of its arc, where no name can cover it.
        (x, y), towards = paths[:, 6].T, (paths[:, 7] - paths[:, 5]).T
        across, up = towards / np.maximum(np.hypot(*towards), 1e-12)
        inches = 0.06 + 0.045 * float(np.max(widths))
        ax.quiver(
            *(x, y, across, up),
            color=colours,
            angles="xy",
            pivot="mid",
            units="inches",
            scale_units="inches",
            scale=1 / inches,
            width=inches / 10,
            headwidth=7,
            headlength=10,  # In widths, so the arrow is all head.
            headaxislength=8,
            zorder=2,
        )
    return lines


def _draw_vertices(
    ax: Axes, sketch: Sketch, positions: Float64Array, values: pd.Series | None
) -> None:
    count = len(sketch.names)
    inks = [ACCENT if vertex == sketch.centre else INK for vertex in range(count)]
    if values is None:
        dots, fills, size = to_rgba_array(inks), to_rgba_array(["white"] * count), 1200 / count + 3
    else:
        key = colouring(values, shortened(values.name or "vertices", 40), "vertices")
        key.draw_key(ax, marker="o")
        dots = fills = key.colours
        size = 4000 / count + 12
    rim = "white" if values is None else INK
    x, y = positions.T
    ax.scatter(x, y, s=min(size, 50), c=dots, edgecolors=rim, linewidths=0.4, zorder=3)

    labels = [shortened(name, LONGEST_LABEL) for name in sketch.names]
    for vertex in _named_vertices(ax, sketch, positions, labels):
        box = {"boxstyle": "round,pad=0.2", "fc": fills[vertex], "ec": inks[vertex], "lw": 0.5}
        is_dark = fills[vertex][:3] @ [0.3, 0.6, 0.1] < 0.55
        colour = "white" if is_dark else inks[vertex] if values is None else INK
        text = ax.text(x[vertex], y[vertex], labels[vertex], color=colour, bbox=box, zorder=4)
        text.set(ha="center", va="center", fontsize=7.5)
        show_literally(text)


def _named_vertices(
    ax: Axes, sketch: Sketch, positions: Float64Array, labels: list[str]
) -> list[int]:
    """Those with the strongest edges come first. A name that would cover another is left out."""
    weights = np.bincount(sketch.ends.ravel(), np.repeat(sketch.strengths + 1, 2), len(labels))
    # From here on, lengths are in inches.
    shares = (positions - positions.min(axis=0)) / np.maximum(np.ptp(positions, axis=0), 1e-9)
    spots = 0.87 * shares * _inches(ax)
    half_widths = np.array([0.034 * len(label) + 0.035 for label in labels])
    most = MOST_LABELS if len(labels) < 150 else MOST_LABELS // 2
    named: list[int] = []
    for vertex in sorted(range(len(labels)), key=lambda v: (v != sketch.centre, -weights[v])):
        across, up = np.abs(spots[named] - spots[vertex]).T
        covers = (across < half_widths[named] + half_widths[vertex]) & (up < 0.17)
        if len(named) < most and not covers.any():
            named.append(vertex)
    return named
