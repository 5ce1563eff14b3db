"""Checks on the column names that a user gives."""

from collections.abc import Hashable, Sequence

from cugraph_tc._errors import InputError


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
