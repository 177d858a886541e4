"""Graphs and digraphs that are made of small hard parts, each renumbered at random."""

from collections.abc import Callable
from itertools import combinations
from random import Random

import networkx as nx

from tsp12.graph import Digraph, Graph


def flower(k: int) -> nx.Graph:
    """The flower snark J_k."""
    graph = nx.Graph((4 * i, 4 * i + j) for i in range(k) for j in (1, 2, 3))
    nx.add_cycle(graph, range(1, 4 * k, 4))
    nx.add_cycle(graph, [*range(2, 4 * k, 4), *range(3, 4 * k, 4)])
    return graph


def add_copy(graph: nx.Graph, part: nx.Graph) -> list[int]:
    """Add a copy of `part` under new numbers, and return them."""
    first = max(graph, default=-1) + 1
    graph.add_edges_from((first + u, first + v) for u, v in part.edges)
    return list(range(first, first + len(part)))


def inflated(count: int, part: nx.Graph, rng: Random) -> nx.Graph:
    """A random cubic graph, with the cubic `part` less a vertex in place of each vertex."""
    graph = nx.random_regular_graph(3, count, rng)
    for v in range(count):
        w = rng.choice(add_copy(graph, part))
        graph.add_edges_from(zip(list(graph[v]), rng.sample(list(graph[w]), 3), strict=True))
        graph.remove_nodes_from([v, w])
    return graph


def spliced(count: int, part: nx.Graph, rng: Random) -> nx.Graph:
    """A random cubic graph, with `part` less an edge in place of each edge."""
    graph = nx.random_regular_graph(3, count, rng)
    for u, v in list(graph.edges):
        x, y = rng.choice(list(graph.edges(add_copy(graph, part))))
        graph.remove_edges_from([(u, v), (x, y)])
        graph.add_edges_from([(u, x), (v, y)])
    return graph


def linked(count: int, part: nx.Graph, rng: Random) -> nx.Graph:
    """Copies of `part`, and three random edges for every two copies."""
    graph = nx.disjoint_union_all([part] * count)
    graph.add_edges_from(rng.sample(range(len(graph)), 2) for _ in range(3 * count // 2))
    return graph


def dot_product(count: int, part: nx.Graph, rng: Random, turned: float = 0) -> nx.Graph:
    """Isaacs' product: one factor loses two edges, and the other the two ends of an edge.

    The new copy of `part` loses the vertices, or with the probability `turned` the edges.
    """
    graph = part.copy()
    for _ in range(count - 1):
        old = list(graph.edges)
        factors = [old, list(graph.edges(add_copy(graph, part)))]
        loses_edges, loses_vertices = factors[::-1] if rng.random() < turned else factors
        while len({*(lost := rng.sample(loses_edges, 2))[0], *lost[1]}) < 4:
            pass
        x, y = rng.choice(loses_vertices)
        for edge, v in zip(lost, (x, y), strict=True):
            graph.add_edges_from(zip(edge, sorted(set(graph[v]) - {x, y}), strict=True))
        graph.remove_edges_from(lost)
        graph.remove_nodes_from([x, y])
    return graph


def cliques_on_hubs(hubs: int, rng: Random, more: int = 1) -> nx.Graph:
    """So many `more` copies of K5 than hubs. Each of their vertices is joined to two hubs."""
    graph = nx.empty_graph(hubs)
    for _ in range(hubs + more):
        for v in add_copy(graph, nx.Graph(combinations(range(5), 2))):
            graph.add_edges_from((v, hub) for hub in rng.sample(range(hubs), 2))
    return graph


def net_on_hubs(hubs: int, rng: Random) -> nx.Graph:
    """Two more cliques than hubs, but three of them hang on a triangle, and need two paths.

    So there is no Hamiltonian cycle, although no set of hubs leaves too many components.
    """
    graph = cliques_on_hubs(hubs, rng, 2)
    corners = add_copy(graph, nx.cycle_graph(3))
    graph.add_edges_from((corner, hubs + 5 * i) for i, corner in enumerate(corners))
    return graph


PETERSEN = nx.petersen_graph()
#: Each kind, by its number of pieces, with a few such numbers.
KINDS: dict[str, tuple[Callable[[int, Random], nx.Graph], tuple[int, ...]]] = {
    "flower-inflated": (lambda count, rng: inflated(count, flower(5), rng), (4, 20)),
    "long-flower-inflated": (lambda count, rng: inflated(count, flower(15), rng), (4, 10)),
    "petersen-inflated": (lambda count, rng: inflated(count, PETERSEN, rng), (4, 10, 30, 120)),
    "petersen-on-edges": (lambda count, rng: spliced(count, PETERSEN, rng), (4, 40, 120)),
    "petersen-linked": (lambda count, rng: linked(count, PETERSEN, rng), (4, 10, 30, 90)),
    "dot-snark": (lambda count, rng: dot_product(count, PETERSEN, rng), (5, 15, 50, 100)),
    "mixed-dot-snark": (
        lambda count, rng: dot_product(count, PETERSEN, rng, 0.5),
        (5, 15, 50, 100),
    ),
    "flower-dot-snark": (lambda count, rng: dot_product(count, flower(5), rng, 0.5), (3, 10, 40)),
    "cliques-on-hubs": (cliques_on_hubs, (3, 10, 30, 90)),
    "net-on-hubs": (net_on_hubs, (3, 10)),
}


def pieced(kind: str, count: int, seed: int) -> Graph:
    rng = Random(seed)
    graph = KINDS[kind][0](count, rng)
    number = dict(zip(rng.sample(list(graph), len(graph)), range(len(graph)), strict=True))
    return Graph.from_edges(len(graph), [(number[u], number[v]) for u, v in graph.edges])


def partly_directed(graph: Graph, one_way: float, seed: int) -> Digraph:
    """Each edge becomes one arc with the probability `one_way`, and otherwise two."""
    rng, arcs = Random(seed), []
    for edge in graph.edges().tolist():
        u, v = rng.sample(edge, 2)
        arcs += [(u, v)] if rng.random() < one_way else [(u, v), (v, u)]
    return Digraph.from_arcs(graph.n, arcs)
