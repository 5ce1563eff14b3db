"""A block: some edges, arcs or rows, in an order that depends on nothing but their content.

Dask may run any task again after losing a worker, and a shuffle then gives rows in another order.
As a block is sorted, positions in it stay valid all the same, and arrays can line up with it.
"""

from __future__ import annotations

from enum import Enum
from typing import TypedDict

import numpy as np

from cugraph_tc._arrays import Array, Int32Array, Int64Array, add_at
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask.keys import Keys, find_keys, hash_keys, mix, rank_keys, take_keys
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames.location import series_of
from cugraph_tc._graph import MAX_VERTICES

PACKED_BITS = 63


class Unit(Enum):
    """What one entry of a block stands for."""

    EDGE = "all rows between two vertices, with the lower vertex first"
    ARC = "all rows from one vertex to another"
    ROW = "one row, with its columns"


class Block(TypedDict):
    """A plain dict, so that Dask can size, send and spill it."""

    keys: Keys
    """The vertices, ascending. Some may have no entry here."""
    first: Int32Array
    """The position in `keys` of each entry's first vertex."""
    second: Int32Array
    columns: Columns


def make_block(
    settings: Settings, unit: Unit, sources: Keys, destinations: Keys, columns: Columns
) -> tuple[Block, Int32Array]:
    """The block of some rows, and the entry of each row."""
    if len(sources[0]) > MAX_VERTICES // 2:
        raise InputError(
            f"{len(sources[0]):,} rows are too many for one task; raise colors=, or use smaller "
            "partitions"
        )
    keys, (first, second) = rank_keys(settings, sources, destinations)
    return _sorted_block(
        settings, unit, Block(keys=keys, first=first, second=second, columns=columns)
    )


def _sorted_block(settings: Settings, unit: Unit, rows: Block) -> tuple[Block, Int32Array]:
    xp, first, second = settings.xp, rows["first"], rows["second"]
    if unit is Unit.EDGE:
        first, second = xp.minimum(first, second), xp.maximum(first, second)
    bits = len(rows["keys"][0]).bit_length()
    packed = first.astype(np.int64)
    packed <<= bits
    packed |= second
    del first, second
    entry_of_row = xp.empty(len(packed), np.int32)
    if unit is Unit.ROW:
        order = xp.arange(len(packed))
        for column in (*rows["columns"].values(), packed):
            order = order[xp.argsort(column[order], kind="stable")]
        entry_of_row[order] = xp.arange(len(order), dtype=np.int32)
        packed = packed[order]
        columns = {name: column[order] for name, column in rows["columns"].items()}
    else:
        packed, order = _sort_with_order(settings, packed, 2 * bits)
        is_new = xp.ones(len(packed), np.bool_)
        is_new[1:] = packed[1:] != packed[:-1]
        entries = xp.cumsum(is_new, dtype=np.int32)
        entries -= 1
        entry_of_row[order] = entries
        del order, entries
        packed, columns = packed[is_new], {}
    first = (packed >> bits).astype(np.int32)
    packed &= (1 << bits) - 1
    block = Block(keys=rows["keys"], first=first, second=packed.astype(np.int32), columns=columns)
    return block, entry_of_row


def _sort_with_order(settings: Settings, values: Int64Array, bits: int) -> tuple[Int64Array, Array]:
    """Values of so many bits in order, and where each came from. It may overwrite `values`."""
    position_bits = len(values).bit_length()
    if bits + position_bits > PACKED_BITS:
        order = settings.xp.argsort(values)
        return values[order], order
    # Sorting values in place is several times faster than sorting their positions.
    values <<= position_bits
    values |= settings.xp.arange(len(values))
    values.sort()
    order = values & ((1 << position_bits) - 1)
    values >>= position_bits
    return values, order


def select(block: Block, entries: Array) -> Block:
    """These entries, given by positions or as a mask, among the same vertices."""
    columns = {name: column[entries] for name, column in block["columns"].items()}
    first, second = block["first"][entries], block["second"][entries]
    return Block(keys=block["keys"], first=first, second=second, columns=columns)


def without_loops(settings: Settings, block: Block, entries: Array) -> tuple[Block, Array]:
    """The block less its self-loops, and `entries` as positions in that; -1 for a self-loop."""
    proper = block["first"] != block["second"]
    if proper.all():
        return block, entries
    positions = settings.xp.cumsum(proper, dtype=np.int32)
    positions -= 1
    positions[~proper] = -1
    return select(block, proper), positions.take(entries)


def edges_of(settings: Settings, block: Block) -> tuple[Block, Array]:
    """The distinct edges of a block of arcs or rows, and each entry's edge; -1 for a self-loop."""
    return without_loops(settings, *_sorted_block(settings, Unit.EDGE, block))


def find_entries(settings: Settings, block: Block, wanted: Block) -> Int64Array:
    """For each entry of `wanted`, an equal one of `block`; -1 where there is none."""
    vertices = find_keys(settings, block["keys"], wanted["keys"])

    def content(first: Array, second: Array, columns: Columns) -> Keys:
        ends = first.astype(np.int64) << 32 | second  # Negative if either end is unknown.
        return [series_of(column) for column in (ends, *map(as_bits, columns.values()))]

    known = content(block["first"], block["second"], block["columns"])
    ends = vertices[wanted["first"]], vertices[wanted["second"]]
    return find_keys(settings, known, content(*ends, wanted["columns"]))


def without_unused_vertices(settings: Settings, block: Block) -> Block:
    used = settings.xp.zeros(len(block["keys"][0]), np.bool_)
    used[block["first"]] = True
    used[block["second"]] = True
    positions = settings.xp.cumsum(used, dtype=np.int32) - 1
    return Block(
        keys=take_keys(block["keys"], settings.xp.flatnonzero(used)),
        first=positions.take(block["first"]),
        second=positions.take(block["second"]),
        columns=block["columns"],
    )


def degrees(settings: Settings, block: Block) -> Int64Array:
    """How many entries name each of the block's vertices."""
    counts = settings.xp.zeros(len(block["keys"][0]), np.int64)
    add_at(counts, block["first"], 1)
    add_at(counts, block["second"], 1)
    return counts


def end_keys(block: Block) -> tuple[Keys, Keys]:
    """The keys of each entry's first vertex, and those of its second."""
    return take_keys(block["keys"], block["first"]), take_keys(block["keys"], block["second"])


def checksum(block: Block) -> int:
    """A number that tells two blocks apart, all but certainly."""
    hashes = hash_keys(block["keys"])
    entries = hashes.take(block["first"])
    entries *= (hashes >> np.uint64(1)).take(block["second"])
    for column in block["columns"].values():
        entries = mix(entries + as_bits(column).view(np.uint64))
    return int(entries.sum())


def as_bits(column: Array) -> Int64Array:
    """Integers that are equal exactly where these numbers are."""
    if column.dtype.kind == "f":
        return (column.astype(np.float64) + 0.0).view(np.int64)  # The sum makes 0.0 of -0.0.
    return column.astype(np.int64)
