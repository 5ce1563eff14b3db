"""The stored form of a prepared graph: a dict of plain data, with a version.

It holds the rows and not the built graph, so that the engines are free to change. Only Python's
own types appear in it, and whatever objects the user gave as ids. A change to this form needs a
new `FORMAT`, a step in `graph_from` that migrates the older one, and a sample in the tests.
"""

from __future__ import annotations

import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import NotRequired, TypedDict

from cugraph_tc._engines import choose_engine, why_no_gpu
from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.id_columns import Ids, columns_of, id_frame, move_any_ids
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import Series, cudf_stream, move_frame
from cugraph_tc._frames.plain_columns import PlainColumn, from_plain, holds_numbers, to_plain
from cugraph_tc._frames.table import ColumnNames, EdgeTable

FORMAT = 1


class State(TypedDict):
    format: int
    engine: str
    method: str
    ids_on_device: bool
    source: list[PlainColumn]
    destination: list[PlainColumn]
    id_column_names: tuple[ColumnNames, ColumnNames]
    declared: dict[str, list[PlainColumn]]
    groups: dict[Hashable, PlainColumn]
    weights: dict[Hashable, PlainColumn]
    symmetric: bool
    rows_are_mutual: NotRequired[bool]
    nodes: list[Hashable] | None


def state_of(graph: LoadedGraph) -> State:
    table = graph.table

    def plain(ids: Ids) -> list[PlainColumn]:
        return [to_plain(column) for column in columns_of(ids)]

    with cudf_stream(table.on_device):
        names = table.weight_names()
        weights = {name: table.weights(name) for name in names if names.count(name) == 1}
        keys = [] if table.groups is None else plain(table.groups)
        return State(
            format=FORMAT,
            engine=graph.engine.name,
            method=graph.method,
            ids_on_device=table.on_device,
            source=plain(table.source),
            destination=plain(table.destination),
            id_column_names=table.id_column_names,
            declared={name: plain(ids) for name, ids in table.declared.items()},
            groups=dict(zip(table.group_names, keys, strict=True)),
            weights={name: to_plain(own) for name, own in weights.items() if holds_numbers(own)},
            symmetric=table.symmetric,
            rows_are_mutual=table.rows_are_mutual,
            nodes=None if table.nodes is None else list(table.nodes),
        )


def graph_from(state: State) -> LoadedGraph:
    if state["format"] > FORMAT:
        raise InputError(
            f"this PreparedGraph was stored in format {state['format']} by a later release, and "
            f"this one reads up to format {FORMAT}; upgrade cugraph-tc"
        )
    engine_name, device = state["engine"], state["ids_on_device"]
    if (engine_name == "cuda" or device) and (reason := why_no_gpu()):
        message = f"this graph was prepared on a GPU, and is loaded on the CPU, as {reason}"
        warnings.warn(message, InputWarning, stacklevel=3)
        engine_name, device = "cpu", False

    def ids(columns: list[PlainColumn]) -> Ids:
        series = list(map(from_plain, columns))
        return move_any_ids(id_frame(series) if series[1:] else series[0], "the graph", device)

    def weights(name: Hashable) -> Series:
        names = list(state["weights"])
        column = state["weights"][names[find_column(names, name, "weight")]]
        return move_frame(from_plain(column), device)

    with cudf_stream(device):
        groups = None
        if state["groups"]:
            groups = id_frame(list(map(from_plain, state["groups"].values())))
            groups.columns = list(state["groups"])
            groups = move_frame(groups, device)
        nodes = state["nodes"]
        table = EdgeTable(
            ids(state["source"]),
            ids(state["destination"]),
            weights,
            lambda: list(state["weights"]),
            declared={name: ids(columns) for name, columns in state["declared"].items()},
            id_column_names=state["id_column_names"],
            groups=groups,
            symmetric=state["symmetric"],
            rows_are_mutual=state.get("rows_are_mutual", False),
            nodes=None if nodes is None else {node: at for at, node in enumerate(nodes)},
        )
    graph = LoadedGraph.build(table, choose_engine(engine_name, on_device=device))
    return replace(graph, method=state["method"], is_prepared=True)
