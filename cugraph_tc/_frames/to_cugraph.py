"""Hands graphs to cuGraph, and asks it for the cross-check's reference counts."""

from __future__ import annotations

import importlib
from collections.abc import Hashable
from types import ModuleType
from typing import Any

import numpy as np

from cugraph_tc._arrays import Array
from cugraph_tc._engines import why_no_gpu
from cugraph_tc._engines.availability import import_failure, is_installed
from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._frames import id_values
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Series,
    array_library,
    array_of,
    cudf_stream,
    frame_library,
    move_array,
    move_frame,
    series_of,
)

_REFERENCE_LIBRARIES = ("cugraph", "pylibcugraph")
_CURE = "cast the ids to strings or renumber them, or pass the data itself to our functions"


def cugraph_library() -> ModuleType:
    if failure := import_failure("cugraph"):
        raise EngineError(f"cuGraph cannot be imported ({failure}); install the extra cu12 or cu13")
    return importlib.import_module("cugraph")


def export(graph: LoadedGraph, weight: Hashable | None) -> Any:
    """The undirected `cugraph.Graph`, under the user's ids."""
    source, destination = (move_array(graph.ids.of_rows(end), True) for end in (0, 1))
    cupy = array_library(True)
    isolated = cupy.ones(graph.oriented.vertex_count, np.bool_)
    isolated[source] = False
    isolated[destination] = False
    with cudf_stream(True):
        ids = _ids_for_cugraph(graph.ids.series)
        lonely = id_values.first_true(isolated)
        if lonely is not None and ids.dtype.kind != "i":
            raise InputError(
                f"cuGraph cannot hold the isolated vertex {id_values.value_at(ids, lonely)!r}, as "
                "it takes text ids from edges alone; leave it out, or use integer ids"
            )
        columns = {
            "src": ids.take(source).reset_index(drop=True),
            "dst": ids.take(destination).reset_index(drop=True),
        }
        if weight is not None:
            columns["weight"] = _weights_for_cugraph(graph.table.weights(weight), weight)
        return _undirected_graph(columns, None if lonely is None else ids)


def _undirected_graph(columns: dict[str, Series], vertices: Series | None) -> Any:
    result = cugraph_library().Graph(directed=False)
    result.from_cudf_edgelist(
        frame_library(True).DataFrame(columns),
        source="src",
        destination="dst",
        weight="weight" if "weight" in columns else None,
        vertices=vertices,
    )
    return result


def _ids_for_cugraph(ids: Series) -> Series:
    """On the device, as strings or as non-negative int32 or int64."""
    if id_values.is_categorical(ids):
        ids = ids.astype(ids.cat.categories.dtype)
    if not len(ids):
        return series_of(array_library(True).empty(0, np.int32))
    family = id_values.family_of(ids, "the graph")
    if family == "text":
        return id_values.move_ids(ids, "the graph", True)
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


def _weights_for_cugraph(weights: Series, name: Hashable) -> Series:
    if weights.dtype.kind not in "biuf":
        raise InputError(f"the weights {name!r} are {weights.dtype}; cast them to numbers")
    if (row := id_values.first_true(array_of(weights.isna()))) is not None:
        raise InputError(f"the weight {name!r} is null in row {row}; fill it in or drop the row")
    dtype = np.float32 if weights.dtype == np.float32 else np.float64
    return move_frame(weights.astype(dtype).reset_index(drop=True), True)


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


def own_graph_counts(given: Any, graph: LoadedGraph) -> Array:
    """cuGraph's triangles per vertex on the user's own graph, from which `graph` was built."""
    counts = array_library(True).zeros(graph.oriented.vertex_count, np.int64)
    with cudf_stream(True):
        result = cugraph_library().triangle_count(given)
        vertices = graph.ids.find(result["vertex"], "cuGraph's result")
        counts[vertices] = array_of(result["counts"]).astype(np.int64)
    return counts
