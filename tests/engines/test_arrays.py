"""The array operations that the oldest supported CuPy lacks, on both engines."""

import numpy as np
import pytest

from cugraph_tc._arrays import add_at
from cugraph_tc._engines import Engine
from cugraph_tc._graph import OrientedGraph


@pytest.mark.smoke
def test_add_at_is_exact_for_int64_of_either_sign(engine):
    xp = Engine(engine).xp
    target, indices = xp.asarray([5, -(2**62), 0]), xp.asarray([0, 1, 1, 0], dtype="uint32")
    add_at(target, indices, xp.asarray([-7, 2**62, 2**53 + 1, 1]))
    add_at(target, indices, -1)
    add_at(target, indices[:1], xp.asarray([2**32 - 1], dtype="uint32"))
    add_at(target, indices[:1], xp.asarray([-2], dtype="int32"))
    assert target.dtype == "int64"
    assert target.tolist() == [2**32 - 6, 2**53 - 1, 0]


@pytest.mark.parametrize("lengths", [[], [0, 0], [0, 0, 2, 0, 1, 0, 0], [3, 1, 0, 0]])
def test_tails_and_degrees_skip_empty_lists(engine, lengths):
    xp = Engine(engine).xp
    edges = [(u, len(lengths) - size + i) for u, size in enumerate(lengths) for i in range(size)]
    offsets, heads = np.cumsum([0, *lengths]), [head for _, head in edges]
    offsets, heads = (xp.asarray(np.array(values, "uint32")) for values in (offsets, heads))
    graph = OrientedGraph(xp, offsets, heads, offsets[1:], heads[:0])
    assert graph.tails.tolist() == [tail for tail, _ in edges]
    assert graph.degrees.tolist() == [sum(u in edge for edge in edges) for u in range(len(lengths))]
