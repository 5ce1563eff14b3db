"""The user's `pairs=`, from memory, a file or Dask, as a source beside a Dask graph."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import dask.dataframe as dd

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputWarning
from cugraph_tc._execution import tables
from cugraph_tc._execution.dask.cluster import warn_client
from cugraph_tc._execution.dask.columns import KeyColumns, choose_columns
from cugraph_tc._execution.dask.ids import IdForm
from cugraph_tc._execution.dask.internals import empty_partition
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import Keys, as_ids
from cugraph_tc._execution.dask.replies import Requests
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.settings import Settings
from cugraph_tc._execution.dask.source import Source
from cugraph_tc._execution.dask.tasks import Pending, Tasks
from cugraph_tc._execution.options import GraphOptions, NewColumns
from cugraph_tc._execution.pairs import table_of_pairs
from cugraph_tc._frames.id_columns import columns_of, id_at
from cugraph_tc._frames.id_values import only_family, refuse_nulls
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import frame_library, on_device
from cugraph_tc._frames.pair_columns import advising_on_pairs, pair_columns
from cugraph_tc._frames.pairs import unknown_pairs_note
from cugraph_tc._frames.table import ColumnNames, EdgeTable

PAIRS_PER_PARTITION = 1 << 21


def open_pairs(
    pairs: object,
    id_names: tuple[ColumnNames, ColumnNames],
    group_names: list[Hashable],
    options: GraphOptions,
    new_columns: NewColumns,
    id_type: str,
) -> tuple[Source, EdgeTable | None]:
    """The pairs as a Dask frame; and if they came from memory, their table."""
    if not isinstance(pairs, dd.DataFrame):
        table = table_of_pairs(
            pairs, id_names, group_names, Engine("cpu"), options, id_type=id_type
        )
        tables.refuse_taken_names(new_columns, table.column_names)
        # A task would know neither the user's titles nor the user's row numbers.
        with advising_on_pairs(id_names):
            for name, ids in zip(table.id_names, (table.source, table.destination), strict=True):
                for column in columns_of(ids):
                    refuse_nulls(column, f"{name} of pairs=")
        return _distributed(table), table
    empty = empty_partition(pairs)
    names = NativeKind(on_device(empty)).names(empty)
    source, destination = pair_columns(names, id_names, group_names)
    tables.refuse_taken_names(new_columns, names)
    columns = choose_columns(pairs, source, destination, group_names or None, (), id_names)
    return Source(pairs, columns), None


def id_type_of(graph: Schema) -> str:
    """The `id_type=` with which a file's ids are read as this graph's are."""
    families = {form.family for form in graph.forms}
    return "text" if families == {"text"} else "integer" if families == {"numbers"} else "auto"


def _distributed(table: EdgeTable) -> Source:
    """Only the ids and the groups are sent, under names that no result can have."""
    roles = {"first": table.source, "second": table.destination, "group": table.groups}
    names: dict[str, list[Hashable]] = {role: [] for role in roles}
    columns = {}
    for role, ids in roles.items():
        for position, column in enumerate([] if ids is None else columns_of(ids)):
            name = f"pairs= ({role} {position})"
            names[role].append(name)
            columns[name] = column.reset_index(drop=True)
    frame, tasks = frame_library(table.on_device).DataFrame(columns), Tasks(table.on_device)
    starts = range(0, max(len(frame), 1), PAIRS_PER_PARTITION)
    pieces = [tasks.constant(frame.iloc[start : start + PAIRS_PER_PARTITION]) for start in starts]
    return Source(tasks.frame(pieces, frame.iloc[:0], "pairs"), KeyColumns(*names.values()))


def forms_beside(pairs: Source, graph: Schema, settings: Settings) -> tuple[IdForm, ...]:
    """The types in which the pairs' ids travel. Their integers may be wider than the graph's."""
    if pairs.survey is not None and not pairs.survey.rows:
        return graph.forms
    forms = pairs.forms(settings)
    for own, other in zip(forms, graph.forms, strict=True):
        only_family({other.family: "the graph"} | {own.family: "pairs="})
    return forms


def warning_of_unknown(
    job: Job, keys: Sequence[Pending[Keys]], requests: Sequence[Pending[Requests]]
) -> Pending[None]:
    """A task that warns the client if none of the pairs' keys is a vertex."""
    examples = job.map(_example, keys, shared=(job.sent_schema,))
    are_known, is_grouped = job.map(_has_known, requests), job.schema.groups is not None
    return job.tasks.add(_warn_unless_known, examples, are_known, is_grouped)


def _example(settings: Settings, schema: Schema, keys: Keys) -> object:
    return id_at(as_ids(schema.ids_in(keys)), 0) if len(keys[0]) else None


def _has_known(settings: Settings, requests: Requests) -> bool:
    return bool((requests["entry"] >= 0).any())


def _warn_unless_known(examples: list[object], are_known: list[bool], is_grouped: bool) -> None:
    example = next((own for own in examples if own is not None), None)
    if example is not None and not any(are_known):
        warn_client(InputWarning(unknown_pairs_note(example, is_grouped)))
