"""Splitting a multigraph into simple cycles, and the forest that is left into paths."""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Ints
from tsp12.solvers.jit import kernel, subroutine


class Trails(NamedTuple):
    """Trail t takes, in turn, the edges at the vertices `steps[start[t] : start[t + 1]]`."""

    steps: Ints
    start: Ints
    closed: Flags


class _Unused(NamedTuple):
    """The edges not yet taken, as a list of vertices at each node."""

    head: Ints
    following: Ints
    present: Flags


@kernel
def peel_trails(node: Ints, mate: Ints, nodes: int) -> Trails:
    """The cycles, then paths between nodes of odd degree. O(n).

    The multigraph has an edge from `node[v]` to `node[mate[v]]` for each v that has a node.
    """
    n = len(node)
    trails = Trails(np.empty(n, np.int32), np.zeros(n + 1, np.int32), np.zeros(n, np.bool_))
    unused = _Unused(np.full(nodes, NONE, np.int32), np.empty(n, np.int32), np.zeros(n, np.bool_))
    forest = _Unused(np.full(nodes, NONE, np.int32), np.empty(n, np.int32), np.zeros(n, np.bool_))
    for v in range(n):
        if node[v] != NONE:
            _add(unused, node[v], v)
    odd, count = np.zeros(nodes, np.bool_), 0

    # Walk until the walk meets itself, and peel that cycle. A dead end's edge is on no cycle.
    walk, reached_at = np.empty(n, np.int32), np.full(nodes, NONE, np.int32)
    for at in range(nodes):
        length = reached_at[at] = 0
        while (v := _take(unused, mate, at)) != NONE or length:
            if v == NONE:
                length -= 1
                for end in (walk[length], mate[walk[length]]):
                    _add(forest, node[end], end)
                    odd[node[end]] = not odd[node[end]]
                at = node[walk[length]]
                continue
            walk[length], length, at = v, length + 1, node[mate[v]]
            if reached_at[at] != NONE:
                filled = trails.start[count]
                for step in walk[reached_at[at] : length]:
                    trails.steps[filled], filled = step, filled + 1
                length = reached_at[at]
                for step in trails.steps[trails.start[count] : filled]:
                    reached_at[node[step]] = NONE
                trails.closed[count], trails.start[count + 1], count = True, filled, count + 1
            reached_at[at] = length

    for at in range(nodes):
        if odd[at]:
            filled, odd[at] = trails.start[count], False
            while (v := _take(forest, mate, at)) != NONE:
                trails.steps[filled], filled, at = v, filled + 1, node[mate[v]]
            trails.start[count + 1], count, odd[at] = filled, count + 1, False
    return Trails(trails.steps, trails.start, trails.closed[:count])


@subroutine
def _add(edges: _Unused, at: int, v: int) -> None:
    edges.following[v], edges.head[at], edges.present[v] = edges.head[at], v, True


@subroutine
def _take(edges: _Unused, mate: Ints, at: int) -> int:
    """Remove an edge at the node `at`, and return its vertex there, or NONE."""
    while edges.head[at] != NONE:
        v = np.int64(edges.head[at])
        edges.head[at] = edges.following[v]
        if edges.present[v]:
            edges.present[v] = edges.present[mate[v]] = False
            return int(v)
    return NONE
