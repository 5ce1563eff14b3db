"""What NetworkX learns about the backend when it is imported."""

_WEIGHTS = "Declines weights that are negative, not finite, all zero, or not ints or floats."


def get_info() -> dict[str, object]:
    return {
        "backend_name": "cugraph_tc",
        "project": "cugraph-tc",
        "package": "cugraph_tc",
        "short_summary": "Exact triangle counts on CUDA and on the CPU.",
        "default_config": {"engine": "auto", "threads": None},
        "functions": {
            "all_triangles": {"additional_docs": "Yields the same tuples in another order."},
            "average_clustering": {"additional_docs": _WEIGHTS},
            "clustering": {"additional_docs": _WEIGHTS},
            "k_truss": {},
            "transitivity": {"additional_docs": "Declines directed graphs."},
            "triangles": {},
        },
    }
