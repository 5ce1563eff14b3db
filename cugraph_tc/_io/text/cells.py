"""Types for columns of text cells."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.text import formulas
from cugraph_tc._io.text.dialect import MISSING_VALUES


def as_integers(cells: pa.Array, dtype: pa.DataType | None = None) -> pa.Array | None:
    """The cells as integers if they would be written back just as they stand, else None."""
    present = cells.drop_null() if cells.null_count else cells
    if len(present):
        # Arrow's cast also takes 007, -0 and 0x1F, so look at how each cell begins.
        _, offset_buffer, data_buffer = present.buffers()
        offsets = np.frombuffer(offset_buffer, np.int32)[present.offset :][: len(present) + 1]
        if offsets[-1] == offsets[-2]:
            return None
        data = np.frombuffer(data_buffer, np.uint8)
        first = data.take(offsets[:-1])
        if first.max() > ord("9"):
            return None
        low = np.flatnonzero(first <= ord("0"))
        if len(low):
            starts, single = offsets[low], offsets[low + 1] - offsets[low] == 1
            second = data.take(starts + 1, mode="clip")
            negative = (first[low] == ord("-")) & (second != ord("0"))
            if not (single | negative).all():
                return None
    try:
        # A failing cast costs as much as a whole one, and most fail at once.
        present[:8].cast(dtype or pa.int64())
        return cells.cast(dtype or pa.int64())
    except pa.ArrowInvalid:
        return None


def narrowed(cells: pa.Array) -> pa.Array:
    """The cells as int64 if they are all plain integers, else as they are."""
    integers = as_integers(cells)
    return cells if integers is None else integers


def starts_with_any(cells: pa.Array, prefixes: tuple[str, ...]) -> pa.Array:
    found = pa.array(np.zeros(len(cells), bool))
    for prefix in prefixes:
        found = pc.or_(found, pc.starts_with(cells, prefix))
    return found


def as_text(chunks: list[pa.Array]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk.cast(pa.large_string()) for chunk in chunks], pa.large_string())


def attribute_column(
    chunks: list[pa.Array], decimal_comma: bool, floats: bool = True
) -> pa.ChunkedArray:
    """A column beside the ids: int64 or float64 if nothing is lost by it, else text."""
    if all(chunk.type == pa.int64() for chunk in chunks):
        return pa.chunked_array(chunks, pa.int64())
    if not floats:
        return formulas.unguard(as_text(chunks))
    numbers = []
    for chunk in in_parallel(lambda chunk: _as_numbers(chunk, decimal_comma), chunks):
        if chunk is None:
            return formulas.unguard(as_text(chunks))
        numbers.append(chunk)
    if all(chunk.null_count == len(chunk) for chunk in numbers):
        return as_text(chunks)
    if all(chunk.type == pa.int64() for chunk in numbers):
        return pa.chunked_array(numbers)
    return pa.chunked_array([chunk.cast(pa.float64(), safe=False) for chunk in numbers])


def _as_numbers(cells: pa.Array, decimal_comma: bool) -> pa.Array | None:
    if cells.type == pa.int64():
        return cells
    missing = pc.is_in(cells, pa.array(MISSING_VALUES))
    if missing.true_count:
        cells = pc.if_else(missing, None, cells)
        if (integers := as_integers(cells)) is not None:
            return integers
    # Codes such as 007 and integers past 64 bits would not survive as floats.
    whole = cells.filter(pc.invert(pc.match_substring(cells, ".")))
    if pc.match_substring_regex(whole, r"^-?(?:0[0-9]+|[0-9]{19,})$").true_count:
        return None
    if decimal_comma and pc.match_substring(cells, ",").true_count:
        cells = pc.replace_substring(cells, ",", ".")
    try:
        return cells.cast(pa.float64())
    except pa.ArrowInvalid:
        return None
