"""What each method's compiled PTX does for the per-edge counts. Counts, not GPU timings."""

from collections.abc import Collection

import numpy as np

from benchmarks.cuda.counters import CUDA, observe
from benchmarks.study.graphs import subjects
from cugraph_tc._engines import METHODS, Engine
from cugraph_tc._graph import OrientedGraph
from tools.gpu_sim import standins


def _as_built(graph: OrientedGraph) -> OrientedGraph:
    """A copy on the device, with the two cached properties that the CUDA build leaves."""
    arrays = graph.offsets, graph.heads, graph.code_of_vertex, graph.edge_of_row
    copy = OrientedGraph(CUDA.xp, *map(CUDA.xp.asarray, arrays))
    vars(copy).update(tails=CUDA.xp.asarray(graph.tails), longest_list=graph.longest_list)
    return copy


def count_work(names: Collection[str]) -> dict[str, dict[str, dict[str, int]]]:
    """The counters for each graph and method. Every result is checked against the CPU engine's."""
    result, cpu = {}, Engine("cpu")
    for name, _, graph, _ in list(subjects(names)):
        expected = cpu.kernels.intersection.edge_counts(graph, cpu)
        result[name] = {}
        for method in METHODS:
            with standins.installed() as recorder:
                on_device = _as_built(graph)
                counts, work = observe(recorder, CUDA.method(method).edge_counts, on_device, CUDA)
                np.testing.assert_array_equal(counts.get(), expected)
            result[name][method] = vars(work.counters) | {"peak_bytes": work.peak_bytes}
    return result
