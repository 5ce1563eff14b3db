"""How a text file lays out its edges, and what its columns are called."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from cugraph_tc._columns import id_columns, known_pair
from cugraph_tc._errors import InputError
from cugraph_tc._io.options import ReadOptions

MISSING_VALUES = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", "-")
NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

_NUMBER = re.compile(NUMBER)
_NOUN = r"[ _.]?(?:node|vertex|id|name)"
_SOURCE = re.compile(rf":?(?:source|src|from|start)(?:{_NOUN})+", re.IGNORECASE)
_TARGET = re.compile(rf":?(?:target|destination|dest|dst|to|end)(?:{_NOUN})+", re.IGNORECASE)


@dataclass(frozen=True)
class Dialect:
    """All that is needed to parse any run of whole rows of one file."""

    separator: str
    """One character. A space stands for any run of spaces and tabs."""
    comments: tuple[str, ...]
    first_line: int
    """The line, from 1, on which the edges begin."""
    names: tuple[str | None, ...]
    """A name for each cell of a row: None for a saved index or an empty column."""
    ids: tuple[int, int]
    """The positions of the source and the destination."""
    header: tuple[str, ...] | None = None
    bare_header: bool = False
    """Under a header without quotes, quoted ids are text even where they look like numbers."""
    bipartite: bool = False
    optional_cells: bool = False
    """The format lets a row leave out its weight and time."""
    notes: tuple[str, ...] = ()


def is_number(cell: str | None) -> bool:
    return cell is not None and _NUMBER.fullmatch(cell.strip()) is not None


def default_name(position: int) -> str:
    return ("src", "dst", "weight")[position] if position < 3 else f"column_{position}"


def usual_pair(names: Sequence[Hashable]) -> tuple[int, int] | None:
    """The package's known id columns, or longer forms such as FromNodeId and target_id."""
    if pair := known_pair(names):
        return pair
    sources, targets = (
        [position for position, name in enumerate(names) if pattern.fullmatch(str(name))]
        for pattern in (_SOURCE, _TARGET)
    )
    return (sources[0], targets[0]) if len(sources) == len(targets) == 1 else None


def choose_ids(names: Sequence[str | None], options: ReadOptions, file: str) -> tuple[int, int]:
    """The positions of the id columns, which the user may give by name or by position."""
    names = list(names)
    wanted = [options.source, options.destination]
    for side, choice in enumerate(wanted):
        by_position = choice not in names and re.fullmatch(r"[0-9]{1,9}", str(choice))
        if by_position and int(str(choice)) < len(names):
            position = int(str(choice))
            wanted[side] = names[position] = names[position] or f"column_{position}"
    kept = [position for position, name in enumerate(names) if name is not None]
    visible = [names[position] for position in kept]
    try:
        usual = None if options.columns_chosen else usual_pair(visible)
        first, second = usual or id_columns(visible, *wanted)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    return kept[first], kept[second]


def other_columns(names: Sequence[str | None], ids: tuple[int, int]) -> dict[int, str]:
    """The result's name for each column beside the ids; a name that is taken gets a number."""
    taken = {"src", "dst"}
    columns = {}
    for position, name in enumerate(names):
        if name is not None and position not in ids:
            unique, number = name, 0
            while unique in taken:
                number += 1
                unique = f"{name}_{number}"
            taken.add(unique)
            columns[position] = unique
    return columns
