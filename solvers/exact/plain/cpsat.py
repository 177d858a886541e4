"""`cpsat`: OR-Tools' circuit constraint for a Hamiltonian cycle, then its routes for paths.

The models are on arcs, so they take a digraph as it is, and check the solvers that split it.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model

from tsp12.arrays import Ints, ints
from tsp12.errors import CheckError
from tsp12.graph import Digraph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver, on_time
from tsp12.solvers.exact.incumbent import Incumbent, cover_components
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.kruskal import directed_paths, greedy_tour
from tsp12.solvers.graphs.signals import uninterrupted
from tsp12.tour import tour_cost

Arc = tuple[int, int, cp_model.IntVar]
FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)
_SOURCE = "CP-SAT"


def _solve(model: cp_model.CpModel, run: Run) -> tuple[cp_model.CpSolver, object]:
    """Solve reproducibly, on `run.threads` threads, until the deadline or Ctrl-C."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = run.threads
    solver.parameters.interleave_search = run.threads > 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = run.remaining()
    # CP-SAT's own handler would make Ctrl-C look like the time limit.
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as thread:
        try:
            search = uninterrupted(thread.submit, solver.solve, model)
            with suppress(TimeoutError):
                run.wait_for(search)
        finally:
            idle = thread.submit(lambda: None)
            # A search that has not yet begun misses the request.
            while not uninterrupted(wait, [idle], 0.01).done:
                solver.stop_search()
    status = search.result()
    if status == cp_model.MODEL_INVALID:
        raise CheckError(f"CP-SAT refused the model: {model.validate()}")
    return solver, status


def _arcs(model: cp_model.CpModel, digraph: Digraph, run: Run) -> list[Arc]:
    return [
        (u, v, model.new_bool_var(""))
        for u in on_time(range(digraph.n), run)
        for v in digraph.successors(u).tolist()
    ]


def _circuit(digraph: Digraph, run: Run) -> Ints | None:
    """A Hamiltonian cycle, or None if there is none. Raises TimeoutError at the deadline."""
    # The constraint knows only the vertices that its arcs name.
    if any(len(np.unique(ends)) < digraph.n for ends in digraph.arcs.T):
        return None
    model = cp_model.CpModel()
    arcs = _arcs(model, digraph, run)
    model.add_circuit(arcs)
    solver, status = _solve(model, run)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in FOUND:
        raise TimeoutError
    return _routes([(u, v) for u, v, used in arcs if solver.value(used)], [0])


def _fewest_paths(digraph: Digraph, run: Run) -> tuple[Ints, int]:
    """The best routes from a depot, which is node 0, and a lower bound on their number.

    Raises TimeoutError if the deadline comes before any are found.
    """
    n = digraph.n
    model = cp_model.CpModel()
    arcs = _arcs(model, digraph, run)
    starts = [model.new_bool_var("") for _ in range(n)]
    model.add_multiple_circuit(
        [(u + 1, v + 1, used) for u, v, used in arcs]
        + [(0, v + 1, starts[v]) for v in range(n)]
        + [(v + 1, 0, model.new_bool_var("")) for v in range(n)]
    )
    model.minimize(cp_model.LinearExpr.sum(starts))
    solver, status = _solve(model, run)
    if status not in FOUND:
        raise TimeoutError
    chosen = [(u, v) for u, v, used in arcs if solver.value(used)]
    order = _routes(chosen, [v for v in range(n) if solver.value(starts[v])])
    return order, round(solver.best_objective_bound)


def _cover(incumbent: Incumbent, run: Run) -> None:
    order, paths = _fewest_paths(Digraph.both_ways(incumbent.graph), run)
    incumbent.offer(order)
    incumbent.raise_bound(paths, _SOURCE)


def _routes(arcs: list[tuple[int, int]], starts: list[int]) -> Ints:
    following = dict(arcs)
    order = []
    for start in starts:
        order.append(start)
        while following.get(order[-1], start) != start:
            order.append(following[order[-1]])
    return ints(order)


def cpsat(instance: Instance, options: Options, run: Run) -> Solution:
    graph = instance.graph
    no_cycle = graph.degrees().min() < 2 or components(graph).any()
    incumbent = Incumbent(graph, greedy_tour(graph), int(no_cycle), run)
    with suppress(TimeoutError):
        if not no_cycle:
            with run.stage("cycle"):
                cycle = _circuit(instance.digraph, run)
            if cycle is None:
                incumbent.raise_bound(1, _SOURCE)
            else:
                incumbent.offer(cycle)
        if not incumbent.proven:
            with run.stage("paths"):
                tour, paths = cover_components(graph, incumbent.opened(), None, _cover, run)
            incumbent.offer(tour)
            incumbent.raise_bound(paths, _SOURCE)
    return incumbent.solution()


def directed_cpsat(instance: Instance, options: Options, run: Run) -> Solution:
    digraph, n = instance.digraph, instance.n
    tour, bound = directed_paths(n, digraph.arcs).order, n
    run.report(tour_cost(digraph, tour), bound)
    with suppress(TimeoutError):
        with run.stage("cycle"):
            cycle = _circuit(digraph, run)
        if cycle is not None:
            return Solution(cycle, n)
        run.report(bound=(bound := n + 1))
        with run.stage("paths"):
            order, paths = _fewest_paths(digraph, run)
        tour = min(order, tour, key=lambda each: tour_cost(digraph, each))
        bound = max(bound, n + paths)
    return Solution(tour, bound, timed_out=tour_cost(digraph, tour) > bound)


CPSAT = Solver(
    "cpsat", "exact: OR-Tools CP-SAT on a circuit model", cpsat, Options, Fraction(1)
).with_digraphs(directed_cpsat, Fraction(1))
