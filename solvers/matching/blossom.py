"""Maximum matching in a general graph, by a greedy start and then two searches.

The search of `forest` is the faster on every family that we have measured, but may take n m steps.
So it gets about sqrt(n) m of them, and `phases` finishes what it leaves. Together they cost
O(sqrt(n) m alpha(m, n)), where alpha is the inverse of Ackermann's function. That is O(n^2.5).
"""

from math import isqrt

import numpy as np

from tsp12.arrays import NONE, Bytes, Ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.matching.forest import grow_forest
from tsp12.solvers.matching.karp_sipser import extend_greedily
from tsp12.solvers.matching.phases import augment_in_phases
from tsp12.solvers.matching.wide import WideGraph

_NO_LIMIT = 2**62


def maximum_matching(graph: Graph, start: Ints | None = None, phases: bool = False) -> Ints:
    """A largest set of disjoint edges. O(sqrt(n) m alpha(m, n)).

    Args:
        graph: Any graph.
        start: A matching, as mates. A vertex that it covers stays covered.
        phases: Go from the greedy start straight to the phases of shortest augmenting paths.

    Returns:
        Each vertex's mate, or NONE.

    >>> maximum_matching(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3)])).tolist()
    [1, 0, 3, 2]
    """
    mate = np.full(graph.n, NONE, dtype=np.int32) if start is None else start.copy()
    cover_most(graph, mate, graph.n, phases)
    return mate


def cover_most(graph: Graph, mate: Ints, required: int, phases: bool = False) -> None:
    """Extend `mate` in place to cover as many of the nodes 0..required-1 as possible.

    None of those is ever uncovered. The other nodes are optional. The running time and `phases`
    are as for `maximum_matching`.
    """
    missing = extend_greedily(graph, mate.reshape(-1, 1), required)
    if enough := required if required < graph.n else 2 * missing:
        augment(WideGraph.of(graph), mate, required, enough, 0 if phases else passes(graph.n))


def passes(n: int) -> int:
    """How many times the forest may go over a graph that about sqrt(n) phases would finish."""
    return 1 + isqrt(n)


def augment(
    graph: WideGraph,
    mate: Ints,
    required: int,
    enough: int,
    forest_passes: int,
    run: Run | None = None,
) -> bool:
    """`cover_most` without the greedy start, by the forest for so many passes and then by phases.

    Stops early once `enough` more nodes are covered, since proving that the last is beyond help can
    take longer than all the rest. Returns False if the deadline of `run` came first.
    """
    if forest_passes:
        steps = forest_passes * (len(mate) + len(graph.indices))
        _, enough = grow_forest(graph, mate, required, enough, steps, run)
    return enough <= 0 or augment_in_phases(graph, mate, required, enough, run)


def labels(graph: Graph | WideGraph, mate: Ints, required: int) -> Bytes:
    """The Gallai-Edmonds decomposition, from a matching that `cover_most` cannot improve.

    A required node is EVEN exactly when some such matching misses it. The ODD nodes are a
    Tutte-Berge barrier, which proves that none covers more. With nothing to augment, the forest is
    grown once, in O(m log n).
    """
    return grow_forest(WideGraph.of(graph), mate, required, required, _NO_LIMIT)[0]
