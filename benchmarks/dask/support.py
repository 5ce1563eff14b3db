"""What the Dask benchmarks share: input files, a measured batch job, and the comparison.

Run as a module, this is the client of one measured job, in a process of its own.
"""

import json
import logging
import os
import resource
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyarrow import parquet

from cugraph_tc._execution.dask import truss

SCRATCH = Path(__file__).parents[2] / ".cache" / "dask"
FILE_ROWS = 2**21
WORKERS = 2


def rmat_files(scale: int) -> Path:
    from benchmarks.graphs import rmat

    folder = SCRATCH / f"rmat-{scale}"
    if not folder.exists():
        partial, rows = folder.with_suffix(".partial"), rmat(scale)
        shutil.rmtree(partial, ignore_errors=True)
        partial.mkdir(parents=True)
        for number, start in enumerate(range(0, len(rows), FILE_ROWS)):
            part = rows.iloc[start : start + FILE_ROWS]
            part.to_parquet(partial / f"{number:03}.parquet", index=False)
        partial.rename(folder)
    return folder


def command(*arguments: object) -> float:
    """The seconds that `cugraph-tc` takes as a new process."""
    script = "import sys; from cugraph_tc._cli import main; sys.exit(main())"
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", script, *map(str, arguments)], check=True)
    return time.perf_counter() - start


def same_rows(folder: Path, file: Path) -> bool:
    expected, start = pd.read_parquet(file), 0
    for part in sorted(folder.glob("part-*.parquet")):
        rows = parquet.read_table(part).to_pandas()
        if not np.array_equal(rows, expected.iloc[start : start + len(rows)]):
            return False
        start += len(rows)
    return start == len(expected)


def measured_job(memory_limit: str, *job: object) -> dict[str, Any]:
    """The figures of one command, run on a new cluster."""
    arguments = [sys.executable, "-m", __spec__.name, memory_limit, *map(str, job)]
    return json.loads(subprocess.run(arguments, check=True, stdout=subprocess.PIPE).stdout)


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
    from dask.utils import key_split
    from distributed import Client, SchedulerPlugin

    from cugraph_tc._cli import main
    from cugraph_tc._execution.dask.connecting import local_cluster

    class Meter(SchedulerPlugin):
        def __init__(self) -> None:
            self.tasks: Counter[str] = Counter()
            self.bytes: Counter[str] = Counter()
            self.seconds: Counter[str] = Counter()

        def transition(self, key: Any, start: str, finish: str, *args: Any, **told: Any) -> None:
            if (start, finish) == ("processing", "memory"):
                stage = key_split(key)
                self.tasks[stage] += 1
                self.bytes[stage] += told["nbytes"]
                for span in told["startstops"]:
                    name = stage if span["action"] == "compute" else span["action"]
                    self.seconds[name] += span["stop"] - span["start"]

    meter, rounds = Meter(), RoundCounter()
    with (
        local_cluster(WORKERS, memory_limit=memory_limit, threads=1) as cluster,
        Client(cluster) as client,
    ):
        cluster.scheduler.add_plugin(meter)
        pids, start = client.run(os.getpid), time.perf_counter()
        if status := main([*job, "--scheduler", cluster.scheduler_address]):
            sys.exit(status)
        sent = client.run(lambda dask_worker: dask_worker.transfer_outgoing_bytes_total)
        figures = {
            "seconds": time.perf_counter() - start,
            "client_peak": peak_memory(),
            "worker_peak": max(client.run(peak_memory).values()),
            "workers_lost": len(set(pids) - set(sent)),
            "rounds": rounds.count,
            "bytes_sent": sum(sent.values()),
            "stage_tasks": meter.tasks,
            "stage_bytes": meter.bytes,
            "stage_seconds": meter.seconds,
        }
    print(json.dumps(figures))


if __name__ == "__main__":
    _client(*sys.argv[1:])
