"""What both engines' `transpose` gives."""

from typing import NamedTuple

from cugraph_tc._arrays import UInt32Array


class Transpose(NamedTuple):
    """The edges of an oriented graph again, each at its higher vertex. All contiguous uint32.

    These lists followed by the oriented ones are the rows of the symmetric adjacency matrix.
    """

    offsets: UInt32Array
    """The lower neighbours of vertex v are `tails[offsets[v]:offsets[v + 1]]`."""
    tails: UInt32Array
    """Ascending within a list."""
    edges: UInt32Array
    """The edge to each of those neighbours: its position in the graph's `heads`."""
