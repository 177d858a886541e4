"""The lower bound that a certificate's witnesses prove.

A witness is a set of vertices, nodes or triangles. Each argument here holds whatever the set is,
so a wrong witness can only give a weak bound, or be refused.
"""

from collections import Counter
from functools import cached_property
from itertools import chain, combinations, pairwise

from tsp12.certificate.plain import Adjacency, Json, components, cut, has_edge_inside, join, need


class Witnesses:
    """Counts of paths are by component of the graph, whose vertices are 0..n-1."""

    def __init__(
        self, graph: Adjacency, cycles: list[list[int]], guarded: list[int], sets: Json
    ) -> None:
        """`cycles` are disjoint cycles of the graph, and those of some lengths are `guarded`."""
        self.n, self.graph, self.cycles, self.sets = len(graph), graph, cycles, sets
        held = list(chain(*cycles))
        need(len(self._within(held, self.n)) == len(held), "two cycles meet")
        steps = (step for cycle in cycles for step in pairwise([*cycle, cycle[0]]))
        need(all(v in graph[u] for u, v in steps), "a cycle uses a 2-edge")
        need(set(guarded) <= {4, 6}, "only squares and hexagons can be guarded")
        lengths = set(guarded)
        self.guarded_cycles = [cycle for cycle in cycles if len(cycle) in lengths]
        self.components = components(graph)
        self.home = {v: i for i, component in enumerate(self.components) for v in component}

    def two_edges(self) -> int:
        """The sum of the paths that each component needs: its most of 1, q, u and r."""
        unmatched, any_vertex = self.unmatched
        least = len(self.components) > 1 or self.separates()
        # A Hamiltonian cycle may leave any one vertex over, unless a guarded cycle can take it.
        can_take_it = any(len(cycle) < self.n for cycle in self.guarded_cycles)
        if len(self.components) == 1 and unmatched[0] == 1 and any_vertex and not can_take_it:
            unmatched = Counter()
        counts = self.cover_paths, unmatched, self.stranded_cycles()
        return sum(max(least, *(count[i] for count in counts)) for i in range(len(self.components)))

    @cached_property
    def cover_paths(self) -> Counter[int]:
        """q: the vertices, less 2|U| + |E[W]| + sum(|K| + floor(|E[K, W]| / 2)), after the cuts."""
        full, slack = self._set("cover_u", self.n), self._set("cover_w", self.n)
        need(not full & slack, "the cover's two witness sets meet")
        graph, stubs = self._cut_graph()
        paths: Counter[int] = Counter()
        for v in full:
            paths[self.home[v]] -= 1
        # The far end of each stub counts as a vertex of W.
        for v in slack:
            paths[self.home[v]] += 1 - sum(w > v for w in graph[v] if w in slack) - stubs[v]
        for part in components(graph, full | slack):
            paths[self.home[part[0]]] -= sum(len(graph[v] & slack) + stubs[v] for v in part) // 2
        return paths

    @cached_property
    def unmatched(self) -> tuple[Counter[int], bool]:
        """u (Tutte-Berge), and whether the odd parts hold every vertex."""
        gadgets, required = self._gadget_graph()
        barrier = self._set("matching_barrier", len(gadgets))
        odd = [p for p in components(gadgets, barrier) if len(p) % 2 and max(p) < required]

        def home(node: int) -> int:
            return self.home[node if node < self.n else min(gadgets[node])]

        unmatched = Counter(home(part[0]) for part in odd)
        unmatched.subtract(map(home, barrier))
        return unmatched, sum(v < self.n for v in chain(*odd)) == self.n

    def stranded_cycles(self) -> Counter[int]:
        """r (Hall): some cycles, less the vertices that they could leave to."""
        chosen = self._set("stranded_cycles", len(self.cycles))
        cycles = [set(self.cycles[i]) for i in chosen if len(self.cycles[i]) < self.n]
        stranded = Counter(self.home[min(cycle)] for cycle in cycles)
        exits = {w for cycle in cycles for v in cycle for w in self.graph[v] if w not in cycle}
        stranded.subtract(self.home[w] for w in exits)
        return stranded

    def separates(self) -> bool:
        """Removing k >= 1 vertices from a Hamiltonian graph leaves at most k components."""
        removed = self._set("separator", self.n)
        return len(components(self.graph, removed)) > max(len(removed), 1)

    def _cut_graph(self) -> tuple[Adjacency, Counter[int]]:
        """The graph without the sides of the cut triangles, and the stubs at each vertex.

        A triangle's last two corners get a stub each, which can stand for a side there. A tour
        never uses all three sides, unless they are the whole graph.
        """
        triangles = self.sets.get("cut_triangles", [])
        need(self.n > 3 or not triangles, "a tour of three vertices is a triangle")
        corners = self._within(list(chain(*triangles)), self.n)
        graph = self.graph | {v: set(self.graph[v]) for v in corners}
        for triangle in triangles:
            need(len(triangle) == 3, "a cut triangle does not have three corners")
            sides = list(combinations(triangle, 2))
            need(all(v in self.graph[u] for u, v in sides), "a cut triangle uses a 2-edge")
            need(all(v in graph[u] for u, v in sides), "two cut triangles share a side")
            cut(graph, sides)
        return graph, Counter(v for triangle in triangles for v in triangle[1:])

    def _gadget_graph(self) -> tuple[Adjacency, int]:
        """The graph, and the number of its first z."""
        graph = {v: set(around) for v, around in self.graph.items()}
        for cycle in self.guarded_cycles:
            cut(graph, combinations(cycle, 2))
            even, odd = cycle[0::2], cycle[1::2]
            a_extra = odd if has_edge_inside(self.graph, odd) else []
            b_extra = even if has_edge_inside(self.graph, even) else []
            for _ in range(len(cycle) // 2 - 1):
                join(graph, len(graph), even + a_extra)
                join(graph, len(graph), [*odd, *b_extra, len(graph) - 1])
                a_extra = b_extra = []
        required = len(graph)
        for cycle in self.guarded_cycles:
            join(graph, len(graph), cycle)
        return graph, required

    def _set(self, name: str, limit: int) -> set[int]:
        return self._within(self.sets.get(name, []), limit)

    @staticmethod
    def _within(values: list[int], limit: int) -> set[int]:
        need(all(type(v) is int and 0 <= v < limit for v in values), "a witness is out of range")
        return set(values)
