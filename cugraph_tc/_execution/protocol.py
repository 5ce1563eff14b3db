"""A graph that can be asked: all that an algorithm knows of where its data lives.

An algorithm passes functions to the graph, and gets `Values` back. A function sees one *part*: a
`LoadedGraph` in the memory of one process. Locally the only part is the whole graph, and the
function runs at once. On Dask a part is a few blocks of edges, and the function runs later, on a
worker. So a function must pickle (use module-level functions and `functools.partial`), and must
not depend on how a part numbers its vertices, edges or rows.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from types import ModuleType
from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias, TypeVar

if TYPE_CHECKING:
    from cugraph_tc._arrays import Array, Int64Array
    from cugraph_tc._engines import Engine
    from cugraph_tc._execution.options import GraphOptions, NewColumns
    from cugraph_tc._frames.loaded import LoadedGraph
    from cugraph_tc._frames.location import Frame
    from cugraph_tc._frames.table import EdgeTable
    from cugraph_tc._frames.triangles import Matches

Result = TypeVar("Result")


class Per(Enum):
    """What the entries of some values belong to."""

    ROW = "row"
    """An input row. In a part, entry i is that of `oriented.edge_of_row[i]`."""
    EDGE = "edge"
    """An edge of the simple undirected graph. Its value must not depend on a direction."""
    VERTEX = "vertex"
    PAIR = "pair"
    """A pair of ids from `Graph.pairs`, which need not be an edge."""
    GRAPH = "graph"
    """The whole graph: a column is a NumPy array of one entry. Not for a grouped graph."""


@dataclass(frozen=True, eq=False)
class Values:
    """Named columns that a graph holds. Only that graph can read them."""

    per: Per


Columns: TypeAlias = "dict[str, Array]"
"""Arrays by name, of the engine's library. They may be cached, so a function never changes them."""

PartFunction: TypeAlias = "Callable[[LoadedGraph, Columns], Columns]"
"""Takes a part and the columns of the inputs, each lined up with the part's own numbering."""

Formula: TypeAlias = "Callable[[ModuleType, Columns], Columns]"
"""Takes NumPy or CuPy and some columns, and works entry by entry. It must accept empty columns."""

ResultTypes: TypeAlias = Mapping[str, Literal["int64", "float64"]]
"""The columns that a function gives. It may return a narrower dtype, such as uint32."""

Sums: TypeAlias = Mapping[str, int | Fraction]
"""The exact sum of each column: an int for integers and bools, and a Fraction for floats."""

Numbers: TypeAlias = Mapping[str, int | float]


Matcher: TypeAlias = "Callable[[LoadedGraph, Columns, Int64Array], Matches]"
"""Takes a part, the inputs, and for each vertex a name to write. Names ascend as the ids do."""


class Listing(Protocol):
    """Triangles in the user's ids, as the columns `a`, `b` and `c`."""

    def whole(self) -> Frame: ...

    def batches(self, size: int) -> Iterator[Frame]:
        """Frames of `size` rows, but for the last. Without triangles there is one empty frame."""


class Graph(Protocol):
    """The simple undirected graph of some rows. With `by=`, it is all groups side by side."""

    @property
    def engine_name(self) -> Literal["cuda", "cpu"]: ...

    @property
    def group_names(self) -> list[Hashable]:
        """The columns of `by=`."""

    @property
    def is_grouped(self) -> bool:
        return bool(self.group_names)

    @property
    def has_rows(self) -> bool:
        """Whether results go back beside the user's rows, as they do not for a graph object."""

    # Preparing.

    def prepared(self) -> Graph:
        """This graph as a graph object, built and held for any number of later calls."""

    def reopened(self, options: GraphOptions, new_columns: NewColumns) -> Graph:
        """A held graph for one more call, whose keywords name no columns."""

    def sizes(self) -> dict[str, int]:
        """The `vertices` and `edges` of a held graph, and its `triangles` if they are counted."""

    # Inputs.

    def rows(self, read: Callable[[EdgeTable], Columns] | None = None) -> Values:
        """Per row: `source` and `destination`, which a part sees as its own vertex numbers.

        `read` adds numeric columns from any stretch of the user's table, such as weights. Without
        it, a part may hold only one of several equal rows.
        """

    def pairs(self, pairs: object, new_columns: NewColumns) -> Values:
        """Per pair of the user's `pairs=`: `first` and `second`, as vertex numbers of a part.

        An id that the part lacks is -1. `new_columns` are checked against the pairs' own.
        """

    def listed(self, start_list: object) -> Values:
        """Per vertex: `listed`, a bool. An id that is no vertex is an error."""

    def vertex_values(self, frame: Frame, name: str) -> Values:
        """Per vertex: the int64 column `name` of a result of cuGraph's, and 0 where it has none."""

    def row_counts(self) -> Values:
        """Per graph: `rows` and `self_loops`, which count the input rows."""

    # Computing.

    def sum_over_triangles(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        """Run a function whose every result is a sum of one term for each triangle of the part.

        For a pair, a triangle is the pair and a common neighbour. Parts overlap, and their results
        are combined so that each triangle counts once. A part's degrees are not the graph's, so
        pass those as an input.
        """

    def sum_over_edges(
        self, function: PartFunction, per: Per, types: ResultTypes, *inputs: Values
    ) -> Values:
        """Run a function on parts that share no edge, and add their results at shared vertices.

        A part holds all rows of each of its edges, and all self-loops of a vertex or none.
        """

    def degrees(self) -> Values:
        """Per vertex: `degree`, as int64."""

    def at_ends(self, vertex_values: Values, pairs: Values | None = None) -> Values:
        """Per edge, or per pair: each column `x` as `first_x` and `second_x`.

        An edge's ends come in no set order. An id that is no vertex has 0.
        """

    def largest_in_group(self, values: Values) -> Values:
        """For each entry and column `x`, as `largest_x`, the largest value of its whole group.

        The values are per row, edge or vertex, and none is negative.
        """

    def apply(self, formula: Formula, *values: Values) -> Values:
        """New columns from values that are all per the same thing."""

    def apply_at_ends(
        self, formula: Formula, values: Values, vertex_values: Values, pairs: Values | None = None
    ) -> Values:
        """`apply`, to values per edge or pair and to what `at_ends` gives, for `edge_frame` alone.

        A graph may go straight from edges to rows. The formula then meets self-loops too, whose
        `values` are 0, and must give them 0.
        """
        return self.apply(formula, values, self.at_ends(vertex_values, pairs))

    def trussness(self) -> Values:
        """Per edge: `trussness`."""

    def in_truss(self, k: int) -> Values:
        """Per edge: `in_truss`, a bool."""

    def cached(self, key: Hashable, compute: Callable[[], Values]) -> Values:
        """Values that a prepared graph keeps for later calls."""

    def ask_engine(self, question: Callable[[Engine], Result]) -> Result:
        """The answer of a function that runs where the counting does."""

    # Results. Integers leave as int64, floats as float64, and frames as the user's kind.

    def edge_frame(self, values: Values) -> Frame:
        """Values per edge, row or pair, as new columns beside the user's rows or pairs.

        A self-loop gets 0 from values per edge. A graph object has no rows, and gives `src` and
        `dst` sorted by id: each edge once, or for values per row each arc once.
        """

    def edges_where(self, keep: Values) -> Frame:
        """The rows of `edge_frame`, with no new column, whose edge has true in its one column."""

    def vertex_frame(self, values: Values, start_list: object = None) -> Frame:
        """`vertex` and the values: for all vertices by id, or for those listed in their order."""

    def summarise(
        self, formula: Callable[[Sums], Numbers], *values: Values, start_list: object = None
    ) -> Numbers | Frame:
        """Numbers from the sums of values per edge, vertex or graph; with `by=`, a row a group.

        `start_list` restricts the sums of values per vertex.
        """

    def examine(
        self, examiner: Callable[[Columns, Callable[[int], str]], Result], *values: Values
    ) -> list[Result]:
        """What a function finds in each stretch of each of these values per edge or vertex.

        Its second argument names an entry for a message, as in "edge (1, 2)" or "vertex 'a'".
        """

    def listing(self, matcher: Matcher, *inputs: Values) -> Listing: ...

    def to_cugraph(self, weight: Hashable | None) -> object:
        """The undirected `cugraph.Graph`, under the user's ids."""
