"""The settings of one read, and the limits that apply by default."""

import codecs
import warnings
from collections.abc import Hashable
from dataclasses import dataclass

from cugraph_tc._errors import InputError, InputWarning

FORMATS = ("edgelist", "mtx", "metis")
ID_TYPES = ("auto", "integer", "text")
BLANKS = " "
"""The separator that stands for any run of spaces and tabs."""

MAX_LINE_BYTES = 64 * 2**20
MAX_DECLARED_VERTICES = 500_000_000
UNPACKED_FLOOR = 128 * 2**20
UNPACKED_RATIO = 200

_SEPARATOR_NAMES = {"tab": "\t", r"\t": "\t", "space": BLANKS, r"\s+": BLANKS}


@dataclass
class ReadOptions:
    """The keywords of `read_edgelist`, checked."""

    source: Hashable | None = None
    destination: Hashable | None = None
    header: bool | None = None
    separator: str | None = None
    comment: str | None = None
    skip_lines: int = 0
    encoding: str | None = None
    id_type: str = "auto"
    file_format: str | None = None
    member: str | None = None
    max_line_bytes: int = MAX_LINE_BYTES
    max_vertices: int = MAX_DECLARED_VERTICES
    max_unpacked_bytes: int | None = None

    def __post_init__(self) -> None:
        self._require("header", isinstance(self.header, bool | None), "True or False")
        self._require("id_type", self.id_type in ID_TYPES, f"one of {ID_TYPES}")
        self._require("file_format", self.file_format in (None, *FORMATS), f"one of {FORMATS}")
        for keyword in ("separator", "comment", "encoding", "member"):
            self._require(keyword, isinstance(getattr(self, keyword), str | None), "a string")
        for keyword in ("skip_lines", "max_line_bytes", "max_vertices", "max_unpacked_bytes"):
            value = getattr(self, keyword)
            if value is not None or keyword != "max_unpacked_bytes":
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

    def _require(self, keyword: str, valid: bool, wanted: str) -> None:
        if not valid:
            raise InputError(f"{keyword}={getattr(self, keyword)!r} is not valid; give {wanted}")

    @property
    def columns_chosen(self) -> bool:
        return self.source is not None or self.destination is not None

    def check_vertices(self, count: int, place: str) -> None:
        if count > self.max_vertices:
            raise InputError(
                f"{place}: {count:,} vertices are declared, past the limit of "
                f"{self.max_vertices:,}; if that is right, raise max_vertices="
            )

    def check_unpacked(self, unpacked: int, packed: int, name: str) -> None:
        limit = self.max_unpacked_bytes
        if limit is None:
            limit = UNPACKED_FLOOR + UNPACKED_RATIO * packed
        if unpacked > limit:
            raise InputError(
                f"{name}: unpacks to more than the limit of {limit:,} bytes; "
                "if that is right, raise max_unpacked_bytes="
            )


def note(message: str) -> None:
    """Say that the input was read one way where another was possible."""
    warnings.warn(message, InputWarning, stacklevel=2)


def shown(text: str) -> str:
    """A piece of the user's file, short and printable enough for a one-line message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
