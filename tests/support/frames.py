"""Test rows as the frame of either engine, and results back on the host."""

import importlib

import pandas as pd


def on(engine, frame):
    """A pandas frame or Series, where `engine="auto"` will pick the given engine."""
    return importlib.import_module("cudf").from_pandas(frame) if engine == "cuda" else frame


def edge_frame(engine, rows, dtype=None):
    frame = pd.DataFrame(rows, columns=["src", "dst"], dtype=dtype or (None if rows else "int64"))
    return on(engine, frame)


def host(result):
    return result if isinstance(result, pd.DataFrame | pd.Series) else result.to_pandas()


def by_vertex(result, column="counts"):
    result = host(result)
    # Not `is_unique`: pandas 3.0 takes different strings with lone surrogates for one.
    assert len(set(result["vertex"].tolist())) == len(result)
    return dict(zip(result["vertex"].tolist(), result[column].tolist(), strict=True))
