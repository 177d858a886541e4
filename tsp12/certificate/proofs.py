"""Proofs that a tour needs so many 2-edges. docs/optimality.md states each rule and why it holds.

A proof is a list of steps, which change the graph and keep a count. The graph that it began with
needs at least as many paths as the count, plus those that the present graph needs. In a proof
about a Hamiltonian cycle, each step keeps the cycle, until one goes on to count paths.
"""

from itertools import pairwise
from typing import Any

from tsp12.certificate.plain import (
    MALFORMED,
    Adjacency,
    Allowance,
    Edges,
    Json,
    adjacency,
    components,
    cut,
    delete,
    induced,
    join,
    need,
    quoted,
    reason,
)
from tsp12.certificate.rows import Derivation
from tsp12.certificate.tables import MostEdges, Subgraph, fits
from tsp12.certificate.witnesses import Witnesses
from tsp12.errors import CheckError

DEEPEST = 100
#: A refusal names the steps of inner proofs down to this depth.
_NAMED_LEVELS = 3


def two_edges(n: int, edges: Edges, proof: Json) -> int:
    """How many 2-edges `proof` shows every tour to have. Raises CheckError if a step is wrong."""
    allowance = Allowance(n + len(edges))
    paths, no_cycle = (
        Argument(adjacency(n, edges), cycle, allowance).follow(proof[key]) if key in proof else 0
        for key, cycle in (("paths", False), ("cycle", True))
    )
    return paths if paths > 1 else int(no_cycle > 0)


class Argument:
    """The graph and the count so far. Each method named in RULES is a step."""

    RULES = ("hubs", "shrink", "hang", "bypass", "part", "replace", "blocked", "witness", "rows")

    def __init__(self, graph: Adjacency, cycle: bool, allowance: Allowance, depth: int = 0) -> None:
        need(depth <= DEEPEST, f"proofs are nested more than {DEEPEST} deep")
        self.graph, self.cycle, self.allowance, self.depth = graph, cycle, allowance, depth
        self.count = 0

    def follow(self, steps: list[Any]) -> int:
        need(isinstance(steps, list), "a proof's steps are not a list")
        for place, step in enumerate(steps, 1):
            rule, *arguments = step if isinstance(step, list) and step else [step]
            try:
                need(rule in self.RULES, "there is no such rule")
                getattr(self, rule)(*arguments)
                # The rules for cycles have exceptions in smaller graphs.
                need(not self.cycle or len(self.graph) > 3, "it leaves fewer than 4 vertices")
            except (CheckError, *MALFORMED) as fault:
                if self.depth > _NAMED_LEVELS:
                    raise
                which = f"inner step {place}" if self.depth else f"step {place} of its proof"
                raise CheckError(f"{which}, {quoted(rule)}: {reason(fault)}") from None
        left = len(components(self.graph))
        return self.count + (0 if self.cycle and left == 1 else left)

    def hubs(self, vertices: list[int]) -> None:
        """Deleting a vertex makes at most one more path."""
        delete(self.graph, self.allowance.vertices(vertices, self.graph))
        self.count, self.cycle = self.count - len(vertices), False

    def shrink(self, vertices: list[int]) -> None:
        """A set that at most one path can pass through serves no better than one vertex."""
        inside = set(self.allowance.vertices(vertices, self.graph))
        self.allowance.spend(sum(len(self.graph[v]) for v in inside))
        exits = [w for v in inside for w in self.graph[v] - inside]
        need(len(exits) <= 3 or len(set(exits)) <= 2, "two paths could pass through the set")
        delete(self.graph, inside)
        join(self.graph, vertices[0], exits)

    def hang(self, vertices: list[int]) -> None:
        """What meets the rest only in the first vertex serves no better than a path from there."""
        inside = set(self.allowance.vertices(vertices, self.graph))
        need(not self.cycle, "no cycle has a path that hangs")
        need(all(self.graph[v] <= inside for v in vertices[1:]), "an edge leaves what hangs")
        delete(self.graph, vertices[1:])
        for v, w in pairwise(vertices):
            join(self.graph, v, [w])

    def bypass(self, vertices: list[int]) -> None:
        """A solution that goes past a vertex with two neighbours can go through it instead."""
        for v in self.allowance.numbers(vertices):
            need(len(self.graph.get(v, ())) == 2, "a vertex does not have just two neighbours")
            cut(self.graph, [list(self.graph[v])])

    def part(self, vertices: list[int], steps: list[Any]) -> None:
        """No path joins two components."""
        inside = set(self.allowance.vertices(vertices, self.graph))
        need(not self.cycle, "a cycle has no parts")
        need(all(self.graph[v] <= inside for v in inside), "an edge leaves the part")
        alone = induced(self.graph, vertices)
        delete(self.graph, inside)  # First, so that nested parts do not each keep a copy.
        self.count += self._inner(alone, steps)

    def replace(self, old_subgraph: Json, new_subgraph: Json) -> None:
        """Whatever a solution does in the old subgraph, it can do in the new, at a known price."""
        graph, n = self.graph, len(self.graph)
        old, new = Subgraph(old_subgraph, self.allowance), Subgraph(new_subgraph, self.allowance)
        need(all(v in graph.get(u, ()) for u, v in old.edges), "the old subgraph has a 2-edge")
        cut(graph, old.edges)
        border = {v: len(graph[v]) for v in old.degree if graph[v]}
        before = self._table(old, border, n)
        if not before:
            self._settle(1)
            return
        delete(graph, old.degree.keys() - border.keys())
        need(
            all(v in border or v not in graph for v in new.degree), "the new subgraph is misplaced"
        )
        for u, v in new.edges:
            join(graph, u, [v])
        after = self._table(new, border, len(graph))
        if self.cycle:
            need(before.keys() <= after.keys(), "the new subgraph lacks a way through the old one")
            return
        self.allowance.spend(len(before) * len(after) * len(border))
        lost = max(
            edges - max(after[other] for other in after if fits(other, pattern))
            for pattern, edges in before.items()
        )
        # Paths number the vertices less the edges.
        self.count += n - len(graph) - lost

    def blocked(self, vertices: list[int], outer: list[int], steps: list[Any]) -> None:
        """A path ends in a set that none can pass through whole, as in a clique with a leaf."""
        inside = set(self.allowance.vertices(vertices, self.graph))
        self.allowance.spend(sum(len(self.graph[v]) for v in inside))
        exits = [(i, w) for i, v in enumerate(vertices) for w in self.graph[v] - inside]
        need(not self.cycle, "a blocked set is for paths")
        need(len(inside) >= 5 and len(exits) <= 3, "the set is too small, or has too many exits")
        is_outer = sorted(self.allowance.numbers(outer)) == sorted(w for _, w in exits)
        need(is_outer, "the set's exits lead to other vertices")
        closed = induced(self.graph, vertices)
        join(closed, len(vertices), [i for i, _ in exits])
        delete(self.graph, inside)
        need(self._inner(closed, steps, cycle=True) > 0, "a path may pass through the set")
        for i in range(4):
            join(self.graph, vertices[i], [*vertices[:i], *outer[i : i + 1]])
        join(self.graph, vertices[4], [vertices[3]])

    def witness(self, sets: Json) -> None:
        """The counts q, u and r."""
        self._renumber()
        witnesses = Witnesses(self.graph, sets.get("cycles", []), sets.get("guarded", []), sets)
        self._settle(max(witnesses.two_edges(), int(not self.cycle and bool(self.graph))))

    def rows(self, rows: list[Any]) -> None:
        """Derive rows. The last one bounds the edges of all paths, or excludes a cycle."""
        self._renumber()
        derivation = Derivation(self.graph, self.cycle, self.allowance)
        for row in rows:
            try:
                derivation.derive(*row)
            except (CheckError, *MALFORMED) as fault:
                raise CheckError(f"row {len(derivation.rows)}: {reason(fault)}") from None
        self.allowance.release(derivation.held)
        last, ends = derivation.rows[-1], derivation.ends
        if not self.cycle:
            uncounted = sum(max(0, 1 - last.coefficients.get(e, 0)) for e in range(len(ends)))
            self._settle(len(self.graph) - last.limit - uncounted)
        elif last.is_impossible():
            self._settle(1)
        else:
            single = [(left, limit) for left, limit in derivation.rows if len(left) == 1]
            cut(self.graph, [ends[e] for left, limit in single for e in left if left[e] > limit])

    def _table(self, subgraph: Subgraph, border: dict[int, int], n: int) -> MostEdges:
        """`border` has the number of edges outside the subgraph, for each vertex that has some."""
        least = {v: 2 - border.get(v, 0) for v in subgraph.degree if self.cycle}
        return subgraph.table(border, least, n if self.cycle else None)

    def _inner(self, graph: Adjacency, steps: list[Any], cycle: bool = False) -> int:
        self.allowance.spend(sum(map(len, graph.values())))
        return Argument(graph, cycle, self.allowance, self.depth + 1).follow(steps)

    def _renumber(self) -> None:
        self.allowance.spend(10 * (len(self.graph) + sum(map(len, self.graph.values()))))
        renumbered = induced(self.graph, sorted(self.graph))
        self.graph.clear()  # An outer step may still refer to it.
        self.graph = renumbered

    def _settle(self, paths: int) -> None:
        """The whole of the present graph needs this many."""
        self.graph, self.count, self.cycle = {}, self.count + paths, False
