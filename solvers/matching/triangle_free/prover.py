"""A largest triangle-free 2-matching, by closing the gap between a solution and an upper bound.

`exchanges` finds the solution, and plain 2-matchings give the bounds: of the graph, of what
`reductions` leaves of it, and then with the cuts of `guesses`. None of that is sure to close the
gap. `rounds` is, in O(n^4) time, and starts from what the others have found.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Longs, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.adjacency import one_edges
from tsp12.solvers.graphs.links import edge_count, edges_of, links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.matching.triangle_free.cuts import cut_graph, image_links
from tsp12.solvers.matching.triangle_free.exchanges import has_triangle, open_triangles, win_back
from tsp12.solvers.matching.triangle_free.guesses import revised, without_shared_sides
from tsp12.solvers.matching.triangle_free.reductions import reduce_for_triangles
from tsp12.solvers.matching.triangle_free.rounds import WORK_OF_A_ROUND, Rounds
from tsp12.solvers.matching.two_matching import (
    larger_two_matching,
    maximum_two_matching,
    plain_witness,
)

# Sweeps without gain that the exchanges get: at first, after the reductions, and when we insist.
_BRIEF, _USUAL, _PATIENT = 1, 2, 12
# The guesses are revised at most this often before the rounds take over.
_REVISIONS = 6
# The rounds first get as much work as this many searches of the whole graph.
_FEW_SEARCHES = 3
# Work on a small graph is cheap, so the whole counts as at least this many vertices and edges.
_LEAST_SIZE = 400_000
_REASON = "cut triangles"


@dataclass(frozen=True)
class TriangleFree:
    """A triangle-free 2-matching, and what is proved about the largest one."""

    links: Table
    _ends: Ints

    @property
    def gap(self) -> int:
        """The edges between `links` and the best upper bound."""
        return len(self.links) - len(self._ends) - edge_count(self.links)

    @property
    def proved(self) -> bool:
        return self.gap == 0

    def path_ends(self) -> Ints:
        """A vertex, with repeats, for each path that its component is proved to need.

        Every triangle-free 2-matching has at least that many paths there.
        """
        return self._ends


def bounded_triangle_free(graph: Graph, run: Run, phases: bool = False) -> TriangleFree:
    """A large 2-matching with no cycle of length 3, which is nearly always proved maximum.

    It stops after about the work of a fixed number of maximum 2-matchings.

    Args:
        graph: Any graph.
        run: Only its deadline matters. If that is not reached, the result depends on nothing else.
        phases: As for `maximum_two_matching`.

    Returns:
        The best that was found, with its `gap`.
    """
    links = plain = maximum_two_matching(graph, phases=phases)
    if has_triangle(plain):
        links = open_triangles(plain)
        win_back(graph, links, edge_count(plain), _BRIEF, run)
    if edge_count(links) == edge_count(plain):
        return TriangleFree(links, _path_ends(plain))
    reduced = reduce_for_triangles(graph)
    kept = links_of(graph.n, one_edges(reduced, edges_of(links)))
    plain = maximum_two_matching(reduced, kept, phases)
    links = open_triangles(plain)
    win_back(reduced, links, edge_count(plain), _USUAL, run)
    found = TriangleFree(links, _path_ends(plain))
    if found.proved:
        return found
    prover = _Prover(reduced, found, run, phases)
    # The first guesses cost no search: they are the triangles of the plain solution.
    prover.cuts = revised(reduced, links, prover.cuts, plain)
    prover.attempt(_FEW_SEARCHES * max(_size(graph), _LEAST_SIZE))
    prover.take_bound()
    return prover.result()


def maximum_triangle_free(
    graph: Graph, run: Run, start: TriangleFree | None = None, phases: bool = False
) -> TriangleFree:
    """A largest 2-matching with no cycle of length 3. O(n^4).

    Args:
        graph: Any graph.
        run: Only its deadline matters.
        start: What this function or `bounded_triangle_free` returned for the same graph.
        phases: As for `maximum_two_matching`.

    Returns:
        A result that is `proved`, unless the deadline came first.
    """
    found = start or bounded_triangle_free(graph, run, phases)
    if found.proved:
        return found
    prover = _Prover(reduce_for_triangles(graph), found, run, phases)
    prover.insist()
    return prover.result()


def cut_witness(graph: Graph, links: Table) -> dict[str, Any]:
    """What a certificate needs to prove the size of a largest triangle-free 2-matching. O(n^4).

    That is some triangles to cut, and a `barrier` of the cut graph. `links` is any triangle-free
    2-matching, and the larger the better. The reductions leave no witness, so this does without.
    """
    plain, links = maximum_two_matching(graph, links), links.copy()
    win_back(graph, links, edge_count(plain), _BRIEF, Run())
    if edge_count(links) == edge_count(plain):
        return plain_witness(graph, plain)
    prover = _Prover(graph, TriangleFree(links, _path_ends(plain)), Run(), phases=False)
    prover.insist()
    # A component whose solution rose to meet an earlier bound may have the wrong cuts by now.
    rounds = Rounds(graph, prover.links, prover.cuts)
    rounds.finish(Run())
    return rounds.witness()


class _Part(NamedTuple):
    """The components that have a gap, in which `vertices[i]` is called i."""

    graph: Graph
    links: Table
    cuts: Table
    vertices: Ints


class _Prover:
    """Raises the solution and lowers the bound, in each component where they differ."""

    def __init__(self, graph: Graph, found: TriangleFree, run: Run, phases: bool) -> None:
        self.graph, self.run, self.phases = graph, run, phases
        self.links, self.cuts = found.links.copy(), np.empty((0, 3), np.int32)
        #: A 2-matching has an edge for each vertex, less one for each of its paths.
        self.lower = LowerBound(graph, least=0)
        self.lower.add(self.lower.tally(found.path_ends()), _REASON)
        self.sizes = np.bincount(self.lower.component)

    def result(self) -> TriangleFree:
        return TriangleFree(self.links, self.lower.members().repeat(self.lower.paths))

    def attempt(self, work: float) -> None:
        """Revise the cuts while that is cheaper than rounds, and then give those so much `work`."""
        gap = int(self._gaps().sum())
        for _ in range(_REVISIONS):
            if not (part := self._part()) or gap * WORK_OF_A_ROUND < _size(part.graph):
                break
            gap = self._revise(part)
        if part := self._part():
            self._go_in_rounds(part, work)

    def take_bound(self) -> None:
        """Rounds that were stopped prove nothing, but their cuts give nearly the true bound."""
        if part := self._part():
            self._revise(part)

    def insist(self) -> None:
        """Close the gap, unless the deadline comes first.

        A search shows only as many new triangles as the gap is wide, while thousands may compete
        for the same few vertices. So if a few searches are not enough, we cut every triangle that
        stands in the way of the exchanges.
        """
        self.attempt(_FEW_SEARCHES * _size(self.graph))
        if part := self._part():
            blocked = win_back(part.graph, part.links, part.graph.n, _PATIENT, self.run)
            self._keep(part, without_shared_sides(part.graph, np.vstack([part.cuts, blocked])))
            self.attempt(math.inf)

    def _revise(self, part: _Part) -> int:
        """Take the bound of the present cuts, and revise them. Returns the gap that they left."""
        graph, links, cuts, vertices = part
        best = maximum_two_matching(cut_graph(graph, cuts), image_links(links, cuts), self.phases)
        bound = self.lower.tally(vertices[edges_of(best)[:, 0]])
        self.lower.add((self.sizes - bound) * (self._gaps() > 0), _REASON)
        self._keep(part, revised(graph, links, cuts, best))
        return edge_count(best) - edge_count(links)

    def _go_in_rounds(self, part: _Part, work: float) -> None:
        rounds, most = Rounds(*part[:3]), edge_count(part.links) + self._gaps().sum()
        search = partial(larger_two_matching, phases=self.phases)
        is_largest = rounds.finish(self.run, most, work, search)
        self._keep(part, rounds.cuts())
        if is_largest:
            self.lower.add(self.lower.paths + self._gaps(), _REASON)

    def _gaps(self) -> Longs:
        edges = self.lower.tally(self.links[self.links != NONE]) // 2
        return self.sizes - self.lower.paths - edges

    def _part(self) -> _Part | None:
        """What there is still to do, if there is time."""
        inside = (self._gaps() > 0)[self.lower.component]
        if not inside.any() or self.run.expired():
            return None
        vertices, name = ints(np.flatnonzero(inside)), ints(inside.cumsum() - 1)
        # Whole components, renumbered in rising order, keep their rows sorted.
        rows = self.graph.with_arcs(inside.repeat(self.graph.degrees()))
        graph = Graph(rows.indptr[np.append(vertices, self.graph.n)], name[rows.indices])
        cuts = name[self.cuts[inside[self.cuts[:, 0]]]]
        return _Part(graph, _renamed(self.links[vertices], name), cuts, vertices)

    def _keep(self, part: _Part, cuts: Table) -> None:
        """Take over the part's solution, and these `cuts` in place of those that it had."""
        self.links[part.vertices] = _renamed(part.links, part.vertices)
        elsewhere = ~np.isin(self.cuts[:, 0], part.vertices)
        self.cuts = ints(np.vstack([self.cuts[elsewhere], part.vertices[cuts]]))


def _path_ends(links: Table) -> Ints:
    pieces = pieces_of(links)
    return pieces.leaders()[~pieces.closed]


def _renamed(links: Table, name: Ints) -> Table:
    return ints(np.where(links == NONE, NONE, name[links]))


def _size(graph: Graph) -> int:
    return graph.n + graph.m
