"""Integer ids to codes."""

import numpy as np

from cugraph_tc._engines import Engine
from cugraph_tc._graph import Array


def bounds(values: Array, engine: Engine) -> tuple[int, int]:
    return int(values.min()), int(values.max())


def factorize(columns: list[Array], engine: Engine) -> tuple[list[Array], Array]:
    table = np.unique(np.concatenate(columns))
    return [np.searchsorted(table, column) for column in columns], table
