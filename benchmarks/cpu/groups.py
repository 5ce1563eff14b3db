"""`by=` against one call on ids with the group packed into them: python -m benchmarks.cpu.groups

The packed ids are made before the clock starts, so that call is the least that `by=` could cost.
"""

import argparse
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import cugraph_tc as tc
from benchmarks.timing import milliseconds, print_header, print_row, race

VERTICES_PER_GROUP = 30


def key_columns(group: np.ndarray) -> dict[str, dict[str, object]]:
    """The same groups under each kind of key."""
    days = pd.Series(pd.to_datetime(group, unit="D"))
    text = pd.Series([f"customer-{number}" for number in range(group.max() + 1)], dtype=object)
    text = text.take(group).reset_index(drop=True)
    return {
        "integers": {"key": group},
        "sparse integers": {"key": group * 1_000_000_007},
        "floats": {"key": group / 8},
        "datetimes": {"key": days},
        "periods": {"key": days.dt.to_period("D")},
        "categories": {"key": text.astype("category")},
        "Arrow strings": {"key": text.astype("string[pyarrow]")},
        "Python strings, shared as `read_csv` shares them": {"key": text},
        "Python strings, an object a row": {"key": text + "!"},
        "Python dates, an object a row": {"key": days.dt.date},
        "two columns": {"key": group // 100, "other": pd.Series(group % 100).astype("string")},
    }


def peak_bytes(call: Callable[[], object]) -> int:
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", type=int, default=10_000)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--sorted", action="store_true", help="keep each group's rows together")
    args = parser.parse_args()
    random = np.random.default_rng(0)
    group = random.integers(args.groups, size=args.rows)
    if args.sorted:
        group.sort()
    ends = random.integers(VERTICES_PER_GROUP, size=(2, args.rows))
    rows = pd.DataFrame({"src": ends[0], "dst": ends[1]})
    packed = rows.add(group * VERTICES_PER_GROUP, axis=0)
    # Here every group has ids of its own, so groups times vertices is far more than the rows.
    cases = {kind: rows.assign(**keys) for kind, keys in key_columns(group).items()}
    cases["integers, no id in two groups"] = packed.assign(key=group)
    print_header(["key", "by=, ms", "packed, ms", "ratio", "bytes a row"])
    for kind, frame in cases.items():
        grouped = partial(tc.edge_triangles, frame, by=list(frame.columns[2:]))
        grouped()
        times, results = race({"by": grouped, "packed": partial(tc.edge_triangles, packed)})
        if not results["by"]["triangles"].equals(results["packed"]["triangles"]):
            raise SystemExit(f"{kind}: the counts differ")
        ratio, size = times["by"] / times["packed"], peak_bytes(grouped) / args.rows
        print_row([kind, *map(milliseconds, times.values()), f"{ratio:.1f}x", f"{size:.0f}"])


if __name__ == "__main__":
    main()
