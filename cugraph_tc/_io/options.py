"""The settings of one read, and the limits that apply by default."""

import codecs
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias, TypedDict

from cugraph_tc._errors import InputError

StorageOptions: TypeAlias = Mapping[str, object] | None
ColumnChoice: TypeAlias = Hashable | Sequence[Hashable] | None
"""A column's name or position, or a list of them for an id of several columns."""

FORMATS = ("edgelist", "mtx", "metis")
ID_TYPES = ("auto", "integer", "text")
BLANKS = " "
"""The separator that stands for any run of spaces and tabs."""

MAX_LINE_BYTES = 64 * 2**20
# By default, memory may grow to a floor plus about 200 times the size of the file. A vertex costs
# about 60 bytes, even if it has no edge.
UNPACKED_FLOOR = 128 * 2**20
UNPACKED_RATIO = 200
VERTICES_FLOOR = 5_000_000
VERTICES_PER_BYTE = 4

_SEPARATOR_NAMES = {"tab": "\t", r"\t": "\t", "space": BLANKS, r"\s+": BLANKS}


class ReadKeywords(TypedDict, total=False):
    """The keywords of `read_edgelist`, which describes them."""

    source: ColumnChoice
    destination: ColumnChoice
    header: bool | None
    separator: str | None
    comment: str | None
    skip_lines: int
    encoding: str | None
    id_type: str
    file_format: str | None
    member: str | None
    max_line_bytes: int
    max_vertices: int | None
    max_unpacked_bytes: int | None
    storage_options: StorageOptions


@dataclass
class ReadOptions:
    """The same keywords, checked and with their defaults."""

    source: ColumnChoice = None
    destination: ColumnChoice = None
    header: bool | None = None
    separator: str | None = None
    comment: str | None = None
    skip_lines: int = 0
    encoding: str | None = None
    id_type: str = "auto"
    file_format: str | None = None
    member: str | None = None
    max_line_bytes: int = MAX_LINE_BYTES
    max_vertices: int | None = None
    max_unpacked_bytes: int | None = None
    # Dask logs the arguments of a failed task, and these may hold credentials.
    storage_options: StorageOptions = field(default=None, repr=False)

    def __post_init__(self) -> None:
        self._require("header", isinstance(self.header, bool | None), "True or False")
        self._require("id_type", self.id_type in ID_TYPES, f"one of {ID_TYPES}")
        self._require("file_format", self.file_format in (None, *FORMATS), f"one of {FORMATS}")
        for keyword in ("separator", "comment", "encoding", "member"):
            self._require(keyword, isinstance(getattr(self, keyword), str | None), "a string")
        for keyword in ("skip_lines", "max_line_bytes", "max_vertices", "max_unpacked_bytes"):
            value = getattr(self, keyword)
            if value is not None or keyword in ("skip_lines", "max_line_bytes"):
                valid = hasattr(value, "__index__") and value >= 0
                self._require(keyword, valid, "a whole number from 0")
        if self.separator is not None:
            mark = self.separator = _SEPARATOR_NAMES.get(self.separator, self.separator)
            valid = len(mark) == 1 and mark.isascii() and not mark.isalnum()
            self._require("separator", valid and mark not in '"\r\n\0', "one punctuation mark")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
                self.encoding = codecs.lookup(self.encoding).name
            except (LookupError, ValueError):
                self._require("encoding", False, "a codec's name, such as 'cp1252'")
        self._check_id_columns()

    def _require(self, keyword: str, valid: bool, wanted: str) -> None:
        if not valid:
            raise InputError(f"{keyword}={getattr(self, keyword)!r} is not valid; give {wanted}")

    def _check_id_columns(self) -> None:
        for keyword in ("source", "destination"):
            choice = getattr(self, keyword)
            self._require(keyword, choice is None or bool(as_list(choice)), "at least one column")
        sizes = len(self.sources), len(self.destinations)
        if max(sizes) > 1 and sizes[0] != sizes[1]:
            raise InputError(
                f"source= names {sizes[0]} columns and destination= names {sizes[1]}; "
                "give as many for each, in matching order"
            )

    @property
    def sources(self) -> list[Hashable]:
        """The columns that the user named as the source: none, one or several."""
        return as_list(self.source)

    @property
    def destinations(self) -> list[Hashable]:
        return as_list(self.destination)

    @property
    def named_ids(self) -> list[Hashable]:
        return self.sources + self.destinations

    def unpacked_limit(self, packed_size: int) -> int:
        if self.max_unpacked_bytes is not None:
            return self.max_unpacked_bytes
        return UNPACKED_FLOOR + UNPACKED_RATIO * packed_size

    def check_unpacked(self, unpacked_size: int, packed_size: int, name: str) -> None:
        if unpacked_size > self.unpacked_limit(packed_size):
            raise self.too_large(packed_size, name)

    def too_large(self, packed_size: int, name: str) -> InputError:
        return InputError(
            f"{name}: unpacks to more than the limit of {self.unpacked_limit(packed_size):,} "
            "bytes; if that is right, raise max_unpacked_bytes="
        )

    def check_vertices(self, count: int, packed_size: int, location: str) -> None:
        limit = self.max_vertices
        if limit is None:
            limit = VERTICES_FLOOR + VERTICES_PER_BYTE * packed_size
        if count > limit:
            raise InputError(
                f"{location}: {count:,} vertices are declared, past the limit of {limit:,}; "
                "if that is right, raise max_vertices="
            )


@dataclass(frozen=True)
class JobColumns:
    """What the job that reads a file will do with the columns beside the ids."""

    needed: Collection[Hashable] | None = None
    """The columns to read, besides those below; None for all."""
    reserved: Collection[Hashable] = ()
    """Columns with a use of their own, such as weights, which are never taken for the ids."""
    group_keys: Collection[Hashable] = ()
    """Columns whose text is never read as floats, which would merge the keys 1.1 and 1.10."""
    preferred_ids: tuple[ColumnChoice, ColumnChoice] | None = None
    """The id columns if the file has them all, as a file of pairs may have its graph's."""


def as_list(choice: ColumnChoice) -> list[Hashable]:
    if isinstance(choice, list | tuple):
        return list(choice)
    return [] if choice is None else [choice]
