"""Every solver that takes digraphs, its bound and the split, against brute force."""

from fractions import Fraction
from functools import cache
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import tsp12
from tsp12.arrays import ints, pairs
from tsp12.instance import Instance, Planted
from tsp12.solvers.base import Run
from tsp12.solvers.matching import ports
from tsp12.solvers.registry import SOLVERS, find_solver
from tsp12.solvers.split import split_tour, unsplit_tour
from tsp12.tour import tour_cost

RATIOS = {"paluch54": "5/4", "best": "5/4", "pez43": "4/3", "cyclecover": "3/2", "greedy": "5/3"}
RATIOS |= dict.fromkeys(["exact", "sat", "cpsat"], "1/1")
TRIANGLE = Instance.from_arcs(3, [(0, 1), (1, 2), (2, 0)])


def random_digraph(seed, sizes=(3, 9)):
    """In turn with no digons, few, many, and nothing else."""
    rng = np.random.default_rng(seed)
    n, two_way = int(rng.integers(*sizes)), (0, 0.15, 0.7, 1)[seed % 4]
    joined = np.argwhere(np.triu(rng.random((n, n)) < rng.uniform(1, 5) / n, 1))
    arcs = rng.permuted(joined, axis=1)
    back = arcs[rng.random(len(arcs)) < two_way, ::-1]
    return Instance.from_arcs(n, np.concatenate([arcs, back]), f"seed {seed}")


@cache
def all_tours(n):
    return np.array([(0, *rest) for rest in permutations(range(1, n))])


def costs_of(instance, tours):
    matrix = np.full((instance.n, instance.n), 2)
    matrix[tuple(instance.arcs().T)] = 1
    return matrix[tours, np.roll(tours, -1, axis=-1)].sum(axis=-1)


@cache
def solved(seed):
    instance = random_digraph(seed)
    return instance, int(costs_of(instance, all_tours(instance.n)).min())


def gadget_graph(instance):
    arcs = set(map(tuple, instance.arcs().tolist()))
    graph = nx.empty_graph(2 * instance.n)
    graph.add_edges_from((2 * u + 1, 2 * v) for u, v in arcs if (v, u) not in arcs)
    digons = sorted((u, v) for u, v in arcs if u < v and (v, u) in arcs)
    for k, (u, v) in enumerate(digons):
        a, c = 2 * instance.n + 2 * k, 2 * instance.n + 2 * k + 1
        graph.add_edges_from([(a, c), (a, 2 * u), (a, 2 * u + 1), (c, 2 * v), (c, 2 * v + 1)])
    return graph, len(digons)


@pytest.mark.parametrize("solver", RATIOS)
def test_tour_bound_and_ratio_agree_with_brute_force(solver):
    for seed in range(100 if RATIOS[solver] == "1/1" else 300):
        instance, optimum = solved(seed)
        result = tsp12.solve(instance, solver, seed, ties="random" if seed % 3 else "fixed")
        assert (result.status, result.guarantee) == ("ok", RATIOS[solver]), instance
        assert sorted(result.tour) == list(range(instance.n))
        assert result.cost == costs_of(instance, np.array(result.tour))
        assert result.lower_bound <= optimum <= result.cost <= Fraction(RATIOS[solver]) * optimum
        assert result.certified or solver in ("greedy", "cyclecover"), instance


@pytest.mark.parametrize("solver", sorted(set(SOLVERS) - set(RATIOS)))
def test_the_other_solvers_skip_with_a_reason(solver):
    result = tsp12.solve(TRIANGLE, solver)
    assert (result.status, result.guarantee, result.tour) == ("skipped", None, None)
    assert result.message == f"{solver} takes only undirected instances"


@pytest.mark.parametrize("solver", sorted(set(SOLVERS) - set(RATIOS) - {"lkh", "fasttsp"}))
def test_a_solver_that_forgets_direction_fails(solver):
    found = find_solver(solver)
    with pytest.raises((AttributeError, TypeError, ValueError)):
        found.function(TRIANGLE, found.configure({}), Run())


@pytest.mark.parametrize("solver", RATIOS)
def test_out_of_time_it_claims_nothing_false(solver):
    for seed in range(30):
        instance, optimum = solved(seed)
        result = tsp12.solve(instance, solver, time_limit=1e-9)
        assert result.lower_bound <= optimum <= result.cost
        assert result.status == "timeout" or result.cost <= Fraction(RATIOS[solver]) * optimum


def test_the_circuit_of_cpsat_agrees_with_the_split_beyond_brute_force():
    for seed in range(12):
        instance = random_digraph(seed, (20, 40))
        results = [tsp12.solve(instance, solver) for solver in ("cpsat", "exact", "best", "pez43")]
        optimum, split, best, pez = (result.cost for result in results)
        assert max(result.lower_bound for result in results) == optimum == split <= best <= pez


def test_f_comes_from_a_maximum_matching_and_the_barrier_proves_it():
    for seed in range(120):
        instance = random_digraph(seed, (3, 30))
        graph, digons = gadget_graph(instance)
        size = len(ports.half_edge_cover(instance.digraph)) + digons
        assert size == len(nx.max_weight_matching(graph, maxcardinality=True))
        barrier = ports.barrier(instance.digraph).tolist()
        graph.remove_nodes_from(barrier)
        assert size == len(barrier) + sum(len(part) // 2 for part in nx.connected_components(graph))


def test_the_cycle_cover_is_a_cheapest_one():
    for seed in range(100):
        instance = random_digraph(seed, (3, 30))
        matrix = np.zeros((instance.n, instance.n), int)
        matrix[tuple(instance.arcs().T)] = 1
        tails, heads = ports.directed_cover(instance.digraph).T
        most = matrix[linear_sum_assignment(matrix, maximize=True)].sum()
        assert len(set(tails)) == len(set(heads)) == matrix[tails, heads].sum() == most


def test_any_tour_of_the_split_graph_gives_a_directed_one_that_is_2n_cheaper():
    for seed in range(100):
        instance, rng = random_digraph(seed), np.random.default_rng(seed)
        graph, extra = instance.digraph.split(), 2 * instance.n
        tour = ints(rng.permutation(instance.n))
        assert tour_cost(graph, split_tour(tour)) == costs_of(instance, tour) + extra
        for _ in range(10):
            tour = random_walk(graph, rng)
            assert costs_of(instance, unsplit_tour(graph, tour)) <= tour_cost(graph, tour) - extra


def random_walk(graph, rng):
    """A tour that follows 1-edges where it can, and often turns at a port."""
    left, tour = rng.permutation(graph.n).tolist(), []
    while left:
        near = [v for v in left if tour and v in graph.neighbours(tour[-1])]
        tour.append((near or left)[0])
        left.remove(tour[-1])
    return ints(tour)


def test_greedy_reaches_five_thirds():
    """The tour runs 20, 10, 0, 21, 11, 1, ..., and greedy takes each arc v -> v + 10 against it."""
    tour = [v for last in range(10) for v in (last + 20, last + 10, last)]
    arcs = [*zip(tour, np.roll(tour, -1), strict=True), *((v, v + 10) for v in range(10))]
    assert tsp12.solve(Instance.from_arcs(30, arcs), "greedy").cost == 50


@pytest.mark.parametrize(
    ("cover", "message"),
    [
        ([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)], ""),
        (None, "plants no cover"),
        ([(1, 0)], "uses a 2-arc"),
        ([(0, 1), (0, 1)], "not a 2-matching"),
        ([(2, 0), (2, 4)], "leave, or enter, one vertex"),
        ([(0, 1)], "not maximum"),
    ],
)
def test_a_planted_f_is_used_only_if_the_matching_could_have_chosen_it(cover, message):
    arcs = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (2, 4), (3, 0)]
    planted = Planted(cover=cover and pairs(cover))
    instance = Instance(Instance.from_arcs(6, arcs).digraph, planted=planted)
    result = tsp12.solve(instance, "pez43", start="planted")
    assert message in result.message
    assert result.details == ({} if message else {"paths": 2})


def test_an_instance_lists_its_arcs_and_has_no_edges():
    instance = Instance.from_arcs(4, [(2, 1), (0, 3), (3, 0), (2, 2), (2, 1)], "d")
    assert (instance.directed, instance.n, instance.m) == (True, 4, 3)
    assert instance.arcs().tolist() == [[0, 3], [2, 1], [3, 0]]
    assert [instance.digraph.successors(v).tolist() for v in range(4)] == [[3], [], [1], [0]]
    assert instance.reordered(ints([2, 0, 1, 3])).arcs().tolist() == [[0, 2], [1, 3], [3, 1]]
    assert Instance.from_edges(3, [(1, 0)]).arcs().tolist() == [[0, 1], [1, 0]]
    with pytest.raises(tsp12.InputError, match="d is directed"):
        instance.edges()
    with pytest.raises(tsp12.InputError, match="arcs must be pairs"):
        Instance.from_arcs(4, [(0, 1, 2)])
