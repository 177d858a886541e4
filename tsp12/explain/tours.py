"""The last two panels: a solver's tour, and an optimal one to set beside it."""

from dataclasses import replace

import numpy as np

from tsp12.arrays import Ints, ints
from tsp12.explain.panels import Edge, Stage
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.result import Result
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.registry import find_solver
from tsp12.solvers.search.polish import polish
from tsp12.solvers.split import on_split, split_tour
from tsp12.tour import tour_cost


def best_near(instance: Instance, result: Result, seconds: float) -> Result:
    """The run of `exact`, with a tour that is like that of `result` if one costs no more.

    The two then differ where the solver lost, and not wherever there was a free choice.
    """
    exact = find_solver("exact")
    best, _ = run_solver(instance, exact, exact.configure({}), time_limit=seconds, built_in=True)
    assert result.tour is not None
    near = _polished(instance, ints(result.tour), best.cost or instance.n, Run().part(seconds))
    tours = [ints(each) for each in (near, best.tour, instance.optimal_tour) if each is not None]
    cost, tour = min(((tour_cost(instance.graph, t), t) for t in tours), key=lambda each: each[0])
    return replace(best, tour=tour.tolist(), cost=cost, optimal=cost == best.lower_bound)


def _polished(instance: Instance, tour: Ints, goal: int, run: Run) -> Ints:
    if not instance.directed:
        return polish(instance.graph, tour, goal, run)

    def improve(graph: Graph, run: Run) -> Solution:
        return Solution(polish(graph, split_tour(tour), goal + 2 * instance.n, run))

    found = on_split(instance.digraph, improve, run).tour
    return tour if found is None else found


def tour_stages(instance: Instance, result: Result, best: Result) -> list[Stage]:
    """Each tour with its 2-edges, and the 1-edges that the other lacks."""
    word = "arc" if instance.directed else "edge"
    ones = _steps(instance, instance.arcs().tolist())
    own, rival = (_steps(instance, _around(each)) for each in (result, best))

    def stage(name: str, tour: set[Edge], other: set[Edge], remark: str = "") -> Stage:
        twos = tour - ones
        strokes = {
            f"other 1-{word}": ones - tour,
            f"1-{word}": tour & ones & other,
            f"1-{word} of this tour only": tour & ones - other,
            f"2-{word}": twos,
        }
        title = f"{name}\ncost {instance.n + len(twos):,} = {instance.n:,} + {len(twos):,}{remark}"
        return Stage(title, strokes, marked={f"end of a 2-{word}": {v for e in twos for v in e}})

    name = "The tour" + ", after guessing" * bool(result.details.get("guesses"))
    name += " at the time limit" * (result.status == "timeout")
    bound = f", its bound {result.lower_bound:,}" if result.guarantee else ""
    if best.optimal and best.cost == result.cost:
        return [stage(f"{name}, which is optimal", own, own, bound)]
    other = "An optimal tour" if best.optimal else f"The best found (bound {best.lower_bound:,})"
    return [stage(name, own, rival, bound), stage(other, rival, own)]


def _around(result: Result) -> list[list[int]]:
    assert result.tour is not None
    steps: list[list[int]] = np.column_stack([result.tour, np.roll(result.tour, -1)]).tolist()
    return steps


def _steps(instance: Instance, steps: list[list[int]]) -> set[Edge]:
    return {(u, v) if instance.directed or u < v else (v, u) for u, v in steps}
