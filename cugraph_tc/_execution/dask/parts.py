"""Parts: a few blocks as one graph, on which an algorithm's function runs as it does in memory."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.blocks import Block, Unit, edges_of
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import find_keys, rank_keys
from cugraph_tc._execution.dask.schema import Schema, widened
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.dask.values import merged
from cugraph_tc._execution.protocol import Columns, PartFunction, Per, ResultTypes
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import move_array
from cugraph_tc._graph import CodedRows

PartData = Mapping[str, list]
"""What a task is given, with an item for each of its blocks under each of these names."""
BLOCKS, PAIR_BLOCKS = "blocks", "pair blocks"
"""The blocks themselves. Under a `Per`'s value, each item is a list of that block's inputs."""


class Part:
    """The entries of the blocks, one block after another, are the rows of `graph`.

    Only the blocks' keys are encoded, which for strings is far less work than their edges.
    """

    def __init__(
        self,
        settings: Settings,
        schema: Schema,
        blocks: Sequence[Block],
        unit: Unit = Unit.EDGE,
        *,
        row_map: bool = True,
        alone: bool = False,
    ) -> None:
        self._settings, self._blocks, self._unit = settings, blocks, unit
        xp, engine = settings.xp, settings.engine(alone or settings.colors <= 2)
        self.keys, self._codes = rank_keys(settings, *(block["keys"] for block in blocks))
        pairs = list(zip(self._codes, blocks, strict=True))
        ends = [
            xp.concatenate([codes.take(block["first"]) for codes, block in pairs]),
            xp.concatenate([codes.take(block["second"]) for codes, block in pairs]),
        ]
        source, destination = (move_array(end, engine.on_device) for end in ends)
        count = len(self.keys[0])
        all_codes = engine.xp.arange(count, dtype=np.int32)
        rows = CodedRows(source, destination, 0, count, all_codes, row_map)
        oriented = engine.kernels.build.build(rows, engine)
        ids = schema.vertex_ids(settings, self.keys, ends, oriented.code_of_vertex, engine)
        self.graph = LoadedGraph(ids.table, oriented, ids, engine, settings.method, is_whole=False)

    @cached_property
    def _rows(self) -> list[slice]:
        return _stretches(self._blocks)

    @cached_property
    def _vertices(self) -> list[Array]:
        """For each block, the vertex of each of its keys."""
        graph = self.graph
        return [graph.to_engine(graph.ids.vertex_of_code[codes]) for codes in self._codes]

    @cached_property
    def _edges(self) -> list[Array]:
        """For each block, the graph's edge for each of the block's distinct edges."""
        edges = [self.graph.oriented.edge_of_row[rows] for rows in self._rows]
        if self._unit is Unit.EDGE:
            return edges
        for number, block in enumerate(self._blocks):
            distinct, edge_of_entry = edges_of(self._settings, block)
            own = self.graph.engine.xp.empty(len(distinct["first"]) + 1, np.uint32)
            own[self.graph.to_engine(edge_of_entry)] = edges[number]  # Self-loops go to the end.
            edges[number] = own[:-1]
        return edges

    def joined(self, per: Per, arrays: Sequence[Array]) -> Array:
        """An array for each block, as one that lines up with the graph."""
        graph = self.graph
        arrays = [graph.to_engine(array) for array in arrays]
        if per in (Per.ROW, Per.PAIR):
            return graph.engine.xp.concatenate(arrays)
        length = graph.oriented.edge_count if per is Per.EDGE else graph.oriented.vertex_count
        whole = graph.engine.xp.empty(length, arrays[0].dtype)
        for at, array in zip(
            self._edges if per is Per.EDGE else self._vertices, arrays, strict=True
        ):
            whole[at] = array
        return whole

    def split(self, per: Per, whole: Array, pairs: Sequence[Block] = ()) -> list[Array]:
        """The reverse of `joined`. A vertex that several blocks have gets 0 in all but one."""
        if per is Per.VERTEX:
            whole, arrays = whole.copy(), []
            for vertices in self._vertices:
                arrays.append(whole[vertices])
                whole[vertices] = 0
        elif per is Per.EDGE:
            arrays = [whole.take(edges) for edges in self._edges]
        else:
            stretches = self._rows if per is Per.ROW else _stretches(pairs)
            arrays = [whole[stretch].copy() for stretch in stretches]
        return [self._settings.to_partitions(array) for array in arrays]

    def inputs(self, data: PartData) -> Columns:
        """The columns that `Graph.rows`, `Graph.pairs` and other inputs promise a function."""
        graph, columns = self.graph, {}
        if self._unit is not Unit.EDGE:
            for side, name in enumerate(("source", "destination")):
                columns[name] = graph.to_engine(graph.ids.of_rows(side))
            columns |= self._joined_columns(Per.ROW, [block["columns"] for block in self._blocks])
        if pairs := data.get(PAIR_BLOCKS):
            xp = self._settings.xp
            # A key that is not found is -1, and so reads the -1 at the end.
            vertex_of_code = xp.concatenate([graph.ids.vertex_of_code, xp.full(1, -1, np.int64)])
            found = [vertex_of_code[find_keys(self._settings, self.keys, b["keys"])] for b in pairs]
            for end in ("first", "second"):
                ends = [vertices[block[end]] for vertices, block in zip(found, pairs, strict=True)]
                columns[end] = self.joined(Per.PAIR, ends)
        for per in Per:
            if per.value in data:
                columns |= self._joined_columns(per, list(map(merged, data[per.value])))
        return columns

    def _joined_columns(self, per: Per, pieces: Sequence[Columns]) -> Columns:
        return {name: self.joined(per, [piece[name] for piece in pieces]) for name in pieces[0]}


def _stretches(blocks: Sequence[Block]) -> list[slice]:
    starts = itertools.accumulate((len(block["first"]) for block in blocks), initial=0)
    return list(itertools.starmap(slice, itertools.pairwise(starts)))


@dataclass(frozen=True)
class Call:
    """A function to run on each part, and what it gives."""

    function: PartFunction
    per: Per
    types: ResultTypes
    unit: Unit


def data_of(data: PartData, block_numbers: Sequence[int]) -> PartData:
    """From the data of all blocks, that of some."""
    return {name: [items[number] for number in block_numbers] for name, items in data.items()}


def sum_over_parts(
    job: Job, call: Call, data: PartData, parts: Sequence[tuple[int, list[int]]]
) -> list[Pending[Columns]]:
    """For each block, or for the graph, the sum of the results of some parts.

    A part is given as its weight in the sum, and the numbers of its blocks.
    """
    sent_call = job.tasks.constant(call)  # Its function may hold the labels of all vertices.
    results = [
        job.add(count_part, job.sent_schema, sent_call, weight, data_of(data, numbers))
        for weight, numbers in parts
    ]
    if call.per is Per.GRAPH:
        shares = [[job.tasks.item(result, 0) for result in results]]
    else:
        shares = shares_of_blocks(job, results, [numbers for _, numbers in parts])
    add, reduce = job.tasks.add, job.tasks.reduce
    return [reduce(add_shares, own) if own[1:] else add(add_shares, *own) for own in shares]


def triangle_parts(colors: int) -> list[tuple[int, list[int]]]:
    """Weighted parts whose sum holds each triangle once."""
    tasks = scheme.counting_tasks(colors)
    return [(scheme.weight(task, colors), scheme.blocks_of(task)) for task in tasks]


def shares_of_blocks(
    job: Job, results: Sequence[Pending[list[Columns]]], block_numbers: Sequence[list[int]]
) -> list[list[Pending[Columns]]]:
    """From a result for each block of each part, to the results of each block."""
    shares: list[list[Pending[Columns]]] = [[] for _ in range(job.block_count)]
    for result, numbers in zip(results, block_numbers, strict=True):
        for position, number in enumerate(numbers):
            shares[number].append(job.tasks.item(result, position))
    return shares


def needs_row_map(unit: Unit, data: PartData) -> bool:
    return unit is not Unit.EDGE or Per.EDGE.value in data


def count_part(
    settings: Settings, schema: Schema, call: Call, weight: int, data: PartData
) -> list[Columns]:
    """What one part adds to each of its blocks."""
    row_map = call.per is Per.EDGE or needs_row_map(call.unit, data)
    part = Part(settings, schema, data[BLOCKS], call.unit, row_map=row_map)
    results = call.function(part.graph, part.inputs(data))
    shares: list[Columns] = [{} for _ in data[BLOCKS]]
    for name in call.types:
        if call.per is Per.GRAPH:
            arrays = [results[name]]
        else:
            arrays = part.split(call.per, results[name], data.get(PAIR_BLOCKS, ()))
        for share, array in zip(shares, arrays, strict=False):
            share[name] = array if weight == 1 else widened(array) * weight
    return shares


def add_shares(first: Columns, *others: Columns) -> Columns:
    """The sums, as int64 or float64."""
    sums = {}
    for name, array in first.items():
        sums[name] = array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
        for other in others:
            sums[name] += widened(other[name])
    return sums
