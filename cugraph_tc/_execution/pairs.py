"""From `pairs=`, in memory or in a file, to a table of two ids."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import partial
from typing import cast

import pandas as pd

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._frames import inputs
from cugraph_tc._frames.frame_ids import choose_in_frame
from cugraph_tc._frames.id_columns import columns_of, listed_ids_of_width
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import Series, cudf_stream, is_a
from cugraph_tc._frames.pair_columns import (
    IdColumnNames,
    advice_for_pairs,
    advising_on_pairs,
    guess_for_pairs,
    pair_columns,
)
from cugraph_tc._frames.table import EdgeTable, id_column_titles, name_list
from cugraph_tc._frames.warn import warn_user
from cugraph_tc._io.graph_file import read_graph_file
from cugraph_tc._io.notes import collecting_notes
from cugraph_tc._io.sources.paths import Paths, is_path


def table_of_pairs(
    pairs: object,
    graph_ids: IdColumnNames,
    keys: list[Hashable],
    engine: Engine,
    options: GraphOptions,
    *,
    id_type: str,
) -> EdgeTable:
    """`graph_ids` and `keys` name the graph's columns of ids and of groups.

    A file is read with the graph's `id_type`, so that 007 is the same vertex in both.
    """
    if is_path(pairs):
        with (
            cudf_stream(engine.on_device),
            advising_on_pairs(graph_ids),
            collecting_notes() as notes,
        ):
            file = read_graph_file(
                cast(Paths, pairs),
                on_device=engine.on_device,
                group_keys=keys,
                preferred_ids=graph_ids,
                id_type=id_type,
                storage_options=options.get("storage_options"),
            )
        for text in notes:
            warn_user(advice_for_pairs(text, graph_ids))
        pairs = file.frame
        if not isinstance(graph_ids[0], list):
            graph_ids = file.source, file.destination
    if is_a(pairs, "dask.dataframe", "DataFrame"):
        raise InputError(
            "pairs= is a Dask frame and the graph is not; pass pairs.compute(), or pass the "
            "edges as a Dask frame too"
        )
    pairs = inputs.collected(pairs)
    if (width := len(name_list(graph_ids[0], "source"))) > 1 and kind_of(pairs) is None:
        pairs = _of_tuple_ids(pairs, width)
    if (kind := kind_of(pairs)) is None:
        pair_columns([], graph_ids, keys)  # Groups need a frame.
        return _of_rows(pairs)
    with cudf_stream(kind.device):
        frame = kind.hold(pairs)
        names = kind.names(frame)
        source, destination = pair_columns(names, graph_ids, keys)
        if source is None:
            choose = partial(choose_in_frame, frame, kind, None, None, keys)
            choice = guess_for_pairs(choose, names, graph_ids, keys)
            if choice.note:
                warn_user(choice.note)
            source, destination = names[choice.source], names[choice.destination]
    return inputs.edge_table(pairs, source, destination, by=keys or None)


def _of_tuple_ids(pairs: object, width: int) -> pd.DataFrame:
    """A list of pairs whose ids have several columns, as a frame with cuGraph's titles."""
    rows = list(pairs) if isinstance(pairs, Iterable) else [pairs]
    if not all(isinstance(row, tuple | list) and len(row) == 2 for row in rows):
        raise InputError(
            f"the graph's ids have {width} columns; give pairs= as a frame or a file with the "
            f"graph's id columns, or as a list of pairs of tuples of {width} values"
        )
    columns: dict[Hashable, Series] = {}
    for at, end in enumerate(("src", "dst")):
        ids = listed_ids_of_width([row[at] for row in rows], width, "pairs=")  # type: ignore[index]
        columns.update(zip(id_column_titles(end, width), columns_of(ids), strict=True))
    return pd.DataFrame(columns)


def _of_rows(pairs: object) -> EdgeTable:
    forms = "give a frame, an (m, 2) array, a list of pairs or a path"
    try:
        table = inputs.edge_table(pairs, None, None)
    except TypeError:
        table = None
    except InputError as error:
        raise InputError(f"pairs= is read as edges are: {error}") from None
    if table is None or table.frame is None:
        raise InputError(f"pairs= cannot be of the type {type(pairs).__name__}; {forms}")
    return table
