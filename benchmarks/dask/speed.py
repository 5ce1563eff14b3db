"""RMAT 20 from Parquet to Parquet: two one-thread workers against the engine on two threads.

python -m benchmarks.dask.speed [SCALE [ROUNDS]]
"""

import shutil
import sys

from benchmarks.dask.support import SCRATCH, WORKERS, command, rmat_files, same_rows
from benchmarks.timing import print_header, print_row, race
from cugraph_tc._cli import main as run
from cugraph_tc._execution.dask.connecting import local_cluster

TARGET = 2


def main(scale: int = 20, rounds: int = 1) -> int:
    folder, file = SCRATCH / "speed-out", SCRATCH / "speed-out.parquet"
    job = ["edges", str(rmat_files(scale)), "--engine", "cpu"]
    alone = [*job, "-o", str(file), "--threads", str(WORKERS)]
    batch = [*job, "-o", str(folder), "--threads", "1"]

    with local_cluster(WORKERS, threads=1) as cluster:
        address = ["--scheduler", cluster.scheduler_address]
        # A small graph first, so that every process has its kernels.
        for arguments in (alone, [*batch, *address, "--colors", "3"]):
            run([job[0], str(rmat_files(14)), *arguments[2:]])
        contenders = {"alone": lambda: run(alone), "batch": lambda: run(batch + address)}
        warm, statuses = race(contenders, rounds, seconds=60)
    exact = not any(statuses.values()) and same_rows(folder, file)
    print(f"RMAT {scale}: {16 << scale:,} rows; results equal: {exact}; target {TARGET}x\n")
    print_header(["", "in memory, s", f"{WORKERS} workers, s", "ratio"])
    report("running processes", warm)
    contenders = {
        "alone": lambda: command(*alone),
        "batch": lambda: command(*batch, "--workers", WORKERS),
    }
    report("whole command, with start-up", race(contenders, rounds, seconds=60)[0])
    shutil.rmtree(folder)
    file.unlink()
    return 0 if exact else 1


def report(name: str, times: dict[str, float]) -> None:
    ratio = times["batch"] / times["alone"]
    print_row([name, f"{times['alone']:.1f}", f"{times['batch']:.1f}", f"{ratio:.1f}"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
