"""Graphs full of triangles, random solutions that meet a lemma's conditions, and plain checks."""

import random
import sys
from contextlib import contextmanager
from inspect import getsourcelines
from itertools import combinations, pairwise

import numpy as np

from tests.solvers import oracles
from tsp12.certificate.plain import adjacency
from tsp12.certificate.witnesses import Witnesses
from tsp12.graph import Graph
from tsp12.solvers.graphs.links import edge_count, edges_of, no_links
from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet, is_tip, sides
from tsp12.solvers.matching.triangle_free.records import Known
from tsp12.solvers.matching.triangle_free.removal import Bypass


def glued_cliques(seed, cliques=6):
    """Connected, with cut vertices, and with triangles that no maximum 2-matching avoids."""
    rng, n, edges = random.Random(seed), 1, []
    for _ in range(rng.randint(2, cliques)):
        old = rng.sample(range(n), min(n, rng.choice([1, 1, 1, 2])))
        size = rng.choice([1, 1, 2, 2, 3, 3, 3, 4])
        edges += combinations([*old, *range(n, n + size)], 2)
        n += size
    return Graph.from_edges(n, np.array(rng.sample(range(n), n))[np.array(edges)])


# Small graphs in which 0 and 1 are the hubs.
SEVEN = "02 04 05 06 07 13 17 18 23 25 35 38 46 47 67 78"
FIVE = "03 04 15 16 23 34 45 46 56"


def on_hubs(piece, copies):
    """Copies of a piece that share its hubs, renumbered. All their triangles compete for those."""
    edges = np.array([[int(end) for end in edge] for edge in piece.split()])
    size = edges.max() - 1
    every = np.vstack([edges + (edges > 1) * size * copy for copy in range(copies)])
    n = 2 + size * copies
    return Graph.from_edges(n, np.random.default_rng(copies).permutation(n)[every])


def size_of(graph, links):
    edges = edges_of(links)
    assert graph.has_edges(edges).all()
    assert len(edges) == edge_count(links)
    assert not oracles.has_triangle(edges.tolist())
    return len(edges)


def checked_bound(graph, sets):
    """The most edges that the checker allows a triangle-free 2-matching, given these witnesses."""
    # A lone vertex more keeps a mere triangle from being a tour.
    witnesses = Witnesses(adjacency(graph.n + 1, graph.edges().tolist()), [], [], sets)
    return graph.n - witnesses.cover_paths.total()


class Unlucky(Exception):
    """The random choices did not meet the conditions."""


class Sampler:
    """Draws solutions of about k edges among a few vertices, all pairs of which may be edges."""

    def __init__(self, seed, sizes=(5, 11)):
        self.rng = random.Random(seed)
        self.n = self.rng.randint(*sizes)
        self.k = self.n - self.rng.choice([1, 1, 1, 2, 3])
        self.empty = EdgeSet.of(no_links(self.n))
        #: The edges that have been drawn. They are the graph, to which a lemma must keep.
        self.edges = set()

    def solution(self, size, path=(), without=(), bare=(), room=(), stubs=(), clean=True):
        """It has the edges of `path`, perhaps some `stubs`, and none of the edges `without`."""
        self.edges |= unordered(pairwise(path))
        drawn, banned = self.empty.plus(*path), unordered(without)
        most = dict.fromkeys(room, 1) | dict.fromkeys(bare, 0) | {tip: 1 for _, tip in stubs}
        pairs = [*combinations(range(self.n), 2), *stubs, *stubs]
        # Solutions that share many edges have short trails between them, and many triangles.
        pairs += [tuple(edge) for edge in self.edges if min(edge) >= 0] * 2
        self.rng.shuffle(pairs)
        for v, w in pairs:
            fits = all(len(drawn[end]) < most.get(end, 2) for end in (v, w))
            is_new = w not in drawn[v] and frozenset((v, w)) not in banned
            if drawn.size < size and fits and is_new and not (clean and drawn[v] & drawn[w]):
                drawn.toggle([(v, w)])
        if drawn.size != size or (clean and drawn.triangles()):
            raise Unlucky
        self.edges |= listed(drawn)
        return drawn

    def alibi(self, triangle, corner):
        return self.solution(self.k - 1, without=sides(triangle), room=set(triangle) - {corner})

    def bypass(self, a, b, c, y):
        lacks = self.rng.choice([(a, b), (b, c)])
        return Bypass(self.solution(self.k, (a, y, c), without=[lacks]), a, y, c)

    def blocked(self, u, x, v):
        self.edges |= unordered(sides((u, x, v)))
        return Known(u, x, v, self.solution(self.k - 2, bare=(u, x), room=[v]))

    def assert_solution(self, solution, size, triangles=()):
        """By plain counting: it has so many edges of the graph, and no other triangles."""
        edges = listed(solution)
        assert len(edges) == size
        assert {edge for edge in edges if min(edge) >= 0} <= self.edges
        assert all(sum(v in edge for edge in edges) <= 2 - is_tip(v) for v in set().union(*edges))
        assert triangles_in(solution) <= set(triangles)


def for_samples(count, check, **options):
    """Run `check` on so many samplers, of which at least a tenth must be lucky."""
    lucky = count
    for seed in range(count):
        try:
            check(Sampler(seed, **options))
        except Unlucky:
            lucky -= 1
    assert 10 * lucky >= count


def unordered(edges):
    return set(map(frozenset, edges))


def listed(solution):
    return unordered((v, w) for v in solution.changed for w in solution[v])


def triangles_in(solution):
    edges = listed(solution)
    return {e | f for e, f in combinations(edges, 2) if e ^ f in edges}


def functions_called(function):
    """Call it, and return the names of all the functions that it came to."""
    names = set()
    sys.setprofile(lambda frame, *_: names.add(frame.f_code.co_name))
    try:
        function()
    finally:
        sys.setprofile(None)
    return names


@contextmanager
def reaching_every_line(*functions):
    """Fails unless the block runs each line of these functions."""
    codes = [function.__code__ for function in functions]
    missed = {(code, line) for code in codes for *_, line in code.co_lines() if line}
    missed -= {(code, code.co_firstlineno) for code in codes}

    def note(frame, *_):
        missed.discard((frame.f_code, frame.f_lineno))
        return note

    before = sys.gettrace()
    sys.settrace(lambda frame, *_: note if missed and frame.f_code in codes else None)
    try:
        yield
    finally:
        sys.settrace(before)
    lines = [getsourcelines(code)[0][line - code.co_firstlineno] for code, line in missed]
    assert not lines, f"never reached: {lines}"
