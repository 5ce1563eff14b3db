"""The main job, on a given file or on a generated graph of a million edges."""

import shlex
import subprocess
import sys
import time
from pathlib import Path

import cugraph_tc as tc
from benchmarks.graphs import CACHE, rmat

FOLDER = CACHE.parent / "demo"


def run(*words: object) -> None:
    command = list(map(str, words))
    print(f"\n$ cugraph-tc {shlex.join(command)}", flush=True)
    start = time.perf_counter()
    if status := subprocess.call([sys.executable, "-m", "cugraph_tc", *command]):
        sys.exit(status)
    print(f"({time.perf_counter() - start:.1f} s, start-up and any compiling included)")


def main(file: str | None = None) -> None:
    folder = FOLDER.relative_to(Path.cwd()) if FOLDER.is_relative_to(Path.cwd()) else FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    if file is None:
        file = str(folder / "rmat.csv")
        rmat(16, rows_per_vertex=18).to_csv(file, index=False)
    counts = folder / "counts.parquet"
    run("count", file)
    run("edges", file, "-o", counts)
    print("\nThe edges in most triangles:")
    print(tc.edge_triangles(tc.prepare(counts)).nlargest(5, "triangles").to_string(index=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
