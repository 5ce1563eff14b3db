"""Rows from all over some files, for the chooser of id columns.

A small table gives exactly the rows that the same table would give as a frame.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._frames.chooser import Sample, sample_rows
from cugraph_tc._io.columns import ResultColumns, SampleError, matching_position
from cugraph_tc._io.formats import columnar
from cugraph_tc._io.notes import collecting_notes
from cugraph_tc._io.parts import Part
from cugraph_tc._io.plan import ReadPlan
from cugraph_tc._io.sources.source import seekable
from cugraph_tc._io.text.cells import as_integers
from cugraph_tc._io.text.sample import Row, sample_text

_MOST_FILES = 64
_MOST_PACKED_FILES = 4
_MOST_DECODED_ROWS = 2**22

_Item = TypeVar("_Item")


def sample_parts(parts: Sequence[Part], stack: ExitStack) -> Sample:
    """A sample whose columns are numbered as those of the first part."""
    with _naming_the_file():
        return _of_typed(parts) if parts[0].dialect is None else _of_text(parts, stack)


def share_a_value(parts: Sequence[Part], first: int, second: int) -> bool:
    """Whether two whole columns have a value in common."""
    plain = ResultColumns((), (), never_floats=frozenset("ab"), needed=frozenset("ab"))
    distinct: list[list[pa.Array]] = [[], []]
    for part in parts:
        found = zip(
            "ab", (matching_position(part, parts[0], at) for at in (first, second)), strict=True
        )
        alone = [replace(part, columns={name: at for name, at in found if at is not None})]
        with _naming_the_file(), collecting_notes():
            schema = columnar.common_schema(alone, plain) if part.dialect is None else None
            table = ReadPlan(part.name, alone, plain, schema).read().table
        for values, name in zip(distinct, "ab", strict=True):
            if name in table.column_names:
                values.append(_comparable(table[name].unique().drop_null()))
    one, other = (pa.chunked_array(values, pa.large_binary()) for values in distinct)
    return bool(pc.any(pc.is_in(one, other.combine_chunks())).as_py())


def _comparable(values: pa.Array) -> pa.Array:
    """Bytes that are equal where values are, whichever type a part gave them."""
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    if pa.types.is_primitive(values.type) or pa.types.is_decimal(values.type):
        values = values.cast(pa.large_string())
    return values.cast(pa.large_binary())


@contextmanager
def _naming_the_file() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SampleError(*error.args) from error


def _evenly(items: Sequence[_Item], count: int) -> list[_Item]:
    if len(items) <= count:
        return list(items)
    return [items[int(at)] for at in np.linspace(0, len(items) - 1, count).round()]


def _of_text(parts: Sequence[Part], stack: ExitStack) -> Sample:
    is_costly = any(not part.can_be_cut and part.packed_size > 2**20 for part in parts)
    chosen = _evenly(parts, _MOST_PACKED_FILES if is_costly else _MOST_FILES)
    chosen_size = sum(part.packed_size for part in chosen) or 1
    total_size = sum(part.packed_size for part in parts)
    sampled: list[tuple[Part, list[Row]]] = []
    row_count = 0
    for part in chosen:
        assert part.dialect is not None
        if part.source is not None:
            # The unpacked copy then serves the reading too.
            part.source = seekable(part.source, stack)
        with part.opened() as source, ExitStack() as own_stack:
            share = part.packed_size / chosen_size
            rows, count = sample_text(
                seekable(source, own_stack), part.dialect, part.options, share
            )
        sampled.append((part, rows))
        row_count += count

    def column(position: int) -> pd.Series | list[str | None]:
        cells: list[str | None] = []
        for part, rows in sampled:
            at = matching_position(part, parts[0], position)
            if at is not None and at < len(part.stored_names):
                cells += [row[at] if at < len(row) else None for row in rows]
            else:
                cells += [None if at is None else part.key_at(at)] * len(rows)
        # The chooser is much faster on numbers than on their text.
        integers = None if None in cells else as_integers(pa.array(cells, pa.string()))
        return cells if integers is None else pd.Series(integers.to_numpy())

    return Sample(column, row_count if chosen == parts else row_count * total_size // chosen_size)


def _of_typed(parts: Sequence[Part]) -> Sample:
    """Whole row groups are decoded, but only of the columns that the chooser asks for."""
    groups = [
        (number, group, rows)
        for number, part in enumerate(parts)
        for group, rows in enumerate(part.group_rows)
        if rows
    ]
    row_count = sum(rows for _, _, rows in groups)
    if row_count > _MOST_DECODED_ROWS or len(parts) > _MOST_FILES:
        affordable = len(groups) * _MOST_DECODED_ROWS // max(row_count, 1)
        groups = _evenly(groups, min(max(affordable, 3), _MOST_FILES))
    rows = sample_rows(sum(rows for _, _, rows in groups))

    def column(position: int) -> pd.Series:
        taken, start = [], 0
        for number in sorted({number for number, _, _ in groups}):
            part = parts[number]
            own = [group for owner, group, _ in groups if owner == number]
            count = sum(part.group_rows[group] for group in own)
            own_rows = rows[(rows >= start) & (rows < start + count)] - start
            start += count
            at = matching_position(part, parts[0], position)
            if at is None or at >= len(part.stored_names):
                taken.append(pd.Series([at and part.key_at(at)] * len(own_rows), dtype=object))
            else:
                with _naming_the_file():
                    values = columnar.sample_column(part, at, own, own_rows)
                taken.append(values.to_pandas(integer_object_nulls=True))
        filled = [series for series in taken if len(series)]
        return pd.concat(filled, ignore_index=True) if filled else pd.Series([], dtype=object)

    return Sample(column, row_count)
