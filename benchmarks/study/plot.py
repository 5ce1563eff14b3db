"""Cost against the sum of squared degrees on log-log axes, with fitted lines."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmarks.study.graphs import Shape

STYLES = {"scale-free": ("o", "#0072b2"), "web": ("s", "#d55e00"), "mesh": ("^", "#009e73")}
LEAST_POINTS = 3

Costs = Sequence[tuple[Shape, float]]


def fit(costs: Costs, size: str = "squared_degrees") -> tuple[float, float, float] | None:
    """The slope, intercept and R² of log cost against log size; None for too few graphs."""
    if len(costs) < LEAST_POINTS:
        return None
    x, y = np.log10([(getattr(shape, size), cost) for shape, cost in costs]).T
    slope, intercept = np.polyfit(x, y, 1)
    return slope, intercept, np.corrcoef(x, y)[0, 1] ** 2


def series(costs: Costs, kind: str) -> Costs:
    return [(shape, cost) for shape, cost in costs if shape.name.startswith(f"{kind}-")]


def draw(seconds: Mapping[str, Costs], instructions: Mapping[str, Costs], path: Path) -> None:
    """A panel for each CPU contender, then one for each method on CUDA if those were counted."""
    from matplotlib.figure import Figure

    kinds = [(seconds, "CPU", "seconds for the total")]
    if any(instructions.values()):
        kinds.append((instructions, "CUDA", "PTX warp instructions"))
    figure = Figure(figsize=(12, 0.6 + 3 * len(kinds)), layout="constrained")
    axes = figure.subplots(len(kinds), len(seconds), sharex=True, sharey="row", squeeze=False)
    for row, (panels, engine, unit) in zip(axes, kinds, strict=True):
        row[0].set_ylabel(unit)
        for panel, (name, costs) in zip(row, panels.items(), strict=False):
            _draw_panel(panel, f"{name}, {engine}", costs)
        low, high = row[0].get_ylim()
        row[0].set_ylim(low * (low / high) ** 0.3, high)  # Room for the slopes.
        for spare in row[len(panels) :]:
            spare.set_axis_off()
    entries = axes[0, 0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=len(entries[0]), frameon=False)
    figure.supxlabel("sum of squared degrees")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90, metadata={"Software": None})


def _draw_panel(panel, title: str, costs: Costs) -> None:
    panel.set(xscale="log", yscale="log")
    panel.tick_params(labelbottom=True)
    panel.grid(color="0.92")
    panel.set_axisbelow(True)
    for family, (marker, colour) in STYLES.items():
        points = [(s.squared_degrees, cost) for s, cost in costs if s.family == family]
        if points:
            panel.scatter(*zip(*points, strict=True), 24, colour, marker=marker, label=family)
    fits = [("all graphs", costs, "black", "-")]
    fits += [("RMAT", series(costs, "rmat"), STYLES["scale-free"][1], ":")]
    fits += [("Delaunay", series(costs, "delaunay"), STYLES["mesh"][1], ":")]
    for place, (name, members, colour, style) in enumerate(fits):
        if line := fit(members):
            sizes = [shape.squared_degrees for shape, _ in members]
            span = np.array([min(sizes), max(sizes)], float)
            heights = 10 ** line[1] * span ** line[0]
            panel.plot(span, heights, style, color=colour, linewidth=1.2, label=f"fit: {name}")
            where = 0.97, 0.17 - 0.07 * place
            text = f"{name}: slope {line[0]:.2f}"
            panel.text(*where, text, transform=panel.transAxes, color=colour, size=9, ha="right")
    panel.set_title(title, fontsize=11)
