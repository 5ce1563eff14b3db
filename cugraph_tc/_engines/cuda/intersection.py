"""Triangle counts by set intersection: the forward algorithm, with edges grouped by list length.

The triangles u < v < w of edge (u, v) are the w that lie both in the *suffix* of u's list after v
and in the *head list*, that of v. A match gives the positions of all three edges at once.

| suffix | head list | scheme                                     | file                  |
| short  | short     | a thread merges the two                    | intersection_short.py |
| short  | long      | a thread searches for one w of the suffix  | intersection_short.py |
| long   | any       | a block hashes suffixes and streams lists  | intersection_long.py  |
"""

from dataclasses import dataclass

import cupy

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.intersection_lists import ALL_EDGES, LOWER_EDGES, NO_EDGES, TOTALS
from cugraph_tc._engines.cuda.intersection_long import MOST_WINDOW, hash_long_lists
from cugraph_tc._engines.cuda.intersection_short import (
    MOST_SEARCHED,
    group_and_search,
    merge_short_lists,
)
from cugraph_tc._engines.cuda.runtime import THREADS, WARPS, launch, u32
from cugraph_tc._graph import OrientedGraph


@dataclass(frozen=True)
class Tuning:
    """Thresholds. They decide the speed, never the counts."""

    merged_list: int = 8
    """Two lists of at most this length are merged."""
    searched_suffix: int = 20
    """A suffix of at most this length may be searched for; a longer one is hashed."""
    search_ratio: int = 2
    """Next to hashed edges, a search needs a head list over this many times its suffix."""
    tile_probes: int = 3072
    """The most head-list entries for one block, unless 32 edges alone have more."""
    window: int = MOST_WINDOW
    """The most suffix entries in a block's hash table at a time."""

    def __post_init__(self) -> None:
        # Beyond these, a kernel would overrun its shared memory or a uint32.
        limits = {
            "merged_list": (0, 2**31),
            "searched_suffix": (0, MOST_SEARCHED),
            "search_ratio": (0, 2**16),
            "tile_probes": (0, 2**31),
            "window": (1, MOST_WINDOW),
        }
        for name, (least, most) in limits.items():
            if not least <= getattr(self, name) <= most:
                raise ValueError(f"{name} must be from {least} to {most}")


TUNING = Tuning()


def edge_counts(graph: OrientedGraph, engine: Engine) -> UInt32Array:
    counts = cupy.zeros(graph.edge_count, u32)
    _count(graph, counts, cupy.empty(TOTALS, "int64"), ALL_EDGES)
    return counts


def counts_on_lower_edges(graph: OrientedGraph) -> UInt32Array:
    """For each edge, the triangles whose lowest vertex is its tail. That is enough for vertices."""
    counts = cupy.zeros(graph.edge_count, u32)
    _count(graph, counts, cupy.empty(TOTALS, "int64"), LOWER_EDGES)
    return counts


def total(graph: OrientedGraph, engine: Engine) -> int:
    totals = cupy.zeros(TOTALS, "int64")
    _count(graph, cupy.empty(1, u32), totals, NO_EDGES)
    return int(totals.sum())


def _count(graph: OrientedGraph, counts: UInt32Array, totals: Int64Array, credited: int) -> None:
    """Add each triangle to `counts` at the `credited` edges, or with none once to `totals`."""
    tuning, blocks = TUNING, -(-graph.edge_count // THREADS)
    job = graph.offsets, graph.tails, graph.heads, counts, totals, u32(credited)
    if graph.longest_list <= tuning.merged_list:
        launch(merge_short_lists, blocks, THREADS, *job)
        return

    # A tile is the start and stop of the edges for one block to hash, cut at multiples of 32.
    tiles, tile_count = cupy.empty(2 * WARPS * blocks, u32), cupy.zeros(1, u32)
    search_rule = u32(tuning.searched_suffix), u32(tuning.search_ratio)
    grouping = u32(tuning.merged_list), u32(tuning.tile_probes), tiles, tile_count
    launch(group_and_search, blocks, THREADS, *job, *search_rule, *grouping)
    blocks = int(tile_count[0])
    hashing = u32(tuning.window), tiles[: 2 * blocks]
    launch(hash_long_lists, blocks, THREADS, *job, *search_rule, *hashing)
