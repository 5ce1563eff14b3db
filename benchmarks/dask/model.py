"""The cost model of a distributed `edge_triangles`, and its projection to large graphs.

python -m benchmarks.dask.model
"""

import math
from typing import NamedTuple

from benchmarks.timing import print_header, print_row
from cugraph_tc._execution.dask import scheme
from cugraph_tc._execution.dask.cluster import Capacity
from cugraph_tc._execution.dask.planning import TASK_BYTES_PER_EDGE, Survey, choose_colors

EDGES_PER_VERTEX = 16


class Cost(NamedTuple):
    task_edges: float
    tasks: int
    bytes_moved: float


def cost(edges: float, colors: int, id_bytes: int, vertices: float) -> Cost:
    block_edges = edges / scheme.block_count(colors)
    # The distinct ends of a block's edges, if they fell evenly on the vertices of two colours.
    pool = min(2 / colors, 1) * vertices
    ids_per_edge = pool * -math.expm1(-2 * block_edges / pool) / block_edges
    # Out go two ids, a block's number and a return address. Back come that address and a count.
    out_and_back = (2 * id_bytes + 12) + 16
    # A task takes two positions and its share of the ids, and gives a count.
    each_visit = 8 + id_bytes * ids_per_edge + 4
    moved = edges * (out_and_back + colors * each_visit)
    return Cost(scheme.largest_task(edges, 0, colors), len(scheme.counting_tasks(colors)), moved)


def main() -> None:
    print("A projection, for int64 ids and no hubs\n")
    print_header(
        ["edges", "GB a thread", "colours", "edges a task", "GB a task", "tasks", "TB moved"]
    )
    for power in (9, 10, 11):
        for gigabytes in (16, 80):
            edges = 10**power
            colors = choose_colors(Survey((), edges), Capacity(1, gigabytes * 10**9))
            model = cost(edges, colors, 8, edges / EDGES_PER_VERTEX)
            size = model.task_edges
            cells = [f"{size / 1e6:,.0f} million", f"{size * TASK_BYTES_PER_EDGE / 1e9:.1f}"]
            cells += [f"{model.tasks:,}", f"{model.bytes_moved / 1e12:.2f}"]
            print_row([f"10^{power}", gigabytes, colors, *cells])


if __name__ == "__main__":
    main()
