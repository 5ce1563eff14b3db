"""Asks the column chooser about a frame in memory. Of device data, only a sample is copied."""

from __future__ import annotations

import json
from collections.abc import Collection, Hashable, Mapping, Sequence

import pandas as pd

from cugraph_tc._arrays import Int64Array
from cugraph_tc._frames.chooser import Choice, Sample, choose_id_columns, sample_rows
from cugraph_tc._frames.chooser.layouts import matrix_error
from cugraph_tc._frames.kinds import NativeKind, kind_of
from cugraph_tc._frames.location import Frame, Series, decoded, on_device, unwrap
from cugraph_tc._frames.warn import warn_user


def id_positions(
    frame: Frame,
    kind: NativeKind,
    source: Hashable | None,
    destination: Hashable | None,
    reserved: Collection[Hashable] = (),
) -> tuple[int, int]:
    """The positions of the id columns in `kind.names(frame)`. Warns if the choice has a note."""
    choice = choose_in_frame(frame, kind, source, destination, reserved)
    if choice.note:
        warn_user(choice.note)
    return choice.source, choice.destination


def choose_in_frame(
    frame: Frame,
    kind: NativeKind,
    source: Hashable | None,
    destination: Hashable | None,
    reserved: Collection[Hashable] = (),
) -> Choice:
    def sample() -> Sample:
        if _index_repeats_the_titles(frame):
            raise matrix_error()
        rows = sample_rows(len(frame))
        return Sample(lambda position: kind.sample(frame, position, rows), len(frame))

    return choose_id_columns(
        kind.names(frame),
        sample,
        source=source,
        destination=destination,
        reserved=reserved,
        index_levels=kind.index_levels(frame),
        share_a_value=lambda *positions: share_a_value(*(kind.column(frame, p) for p in positions)),
    )


def with_record_of_columns(
    frame: Frame, kind: NativeKind, names: Mapping[str, Sequence[Hashable]]
) -> Frame:
    """A held frame whose results tell `counted_on` the columns behind each of some keywords."""
    # As text, since pandas writes a frame's `attrs` to Parquet as JSON.
    titles = {keyword: list(map(str, own)) for keyword, own in names.items() if own}
    return kind.noted(frame, json.dumps(titles))


def counted_on(result: object) -> dict[str, Hashable | list[Hashable]]:
    """`source=`, `destination=` and any `by=` for the columns that a per-row result was counted on.

    Empty if the chooser finds them unaided, or if the columns have been renamed or dropped since.
    """
    if (kind := kind_of(result)) is None or (note := kind.note(unwrap(result))) is None:
        return {}
    name_of = {str(name): name for name in kind.names(unwrap(result))}
    recorded = json.loads(note)
    if not all(title in name_of for titles in recorded.values() for title in titles):
        return {}
    return {
        keyword: [name_of[title] for title in titles] if titles[1:] else name_of[titles[0]]
        for keyword, titles in recorded.items()
    }


def _index_repeats_the_titles(frame: Frame) -> bool:
    """As in `networkx.to_pandas_adjacency`, whose index has no name and so is not a column."""
    if not isinstance(frame, pd.DataFrame) or frame.shape[0] != frame.shape[1]:
        return False
    is_default = isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0
    return not is_default and set(map(str, frame.index)) == set(map(str, frame.columns))


def frame_sample(frame: Frame, kind: NativeKind, rows: Int64Array) -> list[pd.Series]:
    """Some rows of each column and index level, on the host."""
    return [kind.sample(frame, position, rows) for position in range(len(kind.names(frame)))]


def share_a_value(first: Series, second: Series) -> bool:
    """Whether two whole columns, both on the host or both on the device, have a value in common."""
    are_integers = first.dtype.kind in "iu" and second.dtype.kind in "iu"
    if are_integers and (first.max() < second.min() or second.max() < first.min()):
        return False
    first, second = (decoded(column.drop_duplicates().dropna()) for column in (first, second))
    if on_device(first) or (first.dtype.kind in "iuf" and second.dtype.kind in "iuf"):
        return bool(first.isin(second).any())
    return not set(first.tolist()).isdisjoint(second.tolist())
