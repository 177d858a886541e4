"""Replacing protrusions: the optimum by brute force, the lifted paths, and the proof."""

from collections import Counter
from random import Random

import networkx as nx
import numpy as np
import pytest

from benchmarks.pieced import dot_product, flower, inflated, pieced
from tests.solvers.small_graphs import fewest_paths, from_networkx, random_graphs
from tsp12.arrays import pairs
from tsp12.certificate.proofs import two_edges
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.cycle import refute_by_protrusions
from tsp12.solvers.exact.protrusions.paths import PathReplacer, ReplacedGraph, replace_protrusions
from tsp12.solvers.exact.protrusions.replacement import Replacer
from tsp12.solvers.exact.protrusions.signatures import signature_of
from tsp12.solvers.exact.schedule import DEFAULT, Budget, Schedule
from tsp12.solvers.exact.subsets import optimum_by_subsets

PROTRUSION = frozenset(range(8))


def paths_in(graph, edges):
    cover = nx.empty_graph(graph.n)
    cover.add_edges_from(edges.tolist())
    assert graph.has_edges(edges).all()
    assert nx.is_forest(cover)
    assert max(degree for _, degree in cover.degree) <= 2
    return nx.number_connected_components(cover)


def checked(graph, **proof):
    return two_edges(graph.n, graph.edges().tolist(), proof)


def with_surroundings(protrusion, exits, rng):
    """The connected `protrusion`, whose vertices `exits` are joined to a few more."""
    size = 1 + max(map(max, protrusion))
    n = size + rng.integers(2, 7)
    outside = [(v, rng.integers(size, v)) for v in range(size + 1, n)]
    links = [(v, rng.integers(size, n)) for v in exits]
    return Graph.from_edges(n, [*protrusion, *outside, *links, rng.integers(size, n, 2)]), size


def replaced(graph, size, schedule=DEFAULT):
    """The exchange, if there is one, after checking the optimum, the lifted paths and the proof."""
    replacer = PathReplacer(graph, False, 10**9, Run(), schedule)
    if not replacer.replace(frozenset(range(size))):
        return None
    replaced_graph, fewest = ReplacedGraph(replacer), fewest_paths(graph)
    left, _ = signature_of(replaced_graph.graph, 0, False, 10**9, Run())
    assert replaced_graph.paths + fewest_paths(replaced_graph.graph) == fewest
    assert paths_in(graph, replaced_graph.lift(left.edges[left.witnesses[()]])) == fewest
    whole = ["replace", left.spelled(np.arange(graph.n)), {"edges": [], "joins": []}]
    assert checked(graph, paths=replaced_graph.steps([whole])) == (fewest if fewest > 1 else 0)
    return replacer.replacements[0].exchange


def test_a_representative_for_paths_keeps_the_optimum_and_any_best_cover_lifts():
    rng, representatives = np.random.default_rng(0), set()
    for _ in range(200):
        protrusion = [(v, rng.integers(v)) for v in range(1, 8)]
        protrusion += rng.integers(8, size=(rng.integers(6), 2)).tolist()
        if exchange := replaced(
            *with_surroundings(protrusion, rng.integers(8, size=rng.integers(1, 5)), rng)
        ):
            representatives.add(exchange.new.edges.tobytes())
    assert len(representatives) > 30


@pytest.mark.parametrize("unchecked", [0, 10**8])
def test_so_does_one_that_is_found_by_sampling(unchecked):
    schedule = Schedule(unchecked_work=unchecked, sample_after=0)
    rng, rules = np.random.default_rng(0), Counter()
    petersen = nx.petersen_graph()
    for _ in range(50):
        protrusion = [
            *petersen.subgraph(range(9)).edges,
            *rng.integers(9, size=(rng.integers(4), 2)),
        ]
        exits = rng.permutation(list(petersen[9]))[rng.choice([0, 0, 0, 1, 2]) :]
        if exchange := replaced(*with_surroundings(protrusion, exits, rng), schedule):
            rules[exchange.rule] += 1
    assert min(rules[rule] for rule in ("shrink", "blocked", "replace")) >= 4


def test_a_wide_protrusion_is_replaced():
    snark = nx.convert_node_labels_to_integers(dot_product(12, nx.petersen_graph(), Random(0)))
    graph = from_networkx(inflated(4, snark, Random(0)))
    replaced_graph = replace_protrusions(graph, Run())
    assert (
        paths_in(graph, replaced_graph.lift(pairs([])))
        == checked(graph, paths=replaced_graph.steps([]))
        == 2
    )


def test_a_representative_for_a_cycle_keeps_one_and_with_three_terminals_makes_none():
    rng, outcomes = np.random.default_rng(0), Counter()
    for _ in range(400):
        exits = rng.integers(2, 5)
        lines = [(v, v + 1) for v in range(13) if v != 7] + [(8, 13), (0, 8), (7, 13)]
        chords = [*rng.integers(8, size=(3, 2)), *8 + rng.integers(6, size=(3, 2))]
        links = rng.integers([0, 8], [8, 14], (exits - 2, 2))
        shuffled = np.concatenate([rng.permutation(8), 8 + rng.permutation(6)])
        graph = Graph.from_edges(
            14, shuffled[np.array([*lines, *chords, *links])[rng.integers(2) :]]
        )
        replacer = Replacer(graph, True, 10**9, Run())
        if graph.degrees().min() == 0 or not replacer.replace(PROTRUSION):
            continue
        left = replacer.graph().subgraph(np.array(sorted(replacer.around), np.int32))
        before = optimum_by_subsets(graph) == graph.n
        after = not replacer.refuted and optimum_by_subsets(left) == left.n
        assert before == after or (after and exits == 4)
        assert checked(graph, cycle=[replacer.replacements[0].step()]) <= (not before)
        outcomes[before, replacer.refuted] += 1
    assert len(outcomes) == 3


def test_small_graphs_are_solved_outright_both_ways():
    for graph in random_graphs(150, (5, 12)):
        optimum = optimum_by_subsets(graph) - graph.n
        if (replaced_graph := replace_protrusions(graph, Run())) and replaced_graph.graph.m == 0:
            assert paths_in(graph, replaced_graph.lift(pairs([]))) == max(optimum, 1)
        if graph.degrees().min() > 1:
            steps = refute_by_protrusions(graph, Run(), known=True)
            assert (steps is not None) == (optimum > 0)
            assert steps is None or checked(graph, cycle=steps) == 1


@pytest.mark.parametrize(
    ("kind", "count", "fewest"),
    [("flower-inflated", 4, 2), ("petersen-inflated", 6, 3), ("petersen-on-edges", 20, 20)],
)
def test_protrusions_that_each_need_an_end_are_counted(kind, count, fewest):
    graph = pieced(kind, count, seed=1)
    replaced_graph = replace_protrusions(graph, Run())
    assert (replaced_graph.graph.n, replaced_graph.paths) == (0, fewest)
    assert paths_in(graph, replaced_graph.lift(pairs([]))) == fewest
    assert checked(graph, paths=replaced_graph.steps([])) == fewest


@pytest.mark.parametrize("kind", ["dot-snark", "mixed-dot-snark", "flower-dot-snark"])
def test_a_dot_product_is_taken_apart(kind):
    graph = pieced(kind, 25, seed=1)
    assert checked(graph, cycle=refute_by_protrusions(graph, Run())) == 1


def test_a_dot_product_with_a_hamiltonian_cycle_is_not_refuted():
    snark = pieced("dot-snark", 8, seed=1)
    replaced_graph = replace_protrusions(snark, Run(), 25)
    path = nx.Graph(replaced_graph.lift(pairs([])).tolist())
    closed = Graph.from_edges(snark.n, [*snark.edges(), [v for v, d in path.degree if d == 1]])
    assert (replaced_graph.graph.n, replaced_graph.paths) == (0, 1)
    assert (
        refute_by_protrusions(closed, Run())
        is refute_by_protrusions(closed, Run(), known=True)
        is None
    )


@pytest.mark.parametrize("snark", [flower(101), nx.generalized_petersen_graph(197, 2)])
def test_a_long_narrow_graph_is_refuted(snark):
    graph = from_networkx(snark)
    assert checked(graph, cycle=refute_by_protrusions(graph, Run(), known=True)) == 1


def test_a_wide_graph_is_refuted_by_its_one_impassable_part():
    graph = nx.disjoint_union(nx.petersen_graph(), nx.complete_graph(30))
    graph.remove_edge(0, 1)
    graph.add_edges_from([(0, 10), (1, 11)])
    ((_, part, _),) = steps = refute_by_protrusions(from_networkx(graph), Run(), known=True)
    assert len(part["edges"]) <= 16
    assert checked(from_networkx(graph), cycle=steps) == 1


def test_no_more_is_replaced_than_the_checker_will_repeat():
    schedule = Schedule(checked_work=Budget(0, 100))
    assert replace_protrusions(from_networkx(flower(9)), Run(), 25, schedule) is None
    assert replace_protrusions(from_networkx(flower(9)), Run(), 25).paths == 1


def test_the_deadline_ends_the_search_for_protrusions():
    with pytest.raises(TimeoutError):
        replace_protrusions(pieced("petersen-inflated", 10, seed=1), Run(deadline=0))


@pytest.mark.parametrize("hubs", [10, 60])
def test_too_many_cliques_on_their_hubs_are_refuted(hubs):
    graph = pieced("cliques-on-hubs", hubs, seed=1)
    ((rule, found),) = steps = refute_by_protrusions(graph, Run())
    assert (rule, checked(graph, cycle=steps)) == ("hubs", 1)
    assert len(found) <= hubs


def test_no_hamiltonian_graph_is_refuted():
    for graph in random_graphs(150, (5, 14)):
        steps = graph.degrees().min() > 1 and refute_by_protrusions(graph, Run())
        assert not steps or optimum_by_subsets(graph) > graph.n
