"""What choosing the id columns adds to `edge_triangles` on a million rows with six columns.

The choice is timed alone, and set against a call that names the columns. The target is 5%.
"""

import argparse
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import cugraph_tc as tc
from benchmarks.timing import milliseconds, print_header, print_row, race
from cugraph_tc._frames.frame_ids import choose_in_frame
from cugraph_tc._frames.kinds import kind_of

LIBRARIES = {"pandas": pd.DataFrame, "Polars": pl.from_pandas, "Arrow": pa.table}


def tables(rows: int) -> Iterator[tuple[str, pd.DataFrame, tuple[str, str]]]:
    """Each with a description, and the titles of its ids."""
    rng = np.random.default_rng(0)
    ends = (rows // 10 * rng.random((2, rows)) ** 2).astype(np.int64)
    others = {
        "k": np.arange(rows),
        "d": pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 365, rows), "D"),
        "t": pd.Series(["card", "cash", "wire"]).take(rng.integers(0, 3, rows)).array,
        "m": rng.integers(1, 5000, rows),
    }
    for id_kind, ids in (("integer", ends), ("text", np.char.add("acct", ends.astype(str)))):
        named = dict(zip(("payer", "payee"), ids, strict=True))
        unnamed = dict(zip("pq", ids, strict=True))
        yield f"{id_kind} ids first", pd.DataFrame(unnamed | others), ("p", "q")
        yield f"{id_kind} ids last, telling titles", pd.DataFrame(others | named), (*named,)
        yield f"{id_kind} ids last, by values", pd.DataFrame(others | unnamed), ("p", "q")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    print_header(["table", "library", "count, ms", "choice, ms", "added"])
    for description, table, (source, destination) in tables(rows):
        for library, convert in LIBRARIES.items():
            frame = convert(table)
            contenders = {
                "count": partial(tc.edge_triangles, frame, source=source, destination=destination),
                "choice": partial(choose_in_frame, frame, kind_of(frame), None, None),
            }
            times, results = race(contenders, rounds=4)
            assert [table.columns[at] for at in results["choice"][:2]] == [source, destination]
            added = f"{times['choice'] / times['count']:.1%}"
            print_row([description, library, *map(milliseconds, times.values()), added])


if __name__ == "__main__":
    main()
