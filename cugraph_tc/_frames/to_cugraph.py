"""Hands graphs to cuGraph, and asks it for the cross-check's reference counts."""

from __future__ import annotations

import importlib
from collections.abc import Hashable
from types import ModuleType

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import why_no_gpu
from cugraph_tc._engines.availability import import_failure, is_installed
from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._frames import id_values
from cugraph_tc._frames.from_cugraph import CuGraph, cugraph_id_columns
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    cudf_stream,
    decoded,
    frame_library,
    move_array,
    move_frame,
    series_of,
)
from cugraph_tc._frames.table import id_column_titles
from cugraph_tc._frames.weights import as_floats

_REFERENCE_LIBRARIES = ("cugraph", "pylibcugraph")
_CURE = "cast the ids to strings or renumber them, or pass the data itself to our functions"


def cugraph_library() -> ModuleType:
    if failure := import_failure("cugraph"):
        raise EngineError(f"cuGraph cannot be imported ({failure}); install the extra cu12 or cu13")
    return importlib.import_module("cugraph")


def export(graph: LoadedGraph, weight: Hashable | None) -> CuGraph:
    """The undirected `cugraph.Graph`, under the user's ids."""
    ends = {"src": graph.ids.of_rows(0), "dst": graph.ids.of_rows(1)}
    ends = {title: move_array(vertices, True) for title, vertices in ends.items()}
    is_isolated = array_library(True).ones(graph.oriented.vertex_count, np.bool_)
    for vertices in ends.values():
        is_isolated[vertices] = False
    with cudf_stream(True):
        ids = [ids_for_cugraph(column) for column in graph.ids.columns]
        isolated = id_values.first_true(is_isolated)
        if isolated is not None and (len(ids) > 1 or ids[0].dtype.kind != "i"):
            raise InputError(
                f"cuGraph cannot hold the isolated vertex {graph.ids.describe(isolated)}, as it "
                "takes text ids and ids of several columns from edges alone; leave it out, or "
                "use one column of integer ids"
            )
        columns = {
            name: column.take(vertices).reset_index(drop=True)
            for title, vertices in ends.items()
            for name, column in zip(id_column_titles(title, len(ids)), ids, strict=True)
        }
        if weight is not None:
            columns["weight"] = weights_for_cugraph(graph.table.weights(weight), weight)
        return _undirected_graph(columns, None if isolated is None else ids[0])


def _undirected_graph(columns: dict[str, Series], vertices: Series | None) -> CuGraph:
    edges = frame_library(True).DataFrame(columns)
    source, destination = cugraph_id_columns(edges)
    result = cugraph_library().Graph(directed=False)
    result.from_cudf_edgelist(
        edges,
        source=source,
        destination=destination,
        weight="weight" if "weight" in columns else None,
        vertices=vertices,
    )
    return result


def ids_for_cugraph(ids: Series) -> Series:
    """On the device, as strings or as non-negative int32 or int64."""
    ids = decoded(ids)
    if not len(ids):
        return series_of(array_library(True).empty(0, np.int32))
    family = id_values.family_of(ids, "the graph")
    if family == "text":
        # cuGraph knows text only by cuDF's own dtype, and not as Arrow's.
        return id_values.move_ids(ids, "the graph", True).astype("str")
    refused: int | None = 0
    if family == "numbers":
        values = id_values.integers_of(ids, "the graph")
        too_large = values > 2**63 - 1 if values.dtype in (np.uint64, object) else False
        refused = id_values.first_true((values < 0) | too_large)
    if refused is not None:
        raise InputError(
            f"cuGraph cannot hold the id {id_values.value_at(ids, refused)!r}, as it takes only "
            f"strings and integers from 0 to 2^63 - 1; {_CURE}"
        )
    narrow = values.dtype.kind == "i" and values.dtype.itemsize <= 4
    return series_of(move_array(values.astype(np.int32 if narrow else np.int64), True))


def weights_for_cugraph(weights: Series, name: Hashable) -> Series:
    """On the device, as float32 or float64. Unlike our own weights, they may be negative."""
    if (row := id_values.first_true(array_of(weights.isna()))) is not None:
        raise InputError(f"the weight {name!r} is null in row {row}; fill it in or drop the row")
    floats = weights if weights.dtype == np.float32 else as_floats(weights, name)
    return move_frame(floats.reset_index(drop=True), True)


def _reference_library() -> ModuleType | None:
    """cuGraph, or else pylibcugraph, the thin layer beneath it, which is all that Colab has."""
    for name in _REFERENCE_LIBRARIES:
        if is_installed(name) and import_failure(name) is None:
            return importlib.import_module(name)
    return None


def has_reference() -> bool:
    """Whether cuGraph's count can run here: there is a usable GPU, and a library to ask."""
    # Importing cuGraph takes seconds, so the cheap questions come first.
    is_possible = any(map(is_installed, _REFERENCE_LIBRARIES)) and why_no_gpu() is None
    return is_possible and _reference_library() is not None


def reference_name() -> str:
    library = _reference_library() or cugraph_library()
    return f"{library.__name__}.triangle_count (cuGraph {library.__version__})"


def recoded_counts(source: Array, destination: Array, vertex_count: int) -> Array:
    """cuGraph's triangles per vertex, for vertices numbered from 0. Arrays are on the device."""
    counts = array_library(True).zeros(vertex_count, np.int64)
    if not len(source):
        return counts
    library = _reference_library() or cugraph_library()
    with cudf_stream(True):
        # cuGraph counts in the type of the ids, and a hub's count can pass int32.
        source, destination = source.astype(np.int64), destination.astype(np.int64)
        if library.__name__ == "cugraph":
            columns = {"src": series_of(source), "dst": series_of(destination)}
            result = library.triangle_count(_undirected_graph(columns, None))
            vertices, found = array_of(result["vertex"]), array_of(result["counts"])
        else:
            vertices, found = call_pylibcugraph(
                "triangle_count", source, destination, start_list=None
            )
        counts[vertices] = found
    return counts


def call_pylibcugraph(
    function: str, source: Array, destination: Array, **arguments: object
) -> tuple[Array, ...]:
    """Build an undirected graph as `cugraph.Graph` would, and run one function on it.

    The rows are device arrays of int32 or int64 ids. Call this on the default stream.
    """
    library = importlib.import_module("pylibcugraph")
    handle = library.ResourceHandle()
    graph = library.SGGraph(
        resource_handle=handle,
        graph_properties=library.GraphProperties(is_symmetric=True, is_multigraph=False),
        src_or_offset_array=source,
        dst_or_index_array=destination,
        renumber=True,
        drop_multi_edges=True,
        symmetrize=True,
    )
    return getattr(library, function)(
        resource_handle=handle, graph=graph, do_expensive_check=False, **arguments
    )
