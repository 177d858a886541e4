"""`best`: for those who only want a good tour. It improves the tour of `amp76`, so it keeps 7/6."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Literal

from pydantic import Field

from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.halfedge.amp import AMP76
from tsp12.solvers.local.polish import Search
from tsp12.tour import tour_cost


class BestOptions(Options):
    until: Literal["limit", "budget"] = Field(
        "limit",
        description="search on until the time limit, if there is one, or stop at the fixed budget",
    )


def best(instance: Instance, options: BestOptions, run: Run) -> Solution:
    graph = instance.graph
    first = AMP76.function(instance, AMP76.configure({}), run)
    if first.tour is None or run.expired() or tour_cost(graph, first.tour) <= first.lower_bound:
        solved = first.tour is not None and tour_cost(graph, first.tour) <= first.lower_bound
        return replace(first, timed_out=not solved, details={}, trace=None)
    with run.stage("search"):
        cover = first.trace.cover if first.trace else None
        search = Search(graph, first.tour, first.lower_bound, run, cover)
        finished = search.spend_budget()
        if options.until == "limit" and run.deadline < math.inf:
            while not search.proven and not run.expired():
                search.round()
            finished = search.proven
    return Solution(search.tour, search.bound, timed_out=not finished)


BEST = Solver("best", "amp76, then local search", best, BestOptions, Fraction(7, 6))
