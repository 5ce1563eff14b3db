"""Time `read_edgelist` beside a hand-configured `pyarrow.csv.read_csv`.

    python -m benchmarks.io.reading

The file is clean: two tab-separated integers a row. Arrow is told the separator, the names and the
types, checks neither UTF-8 nor nulls nor quotes, and takes its best block size. Its time ends at an
Arrow table; ours includes the sniffing, the checks on ids and the copy into pandas.
"""

import argparse
import functools
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import cugraph_tc as tc
from benchmarks.timing import milliseconds, print_header, print_row, race

TARGET = 1.3
PEAK = """
import re, sys, pathlib, cugraph_tc as tc, cugraph_tc._io.graph_file
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
before = peak()
tc.read_edgelist(sys.argv[1], engine="cpu")
print(1024 * (peak() - before))
"""


def clean_file(folder: Path, rows: int) -> Path:
    path = folder / f"clean-{rows}.tsv"
    if not path.exists():
        ids = np.random.default_rng(0).integers(0, 2**22, (2, rows))
        style = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t")
        pyarrow.csv.write_csv(pa.table(list(ids), names=["src", "dst"]), path, style)
    return path


def by_hand(path: Path, block_size: int) -> pa.Table:
    return pyarrow.csv.read_csv(
        path,
        pyarrow.csv.ReadOptions(column_names=["src", "dst"], block_size=block_size),
        pyarrow.csv.ParseOptions(delimiter="\t", quote_char=False),
        pyarrow.csv.ConvertOptions(
            column_types={"src": pa.int64(), "dst": pa.int64()}, null_values=[], check_utf8=False
        ),
    )


def peak_bytes(path: Path) -> float:
    """What one read adds to the peak resident memory of a fresh process. Linux only."""
    if sys.platform != "linux":
        return float("nan")
    return int(subprocess.check_output([sys.executable, "-c", PEAK, path]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[2_000_000, 6_000_000, 20_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", type=Path, help="keep the generated files here")
    args = parser.parse_args()
    print(f"{pa.cpu_count()} threads; best of {args.repeats}; target ratio {TARGET} at 20M rows")
    print_header(["rows", "Arrow ms", "ours ms", "ratio", "ours ns/row", "peak bytes/row"])
    with tempfile.TemporaryDirectory() as scratch:
        for rows in args.rows:
            path = clean_file(args.folder or Path(scratch), rows)
            ours = functools.partial(tc.read_edgelist, path, engine="cpu")
            peers = {str(size): functools.partial(by_hand, path, size) for size in (2**20, 2**22)}
            times, results = race({"ours": ours, **peers}, args.repeats, seconds=30)
            if not pa.table(results.pop("ours")).equals(results.popitem()[1]):
                sys.exit(f"the readers disagree on {path}")
            mine, theirs = times.pop("ours"), min(times.values())
            figures = f"{mine / theirs:.2f} {mine / rows * 1e9:.0f} {peak_bytes(path) / rows:.0f}"
            print_row([f"{rows:,}", milliseconds(theirs), milliseconds(mine), *figures.split()])


if __name__ == "__main__":
    main()
