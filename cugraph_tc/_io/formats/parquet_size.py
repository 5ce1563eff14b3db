"""Whether columns of a Parquet file fit the limit once they are decoded.

The sizes in the file's footer are those of the encoded pages. A dictionary stores a long text
once for any number of rows, so a few kilobytes can decode to many gigabytes.
"""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import parquet

from cugraph_tc._io.parts import Part
from cugraph_tc._io.sources.source import Stream

_BYTES_PER_VALUE = 8
_DICTIONARIES = {"PLAIN_DICTIONARY", "RLE_DICTIONARY"}
_MOST_BATCH_ROWS = 2**16


def fits(stream: Stream, part: Part, names: list[str], groups: Sequence[int]) -> bool:
    """Tries ever closer and costlier bounds. It never holds much more than the limit."""
    limit = part.options.unpacked_limit(part.packed_size)
    file = parquet.ParquetFile(stream)
    prefixes = tuple(f"{name}." for name in names)
    size = 0
    repeating = []  # The row group and the column chunk of all text that may be stored shortened.
    for group in groups:
        metadata = file.metadata.row_group(group)
        for leaf in range(metadata.num_columns):
            chunk = metadata.column(leaf)
            if chunk.path_in_schema in names or chunk.path_in_schema.startswith(prefixes):
                width = max(file.schema.column(leaf).length or 0, _BYTES_PER_VALUE)
                size += max(chunk.total_uncompressed_size, chunk.num_values * width)
                is_shortened = {*_DICTIONARIES, "DELTA_BYTE_ARRAY"} & set(chunk.encodings)
                if chunk.physical_type == "BYTE_ARRAY" and is_shortened:
                    repeating.append((group, chunk))
    if size > limit:
        return False

    # No value is longer than the pages that hold it, nor than the longest in its dictionary.
    if size + sum(c.num_values * c.total_uncompressed_size for _, c in repeating) <= limit:
        return True
    bounds = [chunk.num_values * _longest(stream, file, group, chunk) for group, chunk in repeating]
    if size + sum(bounds) <= limit:
        return True

    # The last resort decodes the text, a batch at a time, and keeps only its size.
    for (group, chunk), bound in zip(repeating, bounds, strict=True):
        batch_rows = limit * file.metadata.row_group(group).num_rows // max(bound, 1)
        if not batch_rows:
            return False
        name = chunk.path_in_schema
        for batch in file.iter_batches(min(batch_rows, _MOST_BATCH_ROWS), [group], [name]):
            size += batch.nbytes
            if size > limit:
                return False
    return True


def _longest(
    stream: Stream, file: parquet.ParquetFile, group: int, chunk: parquet.ColumnChunkMetaData
) -> int:
    """A bound on the length of the values that a column chunk may repeat."""
    name = chunk.path_in_schema
    if any(encoding.startswith("DELTA") for encoding in chunk.encodings):
        return chunk.total_uncompressed_size
    encoded = parquet.ParquetFile(stream, metadata=file.metadata, read_dictionary=[name])
    # The first row comes with the whole dictionary, unless it is null or empty.
    first = next(encoded.iter_batches(1, [group], [name], use_threads=False), None)
    values = None if first is None else first.column(0)
    while values is not None and pa.types.is_nested(values.type):
        values = values.field(0) if pa.types.is_struct(values.type) else values.values
    if values is None or not pa.types.is_dictionary(values.type) or not len(values.dictionary):
        return chunk.total_uncompressed_size
    return pc.max(pc.binary_length(values.dictionary)).as_py()
