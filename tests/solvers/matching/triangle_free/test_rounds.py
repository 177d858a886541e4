"""The algorithm from no edges at all, with no heuristic in front.

`make thorough` sets TSP12_THOROUGH, for every graph of up to 9 vertices.
"""

import os
import random
import subprocess
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from tests.solvers import oracles
from tests.solvers.matching.triangle_free.samples import (
    checked_bound,
    functions_called,
    glued_cliques,
    size_of,
)
from tests.solvers.small_graphs import atlas, from_networkx, random_graphs
from tsp12.arrays import NONE, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.links import edge_count, edges_of, links_of, no_links
from tsp12.solvers.matching.triangle_free import rounds as module
from tsp12.solvers.matching.triangle_free.cuts import Cut, cut_graph, image, image_links, tips
from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet, Triangle
from tsp12.solvers.matching.triangle_free.guesses import without_shared_sides
from tsp12.solvers.matching.triangle_free.records import Known
from tsp12.solvers.matching.triangle_free.rounds import Rounds
from tsp12.solvers.matching.two_matching import larger_two_matching, maximum_two_matching

THOROUGH = bool(os.environ.get("TSP12_THOROUGH"))
NO_GUESSES = np.empty((0, 3), np.int32)


def proved_size(graph, rounds, search=larger_two_matching):
    """Finish, and have the checker agree that no clean solution is larger."""
    assert rounds.finish(Run(), search=search)
    links = rounds.clean.base.links
    size = size_of(graph, links)
    assert checked_bound(graph, rounds.witness()) == size
    return size


def solved(graph, guesses=NO_GUESSES, **options):
    return proved_size(graph, Rounds(graph, no_links(graph.n), guesses), **options)


def clean_solutions(graph):
    every = oracles.two_matchings(graph.n, graph.edges().tolist())
    return [edges for edges in every if not oracles.has_triangle(edges)]


def test_agrees_with_brute_force():
    for graph in atlas(1, 2, 3, 4, 5, 6):
        assert solved(graph) == max(map(len, clean_solutions(graph)))


@pytest.mark.parametrize(("n", "count"), [(7, 1044), (8, 12_346), (9, 274_668)])
def test_every_small_graph_is_proved(n, count):
    if n == 7:
        graphs = atlas(n)
    elif THOROUGH:
        lines = subprocess.check_output(["nauty-geng", "-q", str(n)]).split()
        graphs = (from_networkx(nx.from_graph6_bytes(line)) for line in lines)
    else:
        pytest.skip("is for `make thorough`")
    assert sum(solved(graph) <= n for graph in graphs) == count


def random_cuts(graph, rng):
    network = oracles.as_networkx(graph)
    triangles = [(u, v, w) for u, v in network.edges for w in nx.common_neighbors(network, u, v)]
    shuffled = [rng.sample(each, 3) for each in rng.sample(triangles, len(triangles))]
    return without_shared_sides(graph, ints(shuffled).reshape(-1, 3))


def any_larger(rng):
    """A search that starts afresh, from edges in a random order, and so strays far from M."""

    def search(graph, start):
        links, most = no_links(graph.n), edge_count(start) + rng.choice([1, graph.n])
        for v, w in rng.sample(graph.edges().tolist(), graph.m):
            if NONE in links[v] and NONE in links[w] and edge_count(links) < most:
                links[v, links[v].argmin()], links[w, links[w].argmin()] = w, v
        if edge_count(links) <= edge_count(start):
            links = maximum_two_matching(graph, links)
        return max(start, links, key=edge_count)

    return search


def test_any_guesses_and_any_search_lead_to_the_optimum():
    for seed in range(150):
        graph, rng = glued_cliques(seed, cliques=12), random.Random(seed)
        assert solved(graph, random_cuts(graph, rng), search=any_larger(rng)) == solved(graph)


def test_the_kernels_cut_as_the_lemmas_do():
    for seed in range(60):
        graph = glued_cliques(seed)
        cuts, links = random_cuts(graph, random.Random(seed)), no_links(graph.n)
        Rounds(graph, links, NO_GUESSES).finish(Run())
        cut, edges = cut_graph(graph, cuts), edges_of(image_links(links, cuts))
        assert all(map(np.array_equal, cut, Graph.from_edges(cut.n, cut.edges())))
        assert (cut.m, cut.has_edges(edges).all()) == (graph.m - len(cuts), True)
        expected = image(EdgeSet.of(links), [Cut(*row) for row in cuts.tolist()])
        named = [tips(cuts, graph.n, edge) for edge in edges.tolist()]
        assert len(expected.among(named)) == expected.size == len(edges)


def plant(rounds, solutions, rng):
    """Record every triangle that is blocked in one of these `solutions`, in a random order."""
    network, bare = oracles.as_networkx(rounds.graph), rounds.clean.minus(*solutions[0])
    for edges in rng.sample(solutions, len(solutions)):
        solution = bare.toggled(edges)
        for u, v in permutations(network, 2):
            between, known = solution[u] & solution[v], rounds.records.known
            if len(solution[u]) == 1 and between and network.has_edge(u, v):
                (x,) = between
                if Triangle((u, x, v)) not in known:
                    rounds.records.record(Known(u, x, v, solution.minus((u, x), (x, v))))
    rounds.take_stock()


def test_planted_triangles_lead_to_the_optimum():
    rng, known = random.Random(0), 0
    for graph in (graph for graph in random_graphs(300, (5, 10)) if graph.m <= 12):
        every = clean_solutions(graph)
        optimum = max(map(len, every))
        for k in {optimum, max(optimum - 1, 0)}:
            solutions = [edges for edges in every if len(edges) == k]
            rounds = Rounds(graph, links_of(graph.n, pairs(solutions[0])), NO_GUESSES)
            plant(rounds, solutions, rng)
            known += len(rounds.records.known)
            assert proved_size(graph, rounds, any_larger(rng)) == optimum
    assert known > 300


@pytest.mark.parametrize(
    ("edges", "optimum", "planted", "meets"),
    [
        ("01 02 12", 2, False, "record"),
        ("02 04 13 14 24 34", 4, False, "_advance"),
        ("03 04 05 14 15 25 34 35", 5, False, "_advance"),
        ("04 05 06 15 16 26 36 45", 5, False, "remove_by_alibis"),
        ("01 02 04 05 12 25 26 45 46 47 56 67", 7, False, "_enter_stage_2"),
        ("01 02 03 04 12 13 14 23 24 34", 5, False, "_harmless_squares"),
        ("02 03 04 05 12 13 14 24 25 34", 6, False, "clashes"),
        ("01 02 03 12 23 34", 4, True, "remove_by_bypass"),
        ("01 02 03 12 23 34", 4, True, "remove_page"),
        ("03 04 05 16 17 18 25 34 36 37 45 58 67 89 8a 9a", 10, True, "record_room"),
    ],
)
def test_small_graphs_on_which_a_whole_run_meets_a_rare_lemma(edges, optimum, planted, meets):
    edges = [[int(end, 16) for end in edge] for edge in edges.split()]
    n, rng = np.max(edges) + 1, random.Random(0)
    every = clean_solutions(Graph.from_edges(n, edges))
    of_size = {k: [each for each in every if len(each) == k] for k in (optimum - 1, optimum)}

    def run():
        name, k = ints(rng.sample(range(n), n)), optimum - rng.randrange(2)
        drawn = rng.choices(of_size[k], k=rng.choice([2, 8, 30]) if planted else 1)
        solutions = [name[pairs(each)].tolist() for each in drawn]
        graph = Graph.from_edges(n, name[edges])
        rounds = Rounds(graph, links_of(n, pairs(solutions[0])), NO_GUESSES)
        if planted:
            plant(rounds, solutions, rng)
        assert proved_size(graph, rounds, any_larger(rng)) == optimum

    assert any(meets in functions_called(run) for _ in range(3000))


def test_the_worked_example_of_the_manual_takes_three_rounds():
    square = [(3, 4), (4, 5), (5, 6), (3, 6)]
    graph = Graph.from_edges(7, [(0, 1), (1, 2), (0, 2), (1, 3), (1, 4), *square])
    rounds, plain = Rounds(graph, links_of(7, pairs([(0, 1), (1, 2), *square])), NO_GUESSES), []

    def search(*arguments):
        plain.append(rounds.cuts()[:, 0].tolist())
        return larger_two_matching(*arguments)

    assert proved_size(graph, rounds, search) == 6
    assert plain == [[], [1], [2]]


def test_a_phase_has_few_rounds(monkeypatch):
    """The proof allows 17n + 1."""
    phases, learn = [], module.learn
    monkeypatch.setattr(module, "learn", lambda *args: (phases.append(args[-1]), learn(*args)))
    for seed in range(20):
        phases.clear()
        solved(graph := glued_cliques(seed, 40), search=any_larger(random.Random(seed)))
        assert 0 < max(map(phases.count, phases)) <= 17 * graph.n + 1


def test_it_stops_at_a_known_bound_at_the_deadline_and_when_its_work_is_spent():
    graph = glued_cliques(1, cliques=100)
    rounds = Rounds(graph, no_links(graph.n), NO_GUESSES)
    assert (rounds.finish(Run(), most=5), rounds.clean.size) == (True, 5)
    assert (rounds.finish(Run(deadline=0)), rounds.clean.size) == (False, 5)
    assert (rounds.finish(Run(), work=1), rounds.clean.size <= 6) == (False, True)
