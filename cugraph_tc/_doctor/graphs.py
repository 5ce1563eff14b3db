"""The generated graphs. Each is a pandas frame of `src`, `dst`, `weight` and `time`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cugraph_tc._arrays import Int64Array

GRAPH500_QUADRANTS = (0.57, 0.19, 0.19, 0.05)
ROWS_PER_VERTEX = 16


def clique(size: int) -> pd.DataFrame:
    """Each pair of vertices once, from the lower id to the higher."""
    return as_rows(*np.triu_indices(size, 1))


def power_law(scale: int) -> pd.DataFrame:
    """An R-MAT graph on 2^scale ids. It has hubs, repeats, reversed rows and self-loops."""
    random = np.random.default_rng(scale)
    source, destination = np.zeros((2, ROWS_PER_VERTEX << scale), np.int64)
    for _ in range(scale):
        quadrant = random.choice(4, len(source), p=GRAPH500_QUADRANTS)
        source, destination = 2 * source + quadrant // 2, 2 * destination + quadrant % 2
    shuffled = random.permutation(1 << scale)
    return as_rows(shuffled[source], shuffled[destination])


def mesh(side: int) -> pd.DataFrame:
    """A square grid with one diagonal in each cell, so that no degree is above 6."""
    ids = np.arange(side * side).reshape(side, side)
    pairs = [(ids[:, :-1], ids[:, 1:]), (ids[:-1], ids[1:]), (ids[:-1, :-1], ids[1:, 1:])]
    source, destination = (np.concatenate([pair[end].ravel() for pair in pairs]) for end in (0, 1))
    return as_rows(source, destination)


def two_hubs(leaves: int) -> pd.DataFrame:
    """An edge between two hubs in the first row, then an edge from each hub to each leaf."""
    source = np.concatenate([[0], np.arange(2, leaves + 2).repeat(2)])
    return as_rows(source, np.concatenate([[1], np.tile([0, 1], leaves)]))


def clique_and_lone_edges(size: int, lone_edges: int) -> pd.DataFrame:
    """The rows of `clique`, then edges that touch no other."""
    lone = size + np.arange(2 * lone_edges).reshape(2, lone_edges)
    return as_rows(*np.concatenate([np.triu_indices(size, 1), lone], axis=1))


def as_rows(source: Int64Array, destination: Int64Array) -> pd.DataFrame:
    """Give each row a weight from 1 to 2, and a time that no other row has."""
    random = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "src": source,
            "dst": destination,
            "weight": 1 + random.random(len(source)),
            "time": random.permutation(len(source)),
        }
    )
