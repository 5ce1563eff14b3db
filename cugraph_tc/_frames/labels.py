"""From `labels=` and `pattern=` to each vertex's role: the places of the pattern that it fits."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError, InputWarning
from cugraph_tc._frames.factorize import factorize_objects
from cugraph_tc._frames.id_columns import listed_ids_of_width
from cugraph_tc._frames.id_values import (
    first_true,
    is_categorical,
    listed_ids,
    refuse_nulls,
    value_at,
)
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Series,
    array_of,
    cudf_stream,
    frame_library,
    is_a,
    on_device,
    unwrap,
)


@dataclass(frozen=True, eq=False)
class Query:
    """A pattern and its labels, checked, and as yet tied to no graph."""

    ids: Series
    label_codes: Array
    """For each id, a number that stands for its label."""
    pattern_codes: tuple[int | None, ...]
    """-1 for a label that no id has."""

    def roles(self, graph: LoadedGraph) -> Array:
        """A uint8 per vertex. With groups, an id has its label in every group."""
        xp, width = graph.engine.xp, graph.table.id_width
        with cudf_stream(on_device(self.ids)):
            ids = listed_ids_of_width(self.ids, width, "labels=")
        *shared, count = graph.ids.shared_codes(ids, "labels=")
        known, given = map(graph.to_engine, shared)
        is_vertex = xp.zeros(count, np.bool_)
        is_vertex[known] = True
        rows = xp.flatnonzero(is_vertex[given])
        given, codes = given[rows], graph.to_engine(self.label_codes)[rows]
        if graph.is_whole and len(self.ids) and graph.oriented.vertex_count and not len(rows):
            _warn(
                f"none of the ids in labels=, such as {value_at(self.ids, 0)!r}, is a vertex of "
                "the graph; labels= goes from vertex to label"
            )
        label_of_id = xp.full(count, -2, np.int64)
        label_of_id[given] = codes
        if (clash := first_true(label_of_id[given] != codes)) is not None:
            with cudf_stream(on_device(self.ids)):
                vertex = value_at(self.ids, int(rows[clash]))
            raise InputError(f"labels= gives the vertex {vertex!r} two labels; keep one of them")
        code_of_vertex = label_of_id[known]
        roles = xp.zeros(len(code_of_vertex), np.uint8)
        for place, code in enumerate(self.pattern_codes):
            roles |= (1 if code is None else (code_of_vertex == code).astype(np.uint8)) << place
        return roles

    def edge_counts(self, graph: LoadedGraph) -> Array:
        """The matches on each edge. Unlike a graph's own counts, these are never kept."""
        method = graph.engine.kernels.subgraph
        return method.edge_counts(graph.oriented, graph.engine, self.roles(graph))

    def total(self, graph: LoadedGraph) -> int:
        return graph.engine.kernels.subgraph.total(graph.oriented, graph.engine, self.roles(graph))


def query_of(labels: Any, pattern: Any) -> Query | None:
    """Check the two keywords. None if neither is given."""
    if labels is None and pattern is None:
        return None
    if pattern is None:
        raise InputError("labels= needs pattern=, three labels such as ('x', 'x', None)")
    if labels is None:
        raise InputError("pattern= needs labels=, which gives the vertices their labels")
    wanted = _three_labels(pattern)
    with cudf_stream(on_device(unwrap(labels))):
        ids, values = (column.reset_index(drop=True) for column in _two_columns(labels))
        refuse_nulls(ids, "labels=")
        if (missing := values.isna()).any():
            ids, values = ids[~missing].reset_index(drop=True), values[~missing]
        codes, distinct = _factorize(values)
        found = {label: _position(distinct, label) for label in wanted if label is not None}
        for label, code in found.items():
            if code < 0:
                example = f"; labels= has such as {value_at(distinct, 0)!r}" if len(ids) else ""
                _warn(f"no vertex has the pattern's label {label!r}, so nothing matches{example}")
    return Query(ids, codes, tuple(None if label is None else found[label] for label in wanted))


def require_subgraph(method: str, job: str) -> None:
    if method not in ("auto", "subgraph"):
        raise InputError(
            f"the method {method!r} cannot {job}; choose 'subgraph', or leave the method out"
        )


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=6)


def _three_labels(pattern: Any) -> tuple[Any, ...]:
    cure = "give three labels in order, with None for any, such as ('x', 'x', None)"
    ordered = isinstance(pattern, Iterable) and not isinstance(pattern, str | bytes | Set | Mapping)
    if not ordered or on_device(pattern) or len(labels := tuple(pattern)) != 3:
        raise InputError(f"pattern={pattern!r} is not valid; {cure}")
    for label in labels:
        try:
            hash(label)
        except TypeError:
            raise InputError(f"pattern= holds {label!r}, which is not one label; {cure}") from None
        if label is not None and pd.isna(label) is True:
            raise InputError(f"pattern= holds the missing value {label!r}; {cure}")
    return labels


def _two_columns(labels: Any) -> tuple[Series, Series]:
    """The ids and their labels."""
    if (kind := kind_of(labels)) is not None:
        frame = kind.hold(labels)
        names = kind.names(frame)
        if len(names := names[: len(names) - len(kind.index_levels(frame))]) != 2:
            raise InputError(
                f"a frame for labels= has two columns, vertex and label, not {names}; pick two"
            )
        first = int(names[1] == "vertex")  # cuGraph's results do not always put it first.
        return kind.column(frame, first), kind.column(frame, 1 - first)
    labels = unwrap(labels)
    if isinstance(labels, pd.Series):
        return listed_ids(labels.index.to_flat_index()), labels
    if is_a(labels, "cudf", "Series"):
        if is_a(labels.index, "cudf", "MultiIndex"):
            raise InputError("labels= has an index of several levels; index it by vertex alone")
        return listed_ids(labels.index), labels
    if isinstance(labels, Mapping):
        return listed_ids(labels.keys()), listed_ids(labels.values())
    raise InputError(
        f"labels= cannot be a {type(labels).__name__}; give a mapping from vertex to label, "
        "a pandas or cuDF Series indexed by vertex, or a frame of those two columns in memory"
    )


def _factorize(values: Series) -> tuple[Array, Series]:
    library = frame_library(on_device(values))
    if is_categorical(values):
        codes, used = values.cat.codes.factorize()
        return codes, library.Series(values.cat.categories).take(array_of(library.Series(used)))
    if values.dtype == object and not on_device(values):
        try:
            (codes,), distinct = factorize_objects([values])
        except InputError:
            raise InputError(
                "labels= holds a list or another unhashable label; give each vertex one label, "
                "such as a string or a number"
            ) from None
        return codes, distinct
    codes, distinct = values.factorize()
    return codes, library.Series(distinct)


def _position(distinct: Series, label: Any) -> int:
    """Where a label stands among the distinct ones, or -1."""
    if not on_device(distinct):
        return {value: code for code, value in enumerate(distinct.tolist())}.get(label, -1)
    # cuDF may cast a scalar of another type, or refuse it; neither makes it equal.
    if isinstance(label, str) != pd.api.types.is_string_dtype(distinct.dtype):
        return -1
    if isinstance(label, numbers.Real | np.bool_) != (distinct.dtype.kind in "biuf"):
        return -1
    try:
        position = first_true(array_of(distinct == label))
    except (OverflowError, TypeError):
        return -1
    return -1 if position is None else position
