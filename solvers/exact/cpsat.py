"""`cpsat`: OR-Tools' circuit constraint for a Hamiltonian cycle, then its routes for paths."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

import numpy as np
from ortools.sat.python import cp_model
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from tsp12.arrays import Ints, ints
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact.answer import Answer, on_time

Arc = tuple[int, int, cp_model.IntVar]
FOUND = (cp_model.OPTIMAL, cp_model.FEASIBLE)


def solve_model(model: cp_model.CpModel, run: Run) -> tuple[cp_model.CpSolver, object]:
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
            status = thread.submit(solver.solve, model).result()
        finally:
            solver.stop_search()
    if status == cp_model.MODEL_INVALID:
        raise CheckError(f"CP-SAT refused the model: {model.validate()}")
    return solver, status


def _arcs(model: cp_model.CpModel, graph: Graph, run: Run) -> list[Arc]:
    return [
        (u, v, model.new_bool_var(""))
        for u in on_time(range(graph.n), run)
        for v in graph.neighbours(u).tolist()
    ]


def _find_cycle(answer: Answer, run: Run) -> None:
    """Find a Hamiltonian cycle, or prove that there is none."""
    model = cp_model.CpModel()
    arcs = _arcs(model, answer.graph, run)
    model.add_circuit(arcs)
    solver, status = solve_model(model, run)
    if status == cp_model.INFEASIBLE:
        answer.raise_bound(1)
    elif status in FOUND:
        answer.offer(_routes([(u, v) for u, v, used in arcs if solver.value(used)], [0]))
    else:
        raise TimeoutError


def _find_paths(answer: Answer, run: Run) -> None:
    """Cover the graph by fewest paths: routes from a depot, which is node 0."""
    n = answer.graph.n
    model = cp_model.CpModel()
    arcs = _arcs(model, answer.graph, run)
    starts = [model.new_bool_var("") for _ in range(n)]
    model.add_multiple_circuit(
        [(u + 1, v + 1, used) for u, v, used in arcs]
        + [(0, v + 1, starts[v]) for v in range(n)]
        + [(v + 1, 0, model.new_bool_var("")) for v in range(n)]
    )
    model.minimize(cp_model.LinearExpr.sum(starts))
    solver, status = solve_model(model, run)
    if status in FOUND:
        chosen = [(u, v) for u, v, used in arcs if solver.value(used)]
        answer.offer(_routes(chosen, [v for v in range(n) if solver.value(starts[v])]))
    answer.raise_bound(math.ceil(solver.best_objective_bound - 1e-6))


def _routes(arcs: list[tuple[int, int]], starts: list[int]) -> Ints:
    following = dict(arcs)
    order = []
    for start in starts:
        order.append(start)
        while following.get(order[-1], start) != start:
            order.append(following[order[-1]])
    return ints(order)


def _components(graph: Graph) -> list[Ints]:
    """The vertices of each component, from the smallest component to the largest."""
    matrix = csr_array((np.ones(2 * graph.m), graph.indices, graph.indptr), (graph.n, graph.n))
    _, label = connected_components(matrix, directed=False)
    groups = np.split(ints(np.argsort(label, kind="stable")), np.bincount(label).cumsum()[:-1])
    return sorted(groups, key=len)


def _cover_components(answer: Answer, components: list[Ints], run: Run) -> None:
    """With no Hamiltonian cycle, the optimum is n plus each component's fewest paths."""
    orders, bound = [], 0
    for vertices in components:
        if len(vertices) <= 2 or run.expired():
            orders.append(vertices if len(vertices) <= 2 else _in_order(vertices, answer.tour))
            bound += 1
            continue
        part = Answer(answer.graph.subgraph(vertices), bound=1)
        if not part.proven:
            with suppress(TimeoutError):
                _find_paths(part, run)
        orders.append(vertices[_opened(part)])
        bound += part.bound
    answer.offer(np.concatenate(orders))
    answer.raise_bound(bound)


def _in_order(vertices: Ints, tour: Ints) -> Ints:
    return tour[np.isin(tour, vertices)]


def _opened(part: Answer) -> Ints:
    """The tour, turned so that it closes by a 2-edge if it has one."""
    steps = np.column_stack([np.roll(part.tour, 1), part.tour])
    return np.roll(part.tour, -int(part.graph.has_edges(steps).argmin()))


def cpsat(instance: Instance, options: Options, run: Run) -> Solution:
    graph = instance.graph
    components = _components(graph)
    answer = Answer(graph, bound=int(len(components) > 1 or graph.degrees().min() < 2))
    with suppress(TimeoutError):
        if answer.bound == 0:
            with run.stage("cycle"):
                _find_cycle(answer, run)
        if not answer.proven:
            with run.stage("paths"):
                _cover_components(answer, components, run)
    return answer.solution()


CPSAT = Solver("cpsat", "exact: OR-Tools CP-SAT on a circuit model", cpsat, Options, Fraction(1))
