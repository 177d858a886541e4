"""Little work is done between looks at the deadline, or after it. Work is counted, not timed."""

from itertools import count

import networkx as nx
import pytest

from tests.solvers.small_graphs import from_networkx
from tsp12.generators.registry import generate
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.approximation import best
from tsp12.solvers.base import Run
from tsp12.solvers.baselines import kopt
from tsp12.solvers.exact import combined
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.registry import find_solver
from tsp12.solvers.search import core, polish, reductions

#: The passes over a whole graph that take seconds on a large one.
PASSES = [(module, "maximum_two_matching") for module in (best, combined, core, polish)]
PASSES.append((reductions, "_settle_blocks"))


@pytest.mark.parametrize("neighbourhood", [kopt.THREE, kopt.THREE_PLUS])
def test_k_opt_looks_at_the_clock_while_it_works_on_one_vertex(neighbourhood, monkeypatch):
    graph, looks = from_networkx(nx.complete_bipartite_graph(150, 151)), count()
    monkeypatch.setattr(Run, "expired", lambda _: next(looks) < 0)
    assert kopt.descend(graph, greedy_tour(graph), neighbourhood, Run())
    # From each end of the one 2-edge, it tries 150 neighbours, 2 sides and 300 third edges.
    assert next(looks) >= 2 * 150 * 2 * 300 // (2 * kopt.SLICE)


@pytest.mark.parametrize("name", ["2opt", "3opt", "3opt++"])
def test_the_slices_of_k_opt_do_not_change_its_tour(name, monkeypatch):
    instance, solver, tours = generate("gnp", n=200, degree=4), find_solver(name), []
    for size in (1, 10**9):
        monkeypatch.setattr(kopt, "SLICE", size)
        tours.append(solver.function(instance, solver.configure({}), Run()).tour.tolist())
    assert tours[0] == tours[1]


@pytest.mark.parametrize("name", ["exact", "best"])
@pytest.mark.parametrize(
    ("family", "settings"),
    [("directed-planted-tour", {"n": 300}), ("geometric", {"n": 600, "degree": 5})],
)
def test_no_pass_over_the_graph_begins_after_the_deadline(name, family, settings, monkeypatch):
    instance, solver, begun = generate(family, **settings), find_solver(name), []

    def counted(function):
        return lambda *arguments: begun.append(function) or function(*arguments)

    def solve():
        begun.clear()
        return run_solver(instance, solver, solver.configure({}), built_in=True)[0]

    for module, function in PASSES:
        monkeypatch.setattr(module, function, counted(getattr(module, function)))
    whole, passes = solve(), len(begun)
    assert passes > 3
    for last in range(1, min(passes, 25) + 1):
        monkeypatch.setattr(Run, "expired", lambda _, last=last: len(begun) >= last)
        cut_short = solve()
        assert len(begun) == last
        assert cut_short.lower_bound <= whole.cost
        assert cut_short.cost >= whole.lower_bound
