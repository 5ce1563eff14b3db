"""The small tasks of `DaskGraph`, each of which works on one block or one range of vertices."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import TypeAlias

import numpy as np

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._engines import Engine
from cugraph_tc._execution.dask import blocks
from cugraph_tc._execution.dask.blocks import Block
from cugraph_tc._execution.dask.keys import Keys
from cugraph_tc._execution.dask.layout import RowReader
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.values import merged
from cugraph_tc._execution.protocol import Columns, Formula, Per, Result
from cugraph_tc._frames.location import Frame, array_of
from cugraph_tc._frames.table import id_column_titles
from cugraph_tc._frames.vertex_ids import VertexIds
from cugraph_tc._graph import MAX_VERTICES

Examiner: TypeAlias = Callable[[Columns, Callable[[int], str]], Result]


def distinct_edges(settings: Settings, block: Block) -> Block:
    return blocks.edges_of(settings, block)[0]


def sizes(settings: Settings, keys: Keys, edges: Block) -> dict[str, int]:
    return {"vertices": len(keys[0]), "edges": len(edges["first"])}


def degrees(settings: Settings, edges: Block) -> Columns:
    return {"degree": blocks.degrees(settings, edges)}


def at_ends(settings: Settings, block: Block, at_keys: Columns) -> Columns:
    ends = {"first": block["first"], "second": block["second"]}
    return {
        f"{end}_{name}": column.take(positions)
        for name, column in at_keys.items()
        for end, positions in ends.items()
    }


def groups_of_keys(settings: Settings, keys: Keys) -> Array:
    return array_of(keys[0])


def groups_of_entries(settings: Settings, block: Block) -> Array:
    return array_of(block["keys"][0])[block["first"]]


def is_listed(settings: Settings, positions: Int64Array) -> Columns:
    return {"listed": positions >= 0}


def has_trussness(k: int, xp: ModuleType, columns: Columns) -> Columns:
    return {"in_truss": columns["trussness"] >= min(k, MAX_VERTICES)}


def apply_formula(settings: Settings, per: Per, formula: Formula, pieces: list[Columns]) -> Columns:
    return formula(np if per is Per.GRAPH else settings.xp, merged(pieces))


def ask_engine(settings: Settings, question: Callable[[Engine], Result]) -> Result:
    return question(settings.engine())


def vertex_column(
    settings: Settings, schema: Schema, name: str, result: Frame
) -> tuple[Keys, Columns]:
    """The keys and one column of a partition of cuGraph's results."""
    titles = zip(schema.forms, id_column_titles("vertex", len(schema.forms)), strict=True)
    keys = [form.conform(result[title], "cuGraph's result") for form, title in titles]
    return keys, {name: array_of(result[name]).astype(np.int64)}


def count_rows(settings: Settings, reader: RowReader, partition: Frame, number: int) -> Columns:
    sources, destinations, _ = reader.rows(settings, None, partition, number)
    is_loop = settings.xp.ones(len(partition), np.bool_)
    for source, destination in zip(sources, destinations, strict=True):
        is_loop &= array_of(source == destination)
    return {"rows": np.array([len(partition)]), "self_loops": np.array([int(is_loop.sum())])}


def _ids(settings: Settings, schema: Schema, keys: Keys) -> VertexIds:
    codes = settings.xp.arange(len(keys[0]))
    return schema.vertex_ids(settings, keys, [codes[:0], codes[:0]], codes, settings.engine())


def examine_vertices(
    settings: Settings, schema: Schema, examiner: Examiner[Result], keys: Keys, columns: Columns
) -> Result:
    ids = _ids(settings, schema, keys)
    return examiner(columns, lambda vertex: f"vertex {ids.describe(vertex)}")


def examine_edges(
    settings: Settings, schema: Schema, examiner: Examiner[Result], block: Block, columns: Columns
) -> Result:
    ids, first, second = _ids(settings, schema, block["keys"]), block["first"], block["second"]
    return examiner(columns, lambda at: f"edge {ids.describe(int(first[at]), int(second[at]))}")
