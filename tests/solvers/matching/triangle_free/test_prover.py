"""The heuristics with the rounds behind them, as the solvers call them."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import tsp12
from tests.solvers import oracles
from tests.solvers.matching.triangle_free.samples import (
    FIVE,
    SEVEN,
    checked_bound,
    glued_cliques,
    on_hubs,
    size_of,
)
from tests.solvers.small_graphs import from_networkx
from tests.solvers.structures import small_graph
from tsp12 import suites
from tsp12.arrays import ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.links import edge_count, no_links
from tsp12.solvers.matching import blossom, two_matching
from tsp12.solvers.matching.triangle_free import prover
from tsp12.solvers.matching.triangle_free.cuts import cut_graph
from tsp12.solvers.matching.triangle_free.guesses import revised
from tsp12.solvers.matching.triangle_free.prover import (
    bounded_triangle_free,
    cut_witness,
    maximum_triangle_free,
)
from tsp12.solvers.matching.triangle_free.reductions import reduce_for_triangles
from tsp12.solvers.matching.two_matching import maximum_two_matching


def test_agrees_with_brute_force():
    for seed in range(120):
        graph = small_graph(seed, most=7).graph
        every = sorted(oracles.two_matchings(graph.n, graph.edges().tolist()), key=len)
        expected = next(len(edges) for edges in reversed(every) if not oracles.has_triangle(edges))
        assert size_of(graph, maximum_triangle_free(graph, Run()).links) == expected


@pytest.fixture(scope="module")
def solved():
    graphs = [glued_cliques(seed, cliques=12) for seed in range(150)]
    return [(graph, oracles.triangle_free_optimum(graph)) for graph in graphs]


def switch_off(monkeypatch, *constants):
    for constant in constants:
        monkeypatch.setattr(prover, constant, 0)


EXCHANGES, GUESSES, ROUNDS = ("_BRIEF", "_USUAL", "_PATIENT"), ("_REVISIONS",), ("_FEW_SEARCHES",)
ALL = EXCHANGES + GUESSES + ROUNDS


def test_the_bounded_step_proves_what_an_integer_program_finds(solved):
    for graph, optimum in solved:
        found = bounded_triangle_free(graph, Run())
        assert (size_of(graph, found.links), found.gap) == (optimum, 0)
        assert len(found.path_ends()) == graph.n - optimum
    assert sum(optimum < edge_count(maximum_two_matching(graph)) for graph, optimum in solved) > 20


@pytest.mark.parametrize(
    "off", [EXCHANGES, GUESSES, ROUNDS, ALL], ids=["exchanges", "guesses", "rounds", "all"]
)
def test_a_weakened_search_keeps_its_bound_true_and_insisting_ends_the_gap(
    off, solved, monkeypatch
):
    switch_off(monkeypatch, *off)
    gaps = 0
    for graph, optimum in solved:
        first = bounded_triangle_free(graph, Run())
        size = size_of(graph, first.links)
        assert size <= optimum <= size + first.gap == graph.n - len(first.path_ends())
        found = maximum_triangle_free(graph, Run(), first)
        assert (size_of(graph, found.links), found.gap) == (optimum, 0)
        assert edge_count(first.links) == size
        assert checked_bound(graph, cut_witness(graph, first.links)) == optimum
        gaps += first.gap
    assert gaps > 10 or off != ALL


@pytest.mark.parametrize("off", [(), ALL], ids=["proved", "unproved"])
def test_path_ends_are_needed_in_their_own_components(off, solved, monkeypatch):
    switch_off(monkeypatch, *off)
    union = nx.disjoint_union_all(oracles.as_networkx(graph) for graph, _ in solved)
    graph = Graph.from_edges(len(union), list(union.edges))
    found = bounded_triangle_free(graph, Run())
    claimed = np.bincount(components(graph)[found.path_ends()], minlength=len(solved))
    needed = np.array([part.n - optimum for part, optimum in solved])
    assert (claimed <= needed).all()
    assert found.proved == (claimed == needed).all() == (not off)


@pytest.fixture
def searches(monkeypatch):
    """A list that gets an entry for each search of the rounds."""
    made, search = [], prover.larger_two_matching

    def counted(*arguments, **options):
        made.append(None)
        return search(*arguments, **options)

    monkeypatch.setattr(prover, "larger_two_matching", counted)
    return made


def test_the_bounded_step_gives_up_after_a_few_searches(searches, monkeypatch):
    switch_off(monkeypatch, "_LEAST_SIZE")
    assert bounded_triangle_free(on_hubs(SEVEN, 413), Run()).gap == 1
    assert 0 < len(searches) <= 3


@pytest.mark.parametrize(
    ("piece", "copies", "optimum"), [(SEVEN, 14, 87), (SEVEN, 413, 2481), (FIVE, 578, 2315)]
)
def test_triangles_on_hubs_are_proved_in_far_fewer_searches_than_triangles(
    piece, copies, optimum, searches
):
    graph = on_hubs(piece, copies)
    found = maximum_triangle_free(graph, Run())
    assert (size_of(graph, found.links), found.gap) == (optimum, 0)
    assert len(searches) < 200
    assert checked_bound(graph, cut_witness(graph, found.links)) == optimum


def test_the_result_depends_on_neither_the_seed_nor_a_distant_deadline():
    graph = glued_cliques(1, cliques=500)
    first, second = (bounded_triangle_free(graph, run) for run in (Run(), Run(7, deadline=1e15)))
    assert (first.links == second.links).all()


def test_with_phases_no_step_uses_the_forest(monkeypatch):
    graph = glued_cliques(1, cliques=500)
    expected = edge_count(bounded_triangle_free(graph, Run()).links)
    monkeypatch.delattr(blossom, "grow_forest")
    monkeypatch.delattr(two_matching, "grow_forest")
    found = bounded_triangle_free(graph, Run(), phases=True)
    assert (size_of(graph, found.links), found.gap) == (expected, 0)


def test_the_reductions_keep_the_optimum():
    for seed in range(100):
        graph = glued_cliques(seed) if seed % 2 else small_graph(seed).graph
        expected = oracles.triangle_free_optimum(graph)
        assert oracles.triangle_free_optimum(reduce_for_triangles(graph)) == expected, seed


def test_a_cut_that_gives_too_much_tries_each_plain_corner_and_is_then_restored():
    """Each time, the solution has a stub that stands for no side of M."""
    graph, cuts, plain = from_networkx(nx.complete_graph(3)), ints([(0, 1, 2)]), []
    while len(cuts):
        plain.append(cuts[0, 0])
        cuts = revised(graph, no_links(3), cuts, maximum_two_matching(cut_graph(graph, cuts)))
    assert plain == [0, 1, 2]


@pytest.mark.parametrize("seed", range(3))
def test_the_network_sport_is_proved_under_any_numbering(seed):
    if not (members := suites.held(suites.select("networks", "sport"))):
        pytest.skip("needs the suite `networks` in $TSP12_SUITES")
    graph = tsp12.read(suites.fetch(members)[0]).graph
    graph = Graph.from_edges(
        graph.n, np.random.default_rng(seed).permutation(graph.n)[graph.edges()]
    )
    found = bounded_triangle_free(graph, Run())
    assert (found.gap, len(found.path_ends())) == (0, 1748)


def test_out_of_time_it_keeps_a_solution_and_a_true_bound():
    graph = tsp12.generate("geometric", n=2000, degree=4).graph
    whole, hurried = (maximum_triangle_free(graph, run) for run in (Run(), Run(deadline=0)))
    assert (whole.proved, hurried.proved) == (True, False)
    size = size_of(graph, hurried.links)
    assert size < edge_count(whole.links) <= size + hurried.gap


@pytest.mark.parametrize("solver", ["amp87", "py76"])
def test_out_of_time_a_solver_says_so_and_keeps_a_tour_and_a_valid_bound(solver):
    instance = tsp12.generate("geometric", n=2000, degree=4)
    whole, hurried = tsp12.solve(instance, solver), tsp12.solve(instance, solver, time_limit=1e-9)
    assert (whole.status, hurried.status) == ("ok", "timeout")
    assert "before the cover was proved maximum" in hurried.message
    assert hurried.cost is not None
    assert hurried.details["cover_paths"] > whole.details["cover_paths"]
    assert hurried.lower_bound <= tsp12.solve(instance, "best").cost


@pytest.mark.parametrize("solver", ["amp87", "py76"])
def test_no_sat_or_integer_solver_is_even_imported(solver):
    code = f"""
import sys, networkx, tsp12
graph = networkx.Graph({on_hubs(SEVEN, 142).edges().tolist()})
result = tsp12.solve(graph, {solver!r}, cover="maximum")
assert (result.details["cover_gap"], result.details["cpsat_calls"]) == (0, 0)
assert not {{"ortools", "pysat", "highspy", "scipy.optimize"}} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
