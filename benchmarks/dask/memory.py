"""The peak memory of batch jobs on two workers of 1.5 GB, and whether their results are exact.

python -m benchmarks.dask.memory [edges] [tenfold] [truss]
"""

import shutil
import sys
from typing import NamedTuple

from dask.utils import parse_bytes

from benchmarks.dask.support import SCRATCH, WORKERS, command, measured_job, rmat_files, same_rows
from benchmarks.timing import print_header, print_row

WORKER_LIMIT = "1.5GB"


class Job(NamedTuple):
    command: str
    scale: int
    copies: int = 1
    """Copies of the graph share no vertex, so each has the result that one has in memory."""


JOBS = {
    "edges": Job("edges", 19),
    "tenfold": Job("edges", 19, copies=10),
    "truss": Job("truss -k 100", 22),
}


def measure(job: Job) -> bool:
    """Prints a row, and says whether the job was exact and stayed within its memory."""
    folder, file = SCRATCH / "memory-out", SCRATCH / "memory-out.parquet"
    name, *flags = [*job.command.split(), "--engine", "cpu"]
    run = measured_job(WORKER_LIMIT, name, rmat_files(job.scale, job.copies), *flags, "-o", folder)
    command(name, rmat_files(job.scale), *flags, "-o", file)
    is_equal = same_rows(folder, file, job.copies, 1 << job.scale)
    shutil.rmtree(folder)
    file.unlink()
    graph = f"RMAT {job.scale}" + (f", {job.copies} copies" if job.copies > 1 else "")
    peaks = (f"{peak / 1e6:,.0f}" for peak in (run.client_peak, run.worker_peak))
    rows = f"{job.copies * 16 << job.scale:,}"
    print_row([job.command, graph, rows, *peaks, run.workers_lost, run.rounds, is_equal])
    return is_equal and not run.workers_lost and run.worker_peak < parse_bytes(WORKER_LIMIT)


def main(names: list[str]) -> int:
    print(f"{WORKERS} workers of {WORKER_LIMIT}\n")
    peaks = ["client peak, MB", "worker peak, MB"]
    print_header(["command", "graph", "rows", *peaks, "workers lost", "rounds", "equals in memory"])
    verdicts = [measure(JOBS[name]) for name in names or JOBS]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
