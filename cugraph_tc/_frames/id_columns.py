"""Ids of one column, which are a Series, or of several, which are a frame of those columns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias, cast

import numpy as np
import pandas as pd

from cugraph_tc._errors import InputError
from cugraph_tc._frames.id_values import listed_ids, move_ids, value_at
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import Frame, Series, frame_library, is_a, on_device, unwrap

Ids: TypeAlias = Series | Frame


def width_of(ids: Ids) -> int:
    return 1 if ids.ndim == 1 else len(ids.columns)


def columns_of(ids: Ids) -> list[Series]:
    if ids.ndim == 1:
        return [cast(Series, ids)]
    return [cast(Frame, ids).iloc[:, position] for position in range(width_of(ids))]


def id_frame(columns: Sequence[Series]) -> Frame:
    """These columns side by side, whatever their indexes."""
    numbered = {part: column.reset_index(drop=True) for part, column in enumerate(columns)}
    return frame_library(on_device(columns[0])).DataFrame(numbered)


def id_at(ids: Ids, row: int) -> object:
    """One id as a Python object or a tuple, for a message."""
    parts = tuple(value_at(column, row) for column in columns_of(ids))
    return parts[0] if ids.ndim == 1 else parts


def move_any_ids(ids: Ids, name: str, device: bool) -> Ids:
    moved = [move_ids(column, name, device) for column in columns_of(ids)]
    return moved[0] if ids.ndim == 1 else id_frame(moved)


def listed_ids_of_width(values: object, width: int, name: str) -> Ids:
    """The ids that a user lists. Those of several columns come as a frame or as tuples."""
    if width == 1:
        return listed_ids(values)
    cure = f"give a frame of {width} columns, or tuples of {width} values"
    values = unwrap(values)
    if is_a(values, "pandas", "MultiIndex") or is_a(values, "cudf", "MultiIndex"):
        values = cast(pd.MultiIndex, values).to_frame(index=False)
    if (kind := kind_of(values)) is not None:
        frame = kind.hold(cast(Frame, values))
        if frame.shape[1] != width:
            raise InputError(f"ids have {width} columns, and {name} has {frame.shape[1]}; {cure}")
        return id_frame([kind.column(frame, position) for position in range(width)])
    if isinstance(values, np.ndarray) or is_a(values, "cupy", "ndarray"):
        values = cast(np.ndarray, values).tolist()
    if isinstance(values, tuple) and values and not isinstance(values[0], tuple | list):
        values = [values]
    rows = list(move_ids(listed_ids(values), name, False))
    for row in rows:
        if not isinstance(row, tuple | list) or len(row) != width:
            raise InputError(f"ids have {width} columns, and {name} has {row!r}; {cure}")
    return id_frame([listed_ids([row[part] for row in rows]) for part in range(width)])
