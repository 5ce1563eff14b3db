"""From a path to a frame of edges."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import pyarrow as pa

from cugraph_tc._errors import InputError
from cugraph_tc._io import device
from cugraph_tc._io.formats import columnar, metis
from cugraph_tc._io.formats.matrix_market import read_matrix_market
from cugraph_tc._io.formats.recognise import Sample, binary_format, take_sample, text_format
from cugraph_tc._io.options import ReadOptions, note
from cugraph_tc._io.sources.paths import list_files
from cugraph_tc._io.sources.unpack import Source, open_source
from cugraph_tc._io.text.buffers import to_numpy
from cugraph_tc._io.text.dialect import Dialect
from cugraph_tc._io.text.edge_list import EdgeList
from cugraph_tc._io.text.sniff import sniff


@dataclass(frozen=True)
class GraphFile:
    frame: Any
    """`src`, `dst`, then the file's other columns."""
    declared_vertices: range | None = None


@dataclass(frozen=True)
class _Part:
    kind: str
    source: Source
    options: ReadOptions
    sample: Sample


def read_graph_file(path: str | os.PathLike[str], *, on_device: bool, **keywords: Any) -> GraphFile:
    """Read a file, a glob, a folder or "-". The keywords are the fields of `ReadOptions`."""
    options = ReadOptions(**keywords)
    files = list_files(path)
    alone = len(files) == 1
    edge_list, tables, declared = EdgeList(options), [], None
    for file in files:
        with _open_part(file, options) as part:
            source = part.source
            if part.kind in ("parquet", "arrow"):
                if on_device and alone and part.kind == "parquet":
                    frame = device.read_parquet(source, options)
                    if frame is not None:
                        return GraphFile(frame)
                tables.append((file, columnar.read_columnar(source, part.kind, options)))
            elif part.kind != "edgelist" and not alone:
                raise InputError(f"{file}: this is a whole graph, not a part; name one file")
            elif alone and (numbered := _read_numbered(part)):
                table, declared = numbered
                tables.append((file, table))
            else:
                dialect = sniff(source.name, part.sample, part.options, edge_list.dialect)
                if on_device and alone:
                    frame = device.read_text(source, part.sample, dialect, part.options)
                    if frame is not None:
                        return GraphFile(frame)
                edge_list.options = part.options
                edge_list.add(source, dialect)
    if tables and edge_list.dialect is not None:
        raise InputError(
            f"{os.fsdecode(path)}: text files stand beside {tables[0][0]}; give a glob that "
            "matches only the parts of one graph"
        )
    table = columnar.join_parts(tables) if tables else edge_list.table()
    if not len(table) and not tables:
        note(f"{source.name if alone else os.fsdecode(path)}: no edges were found")
    return GraphFile(device.upload(table) if on_device else _to_pandas(table), declared)


def text_dialect(path: str | os.PathLike[str], **keywords: Any) -> Dialect | None:
    """The dialect of one edge list in text, or None for a file of any other format."""
    with _open_part(os.fsdecode(path), ReadOptions(**keywords)) as part:
        if part.kind != "edgelist":
            return None
        return sniff(part.source.name, part.sample, part.options)


@contextmanager
def _open_part(file: str, options: ReadOptions) -> Iterator[_Part]:
    with open_source(file, options) as source:
        kind = binary_format(source)
        if kind == "xlsx":
            from cugraph_tc._io.formats.workbook import sheet_as_csv

            source, kind = sheet_as_csv(source, options), None
            options = replace(options, separator=",", encoding="utf-8", file_format="edgelist")
        sample = Sample([], 1, [], ()) if kind else take_sample(source, options)
        yield _Part(kind or text_format(source, sample, options), source, options, sample)


def _read_numbered(part: _Part) -> tuple[Any, range] | None:
    """Read a format that declares its vertices; None for an edge list."""
    options, result = part.options, None
    if part.kind == "mtx":
        result = read_matrix_market(part.source, part.sample, options)
    elif part.kind == "metis":
        result = metis.read_metis(part.source, part.sample, options)
    elif options.file_format is None and metis.may_be_metis(part.sample):
        # An edge list does not meet the sizes of a METIS header by chance.
        with suppress(InputError):
            result = metis.read_metis(part.source, part.sample, options)
            note(f"{part.source.name}: read as METIS; file_format='edgelist' overrides that")
    chosen = options.source not in (None, "src") or options.destination not in (None, "dst")
    if result and (chosen or options.id_type == "text"):
        raise InputError(
            f"{part.source.name}: the format fixes the ids as the integers src and dst; "
            "drop source=, destination= and id_type="
        )
    return result


def _to_pandas(table: Any) -> Any:
    columns = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if not pa.types.is_integer(column.type):
            columns[name] = column.to_pandas()
        elif column.null_count:
            # Floats would round large integers.
            nullable = pd.api.types.pandas_dtype(str(column.type).title().replace("Ui", "UI"))
            columns[name] = nullable.__from_arrow__(column)
        else:
            columns[name] = to_numpy(column)
    return pd.DataFrame(columns, copy=False)
