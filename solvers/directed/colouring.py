"""Two classes of directed paths, each with half of the arcs of a legal multigraph.

A multigraph without loops is *legal* if each vertex has at most two in-arcs, two out-arcs and three
arcs in all, and no two vertices have three arcs between them.

A *node* is a path of the arcs that have been flipped, and at first each vertex is one. The *rivals*
of an arc are the others with the same tail, the same head, or the reverse pair of nodes: no set of
paths holds both. A *bridge* has no rival, while its tail has two in-arcs and its head two out-arcs.
To *flip* an arc is to put it in both classes, delete its rival if it has one, and contract it.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Bytes, Flags, Ints, Table, pairs
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.kruskal import directed_paths
from tsp12.solvers.graphs.links import degree, onward
from tsp12.solvers.graphs.pieces import Pieces

#: What becomes of an arc. FIRST and SECOND are the arcs of rings, each of which is in one class.
OPEN, FLIPPED, DELETED, BRIDGE, FIRST, SECOND = range(6)


class _Nodes(NamedTuple):
    arcs: Table
    fate: Bytes
    #: The numbers of the open arcs at each port, as links. in(v) is 2v, and out(v) is 2v + 1.
    at: Table
    #: For each end of a node, its other end.
    far: Ints
    #: The arcs that may have become fit to flip. Entry 0 is the height.
    stack: Ints
    stacked: Flags


@kernel
def colour(n: int, arcs: Table) -> Bytes:
    """The fate of each arc of a legal multigraph. O(n)."""
    count = len(arcs)
    fate, at = np.full(count, OPEN, np.uint8), np.full((2 * n, 2), NONE, np.int32)
    far, stack = np.arange(n).astype(np.int32), np.zeros(count + 1, np.int32)
    nodes = _Nodes(arcs, fate, at, far, stack, np.zeros(count, np.bool_))
    for arc in range(count):
        _replace(nodes, arc, NONE, arc)
    for arc in range(count):
        if fate[arc] == OPEN and _is_doubled(nodes, arc):
            _flip(nodes, arc)
    for arc in range(count):
        _push(nodes, arc)
        _flip_stacked(nodes)
    for arc in range(count):
        if fate[arc] == OPEN:
            _colour_ring(nodes, arc)
    return fate


def path_classes(n: int, arcs: Table, fate: Bytes) -> tuple[Pieces, ...]:
    """The two classes as paths, once each cycle has dropped an arc.

    >>> arcs = pairs([(0, 1), (1, 0), (2, 3), (3, 2), (2, 0), (1, 3)])
    >>> [paths.lists() for paths in path_classes(4, arcs, colour(4, arcs))]
    [[[3, 2, 0, 1]], [[3, 2, 0, 1]]]
    """
    return tuple(
        directed_paths(n, pairs(arcs[(fate != DELETED) & (fate != other)]))
        for other in (SECOND, FIRST)
    )


@subroutine
def _flip_stacked(nodes: _Nodes) -> None:
    """Flip each arc on the stack that has at most one rival and is not a bridge."""
    while nodes.stack[0]:
        arc = nodes.stack[nodes.stack[0]]
        nodes.stack[0] -= 1
        nodes.stacked[arc] = False
        if nodes.fate[arc] == OPEN:
            rival = _rival(nodes, arc, NONE)
            is_bridge = rival == NONE and _joins_forks(nodes, arc)
            if not is_bridge and _rival(nodes, arc, rival) == NONE:
                _flip(nodes, arc)


@subroutine
def _colour_ring(nodes: _Nodes, arc: int) -> None:
    """Go from rival to rival, with the two classes by turns. An arc without one is a bridge."""
    previous, fate = _rival(nodes, arc, NONE), FIRST
    if previous == NONE:
        nodes.fate[arc] = BRIDGE
    while nodes.fate[arc] == OPEN:
        nodes.fate[arc] = fate
        previous, arc, fate = arc, _rival(nodes, arc, previous), FIRST + SECOND - fate


@subroutine
def _flip(nodes: _Nodes, arc: int) -> None:
    rival = _rival(nodes, arc, NONE)
    if rival != NONE:
        _close(nodes, rival, DELETED)
    _close(nodes, arc, FLIPPED)
    first, last = nodes.far[nodes.arcs[arc, 0]], nodes.far[nodes.arcs[arc, 1]]
    nodes.far[first], nodes.far[last] = last, first


@subroutine
def _close(nodes: _Nodes, arc: int, fate: int) -> None:
    """Take an arc away, and stack the others at its two nodes."""
    nodes.fate[arc] = fate
    _replace(nodes, arc, arc, NONE)
    tail, head = nodes.arcs[arc, 0], nodes.arcs[arc, 1]
    for port in (2 * nodes.far[tail], 2 * tail + 1, 2 * head, 2 * nodes.far[head] + 1):
        _push(nodes, nodes.at[port, 0])
        _push(nodes, nodes.at[port, 1])


@subroutine
def _rival(nodes: _Nodes, arc: int, besides: int) -> int:
    """A rival of `arc` other than `besides`, or NONE."""
    tail, head = nodes.arcs[arc, 0], nodes.arcs[arc, 1]
    for port in (2 * tail + 1, 2 * head):
        other = onward(nodes.at, port, arc)
        if other not in (NONE, besides):
            return other
    for side in range(2):
        back = nodes.at[2 * nodes.far[head] + 1, side]
        if back != NONE and back != besides and nodes.arcs[back, 1] == nodes.far[tail]:
            return int(back)
    return NONE


@subroutine
def _is_doubled(nodes: _Nodes, arc: int) -> bool:
    other = onward(nodes.at, 2 * nodes.arcs[arc, 0] + 1, arc)
    return bool(other != NONE and nodes.arcs[other, 1] == nodes.arcs[arc, 1])


@subroutine
def _joins_forks(nodes: _Nodes, arc: int) -> bool:
    """Whether the arc's tail has two in-arcs, and its head two out-arcs."""
    first, last = nodes.far[nodes.arcs[arc, 0]], nodes.far[nodes.arcs[arc, 1]]
    return degree(nodes.at, 2 * first) == 2 and degree(nodes.at, 2 * last + 1) == 2


@subroutine
def _replace(nodes: _Nodes, arc: int, old: int, new: int) -> None:
    """At both ports of `arc`."""
    for port in (2 * nodes.arcs[arc, 0] + 1, 2 * nodes.arcs[arc, 1]):
        nodes.at[port, 0 if nodes.at[port, 0] == old else 1] = new


@subroutine
def _push(nodes: _Nodes, arc: int) -> None:
    if arc != NONE and not nodes.stacked[arc]:
        nodes.stack[0] += 1
        nodes.stack[nodes.stack[0]], nodes.stacked[arc] = arc, True
