"""The `list` command's own flags, and its rows."""

from __future__ import annotations

import argparse
import contextlib
from typing import TYPE_CHECKING

from cugraph_tc._cli.command import Outcome, Request
from cugraph_tc._errors import InputError

if TYPE_CHECKING:
    from cugraph_tc._frames.location import Frame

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
        help="list only the triangles that touch one of these vertices",
    )


def list_triangles(request: Request) -> Outcome:
    from cugraph_tc._algorithms.listing import open_listing

    args = request.args
    labels, pattern = labels_and_pattern(args, request.integer_ids)
    start_list = args.start_list
    if start_list is not None and request.integer_ids:
        start_list = [_number(text) for text in start_list]
    return open_listing(request.data, labels, pattern, request.options, args.shape, start_list)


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
    return _read_labels(args.labels, integer_ids), pattern


def _read_labels(path: str, integer_ids: bool) -> Frame:
    from cugraph_tc._frames.id_values import listed_ids
    from cugraph_tc._io import read_graph_file

    table = read_graph_file(path, on_device=False, header=False, id_type="text").frame
    table = table[["src", "dst"]]
    if not integer_ids:
        return table  # A header is the label of an id that is no vertex, and so has no effect.
    is_integer = table["src"].str.fullmatch(r"\s*[+-]?[0-9]+(\.0*)?\s*").fillna(False)
    if len(table) and not is_integer.iloc[0]:
        table, is_integer = table.iloc[1:], is_integer.iloc[1:]
    if not is_integer.all():
        raise InputError(
            f"{path}: the graph's ids are integers, and {table['src'][~is_integer].iloc[0]!r} is "
            "not; put the vertex in the first column and its label in the second"
        )
    ids = [int(cell.partition(".")[0]) for cell in table["src"].tolist()]
    return table.assign(src=listed_ids(ids).to_numpy())
