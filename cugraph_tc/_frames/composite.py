"""Codes for ids of several columns, and for ids within the groups of `by=`.

Each column is encoded alone. Two codes then become one number, which is encoded again, so codes
follow the rows and never the product of the columns' ranges. A group is one more such column:
that makes all groups one graph, in which no edge runs between two of them.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from cugraph_tc._arrays import Array, Int64Array
from cugraph_tc._engines import Engine
from cugraph_tc._frames.encoding import Encoding, encode, refuse_too_many
from cugraph_tc._frames.id_columns import Ids, columns_of
from cugraph_tc._frames.location import Series, array_library, array_of, on_device, series_of


@dataclass(frozen=True)
class CompositeEncoding(Encoding):
    """Its `decode` gives only packed numbers. The users' ids come from `split` and `parts`."""

    parts: tuple[Encoding, ...] = ()
    """The encoding of each column of an id."""
    split: Callable[[Array], list[Array]] = list
    """From codes to the codes of each column, led by the group's number if there are groups."""


def encode_ids(ids: Mapping[str, Ids], engine: Engine) -> Encoding:
    """Encode named ids of one width together, as `encode` does those of one column."""
    columns = {name: columns_of(each) for name, each in ids.items()}
    width = len(next(iter(columns.values())))
    if width == 1:
        return encode({name: own[0] for name, own in columns.items()}, engine)
    parts = [
        encode({f"part {part} of {name}": own[part] for name, own in columns.items()}, engine)
        for part in range(width)
    ]
    return functools.reduce(lambda left, right: _joined(left, right, engine), parts)


def within_groups(
    ids: Encoding, group_of_row: Array, group_count: int, engine: Engine
) -> CompositeEncoding:
    """`ids` has the two ends of each row, then lists of vertices, which every group gets."""
    xp = array_library(on_device(group_of_row))
    source, destination, *lists = zero_based(ids)
    refuse_too_many(0, group_count * sum(map(len, lists)))
    groups, codes = [group_of_row, group_of_row], [source, destination]
    for listed in lists:
        entries = xp.arange(group_count * len(listed))
        groups.append(entries // max(len(listed), 1))
        codes.append(listed[entries % max(len(listed), 1)])
    packed = encode_pairs(groups, codes, ids.code_count, engine)

    def split(wanted: Array) -> list[Array]:
        group, code = _unpacked(packed, wanted, ids.code_count)
        return [group, *_split(ids, code)]

    return _composite(packed, _parts(ids), split)


def encode_pairs(
    left: list[Array], right: list[Array], right_count: int, engine: Engine
) -> Encoding:
    """One code for each two, where those on the right lie below `right_count`."""
    refuse_too_many(0, right_count)
    keys = {}
    for number, (high, low) in enumerate(zip(left, right, strict=True)):
        key = high.astype(np.int64)
        key *= right_count
        key += low
        keys[f"keys {number}"] = series_of(key)
    if len(keys) == 1:
        keys["no keys"] = series_of(key[:0])
    packed = encode(keys, engine)
    refuse_too_many(0, packed.code_count)
    return packed


def zero_based(encoding: Encoding) -> list[Array]:
    return [values - encoding.base if encoding.base else values for values in encoding.values]


def decoded_columns(encoding: Encoding, codes: Array) -> list[Series]:
    """The users' ids of these codes, a Series for each column."""
    parts = _parts(encoding)
    own = _split(encoding, codes)[-len(parts) :]
    return [part.decode(each) for part, each in zip(parts, own, strict=True)]


def sort_keys(encoding: CompositeEncoding, codes: Array) -> Int64Array:
    """A number for each code that ascends by group, and then by each column of the id."""
    xp = array_library(on_device(codes))
    columns = encoding.split(codes)
    grouped = len(columns) > len(encoding.parts)
    keys = columns.pop(0).astype(np.int64) if grouped else xp.zeros(len(codes), np.int64)
    for part, own in zip(encoding.parts, columns, strict=True):
        if len(keys) and (int(keys.max()) + 1) * part.code_count >= 2**63:
            keys = xp.unique(keys, return_inverse=True)[1]
        keys = keys * part.code_count + _ranks(part, own)
    return keys


def _ranks(part: Encoding, codes: Array) -> Array:
    """Numbers that ascend as the ids of these codes do, or the codes if the ids have no order."""
    if part.ordered:
        return codes
    xp = array_library(on_device(codes))
    used = xp.zeros(part.code_count, np.bool_)
    used[codes] = True
    distinct = xp.flatnonzero(used)
    try:
        order = array_of(part.decode(distinct).argsort())
    except TypeError:
        return codes
    rank_of_code = xp.empty(part.code_count, np.int64)
    rank_of_code[distinct[order]] = xp.arange(len(distinct))
    return rank_of_code[codes]


def _joined(left: Encoding, right: Encoding, engine: Engine) -> Encoding:
    refuse_too_many(0, left.code_count)
    packed = encode_pairs(zero_based(left), zero_based(right), right.code_count, engine)

    def split(wanted: Array) -> list[Array]:
        first, last = _unpacked(packed, wanted, right.code_count)
        return [*_split(left, first), last]

    return _composite(packed, (*_parts(left), right), split)


def _unpacked(packed: Encoding, codes: Array, right_count: int) -> tuple[Array, Array]:
    keys = array_of(packed.decode(codes))
    left = keys // max(right_count, 1)
    return left, keys - left * right_count


def _composite(
    packed: Encoding, parts: tuple[Encoding, ...], split: Callable[[Array], list[Array]]
) -> CompositeEncoding:
    return CompositeEncoding(
        packed.values, packed.base, packed.code_count, packed.decode, False, parts, split
    )


def _parts(encoding: Encoding) -> tuple[Encoding, ...]:
    return encoding.parts if isinstance(encoding, CompositeEncoding) else (encoding,)


def _split(encoding: Encoding, codes: Array) -> list[Array]:
    return encoding.split(codes) if isinstance(encoding, CompositeEncoding) else [codes]
