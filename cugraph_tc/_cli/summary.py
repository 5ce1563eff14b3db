"""The `count` command, and how a command prints numbers."""

from __future__ import annotations

import json
import math
from argparse import ArgumentParser
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from cugraph_tc._cli.command import Outcome, Request
from cugraph_tc._errors import InputError

if TYPE_CHECKING:
    from cugraph_tc._frames.location import Frame

Summary: TypeAlias = "Mapping[str, object] | Frame"
"""Numbers by name, or with groups a row for each."""

SET_ASIDE = ("self_loops", "duplicates")


def add_json_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print a JSON object; with --by, a list"
    )


def add_count_flags(parser: ArgumentParser) -> None:
    add_json_flag(parser)
    parser.add_argument("--plot", metavar="FILE", help="also draw an overview (.png, .svg or .pdf)")


def count(request: Request) -> Outcome:
    from cugraph_tc._algorithms.summary import summarise_graph
    from cugraph_tc._execution.local import LocalGraph
    from cugraph_tc._execution.opening import open_graph
    from cugraph_tc._frames.loaded import AUTOMATIC_METHOD

    args = request.args
    if args.plot is not None and args.by:
        raise InputError("--plot draws one graph; leave out --by")
    graph = open_graph(request.data, request.options)
    if args.plot is not None:
        graph = graph.prepared()
    summary = summarise_graph(graph)
    if isinstance(summary, Mapping):
        method = AUTOMATIC_METHOD if args.method == "auto" else args.method
        print_summary({**summary, "engine": graph.engine_name, "method": method}, args.json)
    else:
        print_summary(summary, args.json)
    if args.plot is not None:
        from cugraph_tc._plots.overview import write_overview

        assert isinstance(graph, LocalGraph), "a batch job refuses --plot"
        write_overview(graph.part, args.plot, args.storage_options)
    return 0


def print_summary(summary: Summary, as_json: bool) -> None:
    if isinstance(summary, Mapping):
        _print_numbers(summary, as_json)
    else:
        _print_groups(summary, as_json)


def _print_numbers(numbers: Mapping[str, object], as_json: bool) -> None:
    fields = {key: _or_none(value) for key, value in numbers.items()}
    if as_json:
        print(json.dumps(fields))
        return
    for key, value in fields.items():
        aside = " (set aside)" if key in SET_ASIDE and value else ""
        if isinstance(value, int | float):
            value = f"{value:,}" if isinstance(value, int) else f"{value:.6g}"
        print(f"{key.replace('_', ' '):<20}{value or 'undefined'}{aside}")


def _print_groups(table: Frame, as_json: bool) -> None:
    """A row for each group, as CSV or as a list of JSON objects."""
    from cugraph_tc._execution.opening import is_distributed
    from cugraph_tc._frames.location import move_frame
    from cugraph_tc._io.output import write_table

    if is_distributed(table):
        table = cast(Any, table).compute()
    if as_json:
        rows = move_frame(table, False).to_dict("records")
        print(json.dumps([{k: _or_none(v) for k, v in row.items()} for row in rows], default=str))
    else:
        write_table([table], None)


def _or_none(value: object) -> object:
    """JSON has no NaN."""
    return None if isinstance(value, float) and math.isnan(value) else value
