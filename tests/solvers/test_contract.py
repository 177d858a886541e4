"""What every solver promises."""

from fractions import Fraction
from functools import cache

import networkx as nx
import pytest

import tsp12
from tests.solvers.structures import small_graph
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.registry import SOLVERS, find_solver

GUARANTEED = [name for name in SOLVERS if find_solver(name).guarantee not in (None, 1)]
# fast-tsp searches for a set time, and takes no seed.
QUICK = {"fasttsp": {"seconds": 0.01}}


@cache
def atlas():
    graphs = [tsp12.as_instance(each) for each in nx.graph_atlas_g() if len(each) >= 3]
    return [(instance, optimum_by_subsets(instance.graph)) for instance in graphs]


def solve(instance, solver, **options):
    result = tsp12.solve(instance, solver, **QUICK.get(solver, {}), **options)
    if result.status == "skipped" and solver in ("lkh", "fasttsp"):
        pytest.skip(result.message)
    return result


def assert_keeps_promises(instance, result, optimum):
    edges, tour = set(map(frozenset, instance.edges().tolist())), result.tour
    assert result.status == "ok", (instance, result.message)
    assert sorted(tour) == list(range(instance.n))
    assert result.cost == sum(2 - ({tour[i - 1], v} in edges) for i, v in enumerate(tour))
    assert result.lower_bound <= optimum <= result.cost
    assert result.optimal == (result.cost == result.lower_bound)
    if result.guarantee:
        assert result.cost <= Fraction(result.guarantee) * optimum, instance
        assert result.certified == (result.cost <= Fraction(result.guarantee) * result.lower_bound)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("ties", ["fixed", "random"])
def test_keeps_its_promises_on_small_graphs(solver, ties):
    corners = [nx.empty_graph(3), nx.complete_graph(3), nx.empty_graph(9), nx.complete_graph(9)]
    for instance in [*map(tsp12.as_instance, corners), *map(small_graph, range(40))]:
        result = solve(instance, solver, ties=ties)
        assert_keeps_promises(instance, result, optimum_by_subsets(instance.graph))


@pytest.mark.parametrize("solver", GUARANTEED)
def test_keeps_its_guarantee_on_every_graph_of_up_to_seven_vertices(solver):
    for instance, optimum in atlas():
        result = solve(instance, solver)
        assert_keeps_promises(instance, result, optimum)
        assert result.certified or solver not in ("amp76", "amp87", "py76", "py119", "bk87")


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name not in QUICK])
def test_the_same_seed_gives_the_same_result(solver):
    instance = tsp12.generate("gnp", n=40, degree=4)
    first, second = (solve(instance, solver, seed=5, ties="random") for _ in range(2))
    assert (first.tour, first.lower_bound, first.details) == (
        second.tour,
        second.lower_bound,
        second.details,
    )


@pytest.mark.parametrize("solver", SOLVERS)
def test_out_of_time_it_claims_nothing_false(solver):
    instance = tsp12.generate("planted-cycles", n=300, lengths=(3, 4))
    result = solve(instance, solver, time_limit=1e-6)
    assert result.status in ("ok", "timeout")
    assert result.lower_bound == instance.optimum
    assert result.status == "timeout" or result.guarantee != "1/1" or result.optimal
