"""Where the vertices and edges go in a drawing."""

import math
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import Table
from tsp12.graph import Graph

Points = NDArray[np.float64]

#: The room that an edge leaves to other vertices. An edge of the backbone is 1 long.
_CLEARANCE = 0.33
_ASIDE = 0.16
#: The room between the vertices and the frame of a panel.
MARGIN = 0.5
#: The length of an edge that leaves the picture.
_LOOSE = 0.75
_BENDS = (0, 0.1, -0.1, 0.17, -0.17, 0.25, -0.25)
#: With more edges than this, crossings are many in any layout, and slow to count.
_SPARSE = 200


def place_vertices(graph: Graph, backbone: Table) -> Points:
    """The best of several Kamada-Kawai layouts, by crossings and then stress, lying on its side.

    The edges of the `backbone`, a cover or a tour, are short, and its cycles are round.
    """
    pieces = nx.empty_graph(graph.n)
    pieces.add_edges_from(backbone.tolist())
    if graph.n == 1:
        return np.zeros((1, 2))
    springs = _springs(graph, pieces)
    distance = nx.floyd_warshall_numpy(springs)
    distance[np.isinf(distance)] = 0.6 * distance[np.isfinite(distance)].max() + 1.5
    rng = np.random.default_rng(0)
    starts = [nx.circular_layout(list(nx.dfs_preorder_nodes(pieces)))]
    starts += [
        dict(enumerate(rng.normal(size=(graph.n, 2)))) for _ in range(min(20, 300 // graph.n))
    ]
    attempts = [_relaxed(springs, distance, start) for start in starts]
    edges = graph.edges() if graph.m <= _SPARSE else backbone
    _, points = min(attempts, key=lambda each: (_crossings(each[1], edges), round(each[0], 6)))
    lying: Points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return lying


def with_loose_ends(points: Points, edges: Table, anchors: list[int]) -> Points:
    """One more point near each of `anchors`, as far as can be from all else that is drawn."""
    t = np.linspace(0, 1, 9)[:, None, None]
    drawn = np.concatenate([points, *(t * points[edges[:, 0]] + (1 - t) * points[edges[:, 1]])])
    angles = np.linspace(0, 2 * math.pi, 36, endpoint=False)
    for anchor in anchors:
        choices = points[anchor] + _LOOSE * np.column_stack([np.cos(angles), np.sin(angles)])
        end = choices[np.linalg.norm(choices[:, None] - drawn, axis=2).min(axis=1).argmax()]
        points, drawn = np.vstack([points, end]), np.vstack([drawn, end])
    return points


def route_edge(points: Points, u: int, v: int, aside: bool = False) -> Points:
    """Points along the edge from u to v, bent if a straight line would seem to visit a vertex.

    With `aside`, it swings a little to the left of that, to leave room for the way back.
    """
    others = np.delete(points, [u, v], axis=0)
    t = np.linspace(0, 1, 33)[:, None]
    along = points[v] - points[u]
    across = np.array([-along[1], along[0]]) * (1 if u < v else -1)
    curves = np.array([points[u] + t * along + 4 * t * (1 - t) * bend * across for bend in _BENDS])
    clearance = np.linalg.norm(curves[:, :, None] - others, axis=3).min(axis=(1, 2), initial=1)
    strays = (curves < points.min(axis=0) - MARGIN) | (curves > points.max(axis=0) + MARGIN)
    clearance[strays.any(axis=(1, 2))] = -1
    left = np.array([-along[1], along[0]]) / np.linalg.norm(along)
    straightest: Points = curves[np.minimum(clearance, _CLEARANCE).argmax()]
    straightest += aside * 4 * t * (1 - t) * _ASIDE * left
    return straightest


def _springs(graph: Graph, pieces: Any) -> Any:
    """Lengths that make each cycle a regular polygon, with longer edges between the pieces."""
    springs = nx.empty_graph(graph.n)
    springs.add_edges_from(graph.edges().tolist(), weight=1.5)
    springs.add_edges_from(pieces.edges, weight=1)
    for cycle in nx.cycle_basis(pieces):
        angle = math.pi / len(cycle)
        for (i, u), (j, v) in combinations(enumerate(cycle), 2):
            springs.add_edge(u, v, weight=math.sin((j - i) * angle) / math.sin(angle))
    return springs


def _relaxed(springs: Any, distance: Points, start: dict[int, Points]) -> tuple[float, Points]:
    """The stress of a layout, and its points at the scale of `distance`."""
    wanted = {u: dict(enumerate(row)) for u, row in enumerate(distance)}
    places = nx.kamada_kawai_layout(springs, wanted, start)
    points = np.array([places[v] for v in range(len(distance))])
    u, v = np.triu_indices(len(points), 1)
    stretch = np.linalg.norm(points[u] - points[v], axis=1) / distance[u, v]
    scale = stretch.sum() / (stretch @ stretch)
    return float(((scale * stretch - 1) ** 2).sum()), scale * points


def _crossings(points: Points, edges: Table) -> int:
    tail, head = (points[edges] @ [1, 1j]).T
    along = (head - tail).conj()[:, None]
    # Whether the ends of the column's edge lie on opposite sides of the row's.
    sides = (along * (tail - tail[:, None])).imag * (along * (head - tail[:, None])).imag
    splits = sides < -1e-9
    return int((splits & splits.T).sum()) // 2
