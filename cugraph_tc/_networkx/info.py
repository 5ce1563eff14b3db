"""The table of the backend's functions, which NetworkX reads when it is imported.

To add a function, write it in a module of this package under NetworkX's name and with NetworkX's
signature, and give it a row here. To decline a call, it raises `NotImplementedError`.
"""

from typing import NamedTuple


class Function(NamedTuple):
    module: str
    """The module of this package that holds it."""
    subset: str | None = None
    """Its second parameter, if that limits the work to some nodes or pairs."""
    docs: str | None = None
    """What NetworkX adds to the function's docstring."""


_WEIGHTS = "Declines weights that are negative, not finite, all zero, or not ints or floats."
_LOOPS = "Declines graphs with self-loops. Scores the graph as it is at the call."

FUNCTIONS = {
    "adamic_adar_index": Function("similarity", "ebunch", _LOOPS),
    "all_triangles": Function("algorithms", "nbunch", "Yields the same tuples in another order."),
    "average_clustering": Function("algorithms", "nodes", _WEIGHTS),
    "clustering": Function("algorithms", "nodes", _WEIGHTS),
    "jaccard_coefficient": Function("similarity", "ebunch", _LOOPS),
    "k_truss": Function("algorithms"),
    "resource_allocation_index": Function("similarity", "ebunch", _LOOPS),
    "transitivity": Function("algorithms", docs="Declines directed graphs."),
    "triadic_census": Function("census", "nodelist", "Declines a self-loop outside `nodelist`."),
    "triangles": Function("algorithms", "nodes"),
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "cugraph_tc",
        "project": "cugraph-tc",
        "package": "cugraph_tc",
        "short_summary": "Exact triangle counts on CUDA and on the CPU.",
        "default_config": {"engine": "auto", "threads": None},
        "functions": {
            name: {"additional_docs": function.docs} if function.docs else {}
            for name, function in FUNCTIONS.items()
        },
    }
