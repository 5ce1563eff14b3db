"""What each command does in one process."""

import argparse
from collections.abc import Iterable

import cugraph_tc as tc
from cugraph_tc._algorithms.calls import Options
from cugraph_tc._algorithms.prepared import PreparedGraph, load
from cugraph_tc._cli.batch import run_batch, wants_batch
from cugraph_tc._cli.listing import triangle_frames
from cugraph_tc._cli.read_options import read_options
from cugraph_tc._cli.summary import Summary, print_summary
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame
from cugraph_tc._io.output import check_destination, write_table

COUNTS_DIFFER = 1


def run(args: argparse.Namespace) -> int:
    if wants_batch(args):
        return run_batch(args)
    if args.command == "count":
        return _count(args)
    if args.command == "check":
        report = tc.cross_check(PreparedGraph(_load(args)), method=args.method, engine=args.engine)
        print(report)
        return 0 if report.ok else COUNTS_DIFFER
    inputs = [path for path in (args.file, getattr(args, "labels", None)) if path]
    check_destination(args.output, inputs)
    write_table(_table(args), args.output, inputs=inputs, guard_formulas=args.guard_formulas)
    return 0


def _load(args: argparse.Namespace) -> LoadedGraph:
    reading = read_options(args)
    options = Options(
        source=reading.pop("source", None),
        destination=reading.pop("destination", None),
        method=args.method,
        engine=args.engine,
        threads=args.threads,
        progress=args.progress,
    )
    adds_column = args.command == "edges" or (args.command == "truss" and args.k is None)
    return load(args.file, options, new_column=args.column if adds_column else None, **reading)


def _table(args: argparse.Namespace) -> Iterable[Frame]:
    graph = _load(args)
    if args.command == "list":
        return triangle_frames(graph, args)
    data = PreparedGraph(graph)  # Unlike one from `prepare`, it still has the file's rows.
    if args.command == "edges":
        return [tc.edge_triangles(data, column=args.column)]
    if args.command == "vertices":
        return [tc.clustering(data)]
    return [tc.trussness(data, column=args.column) if args.k is None else tc.k_truss(data, args.k)]


def _count(args: argparse.Namespace) -> int:
    if args.plot is not None:
        from cugraph_tc._plots.overview import check_overview, write_overview

        check_overview(args.plot, [args.file])
    graph = _load(args)
    data, oriented = PreparedGraph(graph), graph.oriented
    average_clustering = tc.average_clustering(data)  # First, as the rest reuses its counts.
    self_loops = int((oriented.edge_of_row == oriented.edge_count).sum())
    summary = Summary(
        vertices=oriented.vertex_count,
        edges=oriented.edge_count,
        triangles=graph.total(),
        self_loops=self_loops,
        duplicates=len(oriented.edge_of_row) - self_loops - oriented.edge_count,
        transitivity=tc.transitivity(data),
        average_clustering=average_clustering,
        engine=graph.engine.name,
        method=graph.method,
    )
    print_summary(summary, args.json)
    if args.plot is not None:
        write_overview(graph, args.plot)
    return 0
