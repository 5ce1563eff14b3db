"""The table of commands. Each is written once, and runs in one process or as a batch job."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Callable

import cugraph_tc as tc
from cugraph_tc._cli.command import Command, Outcome, Request
from cugraph_tc._cli.listing import add_list_flags, list_triangles
from cugraph_tc._cli.summary import Summary, add_count_flags, add_json_flag, count, print_summary

COUNTS_DIFFER = 1


def _time_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--time", metavar="COLUMN", help="count only what each row closed when it happened")
    add("--window", metavar="LENGTH", help="how far back a row looks: 7D, 36h, or a number")


def _edges_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--column", default="triangles", metavar="NAME", help="the new column")
    _time_flags(parser)


def _edges(request: Request) -> Outcome:
    args, data, options = request.args, request.data, request.options
    return tc.edge_triangles(
        data, column=args.column, time=args.time, window=args.window, **options
    )


def _prefix_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--prefix", default="", metavar="TEXT", help="put before each new name")


def _similarity_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--pairs", metavar="FILE", help="score these pairs, and not the graph's own rows")
    add(
        "--measures",
        nargs="+",
        default=["common_neighbors", "jaccard"],
        metavar="NAME",
        help="'all', or some of common_neighbors, jaccard, overlap, sorensen, cosine, "
        "adamic_adar, resource_allocation and edge_clustering (default: the first two)",
    )
    _prefix_flag(parser)


def _similarity(request: Request) -> Outcome:
    args, data, options = request.args, request.data, request.options
    names = [name for given in args.measures for name in given.split(",")]
    measures = "all" if names == ["all"] else names
    return tc.similarity(data, args.pairs, measures=measures, prefix=args.prefix, **options)


def _directed_flags(parser: ArgumentParser) -> None:
    _time_flags(parser)
    _prefix_flag(parser)


def _directed(request: Request) -> Outcome:
    args, data, options = request.args, request.data, request.options
    return tc.directed_triangles(
        data, time=args.time, window=args.window, prefix=args.prefix, **options
    )


def _census(request: Request) -> Outcome:
    # Whether --by makes this a frame is known only as the command runs.
    census: Callable[..., Summary] = tc.triad_census
    print_summary(census(request.data, **request.options), request.args.json)
    return 0


def _vertices_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--directed", action="store_true", help="read each row as an arc (Fagiolo's coefficient)")
    add("--weight", metavar="COLUMN", help="weigh each triangle by this column")
    add(
        "--combine",
        choices=("sum", "mean", "min", "max"),
        help="how to merge the weights of rows that repeat an edge",
    )


def _vertices(request: Request) -> Outcome:
    args, data, options = request.args, request.data, request.options
    return tc.clustering(data, None, args.directed, args.weight, combine=args.combine, **options)


def _truss_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--column", default="trussness", metavar="NAME", help="the new column")
    parser.add_argument("-k", type=int, help="give the rows of the k-truss instead")


def _truss(request: Request) -> Outcome:
    if request.args.k is None:
        return tc.trussness(request.data, column=request.args.column, **request.options)
    return tc.k_truss(request.data, request.args.k, **request.options)


def _check(request: Request) -> Outcome:
    report = tc.cross_check(request.data, **request.options)
    print(report)
    return 0 if report.ok else COUNTS_DIFFER


COMMANDS = {
    "count": Command(
        "the size, triangles and clustering of the whole graph",
        count,
        add_count_flags,
        writes_table=False,
    ),
    "edges": Command(
        "the file's rows, with the triangles on each edge", _edges, _edges_flags, keeps_rows=True
    ),
    "vertices": Command(
        "the degree, triangles and clustering of each vertex", _vertices, _vertices_flags
    ),
    "list": Command("each triangle once", list_triangles, add_list_flags),
    "truss": Command(
        "the file's rows, with the trussness of each edge", _truss, _truss_flags, keeps_rows=True
    ),
    "similarity": Command(
        "the file's rows, or other pairs, with scores of their common neighbours",
        _similarity,
        _similarity_flags,
        keeps_rows=True,
    ),
    "directed": Command(
        "the file's rows as arcs, with the four kinds of directed triangle on each",
        _directed,
        _directed_flags,
        keeps_rows=True,
    ),
    "census": Command("the 16 kinds of directed triad", _census, add_json_flag, writes_table=False),
    "check": Command(
        "all methods against an independent library; exits with 1 if they differ",
        _check,
        writes_table=False,
    ),
}
