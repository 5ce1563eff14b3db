"""Prints the study's figures, as Markdown tables. A part not run prints nothing."""

from collections.abc import Iterable, Mapping, Sequence

from benchmarks.study.baselines import unmasked_bytes
from benchmarks.study.graphs import CONTENDERS, Shape
from benchmarks.study.memory import DEGREE, MIB, VERTICES
from benchmarks.study.plot import Costs, fit, series
from benchmarks.timing import geometric_mean, milliseconds, print_header, print_row
from cugraph_tc._engines import METHODS, choose_engine

THREADS = choose_engine("cpu", on_device=False).threads
# Storing as little as a bit for each triangle would pass this.
MOST_BYTES_PER_TRIANGLE = 0.1
COUNTERS = {
    "warp instructions (M)": ("warp_instructions", 1e6),
    "32-byte sectors (M)": ("sectors", 1e6),
    "global atomics (M)": ("global_atomics", 1e6),
    "longest warp (k)": ("longest_warp", 1e3),
    "peak memory (MiB)": ("peak_bytes", MIB),
}

Figures = Mapping[str, Mapping[str, float]]


def _table(heading: str, caption: str, columns: Sequence[str], rows: Iterable[Sequence]) -> None:
    print(f"### {heading}\n\n{caption}\n")
    print_header(columns)
    for row in rows:
        print_row(row)
    print()


def _ratios(figures: Figures, names: Sequence[str], base: str = "intersection") -> list[str]:
    """Geometric means, over the graphs on which each ran."""
    means = (geometric_mean(f[n] / f[base] for f in figures.values() if n in f) for n in names)
    return [f"{mean:.2f}x" for mean in means]


def _no_room(shape: Shape) -> str:
    return f"did not fit ({unmasked_bytes(shape.product_entries) / 2**30:.1f} GiB)"


def _millions(count: float) -> str:
    return f"{count / 1e6:,.1f}"


def graphs(shapes: Sequence[Shape]) -> None:
    if not shapes:
        return
    columns = ["vertices", "edges", "triangles", "squared degrees", "oriented steps", "LU entries"]
    rows = []
    for s in shapes:
        large = s.squared_degrees, s.oriented_steps, s.product_entries
        counts = (f"{count:,}" for count in (s.vertices, s.edges, s.triangles))
        rows.append([s.name, s.family, *counts, *map(_millions, large)])
    _table("Graphs", "The last three columns are in millions.", ["graph", "kind", *columns], rows)


def edge_times(shapes: Sequence[Shape], times: Figures) -> None:
    if not times:
        return
    names = list(METHODS)
    rows = [[s.name, *(milliseconds(times[s.name][n]) for n in names)] for s in shapes]
    rows.append(["geometric mean, against intersection", *_ratios(times, names)])
    caption = f"Milliseconds from raw rows, on {THREADS} threads."
    _table("Per-edge counts on the CPU", caption, ["graph", *names], rows)


def total_times(shapes: Sequence[Shape], all_times: Figures) -> None:
    times = {s.name: all_times[s.name] for s in shapes if s.name in all_times}
    if not times:
        return
    names = [*METHODS, "one thread", "forward", "unmasked"]
    rows = [
        [s.name, *(milliseconds(t[n]) if n in t else _no_room(s) for n in names)]
        for s, t in zip(shapes, times.values(), strict=True)
    ]
    rows.append(["geometric mean, against intersection", *_ratios(times, names)])
    caption = (
        f"Milliseconds on the built graph. The first three columns use {THREADS} threads and the "
        "rest one."
    )
    columns = [n.replace("one thread", "intersection, 1 thread") for n in names]
    _table("Totals on the CPU", caption, ["graph", *columns], rows)


def peaks(shapes: Sequence[Shape], peak: Figures) -> None:
    if not peak:
        return
    rows = [
        [s.name, *(f"{p[n] / MIB:,.1f}" if n in p else _no_room(s) for n in CONTENDERS)]
        for s, p in zip(shapes, (peak[s.name] for s in shapes), strict=True)
    ]
    caption = "MiB for a total, beyond the built graph."
    _table("Peak memory on the CPU", caption, ["graph", *CONTENDERS], rows)


def growth(measured: Mapping[str, tuple[int, Mapping[str, tuple[int, int]]]]) -> bool:
    """Also says whether memory stays flat from the fewest triangles to the most."""
    rows = [
        [name, f"{triangles:,}", *(f"{e / MIB:.1f} / {t / MIB:.1f}" for e, t in peak.values())]
        for name, (triangles, peak) in measured.items()
    ]
    caption = (
        f"MiB from raw rows, per edge / for a total. Each graph has {VERTICES:,} vertices, all of "
        f"degree {DEGREE}."
    )
    _table("Memory against triangles", caption, ["graph", "triangles", *METHODS], rows)
    (few, low), *_, (many, high) = sorted(measured.values(), key=lambda figures: figures[0])
    rise = max(high[method][i] - low[method][i] for method in METHODS for i in (0, 1))
    flat = rise <= MOST_BYTES_PER_TRIANGLE * (many - few)
    print(f"Memory {'does not grow' if flat else 'GROWS'} with the triangles: ", end="")
    print(f"the largest rise is {max(rise, 0) / (many - few):.3f} bytes a triangle.\n")
    return flat


def cuda_work(shapes: Sequence[Shape], work: Mapping[str, Mapping]) -> None:
    # Of a series, only the largest graph, where its standard graph is too large to run.
    last = {s.name.partition("-")[0]: s.name for s in shapes if s.name in work and not s.standard}
    names = [s.name for s in shapes if s.name in work and s.standard] + list(last.values())
    if not names:
        return
    rows, means = [[name] for name in names], ["geometric mean, against intersection"]
    for counter, unit in COUNTERS.values():
        figures = {name: {m: work[name][m][counter] for m in METHODS} for name in names}
        for row in rows:
            row.append(" / ".join(f"{figure / unit:.1f}" for figure in figures[row[0]].values()))
        positive = {name: each for name, each in figures.items() if all(each.values())}
        means.append(" / ".join(_ratios(positive, METHODS)).replace("x", ""))
    caption = f"Per-edge counts on the built graph. Each cell is {' / '.join(METHODS)}."
    _table("PTX counters", caption, ["graph", *COUNTERS], [*rows, means])


def slopes(seconds: Mapping[str, Costs], instructions: Mapping[str, Costs]) -> None:
    def cell(costs: Costs, size: str = "squared_degrees") -> str:
        line = fit(costs, size)
        return f"{line[0]:.2f} ({line[2]:.2f})" if line else "-"

    labelled = {f"{name}, CPU time": costs for name, costs in seconds.items()}
    labelled |= {f"{name}, PTX instructions": costs for name, costs in instructions.items()}
    rows = [
        [
            label,
            cell(c),
            cell(series(c, "rmat")),
            cell(series(c, "delaunay")),
            cell(c, "oriented_steps"),
        ]
        for label, c in labelled.items()
        if fit(c)
    ]
    if rows:
        columns = ["cost", "all graphs", "RMAT", "Delaunay", "all graphs, against oriented steps"]
        caption = "Of log cost against the log of the sum of squared degrees, with R² in brackets."
        _table("Slopes", caption, columns, rows)
