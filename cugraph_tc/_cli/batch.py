"""The flags that turn a command into a batch job on a Dask cluster."""

import argparse
import importlib.util

from cugraph_tc._cli.command import Command
from cugraph_tc._errors import EngineError, InputError


def add_batch_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "batch job on Dask, for a graph that fits no one process (-o is then a folder of Parquet)"
    )
    cluster = group.add_mutually_exclusive_group()
    cluster.add_argument("--workers", type=int, metavar="N", help="start a local cluster")
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="use a running cluster")
    group.add_argument("--memory-limit", metavar="SIZE", help="of each local worker, such as 4GB")
    group.add_argument(
        "--colors",
        type=int,
        metavar="P",
        help="a task holds about 6/P^2 of the edges (default: from the workers' memory)",
    )


def wants_batch(args: argparse.Namespace) -> bool:
    flags = ("workers", "scheduler", "memory_limit", "colors")
    return any(getattr(args, flag, None) is not None for flag in flags)


def run_batch(args: argparse.Namespace, command: Command) -> int:
    if args.workers is None and args.memory_limit is not None:
        raise InputError("--memory-limit is for a local cluster; add --workers, or leave it out")
    if args.workers is None and args.scheduler is None:
        raise InputError("--colors is for a batch job; add --workers or --scheduler")
    if args.workers is not None and args.workers < 1:
        raise InputError(f"--workers {args.workers} is not valid; give a whole number from 1")
    if not all(map(importlib.util.find_spec, ("dask", "distributed"))):
        raise EngineError("a batch job needs Dask; pip install 'cugraph-tc[dask]'")
    from cugraph_tc._cli.batch_job import run

    return run(args, command)
