"""The colouring scheme: which blocks there are, and which tasks count on them.

Each vertex has one of p colours, and an edge lies in the block of its two colours. A task is a
set of one, two or three colours. A triple reads the blocks ij, ik and jk, which close only
triangles of three colours. A pair reads ii, ij and jj, and so also sees the triangles of one
colour. Each of those is seen by p - 1 pairs, which the single colour's weight of 2 - p sets right.
"""

import itertools
import math
from typing import TypeAlias, TypeVar

from cugraph_tc._arrays import Array

Colors: TypeAlias = tuple[int, ...]
OneOrMany = TypeVar("OneOrMany", int, Array)

# 2.8 million counting tasks, which is past what one Dask scheduler handles well.
MAX_COLORS = 256


def block_count(colors: int) -> int:
    return colors * (colors + 1) // 2


def block_number(low: OneOrMany, high: OneOrMany) -> OneOrMany:
    """The block of two colours, or of two arrays of them, the lower first."""
    return high * (high + 1) // 2 + low


def all_tasks(colors: int) -> list[Colors]:
    return [task for size in (1, 2, 3) for task in itertools.combinations(range(colors), size)]


def counting_tasks(colors: int) -> list[Colors]:
    return [task for task in all_tasks(colors) if weight(task, colors)]


def task_count(colors: int) -> int:
    return sum(math.comb(colors, size) for size in (1, 2, 3))


def blocks_of(task: Colors) -> list[int]:
    pairs = itertools.combinations if len(task) == 3 else itertools.combinations_with_replacement
    return [block_number(low, high) for low, high in pairs(task, 2)]


def weight(task: Colors, colors: int) -> int:
    """What a task's counts are multiplied by in the sum."""
    return 2 - colors if len(task) == 1 else 1


def largest_task(edges: float, largest_degree: float, colors: int) -> float:
    """The edges expected in the fullest task. A hub sends 1/p of its edges to each of p blocks."""
    return min(edges, 6 * edges / colors**2 + 2 * largest_degree / colors)
