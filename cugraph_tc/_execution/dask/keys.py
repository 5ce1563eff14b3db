"""Keys, by which tasks name vertices to one another: sorting, finding and hashing them.

A vertex's key is its id, which may have several columns, led by its group's number under `by=`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array, Int32Array, Int64Array, UInt64Array
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._frames import composite
from cugraph_tc._frames.encoding import Encoding
from cugraph_tc._frames.id_columns import Ids, id_frame
from cugraph_tc._frames.location import Frame, Series, array_of, on_device, series_of

Keys: TypeAlias = list[Series]
"""The columns of some keys, each on an index that counts from 0."""


def as_ids(columns: Sequence[Series]) -> Ids:
    return columns[0] if len(columns) == 1 else id_frame(columns)


def take(column: Series, positions: Array) -> Series:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu":
        return series_of(array_of(column).take(positions))
    return column.take(positions).reset_index(drop=True)


def take_keys(keys: Keys, positions: Array) -> Keys:
    return [take(column, positions) for column in keys]


def concat_keys(settings: Settings, pieces: Sequence[Keys]) -> Keys:
    return [settings.concat(columns) for columns in zip(*pieces, strict=True)]


def key_columns(keys: Keys, title: str) -> dict[str, Series]:
    """Keys as columns of a frame to be shuffled. `keys_in` reads them again."""
    return {f"{title} {number}": column for number, column in enumerate(keys)}


def keys_in(frame: Frame, title: str) -> Keys:
    names = [name for name in frame.columns if name.startswith(f"{title} ")]
    return [frame[name].reset_index(drop=True) for name in names]


def _encode(settings: Settings, lists: Sequence[Keys]) -> Encoding:
    named = {f"list {number}": as_ids(keys) for number, keys in enumerate(lists)}
    if len(named) == 1:
        named["nothing"] = named["list 0"].iloc[:0]
    return composite.encode_ids(named, settings.engine())


def shared_codes(
    settings: Settings, known: Keys, wanted: Keys, name: str
) -> tuple[Array, Array, int]:
    """Codes that are equal where keys are, and their bound. Messages call `wanted` by `name`."""
    named = {"the graph": as_ids(known), name: as_ids(wanted)}
    encoding = composite.encode_ids(named, settings.engine())
    known_codes, wanted_codes = composite.zero_based(encoding)
    return known_codes, wanted_codes, encoding.code_count


def rank_keys(settings: Settings, *lists: Keys) -> tuple[Keys, list[Int32Array]]:
    """The distinct keys in ascending order, and each list as positions among them."""
    xp, encoding = settings.xp, _encode(settings, lists)
    codes_of_list = composite.zero_based(encoding)[: len(lists)]
    used = xp.zeros(encoding.code_count, np.bool_)
    for codes in codes_of_list:
        used[codes] = True
    distinct = xp.flatnonzero(used)
    if isinstance(encoding, composite.CompositeEncoding):
        distinct = distinct[xp.argsort(composite.sort_keys(encoding, distinct))]
    elif not encoding.ordered:
        distinct = distinct[array_of(encoding.decode(distinct).argsort())]
    rank_of_code = xp.empty(encoding.code_count, np.int32)
    rank_of_code[distinct] = xp.arange(len(distinct), dtype=np.int32)
    # With int32 positions, `take` is over twice as fast as indexing.
    ranks = [rank_of_code.take(codes) for codes in codes_of_list]
    return composite.decoded_columns(encoding, distinct), ranks


def find_keys(settings: Settings, known: Keys, wanted: Keys) -> Int64Array:
    """A position in `known` for each wanted key, compared by value; -1 where there is none."""
    xp = settings.xp
    known_codes, wanted_codes, count = shared_codes(settings, known, wanted, "the other ids")
    position_of_code = xp.full(count, -1, np.int64)
    position_of_code[known_codes] = xp.arange(len(known_codes))
    return position_of_code.take(wanted_codes)


def hash_keys(keys: Keys) -> UInt64Array:
    """Equal keys hash alike in every process, whatever the width of their integers."""
    first, *rest = map(_hash_column, keys)
    hashes = mix(first)
    for column in rest:
        hashes = mix(hashes + column)
    return hashes


def _hash_column(column: Series) -> UInt64Array:
    if column.dtype.kind in "iu":
        return array_of(column).astype(np.int64).view(np.uint64)
    if on_device(column):
        return array_of(column.hash_values(method="xxhash64"))
    return pd.util.hash_array(column.to_numpy(object), categorize=False)


def mix(values: UInt64Array) -> UInt64Array:
    """The two rounds of SplitMix64's finaliser, after which numbers in strides spread evenly."""
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        values = (values ^ (values >> np.uint64(shift))) * np.uint64(multiplier)
    return values


def colors_of(keys: Keys, colors: int) -> Int32Array:
    high_half = hash_keys(keys) >> np.uint64(32)
    return (high_half * np.uint64(colors) >> np.uint64(32)).astype(np.int32)
