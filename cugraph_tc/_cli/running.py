"""Runs a command on a file: reads it, says which columns count, and writes the outcome."""

from __future__ import annotations

import argparse
from typing import Any, cast

from cugraph_tc._algorithms.calls import Edges
from cugraph_tc._algorithms.listing import BATCH_SIZE
from cugraph_tc._cli.batch import run_batch, wants_batch
from cugraph_tc._cli.command import Command, Request, input_paths, reserved_columns
from cugraph_tc._cli.messages import say
from cugraph_tc._cli.read_options import read_options
from cugraph_tc._engines import choose_engine
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._execution.protocol import Listing
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import Frame, cudf_stream
from cugraph_tc._frames.table import id_name_lists, name_list
from cugraph_tc._io.graph_file import GraphFile, read_graph_file
from cugraph_tc._io.output import check_destination, write_table


def run(args: argparse.Namespace, command: Command) -> int:
    if wants_batch(args):
        return run_batch(args, command)
    if command.writes_table:
        check_destination(args.output, input_paths(args), storage_options=args.storage_options)
    check_plot(args)
    on_device = choose_engine(args.engine, on_device=None, threads=args.threads).on_device
    with cudf_stream(on_device):
        file = read_graph_file(args.file, on_device=on_device, **reading_keywords(args, command))
    outcome = command.run(request_for(args, file))
    if isinstance(outcome, int):
        return outcome
    frames = (
        [cast(Frame, outcome)] if kind_of(outcome) else cast(Listing, outcome).batches(BATCH_SIZE)
    )
    write_table(
        frames,
        args.output,
        inputs=input_paths(args),
        guard_formulas=args.guard_formulas,
        storage_options=args.storage_options,
    )
    return 0


def check_plot(args: argparse.Namespace) -> None:
    if getattr(args, "plot", None) is not None:
        from cugraph_tc._plots.overview import check_overview

        check_overview(args.plot, [args.file], args.storage_options)


def reading_keywords(args: argparse.Namespace, command: Command) -> dict[str, Any]:
    """The keywords for the reader, which leave out the columns that the command has no use for."""
    keywords = read_options(args)
    _, _, keys = id_name_lists(keywords.get("source"), keywords.get("destination"), args.by)
    return {
        **keywords,
        "columns": None if command.keeps_rows else (),
        "reserved": reserved_columns(args),
        "group_keys": keys,
    }


def request_for(args: argparse.Namespace, file: GraphFile) -> Request:
    """The request for a file that has been read, in memory or on Dask. Says what is counted."""
    source, destination = file.id_names
    numbering = " (from 0)" if isinstance(source, int) else ""
    say(f"counting edges from column {source!r} to column {destination!r}{numbering}")
    options = GraphOptions(
        by=args.by,
        method=args.method,
        engine=args.engine,
        threads=args.threads,
        progress=args.progress,
        storage_options=args.storage_options,
    )
    integer_ids = file.frame[name_list(file.source, "source")[0]].dtype.kind in "iuf"
    return Request(args, cast(Edges, file), options, integer_ids)
