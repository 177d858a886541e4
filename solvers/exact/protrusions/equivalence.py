"""When two protrusions are equivalent for paths, perhaps with their terminals in another order.

They are if one has the same number of edges more than the other in every way of passing through.
"""

from collections.abc import Sequence
from functools import cache
from itertools import permutations

import numpy as np

from tsp12.arrays import NONE, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.signatures import Signature, Way, signature_of, ways
from tsp12.solvers.exact.treewidth.tables import Edges

#: Each protrusion and representative has this many terminals, of which some may be unused.
TERMINALS = 4
#: The way that uses none.
CLOSED = (NONE,) * TERMINALS

ORDERS = list(permutations(range(TERMINALS)))


def small_signature(edges: Edges, cycle: bool) -> Signature:
    """The signature of a graph that is small enough to be a representative."""
    n = max(TERMINALS, pairs(edges).max(initial=0) + 1)
    solved, _ = signature_of(Graph.from_edges(n, pairs(edges)), TERMINALS, cycle, 10**9, Run())
    assert solved, "a representative is narrow"
    return solved


def class_of(protrusion: Signature) -> tuple[tuple[int, ...], Sequence[int]]:
    """A key that equivalent protrusions share, and the order of the terminals that gives it.

    The key lists how many more edges each way has than the closed one, in the order of the
    terminals for which that list comes first in the dictionary.
    """
    edges = np.array([len(protrusion.best(way)) for way in ways(TERMINALS)])
    surplus = edges - len(protrusion.best(CLOSED))
    return min(zip(map(tuple, surplus[_turned_ways()].tolist()), ORDERS, strict=True))


@cache
def _turned_ways() -> Table:
    """For each order of the terminals and each way, the number of the way that it becomes."""
    every = ways(TERMINALS)
    return ints([[every.index(_turned_way(way, order)) for way in every] for order in ORDERS])


def _turned_way(way: Way, order: Sequence[int]) -> Way:
    leads = {order[p]: order[q] for p, q in enumerate(way) if q != NONE}
    return tuple(leads.get(terminal, NONE) for terminal in range(TERMINALS))


def turned(representative: Signature, order: Sequence[int]) -> Signature:
    """The representative in which each terminal p has become `order[p]`."""
    name = ints([*order, *range(TERMINALS, representative.edges.max(initial=0) + 1)])
    witnesses = {_turned_way(way, order): rows for way, rows in representative.witnesses.items()}
    return Signature(name[representative.edges], representative.joins, witnesses)
