"""Where the vertices and edges of a small instance go in a drawing."""

import math
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import Table
from tsp12.graph import Graph
from tsp12.solvers.graphs.pieces import Pieces

Points = NDArray[np.float64]

#: The room that an edge leaves to other vertices. An edge of the cover is 1 long.
_CLEARANCE = 0.33
_ASIDE = 0.16
_BENDS = (0, 0.1, -0.1, 0.17, -0.17, 0.25, -0.25)
#: With more edges than this, crossings are many in any layout, and slow to count.
_SPARSE = 200


def place_vertices(graph: Graph, cover: Pieces) -> Points:
    """The best of several Kamada-Kawai layouts, by crossings and then stress, lying on its side."""
    springs = _springs(graph, cover)
    distance = nx.floyd_warshall_numpy(springs)
    distance[np.isinf(distance)] = 0.6 * distance[np.isfinite(distance)].max() + 1.5
    rng = np.random.default_rng(0)
    starts = [nx.circular_layout(cover.order.tolist())]
    starts += [
        dict(enumerate(rng.normal(size=(graph.n, 2)))) for _ in range(min(20, 300 // graph.n))
    ]
    attempts = [_relaxed(springs, distance, start) for start in starts]
    edges = graph.edges() if graph.m <= _SPARSE else cover.edges()
    _, points = min(attempts, key=lambda each: (_crossings(each[1], edges), round(each[0], 6)))
    lying: Points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return lying


def route_edge(points: Points, u: int, v: int, aside: bool = False) -> Points:
    """Points along the edge from u to v, bent if a straight line would seem to visit a vertex.

    With `aside`, it swings a little to the left of that, to leave room for the way back.
    """
    others = np.delete(points, [u, v], axis=0)
    t = np.linspace(0, 1, 33)[:, None]
    along = points[v] - points[u]
    across = np.array([-along[1], along[0]]) * (1 if u < v else -1)
    curves = np.array([points[u] + t * along + 4 * t * (1 - t) * bend * across for bend in _BENDS])
    clearance = np.linalg.norm(curves[:, :, None] - others, axis=3).min(axis=(1, 2))
    left = np.array([-along[1], along[0]]) / np.linalg.norm(along)
    straightest: Points = curves[np.minimum(clearance, _CLEARANCE).argmax()]
    straightest += aside * 4 * t * (1 - t) * _ASIDE * left
    return straightest


def _springs(graph: Graph, cover: Pieces) -> Any:
    """Lengths that make each cycle a regular polygon, with longer edges between the pieces."""
    springs = nx.empty_graph(graph.n)
    springs.add_edges_from(graph.edges().tolist(), weight=1.5)
    springs.add_edges_from(cover.edges().tolist(), weight=1)
    for piece, closed in zip(cover.lists(), cover.closed, strict=True):
        angle = math.pi / len(piece)
        for (i, u), (j, v) in combinations(enumerate(piece if closed else []), 2):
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
