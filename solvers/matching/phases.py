"""Maximum matching in phases of shortest augmenting paths (Gabow, arXiv:1703.03998).

A phase augments along a maximal set of disjoint shortest augmenting paths, so the next phase's
paths are longer. After sqrt(n) phases, only O(sqrt(n)) disjoint paths of such a length fit into the
graph, and so O(sqrt(n)) more phases finish (Hopcroft and Karp, SIAM J. Comput. 2, 1973).

`levels` finds the tight edges, and some blossoms to contract. In the graph that these make, every
augmenting path stands for a shortest one, and a depth-first search finds a maximal set of them.

A phase makes O(m) operations on a union-find, and is linear otherwise. So it costs O(m alpha(m, n))
with Tarjan's inverse of Ackermann's function. That is O(m) once m >= n log n, and so always O(n^2).
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.matching.forest import EVEN, UNSEEN
from tsp12.solvers.matching.levels import find_levels, is_tight
from tsp12.solvers.matching.trees import (
    Trees,
    absorb,
    base_of,
    grow,
    make_even,
    no_trees,
    parent_of,
    trace,
)
from tsp12.solvers.matching.wide import Offsets, WideGraph


def augment_in_phases(
    graph: WideGraph, mate: Ints, required: int, enough: int, run: Run | None = None
) -> bool:
    """Change `mate` in place until it covers as many of the nodes 0..required-1 as possible.

    None of those is ever uncovered. Stops early once `enough` more are covered. Returns False if
    the deadline of `run` came first.
    """
    if required < len(mate):
        doubled, both = _doubled(graph, mate, required)
        finished = augment_in_phases(doubled, both, len(both), 2 * enough, run)
        mate[:] = np.where(both[: len(mate)] < len(mate), both[: len(mate)], NONE)
        return finished
    while enough > 0:
        if run and run.expired():
            return False
        if not (paths := phase(graph, mate)):
            break
        enough -= 2 * paths
    return True


def phase(graph: WideGraph, mate: Ints) -> int:
    """Augment `mate` along a maximal set of disjoint shortest augmenting paths, and count them."""
    identity = np.arange(len(mate), dtype=np.int32)
    levels, contracted = no_trees(mate, identity), no_trees(mate, identity.copy())
    time = find_levels(graph, levels, contracted.owner)
    return time and _augment_along_tight_paths(graph, levels, contracted, time)


class _Descent(NamedTuple):
    """A depth-first search of the contracted graph. A level is the step at which it was given."""

    trees: Trees
    #: The nodes with one owner form a list that starts at the owner.
    fellow: Ints
    next_arc: Offsets
    #: The nodes that are being scanned, the deepest last.
    stack: Ints
    counters: Ints


_HEIGHT, _STEP = range(2)


@kernel
def _augment_along_tight_paths(graph: WideGraph, levels: Trees, trees: Trees, time: int) -> int:
    n, mate, owner = len(trees.mate), trees.mate, trees.owner
    fellow, stack = np.full(n, NONE, np.int32), np.empty(n, np.int32)
    for v in range(n):
        if owner[v] != v:
            fellow[v], fellow[owner[v]] = fellow[owner[v]], v
    descent = _Descent(trees, fellow, graph.indptr.copy(), stack, np.zeros(2, np.int32))
    # The edges to be matched: first those between owners, then those inside blossoms.
    edges, count, paths = np.empty((n // 2, 2), np.int32), 0, 0
    for root in range(n):
        if mate[root] == NONE and trees.node[root].label == UNSEEN:
            v, w = _search_from(graph, descent, levels, time, root)
            if v != NONE:
                edges[count, 0], edges[count, 1] = v, w
                count, paths = trace(trees, v, root, edges, count + 1), paths + 1
    for row in range(count):
        for v in edges[row]:
            count = trace(levels, v, owner[v], edges, count)
    for row in range(count):
        mate[edges[row, 0]], mate[edges[row, 1]] = edges[row, 1], edges[row, 0]
    return paths


@subroutine
def _search_from(
    graph: WideGraph, descent: _Descent, levels: Trees, time: int, root: int
) -> tuple[int, int]:
    """The last edge of an augmenting path from `root`, or NONEs. What it visits is used up."""
    trees, counters = descent.trees, descent.counters
    counters[_HEIGHT] = 0
    make_even(trees, root, NONE, NONE, _next_step(descent))
    _enter(descent, root)
    while counters[_HEIGHT]:
        v = descent.stack[counters[_HEIGHT] - 1]
        if descent.next_arc[v] == graph.indptr[v + 1]:
            counters[_HEIGHT] -= 1
            continue
        w = graph.indices[descent.next_arc[v]]
        descent.next_arc[v] += 1
        if not is_tight(levels, v, w, time):
            continue
        target = trees.owner[w]
        if trees.node[target].label == EVEN:
            _shrink_from_above(descent, v, w)
        elif trees.node[target].label == UNSEEN and trees.mate[target] != NONE:
            _enter(descent, grow(trees, v, w, _next_step(descent)))
        elif trees.node[target].label == UNSEEN:
            make_even(trees, target, NONE, NONE, 0)  # level 0 keeps later searches off it
            return v, int(w)
    return NONE, NONE


@subroutine
def _shrink_from_above(descent: _Descent, v: int, w: int) -> None:
    """Take the bridge v-w only if w is below v, which is when w's blossom is the younger.

    The odd node nearest to v is scanned first. So all that is left to scan lies on the path to the
    node being scanned, and a path that is found takes it all: nothing is lost to later searches.
    """
    trees = descent.trees
    top, base = base_of(trees, v), base_of(trees, w)
    while trees.node[base].level > trees.node[top].level:
        absorb(trees, base, top, w, v, _next_step(descent))
        _enter(descent, trees.mate[base])
        base = parent_of(trees, base)


@subroutine
def _enter(descent: _Descent, v: int) -> None:
    """Stack the nodes that the even node v owns."""
    while v != NONE:
        descent.stack[descent.counters[_HEIGHT]] = v
        descent.counters[_HEIGHT] += 1
        v = descent.fellow[v]


@subroutine
def _next_step(descent: _Descent) -> int:
    descent.counters[_STEP] += 1
    return int(descent.counters[_STEP])


def _doubled(graph: WideGraph, mate: Ints, required: int) -> tuple[WideGraph, Ints]:
    """Two copies of the graph and its matching, with each optional node joined to its twin.

    Free twins are matched to each other, and augmenting uncovers nothing. So a maximum matching
    covers every optional node, and in each copy as many of the others as can be covered.
    """
    n, nodes = len(mate), np.arange(len(mate), dtype=np.int32)
    rows = graph.indptr.astype(np.int64)
    heads = np.insert(graph.indices, rows[required + 1 :], nodes[required:] + n)
    rows[required + 1 :] += np.arange(1, n - required + 1)
    first = np.where((mate == NONE) & (nodes >= required), nodes + n, mate)
    indptr = np.concatenate([rows, rows[-1] + rows[1:]]).astype(np.uint32)
    doubled = WideGraph(indptr, np.concatenate([heads, (heads + n) % (2 * n)]))
    return doubled, np.concatenate([first, np.where(first == NONE, NONE, (first + n) % (2 * n))])
