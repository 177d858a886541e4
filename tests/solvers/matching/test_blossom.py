import random

import networkx as nx
import numpy as np
import pytest

from tests.solvers.oracles import as_networkx
from tsp12.arrays import NONE, ints
from tsp12.graph import Graph
from tsp12.solvers.matching.blossom import labels, maximum_matching
from tsp12.solvers.matching.forest import EVEN, ODD, augment


def size_of(graph, mate):
    matched = np.flatnonzero(mate != NONE)
    assert (mate[mate[matched]] == matched).all()
    assert graph.has_edges(np.column_stack([matched, mate[matched]])).all()
    return len(matched) // 2


def mates(n, edges):
    mate = np.full(n, NONE, dtype=np.int32)
    for v, w in edges:
        if v != w and mate[v] == mate[w] == NONE:
            mate[v], mate[w] = w, v
    return mate


def random_graph(seed, most=40):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, most))
    edges = rng.integers(n, size=(int(n * rng.uniform(0.3, 2.5)), 2))
    return Graph.from_edges(n, edges), mates(n, edges[: rng.integers(len(edges) + 1)])


# Each is (matched edges, other edges), and has a perfect matching one augmentation away.
BLOSSOM_CASES = {
    "plain path": ("12", "01 23"),
    "blossom at the root": ("12 34", "01 02 13 45"),
    "blossom on a stem": ("12 34 56 78", "01 23 26 45 37 89"),
    "blossom within a blossom": ("12 34 56 78", "01 02 13 05 46 57 89"),
    "a blossom at each end": ("12 34", "01 02 53 54 13"),
}


@pytest.mark.parametrize(("matched", "others"), BLOSSOM_CASES.values(), ids=BLOSSOM_CASES)
def test_augments_through_blossoms_under_any_numbering(matched, others):
    matched, others = (ints([list(edge) for edge in part.split()]) for part in (matched, others))
    n = 2 * len(matched) + 2
    for seed in range(30):
        name = np.random.default_rng(seed).permutation(n)
        graph = Graph.from_edges(n, name[np.concatenate([matched, others])])
        mate = mates(n, name[matched])
        augment(graph, mate, n, n)
        assert size_of(graph, mate) == n // 2


def test_agrees_with_networkx_from_cold_and_warm_starts():
    for seed in range(400):
        graph, start = random_graph(seed)
        expected = len(nx.max_weight_matching(as_networkx(graph)))
        warm, bare = maximum_matching(graph, start), start.copy()
        augment(graph, bare, graph.n, graph.n)
        sizes = {size_of(graph, mate) for mate in (maximum_matching(graph), warm, bare)}
        assert sizes == {expected}, seed
        assert (warm[start != NONE] != NONE).all()


@pytest.mark.parametrize("degree", [2.5, 3, 5])
def test_the_odd_nodes_prove_a_large_matching_maximum(degree):
    n = 20_001
    graph = Graph.from_edges(n, np.random.default_rng(0).integers(n, size=(int(n * degree / 2), 2)))
    mate = maximum_matching(graph)
    barrier = np.flatnonzero(labels(graph, mate.copy(), n) == ODD).tolist()
    rest = as_networkx(graph)
    rest.remove_nodes_from(barrier)
    odd_parts = sum(len(part) % 2 for part in nx.connected_components(rest))
    assert n - 2 * size_of(graph, mate) == odd_parts - len(barrier)


def test_a_node_is_even_exactly_when_some_maximum_matching_misses_it():
    for seed in range(60):
        graph, mate = random_graph(seed, most=14)
        label, network = augment(graph, mate, graph.n, graph.n), as_networkx(graph)
        for v in range(graph.n):
            without = nx.max_weight_matching(nx.restricted_view(network, [v], []))
            assert (label[v] == EVEN) == (len(without) == size_of(graph, mate))


def test_covers_as_many_required_nodes_as_a_weighted_matching_does():
    for seed in range(300):
        graph, mate = random_graph(seed, most=20)
        required, network = random.Random(seed).randint(0, graph.n), as_networkx(graph)
        for v, w, data in network.edges(data=True):
            data["weight"] = (v < required) + (w < required)
        expected = sum(network.edges[edge]["weight"] for edge in nx.max_weight_matching(network))
        augment(graph, mate, required, required)
        size_of(graph, mate)
        assert np.count_nonzero(mate[:required] != NONE) == expected, seed
