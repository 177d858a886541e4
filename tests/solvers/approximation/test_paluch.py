"""The steps of paluch54, its odd case, and what best and the certificates make of its bound."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import tsp12
from tests.solvers.directed.test_colouring import arcs_of, is_legal
from tests.solvers.test_directed import random_digraph, solved
from tsp12.arrays import pairs
from tsp12.certificate import proved_bound, verify
from tsp12.generators.families.parts import cycles
from tsp12.graph import Digraph
from tsp12.instance import Instance, Planted
from tsp12.runner.solving.certify import certify, listed
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.directed.bounds import better_bound
from tsp12.solvers.exact.optimum import proven_optimum
from tsp12.solvers.registry import find_solver

#: A triangle and a square, and a maximum matching of them.
T, M = "01 12 20 34 45 56 63", "12 34 56"


def digraph(text, cover=None, matching=None):
    arcs = arcs_of(text)
    planted = Planted(*(part and arcs_of(part) for part in (cover, matching)))
    return Instance(Digraph.from_arcs(int(arcs.max()) + 1, arcs), planted=planted)


def certified(instance, name="paluch54", seed=0, time_limit=None, **options):
    """The result, its trace and its certificate, which must prove the bound and the ratio."""
    solver = find_solver(name)
    if name == "paluch54" and instance.planted.cover is not None:
        options["start"] = "planted"
    result, trace = run_solver(
        instance,
        solver,
        solver.configure(options),
        seed=seed,
        time_limit=time_limit,
        wants_proof=True,
    )
    certificate = certify(instance, result, trace)
    verdict = verify(instance.n, listed(instance), certificate, instance.directed)
    assert verdict.trusted == []
    assert verdict.bound >= result.lower_bound
    assert result.status == "timeout" or 4 * verdict.cost <= 5 * result.lower_bound
    return result, trace, certificate


def odd_case(seed):
    """A triangle and some squares, planted as F, among random arcs. M misses one vertex."""
    rng = np.random.default_rng(seed)
    n = 3 + 4 * int(rng.integers(1, 4))
    cover, matching = cycles([3] + [4] * (n // 4)), pairs(np.arange(1, n))
    others = rng.integers(n, size=(rng.integers(3 * n), 2))
    return Instance(
        Digraph.from_arcs(n, np.concatenate([cover, others])), planted=Planted(cover, matching)
    )


CASES = {
    "guarding": (digraph("01 10 23 32"), {6}, 6, 0),
    "two out-ports": (digraph("01 10 23 32 02 13", "01 23 02 13", "01 23"), {5}, 4, 0),
    "u is the bound": (digraph("01 12 20 34 45 53"), {8}, 8, 0),
    "three vertices": (digraph("01 12 20"), {3}, 3, 0),
    "a guess holds": (digraph(f"{T} 04 31", T, M), {7}, 7, 1),
    "all guesses fail": (digraph(T), {9}, 8, 1),
}


@pytest.mark.parametrize(("instance", "costs", "bound", "guesses"), CASES.values(), ids=CASES)
def test_small_cases_that_each_need_one_rule(instance, costs, bound, guesses):
    result, _, _ = certified(instance)
    assert result.cost in costs
    assert (result.lower_bound, result.details["guesses"]) == (bound, guesses)


def test_a_second_guess_is_made_if_the_first_fails():
    instance = digraph(f"{T} 04 10 24 31 32 35 42 46 53 64", T, M)
    results = [certified(instance, seed=seed, ties="random")[0] for seed in range(150)]
    assert {(result.cost, result.lower_bound) for result in results} <= {(7, 7), (8, 7)}
    assert {result.details["guesses"] for result in results} == {1, 2}


def test_each_of_several_failed_guesses_has_its_witness():
    instance, kinds = digraph(f"{T} 10 21 02 43 54 65 36", T, M), set()
    for seed in range(20):
        result, _, _ = certified(instance, seed=seed, ties="random")
        assert (result.cost, result.lower_bound, result.details["guesses"]) == (9, 8, 2)
        kinds.update(*result.proof.build()["guesses"])
    assert kinds == {"guarded", "barrier", "matching_barrier"}


def test_the_odd_case_agrees_with_the_optimum():
    seen = Counter()
    for seed in range(400):
        instance = odd_case(seed)
        result, _, _ = certified(instance, seed=seed, ties="random" if seed % 2 else "fixed")
        assert result.lower_bound <= proven_optimum(instance), seed
        seen[result.details["guesses"] > 0, result.lower_bound - instance.n] += 1
    assert min(seen[True, 0], seen[True, 1]) > 50


def test_out_of_time_before_a_guess_it_claims_no_ratio():
    result, _, _ = certified(digraph(T), time_limit=1e-9)
    assert (result.status, result.cost, result.lower_bound) == ("timeout", 9, 7)
    assert not result.certified


def test_the_sum_is_legal_and_has_an_arc_for_each_row_of_two_maximum_matchings():
    for seed in range(120):
        instance = random_digraph(seed, (3, 30))
        parts = certified(instance, seed=seed, ties="random")[1].sum
        ones, arcs = set(map(tuple, listed(instance))), list(map(tuple, parts.arcs.tolist()))
        assert is_legal(arcs)
        assert set(arcs) <= ones
        assert len(arcs) == len(parts.cover) + len(parts.matching)
        assert len(parts.matching) == len(nx.max_weight_matching(nx.Graph(ones)))
        digons = [(u, v) for u, v in parts.matching.tolist() if {(u, v), (v, u)} <= ones]
        assert digons == list(map(tuple, parts.guarded.tolist()))
        gadgets = nx.Graph(
            (("out", u), ("in", v))
            for u, v in ones
            if (u, v) not in digons and (v, u) not in digons
        )
        gadgets.add_edges_from(digons)
        gadgets.add_edges_from((v, (p, v)) for pair in digons for v in pair for p in ("in", "out"))
        assert len(parts.cover) + len(digons) == len(nx.max_weight_matching(gadgets))


def test_on_an_undirected_graph_its_certificate_takes_nothing_on_trust():
    for seed in range(100):
        directed = (odd_case if seed % 2 else random_digraph)(seed)
        instance = Instance.from_edges(directed.n, directed.arcs())
        result, _, _ = certified(instance, seed=seed, ties="random")
        assert result.lower_bound <= proven_optimum(instance)


@pytest.mark.parametrize(
    ("cover", "matching", "message"),
    [
        ("01 10 23 34 42", "12 34", ""),
        ("01 10 23 34 42", None, "plants no matching"),
        ("01 10 23 34 42", "03 12", "a pair without a 1-arc"),
        ("01 10 23 34 42", "00 12", "a pair without a 1-arc"),
        ("01 10 23 34 42", "01 12", "two of its pairs meet"),
        ("01 10 23 34 42", "12", "matching is not legal for this solver: it is not maximum"),
        ("01 10 23 34 42", "10 34", "not a 2-matching"),
        ("10 12 23 34", "12 34", "leave, or enter, one vertex"),
        ("01 23 34 42", "12 34", "cover is not legal for this solver: it is not maximum"),
    ],
)
def test_a_planted_start_is_used_only_if_the_matchings_could_have_made_it(cover, matching, message):
    instance = digraph("01 10 12 23 34 42", cover, matching)
    result = tsp12.solve(instance, "paluch54", start="planted")
    assert message in result.message
    assert result.status == ("skipped" if message else "ok")


@pytest.mark.parametrize("ties", ["fixed", "random"])
def test_it_costs_five_fourths_on_its_tight_family(ties):
    for n in (*range(8, 64, 4), 3000):
        instance = tsp12.generate("tight-paluch54", n, n=n)
        result = tsp12.solve(instance, "paluch54", n, start="planted", ties=ties)
        assert 4 * result.cost == 5 * instance.optimum == 5 * n


def test_best_starts_from_the_better_tour_and_the_better_bound():
    winners = set()
    for seed in range(60):
        instance = random_digraph(seed, (10, 40))
        ours, pez = (tsp12.solve(instance, name) for name in ("paluch54", "pez43"))
        best, _, _ = certified(instance, "best")
        bound = better_bound(instance.digraph)
        assert best.cost <= min(ours.cost, pez.cost)
        assert best.lower_bound >= bound.cost == max(ours.lower_bound, pez.lower_bound)
        assert proved_bound(instance.n, listed(instance), bound.proof(), True) == bound.cost
        winners.add(np.sign(ours.lower_bound - pez.lower_bound))
    assert winners == {-1, 0, 1}


@pytest.mark.parametrize("time_limit", [1e-9, 1e-3, None])
def test_best_proves_its_bound_whenever_it_stops(time_limit):
    for seed, instance in enumerate([digraph(T), *(solved(seed)[0] for seed in range(40))]):
        certified(instance, "best", seed, time_limit, ties="random" if seed % 2 else "fixed")
