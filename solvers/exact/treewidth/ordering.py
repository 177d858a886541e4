"""Orders in which to eliminate the vertices of a graph so that the borders stay small.

Eliminating a vertex makes its neighbours adjacent. Its *width* is how many it has at that time.
The vertices below `terminals` are not eliminated.
"""

import heapq
from collections.abc import Iterator

import numpy as np

from tsp12.arrays import NONE, Ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.graphs.jit import kernel, subroutine

#: A sweep is tried from this many starts.
SWEEPS = 64
#: A table grows about this many times with each vertex on its border.
GROWTH = 3.5
_AHEAD, _BORDER, _BEHIND = range(3)


def least_fill(graph: Graph, widest: int, run: Run, terminals: int = 0) -> Iterator[int]:
    """Each time a vertex that adds the fewest edges, until all that are left are too wide."""
    around = {v: set(graph.neighbours(v).tolist()) for v in range(graph.n)}
    latest: dict[int, tuple[int, int, int, int]] = {}
    queue: list[tuple[int, int, int, int]] = []

    def rate(v: int) -> None:
        latest.pop(v, None)
        if len(near := around[v]) <= widest and v >= terminals:
            fill = sum(len(near - around[w]) - 1 for w in near)
            # Among equals the latest goes first, which grows one table rather than many.
            latest[v] = (fill, len(near), len(around), v)
            heapq.heappush(queue, latest[v])

    for v in on_time(range(graph.n), run):
        rate(v)
    while queue:
        entry = heapq.heappop(queue)
        if latest.get(v := entry[-1]) is entry:
            del latest[v]
            near = around.pop(v)
            for w in near:
                around[w] |= near
                around[w] -= {v, w}
            for w in near:
                rate(w)
            yield v


@kernel
def sweep(graph: Graph, widest: int, terminals: int) -> Ints:
    """An order that grows a single table, or an empty one if each that was tried is too wide.

    It may be wider than `least_fill`, but it never joins two large tables.
    """
    n = len(graph.indptr) - 1
    best, order = np.empty(0, np.int32), np.empty(n - terminals, np.int32)
    state, border, least = np.empty(n, np.int32), np.empty(n, np.int32), np.inf
    for attempt in range(SWEEPS):
        state[:] = _AHEAD
        start = terminals + attempt * (n - terminals) // SWEEPS
        cost = _swept(graph, start, attempt, widest, state, border, order)
        if cost < least:
            best, least = order.copy(), cost
    return best


@subroutine
def _swept(
    graph: Graph, start: int, salt: int, widest: int, state: Ints, border: Ints, order: Ints
) -> float:
    """Fill in `order`, each time with a border vertex that widens it least. Returns its cost."""
    terminals, width, cost = len(state) - len(order), 0, 0.0
    for step in range(len(order)):
        place, least = NONE, 2**62
        for i in range(width):
            # Among equals, half of the attempts take the oldest, and the others any.
            rank = (border[i] + 1) * (step + salt) * 40503 % 61 if salt % 2 else i
            rank += 64 * _ahead(graph, state, border[i])
            if border[i] >= terminals and rank < least:
                place, least = i, rank
        if place == NONE:
            while state[start] != _AHEAD:
                start = start + 1 if start + 1 < len(state) else terminals
            v = start
        else:
            v, width = border[place], width - 1
            for i in range(place, width):
                border[i] = border[i + 1]
        order[step], state[v] = v, _BEHIND
        for w in graph.indices[graph.indptr[v] : graph.indptr[v + 1]]:
            if state[w] == _AHEAD:
                state[w], border[width] = _BORDER, w
                width += 1
        if width > widest:
            return np.inf
        cost += GROWTH**width
    return cost


@subroutine
def _ahead(graph: Graph, state: Ints, v: int) -> int:
    count = 0
    for w in graph.indices[graph.indptr[v] : graph.indptr[v + 1]]:
        count += state[w] == _AHEAD
    return count
