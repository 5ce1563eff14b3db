"""The `list` command's own flags, and its rows."""

from __future__ import annotations

import argparse
import contextlib
import csv
from typing import TYPE_CHECKING, cast

from cugraph_tc._cli.command import Outcome, Request
from cugraph_tc._errors import InputError

if TYPE_CHECKING:
    from cugraph_tc._frames.location import Frame
    from cugraph_tc._io.graph_file import GraphFile

ANY_LABEL = "_"


def add_list_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("labelled patterns").add_argument
    add("--labels", metavar="FILE", help="a table whose first two columns are vertex and label")
    add(
        "--pattern",
        nargs=3,
        metavar=("A", "B", "C"),
        help=f"list only triangles with these labels, in this order; {ANY_LABEL} for any",
    )
    add = parser.add_argument_group("directions and neighbourhoods").add_argument
    add(
        "--shape",
        choices=("cycle", "transitive"),
        help="read each row as an arc, and list only a->b->c->a, or only a->b, b->c, a->c",
    )
    add(
        "--start-list",
        nargs="+",
        action="extend",
        metavar="ID",
        help="list only the triangles that touch these vertices; an id of several columns is A,B",
    )


def list_triangles(request: Request) -> Outcome:
    from cugraph_tc._algorithms.listing import open_listing

    args = request.args
    labels, pattern = labels_and_pattern(args, request.integer_ids)
    start_list = args.start_list and _typed_ids(args.start_list, cast("GraphFile", request.data))
    return open_listing(request.data, labels, pattern, request.options, args.shape, start_list)


def _typed_ids(texts: list[str], file: GraphFile) -> list[object]:
    """The ids of --start-list, as numbers where the file has numbers."""
    columns = file.source if isinstance(file.source, list) else [file.source]
    dtypes = dict(file.frame.dtypes.items())
    are_numbers = [dtypes[column].kind in "iuf" for column in columns]
    ids: list[object] = []
    for text in texts:
        cells = next(csv.reader([text])) if len(columns) > 1 else [text]
        if len(cells) != len(columns):
            raise InputError(
                f"--start-list has {text!r}, and an id has {len(columns)} columns; "
                "put commas between the parts of each id"
            )
        parts = [
            _number(cell) if is_number else cell
            for cell, is_number in zip(cells, are_numbers, strict=True)
        ]
        ids.append(tuple(parts) if len(parts) > 1 else parts[0])
    return ids


def _number(text: str) -> int | float:
    for convert in (int, float):
        with contextlib.suppress(ValueError):
            return convert(text)
    raise InputError(
        f"--start-list has {text!r}, and the graph's ids are numbers; give ids of the graph, "
        "with spaces between them"
    )


def labels_and_pattern(args: argparse.Namespace, integer_ids: bool) -> tuple[object, object]:
    """The two keywords that the flags stand for. Labels are compared as they are spelled."""
    if (args.labels is None) != (args.pattern is None):
        raise InputError("--labels and --pattern go together; give both or neither")
    if args.labels is None:
        return None, None
    pattern = [None if label == ANY_LABEL else label for label in args.pattern]
    return _read_labels(args, integer_ids), pattern


def _read_labels(args: argparse.Namespace, integer_ids: bool) -> Frame:
    from cugraph_tc._frames.id_values import listed_ids
    from cugraph_tc._io import read_graph_file

    table = read_graph_file(
        args.labels,
        on_device=False,
        header=False,
        source=0,
        destination=1,
        id_type="text",
        storage_options=args.storage_options,
    ).frame[["src", "dst"]]
    if not integer_ids:
        return table  # A header is the label of an id that is no vertex, and so has no effect.
    is_integer = table["src"].str.fullmatch(r"\s*[+-]?[0-9]+(\.0*)?\s*").fillna(False)
    if len(table) and not is_integer.iloc[0]:
        table, is_integer = table.iloc[1:], is_integer.iloc[1:]
    if not is_integer.all():
        stray = table["src"][~is_integer].iloc[0]
        raise InputError(
            f"{args.labels}: the graph's ids are integers, and {stray!r} is not; "
            "put the vertex in the first column and its label in the second"
        )
    ids = [int(cell.partition(".")[0]) for cell in table["src"].tolist()]
    return table.assign(src=listed_ids(ids).to_numpy())
