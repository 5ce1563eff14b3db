"""What the Dask benchmarks share: input files, a measured batch job, and the comparison.

Run as a module, this is the client of one measured job, in a process of its own.
"""

import itertools
import json
import logging
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyarrow import parquet

from cugraph_tc._execution.dask import truss

SCRATCH = Path(__file__).parents[2] / ".cache" / "dask"
FILE_ROWS = 2**21
WORKERS = 2


class Figures(NamedTuple):
    """Peaks are bytes of resident memory. The client's process also runs the scheduler."""

    client_peak: int
    worker_peak: int
    workers_lost: int
    rounds: int


def rmat_files(scale: int, copies: int = 1) -> Path:
    """A folder of Parquet files. Each further copy of the graph has its ids raised by 2^scale."""
    from benchmarks.graphs import rmat

    folder = SCRATCH / (f"rmat-{scale}" if copies == 1 else f"rmat-{scale}-times-{copies}")
    if not folder.exists():
        partial, rows = folder.with_suffix(".partial"), rmat(scale)
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        pieces = itertools.product(range(copies), range(0, len(rows), FILE_ROWS))
        for number, (copy, start) in enumerate(pieces):
            part = rows.iloc[start : start + FILE_ROWS] + (copy << scale)
            part.to_parquet(partial / f"{number:03}.parquet", index=False)
        partial.rename(folder)
    return folder


def command(*arguments: object) -> float:
    """The seconds that `cugraph-tc` takes as a new process."""
    script = "import sys; from cugraph_tc._cli import main; sys.exit(main())"
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", script, *map(str, arguments)], check=True)
    return time.perf_counter() - start


def same_rows(folder: Path, file: Path, copies: int = 1, id_step: int = 0) -> bool:
    """Whether the parts hold the file's rows, or the copies of them that `rmat_files` makes."""
    expected, start = pd.read_parquet(file).to_numpy(), 0
    for part in sorted(folder.glob("part-*.parquet")):
        rows = parquet.read_table(part).to_pandas().to_numpy(copy=True)
        copy, offset = divmod(start, len(expected))
        rows[:, :2] -= copy * id_step
        if not np.array_equal(rows, expected[offset : offset + len(rows)]):
            return False
        start += len(rows)
    return start == copies * len(expected)


def measured_job(memory_limit: str, *job: object) -> Figures:
    """Run one command on a new cluster."""
    arguments = [sys.executable, "-m", __spec__.name, memory_limit, *map(str, job)]
    printed = subprocess.run(arguments, check=True, stdout=subprocess.PIPE).stdout
    return Figures(*json.loads(printed))


def peak_memory() -> int:
    """Of this process. Linux's `ru_maxrss` would include the peak of its parent."""
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class RoundCounter(logging.Handler):
    """Counts the rounds of peeling, each of which logs one line."""

    def __init__(self) -> None:
        super().__init__()
        self.count = 0
        truss.logger.addHandler(self)
        truss.logger.setLevel(logging.INFO)

    def emit(self, record: logging.LogRecord) -> None:
        self.count += 1


def _client(memory_limit: str, *job: str) -> None:
    from distributed import Client

    from cugraph_tc._cli import main
    from cugraph_tc._execution.dask.connecting import local_cluster

    rounds = RoundCounter()
    with (
        local_cluster(WORKERS, memory_limit=memory_limit, threads=1) as cluster,
        Client(cluster) as client,
    ):
        first_workers = set(client.nthreads())
        if status := main([*job, "--scheduler", cluster.scheduler_address]):
            sys.exit(status)
        peaks = client.run(peak_memory)
    lost = len(first_workers - set(peaks))
    print(json.dumps(Figures(peak_memory(), max(peaks.values()), lost, rounds.count)))


if __name__ == "__main__":
    _client(*sys.argv[1:])
