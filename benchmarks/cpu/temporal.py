"""`time=` and `window=` on the CPU: python -m benchmarks.cpu.temporal [speed] [growth] [memory]

speed    `edge_triangles` from a pandas frame, against the best of three DuckDB queries.
memory   The peak of both calls on the same log, result included. Linux with glibc only.
growth   Time and memory on a triangle of heavy edges and on a hub, at sizes ten times apart.

The queries are first tried on a tenth of the log, and the fastest goes on to the whole. `--query`
skips that trial.
"""

import argparse
import threading
import time
from collections.abc import Callable
from functools import partial

import duckdb
import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.cpu.temporal_sql import QUERIES, Database
from benchmarks.graphs import rmat
from benchmarks.study.memory import peak_bytes, settle_allocator
from benchmarks.timing import milliseconds, print_header, print_row, race

TARGET_SPEED_UP = 10
TARGET_BYTES_PER_ROW = 64
YEAR = pd.Timedelta("365D")
CALLS = ("edge_triangles", "directed_triangles")


def payments(rows: int) -> pd.DataFrame:
    """A year's log in order of time, drawn from the edges of an RMAT graph.

    An edge's share of the rows falls as its rank to the power 0.75. One row in five runs backwards.
    """
    rng = np.random.default_rng(1)
    edges = rmat(max(rows // 40, 16).bit_length(), rows_per_vertex=8).to_numpy()
    ends = edges[(len(edges) * rng.random(rows) ** 4).astype(np.int64)]
    backwards = rng.random(rows) < 0.2
    ends[backwards] = ends[backwards, ::-1]
    times = np.datetime64("2025-01-01", "ns") + np.sort(rng.integers(0, YEAR.value, rows))
    return pd.DataFrame({"src": ends[:, 0], "dst": ends[:, 1], "time": times})


def heavy_triangle(size: int) -> pd.DataFrame:
    """Three edges with `size` rows each."""
    source = np.arange(3 * size) % 3
    return _at_random_times(source, (source + 1) % 3)


def hub(size: int) -> pd.DataFrame:
    """An edge with `size` rows, which lies in `size` triangles: its ends share that many leaves."""
    leaves, zeros = 2 + np.arange(size), np.zeros(size, np.int64)
    source = np.concatenate([zeros, zeros, zeros + 1])
    return _at_random_times(source, np.concatenate([zeros + 1, leaves, leaves]))


def _at_random_times(source: np.ndarray, destination: np.ndarray) -> pd.DataFrame:
    times = np.random.default_rng(1).permutation(len(source))
    return pd.DataFrame({"src": source, "dst": destination, "time": times})


def ours(log: pd.DataFrame, window: object, call: str = CALLS[0]) -> Callable[[], pd.DataFrame]:
    options = {"time": "time", "window": window, "engine": "cpu", "progress": False}
    return partial(getattr(tc, call), log, **options)


def timed_query(
    database: Database, query: str, window: str, limit: float
) -> tuple[float, np.ndarray | None]:
    """The seconds and the counts; or infinity and None, if it takes over `limit` seconds."""
    timer, start = threading.Timer(limit, database.interrupt), time.perf_counter()
    timer.start()
    try:
        counts = database.counts(query, pd.Timedelta(window))
    except (duckdb.InterruptException, duckdb.OutOfMemoryException):
        return float("inf"), None
    finally:
        timer.cancel()
    return time.perf_counter() - start, counts


def compare(log: pd.DataFrame, window: str, queries: list[str], limit: float) -> str:
    """Print a row, and return the fastest query."""
    shuffled = log.sample(frac=1, random_state=1)
    contenders = {"in order": ours(log, window), "shuffled": ours(shuffled, window)}
    times, results = race(contenders | {"directed": ours(log, window, CALLS[1])}, 3, seconds=2.0)
    expected = results["in order"]["triangles"]
    if not results["shuffled"]["triangles"].sort_index().equals(expected):
        raise SystemExit(f"window {window}: the order of the rows changed the counts")
    database, best, fastest = Database(log), float("inf"), queries[0]
    for query in queries:
        seconds, counts = timed_query(database, query, window, min(limit, best))
        if counts is not None and not np.array_equal(counts, expected):
            raise SystemExit(f"window {window}: the query {query!r} gives other counts")
        best, fastest = min((best, fastest), (seconds, query))
    over = "" if best < limit else "over "
    best = min(best, limit)
    theirs = f"{over}{milliseconds(best)} ({fastest})", f"{over}{best / times['in order']:.1f}x"
    sizes = f"{len(log):,}", window, f"{expected.mean():.2f}"
    print_row([*sizes, *map(milliseconds, times.values()), *theirs])
    return fastest


def speed(options: argparse.Namespace) -> None:
    logs = [payments(options.rows // 10)] * (options.query is None) + [payments(options.rows)]
    times = ["ours, ms", "shuffled, ms", "directed, ms", "DuckDB, ms"]
    print_header(["rows", "window", "mean count", *times, f"speed-up (target {TARGET_SPEED_UP}x)"])
    for window in options.windows:
        queries = [options.query] if options.query else list(QUERIES)
        for log in logs:
            queries = [compare(log, window, queries, options.limit)]


def memory(options: argparse.Namespace) -> None:
    settle_allocator()
    log = payments(options.rows).sample(frac=1, random_state=1)
    print_header(["window", *(f"{call}, bytes a row" for call in CALLS)])
    for window in [*options.windows, None]:
        peaks = (peak_bytes(ours(log, window, call)) / len(log) for call in CALLS)
        print_row([window, *(f"{peak:.0f}" for peak in peaks)])
    print(f"\nThe target is at most {TARGET_BYTES_PER_ROW}.")


def growth(options: argparse.Namespace) -> None:
    sizes, cases = (options.rows // 100, options.rows // 10), {}
    for shape in (heavy_triangle, hub):
        logs = [shape(size) for size in sizes]
        for name, windows in {"10 rows": (10, 10), "a third": sizes, "none": (None, None)}.items():
            cases[shape.__name__, name] = dict(zip(sizes, map(ours, logs, windows), strict=True))
    times = {case: race({str(n): call for n, call in cases[case].items()}, 3)[0] for case in cases}
    settle_allocator()
    figures = [f"{size:,}: {unit}" for unit in ("ms", "bytes a row") for size in sizes]
    print_header(["log", "window", *figures])
    for case, calls in cases.items():
        peaks = (f"{peak_bytes(call) / (3 * size):.0f}" for size, call in calls.items())
        print_row([*case, *map(milliseconds, times[case].values()), *peaks])


def main() -> None:
    parts = {"speed": speed, "growth": growth, "memory": memory}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", help="all three by default")
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--windows", nargs="+", default=["1D", "30D"])
    parser.add_argument("--query", choices=QUERIES)
    parser.add_argument("--limit", type=float, default=60, help="seconds for one query")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown parts {sorted(unknown)}; choose from {list(parts)}")
    for log in (payments(100_000), payments(100_000)[::-1]):  # Compile the kernels.
        for window in ("1h", None):
            for call in CALLS:
                ours(log, window, call)()
    for name, part in parts.items():
        if name in (options.parts or parts):
            part(options)
            print()


if __name__ == "__main__":
    main()
