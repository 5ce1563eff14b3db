"""What each command does on a Dask cluster."""

import argparse
import functools
import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from distributed import KilledWorker
from distributed.client import FutureCancelledError

from cugraph_tc._cli.listing import labels_and_pattern
from cugraph_tc._cli.messages import say
from cugraph_tc._cli.read_options import read_options
from cugraph_tc._cli.summary import Summary, print_summary
from cugraph_tc._engines import choose_engine
from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._execution import dask as _dask
from cugraph_tc._execution.dask import listing, output, planning
from cugraph_tc._execution.dask.connecting import connect
from cugraph_tc._execution.dask.counting import add_numbers
from cugraph_tc._execution.dask.files import input_files, read_edges
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.per_vertex import summarise
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._frames.labels import require_subgraph


def run(args: argparse.Namespace) -> None:
    folder = _check(args)
    with _failing_cleanly(), ExitStack() as stack:
        # Entered first, so that local workers have stopped writing when it is removed.
        partial = stack.enter_context(output.staging(folder)) if folder else None
        _, on_device = stack.enter_context(
            connect(args.scheduler, args.workers, args.engine, args.memory_limit, args.threads)
        )
        edges, declared = read_edges(
            args.file, on_device=on_device, progress=args.progress, **read_options(args)
        )
        options = {name: getattr(args, name) for name in ("method", "colors", "progress")}
        options |= {"vertices": declared, "threads": args.threads if args.scheduler else None}
        if folder is None or partial is None:
            print_summary(Summary(**summarise(edges, **options)), args.json)
            return
        tasks, parts = _writing_tasks(args, edges, options, partial)
        rows = tasks.compute(tasks.reduce(add_numbers, parts), "Counting triangles", args.progress)
        output.publish(partial, folder, len(parts))
    say(f"wrote {rows:,} rows to {args.output}")


def _check(args: argparse.Namespace) -> Path | None:
    """Refuse what can be refused before a cluster starts. Gives the output folder."""
    choose_engine("cpu", on_device=False, threads=args.threads)
    if args.colors is not None:
        planning.check_colors(args.colors)
    input_files(args.file)
    if args.command == "count":
        if args.plot:
            raise InputError("--plot has no distributed form yet; leave it out")
        return None
    if args.command == "list":
        require_subgraph(args.method, "list triangles")
    inputs = [path for path in (args.file, getattr(args, "labels", None)) if path]
    return output.check_folder(args.output, inputs)


def _writing_tasks(
    args: argparse.Namespace, edges: Any, options: dict[str, Any], partial: Path
) -> tuple[Tasks, list[Any]]:
    if args.command == "list":
        labels, pattern = labels_and_pattern(args, edges.dtypes["src"].kind in "iuf")
        job = Job(edges, labels=labels, pattern=pattern, **options)
        return job.tasks, listing.listings(job, functools.partial(_write_listing, partial))
    if args.command == "edges":
        table = _dask.edge_triangles(edges, column=args.column, **options)
    else:
        table = _dask.clustering(edges, **options)
    tasks = Tasks(device=False)
    parts = enumerate(tasks.partitions(table))
    return tasks, [tasks.add(_write_frame, partial, number, part) for number, part in parts]


def _write_frame(partial: Path, number: int, frame: Any) -> int:
    return output.write_part(partial, number, [frame])


def _write_listing(partial: Path, settings: Any, number: int, frames: Iterator[Any]) -> int:
    return output.write_part(partial, number, frames)


@contextmanager
def _failing_cleanly() -> Iterator[None]:
    """One line for a cluster's failures, and the same tidying up for SIGTERM as for Ctrl-C."""
    with ExitStack() as stack:
        logger = logging.getLogger("distributed")
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.CRITICAL)
        if threading.current_thread() is threading.main_thread():
            earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, earlier)
        try:
            yield
        except KilledWorker as error:
            raise EngineError(
                f"workers kept dying in the task {error.task}, most likely for lack of memory; "
                "give them more, or raise colors="
            ) from error
        except FutureCancelledError as error:
            raise EngineError(f"the cluster gave up the job ({error}); run it again") from error
