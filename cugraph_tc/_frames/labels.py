"""From `labels=` and `pattern=` to each vertex's role: the corners of the pattern it fits."""

from __future__ import annotations

import numbers
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from typing import cast

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Array
from cugraph_tc._errors import InputError
from cugraph_tc._frames.factorize import factorize_objects
from cugraph_tc._frames.id_columns import (
    Ids,
    columns_of,
    id_at,
    id_frame,
    listed_ids_of_width,
    width_of,
)
from cugraph_tc._frames.id_values import (
    first_true,
    is_categorical,
    listed_ids,
    refuse_nulls,
    value_at,
)
from cugraph_tc._frames.kinds import NativeKind, kind_of
from cugraph_tc._frames.loaded import LoadedGraph
from cugraph_tc._frames.location import (
    Frame,
    Series,
    array_of,
    cudf_stream,
    frame_library,
    is_a,
    move_frame,
    on_device,
    unwrap,
)
from cugraph_tc._frames.table import id_column_titles
from cugraph_tc._frames.warn import warn_user


@dataclass(frozen=True, eq=False)
class Query:
    """A pattern and its labels, checked, and not yet tied to a graph."""

    ids: Ids
    label_codes: Array
    """For each id, a number that stands for its label."""
    pattern_codes: tuple[int | None, ...]
    """The number of each of the pattern's labels: None for any, and -1 if no id has it."""

    def roles(self, graph: LoadedGraph) -> Array:
        """A uint8 per vertex, with bit i set if it fits the pattern's i-th label.

        With groups, an id has its label in every group.
        """
        xp, width = graph.engine.xp, graph.table.id_width
        if self.ids.ndim > 1 and width_of(self.ids) != width:
            raise _wrong_columns(width_of(self.ids) + 1, width)
        with cudf_stream(on_device(self.ids)):
            ids = listed_ids_of_width(self.ids, width, "labels=")
        *shared, count = graph.ids.shared_codes(ids, "labels=")
        known, given = map(graph.to_engine, shared)
        is_vertex = xp.zeros(count, np.bool_)
        is_vertex[known] = True
        rows = xp.flatnonzero(is_vertex[given])
        given, codes = given[rows], graph.to_engine(self.label_codes)[rows]
        if graph.is_whole and len(self.ids) and graph.oriented.vertex_count and not len(rows):
            warn_user(
                f"none of the ids in labels=, such as {id_at(self.ids, 0)!r}, is a vertex of "
                "the graph; labels= goes from vertex to label"
            )
        label_of_id = xp.full(count, -2, np.int64)
        label_of_id[given] = codes
        if (clash := first_true(label_of_id[given] != codes)) is not None:
            with cudf_stream(on_device(self.ids)):
                vertex = id_at(self.ids, int(rows[clash]))
            raise InputError(f"labels= gives the vertex {vertex!r} two labels; keep one of them")
        code_of_vertex = label_of_id[known]
        roles = xp.zeros(len(code_of_vertex), np.uint8)
        for corner, code in enumerate(self.pattern_codes):
            roles |= (1 if code is None else (code_of_vertex == code).astype(np.uint8)) << corner
        return roles

    def edge_counts(self, graph: LoadedGraph) -> Array:
        """The matches on each edge. Unlike a graph's own counts, these are never cached."""
        method = graph.engine.kernels.subgraph
        return method.edge_counts(graph.oriented, graph.engine, self.roles(graph))

    def total(self, graph: LoadedGraph) -> int:
        return graph.engine.kernels.subgraph.total(graph.oriented, graph.engine, self.roles(graph))


def query_of(labels: object, pattern: object) -> Query | None:
    """Check the two keywords. None if neither is given."""
    if labels is None and pattern is None:
        return None
    if pattern is None:
        raise InputError("labels= needs pattern=, three labels such as ('x', 'x', None)")
    if labels is None:
        raise InputError("pattern= needs labels=, which gives the vertices their labels")
    wanted = _three_labels(pattern)
    with cudf_stream(on_device(unwrap(labels))):
        ids, values = _ids_and_labels(labels)
        ids, values = ids.reset_index(drop=True), values.reset_index(drop=True)
        for column in columns_of(ids):
            refuse_nulls(column, "labels=")
        if (missing := values.isna()).any():
            ids, values = ids[~missing].reset_index(drop=True), values[~missing]
        codes, distinct = _factorize(values)
        found = {label: _position(distinct, label) for label in wanted if label is not None}
        absent = [label for label, code in found.items() if code < 0]
        example = f"; labels= has such as {value_at(distinct, 0)!r}" if absent and len(ids) else ""
        for label in absent:
            warn_user(f"no vertex has the pattern's label {label!r}, so nothing matches{example}")
    return Query(ids, codes, tuple(None if label is None else found[label] for label in wanted))


def require_subgraph(method: str, job: str) -> None:
    if method not in ("auto", "subgraph"):
        raise InputError(
            f"the method {method!r} cannot {job}; choose 'subgraph', or leave the method out"
        )


def _three_labels(pattern: object) -> tuple[Hashable, ...]:
    cure = "give three labels in order, with None for any, such as ('x', 'x', None)"
    is_unsuited = isinstance(pattern, str | bytes | Set | Mapping) or on_device(pattern)
    labels = tuple(pattern) if isinstance(pattern, Iterable) and not is_unsuited else ()
    if len(labels) != 3:
        raise InputError(f"pattern={pattern!r} is not valid; {cure}")
    for label in labels:
        try:
            hash(label)
        except TypeError:
            raise InputError(f"pattern= holds {label!r}, which is not one label; {cure}") from None
        if label is not None and pd.isna(label) is True:
            raise InputError(f"pattern= holds the missing value {label!r}; {cure}")
    return labels


def _ids_and_labels(labels: object) -> tuple[Ids, Series]:
    if (kind := kind_of(labels)) is not None:
        return _of_frame(kind, kind.hold(cast(Frame, labels)))
    series = unwrap(labels)
    if isinstance(series, pd.Series):
        return listed_ids(series.index), listed_ids(series)
    if is_a(series, "cudf", "Series"):
        if is_a(series.index, "cudf", "MultiIndex"):
            return id_frame(columns_of(series.index.to_frame(index=False))), series
        return listed_ids(series.index), series
    if isinstance(labels, Mapping):
        return listed_ids(labels.keys()), listed_ids(labels.values())
    raise InputError(
        f"labels= cannot be a {type(labels).__name__}; give a mapping from vertex to label, "
        "a pandas or cuDF Series indexed by vertex, or a frame of those two columns in memory"
    )


def _of_frame(kind: NativeKind, frame: Frame) -> tuple[Ids, Series]:
    """The label is the last column, unless the ids have cuGraph's names or are the index."""
    names, levels = kind.names(frame), list(kind.index_levels(frame))
    columns = [position for position in range(len(names)) if position not in levels]
    titles = id_column_titles("vertex", len(columns) - 1)
    if len(columns) == 1 and levels:
        id_positions = levels
    elif len(columns) < 2:
        raise _wrong_columns(len(columns), 1)
    elif all(title in names[: len(columns)] for title in titles):
        id_positions = [names.index(title) for title in titles]
    else:
        id_positions = columns[:-1]
    (label_position,) = set(columns) - set(id_positions)
    ids = [kind.column(frame, position) for position in id_positions]
    return id_frame(ids) if len(ids) > 1 else ids[0], kind.column(frame, label_position)


def _wrong_columns(count: int, id_width: int) -> InputError:
    wanted = "two columns, vertex and label" if id_width == 1 else f"the {id_width} ids and a label"
    return InputError(f"a frame for labels= has {wanted}, and this one has {count}; pick those")


def _factorize(values: Series) -> tuple[Array, Series]:
    """A code for each label, and the distinct labels."""
    library = frame_library(on_device(values))
    if is_categorical(values):
        codes, used = values.cat.codes.factorize()
        return codes, listed_ids(values.cat.categories).take(array_of(library.Series(used)))
    if on_device(values):
        if values.dtype.kind not in "biufmM" and not pd.api.types.is_string_dtype(values.dtype):
            raise InputError(f"labels= has the dtype {values.dtype}; cast it to numbers or strings")
    elif values.dtype in (object, np.float16):
        try:
            (codes,), distinct = factorize_objects([values])
        except InputError:
            raise InputError(
                "labels= holds a list or another unhashable label; give each vertex one label, "
                "such as a string or a number"
            ) from None
        return codes, distinct
    codes, distinct_index = values.factorize()
    return codes, library.Series(distinct_index)


def _position(distinct: Series, label: Hashable) -> int:
    """Where a label stands among the distinct ones, or -1."""
    if not on_device(distinct) or distinct.dtype.kind in "mM":
        on_host = move_frame(distinct, False).tolist()
        return {value: code for code, value in enumerate(on_host)}.get(label, -1)
    # cuDF may cast a scalar of another type, or refuse it. So only like is compared with like.
    if distinct.dtype.kind in "biuf":
        values = array_of(distinct)
        number = _exactly_as(values.dtype, label)
        position = None if number is None else first_true(values == number)
    else:
        position = first_true(array_of(distinct == label)) if isinstance(label, str) else None
    return -1 if position is None else position


def _exactly_as(dtype: np.dtype, label: object) -> np.generic | None:
    """The number of this dtype that equals the label, if there is one."""
    label = label.item() if isinstance(label, np.generic) else label
    if not isinstance(label, numbers.Real | Decimal):
        return None
    try:
        with np.errstate(over="ignore"):
            number = dtype.type(label)
    except OverflowError:
        return None
    return number if number.item() == label else None
