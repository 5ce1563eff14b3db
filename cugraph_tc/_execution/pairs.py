"""From `pairs=`, in memory or in a file, to a table of two ids."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import cast

from cugraph_tc._engines import Engine
from cugraph_tc._errors import InputError
from cugraph_tc._execution.options import GraphOptions
from cugraph_tc._frames import inputs
from cugraph_tc._frames.frame_ids import choose_in_frame
from cugraph_tc._frames.kinds import kind_of
from cugraph_tc._frames.location import cudf_stream, is_a
from cugraph_tc._frames.pairs import IdColumnNames, guess_for_pairs, pair_columns
from cugraph_tc._frames.table import EdgeTable
from cugraph_tc._frames.warn import warn_user
from cugraph_tc._io.graph_file import read_graph_file
from cugraph_tc._io.sources.paths import Paths, is_path


def table_of_pairs(
    pairs: object,
    graph_ids: IdColumnNames,
    keys: list[Hashable],
    engine: Engine,
    options: GraphOptions,
    *,
    as_text: bool,
) -> EdgeTable:
    """`graph_ids` and `keys` name the graph's columns of ids and of groups.

    `as_text` says that the graph's ids are text. A file's ids are then read as they are spelled,
    even if all of them happen to look like numbers.
    """
    if is_path(pairs):
        with cudf_stream(engine.on_device):
            file = read_graph_file(
                cast(Paths, pairs),
                on_device=engine.on_device,
                group_keys=keys,
                preferred_ids=graph_ids,
                id_type="text" if as_text else "auto",
                storage_options=options.get("storage_options"),
            )
        pairs = file.frame
        if not isinstance(graph_ids[0], list):
            graph_ids = file.source, file.destination
    if is_a(pairs, "dask.dataframe", "DataFrame"):
        raise InputError(
            "pairs= is a Dask frame and the graph is not; pass pairs.compute(), or pass the "
            "edges as a Dask frame too"
        )
    pairs = inputs.collected(pairs)
    if (kind := kind_of(pairs)) is None:
        pair_columns([], graph_ids, keys)  # Groups and ids of several columns need a frame.
        return _of_rows(pairs)
    with cudf_stream(kind.device):
        frame = kind.hold(pairs)
        names = kind.names(frame)
        source, destination = pair_columns(names, graph_ids, keys)
        if source is None:
            choose = partial(choose_in_frame, frame, kind, None, None, keys)
            choice = guess_for_pairs(choose, names, graph_ids)
            if choice.note:
                warn_user(choice.note)
            source, destination = names[choice.source], names[choice.destination]
    return inputs.edge_table(pairs, source, destination, by=keys or None)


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
