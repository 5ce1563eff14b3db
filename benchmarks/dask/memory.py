"""A graph of 67 million rows on two workers of 1.5 GB, and the cost model against that run.

python -m benchmarks.dask.memory [SCALE]
"""

import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.dask.model import cost
from benchmarks.dask.support import SCRATCH, WORKERS, command, measured_job, rmat_files, same_rows
from benchmarks.timing import print_header, print_row
from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.keys import colors_of

WORKER_LIMIT = "1.5GB"
CLIENT_TARGET = 500e6


def block_sizes(edges: Path, colors: int) -> np.ndarray:
    """The distinct edges of each block, counted apart from the job."""
    ends = pd.read_parquet(edges).to_numpy().T
    keys = (ends.min(axis=0) << 32 | ends.max(axis=0))[ends[0] != ends[1]]
    color = colors_of([pd.Series(np.arange(ends.max() + 1))], colors)
    del ends
    keys.sort()
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    first, second = color[keys >> 32], color[keys & 0xFFFFFFFF]
    return np.bincount(scheme.block_number(np.minimum(first, second), np.maximum(first, second)))


def print_model_check(edges: Path, run: dict[str, Any]) -> None:
    tasks, held = run["stage_tasks"], run["stage_bytes"]
    colors = next(p for p in range(1, 257) if len(scheme.counting_tasks(p)) >= tasks["count-edges"])
    sizes = block_sizes(edges, colors)
    counting = scheme.counting_tasks(colors)
    loads = [int(sizes[scheme.blocks_of(task)].sum()) for task in counting]
    readers = np.bincount([block for task in counting for block in scheme.blocks_of(task)])
    model = cost(int(sizes.sum()), colors, id_bytes=4, vertices=2 ** int(edges.name[5:]))
    # Blocks as they were stored, once for each task that reads them.
    block_bytes = (held["make-block"] - 8 * sizes.sum()) * (readers @ sizes) / sizes.sum()
    passed = block_bytes + held["address-edges"] + held["count-edges"] + held["address-counts"]
    print(f"\n{sizes.sum():,} distinct edges, {colors} colours\n")
    print_header(["", "model", "run"])
    print_row(["edges in the largest task", f"{model.task_edges:,.0f}", f"{max(loads):,}"])
    print_row(["counting tasks", model.tasks, tasks["count-edges"]])
    print_row(["GB passed between tasks", f"{model.bytes_moved / 1e9:.2f}", f"{passed / 1e9:.2f}"])
    crossing = model.bytes_moved * (1 - 1 / WORKERS)
    print_row(
        ["GB sent between workers", f"{crossing / 1e9:.2f}", f"{run['bytes_sent'] / 1e9:.2f}"]
    )
    print_row(["all Dask tasks", "", f"{sum(tasks.values()):,}"])


def main(scale: int = 22) -> int:
    edges, folder, file = rmat_files(scale), SCRATCH / "memory-out", SCRATCH / "memory-out.parquet"
    command("edges", edges, "-o", file, "--engine", "cpu")
    run = measured_job(WORKER_LIMIT, "edges", edges, "-o", folder, "--engine", "cpu")
    exact = same_rows(folder, file)
    shutil.rmtree(folder)
    file.unlink()
    print(f"RMAT {scale}: {16 << scale:,} rows on {WORKERS} workers of {WORKER_LIMIT}\n")
    print_header(
        ["seconds", "client peak MB", "worker peak MB", "workers lost", "equals in-memory"]
    )
    peaks = (f"{run[name] / 1e6:,.0f}" for name in ("client_peak", "worker_peak"))
    print_row([f"{run['seconds']:.0f}", *peaks, run["workers_lost"], exact])
    print_model_check(edges, run)
    return 0 if exact and run["client_peak"] < CLIENT_TARGET and not run["workers_lost"] else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
