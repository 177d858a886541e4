import subprocess
import sys
from itertools import chain

import networkx as nx
import numpy as np
import pytest

from tests.solvers.small_graphs import from_networkx, glued_blocks, random_graphs, solve
from tsp12.arrays import ints
from tsp12.generators.registry import generate
from tsp12.solvers.approximation import best
from tsp12.solvers.base import Run
from tsp12.solvers.exact.subsets import optimum_by_subsets
from tsp12.solvers.graphs.links import edge_count, no_links
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.solvers.search.polish import Search, polish
from tsp12.solvers.search.rotations import rotate
from tsp12.solvers.search.splice import merge_cycles
from tsp12.tour import tour_cost

PETERSEN = from_networkx(nx.petersen_graph())


def test_rotations_keep_a_set_of_paths_and_never_add_one():
    for seed, graph in enumerate(random_graphs(100, sizes=(5, 200))):
        paths, run = pieces_of(no_links(graph.n)), Run(seed)
        for work in (10, 100, 5000):
            before, paths = paths.total, rotate(graph, paths, np.ones(graph.n, bool), 0, work, run)
            assert paths.total <= before
            assert not paths.closed.any()
            assert graph.has_edges(paths.edges()).all()


def test_rotations_alone_find_a_hamiltonian_cycle_of_a_random_cubic_graph():
    graph = generate("regular", n=2000, degree=3).graph
    paths = rotate(graph, pieces_of(no_links(2000)), np.ones(2000, bool), 0, 10**7, Run())
    assert tour_cost(graph, paths.order) == 2000


def test_merging_cycles_loses_no_edge():
    graph = generate("geometric", n=500, degree=6).graph
    links = maximum_two_matching(graph)
    edges, pieces = edge_count(links), pieces_of(links).total
    merged = merge_cycles(graph, links)
    assert merged.total < pieces
    assert graph.has_edges(merged.edges()).sum() == edge_count(links) == edges


def test_search_brackets_the_optimum_and_nearly_always_finds_it():
    rng, missed = np.random.default_rng(0), 0
    for graph in chain(random_graphs(200), glued_blocks(200)):
        optimum, start = optimum_by_subsets(graph), ints(rng.permutation(graph.n))
        lower = LowerBound(graph)
        lower.claim(min(optimum - graph.n, 1), "brute force")
        search = Search(lower, start, Run())
        assert search.spend_budget()
        assert sorted(search.tour) == list(range(graph.n))
        assert lower.cost <= optimum <= search.cost <= tour_cost(graph, start)
        missed += search.cost > optimum
    assert missed <= 4


def test_polish_never_worsens_a_tour_that_it_could_not_have_found():
    instance = generate("truncated-cubic", n=600)
    tour = ints(solve("exact", instance.graph).tour)
    polished = polish(instance.graph, tour, 0, Run())
    assert tour_cost(instance.graph, polished) == tour_cost(instance.graph, tour)


@pytest.mark.parametrize("degree", [2, 3, 5, 12])
def test_best_meets_its_bound_on_random_graphs(degree):
    result = solve("best", generate("gnp", n=5000, degree=degree).graph)
    assert result.status == "ok"
    assert result.certified
    assert result.cost <= result.lower_bound + 1


def test_best_is_no_worse_than_amp76_and_repeats_itself():
    graph = generate("geometric", n=400, degree=5).graph
    first, again = solve("best", graph, seed=3), solve("best", graph, seed=3)
    assert first.tour == again.tour
    assert first.cost <= solve("amp76", graph).cost


def test_best_stops_at_its_budget_unless_it_is_given_time():
    assert solve("best", PETERSEN).status == "ok"
    assert solve("best", PETERSEN, {"until": "budget"}, time_limit=600).status == "ok"
    assert solve("best", PETERSEN).lower_bound == 10
    result = solve("best", PETERSEN, time_limit=600)
    assert (result.status, result.cost, result.lower_bound) == ("ok", 11, 11)


def test_best_only_searches_on_a_graph_that_is_too_large_to_prove(monkeypatch):
    monkeypatch.setattr(best, "PROVABLE_SIZE", 20)
    result = solve("best", PETERSEN, time_limit=0.1)
    assert (result.status, result.cost, result.lower_bound) == ("timeout", 11, 10)
    assert result.seconds >= 0.1


def test_best_needs_no_slow_import():
    program = """
import sys
import numpy as np
from tsp12.instance import Instance
from tsp12.solvers.base import Run
from tsp12.solvers.approximation.best import BEST
edges = np.random.default_rng(0).integers(300, size=(600, 2))
run = Run()
BEST.function(Instance.from_edges(300, edges), BEST.configure({}), run)
print(*run.stages, *sys.modules)
"""
    words = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "search" in words
    assert not words & {"scipy.sparse", "scipy.optimize", "ortools", "pandas", "pysat", "networkx"}
