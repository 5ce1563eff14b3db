"""Runs a command on a Dask cluster, and writes its table as a folder of Parquet parts."""

from __future__ import annotations

import argparse
import gc
import logging
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

import dask.dataframe as dd
from distributed import KilledWorker
from distributed.client import FutureCancelledError

from cugraph_tc._cli.command import Command, Request, input_paths
from cugraph_tc._cli.messages import say
from cugraph_tc._cli.running import reading_keywords, request_for
from cugraph_tc._engines import choose_engine
from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._execution.dask import output
from cugraph_tc._execution.dask.connecting import connect
from cugraph_tc._execution.dask.files import check_input, read_graph
from cugraph_tc._execution.dask.job import COUNTING
from cugraph_tc._execution.dask.listing import DaskListing
from cugraph_tc._execution.dask.settings import check_colors
from cugraph_tc._execution.dask.tasks import Pending, Tasks
from cugraph_tc._frames.labels import require_subgraph
from cugraph_tc._frames.location import Frame
from cugraph_tc._io.graph_file import GraphFile


def run(args: argparse.Namespace, command: Command) -> int:
    folder = _check(args, command)
    with _failing_cleanly(), ExitStack() as stack:
        # Entered first, so that local workers have stopped writing when it is removed.
        staged = None if folder is None else stack.enter_context(output.staging(folder))
        _, on_device = stack.enter_context(
            connect(args.scheduler, args.workers, args.engine, args.memory_limit, args.threads)
        )
        keywords = reading_keywords(args, command)
        file = read_graph(args.file, on_device=on_device, progress=args.progress, **keywords)
        outcome = command.run(_request(args, file))
        if isinstance(outcome, int):
            return outcome
        assert folder is not None and staged is not None
        tasks = Tasks(device=False)
        parts = _writing_tasks(tasks, outcome, staged)
        rows = sum(tasks.gather(parts, COUNTING, args.progress))
        output.publish(staged, folder, len(parts))
    say(f"wrote {rows:,} rows to {args.output}")
    return 0


def _check(args: argparse.Namespace, command: Command) -> output.Folder | None:
    """Refuse what can be refused before a cluster starts. Gives the output folder."""
    choose_engine("cpu", on_device=False, threads=args.threads)
    if args.colors is not None:
        check_colors(args.colors)
    check_input(args.file, args.storage_options)
    if getattr(args, "plot", None):
        raise InputError(
            "--plot has no distributed form, as it draws a graph in memory; leave it out"
        )
    if args.command == "list":
        require_subgraph(args.method, "list triangles")
    if not command.writes_table:
        return None
    return output.check_folder(args.output, input_paths(args), args.storage_options)


def _request(args: argparse.Namespace, file: GraphFile) -> Request:
    request = request_for(args, file)
    options = request.options.copy()
    options["colors"] = args.colors
    # With --workers, --threads is the size of a worker, which runs a task on each thread.
    options["threads"] = args.threads if args.scheduler else None
    return replace(request, options=options)


def _writing_tasks(tasks: Tasks, table: object, staged: output.Folder) -> list[Pending[int]]:
    """A task for each part, which gives its number of rows. A listing is never held whole."""
    if isinstance(table, DaskListing):
        return table.consumed(partial(output.write_part, staged))
    if not isinstance(table, dd.DataFrame):  # The scores of pairs that were read into memory.
        return [tasks.add(_write_frame, staged, 0, tasks.constant(table))]
    parts = enumerate(tasks.partitions(table))
    return [tasks.add(_write_frame, staged, number, part) for number, part in parts]


def _write_frame(staged: output.Folder, number: int, frame: Frame) -> int:
    return output.write_part(staged, number, [frame])


@contextmanager
def _failing_cleanly() -> Iterator[None]:
    """One line for a cluster's failures, and the same tidying up for SIGTERM as for Ctrl-C."""
    with ExitStack() as stack:
        for logger in map(logging.getLogger, ("distributed", "asyncio")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        # asyncio reports the waits that an interrupt has left behind when they are collected.
        stack.callback(gc.collect)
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
