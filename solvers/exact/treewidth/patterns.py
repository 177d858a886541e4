"""The ways in which paths can pass through a set of edges, as the rest of the graph sees them.

The *border* is the vertices that have other edges too. A *pattern* says of each that the paths miss
it here, pass through it, or lead from it to a certain other border vertex. Or the vertex is
*loose*: its path ends inside, which the parts of a Hamiltonian cycle never do. A pattern is packed
into an integer, with four bits for each *slot* of the border.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import NONE, Ints, Longs, Table
from tsp12.solvers.graphs.jit import kernel, subroutine

#: The four bits hold the slot at the other end of the path, their own if loose, or one of these.
MISSED, PASSED = 14, 15
MOST_SLOTS = 14

#: Tracing the paths of two patterns costs about as much as comparing this many pairs by degrees.
TRACE_WORK = 64
_HIGH_BITS = 0x88888888888888
#: These scatter the codes, and their product does not overflow.
_PRIME, _MIXER = 2_147_483_629, 2_654_435_761

#: The columns of a join's layout, which has a row for each vertex of either border: its slot on the
#: left, on the right and in the result, or NONE; the least and most edges that it may have; and
#: its code when loose, which is MISSED if the rest of the graph cannot tell the two apart.
LEFT, RIGHT, RESULT, LEAST, MOST, LOOSE = range(6)


#: A row for each pattern: its code, and the most edges with which it can be made.
Patterns = Annotated[NDArray[np.int64], 2]
CODE, EDGES = range(2)
#: An edge that may be left out or used, in that order, and one that must be used.
OPEN_EDGE = np.array([[MISSED << 4 | MISSED, 0], [0 << 4 | 1, 1]])
TAKEN_EDGE = OPEN_EDGE[1:]


class Spread(NamedTuple):
    """One side's patterns, by the rows of a layout."""

    #: The row at the other end of each row's path, which is itself if loose, or NONE.
    ends: Table
    #: Each row's degree, in four bits.
    degrees: Longs


@kernel
def join(
    left: Patterns, right: Patterns, layout: Table, spans: bool, allowed: int
) -> tuple[Patterns, Table, int]:
    """The patterns of the union of two disjoint sets of edges.

    Args:
        left: The patterns of one set.
        right: The patterns of the other.
        layout: How the three borders line up.
        spans: Whether a cycle is sought and the union touches every vertex, so that it may close.
        allowed: The most work to do.

    Returns:
        The patterns; for each, the first left and right pattern that make it with the most edges;
        and the work done. If that is more than was allowed, patterns are missing.
    """
    lefts, rights = len(left), len(right)
    ours = Spread(np.empty((lefts, len(layout)), np.int32), np.zeros(lefts, np.int64))
    theirs = Spread(np.empty((rights, len(layout)), np.int32), np.zeros(rights, np.int64))
    _spread(left, layout, LEFT, ours)
    _spread(right, layout, RIGHT, theirs)
    # Adding these sets a row's high bit if its degree is at least the least, or above the most.
    enough, excess = _HIGH_BITS, 0
    for row in range(len(layout)):
        enough -= int(layout[row, LEAST]) << 4 * row
        excess += 7 - int(layout[row, MOST]) << 4 * row
    most, bits = min(lefts * rights, allowed // TRACE_WORK + rights), 1
    while 1 << bits < 2 * most:
        bits += 1
    patterns, origins = np.empty((most, 2), np.int64), np.empty((most, 2), np.int32)
    # A hash table of the rows of `patterns`. With numba's own, a join takes a third longer.
    places, count, work = np.full(1 << bits, NONE, np.int32), 0, 0
    for i in range(lefts):
        work += rights
        if work > allowed:
            break
        for j in range(rights):
            degrees = ours.degrees[i] + theirs.degrees[j]
            if (degrees + enough) & ~(degrees + excess) & _HIGH_BITS == _HIGH_BITS:
                work += TRACE_WORK
                code = _traced(ours.ends[i], theirs.ends[j], degrees, layout, spans)
                if code == NONE:
                    continue
                at = code % _PRIME * _MIXER >> 20 & len(places) - 1
                while places[at] != NONE and patterns[places[at], CODE] != code:
                    at = at + 1 & len(places) - 1
                if places[at] == NONE:
                    places[at], patterns[count, CODE], patterns[count, EDGES] = count, code, -1
                    count += 1
                k, edges = places[at], left[i, EDGES] + right[j, EDGES]
                if edges > patterns[k, EDGES]:
                    patterns[k, EDGES], origins[k, LEFT], origins[k, RIGHT] = edges, i, j
    return patterns[:count].copy(), origins[:count].copy(), work


@subroutine
def _spread(patterns: Patterns, layout: Table, side: int, spread: Spread) -> None:
    row_of_slot = 0
    for row in range(len(layout)):
        if layout[row, side] != NONE:
            row_of_slot |= row << 4 * int(layout[row, side])
    for i in range(len(patterns)):
        for row in range(len(layout)):
            slot = layout[row, side]
            code = MISSED if slot == NONE else patterns[i, CODE] >> 4 * slot & 15
            spread.ends[i, row] = row_of_slot >> 4 * code & 15 if code < MISSED else NONE
            spread.degrees[i] |= (1 if code < MISSED else 2 * (code - MISSED)) << 4 * row


@subroutine
def _traced(ours: Ints, theirs: Ints, degrees: int, layout: Table, spans: bool) -> int:
    """The pattern that two make together, or NONE if they close a short cycle.

    A *joint* is a vertex at which a path of ours meets one of theirs. Sets of rows are bits.
    """
    pattern = joints = crossed = passed = 0
    for row in range(len(layout)):
        degree = degrees >> 4 * row & 15
        code = PASSED if degree else MISSED
        passed += degree == 2
        if degree == 1:
            end, rows = _follow(ours, theirs, row)
            crossed |= rows
            ends_inside = end == NONE or layout[end, RESULT] == NONE
            code = int(layout[row, LOOSE] if ends_inside else layout[end, RESULT])
        elif ours[row] != NONE:
            joints |= 1 << row
        if layout[row, RESULT] != NONE:
            pattern |= code << 4 * int(layout[row, RESULT])
    for row in range(len(layout)):
        if (joints & ~crossed) >> row & 1:
            end, rows = _follow(ours, theirs, row)
            if end == row:
                return pattern if spans and passed == len(layout) and rows == joints else NONE
    return pattern


@subroutine
def _follow(ours: Ints, theirs: Ints, start: int) -> tuple[int, int]:
    """Where the path or cycle from `start` ends, or NONE if inside, and the rows that it meets."""
    on_ours, row, rows = ours[start] != NONE, start, 0
    while True:
        ahead = ours[row] if on_ours else theirs[row]
        if ahead == row:
            return NONE, rows
        on_ours, row, rows = not on_ours, ahead, rows | 1 << ahead
        if row == start or (ours[row] if on_ours else theirs[row]) == NONE:
            return row, rows
