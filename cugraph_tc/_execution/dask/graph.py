"""The graph of a Dask frame. Most methods only add tasks, which run when a result is computed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Literal

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._execution.dask import (
    attaching,
    exporting,
    internals,
    pairs,
    parts,
    planning,
    steps,
    summaries,
    tables,
)
from cugraph_tc._execution.dask.blocks import Block, Unit
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.layout import Layout, ReadColumns, RowReader
from cugraph_tc._execution.dask.listing import DaskListing
from cugraph_tc._execution.dask.persisted import Persisted, persist, with_stored_columns
from cugraph_tc._execution.dask.planning import Survey
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.shuffles import Shuffles
from cugraph_tc._execution.dask.source import Source
from cugraph_tc._execution.dask.tasks import Pending
from cugraph_tc._execution.dask.truss import Peeling
from cugraph_tc._execution.dask.values import Spread, first_of, merged, spread
from cugraph_tc._execution.dask.vertices import Vertices
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._execution.protocol import (
    Columns,
    Formula,
    Graph,
    Matcher,
    Numbers,
    PartFunction,
    Per,
    Result,
    ResultTypes,
    Sums,
    Values,
)
from cugraph_tc._execution.tables import refuse_taken_names
from cugraph_tc._frames import results
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, array_of
from cugraph_tc._frames.table import ColumnNames, id_column_titles


@dataclass(eq=False)
class DaskGraph(Graph):
    """`protocol.Graph` describes each method."""

    shuffles: Shuffles
    options: GraphOptions
    is_frame: bool
    """False for a graph object, whose results have a row for each edge."""
    id_names: tuple[ColumnNames, ColumnNames] | None = None
    """What a file calls its id columns."""
    persisted: Persisted | None = None
    """Set for a prepared graph."""

    @property
    def source(self) -> Source:
        return self.shuffles.source

    @property
    def settings(self) -> Settings:
        return self.shuffles.settings

    @property
    def job(self) -> Job:
        return self.shuffles.job

    @property
    def edges(self) -> Layout:
        return self.shuffles.edges

    @property
    def vertices(self) -> Vertices:
        return self.shuffles.vertices

    @property
    def engine_name(self) -> Literal["cuda", "cpu"]:
        return self.settings.counting_engine

    @property
    def group_names(self) -> list[Hashable]:
        return self.source.columns.groups

    @property
    def has_rows(self) -> bool:
        return self.is_frame

    @property
    def column_names(self) -> list[Hashable]:
        """The columns beside which a per-edge result goes."""
        if self.is_frame:
            empty = internals.empty_partition(self.source.frame)
            return NativeKind(self.settings.device).names(empty)
        ends = (id_column_titles(end, self.source.columns.width) for end in ("src", "dst"))
        return [*self.group_names, *(title for titles in ends for title in titles)]

    def _blocks_of(self, values: Spread) -> list[Pending[Block]]:
        return (values.layout or self.edges).blocks

    def _no_entries(self, types: ResultTypes, per: Per) -> Columns:
        xp = np if per is Per.GRAPH else self.settings.xp
        return {name: xp.zeros(0, dtype) for name, dtype in types.items()}

    # Preparing.

    def prepared(self) -> DaskGraph:
        stored = persist(self.shuffles if self.persisted else with_stored_columns(self.shuffles))
        options = GraphOptions(progress=self.shuffles.progress)
        return DaskGraph(stored.shuffles_for(options), options, False, self.id_names, stored)

    def reopened(self, options: GraphOptions, new_columns: NewColumns) -> DaskGraph:
        assert self.persisted is not None
        refuse_taken_names(new_columns, self.column_names)
        stored, options = self.persisted, {**self.options, **options}
        # A call that names a method or an engine wants to see it work, so it counts afresh.
        names_a_way = {options.get("method"), options.get("engine")} - {None, "auto"}
        if names_a_way or options.get("vertices") is not None:
            stored = replace(stored, cache={})
        return DaskGraph(stored.shuffles_for(options), options, False, self.id_names, stored)

    def sizes(self) -> dict[str, int]:
        assert self.persisted is not None
        return self.persisted.sizes

    # Inputs.

    def rows(self, read: ReadColumns | None = None) -> Spread:
        layout = self.shuffles.rows(read)
        empty_frame = internals.empty_partition(layout.frame)
        _, _, empty = layout.reader.rows(self.settings, None, empty_frame, 0)
        return self._own_columns(Per.ROW, layout, empty)

    def _own_columns(self, per: Per, layout: Layout, empty: Columns) -> Spread:
        pieces = [self.job.tasks.item(block, "columns") for block in layout.blocks]
        return Spread(per, pieces, empty, layout, is_in_blocks=True)

    def pairs(self, given: object, new_columns: NewColumns) -> Values:
        columns = self.source.columns
        id_names = self.id_names or (
            (columns.sources, columns.destinations)
            if columns.width > 1
            else (columns.sources[0], columns.destinations[0])
        )
        id_type = pairs.id_type_of(self.job.schema)
        source, table = pairs.open_pairs(
            given, id_names, columns.groups, self.options, new_columns, id_type
        )
        layout = self.shuffles.pairs(source, is_in_memory=table is not None)
        return replace(self._own_columns(Per.PAIR, layout, {}), pairs=table)

    def listed(self, start_list: object) -> Values:
        pieces = self.job.map(steps.is_listed, self.vertices.positions_in(start_list))
        return Spread(Per.VERTEX, pieces, {"listed": self.settings.xp.zeros(0, np.bool_)})

    def vertex_values(self, frame: Frame, name: str) -> Values:
        job = self.job
        found = job.map(
            steps.vertex_column, job.tasks.partitions(frame), shared=(job.sent_schema, name)
        )
        return self.vertices.sums(
            *job.tasks.split(found), self._no_entries({name: "int64"}, Per.VERTEX)
        )

    def row_counts(self) -> Values:
        job, columns = self.job, self.source.columns
        partitions = job.tasks.partitions(columns.projected(self.source.frame))
        reader = RowReader(columns, job.schema.forms, Unit.EDGE)
        counts = job.map(steps.count_rows, partitions, range(len(partitions)), shared=(reader,))
        empty = self._no_entries({"rows": "int64", "self_loops": "int64"}, Per.GRAPH)
        return Spread(Per.GRAPH, [job.tasks.reduce(parts.add_shares, counts)], empty)

    # Computing.

    def _part_data(self, values: Sequence[Values]) -> tuple[Unit, parts.PartData]:
        """The blocks that parts are made of, and the inputs, each lined up with those blocks."""
        rows, pair_values = first_of(values, Per.ROW), first_of(values, Per.PAIR)
        layout = (rows and rows.layout) or self.edges
        data: dict[str, list] = {parts.BLOCKS: layout.blocks}
        if pair_values is not None:
            data[parts.PAIR_BLOCKS] = self._blocks_of(pair_values)
        for each in map(spread, values):
            assert each.per is not Per.ROW or each.layout is layout, "rows come from one call"
            if not each.is_in_blocks:
                pieces = self.vertices.at_blocks(each) if each.per is Per.VERTEX else each.pieces
                lists = data.setdefault(each.per.value, [[] for _ in pieces])
                for own, piece in zip(lists, pieces, strict=True):
                    own.append(piece)
        return layout.reader.unit, data

    def _sum(
        self,
        function: PartFunction,
        per: Per,
        types: ResultTypes,
        values: Sequence[Values],
        weighted_parts: Sequence[tuple[int, list[int]]],
    ) -> Values:
        unit, data = self._part_data(values)
        call = parts.Call(function, per, dict(types), unit)
        pieces = parts.sum_over_parts(self.job, call, data, weighted_parts)
        empty = self._no_entries(types, per)
        if per is Per.VERTEX:
            return self.vertices.sums(self.vertices.block_keys, pieces, empty)
        return _derived(per, pieces, empty, values)

    def sum_over_triangles(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        return self._sum(
            function, per, types, inputs, parts.triangle_parts(self.job.settings.colors)
        )

    def sum_over_edges(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        each_block = [(1, [number]) for number in range(self.job.block_count)]
        return self._sum(function, per, types, inputs, each_block)

    @cached_property
    def _degrees(self) -> Values:
        def count() -> Values:
            pieces = self.job.map(steps.degrees, self.edges.blocks)
            empty = self._no_entries({"degree": "int64"}, Per.VERTEX)
            return self.vertices.sums(self.vertices.block_keys, pieces, empty)

        return self.cached("degrees", count)

    def degrees(self) -> Values:
        return self._degrees

    def at_ends(self, vertex_values: Values, pairs: Values | None = None) -> Values:
        values = spread(vertex_values)
        if pairs is None:
            per, layout, at_keys = Per.EDGE, self.edges, self.vertices.at_blocks(values)
        else:
            of_pairs = spread(pairs).layout
            assert of_pairs is not None
            per, layout = Per.PAIR, of_pairs
            at_keys = self.vertices.answer(self.shuffles.pair_requests[layout], values)
        empty = {
            f"{end}_{n}": own for n, own in values.empty.items() for end in ("first", "second")
        }
        pieces = self.job.map(steps.at_ends, layout.blocks, at_keys)
        return _derived(per, pieces, empty, [] if pairs is None else [pairs])

    def _groups_of(self, values: Spread) -> Sequence[Pending[Array] | None]:
        """For each piece, the group of each entry; None if there are no groups."""
        if not self.is_grouped:
            return [None] * len(values.pieces)
        if values.per is Per.VERTEX:
            return self.job.map(steps.groups_of_keys, self.vertices.keys)
        return self.job.map(steps.groups_of_entries, self._blocks_of(values))

    def largest_in_group(self, values: Values) -> Values:
        own = spread(values)
        pieces = summaries.largest_in_group(self.job, own.pieces, self._groups_of(own))
        empty = {f"largest_{name}": column for name, column in own.empty.items()}
        return _derived(own.per, pieces, empty, [own])

    def apply(self, formula: Formula, *values: Values) -> Values:
        (per,) = {each.per for each in values}
        given = list(map(spread, values))
        pieces = [list(own) for own in zip(*(each.pieces for each in given), strict=True)]
        empty = steps.apply_formula(self.settings, per, formula, [each.empty for each in given])
        applied = self.job.map(steps.apply_formula, pieces, shared=(per, formula))
        return _derived(per, applied, empty, values)

    def peeling(self) -> Peeling:
        # Only the blocks are stored, so the way back would be lost before it is wanted.
        self.shuffles.returns_to_rows = False
        survey = self.source.survey or Survey(())
        room = planning.task_room(survey, self.shuffles.capacity())
        return Peeling(self.job, self.edges.blocks, room)

    def trussness(self) -> Values:
        def peel() -> Values:
            empty = {"trussness": self.settings.xp.zeros(0, np.int32)}
            return Spread(Per.EDGE, self.peeling().trussness(), empty)

        return self.cached("trussness", peel)

    def in_truss(self, k: int) -> Values:
        if self.persisted is not None and "trussness" in self.persisted.cache:
            return self.apply(partial(steps.has_trussness, k), self.trussness())
        empty = {"in_truss": self.settings.xp.zeros(0, np.bool_)}
        return Spread(Per.EDGE, self.peeling().in_truss(k), empty)

    def cached(self, key: Hashable, compute: Callable[[], Values]) -> Values:
        if self.persisted is None:
            return compute()
        if key not in self.persisted.cache:
            values = spread(compute())
            self.job.tasks.persist(values.pieces)
            self.persisted.cache[key] = values
        return self.persisted.cache[key]

    def ask_engine(self, question: Callable[[Engine], Result]) -> Result:
        return self.job.tasks.compute(self.job.add(steps.ask_engine, question), "", False)

    # Results.

    def edge_frame(self, values: Values) -> Frame:
        own = spread(values)
        layout = own.layout or self.edges
        if own.per is Per.PAIR:
            return self._pair_frame(layout, own)
        if not self.is_frame:
            return tables.edge_frame(self.job, layout.blocks, own)
        return attaching.attached(self.job, layout, own, attaching.with_columns)

    def _pair_frame(self, layout: Layout, values: Spread) -> Frame:
        job = self.job
        warning = pairs.warning_of_unknown(
            job, self.shuffles.keys_of(layout), self.shuffles.pair_requests[layout]
        )
        pieces = [job.tasks.after(warning, values.pieces[0]), *values.pieces[1:]]
        frame = attaching.attached(
            job, layout, replace(values, pieces=pieces), attaching.with_columns
        )
        if (table := values.pairs) is None:
            return frame
        scores = job.settings.concat(job.gather(job.tasks.partitions(frame)))
        columns = {name: array_of(scores[name]) for name in values.empty}
        return results.with_columns(
            table, self.engine_name == "cuda" and self.settings.device, columns
        )

    def edges_where(self, keep: Values) -> Frame:
        if not self.is_frame:
            return tables.edge_frame(self.job, self.edges.blocks, spread(keep), is_filter=True)
        return attaching.attached(self.job, self.edges, spread(keep), attaching.rows_where)

    def vertex_frame(self, values: Values, start_list: object = None) -> Frame:
        return tables.vertex_frame(self.job, self.vertices, spread(values), start_list)

    def summarise(
        self, formula: Callable[[Sums], Numbers], *values: Values, start_list: object = None
    ) -> Numbers | Frame:
        listed = None if start_list is None else self.vertices.positions_in(start_list)
        sums, given = [], list(map(spread, values))
        for each in given:
            positions = listed if listed and each.per is Per.VERTEX else [None] * len(each.pieces)
            sums += self.job.map(summaries.sum_piece, each.pieces, self._groups_of(each), positions)
        names = list(merged([each.empty for each in given]))
        return summaries.summary(self.job, formula, names, sums)

    def examine(
        self, examiner: Callable[[Columns, Callable[[int], str]], Result], *values: Values
    ) -> list[Result]:
        job, findings = self.job, []
        for each in map(spread, values):
            shared = job.sent_schema, examiner
            if each.per is Per.VERTEX:
                keys = self.vertices.keys
                findings += job.map(steps.examine_vertices, keys, each.pieces, shared=shared)
            else:
                edges = self.edges.blocks
                findings += job.map(steps.examine_edges, edges, each.pieces, shared=shared)
        return job.gather(findings, "Cross-checking")

    def listing(self, matcher: Matcher, *inputs: Values) -> DaskListing:
        return DaskListing(self.job, matcher, *self._part_data(inputs))

    def to_cugraph(self, weight: Hashable | None) -> object:
        exporting.require_cugraph(bool(self.source.declared))
        rows = self.rows(None if weight is None else partial(exporting.read_weights, weight))
        assert rows.layout is not None
        return exporting.export(self.job, rows.layout, rows.empty)


def _derived(
    per: Per, pieces: list[Pending[Columns]], empty: Columns, inputs: Sequence[Values]
) -> Spread:
    """New values that belong to the same rows or pairs as some of their inputs do."""
    if (model := first_of(inputs, per)) is None:
        return Spread(per, pieces, empty)
    return Spread(per, pieces, empty, model.layout, model.pairs)
