"""Which columns of a Dask frame hold the ids. The chooser sees a sample of some partitions."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial

import dask.dataframe as dd
import numpy as np
import pandas as pd

from cugraph_tc._execution.dask.internals import DESTINATION, empty_partition
from cugraph_tc._execution.dask.keys import colors_of
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._frames.chooser import Sample, choose_id_columns, sample_rows, sample_size
from cugraph_tc._frames.chooser.sampling import RUN_LENGTH
from cugraph_tc._frames.columns import find_column
from cugraph_tc._frames.frame_ids import frame_sample
from cugraph_tc._frames.id_columns import columns_of
from cugraph_tc._frames.kinds import NativeKind
from cugraph_tc._frames.location import Frame, Series, array_library, decoded, on_device
from cugraph_tc._frames.pair_columns import IdColumnNames, guess_for_pairs
from cugraph_tc._frames.table import ColumnNames, EdgeTable, id_name_lists, table_of_frame
from cugraph_tc._frames.warn import warn_user

SAMPLED_PARTITIONS = 16


@dataclass(frozen=True)
class KeyColumns:
    """The names of the columns or index levels that hold the two ends, and the group."""

    sources: list[Hashable]
    destinations: list[Hashable]
    groups: list[Hashable]

    @property
    def width(self) -> int:
        return len(self.sources)

    def table(self, partition: Frame) -> EdgeTable:
        kind = NativeKind(on_device(partition))
        return table_of_frame(partition, kind, self.sources, self.destinations, self.groups or None)

    def id_parts(self, table: EdgeTable, number: int) -> list[dict[str, Series]]:
        """For each column of an id, that of both ends in one partition, by names for messages."""
        sources, destinations = (
            [
                (f"column {name!r} of partition {number}", column)
                for name, column in zip(names, columns_of(ids), strict=True)
            ]
            for names, ids in ((self.sources, table.source), (self.destinations, table.destination))
        )
        return [
            {name: source, f"{other} " if other == name else other: destination}
            for (name, source), (other, destination) in zip(sources, destinations, strict=True)
        ]

    def projected(self, frame: dd.DataFrame, others: Sequence[Hashable] = ()) -> dd.DataFrame:
        """Only these columns and `others`, so that Dask need not read the rest."""
        wanted = {*self.sources, *self.destinations, *self.groups, *others}
        return frame[[name for name in frame.columns if name in wanted]]


def choose_columns(
    frame: dd.DataFrame,
    source: ColumnNames | None,
    destination: ColumnNames | None,
    by: ColumnNames | None,
    reserved: Sequence[Hashable],
    graph_ids: IdColumnNames | None = None,
) -> KeyColumns:
    """Nothing is computed unless the names leave a doubt. `graph_ids` is given for `pairs=`."""
    empty = empty_partition(frame)
    kind = NativeKind(on_device(empty))
    names = kind.names(empty)
    sources, destinations, groups = id_name_lists(source, destination, by)
    for name in groups:
        find_column(names, name, "by")
    if len(sources) <= 1:
        choose = partial(
            choose_id_columns,
            names,
            partial(_sample, frame, kind),
            source=next(iter(sources), None),
            destination=next(iter(destinations), None),
            reserved=[*groups, *reserved],
            index_levels=kind.index_levels(empty),
            share_a_value=partial(_share_a_value, frame, kind),
        )
        choice = (
            choose() if graph_ids is None else guess_for_pairs(choose, names, graph_ids, groups)
        )
        if choice.note:
            warn_user(choice.note)
        sources, destinations = [names[choice.source]], [names[choice.destination]]
    columns = KeyColumns(sources, destinations, groups)
    columns.table(empty)  # This refuses a name that no column has, or that two have.
    return columns


def _sample(frame: dd.DataFrame, kind: NativeKind) -> Sample:
    tasks = Tasks(kind.device)
    partitions = tasks.partitions(frame)
    count = min(len(partitions), SAMPLED_PARTITIONS)
    chosen = [partitions[at] for at in np.linspace(0, len(partitions) - 1, count).astype(int)]
    for read in (chosen, partitions):
        samples = tasks.gather([tasks.add(_sample_partition, kind, p) for p in read], "", False)
        rows_read = sum(rows for rows, _ in samples)
        # After a filter, most partitions may be all but empty.
        if len(read) == len(partitions) or rows_read >= RUN_LENGTH * len(read):
            break
    row_count = -(-rows_read * len(partitions) // len(read))
    share = min(sample_size(row_count) / max(rows_read, 1), 1)
    filled = [sample for sample in samples if sample[0]] or samples[:1]

    def column(position: int) -> pd.Series:
        pieces = [_thinned(columns[position], share * rows) for rows, columns in filled]
        return pd.concat(pieces, ignore_index=True)

    return Sample(column, row_count)


def _sample_partition(kind: NativeKind, partition: Frame) -> tuple[int, list[pd.Series]]:
    return len(partition), frame_sample(partition, kind, sample_rows(len(partition)))


def _thinned(sample: pd.Series, size: float) -> pd.Series:
    """About `size` rows, in whole runs."""
    runs, wanted = len(sample) // RUN_LENGTH, int(-(-size // RUN_LENGTH))
    if wanted >= runs:
        return sample
    starts = np.arange(wanted) * runs // wanted * RUN_LENGTH
    return sample.take((starts[:, None] + np.arange(RUN_LENGTH)).ravel())


def _share_a_value(frame: dd.DataFrame, kind: NativeKind, first: int, second: int) -> bool:
    """Equal values of the two whole columns meet in a shuffle."""
    tasks, positions, empty = Tasks(kind.device), (first, second), empty_partition(frame)
    as_text = any(kind.column(empty, at).dtype.kind not in "iuf" for at in positions)
    partitions = tasks.partitions(frame)
    count = len(partitions)
    first_values, second_values = (
        tasks.shuffle(
            [tasks.add(_address_values, kind, part, at, as_text, count) for part in partitions],
            _address_values(kind, empty, at, as_text, count),
            count,
        )
        for at in positions
    )
    meetings = [tasks.add(_meet, *pair) for pair in zip(first_values, second_values, strict=True)]
    return any(tasks.gather(meetings, "", False))


def _address_values(
    kind: NativeKind, partition: Frame, position: int, as_text: bool, count: int
) -> Frame:
    values = decoded(kind.column(partition, position).dropna().drop_duplicates())
    values = values.astype("str" if as_text else "int64").reset_index(drop=True)
    nowhere = array_library(kind.device).zeros(0, np.int32)
    destinations = colors_of([values], count) if len(values) else nowhere
    return values.to_frame("value").assign(**{DESTINATION: destinations})


def _meet(first: Frame, second: Frame) -> bool:
    return bool(first["value"].isin(second["value"]).any())
