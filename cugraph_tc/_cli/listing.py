"""The `list` command's own flags, and its rows."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cugraph_tc._errors import InputError

if TYPE_CHECKING:
    from cugraph_tc._frames.loaded import LoadedGraph

ANY_LABEL = "_"


def add_list_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("labelled patterns").add_argument
    add("--labels", metavar="FILE", help="a table whose first two columns are vertex and label")
    add(
        "--pattern",
        nargs=3,
        metavar=("A", "B", "C"),
        help=f"list only triangles with these labels, in this order; {ANY_LABEL} for any",
    )


def triangle_frames(graph: LoadedGraph, args: argparse.Namespace) -> Iterator[Any]:
    """At least one frame. Bad flags and labels are refused before the first is asked for."""
    from cugraph_tc._algorithms.listing import BATCH_SIZE
    from cugraph_tc._frames.labels import query_of, require_subgraph
    from cugraph_tc._frames.triangles import TriangleFrames

    require_subgraph(getattr(args, "method", None) or "auto", "list triangles")
    query = query_of(*labels_and_pattern(args, graph.ids.series.dtype.kind in "iuf"))
    return TriangleFrames(graph, query and query.roles(graph)).batches(BATCH_SIZE)


def labels_and_pattern(args: argparse.Namespace, integer_ids: bool) -> tuple[Any, Any]:
    """The two keywords that the flags stand for. Labels are compared as they are spelled."""
    if (args.labels is None) != (args.pattern is None):
        raise InputError("--labels and --pattern go together; give both or neither")
    if args.labels is None:
        return None, None
    pattern = [None if label == ANY_LABEL else label for label in args.pattern]
    return _read_labels(args.labels, integer_ids), pattern


def _read_labels(path: str, integer_ids: bool) -> Any:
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
