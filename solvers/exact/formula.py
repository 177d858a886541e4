"""Cycle covers and path covers as a SAT formula, in an incremental CaDiCaL."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.answer import on_time
from tsp12.solvers.links import no_links
from tsp12.solvers.local.splice import merge_cycles
from tsp12.solvers.pieces import Pieces, pieces_of

#: PySAT cannot interrupt CaDiCaL, so the deadline is checked after this many conflicts.
SLICE = 1000
#: Up to this many literals, "at most one" is written pair by pair.
PAIRWISE = 6


class Formula:
    """Each vertex has one arc out and one in. With `paths` it may end or start a path instead.

    Entry i of `graph.indices` is variable i + 1.
    """

    def __init__(self, graph: Graph, run: Run, *, paths: bool) -> None:
        self.graph, self.run = graph, run
        self.oracle = Cadical195()
        # On the main thread, PySAT answers Ctrl-C by jumping out of CaDiCaL, which then aborts.
        self.thread = ThreadPoolExecutor(1)
        self.tails, self.heads = graph.tails(), graph.indices
        self.top = len(self.heads)
        self.ends = [self.variable() for _ in range(graph.n * paths)]
        self.starts = [self.variable() for _ in range(graph.n * paths)]
        self.reverse = np.argsort(self.heads, kind="stable")

    def close(self) -> None:
        self.thread.shutdown()
        self.oracle.delete()

    def variable(self) -> int:
        self.top += 1
        return self.top

    def add_degrees(self) -> None:
        indptr, reverse = self.graph.indptr.tolist(), (self.reverse + 1).tolist()
        for v in on_time(range(self.graph.n), self.run):
            leaving = list(range(indptr[v] + 1, indptr[v + 1] + 1))
            entering = reverse[indptr[v] : indptr[v + 1]]
            self._exactly_one(leaving + self.ends[v : v + 1])
            self._exactly_one(entering + self.starts[v : v + 1])
            for arc, back in zip(leaving, entering, strict=True):
                if arc < back:
                    self.oracle.add_clause([-arc, -back])

    def _exactly_one(self, literals: list[int]) -> None:
        self.oracle.add_clause(literals)
        while len(literals) > PAIRWISE:
            any_of_three = self.variable()
            for a, b in combinations([literals.pop() for _ in range(3)] + [-any_of_three], 2):
                self.oracle.add_clause([-a, -b])
            literals.append(any_of_three)
        for a, b in combinations(literals, 2):
            self.oracle.add_clause([-a, -b])

    def satisfiable(self, assumptions: list[int]) -> bool | None:
        """None if one slice did not settle it. The next call carries on."""
        if self.run.expired():
            raise TimeoutError
        self.oracle.conf_budget(SLICE)
        verdict: bool | None = self.thread.submit(self.oracle.solve_limited, assumptions).result()
        return verdict

    def core(self) -> list[int]:
        """Variables that were assumed false, and cannot all be."""
        return [-literal for literal in self.oracle.get_core()]

    def pieces(self, merge: bool) -> Pieces:
        """The paths and cycles of the last model. Cycles that are merged first give better cuts."""
        chosen = np.array(self.oracle.get_model()[: len(self.heads)]) > 0
        links = no_links(self.graph.n)
        links[self.tails[chosen], 0] = self.heads[chosen]
        links[self.heads[chosen], 1] = self.tails[chosen]
        return merge_cycles(self.graph, links) if merge else pieces_of(links)

    def cut(self, pieces: Pieces) -> None:
        """Demand that the vertices of each cycle be left and entered, or end and start a path."""
        crossing = np.flatnonzero(pieces.piece_of[self.tails] != pieces.piece_of[self.heads])
        arcs_of = _grouped(crossing, pieces.piece_of[self.tails[crossing]], pieces.total)
        vertices_of = _grouped(pieces.order, pieces.piece_of[pieces.order], pieces.total)
        for closed, arcs, vertices in zip(pieces.closed, arcs_of, vertices_of, strict=True):
            if closed:
                inside = vertices.tolist() if self.ends else []
                self.oracle.add_clause((arcs + 1).tolist() + [self.ends[v] for v in inside])
                entering = (self.reverse[arcs] + 1).tolist()
                self.oracle.add_clause(entering + [self.starts[v] for v in inside])

    def at_least(self, literals: list[int]) -> list[int]:
        """New variables that are true when at least 2, 3, ... of the literals are."""
        if len(literals) < 2:
            return []
        with ITotalizer(literals, ubound=len(literals), top_id=self.top) as counter:
            self.oracle.append_formula(counter.cnf.clauses)
            self.top = counter.top_id
            return list(counter.rhs[1:])


def _grouped(values: Ints, group: Ints, count: int) -> list[Ints]:
    order = np.argsort(group, kind="stable")
    return np.split(values[order], group[order].searchsorted(np.arange(1, count)))
