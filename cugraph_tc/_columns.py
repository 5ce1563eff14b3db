"""Column names: which two hold the ids, and which a result may take."""

from collections.abc import Hashable, Sequence

from cugraph_tc._errors import InputError

KNOWN_PAIRS = (("src", "dst"), ("source", "destination"), ("source", "target"), ("from", "to"))


def find_column(names: Sequence[Hashable], wanted: Hashable, keyword: str) -> int:
    """The position of the one column called `wanted`, which the user gave as `keyword`."""
    positions = [position for position, name in enumerate(names) if name == wanted]
    if not positions:
        raise InputError(
            f"there is no column {wanted!r}; set {keyword}= to one of the columns {list(names)}"
        )
    if len(positions) > 1:
        raise InputError(f"{len(positions)} columns are called {wanted!r}; rename or drop one")
    return positions[0]


def known_pair(names: Sequence[Hashable]) -> tuple[int, int] | None:
    """The positions of the first pair of usual id column names, in any letter case."""
    folded = [str(name).strip().casefold() for name in names]
    for pair in KNOWN_PAIRS:
        if all(name in folded for name in pair):
            for name in pair:
                if folded.count(name) > 1:
                    raise InputError(
                        f"more than one of the columns {list(names)} reads as {name!r}; "
                        "choose the ids with source= and destination=, or rename one"
                    )
            return folded.index(pair[0]), folded.index(pair[1])
    return None


def id_columns(
    names: Sequence[Hashable], source: Hashable | None, destination: Hashable | None
) -> tuple[int, int]:
    """The positions of the source and destination columns."""
    if len(names) < 2:
        raise InputError(f"an edge list needs two id columns, but the columns are {list(names)}")
    first = None if source is None else find_column(names, source, "source")
    second = None if destination is None else find_column(names, destination, "destination")
    if first is None or second is None:
        usual = known_pair(names)
        if first is None and second is None:
            return usual or (0, 1)
        given = second if first is None else first
        if len(names) == 2:
            other = 1 if given == 0 else 0
        elif usual:
            other = usual[0 if first is None else 1]
        else:
            raise InputError(f"give both source= and destination=, from the columns {list(names)}")
        first, second = (other if first is None else first), (other if second is None else second)
    if first == second:
        raise InputError(
            f"source and destination are both the column {names[first]!r}; "
            f"name two of the columns {list(names)}"
        )
    return first, second


def refuse_taken_name(column: object, names: Sequence[Hashable]) -> None:
    """Check the name for a per-edge result, before the work that it would waste."""
    if not isinstance(column, str):
        raise InputError(f"column={column!r} is not valid; give the new column's name as text")
    if column in names:
        raise InputError(
            f"there already is a column {column!r}; drop it, or name the result with column="
        )
