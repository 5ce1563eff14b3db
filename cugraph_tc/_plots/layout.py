"""Places the vertices of a sketch in the plane."""

from __future__ import annotations

import math
from collections.abc import Iterator

import networkx as nx
import numpy as np

from cugraph_tc._arrays import Float64Array
from cugraph_tc._plots.sketch import Sketch

# The share of its square that a component spans. The rest keeps it clear of the next one.
FILL = 0.84


def vertex_positions(sketch: Sketch) -> Float64Array:
    """Each component is laid out in a square of its own, as a force would fling them apart."""
    graph = nx.empty_graph(len(sketch.names))
    graph.add_edges_from(sketch.ends.tolist())
    positions = np.zeros((len(graph), 2))
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    sides = [math.sqrt(len(members)) for members in components]
    middles = _packed(sides, width=1.3 * math.sqrt(len(graph)))
    for members, side, middle in zip(components, sides, middles, strict=True):
        component = nx.empty_graph(members)
        component.add_edges_from(graph.edges(members))
        # From its default start on a circle, Kamada-Kawai leaves small graphs tangled.
        layout = nx.kamada_kawai_layout(component, pos=nx.spring_layout(component, seed=0))
        points = np.array([layout[member] for member in members])
        points -= (points.min(axis=0) + points.max(axis=0)) / 2
        positions[members] = points * FILL * side / (np.ptp(points) or 1) + middle
    return positions


def _packed(sides: list[float], width: float) -> Iterator[tuple[float, float]]:
    """The middles of squares, given largest first. They fill rows, and stack in a tall one."""
    left = top = row_height = column_width = column_height = 0.0
    for side in sides:
        if column_height + side > row_height:
            left, column_width, column_height = left + column_width, side, 0.0
            if left + side > width:
                left, top, row_height = 0.0, top - row_height, 0.0
            row_height = max(row_height, side)
        yield left + column_width / 2, top - column_height - side / 2
        column_height += side
