"""Hands a Dask graph to cuGraph, as a graph on several GPUs."""

from __future__ import annotations

import importlib
from collections.abc import Hashable
from typing import Literal

import numpy as np

from cugraph_tc._errors import EngineError, InputError
from cugraph_tc._execution.dask.blocks import Block, end_keys
from cugraph_tc._execution.dask.cluster import current_client
from cugraph_tc._execution.dask.ids import TEXT
from cugraph_tc._execution.dask.job import Job
from cugraph_tc._execution.dask.keys import Keys
from cugraph_tc._execution.dask.layout import Layout
from cugraph_tc._execution.dask.schema import Schema
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._execution.protocol import Columns
from cugraph_tc._frames import to_cugraph
from cugraph_tc._frames.location import Frame, array_of, frame_library, move_array
from cugraph_tc._frames.table import EdgeTable, id_column_titles


def require_cugraph(has_declared_vertices: bool) -> None:
    if has_declared_vertices:
        raise InputError(
            "a distributed cugraph.Graph holds no isolated vertex; leave out vertices="
        )
    to_cugraph.cugraph_library()
    comms = importlib.import_module("cugraph.dask.comms.comms")
    if current_client() is None or not comms.is_initialized():
        raise EngineError(
            "a distributed cugraph.Graph needs a Dask client on GPUs, and cuGraph's communicator; "
            "call cugraph.dask.comms.comms.initialize(p2p=True) first"
        )


def read_weights(name: Hashable, table: EdgeTable) -> Columns:
    return {"weight": array_of(to_cugraph.weights_for_cugraph(table.weights(name), name))}


def export(job: Job, layout: Layout, no_columns: Columns) -> object:
    settings, schema, tasks = job.settings, job.schema, Tasks(device=True)
    no_keys = schema.no_keys(settings)
    parts = [tasks.add(_block_rows, job.sent_schema, block) for block in layout.blocks]
    edges = tasks.frame(parts, _rows(schema, no_keys, no_keys, no_columns), "cugraph-edges")
    width = len(schema.forms)
    source, destination = (
        id_column_titles(end, width) if width > 1 else end for end in ("src", "dst")
    )
    graph = to_cugraph.cugraph_library().Graph(directed=False)
    graph.from_dask_cudf_edgelist(
        edges, source=source, destination=destination, weight="weight" if no_columns else None
    )
    return graph


def _block_rows(schema: Schema, block: Block) -> Frame:
    return _rows(schema, *end_keys(block), block["columns"])


def _rows(schema: Schema, sources: Keys, destinations: Keys, columns: Columns) -> Frame:
    library, ids = frame_library(True), {}
    for end, keys in (("src", sources), ("dst", destinations)):
        titles = id_column_titles(end, len(keys))
        for title, own, form, template in zip(
            titles, keys, schema.forms, schema.templates, strict=True
        ):
            # cuGraph counts in the type of the ids, so they keep the user's width.
            is_narrow = form.dtype == "int32" and template.dtype in ("int8", "int16", "int32")
            width = np.dtype(np.int32 if is_narrow else np.int64)
            dtype: Literal["str"] | np.dtype = TEXT if form.dtype == TEXT else width
            checked = (
                to_cugraph.ids_for_cugraph(own) if len(own) else library.Series([], dtype=dtype)
            )
            ids[title] = checked.astype(dtype)
    return library.DataFrame(ids | {name: move_array(own, True) for name, own in columns.items()})
