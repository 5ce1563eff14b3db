"""The counting tasks: up to three blocks as one graph, for the engines to count unchanged."""

from __future__ import annotations

import functools
import itertools
import operator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames.encoding import encode
from cugraph_tc._frames.inputs import edge_table
from cugraph_tc._frames.labels import Query
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import move_array
from cugraph_tc._frames.vertex_ids import VertexIds
from cugraph_tc._graph import CodedRows

Tally: TypeAlias = dict[str, Array]
"""For one block and each method, a count per edge."""


def task_graph(settings: Settings, *blocks: Block) -> tuple[LoadedGraph, list[Array]]:
    """A graph whose rows are the blocks' edges in order, and the codes of each block's ids.

    Only the blocks' lists of ids are encoded, which for strings is far less than their edges.
    """
    xp, engine = settings.xp, settings.engine(alone=settings.colors <= 2)
    ids = {f"block {number}": block["ids"] for number, block in enumerate(blocks)}
    encoding = encode({"src": settings.form.empty(), "dst": settings.form.empty(), **ids}, engine)
    codes = [(values - encoding.base).astype(np.int32) for values in encoding.values[2:]]
    pairs = list(zip(codes, blocks, strict=True))
    source = xp.concatenate([code[block["lows"]] for code, block in pairs])
    destination = xp.concatenate([code[block["highs"]] for code, block in pairs])
    ends = [move_array(end, engine.on_device) for end in (source, destination)]
    rows = CodedRows(ends[0], ends[1], 0, encoding.code_count, ends[0][:0])
    oriented = engine.kernels.build.build(rows, engine)
    table = edge_table(
        settings.frame(dict.fromkeys(("src", "dst"), settings.form.empty())), None, None
    )
    encoding = replace(encoding, values=[source, destination], base=0)
    vertex_ids = VertexIds(table, encoding, oriented.code_of_vertex, engine)
    return LoadedGraph(table, oriented, vertex_ids, engine), codes


def count_total(settings: Settings, method: str, weight: int, *blocks: Block) -> int:
    return weight * replace(task_graph(settings, *blocks)[0], method=method).total()


def match_total(settings: Settings, query: Query, weight: int, *blocks: Block) -> int:
    graph, _ = task_graph(settings, *blocks)
    roles = query.roles(graph, whole=False)
    return weight * graph.engine.kernels.subgraph.total(graph.oriented, graph.engine, roles)


def match_edges(settings: Settings, query: Query, weight: int, *blocks: Block) -> list[Tally]:
    graph, _ = task_graph(settings, *blocks)
    roles = query.roles(graph, whole=False)
    counts = graph.engine.kernels.subgraph.edge_counts(graph.oriented, graph.engine, roles)
    return tallies_of(settings, graph, {"subgraph": counts}, weight, blocks)


def count_edges(
    settings: Settings, methods: tuple[str, ...], weight: int, *blocks: Block
) -> list[Tally]:
    graph, _ = task_graph(settings, *blocks)
    return tallies_of(settings, graph, counts_by(graph, methods), weight, blocks)


def counts_by(graph: LoadedGraph, methods: tuple[str, ...]) -> dict[str, Array]:
    return {method: replace(graph, method=method, cache={}).edge_counts() for method in methods}


def tallies_of(
    settings: Settings,
    graph: LoadedGraph,
    counted: dict[str, Array],
    weight: int,
    blocks: tuple[Block, ...],
) -> list[Tally]:
    """What this task adds to each of its blocks."""
    ends = itertools.accumulate((len(block["lows"]) for block in blocks), initial=0)
    edges = [graph.oriented.edge_of_row[start:stop] for start, stop in itertools.pairwise(ends)]
    tallies: list[Tally] = [{} for _ in blocks]
    for method, counts in counted.items():
        for tally, own in zip(tallies, edges, strict=True):
            share = settings.to_partitions(counts[own])
            tally[method] = share if weight == 1 else share.astype(np.int64) * weight
    return tallies


def add_tallies(*tallies: Tally) -> Tally:
    first, *rest = tallies
    return {
        name: functools.reduce(operator.iadd, (t[name] for t in rest), counts.astype(np.int64))
        for name, counts in first.items()
    }


def add_numbers(*numbers: int) -> int:
    return sum(numbers)
