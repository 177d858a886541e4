"""Finding *protrusions*: sets of vertices that few edges leave. Those edges are their *exits*.

From a seed, send edge-disjoint paths to faraway vertices. When no more can get away, the vertices
still in reach are such a set. Taking in one of its neighbours and going on gives a chain of larger
ones, as in FlowCutter (Hamann and Strasser, 2018). The search is local, so it may miss a
protrusion, but the exits of what it returns have been counted.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.graphs.adjacency import arc_from
from tsp12.solvers.graphs.jit import kernel, subroutine

#: A protrusion of the size sought holds about this many seeds.
SEEDS = 24
#: A vertex is far away once the search has passed this many times the size sought.
FAR = 4


def small_cuts(graph: Graph, least: int, size: int, most_exits: int) -> list[list[int]]:
    """Protrusions of `least` to `size` vertices, in about linear time. Fewest exits come first.

    >>> bells = Graph.from_edges(6, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)])
    >>> small_cuts(bells, 1, 3, 1)
    [[0, 1, 2], [3, 4, 5]]
    """
    seeds = np.random.default_rng(size).permutation(np.flatnonzero(graph.degrees()))
    chains, lengths = _chains(
        graph, ints(seeds[: SEEDS * (1 + len(seeds) // size)]), size, most_exits
    )
    found = {
        (exits, -int(lengths[i, exits]), *np.sort(chains[i, : lengths[i, exits]]).tolist())
        for i, exits in np.argwhere(lengths >= least).tolist()
    }
    return [list(protrusion[2:]) for protrusion in sorted(found)]


class Outflow(NamedTuple):
    #: The vertices of the protrusion so far, and after them those of the latest search.
    queue: Ints
    #: The vertex from which the search came to each, or NONE if it is not in the queue.
    parent: Ints
    #: 1 on the arcs that a path takes, and -1 on their reverses. It holds for the seed in `owner`.
    flow: Ints
    owner: Ints


@kernel
def _chains(graph: Graph, seeds: Ints, size: int, most_exits: int) -> tuple[Table, Table]:
    """For each seed: vertices, and for each number of exits how many of them make such a set."""
    n, arcs = len(graph.indptr) - 1, len(graph.indices)
    state = Outflow(
        np.zeros(n + size, np.int32),
        np.full(n, NONE, np.int32),
        np.zeros(arcs, np.int32),
        np.full(arcs, NONE, np.int32),
    )
    chains = np.empty((len(seeds), size), np.int32)
    lengths = np.zeros((len(seeds), most_exits + 1), np.int32)
    for i in range(len(seeds)):
        _grow(graph, state, seeds[i], size, lengths[i])
        for k in range(size):
            chains[i, k] = state.queue[k]
    return chains, lengths


@subroutine
def _grow(graph: Graph, state: Outflow, seed: int, size: int, lengths: Ints) -> None:
    source, held, paths = seed, 0, 0
    while source != NONE and held < size and paths < len(lengths):
        end = _search(graph, state, seed, source, held, FAR * size)
        if end <= size:
            held = end
            exits, source = _exits(graph, state, held, seed)
            if exits < len(lengths):
                lengths[exits] = held
            continue
        v, paths = state.queue[end - 1], paths + 1
        while v != source:
            _send(state, seed, arc_from(graph, state.parent[v], v), 1)
            _send(state, seed, arc_from(graph, v, state.parent[v]), -1)
            v = state.parent[v]
        for k in range(held, end):
            state.parent[state.queue[k]] = NONE
    for k in range(held):
        state.parent[state.queue[k]] = NONE


@subroutine
def _search(graph: Graph, state: Outflow, seed: int, source: int, held: int, far: int) -> int:
    """Search breadth first along arcs that no path takes. Returns the length of the queue."""
    state.queue[held], state.parent[source] = source, source
    head, end = held, held + 1
    while head < end < far:
        v, head = state.queue[head], head + 1
        for arc in range(graph.indptr[v], graph.indptr[v + 1]):
            w = graph.indices[arc]
            if state.parent[w] == NONE and (state.owner[arc] != seed or state.flow[arc] < 1):
                state.queue[end], state.parent[w] = w, v
                end += 1
    return end


@subroutine
def _exits(graph: Graph, state: Outflow, held: int, seed: int) -> tuple[int, int]:
    """How many edges leave the protrusion, and where one of them leads. Seeds differ in which."""
    exits, beyond = 0, NONE
    for k in range(held):
        v = state.queue[k]
        for w in graph.indices[graph.indptr[v] : graph.indptr[v + 1]]:
            if state.parent[w] == NONE:
                exits += 1
                beyond = w if (seed + held) % exits == 0 else beyond
    return exits, beyond


@subroutine
def _send(state: Outflow, seed: int, arc: int, amount: int) -> None:
    state.flow[arc] = amount + (state.flow[arc] if state.owner[arc] == seed else 0)
    state.owner[arc] = seed
