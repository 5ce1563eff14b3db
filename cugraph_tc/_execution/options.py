"""The keywords that every call on a graph takes. `edge_triangles` describes them."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias, TypedDict

from cugraph_tc._engines import EngineName, Method

Names: TypeAlias = Hashable | Sequence[Hashable]
"""The name of a column, or a list of names."""
NewColumns: TypeAlias = Mapping[str, str]
"""The names of a call's results, each with the keyword that would rename it."""


class UngroupedOptions(TypedDict, total=False):
    source: Names | None
    destination: Names | None
    vertices: object
    method: Method
    engine: EngineName
    threads: int | None
    progress: bool | None
    colors: int | None
    storage_options: Mapping[str, object] | None


class GraphOptions(UngroupedOptions, total=False):
    """Apart, so that a signature can say that `by` turns a number into a frame."""

    by: Names | None
