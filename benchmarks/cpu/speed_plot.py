"""The lead over the faster peer, graph by graph, for each form of the rows."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

STYLES = (("o", "#0072b2"), ("s", "#d55e00"), ("^", "#009e73"), ("D", "#cc79a7"))
TICKS = (1, 2, 5, 10, 20, 50)


def draw(leads: Mapping[str, Mapping[str, float]], path: Path) -> None:
    """`leads[variant][graph]` is the peer's time over ours."""
    first = next(iter(leads.values()))
    graphs = sorted(first, key=first.__getitem__)
    figure = Figure(figsize=(8, 4.4), layout="constrained")
    axes = figure.subplots()
    for number, (variant, by_graph) in enumerate(leads.items()):
        marker, colour = STYLES[number]
        shift = 0.15 * ((len(leads) - 1) / 2 - number)
        heights = [row + shift for row in range(len(graphs))]
        values = [by_graph[graph] for graph in graphs]
        axes.scatter(values, heights, 26, colour, marker=marker, label=variant)
    axes.axvline(1, color="black", linewidth=1)
    axes.set(xscale="log", xlabel="times as fast as the faster of NetworKit and python-graphblas")
    axes.set_xticks(TICKS, [f"{tick}x" for tick in TICKS])
    axes.set_yticks(range(len(graphs)), graphs)
    axes.minorticks_off()
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    axes.legend(title="rows", loc="lower right")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100, metadata={"Software": None})
