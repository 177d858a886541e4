"""The small graphs that take the place of protrusions, and how to find the right one.

A *way* says how paths use the edges that leave a protrusion. For paths, a representative must fall
short of the protrusion by the same number of edges in every way, so that the optimum changes by a
known amount. For a cycle, it need only allow each way that the protrusion does. It may allow more,
so this can only show that there is no cycle.

Nothing here is taken on trust: a representative is solved like any protrusion.
"""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

from tsp12.clock import off_the_clock
from tsp12.solvers.exact.protrusions import catalogue
from tsp12.solvers.exact.protrusions.equivalence import (
    ORDERS,
    TERMINALS,
    class_of,
    small_signature,
    turned,
)
from tsp12.solvers.exact.protrusions.signatures import Signature
from tsp12.solvers.proof_steps import Steps

#: These allow whatever a protrusion with up to 3 exits can. The last two undo Isaacs' dot product.
#: They are written as in `catalogue.py`.
FOR_A_CYCLE = "a0-b0 a0-b0-c0 a0-01-b1-c1 a0-b0-c0-d0 a0-b0-01-c1-d1 ab-cd"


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
    key, ours = class_of(protrusion)
    if key not in _for_paths():
        return None
    representative, theirs = _for_paths()[key]
    return turned(representative, [ours[theirs.index(terminal)] for terminal in range(TERMINALS)])


@cache
@off_the_clock()
def _for_paths() -> dict[tuple[int, ...], tuple[Signature, Sequence[int]]]:
    representatives = [
        small_signature(catalogue.edges_of(word), False)
        for word in ["", *catalogue.FILE.read_text().split()]
    ]
    return {key: (g, order) for g in representatives for key, order in [class_of(g)]}


@cache
@off_the_clock()
def _for_a_cycle() -> list[Signature]:
    """Each with its terminals in every order. Those that allow the fewest ways come first."""
    graphs = [small_signature(catalogue.edges_of(word), True) for word in FOR_A_CYCLE.split()]
    every = (turned(graph, order) for graph in graphs for order in ORDERS)
    return sorted(every, key=lambda graph: len(graph.witnesses))
