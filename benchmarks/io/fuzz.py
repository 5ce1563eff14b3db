"""Fuzz the sniffer or the METIS parser: python -m benchmarks.io.fuzz sniffer|metis

An intact file must give its rows. A damaged one must give our own error or a right answer: for
METIS that of a naive parser, and for an edge list the same rows from Arrow's parser as from the
general one, with no row of two plain numbers lost in silence. Seeds make a failure repeatable.
"""

import argparse
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path
from unittest import mock

from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._io import read_graph_file
from tests.support.graph_files import pairs, random_edge_list, random_metis

PIECES = [*(bytes([code]) for code in b"\"',;|\t \r\n#%{}-+.0179eEx\0\x1a\xa0\xff"), b"\r\n", b'""']
PIECES += [b"9" * 30, b"sep=", b"\xef\xbb\xbf", b"src", b"dst", b".0", b"e+999", "²٣".encode()]
Rows = list[tuple[object, object]]


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 5, 20])):
        at = rng.randint(0, rng.choice([len(data), min(len(data), 20)]))
        kind = rng.random()
        if kind < 0.6:
            data = data[:at] + rng.choice(PIECES) + data[at + rng.randint(0, 1) :]
        elif kind < 0.8:
            data = data[:at] + data[at + rng.randint(1, 12) :]
        elif kind < 0.9:
            data = data[:at] + data[rng.randint(0, at) :]
        else:
            data = data[: rng.randint(0, len(data))]
    return data


def read(path: Path, block_bytes: int) -> tuple[Rows | None, bool]:
    """The rows, or None if the file is refused; and whether there was a note."""
    with (
        mock.patch("cugraph_tc._io.text.lines.BLOCK_BYTES", block_bytes),
        warnings.catch_warnings(record=True) as notes,
    ):
        warnings.simplefilter("error")
        warnings.simplefilter("always", InputWarning)
        try:
            return pairs(read_graph_file(path, on_device=False).frame), bool(notes)
        except InputError as error:
            assert "\n" not in str(error) and path.name in str(error), error
            return None, False


def naive_metis(data: bytes) -> list[Rows]:
    """Each reading of the file that meets its declared sizes."""
    text = data.removesuffix(b"\x1a").decode("utf-8", "surrogateescape")
    text = text.replace("\ufeff", " ").replace("\udca0", " ")
    lines = [line.strip() for line in re.split(r"\r\n?|\n", text)]
    lines = [line for line in lines if not line.startswith(("%", "#"))]
    while not lines[0]:
        del lines[0]
    size, edges, code, constraints = [*map(int, lines[0].split("%")[0].split()), 0, 0][:4]
    leading = code // 100 + code // 10 % 10 * max(constraints, 1)
    readings = []
    for skip in {leading, 0 if code == 100 else leading}:
        lists = [line.split()[skip :: 1 + code % 10] for line in lines[1:]]
        if all(cell.isdecimal() for cells in lists for cell in cells):
            rows = [(at + 1, int(cell)) for at, cells in enumerate(lists) for cell in cells]
            loops = sum(a == b for a, b in rows)
            mirrored = Counter(rows) == Counter(row[::-1] for row in rows)
            met = len(rows) == edges or (mirrored and 2 * edges - len(rows) in (0, loops))
            if met and all(1 <= end <= size for row in rows for end in row):
                readings.append(rows)
    return readings


def try_metis(rng: random.Random, folder: Path) -> str:
    data, rows, _ = random_metis(rng)
    intact = rng.random() < 0.2
    path = folder / "case.graph"
    path.write_bytes(data if intact else damaged(data, rng))
    found, _ = read(path, rng.choice([150, 2**20]))
    if intact:
        assert found == rows
        return "intact, right"
    if found is None:
        return "damaged, refused"
    assert found in naive_metis(path.read_bytes())
    return "damaged, right"


def try_sniffer(rng: random.Random, folder: Path) -> str:
    data, rows = random_edge_list(rng)
    intact = rng.random() < 0.3
    path = folder / "case.txt"
    path.write_bytes(data := data if intact else damaged(data, rng))
    found, noted = read(path, 2**20)
    if intact:
        assert found == rows
        return "intact, right"
    with mock.patch("cugraph_tc._io.text.batches._parse_plain", return_value=None):
        assert read(path, rng.choice([150, 2**20]))[0] == found
    if found is None:
        return "damaged, refused"
    if not noted:
        plain = [re.fullmatch(rb"[1-9]\d*[,;|\t ][1-9]\d*", line) for line in data.splitlines()]
        assert b'"' in data or len(found) >= sum(map(bool, plain))
    return "damaged, read with a note" if noted else "damaged, read"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=["sniffer", "metis"])
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    args = parser.parse_args()
    attempt = try_sniffer if args.target == "sniffer" else try_metis
    outcomes: Counter[str] = Counter()
    seed, end = args.seed, time.monotonic() + args.seconds
    with tempfile.TemporaryDirectory() as folder:
        while seed == args.seed or (time.monotonic() < end and outcomes["FAILED"] < 10):
            try:
                outcomes[attempt(random.Random(seed), Path(folder))] += 1
            except Exception:
                outcomes["FAILED"] += 1
                data = next(Path(folder).iterdir()).read_bytes()
                print(f"seed {seed}: {data[:300]!r}\n{traceback.format_exc(-2)}")
            seed += 1
    print(f"{args.target}, seeds {args.seed} to {seed - 1}: {dict(sorted(outcomes.items()))}")
    return bool(outcomes["FAILED"])


if __name__ == "__main__":
    sys.exit(main())
