"""Replacing the protrusions of a graph, smallest first, for as long as there are any.

A *protrusion* is a set of vertices that at most four edges leave. Its *representative* is a small
graph through which paths can pass in the same ways.
"""

from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.equivalence import CLOSED, TERMINALS
from tsp12.solvers.exact.protrusions.representatives import Exchange, representative_for
from tsp12.solvers.exact.protrusions.signatures import signature_of, way_of
from tsp12.solvers.exact.protrusions.small_cuts import small_cuts
from tsp12.solvers.exact.refinement import canonical_order
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.exact.treewidth.tables import JOIN_WORK
from tsp12.solvers.proof_steps import Step, Subgraph, blocked_step, replace_step, shrink_step

#: Smaller protrusions than this are no trouble to the other methods.
SMALLEST = 8
#: Protrusions are sought up to this size at first, and then up to twice the size in turn.
FIRST_SIZE = 12
#: Protrusions up to this size are numbered canonically, so that copies are solved and checked once.
LARGEST_COPY = 300
#: The work, for each edge, of seeking protrusions and of setting one up.
SEEKING_WORK, SETTING_WORK = 1_000, 10_000


class Replacement(NamedTuple):
    """One protrusion of a graph, and what was put in its place."""

    exchange: Exchange
    #: The graph's vertex for each of the protrusion's, or NONE for an unused terminal.
    names: Ints

    def added(self) -> dict[tuple[int, int], list[int]]:
        """The new edges in the graph, each with its own ends. Two terminals may be one vertex."""
        edges = self.exchange.new.edges
        rows = zip(np.sort(self.names[edges]).tolist(), edges.tolist(), strict=True)
        return {(u, v): edge for (u, v), edge in rows if NONE != u != v}

    def saving(self) -> int:
        """For paths: how many more edges the protrusion has in use than the representative."""
        return len(self.exchange.old.best(CLOSED)) - len(self.exchange.new.best(CLOSED))

    def undo(self, chosen: set[tuple[int, ...]]) -> None:
        """For paths: exchange the `chosen` edges of the representative for the protrusion's."""
        added, old = self.added(), self.exchange.old
        way = way_of([own for edge, own in added.items() if edge in chosen], TERMINALS)
        chosen.difference_update(added)
        chosen.update(map(tuple, np.sort(self.names[old.edges[old.best(way)]]).tolist()))

    def step(self) -> Step:
        """The step of a proof."""
        old, _, rule, steps = self.exchange
        outer, inner = self.names[:TERMINALS], self.names[TERMINALS:].tolist()
        if rule == "shrink":
            return shrink_step(inner)
        if rule == "blocked":
            return blocked_step(inner, outer[outer != NONE], steps or [])
        added = [list(edge) for edge in self.added()]
        # Each edge after the first is joined to the table of those before it.
        in_turn = [[i and len(added) + i - 1, i + 1] for i in range(len(added) - 1)]
        return replace_step(old.spelled(self.names), Subgraph(edges=added, joins=in_turn))


class Replacer:
    """A graph in which protrusions are replaced. New vertices take the numbers of old ones."""

    def __init__(
        self, graph: Graph, cycle: bool, allowed: int, run: Run, schedule: Schedule = DEFAULT
    ) -> None:
        """No protrusion may take more work than is `allowed`, beyond what Python spends."""
        self.cycle, self.allowed, self.run, self.n = cycle, allowed, run, graph.n
        self.around = {v: set(graph.neighbours(v).tolist()) for v in range(graph.n)}
        self.replacements: list[Replacement] = []
        #: Whether the last replacement is of a protrusion that no cycle can pass.
        self.refuted = False
        #: The work since the last gain.
        self.wasted = 0
        self._tried: set[frozenset[int]] = set()
        self._known: dict[bytes, Exchange | None] = {}
        self.schedule, self._reserve = schedule, schedule.checked_work.fixed

    def graph(self) -> Graph:
        """The present graph. The vertices that have gone are isolated."""
        edges = [(v, w) for v, near in self.around.items() for w in near if v < w]
        return Graph.from_edges(self.n, pairs(edges))

    def replace_all(self, exits: int, patience: int) -> None:
        """Replace protrusions with up to so many exits, until `patience` work brings no gain.

        Raises TimeoutError at the deadline.
        """
        size, graph, self.wasted = FIRST_SIZE, self.graph(), 0
        while size < len(self.around) and self.wasted < patience and not self.refuted:
            if self.run.expired():
                raise TimeoutError
            self.wasted += SEEKING_WORK * graph.m
            gone: set[int] = set()
            for protrusion in small_cuts(graph, SMALLEST, min(size, len(self.around) // 2), exits):
                if self.wasted >= patience or self.refuted:
                    return
                # A cycle could close inside a protrusion that has become most of the graph.
                is_most = self.cycle and 2 * len(protrusion) > len(self.around)
                if gone.isdisjoint(protrusion) and not is_most:
                    inside = self._with_trapped(protrusion)
                    if self.replace(inside):
                        gone |= inside
            size, graph = (FIRST_SIZE, self.graph()) if gone else (2 * size, graph)

    def replace(self, inside: frozenset[int]) -> bool:
        """Replace a protrusion, if it is narrow enough to solve and has a representative."""
        if self.run.expired():
            raise TimeoutError
        if inside in self._tried:
            return False
        self._tried.add(inside)
        protrusion, names = self._cut_out(inside)
        self.wasted += SETTING_WORK * protrusion.m
        if (shape := protrusion.edges().tobytes()) not in self._known:
            self._known[shape] = self._exchange(protrusion, self.allowed)
        if (exchange := self._known[shape]) is None:
            return False
        self.replacements.append(replacement := Replacement(exchange, names))
        self.refuted, self.wasted = not exchange.old.witnesses, 0
        for v in inside:
            for w in self.around.pop(v) - inside:
                self.around[w].remove(v)
        for u, v in replacement.added():
            self.around.setdefault(u, set()).add(v)
            self.around.setdefault(v, set()).add(u)
        return True

    def _exchange(self, protrusion: Graph, allowed: int) -> Exchange | None:
        """By the dynamic programme, within the work that is `allowed`."""
        reserve = self._reserve + self.schedule.checked_work.an_edge * protrusion.m
        old, work = signature_of(protrusion, TERMINALS, self.cycle, min(allowed, reserve), self.run)
        self.wasted += work
        if old is None or (new := representative_for(old, self.cycle)) is None:
            return None
        self._reserve = reserve - work + JOIN_WORK * len(old.joins)
        return Exchange(old, new)

    def _with_trapped(self, protrusion: list[int]) -> frozenset[int]:
        """The protrusion, with its neighbours that have no other neighbours."""
        inside = frozenset(protrusion)
        return inside | {w for v in protrusion for w in self.around[v] if self.around[w] <= inside}

    def _cut_out(self, inside: frozenset[int]) -> tuple[Graph, Ints]:
        """The protrusion as a graph of its own, and the names of its vertices."""
        members = sorted(inside)
        number = {v: i for i, v in enumerate(members, TERMINALS)}
        exits = [(v, w) for v in members for w in sorted(self.around[v] - inside)]
        edges = [(number[v], number[w]) for v in members for w in self.around[v] & inside]
        edges += [(terminal, number[v]) for terminal, (v, _) in enumerate(exits)]
        names = [w for _, w in exits] + [NONE] * (TERMINALS - len(exits)) + members
        protrusion = Graph.from_edges(len(names), pairs(edges))
        order = (
            canonical_order(protrusion, TERMINALS)
            if protrusion.n <= LARGEST_COPY
            else ints(range(protrusion.n))
        )
        return protrusion.subgraph(order), ints(names)[order]
