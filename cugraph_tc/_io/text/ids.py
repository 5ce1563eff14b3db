"""What the id cells of a whole file mean: integers where nothing is lost by it, else names."""

import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import pyarrow as pa
import pyarrow.compute as pc

from cugraph_tc._errors import InputError
from cugraph_tc._io.notes import note, shown
from cugraph_tc._io.parallel import in_parallel
from cugraph_tc._io.text import formulas
from cugraph_tc._io.text.batches import Batch
from cugraph_tc._io.text.cells import as_integers, as_text
from cugraph_tc._io.text.lines import literal
from cugraph_tc._io.text.records import PADDING

_INTEGER = r"^(?:0|-?[1-9][0-9]*)$"
_DIGITS = r"^[-+]?[0-9]+$"
# A bare 12e4 is as likely a hash or a seat, so an exponent needs a point or a sign.
_FLOAT = (
    r"^-?(?:(?:(?:0|[1-9][0-9]*)[.,][0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
    r"|[1-9][0-9]*[eE][-+][0-9]{1,3})$"
)
_MISSING = r"(?i:NA|N/A|<NA>|NaN|NULL|None|\\N|\?|-)"
_ZERO_FRACTION = r"[.,]0*(?:[eE]\+?0+)?$"
_SPREADSHEET_ROUNDS_FROM = 10**11
_MOST_TYPED_ROWS = 100_000


_Ends: TypeAlias = tuple[pa.ChunkedArray, pa.ChunkedArray]


class TypedIds(NamedTuple):
    source: pa.ChunkedArray
    destination: pa.ChunkedArray
    respelled: bool = False
    """Whether some id is no longer spelled as in the file."""


class _Cells:
    """Both id columns, block by block, with the location of each cell."""

    def __init__(self, batches: list[Batch]) -> None:
        self.batches = batches
        self.chunks = [column for batch in batches for column in batch.columns[:2]]
        """The source and the destination of each batch, in turn."""
        self.respelled = False

    def find(self, pattern: str, matching: bool = True) -> tuple[str, str] | None:
        """The location and the text of the first cell that is not a plain integer and matches."""
        for number, batch in enumerate(self.batches):
            hits = []
            for chunk in self.chunks[2 * number : 2 * number + 2]:
                if chunk.type == pa.string():
                    row = pc.index(pc.match_substring_regex(chunk, pattern), matching).as_py()
                    hits += [(row, chunk[row].as_py())] if row >= 0 else []
            if hits:
                row, text = min(hits)
                return batch.location(row), text
        return None

    def location(self, text: str) -> str:
        found = self.find(f"^{literal(text)}$")
        return found[0] if found else self.batches[0].file

    def rewrite(self, change: Callable[[pa.Array], pa.Array]) -> None:
        self.chunks = list(
            in_parallel(lambda c: change(c) if c.type == pa.string() else c, self.chunks)
        )

    def distinct(self, pattern: str) -> pa.Array:
        found = in_parallel(
            lambda chunk: chunk.filter(pc.match_substring_regex(chunk, pattern)),
            (chunk for chunk in self.chunks if chunk.type == pa.string()),
        )
        return pa.chunked_array(list(found), pa.string()).unique()

    def text(self) -> _Ends:
        return as_text(self.chunks[0::2]), as_text(self.chunks[1::2])

    def integers(self) -> _Ends | None:
        for dtype in (pa.int64(), pa.uint64()):
            typed = []
            for chunk in self.chunks:
                if chunk.type == pa.string():
                    chunk = as_integers(chunk, dtype)
                elif dtype == pa.uint64():
                    chunk = chunk.cast(dtype) if (pc.min(chunk).as_py() or 0) >= 0 else None
                if chunk is None:
                    break
                typed.append(chunk)
            else:
                return pa.chunked_array(typed[0::2], dtype), pa.chunked_array(typed[1::2], dtype)
        return None


def id_arrays(batches: list[Batch], id_type: str) -> TypedIds:
    """Source and destination, of one type. They are the first two columns of each batch."""
    cells = _Cells(batches)
    if id_type == "text":
        cells.rewrite(formulas.unguard)
        return TypedIds(*cells.text())
    if integers := cells.integers():
        return TypedIds(*integers)
    pad = f"[{PADDING}]*"
    name = cells.find(f"^{pad}(?:{_DIGITS[1:-1]}|{_FLOAT[1:-1]}){pad}$", matching=False)
    if name is None:
        cells.rewrite(lambda chunk: pc.utf8_trim(chunk, PADDING))
    elif cells.find(
        f"^{pad}(?:{_DIGITS[1:-1]}|{_FLOAT[1:-1]}|{_MISSING}){pad}$", False
    ) is None and _has_numbers(cells):
        raise InputError(
            f"{name[0]}: {shown(name[1])} among numbers is a missing value, and no id; remove "
            "such rows, or if it is a name set id_type='text'"
        )
    elif id_type == "integer":
        raise InputError(
            f"{name[0]}: the id {shown(name[1])} is no integer; mend the row, or drop id_type="
        )
    _floats_to_integers(cells, among_names=name is not None)
    if id_type == "integer":
        cells.rewrite(_without_zeros)
    if name is None and (integers := cells.integers()):
        return TypedIds(*integers, respelled=True)
    if name is not None:
        cells.rewrite(formulas.unguard)
        _note_stray_names(cells, *name)
    source, destination = cells.text()
    twins = _numeric_twins(cells, source, destination) or _look_alikes(source, destination)
    if twins:
        first, second = map(shown, twins)
        if unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", second):
            first, second = (
                text.encode("ascii", "backslashreplace").decode() for text in (first, second)
            )
        merge = "id_type='integer' merges them" if name is None else "respell one to merge them"
        note(
            f"{cells.location(twins[0])}: {first} and {second} are kept as different vertices; "
            f"{merge}, and id_type='text' confirms that they differ"
        )
    return TypedIds(source, destination, cells.respelled)


def _has_numbers(cells: _Cells) -> bool:
    return any(c.type == pa.int64() for c in cells.chunks) or cells.find("[0-9]") is not None


def _without_zeros(chunk: pa.Array) -> pa.Array:
    chunk = pc.replace_substring_regex(chunk, r"^(?:\+|(-))?0*([0-9]+)$", r"\1\2")
    return pc.if_else(pc.equal(chunk, "-0"), "0", chunk)


def _floats_to_integers(cells: _Cells, among_names: bool) -> None:
    """Respell 1.0 and 1e+05. Among names, one 1.5 shows that 1.0 is a name as well."""
    spellings = cells.distinct(_FLOAT)
    if not len(spellings):
        return
    whole = pc.replace_substring_regex(spellings, _ZERO_FRACTION, "")
    hard = pc.invert(pc.match_substring_regex(whole, _INTEGER))
    values = []
    for text in spellings.filter(hard).to_pylist():
        value, problem = _whole_number(text)
        if problem and among_names:
            return
        if problem:
            raise InputError(f"{cells.location(text)}: the id {shown(text)} {problem}")
        values.append(value)
    whole = pc.replace_with_mask(whole, hard, pa.array(values, pa.string()))
    _refuse_thousands(cells, spellings)
    if among_names:
        location = cells.location(spellings[0].as_py())
        note(
            f"{location}: {shown(spellings[0].as_py())} is read as {whole[0]}, and others like it; "
            "id_type='text' keeps ids as they are spelled"
        )
    cells.respelled = True
    texts = [at for at, chunk in enumerate(cells.chunks) if chunk.type == pa.string()]
    before = pa.chunked_array([cells.chunks[at] for at in texts])
    after = pc.coalesce(whole.take(pc.index_in(before, spellings)), before)
    start = 0
    for at in texts:
        length = len(cells.chunks[at])
        cells.chunks[at] = after[start : start + length].combine_chunks()
        start += length


def _whole_number(text: str) -> tuple[str, str | None]:
    number = Decimal(text.replace(",", "."))
    if number != number.to_integral_value():
        return text, (
            "is not a whole number; if the ids are in other columns set source= and destination=, "
            "and if such ids are names set id_type='text'"
        )
    digits_cut = int(number.as_tuple().exponent) > 0
    rounded = "E+" in text and digits_cut and abs(number) >= _SPREADSHEET_ROUNDS_FROM
    if rounded or abs(number) > 2**53:
        return text, (
            "has probably lost digits as a floating-point number; export the ids again as "
            "integers or text, or accept them with id_type='text'"
        )
    return str(int(number)), None


def _refuse_thousands(cells: _Cells, spellings: pa.Array) -> None:
    """1.000 in a column that also holds a bare 1 may be a thousand."""
    grouped = r"^-?[1-9][0-9]{0,2}[.,]000$"
    if not pc.match_substring_regex(spellings, grouped).true_count:
        return
    for column in cells.text():
        if all(pc.any(pc.match_substring_regex(column, p)).as_py() for p in (grouped, _INTEGER)):
            location, text = cells.find(grouped) or ("", "")
            raise InputError(
                f"{location}: the id {shown(text)} may have decimals or a thousands separator; "
                "save the ids without either, or set id_type='text'"
            )


def _note_stray_names(cells: _Cells, location: str, name: str) -> None:
    names = 0
    total = sum(map(len, cells.chunks))
    for chunk in cells.chunks:
        if chunk.type == pa.string():
            names += pc.match_substring_regex(chunk, _DIGITS).false_count
            if 3 * names > total:
                return
    note(
        f"{location}: {shown(name)} is a name among numbers, so all ids are read as text; "
        "remove the row if it is no edge, or confirm with id_type='text'"
    )


def _numeric_twins(
    cells: _Cells, source: pa.ChunkedArray, destination: pa.ChunkedArray
) -> list[str]:
    """Two ids that look like one: 007 and 7, or "a " and "a"."""
    grouped = r"[0-9]{1,3}(?:[,.' \x{a0}\x{202f}][0-9]{3})+"
    odd = cells.distinct(
        rf"^(?:[-+]?0[0-9]+|\+[0-9]+|-0|-?[0-9]+[.,]0+|{grouped})$|^[{PADDING}]|[{PADDING}]$|\n"
    )
    if pc.match_substring(odd, "\n").true_count and (broken := cells.find(r"\n")):
        note(f"{broken[0]}: the id {shown(broken[1])} spans lines; check for a stray quote")
    odd = odd.filter(pc.invert(pc.match_substring(odd, "\n")))
    if not len(odd):
        return []
    plain = pc.replace_substring_regex(pc.utf8_trim(odd, PADDING), r"^(-?[0-9]+)[.,]00?$", r"\1")
    ungrouped = pc.replace_substring_regex(plain, "[^0-9]", "")
    plain = pc.if_else(pc.match_substring_regex(plain, f"^{grouped}$"), ungrouped, plain)
    plain = _without_zeros(plain).cast(pa.large_string())
    present = pa.chunked_array(source.chunks + destination.chunks)
    twins = present.filter(pc.is_in(present, plain))
    if len(twins):
        return [odd[pc.index(plain, twins[0]).as_py()].as_py(), twins[0].as_py()]
    return _first_clash(odd, plain)


def _look_alikes(source: pa.ChunkedArray, destination: pa.ChunkedArray) -> list[str]:
    """Two names that differ only in letter case or Unicode form, in a file that may be typed."""
    if len(source) > _MOST_TYPED_ROWS:
        return []
    names = pa.chunked_array(source.chunks + destination.chunks).unique()
    folded = [unicodedata.normalize("NFKC", name).casefold() for name in names.to_pylist()]
    return _first_clash(names, pa.array(folded))


def _first_clash(names: pa.Array, keys: pa.Array) -> list[str]:
    counts = keys.value_counts()
    repeated = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    return names.filter(pc.equal(keys, repeated[0]))[:2].to_pylist() if len(repeated) else []
