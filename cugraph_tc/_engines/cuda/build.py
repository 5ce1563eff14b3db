"""Builds the oriented graph on the device, with one sort of the vertices and one of the rows.

Each sort is in place, on 64-bit keys that hold all there is to know. An argsort would need 40
bytes a row against 16. `build_vertices.py` has the first sort and `build_edges.py` the second.

Preconditions: at most MAX_ROWS rows and MAX_VERTICES codes.
"""

import cupy

from cugraph_tc._arrays import Int64Array, UInt32Array
from cugraph_tc._engines import Engine
from cugraph_tc._engines.cuda.build_edges import NumberedRows, sort_edges
from cugraph_tc._engines.cuda.build_vertices import number_vertices
from cugraph_tc._engines.cuda.runtime import (
    THREADS,
    blocks_for,
    kernel,
    launch,
    thread_count,
    thread_index,
    u32,
)
from cugraph_tc._graph import CodedRows, OrientedGraph


def build(rows: CodedRows, engine: Engine) -> OrientedGraph:
    vertex_of_code, code_of_vertex = number_vertices(rows)
    numbered = NumberedRows(rows.source, rows.destination, rows.base, vertex_of_code)
    edges = sort_edges(numbered, len(code_of_vertex), rows.wants_row_map)
    graph = OrientedGraph(cupy, edges.offsets, edges.heads, code_of_vertex, edges.edge_of_row)
    # Nearly every kernel needs these two cached properties, so they count as part of the build.
    tails = graph.tails if edges.tails is None else edges.tails
    vars(graph).update(tails=tails, longest_list=edges.longest_list)
    return graph


def to_rows(graph: OrientedGraph, values: UInt32Array, engine: Engine) -> Int64Array:
    result = cupy.empty(len(graph.edge_of_row), "int64")
    launch(spread_over_rows, blocks_for(len(result)), THREADS, graph.edge_of_row, values, result)
    return result


@kernel
def spread_over_rows(edge_of_row: UInt32Array, values: UInt32Array, result: Int64Array) -> None:
    row = thread_index()
    while row < u32(len(result)):
        edge = edge_of_row[row]
        result[row] = values[edge] if edge < u32(len(values)) else 0
        row = u32(row + thread_count())
