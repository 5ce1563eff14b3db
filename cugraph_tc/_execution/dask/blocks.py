"""From partitions to blocks, and from the blocks' counts back to the partitions' rows.

Dask may run any task again after losing a worker, and a shuffle then gives rows in another order.
So a block is sorted by id, which makes positions in it snapshot, and counts return to the user's
rows by id, never by position.
"""

from __future__ import annotations

from collections.abc import Hashable
from typing import TypedDict

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask.ids import colors_of, take
from cugraph_tc._execution.dask.scheme import block_number
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.tasks import DESTINATION
from cugraph_tc._frames.encoding import encode
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, Series, array_of, on_device
from cugraph_tc._graph import MAX_VERTICES

ORIGIN = "origin"
PACKED_BITS = 63


class Block(TypedDict):
    """Distinct edges in order of id. A plain dict, so that Dask can size, send and spill it."""

    ids: Series
    """Ascending. Includes vertices that have no edge here, such as that of a self-loop."""
    lows: Array
    """The int32 position in `ids` of each edge's lower end."""
    highs: Array


def named_ids(partition: Frame, names: list[Hashable], number: int) -> dict[str, Series]:
    """A partition's id columns, under their names for messages."""
    return {f"column {name!r} of partition {number}": partition[name] for name in names}


def _ends(settings: Settings, partition: Frame, names: list[Hashable], number: int) -> list[Series]:
    columns = named_ids(partition, names, number)
    return [settings.form.conform(column, name) for name, column in columns.items()]


def address_edges(
    settings: Settings, partition: Frame, names: list[Hashable], number: int, reply: bool
) -> Frame:
    """A partition's edges, each with its block. To get a `reply`, they say where they are from.

    Repeats are dropped here, so however often a row occurs, its block gets it once a partition.
    """
    xp, graph = settings.xp, settings.build(*_ends(settings, partition, names, number))
    oriented = graph.oriented
    loops = xp.flatnonzero(settings.to_partitions(oriented.degrees) == 0).astype(np.uint32)
    ends = oriented.tails, oriented.heads
    tails, heads = (xp.concatenate([settings.to_partitions(end), loops]) for end in ends)
    return _addressed(settings, graph.ids.series, tails, heads, number if reply else None)


def address_vertices(settings: Settings, vertices: Series) -> Frame:
    """Declared vertices, which travel as self-loops."""
    ids = settings.form.conform(vertices, "vertices=").drop_duplicates().reset_index(drop=True)
    each = settings.xp.arange(len(ids))
    return _addressed(settings, ids, each, each, None)


def empty_addressed(settings: Settings, reply: bool) -> Frame:
    nothing = settings.xp.zeros(0, np.int32)
    return _addressed(settings, settings.form.empty(), nothing, nothing, 0 if reply else None)


def _addressed(
    settings: Settings, ids: Series, tails: Array, heads: Array, origin: int | None
) -> Frame:
    xp, color = settings.xp, colors_of(ids, settings.colors)
    first, second = color[tails], color[heads]
    blocks = block_number(xp.minimum(first, second), xp.maximum(first, second))
    columns = {"src": take(ids, tails), "dst": take(ids, heads), DESTINATION: blocks}
    if origin is not None:
        columns[ORIGIN] = xp.full(len(tails), origin, np.int32)
    return settings.frame(columns)


def make_block(settings: Settings, rows: Frame) -> tuple[Block, dict[str, Array]]:
    """The block of shuffled rows, and which partition waits for the count of which edge."""
    xp = settings.xp
    ids, source, destination = _ranked(settings, rows["src"], rows["dst"])
    bits, proper = len(ids).bit_length(), source != destination
    keys = xp.minimum(source, destination).astype(np.int64)
    keys <<= bits
    keys |= xp.maximum(source, destination)
    del source, destination
    origins = array_of(rows[ORIGIN]) if ORIGIN in rows.columns else None
    if not proper.all():
        keys, origins = keys[proper], None if origins is None else origins[proper]
    if origins is None:
        keys.sort()
    else:
        keys, origins = _sorted_together(settings, keys, 2 * bits, origins)
    is_first = xp.ones(len(keys), np.bool_)
    is_first[1:] = keys[1:] != keys[:-1]
    requests = {}
    if origins is not None:
        requests = {"edges": xp.cumsum(is_first, dtype=np.int32) - 1, ORIGIN: origins}
    keys = keys[is_first]
    lows, highs = (keys >> bits).astype(np.int32), (keys & ((1 << bits) - 1)).astype(np.int32)
    return Block(ids=ids, lows=lows, highs=highs), requests


def _ranked(settings: Settings, source: Series, destination: Series) -> tuple[Series, Array, Array]:
    """The distinct ids in order, and both columns as positions among them."""
    if len(source) > MAX_VERTICES // 2:
        raise InputError(f"a block has {len(source):,} rows, too many for one task; raise colors=")
    xp, encoding = settings.xp, encode({"src": source, "dst": destination}, settings.engine())
    ends = [(values - encoding.base).astype(np.intp, copy=False) for values in encoding.values]
    used = xp.zeros(encoding.code_count, np.bool_)
    for codes in ends:
        used[codes] = True
    codes = xp.flatnonzero(used)
    ids = encoding.decode(codes)
    if not encoding.ordered:
        order = array_of(ids.argsort())
        ids, codes = take(ids, order), codes[order]
    position = xp.empty(encoding.code_count, np.int32)
    position[codes] = xp.arange(len(codes), dtype=np.int32)
    return ids, position[ends[0]], position[ends[1]]


def _sorted_together(
    settings: Settings, keys: Array, key_bits: int, origins: Array
) -> tuple[Array, Array]:
    bits = int(origins.max()).bit_length() if len(origins) else 0
    if key_bits + bits > PACKED_BITS:
        order = settings.xp.argsort(keys)
        return keys[order], origins[order]
    # Sorting values in place is several times faster than sorting their positions.
    keys <<= bits
    keys |= origins
    keys.sort()
    origins = (keys & ((1 << bits) - 1)).astype(np.int32)
    keys >>= bits
    return keys, origins


def block_edges(settings: Settings, block: Block, counts: dict[str, Array]) -> Frame:
    ends = {"src": take(block["ids"], block["lows"]), "dst": take(block["ids"], block["highs"])}
    return settings.frame(ends | counts)


def address_counts(
    settings: Settings, block: Block, requests: dict[str, Array], counts: dict[str, Array]
) -> Frame:
    """The count of each edge, once for each partition that has it."""
    edges, (values,) = requests["edges"], counts.values()
    asked = Block(ids=block["ids"], lows=block["lows"][edges], highs=block["highs"][edges])
    return block_edges(settings, asked, {"count": values[edges], DESTINATION: requests[ORIGIN]})


def empty_counts(settings: Settings) -> Frame:
    ids, xp = settings.form.empty(), settings.xp
    numbers = {"count": xp.zeros(0, np.int64), DESTINATION: xp.zeros(0, np.int32)}
    return settings.frame({"src": ids, "dst": ids, **numbers})


def attach_counts(
    settings: Settings,
    partition: Frame,
    names: list[Hashable],
    number: int,
    replies: Frame,
    column: str,
) -> Frame:
    """The partition with each row's count. One build over replies and rows joins them."""
    source, destination = _ends(settings, partition, names, number)
    oriented = settings.build(
        settings.concat([replies["src"], source]), settings.concat([replies["dst"], destination])
    ).oriented
    edges = settings.to_partitions(oriented.edge_of_row)
    counts = settings.xp.full(oriented.edge_count + 1, -1, np.int64)
    counts[edges[: len(replies)]] = array_of(replies["count"])
    counts[-1] = 0
    per_row = counts[edges[len(replies) :]]
    if (per_row < 0).any():
        raise InputError(
            f"partition {number} held other edges when Dask computed it again; "
            "write the frame to Parquet first, so that it stays the same"
        )
    return NativeKind(on_device(partition)).with_column(partition, column, per_row)
