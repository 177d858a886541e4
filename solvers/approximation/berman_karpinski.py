"""The 8/7 local search of Berman and Karpinski (SODA 2006), as second-hand accounts give it."""

import math
from fractions import Fraction

from pydantic import Field

from tsp12.clock import off_the_clock
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.bounds import add_cover
from tsp12.solvers.exact import bracket
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.graphs.trace import Trace
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.solvers.search.exchanges import improve
from tsp12.tour import tour_cost

GUARANTEE = Fraction(8, 7)
#: With no improvement of this size, a 2-matching gives 8/7. Accounts of the theorem say 15 or 21.
THEOREM_SIZE = 21
#: This many walks from each edge cost about as much as the bounds that could make them needless.
_CHEAP_WALKS = 200
#: Walks up to this size nearly always suffice. If they do not, the bound may be what is weak.
_USUAL_SIZE = 7

_SCHEDULE = [
    (size, exhaustive) for exhaustive in (False, True) for size in range(1, THEOREM_SIZE + 1)
]


class SearchOptions(Options):
    max_size: int = Field(
        5,
        ge=1,
        le=THEOREM_SIZE,
        description="search this far in any case, and further only while uncertified",
    )


def bk87(instance: Instance, options: SearchOptions, run: Run) -> Solution:
    """Improve a first-fit 2-matching by small exchanges, open its cycles, and join the paths."""
    graph, sizes = instance.graph, range(1, options.max_size + 1)
    with run.stage("bounds"):
        bound, cover = LowerBound(graph, cut_vertex=True), pieces_of(maximum_two_matching(graph))
        add_cover(bound, cover)
    with run.stage("search"):
        descent, cheap = Descent(graph, bound, run), _cheap_size(graph)
        descent.exhaust(sizes[:cheap])
    details = {"search_size": options.max_size}
    # A better bound is worth its time only where it may cut a longer search short.
    if sizes[cheap:] or not bound.certifies(descent.cost, GUARANTEE):
        with run.stage("bounds"):
            bracket.tighten(graph, bound, cover, descent.cost, run)
            descent.in_time &= descent.cost <= bound.cost or not run.expired()
        with run.stage("search"):
            descent.exhaust(sizes[cheap:])
            if descent.in_time and not bound.certifies(descent.cost, GUARANTEE):
                descent.grow(GUARANTEE)
                details["search_size"] = max(descent.size, options.max_size)
                details["tested_hamiltonicity"] = descent.tested_hamiltonicity
    proof = bound.proof if run.wants_proof else None
    return Solution(
        descent.tour,
        bound.cost,
        not descent.in_time,
        details=details,
        trace=Trace(cover),
        proof=proof,
    )


def _cheap_size(graph: Graph) -> int:
    """A walk chooses a neighbour at every other step, and mostly at vertices of high degree."""
    choices = float((graph.degrees() ** 2.0).sum()) / max(1, 2 * graph.m)
    return int(2 * math.log(_CHEAP_WALKS, max(2.0, choices)))


class Descent:
    """A 2-matching that only Berman and Karpinski's improvements change, and its tour."""

    def __init__(self, graph: Graph, bound: LowerBound, run: Run) -> None:
        self.graph, self.bound, self.run = graph, bound, run
        self.links, self.in_time = links_of(graph.n, graph.edges()), True
        self.tour = pieces_of(self.links).order
        self.cost = tour_cost(graph, self.tour)
        #: The largest size of improvement that `grow` looked for.
        self.size = 0
        #: Whether the SAT solver was asked for a bound. Its tour is never used.
        self.tested_hamiltonicity = False

    def exhaust(self, sizes: range) -> None:
        """Make every improvement that a walk of these sizes finds, unless the bound is met."""
        graph, goal = self.graph, self.bound.two_edges
        self.in_time = self.in_time and all(
            improve(graph, self.links, self.run, size, goal) for size in sizes
        )
        self.tour = pieces_of(self.links).order
        self.cost = tour_cost(graph, self.tour)

    def grow(self, ratio: Fraction) -> None:
        """Look further until the bound certifies `ratio`, or no improvement of THEOREM_SIZE exists.

        In the second case Berman and Karpinski's theorem gives 8/7.
        """
        graph, bound = self.graph, self.bound
        for size, exhaustive in _SCHEDULE:
            if bound.certifies(self.cost, ratio) or not self.in_time:
                break
            if size > _USUAL_SIZE and not (bound.two_edges or self.tested_hamiltonicity):
                self._test_hamiltonicity()
                if bound.certifies(self.cost, ratio) or not self.in_time:
                    break
            goal, self.size = int(ratio * bound.cost) - graph.n, max(self.size, size)
            self.in_time = improve(graph, self.links, self.run, size, goal, exhaustive)
            tour = pieces_of(self.links).order
            if (cost := tour_cost(graph, tour)) < self.cost:
                self.tour, self.cost = tour, cost
        self.in_time |= bound.certifies(self.cost, ratio)

    def _test_hamiltonicity(self) -> None:
        with off_the_clock():
            from tsp12.solvers.exact.plain.sat import hamiltonian_cycle
        self.tested_hamiltonicity = True
        try:
            if hamiltonian_cycle(self.graph, self.run.part()) is None:
                self.bound.add(1, "CaDiCaL's refutation of a cycle")
        except TimeoutError:
            self.in_time = False


BK87 = Solver(
    "bk87",
    "Berman-Karpinski: local search on 2-matchings",
    bk87,
    SearchOptions,
    GUARANTEE,
    ("tsp12.solvers.exact.plain.sat",),
)
