"""Formulas of the values at the two ends of each row or pair, for the CPU engine.

The values are looked up slice by slice, as `entrywise.evaluate` works. So they stay in the cache,
and the results are the only arrays as long as the rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import Engine
from cugraph_tc._execution.entrywise import evaluate
from cugraph_tc._execution.protocol import Columns, Formula
from cugraph_tc._frames.loaded import LoadedGraph

_ENDS = ("first", "second")


def vertices_of_rows(part: LoadedGraph) -> Columns:
    """The `source` and `destination` of each row, on any engine."""
    if part.engine.on_device or part.table.on_device:
        source, destination = (part.to_engine(part.ids.of_rows(end)) for end in (0, 1))
        return {"source": source, "destination": destination}

    def renamed(xp: ModuleType, ends: Columns) -> Columns:
        return {"source": ends["first_vertex"], "destination": ends["second_vertex"]}

    encoding, table = part.ids.encoding, {"vertex": part.ids.vertex_of_code}
    return _evaluate(renamed, {}, table, encoding.values[:2], encoding.base, part.engine)


def evaluate_at_rows(
    formula: Formula, per_row: Columns, per_vertex: Columns, part: LoadedGraph
) -> Columns:
    """The rows name their ends by code, so the vertices' values are filed by code too."""
    encoding, per_code = part.ids.encoding, {}
    for name, values in per_vertex.items():
        per_code[name] = np.empty(encoding.code_count, values.dtype)
        per_code[name][part.oriented.code_of_vertex] = values
    return _evaluate(formula, per_row, per_code, encoding.values[:2], encoding.base, part.engine)


def evaluate_at_pairs(
    formula: Formula, per_pair: Columns, per_vertex: Columns, pairs: Columns, engine: Engine
) -> Columns:
    """An id that is no vertex is -1, and so reads the zero that is put at the end."""
    padded = {name: np.pad(values, (0, 1)) for name, values in per_vertex.items()}
    return _evaluate(formula, per_pair, padded, [pairs[end] for end in _ENDS], 0, engine)


def _evaluate(
    formula: Formula,
    columns: Columns,
    tables: Columns,
    ends: Sequence[Array],
    base: int,
    engine: Engine,
) -> Columns:
    """Entry i has the values `table[end[i] - base]`, for each table and each of the two ends."""

    def with_ends(xp: ModuleType, entries: Columns) -> Columns:
        entries = dict(entries)
        for end in _ENDS:
            at = entries.pop(end) - base if base else entries.pop(end)
            entries |= {f"{end}_{name}": table.take(at) for name, table in tables.items()}
        return formula(xp, entries)

    return evaluate(with_ends, columns | dict(zip(_ENDS, ends, strict=True)), engine)
