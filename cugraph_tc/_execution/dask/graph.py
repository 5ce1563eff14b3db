"""The graph of a Dask frame. Most methods only add tasks, which run when a result is computed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal

import dask.dataframe as dd
import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine, choose_engine
from cugraph_tc._errors import InputError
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
from cugraph_tc._execution.dask.cluster import capacity
from cugraph_tc._execution.dask.columns import choose_columns
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.layout import Layout, ReadColumns, RowReader, shuffle_to_blocks
from cugraph_tc._execution.dask.listing import DaskListing
from cugraph_tc._execution.dask.planning import Survey
from cugraph_tc._execution.dask.replies import Requests
from cugraph_tc._execution.dask.settings import Settings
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
from cugraph_tc._frames import from_cugraph, inputs, results
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, array_of, on_device
from cugraph_tc._frames.table import ColumnNames, id_column_titles
from cugraph_tc._io.graph_file import GraphFile
from cugraph_tc._io.sources.paths import is_path


def open_dask_graph(
    data: object, options: GraphOptions, new_columns: NewColumns, reserved: Sequence[Hashable]
) -> DaskGraph:
    """`data` is a Dask frame, a file that was read as one, or a distributed cuGraph graph."""
    source, destination, by = options.get("source"), options.get("destination"), options.get("by")
    declared, id_names, has_rows, symmetric = [options.get("vertices")], None, True, False
    if isinstance(data, GraphFile):
        source, destination = data.source, data.destination
        if not isinstance(data.id_names[0], int):  # Positions in one file say nothing of another.
            id_names = data.id_names
        declared.append(data.declared_vertices)
        data = data.frame
    elif from_cugraph.is_cugraph(data):
        inputs.refuse_column_choice(data, source, destination, by)
        has_rows, symmetric = False, not data.is_directed()
        data, source, destination = _cugraph_edges(data)
    assert isinstance(data, dd.DataFrame)
    device = on_device(internals.empty_partition(data))
    settings, progress = (
        _with_options(Settings(device, symmetric=symmetric), options),
        options.get("progress"),
    )
    edges = Source(data, choose_columns(data, source, destination, by, reserved))
    graph = DaskGraph(edges, settings, options, has_rows, reserved, bool(new_columns), id_names)
    refuse_taken_names(new_columns, graph.column_names)
    if options.get("colors") is None or edges.needs_survey(settings):
        graph.source = edges.surveyed(settings, progress)
    for vertices in declared:
        if vertices is not None:
            graph.source = graph.source.with_vertices(settings, vertices, progress)
    return graph


def _cugraph_edges(graph: object) -> tuple[dd.DataFrame, ColumnNames, ColumnNames]:
    """The edges, and the names of their id columns. A distributed graph has no isolated vertex."""
    edges = from_cugraph.cugraph_edges(graph)
    # cuGraph forgets what the weights were called; take the user's name for them too.
    own_name = getattr(graph, "weight_column", None)
    if "weight" in edges.columns and isinstance(own_name, str) and own_name not in edges.columns:
        edges = edges.assign(**{own_name: edges["weight"]})
    return edges, *from_cugraph.cugraph_id_columns(edges)


def _with_options(settings: Settings, options: GraphOptions) -> Settings:
    engine, threads = options.get("engine", "auto"), options.get("threads")
    # This checks the keywords without starting CUDA, which the client may lack.
    choose_engine("cpu" if engine == "cuda" else engine, on_device=False, threads=threads)
    colors, method = options.get("colors"), options.get("method", "auto")
    return replace(
        settings,
        colors=settings.colors if colors is None else planning.check_colors(colors),
        engine_name=settings.engine_name if engine == "auto" else engine,
        threads=settings.threads if threads is None else threads,
        method=settings.method if method == "auto" else method,
    )


@dataclass(eq=False)
class _Held:
    """What a prepared graph keeps on its cluster."""

    arcs: Layout
    edges: Layout
    vertices: Vertices
    sizes: dict[str, int]
    cache: dict[Hashable, Values] = field(default_factory=dict)


@dataclass(eq=False)
class DaskGraph(Graph):
    """`protocol.Graph` describes each method."""

    source: Source
    settings: Settings
    """Its colours are final only in `job`."""
    options: GraphOptions
    is_frame: bool
    reserved: Sequence[Hashable] = ()
    """The columns that the call reads beside the keys."""
    adds_columns: bool = False
    """Whether values will go back to the rows, so that the first shuffle should note the way."""
    id_names: tuple[ColumnNames, ColumnNames] | None = None
    """What a file calls its id columns."""
    held: _Held | None = None
    _unit: Unit = field(default=Unit.EDGE, init=False)
    _pair_surveys: list[Survey] = field(default_factory=list, init=False)
    _row_layouts: dict[ReadColumns | None, Layout] = field(default_factory=dict, init=False)
    _pair_requests: dict[Layout, list[Pending[Requests]]] = field(default_factory=dict, init=False)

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

    # The steps that all results share. Each is planned when it is first needed.

    @cached_property
    def job(self) -> Job:
        """The colours are chosen this late so as to allow for the rows or pairs of the call."""
        settings, schema = self.settings, self.source.schema(self.settings)
        if self.options.get("colors") is None and self.held is None:
            assert self.source.survey is not None
            loads = [planning.as_load(self.source.survey, self._unit)]
            loads += [planning.as_load(survey, Unit.ARC) for survey in self._pair_surveys]
            load = planning.add_surveys(settings, *(replace(s, groups=None) for s in loads))
            colors = planning.choose_colors(load, capacity(self.engine_name == "cuda"))
            settings = replace(settings, colors=colors)
        return Job.start(settings, schema, self.options.get("progress"))

    def _shuffle(self, unit: Unit, read: ReadColumns | None = None) -> Layout:
        frame = self.source.frame
        reader = RowReader(self.source.columns, self.job.schema.forms, unit, read)
        # The whole frame is checked first, so that a message can list all of its columns.
        reader.rows(self.job.settings, None, internals.empty_partition(frame), 0)
        others = [] if read is None else list(frame.columns) if self.held else self.reserved
        returns = self.adds_columns and self.is_frame
        return shuffle_to_blocks(self.job, frame, reader, None if returns else others)

    def _rows(self, read: ReadColumns | None) -> Layout:
        if read is None and self.held is not None:
            return self.held.arcs
        if read not in self._row_layouts:
            self._unit = Unit.ARC if read is None else Unit.ROW
            self._row_layouts[read] = self._shuffle(self._unit, read)
        return self._row_layouts[read]

    @cached_property
    def edges(self) -> Layout:
        if self.held is not None:
            return self.held.edges
        if rows := next(iter(self._row_layouts.values()), None):  # This saves a shuffle.
            reader = replace(rows.reader, unit=Unit.EDGE, read=None)
            return Layout(rows.frame, reader, self.job.map(steps.distinct_edges, rows.blocks))
        return self._shuffle(Unit.EDGE)

    @cached_property
    def vertices(self) -> Vertices:
        if self.held is not None and self.options.get("vertices") is None:
            return self.held.vertices
        # The blocks of every layout have the same keys, and those of rows are there first.
        layout = next(iter(self._row_layouts.values()), None) or self.edges
        return Vertices(self.job, self._keys_of(layout), self.source.declared)

    def _keys_of(self, layout: Layout) -> list[Pending]:
        return [self.job.tasks.item(block, "keys") for block in layout.blocks]

    def _blocks_of(self, values: Spread) -> list[Pending[Block]]:
        return (values.layout or self.edges).blocks

    def _no_entries(self, types: ResultTypes, per: Per) -> Columns:
        xp = np if per is Per.GRAPH else self.settings.xp
        return {name: xp.zeros(0, dtype) for name, dtype in types.items()}

    # Preparing.

    def prepared(self) -> DaskGraph:
        if self.held is not None:
            graph = replace(self)
            arcs, edges = self.held.arcs, self.held.edges
        else:
            frame, source = self.source.frame, self.source.surveyed(self.settings, False)
            if len(source.columns.projected(frame).columns) < len(frame.columns):
                source = replace(source, frame=frame.persist())  # Any of them may be a weight.
            graph = replace(self, source=source, adds_columns=False)
            arcs, edges = graph._rows(None), graph.edges
        job, vertices = graph.job, graph.vertices
        job.tasks.persist([*arcs.blocks, *edges.blocks, *graph.source.declared, *vertices.steps])
        counts = job.gather(job.map(steps.sizes, vertices.keys, edges.blocks), "Building the graph")
        sizes = {name: sum(own[name] for own in counts) for name in ("vertices", "edges")}
        options = GraphOptions(progress=job.progress)
        held = _Held(arcs, edges, vertices, sizes)
        return DaskGraph(
            graph.source, job.settings, options, False, id_names=self.id_names, held=held
        )

    def reopened(self, options: GraphOptions, new_columns: NewColumns) -> DaskGraph:
        assert self.held is not None
        settings, held = _with_options(self.settings, options), self.held
        if settings.colors != self.settings.colors:
            raise InputError(
                f"a PreparedGraph's blocks are fixed, and this one has {self.settings.colors} "
                "colours; give colors= to prepare() itself"
            )
        refuse_taken_names(new_columns, self.column_names)
        source, vertices = self.source, options.get("vertices")
        options = {**self.options, **options}
        if vertices is not None:
            source = source.with_vertices(settings, vertices, options.get("progress"))
        # A call that names a method or an engine wants to see it work, so it counts afresh.
        if vertices is not None or {options.get("method"), options.get("engine")} - {None, "auto"}:
            held = replace(held, cache={})
        return replace(self, source=source, settings=settings, options=options, held=held)

    def sizes(self) -> dict[str, int]:
        assert self.held is not None
        return self.held.sizes

    # Inputs.

    def rows(self, read: ReadColumns | None = None) -> Spread:
        layout = self._rows(read)
        empty_frame = internals.empty_partition(layout.frame)
        _, _, empty = layout.reader.rows(self.settings, None, empty_frame, 0)
        return self._own_columns(Per.ROW, layout, empty)

    def _own_columns(self, per: Per, layout: Layout, empty: Columns) -> Spread:
        pieces = [self.job.tasks.item(block, "columns") for block in layout.blocks]
        return Spread(per, pieces, empty, layout, is_in_blocks=True)

    def pairs(self, given: object, new_columns: NewColumns) -> Values:
        columns, settings = self.source.columns, self.settings
        id_names = self.id_names or (
            (columns.sources, columns.destinations)
            if columns.width > 1
            else (columns.sources[0], columns.destinations[0])
        )
        as_text = is_path(given) and all(form.family == "text" for form in self.job.schema.forms)
        source, table = pairs.open_pairs(
            given, id_names, columns.groups, self.options, new_columns, as_text
        )
        if self.source.survey is not None or table is not None or source.needs_survey(settings):
            source = source.surveyed(settings, self.options.get("progress"))
            assert source.survey is not None
            self._pair_surveys.append(source.survey)
        job = self.job
        reader = RowReader(
            source.columns, pairs.forms_beside(source, job.schema, settings), Unit.ARC
        )
        layout = shuffle_to_blocks(job, source.frame, reader, None)
        no_keys = replace(job.schema, forms=reader.forms).no_keys(settings)
        self._pair_requests[layout] = self.vertices.requests(self._keys_of(layout), no_keys)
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
            per, layout = Per.PAIR, spread(pairs).layout
            assert layout is not None
            at_keys = self.vertices.answer(self._pair_requests[layout], values)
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
        self.adds_columns = False  # The way back would be lost by the time that it is wanted.
        survey = self.source.survey or Survey(())
        room = planning.task_room(survey, capacity(self.engine_name == "cuda"))
        return Peeling(self.job, self.edges.blocks, room)

    def trussness(self) -> Values:
        def peel() -> Values:
            empty = {"trussness": self.settings.xp.zeros(0, np.int32)}
            return Spread(Per.EDGE, self.peeling().trussness(), empty)

        return self.cached("trussness", peel)

    def in_truss(self, k: int) -> Values:
        if self.held is not None and "trussness" in self.held.cache:
            return self.apply(partial(steps.has_trussness, k), self.trussness())
        empty = {"in_truss": self.settings.xp.zeros(0, np.bool_)}
        return Spread(Per.EDGE, self.peeling().in_truss(k), empty)

    def cached(self, key: Hashable, compute: Callable[[], Values]) -> Values:
        if self.held is None:
            return compute()
        if key not in self.held.cache:
            values = spread(compute())
            self.job.tasks.persist(values.pieces)
            self.held.cache[key] = values
        return self.held.cache[key]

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
        warning = pairs.warning_of_unknown(job, self._keys_of(layout), self._pair_requests[layout])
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
                step, entries = steps.examine_vertices, self.vertices.keys
            else:
                step, entries = steps.examine_edges, self.edges.blocks
            findings += job.map(step, entries, each.pieces, shared=shared)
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
    model = first_of(inputs, per)
    return Spread(per, pieces, empty, model and model.layout, model and model.pairs)
