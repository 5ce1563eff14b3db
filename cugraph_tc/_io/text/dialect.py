"""How a text file lays out its rows."""

import re
from dataclasses import dataclass

MISSING_VALUES = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "-")
NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
MAX_BARE_CELLS = 4
"""Without a header, any row may add a weight and a time to its ids."""

_NUMBER = re.compile(NUMBER)


@dataclass(frozen=True)
class Dialect:
    """All that is needed to parse any run of whole rows of one file."""

    separator: str
    """One character. A space stands for any run of spaces and tabs."""
    comments: tuple[str, ...]
    first_line: int
    """The line, from 1, on which the edges begin."""
    names: tuple[str | None, ...]
    """A name for each cell of a row: None for a saved index, an arrow or an empty column."""
    ids: tuple[int, ...] = ()
    """The cells that no row may lack. The sniffer leaves this empty, and the plan decides."""
    unused: frozenset[int] = frozenset()
    """The cells that need not be converted."""
    header: tuple[str, ...] | None = None
    has_rows: bool = True
    number_columns: frozenset[int] = frozenset()
    empty_columns: frozenset[int] = frozenset()
    word_columns: frozenset[int] = frozenset()
    """Columns with free text, where a separator may stray. These three describe the first rows."""
    bare_header: bool = False
    """Under a header without quotes, quoted ids are text even where they look like numbers."""
    quoted_columns: frozenset[int] = frozenset()
    """Columns that quote all their text, as R does, so that a bare NA is a missing value."""
    open_ended: bool = False
    """Whether a row may go on with any number of cells, which become one more column."""
    bipartite: bool = False
    is_undirected: bool = False
    is_konect: bool = False
    """KONECT puts the ids first, and lets a row leave out its weight and time."""
    notes: tuple[str, ...] = ()


def is_number(cell: str | None) -> bool:
    return cell is not None and _NUMBER.fullmatch(cell.strip()) is not None


def is_whole(cell: str) -> bool:
    return cell.isascii() and cell.isdecimal() and len(cell) < 30


def default_name(position: int) -> str:
    return ("src", "dst", "weight")[position] if position < 3 else f"column_{position}"
