"""Little work is done between looks at the deadline, or after it. Work is counted, not timed."""

from itertools import count

import networkx as nx
import pytest

from tests.solvers.small_graphs import from_networkx
from tsp12.generators.registry import generate
from tsp12.runner.solving.certify import certify
from tsp12.runner.solving.score import run_solver
from tsp12.solvers import bounds
from tsp12.solvers.base import Run
from tsp12.solvers.baselines import kopt
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.solvers.graphs.links import edge_count, edges_of
from tsp12.solvers.matching import forest, phases, two_matching
from tsp12.solvers.registry import find_solver
from tsp12.solvers.search import polish, reductions

#: The passes over a whole graph that take seconds on a large one.
PASSES = [(module, "two_matching_in_time") for module in (bounds, polish)]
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


@pytest.fixture
def expiring(monkeypatch):
    """Slices of 100 steps on any graph. `expiring(k)` ends the time at the k-th look, from 0."""
    monkeypatch.setattr(forest, "SLICE", 100)
    monkeypatch.setattr(two_matching, "_QUICK", 0)

    def after(last):
        looks = count()
        monkeypatch.setattr(Run, "expired", lambda _: next(looks) >= last)

    return after


@pytest.mark.parametrize("by_phases", [False, True])
def test_a_2_matching_that_is_cut_short_says_how_short_it_may_be(by_phases, expiring):
    graph = generate("geometric", n=400, degree=6).graph
    whole, sizes = two_matching.maximum_two_matching(graph, phases=by_phases), set()
    for last in count():
        expiring(last)
        links, short = two_matching.two_matching_in_time(graph, Run(), phases=by_phases)
        assert graph.has_edges(edges_of(links)).all()
        assert edge_count(links) <= edge_count(whole) <= edge_count(links) + short
        sizes.add(edge_count(links))
        if not short:
            break
    assert len(sizes) > 2
    assert (links == whole).all()


def test_the_forest_takes_no_step_after_the_slice_in_which_time_ran_out(expiring, monkeypatch):
    steps, advance = [], forest._advance

    def counted(graph, state, *rest):
        wanting = advance(graph, state, *rest)
        steps.append(state.counters[forest._STEPS])
        return wanting

    monkeypatch.setattr(forest, "_advance", counted)
    monkeypatch.delattr(phases, "phase")
    expiring(3)
    assert two_matching.two_matching_in_time(generate("geometric", n=400).graph, Run())[1]
    assert [taken // 100 for taken in steps] == [1, 2, 3]


@pytest.mark.parametrize("name", ["exact", "best"])
@pytest.mark.parametrize(
    ("family", "degree"), [("geometric", 6), ("gnp", 4), ("directed-planted-tour", None)]
)
def test_a_cut_short_2_matching_gives_no_false_bound(name, family, degree, expiring):
    instance = generate(family, n=150, **({"degree": degree} if degree else {}))
    exact, solver = find_solver("exact"), find_solver(name)
    optimum = run_solver(instance, exact, exact.configure({}), built_in=True)[0].cost
    for last in (0, 1, 2, 3, 4, 6, 9, 14, 22, 35, 60):
        for wants_proof in (False, True):
            expiring(last)
            result, trace = run_solver(
                instance, solver, solver.configure({}), built_in=True, wants_proof=wants_proof
            )
            assert result.lower_bound <= optimum <= result.cost
        assert not certify(instance, result, trace)["bound_taken_on_trust"]
