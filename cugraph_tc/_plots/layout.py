"""Places the vertices of a sketch in the plane."""

from __future__ import annotations

import math

import networkx as nx
import numpy as np

from cugraph_tc._arrays import Float64Array
from cugraph_tc._plots.sketch import Sketch


def vertex_positions(sketch: Sketch) -> Float64Array:
    """Each component is laid out alone, as a force would fling them apart, and set in rows."""
    graph = nx.empty_graph(len(sketch.names))
    graph.add_edges_from(sketch.ends.tolist())
    positions = np.zeros((len(graph), 2))
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    row_width = 1.55 * math.sqrt(len(graph))
    left = top = row_height = 0.0
    for members in components:
        side = math.sqrt(len(members))
        if left + side > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        component = nx.empty_graph(members)
        component.add_edges_from(graph.edges(members))
        # From its default start on a circle, Kamada-Kawai leaves small graphs tangled.
        layout = nx.kamada_kawai_layout(component, pos=nx.spring_layout(component, seed=0))
        middle = left + side / 2, top - side / 2
        positions[members] = np.array([layout[member] for member in members]) * 0.42 * side + middle
        left, row_height = left + side, max(row_height, side)
    return positions
