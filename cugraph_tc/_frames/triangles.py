"""A graph's triangles in the user's ids: whole if they fit, or in batches."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines.matches import Matches
from cugraph_tc._frames.factorize import CUDF_COLUMN_ROWS
from cugraph_tc._frames.id_values import move_ids
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Frame,
    array_library,
    array_of,
    cudf_stream,
    move_array,
    series_of,
)

COLUMNS = ("a", "b", "c")


def triangle_batches(
    graph: LoadedGraph, batch_size: int, roles: Array | None = None
) -> Iterator[tuple[Array, ...]]:
    """Three arrays of vertices at a time, in the order of the listing; at least one batch."""
    order = graph.vertices()
    matches = Matches(graph.oriented, graph.engine, _places(graph, order), roles)
    return (tuple(order[column] for column in batch) for batch in matches.batches(batch_size))


def _places(graph: LoadedGraph, order: Array) -> Array:
    places = graph.engine.xp.empty(len(order), np.int64)
    places[order] = graph.engine.xp.arange(len(order))
    return places


class TriangleFrames:
    """Counts when it is made, and writes rows only when asked."""

    def __init__(self, graph: LoadedGraph, roles: Array | None) -> None:
        self._kind = graph.table.kind or NativeKind(graph.engine.on_device)
        self._uses_device = self._kind.device or graph.table.on_device
        self._engine = graph.engine
        ids = graph.ids.series
        self._dtype = ids.dtype
        with cudf_stream(self._uses_device):
            # The kernels write plain integer ids themselves, and other ids' places in order.
            if isinstance(ids.dtype, np.dtype) and np.can_cast(ids.dtype, np.int64):
                self._ordered_ids = None
                names = graph.to_engine(array_of(ids).astype(np.int64))
            else:
                ordered = ids.take(graph.ids.order).reset_index(drop=True)
                self._ordered_ids = move_ids(ordered, "the graph", self._kind.device)
                names = _places(graph, graph.vertices())
        self._matches = Matches(graph.oriented, graph.engine, names, roles)

    def batches(self, size: int) -> Iterator[Frame]:
        if self._kind.device:
            size = min(size, CUDF_COLUMN_ROWS)
        return map(self._frame, self._matches.batches(size))

    def whole(self) -> Frame:
        count = self._matches.count
        size = count * self._row_bytes()
        if self._kind.device and count > CUDF_COLUMN_ROWS:
            raise _too_large(count, size, f"a cuDF frame holds {CUDF_COLUMN_ROWS:,} rows")
        for device in {self._kind.device, self._engine.on_device}:
            if size > (room := memory_limit(device)):
                where = "the GPU has" if device else "the free memory is"
                raise _too_large(count, size, f"{where} {_in_units(room)}")
        try:
            return self._frame(self._matches.rows(0, count))
        except MemoryError:
            pass  # Raising from here would keep the columns alive in the traceback.
        raise _too_large(count, size, "that much memory is not free")

    def _frame(self, columns: list[Array]) -> Frame:
        """Empties `columns`, so that each is freed as soon as it has become ids."""
        ids = {}
        with cudf_stream(self._uses_device):
            for name in COLUMNS:
                column = move_array(columns.pop(0), self._kind.device)
                if self._ordered_ids is None:
                    ids[name] = series_of(column.astype(self._dtype, copy=False))
                else:
                    ids[name] = self._ordered_ids.take(column).reset_index(drop=True)
            return self._kind.new(ids, {})

    def _row_bytes(self) -> int:
        """An estimate of the peak: three ids, and what stands beside them while they are made."""
        if self._ordered_ids is None:
            return 24 if self._dtype == np.int64 else 24 + self._dtype.itemsize
        ids = self._ordered_ids
        with cudf_stream(self._uses_device):
            id_bytes = -(-int(ids.memory_usage(index=False)) // max(len(ids), 1))
        return 3 * max(id_bytes, 8) + 16


def _too_large(count: int, size: int, limit: str) -> MemoryError:
    return MemoryError(
        f"listing {count:,} triangles takes about {_in_units(size)}, and {limit}; take them in "
        "batches with iter_triangles, or pass the edges as a Dask frame"
    )


def _in_units(size: int) -> str:
    return f"{size / 2**30:,.1f} GiB" if size >= 2**30 else f"{size / 2**20:,.1f} MiB"


def memory_limit(device: bool) -> int:
    """The bytes beyond which a listing is not attempted."""
    if device:
        # What the driver calls used may be free in a pool, and a GPU refuses an allocation at
        # once. The host does not: it grants the memory, and later kills the process.
        return array_library(True).cuda.runtime.memGetInfo()[1]
    limits = [2**63]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, KeyError):
        limits.append(_figures(Path("/proc/meminfo"))["MemAvailable:"] * 1024)
    return min(*limits, *_container_room(Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")), 2**63)


def _container_room(root: Path, membership: Path) -> Iterator[int]:
    """What is left under each cgroup limit on this process. Cached files give way."""
    folders = {root, root / "memory"}
    with suppress(OSError, ValueError):
        for line in membership.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers in ("", "memory"):
                own = Path(group.lstrip("/"))
                folders |= {root / controllers / part for part in (own, *own.parents)}
    for folder in folders:
        for limit, used in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):
            with suppress(OSError, ValueError, KeyError):  # No such limit, or it reads "max".
                yield int((folder / limit).read_text()) - _figures(folder / "memory.stat")[used]


def _figures(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, path.read_text().splitlines())}
