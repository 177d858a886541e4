"""Finding *gadgets*: sets of vertices that a cycle can cross in few ways, however many edges leave.

Reductions from other problems are made of them. No small cut gives them away, so Louvain's
clustering proposes sets, and the dynamic programme counts the ways through each.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Table, ints
from tsp12.clock import off_the_clock
from tsp12.solvers.exact.cycles.residual import ResidualGraph, edge_of_each_arc
from tsp12.solvers.exact.treewidth.patterns import MOST_SLOTS
from tsp12.solvers.exact.treewidth.tables import DynamicProgramme

#: Two clusters merge if the product of their degrees is below a scale times the edges between them.
SCALES = (400, 100, 1600)
#: A gadget has at most this many patterns, and vertices.
MOST_PATTERNS, MOST_VERTICES = 16, 64
#: A gadget with this many times the freedom of the tightest eighth may be part of a better one.
LOOSE = 1.1
#: A clustering is given up when its failures exceed its successes by PATIENCE. It is also given up
#: when its clusters are far from gadgets: tightening them takes more than this for each vertex.
PATIENCE, TIGHTENING_WORK = 8, 400_000
#: How often the loose parts are clustered at each scale.
ROUNDS = 8
#: Once each scale has been tried, the gadgets must hold this share of the vertices.
LEAST_HELD = 0.9
#: The work of clustering for each edge, and the most for one join.
CLUSTER_WORK, JOIN_LIMIT = 40_000, 100_000


class Gadget(NamedTuple):
    vertices: list[int]
    #: For each pattern, the open edges inside that make it,
    witnesses: list[Ints]
    #: and how many edges each vertex then needs from outside.
    demands: Table
    #: For each vertex, the logarithm of the number of ways to choose the edges inside and outside.
    freedom: float


class GadgetFinder:
    """A *unit* is the two ends of a taken path, or another vertex. No gadget splits one."""

    def __init__(self, residual: ResidualGraph) -> None:
        self.residual, self.deficits, self.degrees = (
            residual,
            residual.deficits(),
            residual.degrees(),
        )
        self.edges_at = np.split(edge_of_each_arc(residual.edges), self.degrees.cumsum()[:-1])
        #: Each vertex's unit, which is called by its higher vertex.
        self.unit = np.maximum(residual.mate, np.arange(residual.n))
        self.links = self.unit[residual.edges].tolist()
        self.around = defaultdict[int, list[int]](list)
        for u, w in self.links:
            self.around[u].append(w)
            self.around[w].append(u)
        self.tried: dict[frozenset[int], Gadget | None] = {}
        #: What the dynamic programme has cost.
        self.work = 0

    def partition(self) -> Generator[int, None, list[Gadget]]:
        """Yield work, and return gadgets that hold each vertex once, or none if many are in none.

        A unit that is left over is a gadget of its own.
        """
        loose = everything = set(self.unit.tolist())
        chosen: list[Gadget] = []
        for attempt, scale in enumerate(SCALES * ROUNDS, 1):
            yield from self._try_clusters(loose, scale, attempt)
            chosen = self._tightest()
            freedoms = [gadget.freedom for gadget in chosen for _ in gadget.vertices]
            if attempt >= len(SCALES) and len(freedoms) < LEAST_HELD * self.residual.n:
                return []
            if 2 * len(freedoms) > self.residual.n:
                limit = LOOSE * freedoms[len(freedoms) // 8]
                loose = everything.difference(*(g.vertices for g in chosen if g.freedom <= limit))
        for unit in sorted(everything.difference(*(gadget.vertices for gadget in chosen))):
            ends = self._vertices(frozenset([unit]))
            chosen.append(Gadget(ends, [ints([])], self.deficits[None, ends], math.inf))
        return chosen

    def _try_clusters(self, units: set[int], scale: int, seed: int) -> Iterator[int]:
        with off_the_clock():
            import networkx as nx
        links = [link for link in self.links if units.issuperset(link)]
        if not links:
            return
        resolution, credit = 2 * len(links) / scale, PATIENCE
        clusters = nx.community.louvain_communities(
            nx.MultiGraph(links), resolution=resolution, seed=seed
        )
        yield CLUSTER_WORK * len(links)
        allowed = self.work + TIGHTENING_WORK * PATIENCE * MOST_VERTICES // 2
        for cluster in map(frozenset, clusters):
            if len(cluster) > 2:
                freedom = yield from self._tighten(cluster, units)
                credit += 1 if freedom < math.inf else -1
                allowed += TIGHTENING_WORK * len(self._vertices(cluster))
                if credit == 0 or self.work > allowed:
                    return

    def _tighten(self, cluster: frozenset[int], units: set[int]) -> Generator[int, None, float]:
        """Add or remove one of `units` at a time, while that lowers the freedom, and return it."""
        least, rivals = math.inf, [cluster]
        while rivals:
            if (rival := rivals.pop()) not in self.tried:
                self.tried[rival] = yield from self._solved(self._vertices(rival))
            if (gadget := self.tried[rival]) and gadget.freedom < least:
                least, ties = gadget.freedom, Counter(w for u in rival for w in self.around[u])
                rivals = [rival - {u} for u in rival if ties[u] <= 2 and len(rival) > 3]
                rivals += [rival | {u} for u in units & ties.keys() - rival if ties[u] >= 2]
        return least

    def _tightest(self) -> list[Gadget]:
        """Disjoint gadgets, taken in the order of their freedom."""
        chosen, covered = [], set[int]()
        for gadget in sorted(filter(None, self.tried.values()), key=lambda each: each.freedom):
            if covered.isdisjoint(gadget.vertices):
                chosen.append(gadget)
                covered.update(gadget.vertices)
        return chosen

    def _vertices(self, units: frozenset[int]) -> list[int]:
        return sorted(units.union(self.residual.mate[list(units)].tolist()) - {NONE})

    def _solved(self, vertices: list[int]) -> Generator[int, None, Gadget | None]:
        size, degrees, mates = len(vertices), self.degrees[vertices], self.residual.mate[vertices]
        rows, ends = np.unique_counts(np.concatenate([self.edges_at[v] for v in vertices]))
        rows = ints(rows[ends == 2])
        edges = np.searchsorted(vertices, self.residual.edges[rows])
        exits = degrees - np.bincount(edges.ravel(), minlength=size)
        if size > MOST_VERTICES or not 0 < np.count_nonzero(exits) <= MOST_SLOTS:
            return None
        paths = [(i, vertices.index(w)) for i, w in enumerate(mates.tolist()) if w > vertices[i]]
        # The extra vertex stands for the rest of the graph, so that no cycle closes in here.
        programme = DynamicProgramme(
            [*degrees.tolist(), 2], edges.tolist(), paths, JOIN_LIMIT, cycle=True
        )
        order = np.lexsort((degrees, exits > 0)).tolist()
        work = sum(chain(*map(programme.eliminate, order), programme.finish()), CLUSTER_WORK)
        self.work += work
        yield work
        if len(programme.tables) > 1 or not 0 < programme.sizes[-1] <= MOST_PATTERNS:
            return None
        used = programme.witnesses()[:, : len(rows)]
        inside = [np.bincount(edges[each].ravel(), minlength=size) for each in used]
        demands = ints(self.deficits[vertices] - inside)
        ways = sum(math.prod(map(math.comb, exits.tolist(), each)) for each in demands.tolist())
        return Gadget(vertices, [rows[each] for each in used], demands, math.log(ways) / size)
