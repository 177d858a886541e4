"""The witness of a largest triangle-free 2-matching: true ones pass, and no false one does."""

import copy
import random
from contextlib import suppress
from itertools import combinations, product

import pytest

import tsp12
from tests.certificate.forgery import edges_of, random_cuts, random_graph
from tests.certificate.test_certificate import TWO_TRIANGLES, certificate_of, check
from tests.certificate.test_forgeries import change
from tests.solvers import oracles
from tests.solvers.matching.triangle_free.samples import (
    SEVEN,
    checked_bound,
    glued_cliques,
    on_hubs,
)
from tsp12.certificate.plain import adjacency
from tsp12.certificate.proofs import two_edges
from tsp12.certificate.witnesses import Witnesses
from tsp12.errors import CheckError
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.matching.triangle_free.prover import cut_witness, maximum_triangle_free

TRIANGLE = [(0, 1), (0, 2), (1, 2)]


@pytest.mark.parametrize("solver", ["amp87", "py76"])
@pytest.mark.parametrize("options", [{}, {"ties": "random"}, {"cover": "maximum"}], ids=str)
@pytest.mark.parametrize(("family", "parameters"), [("cactus", {}), ("geometric", {"degree": 4})])
def test_a_cover_below_the_plain_maximum_needs_no_trust(solver, options, family, parameters):
    instance = tsp12.generate(family, n=500, **parameters)
    certificate = certificate_of(instance, solver, **options)
    verdict = check(instance, certificate)
    assert certificate["witnesses"]["cut_triangles"]
    assert (verdict.proved[1], verdict.trusted) == (
        "the cover is a maximum triangle-free 2-matching",
        [],
    )


def test_whatever_is_cut_the_bound_is_true_and_the_best_barrier_gives_that_of_the_cut_graph():
    for seed in range(60):
        graph = random_graph(rng := random.Random(seed), n := rng.randint(4, 6))
        cuts, edges, bounds = random_cuts(rng, graph), edges_of(graph), []
        for place in product("UWK", repeat=n):
            sets = {f"cover_{s.lower()}": [v for v in graph if place[v] == s] for s in "UW"}
            with suppress(CheckError):
                witnesses = Witnesses(graph, [], [], sets | {"cut_triangles": cuts})
                bounds.append(n - witnesses.cover_paths.total())
        sides = [side for cut in cuts for side in combinations(sorted(cut), 2)]
        assert bool(bounds) == (len(sides) == len(set(sides)))
        if bounds:
            stubs = [(v, n + i) for i, v in enumerate(v for cut in cuts for v in cut[1:])]
            in_cut = oracles.two_matchings(n + len(stubs), [*set(edges) - set(sides), *stubs])
            clean = (e for e in oracles.two_matchings(n, edges) if not oracles.has_triangle(e))
            assert min(bounds) == max(map(len, in_cut)) >= max(map(len, clean)), seed


def test_a_witness_that_is_changed_or_moved_proves_no_more_than_is_true():
    rng, refused, tried = random.Random(0), 0, 0
    for graph in map(glued_cliques, range(120)):
        sets = cut_witness(graph, maximum_triangle_free(graph, Run()).links)
        if not sets.get("cut_triangles"):
            continue
        extra = [*graph.edges().tolist(), rng.sample(range(graph.n), 2)]
        for target in (graph, Graph.from_edges(graph.n, extra)):
            optimum = oracles.triangle_free_optimum(target)
            assert checked_bound(target, sets) >= optimum
            for _ in range(40):
                change(forged := copy.deepcopy(sets), rng)
                tried += 1
                try:
                    witnesses = Witnesses(
                        adjacency(graph.n, target.edges().tolist()), [], [], forged
                    )
                    assert graph.n - witnesses.cover_paths.total() >= optimum
                except CheckError:
                    refused += 1
    assert 100 < refused < tried - 100


@pytest.mark.parametrize(
    ("cuts", "fault"),
    [
        ([[0, 1, 3]], "uses a 2-edge"),
        ([[0, 1, 1]], "uses a 2-edge"),
        ([[0, 1, 2], [2, 0, 1]], "share a side"),
        ([[0, 1]], "three corners"),
        ([[0, 1, 2, 0]], "three corners"),
        ([[]], "three corners"),
        ([[0, 1, -4]], "out of range"),
        ([[0, 1, 6]], "out of range"),
        ([[0, True, 2]], "out of range"),
        ([[0, 1, 2.0]], "out of range"),
        (["012"], "out of range"),
        ([0, 1, 2], "malformed"),
        (None, "malformed"),
    ],
    ids=str,
)
def test_a_wrong_cut_is_refused_for_its_own_reason(cuts, fault):
    certificate = certificate_of(TWO_TRIANGLES, "amp87")
    certificate["witnesses"]["cut_triangles"] = cuts
    with pytest.raises(CheckError, match=fault):
        check(TWO_TRIANGLES, certificate)


def test_cuts_cannot_prove_a_plain_cover_maximum():
    certificate = certificate_of(TWO_TRIANGLES, "amp87")
    certificate["cover"]["triangle_free"] = False
    with pytest.raises(CheckError, match="a plain cover's witness cuts triangles"):
        check(TWO_TRIANGLES, certificate)


@pytest.mark.parametrize("before", [[], [["shrink", [2, 3]]]], ids=["a triangle", "a square"])
def test_cuts_cannot_refute_a_tour_of_three_vertices(before):
    edges = [(0, 1), (1, 2), (2, 3), (0, 3)] if before else TRIANGLE
    step = ["witness", {"cut_triangles": [[0, 1, 2]], "cover_w": [0, 1, 2]}]
    with pytest.raises(CheckError, match=r"a tour of three vertices|fewer than 4 vertices"):
        two_edges(3 + len(before), edges, {"cycle": [*before, step]})


def test_many_triangles_on_one_hub_take_no_quadratic_time():
    """Anything quadratic in the hub's degree would take hours."""
    count = 50_000
    cuts = [[0, 2 * i + 1, 2 * i + 2] for i in range(count)]
    graph = adjacency(2 * count + 1, [side for cut in cuts for side in combinations(cut, 2)])
    sets = {"cut_triangles": cuts, "cover_w": list(graph)}
    assert Witnesses(graph, [], [], sets).cover_paths.total() == 1


@pytest.mark.parametrize("solver", ["exact", "best"])
def test_exact_and_best_prove_their_bound_by_cuts(solver):
    instance = tsp12.Instance(on_hubs(SEVEN, 14))
    certificate = certificate_of(instance, solver)
    verdict = check(instance, certificate)
    assert (verdict.bound, verdict.trusted) == (verdict.cost, [])
    assert "cut_triangles" in str(certificate["proof"])
    assert "rows" not in str(certificate["proof"])
