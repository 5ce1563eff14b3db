"""Draws a `Sketch`: vertices as dots, and edges by their value in colour and width."""

from __future__ import annotations

import math

import numpy as np

from cugraph_tc._plots import PLAIN_TEXT, Axes, library, say_empty, shortened
from cugraph_tc._plots.sketch import Sketch

MOST_LABELS = 40
LONGEST_LABEL = 16
INK, ACCENT, FAINT = "#30343b", "#d1432b", "#9aa0a6"


def draw_network(ax: Axes, sketch: Sketch, value_name: str) -> Axes:
    ax.set_axis_off()
    if sketch.centre is not None:
        shown = len(sketch.ids) - 1
        part = f": {shown} of {sketch.degree:,} neighbours" if shown < sketch.degree else ""
        ax.set_title(f"Around {shortened(sketch.ids[sketch.centre], 24)}{part}", **PLAIN_TEXT)
    if not sketch.ids:
        say_empty(ax, "no edges")
        return ax
    places = _layout(sketch)
    if sketch.edges:
        _draw_edges(ax, sketch, places, shortened(value_name, 40))
    _draw_vertices(ax, sketch, places)
    ax.margins(0.07)
    ax.autoscale_view()
    return ax


def _layout(sketch: Sketch) -> np.ndarray:
    """Each component is laid out alone, as a force would fling them apart, and set on shelves."""
    nx = library("networkx")
    graph = nx.empty_graph(len(sketch.ids))
    graph.add_edges_from((u, v) for u, v, _ in sketch.edges)
    places = np.zeros((len(graph), 2))
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    shelf_width = 1.55 * math.sqrt(len(graph))
    left = top = shelf_height = 0.0
    for members in components:
        side = math.sqrt(len(members))
        if left + side > shelf_width:
            left, top, shelf_height = 0.0, top - shelf_height, 0.0
        part = nx.empty_graph(members)
        part.add_edges_from(graph.edges(members))
        spread = nx.kamada_kawai_layout(part)
        middle = left + side / 2, top - side / 2
        places[members] = np.array([spread[member] for member in members]) * 0.42 * side + middle
        left, shelf_height = left + side, max(shelf_height, side)
    return places


def _draw_edges(ax: Axes, sketch: Sketch, places: np.ndarray, value_name: str) -> None:
    matplotlib, collections = library("matplotlib"), library("matplotlib.collections")
    edges = np.array(sorted(sketch.edges, key=lambda edge: edge[2]))  # The highest lie on top.
    segments, values = places[edges[:, :2]], edges[:, 2]
    widest = float(np.clip(45 / math.sqrt(len(edges)), 0.8, 4.5))
    if (none := values == 0).any():
        style = {"colors": FAINT, "linestyles": "dashed", "linewidths": min(1, widest / 2)}
        ax.add_collection(collections.LineCollection(segments[none], **style))
        value_name += " (dashed: 0)"
    if none.all():
        ax.text(1, 0, value_name, ha="right", va="top", transform=ax.transAxes, **PLAIN_TEXT)
        return
    segments, values = segments[~none], values[~none]
    low, high = values.min(), values.max()
    # The palest end of the map would vanish on white.
    shades = matplotlib.colormaps["viridis"](np.linspace(0.85, 0, min(high - low + 1, 256)))
    lines = collections.LineCollection(
        segments,
        array=values,
        cmap=matplotlib.colors.ListedColormap(shades),
        clim=(low - 0.5, high + 0.5),
        linewidths=widest * (0.3 + 0.7 * (values - low) / max(high - low, 1)),
        capstyle="round",
    )
    ax.add_collection(lines)
    ticks = library("matplotlib.ticker").MaxNLocator(
        7, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1
    )
    bar = ax.figure.colorbar(lines, ax=ax, ticks=ticks, shrink=0.7, pad=0.01, aspect=25)
    bar.set_label(value_name, **PLAIN_TEXT)
    bar.outline.set_visible(False)


def _draw_vertices(ax: Axes, sketch: Sketch, places: np.ndarray) -> None:
    """Where there are too many to name, the names go to those with the heaviest edges."""
    count = len(sketch.ids)
    colours = [ACCENT if vertex == sketch.centre else INK for vertex in range(count)]
    ax.scatter(
        *places.T,
        s=min(30, 1200 / count + 3),
        c=colours,
        edgecolors="white",
        linewidths=0.5,
        zorder=3,
    )
    weights = np.zeros(count)
    for u, v, value in sketch.edges:
        weights[[u, v]] += value + 1
    labels = [shortened(name, LONGEST_LABEL) for name in sketch.ids]
    # In shares of the picture. A name that would cover an earlier one is left out.
    spots = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1e-9)
    half_widths = np.array([0.009 * len(label) + 0.008 for label in labels])
    named: list[int] = []
    for vertex in sorted(range(count), key=lambda v: (v != sketch.centre, -weights[v])):
        across, up = np.abs(spots[named] - spots[vertex]).T
        covers = (across < half_widths[named] + half_widths[vertex]) & (up < 0.045)
        if len(named) < MOST_LABELS and not covers.any():
            named.append(vertex)
            box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": colours[vertex], "lw": 0.5}
            style = {"ha": "center", "va": "center", "fontsize": 7.5, "bbox": box, "zorder": 4}
            ax.text(*places[vertex], labels[vertex], color=colours[vertex], **style, **PLAIN_TEXT)
