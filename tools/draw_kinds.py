"""Draws the pictures of docs/directed.md and docs/time.md: python -m tools.draw_kinds"""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

IMAGES = Path(__file__).parents[1] / "docs" / "images"
CORNERS = {"u": (0.0, 0.0), "v": (1.0, 0.0), "w": (0.5, 0.8)}
OTHER_ARCS = {
    "cycle": ("vw", "wu"),
    "shortcut": ("uw", "wv"),
    "shared_source": ("wu", "wv"),
    "shared_target": ("uw", "vw"),
}
ROW, COUNTED, IGNORED = "#d55e00", "#1f4e79", "#767676"


def draw_kind(axes: Axes, kind: str, captions: tuple[str, str]) -> None:
    """The captions are those of the row and of the other two arcs."""
    for arc in ("uv", *OTHER_ARCS[kind]):
        colour, width = (ROW, 2.4) if arc == "uv" else (COUNTED, 1.4)
        style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 11, "shrinkB": 11}
        axes.annotate("", CORNERS[arc[1]], CORNERS[arc[0]], arrowprops=style)
    for name, place in CORNERS.items():
        axes.plot(*place, "o", markersize=19, color="white", markeredgecolor="black")
        axes.text(*place, name, ha="center", va="center")
    axes.text(0.5, -0.09, captions[0], color=ROW, ha="center", va="top", size=9)
    for x, angle in ((0.14, 58), (0.86, -58)):
        axes.text(x, 0.47, captions[1], color=COUNTED, ha="center", va="center", rotation=angle)
    axes.set_title(kind, family="monospace", size=11)
    axes.set(xlim=(-0.2, 1.2), ylim=(-0.25, 0.97), aspect="equal")
    axes.axis("off")


def draw_window(axes: Axes) -> None:
    start, end = 2.5, 7.0
    axes.annotate("", (10, 0), (0, 0), arrowprops={"arrowstyle": "->", "color": IGNORED})
    axes.plot([start, end], [0, 0], color=COUNTED, lw=4)
    axes.plot(start, 0, "o", markersize=9, color=COUNTED)
    axes.plot(end, 0, "o", markersize=9, color="white", markeredgecolor=ROW, markeredgewidth=2)
    above = {
        1.2: ("too old", IGNORED),
        (start + end) / 2: ("earlier rows that count", COUNTED),
        8.5: ("ties and later rows", IGNORED),
    }
    for x, (text, colour) in above.items():
        axes.text(x, 0.3, text, color=colour, ha="center")
    axes.text(start, -0.8, "t - window", color=COUNTED, ha="center")
    axes.text(end, -0.8, "t", color=ROW, ha="center")
    axes.set(xlim=(0, 10), ylim=(-1, 1))
    axes.axis("off")


def main() -> None:
    figure = Figure(figsize=(7.6, 1.9), layout="constrained")
    for axes, kind in zip(figure.subplots(1, 4), OTHER_ARCS, strict=True):
        draw_kind(axes, kind, ("the row", ""))
    figure.savefig(IMAGES / "kinds.png", dpi=100)

    figure = Figure(figsize=(7.6, 2.6), layout="constrained")
    panels = figure.subplot_mosaic([list(OTHER_ARCS), ["window"] * 4], height_ratios=[3, 1])
    for kind in OTHER_ARCS:
        draw_kind(panels[kind], kind, ("the row, at t", "earlier"))
    draw_window(panels["window"])
    figure.savefig(IMAGES / "kinds-in-time.png", dpi=100)


if __name__ == "__main__":
    main()
