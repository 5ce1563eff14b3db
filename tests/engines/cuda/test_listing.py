"""The listing kernel, where triangles are numbered beyond 32 bits."""

import itertools

import pytest

from tests.engines.cuda.rows import CUDA
from tests.support.graphs import clique
from tests.support.oriented import oriented


@pytest.mark.parametrize("earlier_triangles", [2**31 - 50, 2**32 - 50, 2**40])
def test_a_stretch_far_into_the_listing(gpu, earlier_triangles):
    xp, (graph, _) = CUDA.xp, oriented(clique(12), CUDA)
    join = CUDA.kernels.subgraph.Join(graph, CUDA, None)
    counts = join.matches_by_first_edge().tolist()
    rows_before = xp.asarray(list(itertools.accumulate(counts, initial=earlier_triangles)))
    columns = [xp.zeros(200, "int64") for _ in range(3)]
    names, seatings = xp.arange(12), xp.empty(0, "uint8")
    CUDA.kernels.listing.write_rows(
        join, rows_before, names, seatings, earlier_triangles + 7, columns
    )
    expected = list(itertools.combinations(range(12), 3))[7:207]
    assert list(zip(*(column.tolist() for column in columns), strict=True)) == expected
