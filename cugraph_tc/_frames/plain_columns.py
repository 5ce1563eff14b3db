"""A column as plain data, which does not depend on how a release of pandas or NumPy pickles.

Typed values are written in Arrow's stream format, which later releases of Arrow keep reading.
"""

from __future__ import annotations

from typing import Literal, NotRequired, TypedDict

import numpy as np
import pandas as pd
import pyarrow as pa

from cugraph_tc._frames.id_values import is_categorical
from cugraph_tc._frames.location import Series, move_frame

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean", "mixed-integer")


class PlainColumn(TypedDict):
    form: Literal["arrow", "arrow dtype", "objects", "categorical"]
    stream: NotRequired[bytes]
    objects: NotRequired[list[object]]
    codes: NotRequired[PlainColumn]
    categories: NotRequired[PlainColumn]
    ordered: NotRequired[bool]


def to_plain(column: Series) -> PlainColumn:
    column = move_frame(column, False)
    if is_categorical(column):
        return PlainColumn(
            form="categorical",
            codes=to_plain(column.cat.codes),
            categories=to_plain(pd.Series(column.cat.categories)),
            ordered=bool(column.cat.ordered),
        )
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(np.asarray(column))
    if column.dtype == object:
        objects = [each.item() if isinstance(each, np.number) else each for each in column]
        return PlainColumn(form="objects", objects=objects)
    if isinstance(column.dtype, np.dtype) and not column.dtype.isnative:
        column = column.astype(column.dtype.newbyteorder("="))
    try:
        table = pa.Table.from_pandas(column.to_frame("values"), preserve_index=False)
    except (pa.ArrowException, UnicodeEncodeError):  # Arrow has no type that holds these.
        return to_plain(column.astype(object))
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    is_arrow = isinstance(column.dtype, pd.ArrowDtype)
    return PlainColumn(
        form="arrow dtype" if is_arrow else "arrow", stream=sink.getvalue().to_pybytes()
    )


def from_plain(plain: PlainColumn) -> Series:
    if plain["form"] == "categorical":
        categories = pd.Index(from_plain(plain["categories"]), tupleize_cols=False).rename(None)
        codes = from_plain(plain["codes"]).to_numpy()
        return pd.Series(pd.Categorical.from_codes(codes, categories, ordered=plain["ordered"]))
    if plain["form"] == "objects":
        return pd.Series(np.fromiter(plain["objects"], object), dtype=object)
    table = pa.ipc.open_stream(plain["stream"]).read_all()
    if plain["form"] == "arrow dtype":
        return pd.Series(pd.arrays.ArrowExtensionArray(table["values"]))
    return table.to_pandas()["values"].rename(None)


def holds_numbers(column: Series) -> bool:
    """Whether this column could serve as weights."""
    if is_categorical(column):
        return column.cat.categories.dtype.kind in "biuf"
    if isinstance(column, pd.Series) and column.dtype == object:
        return pd.api.types.infer_dtype(column) in _NUMBERS
    return column.dtype.kind in "biuf" or "decimal" in str(column.dtype).lower()
