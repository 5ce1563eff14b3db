"""Reads edges from arrays, tensors and iterables. They become a frame with `src` and `dst`."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from operator import itemgetter
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._frames.frame_ids import choose_in_frame
from cugraph_tc._frames.id_values import column_of_objects, listed_ids
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import (
    Frame,
    Series,
    array_library,
    frame_library,
    is_a,
    on_device,
    series_of,
)
from cugraph_tc._frames.table import EdgeTable, table_of_frame

_NOT_ROWS = (str, bytes, bytearray, Mapping)


def is_device_array(data: object) -> bool:
    """Whether this is an array of CuPy, of Numba or of PyTorch, say, in GPU memory."""
    return hasattr(data, "__cuda_array_interface__")


def is_array(data: object) -> bool:
    if isinstance(data, np.ndarray):
        return data.ndim != 1 or data.dtype != object  # Those objects may be pairs.
    is_tensor = hasattr(data, "__array__") and getattr(data, "ndim", 1) != 1
    return is_tensor or is_device_array(data)


def may_hold_rows(data: Iterable[object]) -> bool:
    # NetworkX's edge views are mappings from pairs, and sets too.
    return isinstance(data, Set) or not (isinstance(data, _NOT_ROWS) or on_device(data))


def table_of_array(data: object) -> EdgeTable:
    """An (m, 2) array, a (2, m) one as PyTorch Geometric's `edge_index`, or a record array."""
    device = is_device_array(data)
    if device:
        cells = array_library(True).asarray(data)
    else:
        cells = np.asarray(data) if isinstance(data, np.matrix) else np.asanyarray(data)
    if cells.ndim == 1 and cells.dtype.names:
        return _table_of_records(pd.DataFrame({key: cells[key] for key in cells.dtype.names}))
    if cells.ndim != 2 or 2 not in cells.shape:
        raise InputError(
            f"an array of edges has the shape (m, 2), not {cells.shape}; pick its two id columns, "
            "as with [:, :2], and pass an adjacency matrix as a sparse matrix"
        )
    if cells.dtype.kind == "c":
        raise InputError("this array holds complex numbers; give the ids as integers or strings")
    ends = (cells[:, 0], cells[:, 1]) if cells.shape[1] == 2 else (cells[0], cells[1])
    if cells.dtype == object:
        return _table(*(column_of_objects(end.tolist()) for end in ends))
    if device:
        return _table(*(series_of(end.copy()) for end in ends))
    return _table(*(pd.Series(end.astype(end.dtype.newbyteorder("="))) for end in ends))


def table_of_rows(data: Iterable[object]) -> EdgeTable:
    """Pairs, (u, v, w) triples, what NetworkX's `edges` gives, or the two columns of ids."""
    is_arrow = isinstance(data, pa.Array | pa.ChunkedArray)
    rows: list = cast(pa.Array, data).to_pylist() if is_arrow else list(data)
    if not rows:
        return _table(*(series_of(np.empty(0, np.int64)) for _ in range(2)))
    row_types = set(map(type, rows))
    if all(issubclass(row_type, Mapping) for row_type in row_types):
        return _table_of_records(_frame_of_mappings(rows))
    if len(rows) == 2 and all(map(on_device, rows)):
        raise InputError("these are two columns on the GPU; put them in a cuDF frame")
    width = _common_width(rows, row_types)
    if any(issubclass(row_type, Set) for row_type in row_types) and width == 2:
        rows = list(map(tuple, rows))
    if width > 2 and hasattr(rows[0], "_fields"):  # Such as the rows of `itertuples`.
        return _table_of_records(_frame_of_sequences(rows, rows[0]._fields))
    if len(rows) == 2 and width != 2 and _are_two_columns(*rows):
        return _table(*(_narrowed(listed_ids(end)) for end in rows))

    has_keys = is_a(data, "networkx.classes.reportviews", "OutMultiEdgeView")
    has_attributes = width > 2 and isinstance(list(rows[0])[-1], Mapping)
    titles = ["src", "dst"]
    if width - has_attributes == 3:
        has_keys = has_keys or has_attributes or getattr(data, "keys", None) is True
        titles.append("key" if has_keys else "weight")
    if len(titles) + has_attributes != width or not all(map(_is_ordered, rows[:1])):
        raise _wrong_shape(f"have {width} values")
    frame = _frame_of_sequences(rows, titles)
    if has_attributes:
        attributes = _frame_of_mappings([row[-1] for row in rows])
        attributes = attributes.rename(columns={title: f"{title}_attribute" for title in titles})
        frame = pd.concat([frame, attributes], axis=1) if attributes.shape[1] else frame
    elif "weight" in titles:
        _refuse_other_triples(frame, are_tuples=row_types == {tuple})
    return _table_of_frame(frame, "src", "dst")


def _common_width(rows: list[Collection[object]], row_types: set[type]) -> int:
    for row_type in row_types:
        if issubclass(row_type, _NOT_ROWS) or not hasattr(row_type, "__len__"):
            example = next(row for row in rows if type(row) is row_type)
            raise _wrong_shape(f"include {example!r}")
    widths = set(map(len, rows))
    if len(widths) > 1:
        raise _wrong_shape(f"have from {min(widths)} to {max(widths)} values")
    return widths.pop()


def _is_ordered(row: object) -> bool:
    return not isinstance(row, Set)


def _wrong_shape(fault: str) -> InputError:
    return InputError(
        f"edges have the shape (m, 2), or are (u, v, w) triples, and these rows {fault}; "
        "give each edge as a pair, or pass a frame"
    )


def _are_two_columns(first: Sequence[object], second: Sequence[object]) -> bool:
    """Whether two sequences are the sources and the destinations, and not two edges."""
    if any(isinstance(cell, Mapping) for cell in list(first)[-1:]):
        return False
    if len(first) != 3 or not isinstance(first, tuple | list):
        return True
    # Two triples or three edges? Only the latter can close a triangle, or are written as lists.
    if len({type(cell) for cell in (*first, *second)}) > 1:
        return False
    if isinstance(first, tuple) and len({*first, *second}) == 3:
        edges = {frozenset(edge) for edge in zip(first, second, strict=True)}
        if sum(len(edge) == 2 for edge in edges) == 3:
            raise InputError(
                f"{first} and {second} may be two (u, v, w) triples, or the sources and the "
                "destinations of three edges; give each edge as a pair, or pass a frame"
            )
    return isinstance(first, list)


def _refuse_other_triples(frame: Frame, are_tuples: bool) -> None:
    """Three values may also be a row of a matrix, a key and an edge, or an RDF statement."""
    kind = frame["weight"].dtype.kind
    may_be_keyed = kind in "iu" and len(frame) > 3 and frame["src"].is_monotonic_increasing
    if are_tuples and kind in "iufb" and not (may_be_keyed and frame["src"].is_unique):
        return
    choice = choose_in_frame(frame.set_axis(range(3), axis=1), NativeKind(False), None, None)
    if (choice.source, choice.destination) != (0, 1):
        raise InputError(
            f"triples are read as (u, v, w), but these seem to have their ids at {choice.source} "
            f"and {choice.destination}; give only the pairs of ids, or pass a frame"
        )


def _frame_of_sequences(rows: list[Sequence[object]], titles: Sequence[str]) -> Frame:
    if not isinstance(rows[0], tuple | list):
        rows = list(map(tuple, rows))
    columns = (column_of_objects(map(itemgetter(at), rows)) for at in range(len(titles)))
    frame = pd.DataFrame(dict(zip(titles, columns, strict=True)))
    return frame.assign(**{title: frame[title].infer_objects() for title in {"weight"} & {*titles}})


def _frame_of_mappings(rows: list[Mapping[Hashable, object]]) -> Frame:
    keys = dict.fromkeys(chain.from_iterable(rows))
    return pd.DataFrame({key: column_of_objects([row.get(key) for row in rows]) for key in keys})


def _narrowed(column: Series) -> Series:
    return column_of_objects(column) if column.dtype == object else column.copy()


def _table_of_records(frame: Frame) -> EdgeTable:
    """Rows whose values have names, which become the columns' names."""
    if frame.shape[1] == 2:
        return _table_of_frame(frame, *frame.columns)
    return _table_of_frame(frame, None, None)


def _table(source: Series, destination: Series) -> EdgeTable:
    frame = frame_library(on_device(source)).DataFrame({"src": source, "dst": destination})
    return _table_of_frame(frame, "src", "dst")


def _table_of_frame(
    frame: Frame, source: Hashable | None, destination: Hashable | None
) -> EdgeTable:
    device = on_device(frame)
    table = table_of_frame(frame, NativeKind(device), source, destination)
    # Results follow the engine, but cuDF cannot hold Python objects such as tuples.
    objects = [] if device else [column for _, column in frame.items() if column.dtype == object]
    if any(pd.api.types.infer_dtype(column) not in ("string", "empty") for column in objects):
        return table
    return replace(table, kind=None)
