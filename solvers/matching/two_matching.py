"""Maximum 2-matching, by Tutte's reduction to a matching.

In the gadget graph a vertex is two *slots*, and an edge is two adjacent *ports*, one at each end.
A port is adjacent to both slots of its vertex. An edge is in the 2-matching when its ports are
matched to slots, and out of it when they are matched to each other.

The gadget has 2n + 2m nodes, yet the running time is that of a matching on n vertices. Every port
stays matched, so an augmenting path runs from slot to slot, and a third of its nodes are slots.
Hence O(sqrt(n)) phases suffice. A new blossom's base is a slot, a slot's mate or a slot's parent,
so only O(n) nodes are ever above another in the union-find, and its factor is still alpha(m, n).
"""

from typing import Any

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.links import edge_count, edges_of, no_links
from tsp12.solvers.matching.blossom import augment, labels, passes
from tsp12.solvers.matching.forest import EVEN, ODD, grow_forest
from tsp12.solvers.matching.karp_sipser import extend_greedily
from tsp12.solvers.matching.phases import phase
from tsp12.solvers.matching.wide import WideGraph

# The gadget is five times the graph, so a denser graph than this first tries a sample of its edges.
_DENSE_DEGREE = 32
_SAMPLE_DEGREE = 4
# How many times `larger_two_matching` lets the forest go over the gadget.
_PASSES = 8
# With no more vertices and edges than this, it takes milliseconds, and its bound is worth those.
_QUICK = 10_000


def maximum_two_matching(graph: Graph, start: Table | None = None, phases: bool = False) -> Table:
    """A largest set of edges with at most two at each vertex. O(sqrt(n) m alpha(m, n)).

    It is a minimum-cost cycle cover without its 2-edges.

    Args:
        graph: Any graph.
        start: The links of a 2-matching. No vertex ends with a lower degree than it has there.
        phases: Go from the greedy start straight to the phases of shortest augmenting paths.

    Returns:
        Its links.

    >>> edge_count(maximum_two_matching(Graph.from_edges(4, [(0, 1), (0, 2), (0, 3)])))
    2
    """
    return two_matching_in_time(graph, None, start, phases)[0]


def two_matching_in_time(
    graph: Graph, run: Run | None, start: Table | None = None, phases: bool = False
) -> tuple[Table, int]:
    """`maximum_two_matching`, as far as the deadline of `run` allows.

    Returns the links, and how many edges they may be short of maximum: 0 if it finished.
    """
    links = no_links(graph.n) if start is None else start.copy()
    most = extend_greedily(graph, links, graph.n) + edge_count(links)
    if edge_count(links) < most and 2 * graph.m > _DENSE_DEGREE * graph.n:
        _augment_links(_sample(graph, links), links, most, phases, run)
    if edge_count(links) == most or _augment_links(graph, links, most, phases, run):
        return links, 0
    return links, most - edge_count(links)


def larger_two_matching(graph: Graph, start: Table, phases: bool = False) -> Table:
    """The links of a larger 2-matching than `start`, if there is one. O(m alpha(m, n)).

    It follows as many augmenting paths as it finds in that time. `start` and `phases` are as for
    `maximum_two_matching`.
    """
    links, (gadget, mate) = start.copy(), _gadget(graph, start)
    nodes = wanting = len(mate)
    if not phases:
        _, wanting = grow_forest(
            gadget, mate, nodes, nodes, _PASSES * (nodes + len(gadget.indices))
        )
    if wanting:
        phase(gadget, mate)
    _read_links(graph, mate, links)
    return links


def barrier(graph: Graph, links: Table) -> tuple[Flags, Flags]:
    """Disjoint vertex sets (U, W) that prove the 2-matching `links` maximum.

    No 2-matching has more than 2|U| + |E[W]| + sum(|K| + floor(|E[K, W]| / 2)) edges, where K runs
    over the components of G - U - W. For these sets, `links` has that many.
    """
    if edge_count(links) == graph.n:
        return np.zeros(graph.n, dtype=np.bool_), np.zeros(graph.n, dtype=np.bool_)
    gadget, mate = _gadget(graph, links)
    label = labels(gadget, mate, len(mate))
    slots = graph.indptr[:-1] + 2 * np.arange(graph.n)
    even_nodes = np.add.reduceat(label == EVEN, slots, dtype=np.int64)
    return label[slots] == ODD, (label[slots] == EVEN) & (even_nodes == 2)


def plain_witness(graph: Graph, links: Table) -> dict[str, Any]:
    """The `barrier`, as a certificate holds it."""
    full, slack = map(np.flatnonzero, barrier(graph, links))
    return {"cover_u": full.tolist(), "cover_w": slack.tolist()}


def _sample(graph: Graph, links: Table) -> Graph:
    """The edges of `links`, and a few scattered ones at each vertex."""
    tails = np.flatnonzero(graph.degrees()).repeat(_SAMPLE_DEGREE)
    arcs = np.random.default_rng(0).integers(graph.indptr[tails], graph.indptr[tails + 1])
    sample = np.column_stack([tails, graph.indices[arcs]])
    return Graph.from_edges(graph.n, np.concatenate([sample, edges_of(links)]))


def _augment_links(graph: Graph, links: Table, most: int, phases: bool, run: Run | None) -> bool:
    """Whether it finished. It does on a small graph, whatever the time."""
    if graph.n + graph.m <= _QUICK:
        run = None
    elif run and run.expired():
        return False
    gadget, mate = _gadget(graph, links)
    enough = 2 * (most - edge_count(links))
    finished = augment(gadget, mate, len(mate), enough, 0 if phases else passes(graph.n), run)
    _read_links(graph, mate, links)
    return finished


@subroutine
def _slot(graph: Graph, v: int) -> int:
    """The first of v's two slots. Its ports follow them, which keeps a search in cache."""
    return int(graph.indptr[v] + 2 * v)


@subroutine
def _port(v: int, arc: int) -> int:
    return arc + 2 * v + 2


@kernel
def _gadget(graph: Graph, links: Table) -> tuple[WideGraph, Ints]:
    """The gadget graph, and the matching in it that stands for `links`."""
    n, arcs = len(links), len(graph.indices)
    gadget = WideGraph(np.empty(2 * n + arcs + 1, np.uint32), np.empty(5 * arcs, np.int32))
    mate = np.full(2 * n + arcs, NONE, np.int32)
    # Rows are sorted, so the arcs into w come by in the order of the arcs out of it.
    reverse = graph.indptr.copy()
    for v in range(n):
        first, count = graph.indptr[v], graph.indptr[v + 1] - graph.indptr[v]
        slot = _slot(graph, v)
        gadget.indptr[slot], gadget.indptr[slot + 1] = 5 * first, 5 * first + count
        for i in range(count):
            w, port, row = (
                graph.indices[first + i],
                _port(v, first + i),
                5 * first + 2 * count + 3 * i,
            )
            twin = _port(w, reverse[w])
            reverse[w] += 1
            gadget.indices[5 * first + i] = gadget.indices[5 * first + count + i] = port
            gadget.indptr[port] = row
            gadget.indices[row], gadget.indices[row + 1] = slot, slot + 1
            gadget.indices[row + 2] = mate[port] = twin
            for side in range(2):
                if links[v, side] == w:
                    mate[port], mate[slot + side] = slot + side, port
    gadget.indptr[-1] = 5 * arcs
    return gadget, mate


@kernel
def _read_links(graph: Graph, mate: Ints, links: Table) -> None:
    for v in range(len(links)):
        for side in range(2):
            port = mate[_slot(graph, v) + side]
            links[v, side] = NONE if port == NONE else graph.indices[port - _port(v, 0)]
