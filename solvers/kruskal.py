"""Kruskal's rule on the 1-edges, which `greedy` and `christofides` both start with."""

import numpy as np

from tsp12.arrays import Flags, Ints, Table
from tsp12.solvers.jit import kernel, subroutine


@kernel
def maximal_forest(n: int, edges: Table, max_degree: int) -> tuple[Flags, Ints]:
    """Take each edge in turn, unless it closes a cycle or raises a degree above `max_degree`.

    Returns which edges were taken, and an array whose fixed points are one vertex of each tree.
    """
    taken, degree = np.zeros(len(edges), np.bool_), np.zeros(n, np.int32)
    leader = np.empty(n, np.int32)
    for v in range(n):
        leader[v] = v
    for i in range(len(edges)):
        u, v = edges[i, 0], edges[i, 1]
        if max(degree[u], degree[v]) < max_degree and find(leader, u) != find(leader, v):
            leader[find(leader, v)] = find(leader, u)
            degree[u] += 1
            degree[v] += 1
            taken[i] = True
    return taken, leader


@subroutine
def find(leader: Ints, v: int) -> int:
    """The root of v in a union-find forest, whose paths it halves."""
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v
