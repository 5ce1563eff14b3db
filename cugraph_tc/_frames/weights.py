"""What counts as an edge weight."""

from __future__ import annotations

import numbers
from collections.abc import Hashable
from decimal import Decimal

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_columns import id_at
from cugraph_tc._frames.id_values import first_true
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    cudf_stream,
    decoded,
    on_device,
)
from cugraph_tc._frames.table import EdgeTable


def checked_weights(table: EdgeTable, name: Hashable) -> Array:
    """A float64 per row, finite and not negative (not even -0.0), where the table lives."""
    if isinstance(name, bool) or not isinstance(name, Hashable):
        raise InputError("weight= takes the name of a column or an edge attribute, as in 'weight'")
    xp = array_library(table.on_device)
    with cudf_stream(table.on_device):
        column = table.weights(name)
        if not len(column):
            return xp.zeros(0, np.float64)
        if (row := first_true(array_of(column.isna()))) is not None:
            raise InputError(
                f"the weight {name!r} is null for {_edge_at(table, row)}; "
                "fill in such weights, as with fillna(), or drop their edges"
            )
        weights = array_of(as_floats(column, name))
        # cuDF may hold a NaN that is not a null.
        if (row := first_true(~(xp.isfinite(weights) & (weights >= 0)))) is not None:
            value = float(weights[row])
            fault = "negative" if value < 0 else "infinite" if value > 0 else "not a number"
            raise InputError(
                f"the weight {name!r} is {fault} ({value}) for {_edge_at(table, row)}; weights "
                "must be finite and at least 0, so replace such weights or drop their edges"
            )
    return xp.abs(weights)


def _edge_at(table: EdgeTable, row: int) -> str:
    ends = id_at(table.source, row), id_at(table.destination, row)
    if table.nodes is not None:
        node_of = dict[object, Hashable](enumerate(table.nodes))
        ends = node_of[ends[0]], node_of[ends[1]]
    return f"the edge {ends}" + ("" if table.frame is None else f" in row {row}")


def as_floats(column: Series, name: Hashable) -> Series:
    """A column of weights without nulls, as float64."""
    column = decoded(column)
    if column.dtype.kind in "biuf" or "decimal" in str(column.dtype).lower():
        return column.astype("float64")
    held = f"has the dtype {column.dtype}"
    if not on_device(column) and column.dtype == object:
        examples = {type(value): value for value in column}.values()
        strangers = [v for v in examples if not isinstance(v, numbers.Real | Decimal | np.bool_)]
        if not strangers:
            try:
                return column.astype("float64")
            except OverflowError:
                raise InputError(
                    f"the weight {name!r} holds a number too large for a float; scale the weights"
                ) from None
        held = f"holds {strangers[0]!r}"
    raise InputError(f"the weight {name!r} {held}; cast it to numbers, as with astype(float)")
