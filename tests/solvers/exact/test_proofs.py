"""`exact` and `best` prove whatever bound they report, to the independent checker."""

import json
from itertools import chain, repeat

import networkx as nx
import pytest

from tests.solvers.exact.schedules import without
from tests.solvers.exact.test_bracket import mixed, random_triangles
from tests.solvers.small_graphs import atlas, from_networkx
from tsp12.certificate.proofs import two_edges
from tsp12.formats import read
from tsp12.generators.registry import generate
from tsp12.instance import Instance
from tsp12.solvers.base import Run
from tsp12.solvers.exact import combined
from tsp12.solvers.exact.schedule import ExactOptions
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.registry import find_solver
from tsp12.tour import tour_cost

each_solver = pytest.mark.parametrize("name", ["exact", "best"])


def solution_of(name, graph, run, **options):
    solver = find_solver(name)
    return solver.function(Instance(graph), solver.configure(options), run)


def proved(name, graph, run=None, **options):
    """The solution, once its bound has been checked."""
    solution = solution_of(name, graph, run or Run(wants_proof=True), **options)
    proof = json.loads(json.dumps(solution.proof() if solution.proof else {}))
    assert "on_trust" not in proof
    assert graph.n + two_edges(graph.n, graph.edges().tolist(), proof) >= solution.lower_bound
    return solution


def test_every_small_optimum_is_proved():
    for graph in chain(atlas(3, 4, 5, 6), mixed(100), [from_networkx(nx.petersen_graph())]):
        assert proved("exact", graph).lower_bound == optimum_by_subsets(graph)


def test_best_proves_the_bound_that_it_would_have_had_on_trust_and_keeps_its_tour():
    for graph in chain(mixed(40), (random_triangles(300, 200, seed) for seed in range(3))):
        plain, solution = solution_of("best", graph, Run()), proved("best", graph)
        assert solution.lower_bound >= plain.lower_bound
        assert tour_cost(graph, solution.tour) == tour_cost(graph, plain.tour)


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("geometric", {"n": 500, "degree": 5}),
        ("gnp", {"n": 1000, "degree": 2}),
        ("cactus", {"n": 500}),
        ("flower-snark", {"n": 60}),
        ("generalised-petersen", {"n": 58}),
    ],
)
def test_families_are_proved(family, parameters):
    assert not proved("exact", generate(family, **parameters).graph).timed_out


@each_solver
def test_a_run_that_is_cut_short_proves_the_bound_that_it_has(monkeypatch, name):
    graph, bounds = generate("geometric", n=400, degree=4).graph, set()
    for readings in [0, 1, 3, 10, 30, 100, 300, 1000]:
        late = chain(repeat(False, readings), repeat(True))
        monkeypatch.setattr(Run, "expired", lambda _, late=late: next(late))
        bounds.add(proved(name, graph, Run(deadline=1e300, wants_proof=True)).lower_bound)
    assert len(bounds) > 1


@pytest.mark.parametrize("file", ["dimacs/homer.col", "mtx/netscience.mtx", "nonham/herschel.hcp"])
def test_public_instances_are_proved(shared_data, file):
    assert not proved("exact", read(shared_data / file).graph).timed_out


def test_progress_is_true_of_the_whole_graph_and_ends_at_the_optimum():
    graph, heard = generate("geometric", n=600, degree=5).graph, []
    optimum = solution_of(
        "exact", graph, Run(listener=lambda *both: heard.append(both))
    ).lower_bound
    costs, bounds = zip(*heard, strict=True)
    assert min(costs) == optimum == max(bounds) > min(bounds)


PARTS = [name for name in ExactOptions.model_fields if name != "ties"]


@pytest.mark.parametrize("parts", [*([part] for part in PARTS), PARTS], ids=[*PARTS, "all"])
def test_exact_still_proves_the_optimum_without(parts):
    others = [generate("geometric", n=100, degree=5).graph, from_networkx(nx.petersen_graph())]
    for graph in chain(mixed(40 if len(parts) > 1 else 4), others):
        solution = proved("exact", graph, **dict.fromkeys(parts, False))
        assert tour_cost(graph, solution.tour) == solution.lower_bound


def test_a_bound_with_no_proof_says_what_it_rests_on():
    schedule = without("protrusions", "cycle_lp", refuting_share=0, least_refuting_turns=0)
    solution = combined.solve(from_networkx(nx.petersen_graph()), Run(wants_proof=True), schedule)
    assert solution.lower_bound == 11
    assert "SAT solver" in solution.proof()["on_trust"]
