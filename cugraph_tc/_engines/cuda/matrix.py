"""A masked, row-wise sparse product: one triangle of A o (A A), or of the paper's A o (L U).

Both are the lower triangle of A o (X X'), with X = A for the per-edge counts and X = L for the
total. Row i of X is held in shared memory, and each entry (i, j) of the mask runs over row j,
which is the shorter as vertices are numbered by degree. An entry is summed in registers and
written once, with no atomic. A row's entries come in order of degree too, so the lanes of a warp
get like work without any balancing. Short and long rows have a kernel each.

Precondition: each edge is stored once, at its lower vertex, and lists ascend.
"""

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda import matrix_long, matrix_overflow, matrix_short
from cugraph_tc._engines.cuda.matrix_rows import rows_of_adjacency, rows_of_lower
from cugraph_tc._engines.cuda.transpose import transpose
from cugraph_tc._errors import InputError
from cugraph_tc._graph import MAX_ROWS, OrientedGraph

# The first vertex of a higher degree than this, and all after it, count as long rows.
SHORT_DEGREE = matrix_short.LONGEST_ROW


def edge_counts(graph: OrientedGraph, engine: Engine) -> UInt32Array:
    counts = engine.xp.empty(graph.edge_count, dtype="uint32")
    masked_product(graph, engine, counts, whole_rows=True)
    return counts


def total(graph: OrientedGraph, engine: Engine) -> int:
    """A o (L U) is symmetric, so half its sum is the sum of one triangle."""
    return int(masked_product(graph, engine, engine.xp.empty(0, dtype="uint32"), whole_rows=False))


def masked_product(
    graph: OrientedGraph, engine: Engine, result: UInt32Array, *, whole_rows: bool
) -> Int64Array:
    """Sum one triangle of A o (A A), or without `whole_rows` of A o (L U), on the device.

    Each edge's entry goes to `result`, unless that is empty.
    """
    xp = engine.xp
    entry_sum = xp.zeros(1, dtype="int64")
    if not graph.edge_count:
        return entry_sum[0]
    if whole_rows and 2 * graph.edge_count > MAX_ROWS:
        raise InputError(
            f"on a GPU, method='matrix' counts per edge on at most {MAX_ROWS // 2:,} edges, and "
            f"this graph has {graph.edge_count:,}; use method='intersection'"
        )
    lower = transpose(graph, engine)
    entry_rows = graph.heads[lower.edges]
    if whole_rows:
        rows = rows_of_adjacency(graph, lower, entry_rows, engine)
    else:
        rows = rows_of_lower(lower, engine)
    is_long = xp.concatenate([graph.degrees > SHORT_DEGREE, xp.ones(1, dtype="bool")])
    first_long = int(xp.argmax(is_long))
    matrix_long.multiply(first_long, lower, rows, result, entry_sum, engine)
    matrix_overflow.multiply(graph, rows, result, entry_sum)
    matrix_short.multiply(first_long, lower, entry_rows, rows, result, entry_sum, engine)
    return entry_sum[0]
