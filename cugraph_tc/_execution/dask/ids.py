"""One type for an id column in all partitions, and the way back to the user's type.

Partitions may differ in integer width or in categories, whatever the frame declares. So every id
is first brought to one plain type, in which equal ids are equal bytes and have one colour.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, cast

import numpy as np
import pandas as pd
from dask.dataframe.utils import UNKNOWN_CATEGORIES
from numpy.typing import DTypeLike

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask.keys import take
from cugraph_tc._frames import id_values
from cugraph_tc._frames.encoding import id_dtype
from cugraph_tc._frames.id_values import Family, is_categorical, move_ids
from cugraph_tc._frames.location import (
    Series,
    array_of,
    frame_library,
    item_size,
    move_frame,
    on_device,
    series_of,
)

TEXT: Final = "str"


@dataclass(frozen=True)
class IdRange:
    """What some ids are like. Each family comes with the name of a column that holds it."""

    families: dict[Family, str]
    low: int = 0
    high: int = 0

    def __or__(self, other: IdRange) -> IdRange:
        low, high = min(self.low, other.low), max(self.high, other.high)
        return IdRange(other.families | self.families, low, high)


@dataclass(frozen=True)
class IdForm:
    """The type in which ids travel, and where they live."""

    dtype: str
    device: bool

    @property
    def family(self) -> Family:
        return "text" if self.dtype == TEXT else "numbers"

    def empty(self) -> Series:
        return frame_library(self.device).Series([], dtype=self.dtype)

    def conform(self, column: Series, name: str) -> Series:
        """A user's column in this form, on a fresh index."""
        if not len(column):
            return self.empty()
        id_values.refuse_nulls(column, name)
        values = move_ids(_categories_of(column), name, self.device)
        family = id_values.family_of(values, name)
        if family != self.family:
            raise _not_as_declared(name, family)
        if self.dtype != TEXT:
            integers = id_values.integers_of(_plain(column, values), name)
            if not np.can_cast(integers.dtype, self.dtype):
                _require_fit(integers, self.dtype, name)
            return series_of(integers.astype(self.dtype, copy=False))
        return _plain(column, values.astype(TEXT)).reset_index(drop=True)


def _categories_of(column: Series) -> Series:
    if not is_categorical(column):
        return column
    return frame_library(on_device(column)).Series(column.cat.categories)


def _plain(column: Series, values: Series) -> Series:
    """The column's rows, given `values` in place of its categories or of itself."""
    if not is_categorical(column):
        return values
    return take(values, array_of(move_frame(column.cat.codes, on_device(values))))


def _not_as_declared(name: str, found: str) -> InputError:
    return InputError(
        f"{name} holds {found}, which the Dask frame's dtypes do not allow for; "
        "cast the id columns to one type with astype(), or correct the frame's meta"
    )


def _require_fit(integers: Array, dtype: DTypeLike, name: str) -> None:
    for value in (int(integers.min()), int(integers.max())):
        if not np.iinfo(dtype).min <= value <= np.iinfo(dtype).max:
            raise _not_as_declared(name, f"the id {value}")


def range_of(column: Series, name: str) -> IdRange:
    if not len(column):
        return IdRange({})
    id_values.refuse_nulls(column, name)
    values = _categories_of(column)
    family = id_values.family_of(values, name)
    if family != "numbers":
        return IdRange({family: name})
    integers = id_values.integers_of(_plain(column, values), name)
    return IdRange({family: name}, int(integers.min()), int(integers.max()))


def declared_form(columns: list[Series], device: bool) -> IdForm | None:
    """The form that empty columns' dtypes settle, or None if it takes a look at the rows."""
    dtypes = [_categories_of(column).dtype for column in columns]
    if any(map(_unknown_categories, columns)):
        return None
    if all(isinstance(dtype, pd.StringDtype) for dtype in dtypes):
        return IdForm(TEXT, device)
    if not all(dtype.kind in "iuf" for dtype in dtypes):
        return None
    unsigned = {dtype.kind == "u" and item_size(dtype) == 8 for dtype in dtypes}
    return IdForm("uint64" if True in unsigned else "int64", device) if len(unsigned) == 1 else None


def surveyed_form(found: IdRange, columns: list[Series], device: bool) -> IdForm:
    if not found.families:
        return declared_form(columns, device) or IdForm("int64", device)
    family = id_values.only_family(found.families)
    name = found.families[family]
    if family == "text":
        return IdForm(TEXT, device)
    for dtype in ("int32", "int64", "uint64") if family == "numbers" else ():
        if np.iinfo(dtype).min <= found.low and found.high <= np.iinfo(dtype).max:
            return IdForm(dtype, device)
    raise InputError(
        f"on Dask, ids are strings or fit one 64-bit integer type, and those of {name} do not; "
        "cast them to strings"
    )


def _unknown_categories(column: Series) -> bool:
    if not is_categorical(column) or len(categories := _categories_of(column)) > 1:
        return False
    return move_frame(categories, False).tolist() in ([], [UNKNOWN_CATEGORIES])


def result_template(columns: list[Series], form: IdForm, found: IdRange, added: bool) -> Series:
    """An empty column of the dtype in which results give ids. `added` ids may be in no category."""
    library = frame_library(form.device)
    first, second = columns
    if is_categorical(first) and is_categorical(second):
        if added or any(map(_unknown_categories, columns)):
            unknown = library.Series([UNKNOWN_CATEGORIES], dtype=TEXT)
            return unknown.astype("category").iloc[:0]
        both = library.concat(list(map(_categories_of, columns))).drop_duplicates()
        if len(both) == len(first.cat.categories):
            return first.reset_index(drop=True)
        return form.empty().astype(both.dtype).astype(library.CategoricalDtype(both))
    own = [form.empty() if _unknown_categories(c) else _categories_of(c) for c in columns]
    dtypes = [column.dtype for column in own]
    if form.dtype != TEXT:
        return form.empty().astype(id_dtype(dtypes, found.low, found.high))
    return form.empty().astype(dtypes[0]) if dtypes[0] == dtypes[1] else form.empty()


def restore(ids: Series, template: Series) -> Series:
    """Ids in the dtype of results. No cast may change one."""
    if _unknown_categories(template):
        return ids.astype("category")
    if template.dtype.kind in "iu" and len(ids):
        plain = cast(np.dtype, getattr(template.dtype, "numpy_dtype", template.dtype))
        _require_fit(array_of(ids), plain, "a partition")
    restored = ids.astype(template.dtype)
    if is_categorical(template) and restored.isna().any():
        raise _not_as_declared("a partition", "an id outside the categories")
    return restored
