"""A path as a Dask frame, whose ids mean what they would if one process read all the files."""

from __future__ import annotations

import itertools
from dataclasses import replace
from pathlib import Path
from typing import Any

import dask
import dask.dataframe as dd
import pandas as pd
import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._execution.dask import pieces
from cugraph_tc._execution.dask.pieces import IDS, Description, Piece
from cugraph_tc._execution.dask.tasks import Tasks
from cugraph_tc._frames.location import Frame
from cugraph_tc._io import device, list_files
from cugraph_tc._io.formats import columnar
from cugraph_tc._io.options import ReadOptions, note
from cugraph_tc._io.sources.paths import STANDARD_INPUT
from cugraph_tc._io.text.edge_list import _layout
from cugraph_tc._io.text.size_line import may_be_size_line

MOST_NOTES = 5
_ONE_GRAPH = "give a glob that matches only the parts of one graph"


def input_files(path: str) -> list[str]:
    """Absolute, as workers have working folders of their own."""
    files = [Path(file).absolute() for file in list_files(path)]
    for file in files:
        if path == STANDARD_INPUT or (file.exists() and not file.is_file()):
            raise InputError("workers cannot read standard input or a pipe; save it to a file")
        if not file.exists():
            raise InputError(f"{file}: no such file; check the path")
    return list(map(str, files))


def read_edges(
    path: str, *, on_device: bool, progress: bool | None = None, **keywords: Any
) -> tuple[Any, range | None]:
    """The frame, and the vertices that the file declares. The keywords are the reader's."""
    cut = list(pieces.cut(input_files(path), ReadOptions(**keywords)))
    if len({piece.kind == "edgelist" for piece in cut}) > 1:
        raise InputError(f"{path}: text files stand beside Parquet or Arrow ones; {_ONE_GRAPH}")
    tasks = Tasks(device=False)
    described = [tasks.add(pieces.describe, piece) for piece in cut]
    descriptions = tasks.compute(tasks.add(_listed, *described), "Checking the files", progress)
    notes = dict.fromkeys(text for found in descriptions for text in found.notes)
    for text in itertools.islice(notes, MOST_NOTES):
        note(text)

    everything = list(zip(cut, descriptions, strict=True))
    filled = [(piece, found) for piece, found in everything if found.rows] or everything[:1]
    cut = [piece for piece, _ in filled]
    if cut[0].kind == "edgelist":
        schema = _text_schema(filled)
        if _is_text(schema.field("src").type) and cut[0].options.id_type == "auto":
            cut = [replace(piece, options=replace(piece.options, id_type="text")) for piece in cut]
    else:
        heads = [(piece.file, _one_row(found.head.schema)) for piece, found in filled]
        schema = columnar.join_parts(heads).schema
    # Categories differ from piece to piece, so ids travel as their values.
    for position, field in enumerate(schema):
        if field.name in IDS and pa.types.is_dictionary(field.type):
            schema = schema.set(position, field.with_type(field.type.value_type))
    with dask.config.set({"dataframe.convert-string": False}):
        frame = dd.from_map(
            read_partition,
            cut,
            schema=schema,
            on_device=on_device,
            meta=_to_frame(schema.empty_table(), on_device),
            enforce_metadata=False,
        )
    return frame, descriptions[0].declared


def _listed(*descriptions: Description) -> list[Description]:
    return list(descriptions)


def _one_row(schema: Any) -> Any:
    return pa.table({field.name: pa.nulls(1, field.type) for field in schema})


def _is_text(dtype: Any) -> bool:
    return pa.types.is_string(dtype) or pa.types.is_large_string(dtype)


def _text_schema(filled: list[tuple[Piece, Description]]) -> Any:
    """The types that hold every piece: one name anywhere makes all ids text."""
    _check_layout(filled)
    types: dict[str, set[Any]] = {}
    for _, found in filled:
        for field in found.head.schema:
            types.setdefault(field.name, set()).add(field.type)
    ids = types["src"] | types["dst"]
    if any(map(_is_text, ids)):
        if len(filled) > 1 and (odd := [piece for piece, found in filled if found.respelled]):
            raise InputError(
                f"{odd[0].file}: some ids are text and others are numbers spelled like 1.0; "
                "set id_type='text' to keep all ids as they are spelled, or mend them"
            )
        if not all(map(_is_text, ids)):
            named = next(p for p, found in filled if _is_text(found.head.schema[0].type))
            note(
                f"{named.file}: has ids that are not plain integers, so all ids are read as text; "
                "set id_type='text' or id_type='integer' to say which they are"
            )
    return pa.schema(
        (name, _common_type(ids if name in IDS else own)) for name, own in types.items()
    )


def _common_type(types: set[Any]) -> Any:
    types = types - {pa.null()} or types
    if len(types) == 1:
        return next(iter(types))
    if all(map(pa.types.is_integer, types)):
        return pa.uint64()  # The reader uses it only for what int64 cannot hold.
    numeric = all(pa.types.is_integer(dtype) or pa.types.is_floating(dtype) for dtype in types)
    return pa.float64() if numeric else pa.large_string()


def _check_layout(filled: list[tuple[Piece, Description]]) -> None:
    """What the reader decides from whole files, and no piece can."""
    first = filled[0][0]
    for file, group in itertools.groupby(filled, lambda pair: pair[0].file):
        own = list(group)
        piece, top = own[0]
        assert piece.dialect is not None and first.dialect is not None
        if _layout(piece.dialect) != _layout(first.dialect):
            raise InputError(f"{file}: its columns are not those of {first.file}; {_ONE_GRAPH}")
        if piece.dialect.bipartite and len(filled) > 1:
            raise InputError(
                f"{file}: declared bipartite, so it has no triangles; if both columns name the "
                "same vertices, remove the '% bip' line"
            )
        unsettled = piece.span and piece.dialect.header is None and piece.options.header is None
        cells = [column[0].as_py() for column in top.head.columns if top.rows]
        if unsettled and may_be_size_line(cells, sum(found.rows for _, found in own) - 1):
            line = piece.dialect.first_line
            raise InputError(
                f"{file}, line {line}: this may be an edge or give the numbers of vertices and "
                f"edges; set header=False to keep it, or skip_lines={line} to skip it"
            )


def read_partition(
    piece: Piece, schema: Any, on_device: bool, columns: list[str] | None = None
) -> Frame:
    """Dask passes `columns` when it needs only some."""
    wanted = schema.names if columns is None else columns
    table = pieces.read(piece, ids_only=set(wanted) <= set(IDS))
    cast = {}
    for name in wanted:
        dtype = schema.field(name).type
        try:
            present = name in table.column_names
            cast[name] = table[name].cast(dtype) if present else pa.nulls(len(table), dtype)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
            raise InputError(
                f"{piece.file}: the column {name!r} does not fit the type {dtype} of the other "
                f"parts ({error}); write all parts with one type, or for ids set id_type='text'"
            ) from error
    return _to_frame(pa.table(cast), on_device)


def _to_frame(table: Any, on_device: bool) -> Frame:
    """Columns beside the ids keep their Arrow types, so that all written parts have one schema."""
    if on_device:
        return device.upload(table)
    columns = {
        name: column.to_pandas(types_mapper=None if name in IDS else pd.ArrowDtype)
        for name, column in zip(table.column_names, table.columns, strict=True)
    }
    return pd.DataFrame(columns, copy=False)
