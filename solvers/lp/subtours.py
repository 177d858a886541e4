"""Finding the subtour constraints x(E(S)) <= |S| - 1 that a fractional solution breaks.

Join each vertex to a depot by what it lacks of 2. A set S breaks its constraint just when less than
2 leaves it, so that less than 2 can flow from one of its vertices to the depot.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Floats, Ints, Table, ints
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.graphs.jit import kernel, subroutine

#: Above the 1e-7 by which HiGHS may break a constraint, so that none is found twice.
TOLERANCE = 1e-6
#: An arc with less room than this is full.
_FULL = 1e-10


class Flows(NamedTuple):
    """Arc 2e runs along edge e, and arc 2e + 1 runs back. The depot is the last vertex."""

    #: The arcs out of v are `arcs[first[v] : first[v + 1]]`.
    first: Ints
    arcs: Ints
    head: Ints
    room: Floats
    #: Scratch: the vertices in the order of a search, and the arc by which it reached each.
    queue: Ints
    arrival: Ints
    #: Scratch: the last search that reached each vertex, and then the number of searches.
    visit: Ints


def violated_sets(
    n: int, edges: Table, x: Floats, run: Run, *, by: float = TOLERANCE, proper: bool = False
) -> list[Ints]:
    """Some sets that break their constraints `by` so much, and none only if there are none.

    No vertex may have more than 2 of x. With `proper`, the set of all vertices is exempt.
    """
    lack = 2 - np.bincount(edges.ravel(), x.repeat(2), n)
    spokes = np.column_stack([np.arange(n), np.full(n, n)])
    network = _network(n + 1, np.concatenate([edges, spokes]), np.concatenate([x, lack]))

    def sets_without(sinks: list[int], sources: Ints) -> list[Ints]:
        is_sink = np.zeros(n + 1, np.bool_)
        is_sink[[*sinks, n]] = True
        found = _sweep(network._replace(room=network.room.copy()), sources, is_sink, 2 - 2 * by)
        return [np.sort(subset) for subset in found]

    # In a random order, most vertices soon have a sink nearby.
    everyone = ints(np.random.default_rng(0).permutation(n))
    if not proper or lack.sum() >= 2 - by:
        return sets_without([], everyone)
    # If nothing is lacking, a set that holds 0 is violated just when the other vertices are.
    if (found := sets_without([0], everyone)) or lack.sum() < by:
        return found
    around_zero = (sets_without([other], ints([0])) for other in on_time(range(1, n), run))
    return next(filter(None, around_zero), [])


def _network(n: int, edges: Table, weight: Floats) -> Flows:
    edges, room = edges[weight > _FULL], weight[weight > _FULL].repeat(2)
    tail = edges.ravel()
    arcs = np.argsort(tail, kind="stable")
    first = tail[arcs].searchsorted(np.arange(n + 1))
    queue, arrival = np.full((2, n), NONE, np.int32)
    head = ints(edges[:, ::-1]).ravel()
    return Flows(ints(first), ints(arcs), head, room, queue, arrival, np.zeros(n + 1, np.int32))


@kernel
def _sweep(network: Flows, order: Ints, is_sink: Flags, enough: float) -> list[Ints]:
    """Try each vertex as the source. It then becomes a sink: the sets that hold it are done.

    Its flow can stay, since a flow between sinks takes as much out of any set as it brings in.
    """
    found = []
    for source in order:
        if not is_sink[source]:
            size = _trapped(network, source, is_sink, enough)
            if size:
                found.append(network.queue[:size].copy())
            is_sink[source] = True
    return found


@subroutine
def _trapped(network: Flows, source: int, is_sink: Flags, enough: float) -> int:
    """0 if `enough` can flow from `source` to the sinks.

    Otherwise the size of the source's side of a minimum cut, which is left at the front of `queue`.
    """
    flow = 0.0
    while flow < enough:
        size = _search(network, source, is_sink)
        if not is_sink[network.queue[size - 1]]:
            return size
        flow += _push(network, source, network.queue[size - 1])
    return 0


@subroutine
def _search(network: Flows, source: int, is_sink: Flags) -> int:
    """Search along arcs with room, up to the first sink. Returns how many vertices it reached."""
    queue, visit = network.queue, network.visit
    # A new mark for each search spares us from clearing the old ones.
    visit[-1] += 1
    queue[0], visit[source], done, size = source, visit[-1], 0, 1
    while done < size:
        for i in range(network.first[queue[done]], network.first[queue[done] + 1]):
            arc = network.arcs[i]
            v = network.head[arc]
            if visit[v] != visit[-1] and network.room[arc] > _FULL:
                queue[size], visit[v], network.arrival[v] = v, visit[-1], arc
                size += 1
                if is_sink[v]:
                    return size
        done += 1
    return size


@subroutine
def _push(network: Flows, source: int, sink: int) -> float:
    """Fill the path that the search found. Returns how much it took."""
    amount, v = 2.0, sink
    while v != source:
        amount = min(amount, network.room[network.arrival[v]])
        v = network.head[network.arrival[v] ^ 1]
    v = sink
    while v != source:
        network.room[network.arrival[v]] -= amount
        network.room[network.arrival[v] ^ 1] += amount
        v = network.head[network.arrival[v] ^ 1]
    return amount
