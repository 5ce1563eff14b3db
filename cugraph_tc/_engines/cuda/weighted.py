"""Sums over triangles of the product of a float per edge, the same on every run.

Atomic float adds round in the order in which they land, so there are none. A thread owns the
sum of one edge (u, v), and tries each other head of u as the third vertex. That finds a
triangle twice, but neighbouring threads walk the same list, equally far, and for the heads
below theirs they search the same list too.

Preconditions: lists ascend, and no value is negative, not even -0.0, so that no sum cancels.
"""

from cugraph_tc._arrays import Array, Float64Array, UInt32Array, add_at
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    blocks_for,
    kernel,
    launch,
    lower_bound,
    thread_count,
    thread_index,
    u32,
)
from cugraph_tc._graph import OrientedGraph

# 2**33 digits fit an int64, and what three digits drop from as many values is below 2**-57.
DIGIT_BITS = 30
DIGITS = 3


def tail_sums(graph: OrientedGraph, factors: Float64Array, engine: Engine) -> Float64Array:
    """For each edge, the sum of products over its triangles whose lowest vertex is its tail."""
    sums = engine.xp.empty(graph.edge_count, "float64")
    if graph.edge_count:
        lists = graph.offsets, graph.tails, graph.heads
        launch(_sum_edges, blocks_for(graph.edge_count), THREADS, *lists, factors, sums)
    return sums


def group_sums(groups: Array, values: Float64Array, group_count: int) -> Float64Array:
    """The sum of the values of each group, good to the last digits however many they are.

    Values become fixed-point fractions of their group's largest, and integers add up to the
    same in any order.
    """
    import cupy

    largest = cupy.zeros(group_count, "float64")
    # CuPy's atomic maximum rounds a float64 to float32. The bits are in the same order.
    cupy.maximum.at(largest.view("uint64"), groups, values.view("uint64"))
    rest = values / cupy.where(largest > 0, largest, 1.0)[groups]
    fractions = cupy.zeros(group_count, "float64")
    for place in range(1, DIGITS + 1):
        rest *= 2.0**DIGIT_BITS
        digits = rest.astype("int64")
        rest -= digits
        digit_sums = cupy.zeros(group_count, "int64")
        add_at(digit_sums, groups, digits)
        fractions += digit_sums * 2.0 ** (-DIGIT_BITS * place)
    return fractions * largest


@kernel
def _sum_edges(
    offsets: UInt32Array,
    tails: UInt32Array,
    heads: UInt32Array,
    factors: Float64Array,
    sums: Float64Array,
) -> None:
    """For the edge (u, v) and a third vertex w, `near` is the edge (u, w) and `far` is (v, w)."""
    edge = thread_index()
    while edge < u32(len(heads)):
        u, v = tails[edge], heads[edge]
        near, stop = offsets[u], offsets[u32(u + 1)]
        cursor, end_of_v = offsets[v], offsets[u32(v + 1)]
        total = 0.0
        # One loop for both sides of v, so that the lanes of a warp search together.
        while near < stop:
            if near != edge:
                w = heads[near]
                if near < edge:
                    start, end, wanted = offsets[w], offsets[u32(w + 1)], v
                else:
                    start, end, wanted = cursor, end_of_v, w
                far = lower_bound(heads, start, end, wanted)
                if far < end and heads[far] == wanted:
                    total += factors[near] * factors[far]
                if near > edge:
                    cursor = far
            near = u32(near + 1)
        sums[edge] = total * factors[edge]
        edge = u32(edge + thread_count())
