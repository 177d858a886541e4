"""`paluch54`: a tour of a digraph within 5/4 of the optimum, from two maximum matchings.

The outline is Paluch's (arXiv:1408.1431): add a maximum matching to a cover with half-edges, and
make two sets of paths from the sum. The colouring, the guesses, the bound and the proofs are our
own. See docs/directed.md.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Literal

from pydantic import Field

from tsp12.graph import Digraph
from tsp12.instance import Instance, Planted
from tsp12.solvers.approximation.planted import planted_arcs, planted_pairs
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.directed.bounds import sum_bound
from tsp12.solvers.directed.colouring import colour, path_classes
from tsp12.solvers.directed.guesses import contracted, expanded, failed_guesses, narrowest_port
from tsp12.solvers.directed.multigraph import guarded_digons, summed, undirected_matching
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.graphs.trace import Sum, Trace
from tsp12.solvers.matching.ports import half_edge_cover
from tsp12.tour import tour_cost

GUARANTEE = Fraction(5, 4)


class PaluchOptions(Options):
    start: Literal["computed", "planted"] = Field(
        "computed", description="find the matching and cover, or take those that the family planted"
    )


def paluch54(instance: Instance, options: PaluchOptions, run: Run) -> Solution:
    digraph = instance.digraph
    first = _from_sum(digraph, run, instance.planted if options.start == "planted" else None)
    assert first.tour is not None
    if tour_cost(digraph, first.tour) <= GUARANTEE * first.lower_bound:
        return first
    with run.stage("guesses"):
        return _by_guessing(digraph, first, run)


def _from_sum(digraph: Digraph, run: Run, planted: Planted | None = None) -> Solution:
    """Within 5/4 of its own bound, unless that is n and n is 3 modulo 4."""
    n = digraph.n
    with run.stage("matching"):
        matching = undirected_matching(digraph)
        if planted:
            matching = planted_pairs(digraph, planted.matching, len(matching))
        guarded = guarded_digons(digraph, matching)
    with run.stage("cover"):
        cover = half_edge_cover(digraph, guarded)
        if planted:
            cover = planted_arcs(digraph, planted.cover, len(cover), guarded)
    with run.stage("colouring"):
        arcs = summed(digraph, matching, guarded, cover)
        fate = colour(n, arcs)
    with run.stage("paths"):
        classes = path_classes(n, arcs, fate)
        paths = min(classes, key=lambda paths: paths.total)
    bound = sum_bound(digraph, matching, guarded, cover)
    parts = Sum(matching, guarded, cover, arcs, fate)
    trace = Trace(pieces_of(links_of(n, cover)), classes=classes, sum=parts)
    details = {"paths": paths.total, "guesses": 0}
    return Solution(paths.order, bound.cost, details=details, trace=trace, proof=bound.proof)


def _by_guessing(digraph: Digraph, first: Solution, run: Run) -> Solution:
    """A Hamiltonian cycle has one arc at any port. Contract each in turn, which makes n even."""
    n, (_, arcs) = digraph.n, narrowest_port(digraph)
    for count, (v, w) in enumerate(arcs, 1):
        if run.expired():
            return replace(first, timed_out=True)
        guess = _from_sum(contracted(digraph, v, w), run.part())
        assert guess.tour is not None
        if guess.lower_bound == n - 1:
            details = {**guess.details, "guesses": count}
            return replace(first, tour=expanded(guess.tour, v, w), details=details)
        first = replace(first, details={**first.details, "guesses": count})
    return replace(first, lower_bound=n + 1, proof=partial(failed_guesses, digraph))


PALUCH54 = Solver(
    "paluch54",
    "Paluch: a matching and a cover with half-edges in two colours, for digraphs",
    paluch54,
    PaluchOptions,
    GUARANTEE,
    takes_digraphs=True,
    directed_guarantee=GUARANTEE,
)
