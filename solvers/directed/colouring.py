"""Two classes of directed paths, each with half of the arcs of a legal multigraph.

A multigraph without loops is *legal* if each vertex has at most two in-arcs, two out-arcs and three
arcs in all, and no two vertices have three arcs between them.

To *flip* an arc is to put it in both classes, delete its rival if it has one, and contract it. A
*strand* is a path of flipped arcs, and at first each vertex is one. The *rivals* of an arc are the
others with the same tail, the same head, or the reverse pair of strands: no set of paths holds
both. A *trunk* has no rival, while its tail has two in-arcs and its head two out-arcs. Once no more
can be flipped, going from rival to rival leads round a *necklace* of even length.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Bytes, Flags, Ints, Table, pairs
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.kruskal import directed_paths
from tsp12.solvers.graphs.links import degree, onward
from tsp12.solvers.graphs.pieces import Pieces

#: What becomes of an arc. FIRST and SECOND are for necklaces, whose arcs are in one class each.
OPEN, FLIPPED, DELETED, TRUNK, FIRST, SECOND = range(6)


class _Strands(NamedTuple):
    arcs: Table
    fate: Bytes
    #: The numbers of the open arcs at each port, as links. in(v) is 2v, and out(v) is 2v + 1.
    at: Table
    #: For each end of a strand, its other end.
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
    strands = _Strands(arcs, fate, at, far, stack, np.zeros(count, np.bool_))
    for arc in range(count):
        _replace(strands, arc, NONE, arc)
    for arc in range(count):
        if fate[arc] == OPEN and _is_doubled(strands, arc):
            _flip(strands, arc)
    for arc in range(count):
        _push(strands, arc)
        _flip_stacked(strands)
    for arc in range(count):
        if fate[arc] == OPEN:
            _colour_necklace(strands, arc)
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
def _flip_stacked(strands: _Strands) -> None:
    """Flip each arc on the stack that has at most one rival and is not a trunk."""
    while strands.stack[0]:
        arc = strands.stack[strands.stack[0]]
        strands.stack[0] -= 1
        strands.stacked[arc] = False
        if strands.fate[arc] == OPEN:
            rival = _rival(strands, arc, NONE)
            is_trunk = rival == NONE and _joins_forks(strands, arc)
            if not is_trunk and _rival(strands, arc, rival) == NONE:
                _flip(strands, arc)


@subroutine
def _colour_necklace(strands: _Strands, arc: int) -> None:
    """Go from rival to rival, with the two classes by turns. An arc without one is a trunk."""
    previous, fate = _rival(strands, arc, NONE), FIRST
    if previous == NONE:
        strands.fate[arc] = TRUNK
    while strands.fate[arc] == OPEN:
        strands.fate[arc] = fate
        previous, arc, fate = arc, _rival(strands, arc, previous), FIRST + SECOND - fate


@subroutine
def _flip(strands: _Strands, arc: int) -> None:
    rival = _rival(strands, arc, NONE)
    if rival != NONE:
        _close(strands, rival, DELETED)
    _close(strands, arc, FLIPPED)
    first, last = strands.far[strands.arcs[arc, 0]], strands.far[strands.arcs[arc, 1]]
    strands.far[first], strands.far[last] = last, first


@subroutine
def _close(strands: _Strands, arc: int, fate: int) -> None:
    """Take an arc away, and stack the others at its two strands."""
    strands.fate[arc] = fate
    _replace(strands, arc, arc, NONE)
    tail, head = strands.arcs[arc, 0], strands.arcs[arc, 1]
    for port in (2 * strands.far[tail], 2 * tail + 1, 2 * head, 2 * strands.far[head] + 1):
        _push(strands, strands.at[port, 0])
        _push(strands, strands.at[port, 1])


@subroutine
def _rival(strands: _Strands, arc: int, besides: int) -> int:
    """A rival of `arc` other than `besides`, or NONE."""
    tail, head = strands.arcs[arc, 0], strands.arcs[arc, 1]
    for port in (2 * tail + 1, 2 * head):
        other = onward(strands.at, port, arc)
        if other not in (NONE, besides):
            return other
    for side in range(2):
        back = strands.at[2 * strands.far[head] + 1, side]
        if back != NONE and back != besides and strands.arcs[back, 1] == strands.far[tail]:
            return int(back)
    return NONE


@subroutine
def _is_doubled(strands: _Strands, arc: int) -> bool:
    other = onward(strands.at, 2 * strands.arcs[arc, 0] + 1, arc)
    return bool(other != NONE and strands.arcs[other, 1] == strands.arcs[arc, 1])


@subroutine
def _joins_forks(strands: _Strands, arc: int) -> bool:
    """Whether the arc's tail has two in-arcs, and its head two out-arcs."""
    first, last = strands.far[strands.arcs[arc, 0]], strands.far[strands.arcs[arc, 1]]
    return degree(strands.at, 2 * first) == 2 and degree(strands.at, 2 * last + 1) == 2


@subroutine
def _replace(strands: _Strands, arc: int, old: int, new: int) -> None:
    """At both ports of `arc`."""
    for port in (2 * strands.arcs[arc, 0] + 1, 2 * strands.arcs[arc, 1]):
        strands.at[port, 0 if strands.at[port, 0] == old else 1] = new


@subroutine
def _push(strands: _Strands, arc: int) -> None:
    if arc != NONE and not strands.stacked[arc]:
        strands.stack[0] += 1
        strands.stack[strands.stack[0]], strands.stacked[arc] = arc, True
