"""The graph that one process holds whole. Each function runs at once, on the one part."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._engines import Engine, choose_engine, peeling
from cugraph_tc._errors import InputError
from cugraph_tc._execution import tables
from cugraph_tc._execution.ends import evaluate_at_pairs, evaluate_at_rows, vertices_of_rows
from cugraph_tc._execution.entrywise import evaluate, gather
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._execution.pairs import table_of_pairs
from cugraph_tc._execution.protocol import (
    Columns,
    Formula,
    Graph,
    Listing,
    Matcher,
    Numbers,
    PartFunction,
    Per,
    Result,
    ResultTypes,
    Sums,
    Values,
)
from cugraph_tc._execution.sums import exact_sums, numbers_by_group
from cugraph_tc._frames import results, to_cugraph
from cugraph_tc._frames.id_columns import id_frame
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Frame, array_of, cudf_stream
from cugraph_tc._frames.pairs import find_pairs, id_type_of
from cugraph_tc._frames.table import EdgeTable, id_column_titles
from cugraph_tc._frames.triangles import TriangleFrames
from cugraph_tc._io.sources.paths import is_path


@dataclass(frozen=True, eq=False)
class _Arrays(Values):
    columns: Columns
    pairs: EdgeTable | None = None
    """For values per pair, the table to which they go back."""


def _own(values: Values) -> _Arrays:
    assert isinstance(values, _Arrays)
    return values


def _merged(values: Sequence[Values]) -> Columns:
    return {name: array for each in values for name, array in _own(each).columns.items()}


def _derived(per: Per, columns: Columns, inputs: Sequence[Values]) -> Values:
    pairs = (_own(each).pairs for each in inputs if each.per is Per.PAIR)
    return _Arrays(per, columns, next(pairs, None))


def _widened(array: Array) -> Array:
    return array.astype(np.float64 if array.dtype.kind == "f" else np.int64, copy=False)


def open_local_graph(
    data: object,
    options: GraphOptions,
    new_columns: NewColumns | None = None,
    reserved: Sequence[Hashable] = (),
    *,
    uses_rows: bool = True,
    all_columns: bool = True,
    snapshot: bool = False,
) -> LocalGraph:
    engine = _engine(options, tables.lives_on_device(data))

    table = tables.table_of(data, engine, options, reserved, all_columns, snapshot)
    tables.refuse_taken_names(new_columns or {}, table.column_names)
    return LocalGraph(
        _by_method(LoadedGraph.build(table, engine, row_map=uses_rows), options), options
    )


def _engine(options: GraphOptions, on_device: bool | None) -> Engine:
    if options.get("colors") is not None:
        raise InputError("colors= splits a Dask frame, and this data is not one; leave it out")
    return choose_engine(
        options.get("engine", "auto"),
        on_device=on_device,
        threads=options.get("threads"),
        progress=options.get("progress"),
    )


def _by_method(part: LoadedGraph, options: GraphOptions) -> LoadedGraph:
    """A call that names a method or an engine wants to see it work, so it counts afresh."""
    if (method := options.get("method", "auto")) != "auto":
        return replace(part, method=method, cache={})
    return part if options.get("engine", "auto") == "auto" else replace(part, cache={})


@dataclass(frozen=True, eq=False)
class LocalGraph(Graph):
    """`protocol.Graph` describes each method."""

    part: LoadedGraph
    options: GraphOptions

    @property
    def engine_name(self) -> Literal["cuda", "cpu"]:
        return self.part.engine.name

    @property
    def group_names(self) -> list[Hashable]:
        return self.part.table.group_names

    @property
    def has_rows(self) -> bool:
        return self.part.table.frame is not None

    def prepared(self) -> LocalGraph:
        table = replace(self.part.table, frame=None, kind=None, id_types=(), group_types=())
        return LocalGraph(replace(self.part, table=table, is_prepared=True), {})

    def reopened(self, options: GraphOptions, new_columns: NewColumns) -> LocalGraph:
        held, table = self.part.engine, self.part.table
        settings: GraphOptions = {"threads": held.threads, "progress": held.progress, **options}
        engine = _engine(settings, held.on_device)
        tables.refuse_taken_names(new_columns, table.column_names)
        if options.get("vertices") is None:
            part = self.part.on(engine)
        else:
            with cudf_stream(table.on_device):
                table = table.with_vertices(options["vertices"])
            part = LoadedGraph.build(table, engine)
        return LocalGraph(_by_method(part, options), options)

    def sizes(self) -> dict[str, int]:
        oriented = self.part.oriented
        sizes = {"vertices": oriented.vertex_count, "edges": oriented.edge_count}
        return sizes | {"triangles": self.part.total()} if self.part.knows_total else sizes

    def rows(self, read: Callable[[EdgeTable], Columns] | None = None) -> Values:
        part = self.part
        extra = {} if read is None else read(part.table)
        columns = {name: part.to_engine(array) for name, array in extra.items()}
        return _Arrays(Per.ROW, part.cached("row_ends", partial(vertices_of_rows, part)) | columns)

    def pairs(self, pairs: object, new_columns: NewColumns) -> Values:
        part = self.part
        columns = part.table.id_column_names, part.table.group_names
        id_type = id_type_of(part) if is_path(pairs) else "auto"
        table = table_of_pairs(pairs, *columns, part.engine, self.options, id_type=id_type)
        tables.refuse_taken_names(new_columns, table.column_names)
        first, second = find_pairs(part, table)
        return _Arrays(Per.PAIR, {"first": first, "second": second}, table)

    def listed(self, start_list: object) -> Values:
        listed = self.part.engine.xp.zeros(self.part.oriented.vertex_count, np.bool_)
        listed[self.part.vertices(start_list)] = True
        return _Arrays(Per.VERTEX, {"listed": listed})

    def vertex_values(self, frame: Frame, name: str) -> Values:
        part = self.part
        with cudf_stream(True):
            ids = [frame[title] for title in id_column_titles("vertex", part.table.id_width)]
            vertices = part.ids.find(id_frame(ids) if ids[1:] else ids[0], "cuGraph's result")
            given = array_of(frame[name]).astype(np.int64)
        values = part.engine.xp.zeros(part.oriented.vertex_count, np.int64)
        values[part.to_engine(vertices)] = part.to_engine(given)
        return _Arrays(Per.VERTEX, {name: values})

    def row_counts(self) -> Values:
        oriented = self.part.oriented
        loops = int(oriented.xp.count_nonzero(oriented.edge_of_row == oriented.edge_count))
        counts = {"rows": len(oriented.edge_of_row), "self_loops": loops}
        return _Arrays(Per.GRAPH, {name: np.array([count]) for name, count in counts.items()})

    def sum_over_triangles(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        columns = function(self.part, _merged(inputs))
        # Dask relies on the declared types, so a wrong declaration must show here too.
        for name, dtype in types.items():
            if (columns[name].dtype.kind == "f") != (dtype == "float64"):
                raise TypeError(f"{name!r} is declared as {dtype}, but is {columns[name].dtype}")
        return _derived(per, {name: columns[name] for name in types}, inputs)

    def sum_over_edges(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        return self.sum_over_triangles(function, per, types, *inputs)

    def degrees(self) -> Values:
        return _Arrays(Per.VERTEX, {"degree": self.part.degrees()})

    def at_ends(self, vertex_values: Values, pairs: Values | None = None) -> Values:
        xp, oriented = self.part.engine.xp, self.part.oriented
        if pairs is None:
            ends = {"first": oriented.tails, "second": oriented.heads}
        else:
            ends = {end: _own(pairs).columns[end] for end in ("first", "second")}
        columns: Columns = {}
        for name, values in _own(vertex_values).columns.items():
            # An id that is no vertex is -1, and so reads the zero at the end.
            padded = (
                values if pairs is None else xp.concatenate([values, xp.zeros(1, values.dtype)])
            )
            columns |= {
                f"{end}_{name}": gather(padded, at, self.part.engine) for end, at in ends.items()
            }
        return _Arrays(Per.EDGE, columns) if pairs is None else _derived(Per.PAIR, columns, [pairs])

    def largest_in_group(self, values: Values) -> Values:
        xp, groups = self.part.engine.xp, self._groups(values.per)
        columns = {}
        for name, array in _own(values).columns.items():
            if groups is None or not len(array):
                largest = xp.full(len(array), array.max().item() if len(array) else 0, array.dtype)
            else:
                # By their bits, as CuPy's atomics take neither float64 nor int64.
                array = _widened(array)
                bits = xp.zeros(self._group_count, np.uint64)
                xp.maximum.at(bits, groups, array.view(np.uint64))
                largest = bits.view(array.dtype)[groups]
            columns[f"largest_{name}"] = largest
        return _Arrays(values.per, columns)

    def apply(self, formula: Formula, *values: Values) -> Values:
        (per,) = {each.per for each in values}
        engine = Engine("cpu") if per is Per.GRAPH else self.part.engine
        return _derived(per, evaluate(formula, _merged(values), engine), values)

    def apply_at_ends(
        self, formula: Formula, values: Values, vertex_values: Values, pairs: Values | None = None
    ) -> Values:
        part, columns, per_vertex = self.part, _own(values).columns, _own(vertex_values).columns
        if part.engine.on_device or part.table.on_device or (pairs is None and not self.has_rows):
            return super().apply_at_ends(formula, values, vertex_values, pairs)
        if pairs is None:
            per_row = {name: self._per_row(array) for name, array in columns.items()}
            return _Arrays(Per.ROW, evaluate_at_rows(formula, per_row, per_vertex, part))
        made = evaluate_at_pairs(formula, columns, per_vertex, _own(pairs).columns, part.engine)
        return _derived(Per.PAIR, made, [pairs])

    def trussness(self) -> Values:
        part = self.part

        def peel() -> Array:
            return peeling.edge_trussness(part.oriented, part.edge_counts(), part.engine)

        return _Arrays(Per.EDGE, {"trussness": part.cached("trussness", peel)})

    def in_truss(self, k: int) -> Values:
        part = self.part
        k = min(k, part.oriented.vertex_count + 2)  # As empty as any higher truss, and a uint32.
        if "trussness" in part.cache:
            inside = _own(self.trussness()).columns["trussness"] >= k
        elif k == 2:
            inside = part.engine.xp.ones(part.oriented.edge_count, np.bool_)
        else:
            inside = peeling.in_truss(part.oriented, part.edge_counts(), k, part.engine)
        return _Arrays(Per.EDGE, {"in_truss": inside})

    def cached(self, key: Hashable, compute: Callable[[], Values]) -> Values:
        return self.part.cached(("values", key), compute)

    def ask_engine(self, question: Callable[[Engine], Result]) -> Result:
        return question(self.part.engine)

    def edge_frame(self, values: Values) -> Frame:
        part, columns = self.part, _own(values).columns
        table = _own(values).pairs or part.table
        if table.frame is None:
            by_id = results.arcs_by_id if values.per is Per.ROW else results.edges_by_id
            ends, entries = by_id(part)
            columns = {name: _widened(array[entries]) for name, array in columns.items()}
            return results.vertex_frame(part, ends, columns)
        convert = self._per_row if values.per is Per.EDGE else _widened
        columns = {name: convert(array) for name, array in columns.items()}
        return results.with_columns(table, part.engine.on_device, columns)

    def edges_where(self, keep: Values) -> Frame:
        part, (is_kept,) = self.part, _own(keep).columns.values()
        if part.table.frame is None:
            ends, edges = results.edges_by_id(part)
            is_kept = is_kept[edges]
            return results.vertex_frame(
                part, {name: end[is_kept] for name, end in ends.items()}, {}
            )
        return results.rows_where(part.table, part.engine.on_device, self._per_row(is_kept))

    def vertex_frame(self, values: Values, start_list: object = None) -> Frame:
        vertices = self.part.vertices(start_list).astype(np.int64, copy=False)
        columns = {
            name: _widened(gather(array, vertices, self.part.engine))
            for name, array in _own(values).columns.items()
        }
        return results.vertex_frame(self.part, {"vertex": vertices}, columns)

    def summarise(
        self, formula: Callable[[Sums], Numbers], *values: Values, start_list: object = None
    ) -> Numbers | Frame:
        listed = None if start_list is None else self.part.vertices(start_list)
        sums = {}
        for each in values:
            xp = np if each.per is Per.GRAPH else self.part.engine.xp
            groups = self._groups(each.per)
            entries = listed if listed is not None and each.per is Per.VERTEX else slice(None)
            groups = None if groups is None else groups[entries]
            for name, array in _own(each).columns.items():
                sums[name] = exact_sums(xp, array[entries], groups, self._group_count)
        if not self.is_grouped:
            return formula({name: only for name, (only,) in sums.items()})
        on_device = results.result_kind(self.part).device
        return results.group_frame(self.part, numbers_by_group(formula, sums, on_device))

    def examine(
        self, examiner: Callable[[Columns, Callable[[int], str]], Result], *values: Values
    ) -> list[Result]:
        return [examiner(_own(each).columns, partial(self._name, each.per)) for each in values]

    def listing(self, matcher: Matcher, *inputs: Values) -> Listing:
        results.refuse_taken_by_group(self.part.table.group_names, ["a", "b", "c"])
        return TriangleFrames(self.part, partial(matcher, self.part, _merged(inputs)))

    def to_cugraph(self, weight: Hashable | None) -> object:
        return to_cugraph.export(self.part, weight)

    @property
    def _group_count(self) -> int:
        groups = self.part.ids.groups
        return 1 if groups is None else len(groups)

    def _groups(self, per: Per) -> Int64Array | None:
        """The group of each row, edge or vertex; None if there are no groups."""
        part = self.part
        if part.ids.groups is None:
            return None
        if per is Per.ROW:
            return part.to_engine(part.ids.groups.of_row)
        of_vertex = part.to_engine(part.ids.group_of_vertex)
        assert per in (Per.VERTEX, Per.EDGE)
        return of_vertex if per is Per.VERTEX else of_vertex[part.oriented.heads]

    def _per_row(self, per_edge: Array) -> Array:
        engine, oriented = self.part.engine, self.part.oriented
        if per_edge.dtype == np.uint32:
            return engine.kernels.build.to_rows(oriented, per_edge, engine)
        dtype = np.bool_ if per_edge.dtype == np.bool_ else _widened(per_edge[:0]).dtype
        padded = engine.xp.empty(len(per_edge) + 1, dtype)  # The last entry is for self-loops.
        padded[:-1], padded[-1:] = per_edge, 0
        return gather(padded, oriented.edge_of_row, engine)

    def _name(self, per: Per, entry: int) -> str:
        ids, oriented = self.part.ids, self.part.oriented
        if per is Per.VERTEX:
            return f"vertex {ids.describe(entry)}"
        return f"edge {ids.describe(int(oriented.tails[entry]), int(oriented.heads[entry]))}"
