"""Edmonds' blossom search, on one alternating forest that outlives its augmentations.

Every free node roots a tree, and all trees grow breadth first together. When two meet, we augment
and dissolve those two alone. The others keep what they have learnt, so a dead tree is grown once.
Blossoms are sets in a union-find, and paths are recovered from Gabow's labels (JACM 23, 1976).
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import NONE, Bytes, Ints, Longs, Table
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.matching.wide import WideGraph

UNSEEN, EVEN, ODD = 0, 1, 2


def record(fields: list[tuple[str, type]]) -> np.dtype[Any]:
    """A type whose fields are attributes, with or without numba. numpy keeps the name `base`."""
    return np.dtype((np.record, np.dtype(fields, align=True)))


# One record for each node, so that looking at a neighbour costs one cache line.
_NODE = record(
    [
        ("mate", np.int32),
        ("root", np.int32),
        ("next", np.int32),  # the nodes of a tree form a list that starts at its root
        ("link", np.int32),  # union-find link towards the base of the blossom
        ("source", np.int32),  # why it is even: its grandparent, or one end of a blossom's bridge
        ("across", np.int32),  # the bridge's other end
        ("stamp", np.int32),  # the last search for a common ancestor that passed here
        ("label", np.uint8),
        ("queued", np.bool_),
        ("wanted", np.bool_),  # another tree has found it taken
    ]
)
_HEAD, _TAIL, _SEARCHES, _COVERED, _STEPS = range(5)
# Stamps have 32 bits and must not come round again. One scan makes fewer searches than this.
_MOST_SEARCHES = 2**31
#: How many steps are taken between looks at the clock.
SLICE = 500_000


class _Forest(NamedTuple):
    node: Annotated[NDArray[Any], 1, _NODE]
    queue: Ints
    stack: Table
    counters: Longs


def grow_forest(
    graph: WideGraph, mate: Ints, required: int, enough: int, steps: int, run: Run | None = None
) -> tuple[Bytes, int]:
    """Change `mate` in place until it covers as many of the nodes 0..required-1 as possible.

    None of those is ever uncovered; the other nodes are optional. Stops early once `enough` more
    are covered, after `steps` steps, or at the deadline of `run`. A step is a node or an arc
    scanned, or a union-find link followed, and all other work is proportional to these.

    Returns the nodes' labels and, if steps or time ran out, how many more would be enough; else 0.
    """
    forest, until = _planted(mate, required), SLICE
    while (wanting := _advance(graph, forest, required, enough, min(until, steps))) and (
        until < steps
        and forest.counters[_SEARCHES] < _MOST_SEARCHES
        and not (run and run.expired())
    ):
        until += SLICE
    return _read(forest, mate), wanting


@kernel
def _planted(mate: Ints, required: int) -> _Forest:
    n = len(mate)
    forest = _Forest(
        np.zeros(n, _NODE),
        np.empty(n + 1, np.int32),
        np.empty((n + 1, 2), np.int32),
        np.zeros(5, np.int64),
    )
    for v in range(n):
        forest.node[v].mate = mate[v]
        if v < required and mate[v] == NONE:
            _plant(forest, v)
    return forest


@kernel
def _advance(graph: WideGraph, forest: _Forest, required: int, enough: int, until: int) -> int:
    """Go on until so many steps are taken in all. Returns what is then wanting, as above."""
    counters = forest.counters
    while counters[_HEAD] != counters[_TAIL] and counters[_COVERED] < enough:
        if counters[_STEPS] >= until or counters[_SEARCHES] >= _MOST_SEARCHES:
            return int(enough - counters[_COVERED])
        _scan(graph, forest, _pop(forest), required)
    return 0


@kernel
def _read(forest: _Forest, mate: Ints) -> Bytes:
    label = np.empty(len(mate), np.uint8)
    for v in range(len(mate)):
        mate[v] = forest.node[v].mate
        label[v] = forest.node[v].label
    return label


@subroutine
def _scan(graph: WideGraph, forest: _Forest, v: int, required: int) -> None:
    node, first, end = forest.node, np.int64(graph.indptr[v]), np.int64(graph.indptr[v + 1])
    forest.counters[_STEPS] += 1 + end - first
    if node[v].label == EVEN and v >= required:
        _flip_to_root(forest, v, NONE)  # uncover an optional node to cover the root
    elif node[v].label == EVEN:
        for arc in range(first, end):
            _follow(forest, v, graph.indices[arc])
            if node[v].label != EVEN:
                break
    else:
        # Its tree was dissolved: offer it to the trees that it stood in the way of.
        for arc in range(first, end):
            w = graph.indices[arc]
            if node[v].label == UNSEEN and node[w].label == EVEN:
                _follow(forest, w, v)


@subroutine
def _follow(forest: _Forest, v: int, w: int) -> None:
    """Act on the edge from the even node v to w."""
    node = forest.node
    if node[w].label == ODD:
        if node[w].root != node[v].root:
            node[w].wanted = True
    elif node[w].label == UNSEEN and node[w].mate != NONE:
        _grow(forest, v, w)
    elif node[w].label == UNSEEN:
        _flip_to_root(forest, v, w)
        node[w].mate = v
    elif node[w].root != node[v].root:
        _flip_to_root(forest, v, w)
        _flip_to_root(forest, w, v)
    elif _base(forest, v) != _base(forest, w):
        top = _common_ancestor(forest, v, w)
        _shrink(forest, v, w, top)
        _shrink(forest, w, v, top)


@subroutine
def _plant(forest: _Forest, v: int) -> None:
    root = forest.node[v]
    root.label, root.root, root.link = EVEN, v, v
    root.next = root.source = root.across = NONE
    _push(forest, v)


@subroutine
def _grow(forest: _Forest, v: int, w: int) -> None:
    """Hang the matched edge at w below the even node v."""
    x = forest.node[w].mate
    odd, even, root = forest.node[w], forest.node[x], forest.node[forest.node[v].root]
    odd.label, even.label = ODD, EVEN
    odd.root = even.root = root.root
    even.link, even.source, even.across = x, v, NONE
    odd.next, even.next, root.next = x, root.next, w
    _push(forest, x)


@subroutine
def _base(forest: _Forest, v: int) -> int:
    node = forest.node
    while node[v].link != v:
        node[v].link = node[node[v].link].link
        v = node[v].link
        forest.counters[_STEPS] += 1
    return v


@subroutine
def _common_ancestor(forest: _Forest, v: int, w: int) -> int:
    """Climb from v and w by turns, so that the cost is that of the blossom, not of the tree."""
    forest.counters[_SEARCHES] += 1
    stamp = np.int32(forest.counters[_SEARCHES])
    while True:
        if v != NONE:
            v = _base(forest, v)
            if forest.node[v].stamp == stamp:
                return v
            forest.node[v].stamp = stamp
            v = forest.node[v].source
        v, w = w, v


@subroutine
def _shrink(forest: _Forest, v: int, w: int, top: int) -> None:
    """Merge the tree path from v up to `top` into the blossom that the bridge v-w closes."""
    below = _base(forest, v)
    while below != top:
        even = forest.node[below]
        odd = forest.node[even.mate]
        even.link = odd.link = top
        odd.label, odd.source, odd.across = EVEN, v, w
        _push(forest, even.mate)
        below = _base(forest, even.source)


@subroutine
def _flip_to_root(forest: _Forest, v: int, w: int) -> None:
    """Match the even node v to w, flip the path from v to its root, and dissolve that tree."""
    node, stack = forest.node, forest.stack
    root = node[v].root
    stack[0, 0], stack[0, 1], size = v, w, 1
    while size:
        size -= 1
        v, w = stack[size, 0], stack[size, 1]
        old, node[v].mate = node[v].mate, w
        if old == NONE or node[old].mate != v:
            continue
        source, across = node[v].source, node[v].across
        if across == NONE:
            node[old].mate = source
            stack[size, 0], stack[size, 1] = source, old
            size += 1
        else:
            stack[size, 0], stack[size, 1] = source, across
            stack[size + 1, 0], stack[size + 1, 1] = across, source
            size += 2
    forest.counters[_COVERED] += 1
    _dissolve(forest, root)


@subroutine
def _dissolve(forest: _Forest, v: int) -> None:
    while v != NONE:
        forest.node[v].label = UNSEEN
        if forest.node[v].wanted:
            _push(forest, v)
        v = forest.node[v].next


@subroutine
def _push(forest: _Forest, v: int) -> None:
    if not forest.node[v].queued:
        forest.node[v].queued = True
        tail = forest.counters[_TAIL]
        forest.queue[tail] = v
        forest.counters[_TAIL] = tail + 1 if tail + 1 < len(forest.queue) else 0


@subroutine
def _pop(forest: _Forest) -> int:
    head = forest.counters[_HEAD]
    forest.counters[_HEAD] = head + 1 if head + 1 < len(forest.queue) else 0
    v = forest.queue[head]
    forest.node[v].queued = False
    return int(v)
