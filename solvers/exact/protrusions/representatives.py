"""The small graphs that take the place of protrusions, and how to find the right one.

A *way* says how paths use the edges that leave a protrusion. For paths, a representative must fall
short of the protrusion by the same number of edges in every way, so that the optimum changes by a
known amount. For a cycle, it need only allow each way that the protrusion does. It may allow more,
so this can only show that there is no cycle.

Nothing here is taken on trust: a representative is solved like any protrusion.
"""

from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import Literal, NamedTuple

import numpy as np

from tsp12.arrays import NONE, Table, ints, pairs
from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions import stock
from tsp12.solvers.exact.protrusions.signatures import Signature, Way, signature_of, ways
from tsp12.solvers.exact.treewidth.tables import Edges
from tsp12.solvers.proof_steps import Steps

#: Each protrusion and representative has this many terminals, of which some may be unused.
TERMINALS = 4
#: The way that uses none.
CLOSED = (NONE,) * TERMINALS

_ORDERS = list(permutations(range(TERMINALS)))


class Exchange(NamedTuple):
    """A protrusion, its representative, and the rule of a proof that allows one for the other."""

    old: Signature
    new: Signature
    rule: Literal["replace", "shrink", "blocked"] = "replace"
    #: For "blocked", the proof that no path can pass through the whole protrusion.
    steps: Steps | None = None


def representative_for(protrusion: Signature, cycle: bool) -> Signature | None:
    """The representative that stands in best for the protrusion, if any does."""
    if cycle:
        fitting = (g for g in _for_a_cycle() if protrusion.witnesses.keys() <= g.witnesses.keys())
        return next(fitting, None)
    key, ours = _equivalence_class(protrusion)
    if key not in _for_paths():
        return None
    representative, theirs = _for_paths()[key]
    return _turned(representative, [ours[theirs.index(terminal)] for terminal in range(TERMINALS)])


def small_signature(edges: Edges, cycle: bool) -> Signature:
    """The signature of a graph that is small enough to be a representative."""
    n = max(TERMINALS, pairs(edges).max(initial=0) + 1)
    solved, _ = signature_of(Graph.from_edges(n, pairs(edges)), TERMINALS, cycle, 10**9, Run())
    assert solved, "a representative is narrow"
    return solved


@cache
@off_the_clock()
def _for_paths() -> dict[tuple[int, ...], tuple[Signature, Sequence[int]]]:
    representatives = [
        small_signature(_read(word), False) for word in ["", *stock.FOR_PATHS.split()]
    ]
    return {key: (g, order) for g in representatives for key, order in [_equivalence_class(g)]}


@cache
@off_the_clock()
def _for_a_cycle() -> list[Signature]:
    """Each with its terminals in every order. Those that allow the fewest ways come first."""
    representatives = [small_signature(_read(word), True) for word in stock.FOR_A_CYCLE.split()]
    turned = (
        _turned(representative, order) for representative in representatives for order in _ORDERS
    )
    return sorted(turned, key=lambda representative: len(representative.witnesses))


def _read(word: str) -> Edges:
    return [["abcd0123456".index(letter) for letter in edge] for edge in word.split("-") if edge]


def _equivalence_class(protrusion: Signature) -> tuple[tuple[int, ...], Sequence[int]]:
    """A key that equivalent protrusions share, and the order of the terminals that gives it.

    The key lists how many more edges each way has than the closed one, in the order of the
    terminals for which that list comes first in the dictionary.
    """
    surplus = np.array([len(protrusion.best(way)) for way in ways(TERMINALS)]) - len(
        protrusion.best(CLOSED)
    )
    return min(zip(map(tuple, surplus[_turned_ways()].tolist()), _ORDERS, strict=True))


@cache
def _turned_ways() -> Table:
    """For each order of the terminals and each way, the number of the way that it becomes."""
    every = ways(TERMINALS)
    return ints([[every.index(_turned_way(way, order)) for way in every] for order in _ORDERS])


def _turned_way(way: Way, order: Sequence[int]) -> Way:
    leads = {order[p]: order[q] for p, q in enumerate(way) if q != NONE}
    return tuple(leads.get(terminal, NONE) for terminal in range(TERMINALS))


def _turned(representative: Signature, order: Sequence[int]) -> Signature:
    """The representative in which each terminal p has become `order[p]`."""
    name = ints([*order, *range(TERMINALS, representative.edges.max(initial=0) + 1)])
    witnesses = {_turned_way(way, order): rows for way, rows in representative.witnesses.items()}
    return Signature(name[representative.edges], representative.joins, witnesses)
