"""Covers by cycles and by paths as formulas, in a SAT solver that takes more clauses as it goes.

PySAT solves and encodes on a second thread. On the main one, it takes over Ctrl-C and answers it
by jumping out of its native code, which then crashes or hangs.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from itertools import combinations

import numpy as np
from pysat.card import CardEnc, ITotalizer
from pysat.solvers import Cadical195, Minisat22

from tsp12.arrays import Table, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.graphs.signals import uninterrupted
from tsp12.solvers.search.splice import merge_cycles

#: PySAT cannot interrupt CaDiCaL, so the deadline is checked after SLICE conflicts. Each may
#: undo and redo all the variables, so a formula with more than SMALL of them gets fewer.
SLICE, SMALL = 1000, 10_000
#: With more edges than this, only MiniSat, which can be interrupted at any decision, stops in time.
LARGE_FORMULA = 30_000
#: Up to this many literals, a count is written without new variables.
DIRECT = 7


def exact_count(count: int, literals: list[int], top: int) -> tuple[list[Sequence[int]], int]:
    """Clauses that make `count` literals true, and the last variable, which was `top` before."""
    if len(literals) > DIRECT:
        clauses, fresh = _counter(count, len(literals))
        name = [0, *literals, *range(top + 1, top + 1 + fresh)]
        name += [-literal for literal in name[:0:-1]]
        return [[name[literal] for literal in clause] for clause in clauses], top + fresh
    too_many = combinations([-literal for literal in literals], count + 1)
    too_few = combinations(literals, len(literals) - count + 1)
    return [*too_many, *too_few], top


@lru_cache(64)
def _counter(count: int, size: int) -> tuple[list[list[int]], int]:
    """The clauses for the literals 1..size, and how many new variables they have."""
    with ThreadPoolExecutor(1) as thread:
        counter = thread.submit(CardEnc.equals, range(1, size + 1), count, size).result()
    return counter.clauses, max(0, counter.nv - size)


class Formula:
    """Variable i + 1 says that row i of `edges` is used."""

    def __init__(self, graph: Graph, edges: Table, run: Run) -> None:
        self.graph, self.edges, self.run = graph, edges, run
        self.top = len(edges)
        self.is_large = len(edges) > LARGE_FORMULA
        self.oracle = Minisat22() if self.is_large else Cadical195()
        self.thread = ThreadPoolExecutor(1)

    def close(self) -> None:
        if self.is_large:
            self.oracle.interrupt()
        self.thread.shutdown()
        self.oracle.delete()

    def satisfiable(self, assumptions: list[int]) -> bool | None:
        """None if one slice did not settle it. The next call carries on."""
        if self.run.expired():
            raise TimeoutError
        budget = SLICE if self.is_large else min(SLICE, 1 + SLICE * SMALL // self.top)
        self.oracle.conf_budget(budget)
        # A thread that Ctrl-C catches as it starts would not be waited for by `close`.
        solve = partial(self.oracle.solve_limited, assumptions, self.is_large)
        call = uninterrupted(self.thread.submit, solve)
        verdict: bool | None = self.run.wait_for(call)
        return verdict

    def pieces(self, merge: bool) -> Pieces:
        """The paths and cycles of the last model. Merging cycles first saves some rounds."""
        used = np.array(self.oracle.get_model()[: len(self.edges)]) > 0
        links = links_of(self.graph.n, self.edges[used])
        return merge_cycles(self.graph, links) if merge else pieces_of(links)

    def exactly(self, count: int, literals: list[int]) -> None:
        clauses, self.top = exact_count(count, literals, self.top)
        self.oracle.append_formula(clauses)


class CycleFormula(Formula):
    """Each vertex has two edges. On most hard graphs this is far quicker than arcs are."""

    def __init__(self, graph: Graph, run: Run) -> None:
        super().__init__(graph, graph.edges(), run)

    def add_degrees(self) -> None:
        incident = np.argsort(self.edges.ravel(), kind="stable") // 2 + 1
        indptr = self.graph.indptr
        for v in on_time(range(self.graph.n), self.run):
            self.exactly(2, incident[indptr[v] : indptr[v + 1]].tolist())

    def cut(self, cover: Pieces) -> None:
        """Demand an edge out of each cycle."""
        for clause in crossing_edges(cover, self.edges, (0, 1)):
            self.oracle.add_clause(clause)


class PathFormula(Formula):
    """Each vertex has an arc out or ends a path, and has an arc in or starts one.

    Without directions, a solver would have to find out that the ends come in pairs.
    """

    def __init__(self, graph: Graph, run: Run) -> None:
        super().__init__(graph, pairs(np.column_stack([graph.tails(), graph.indices])), run)
        self.ends = range(self.top + 1, self.top + 1 + graph.n)
        self.starts = range(self.ends.stop, self.ends.stop + graph.n)
        self.top = self.starts[-1]

    def add_degrees(self) -> None:
        indptr, reverse = self.graph.indptr, np.argsort(self.graph.indices, kind="stable") + 1
        for v in on_time(range(self.graph.n), self.run):
            leaving = range(indptr[v] + 1, indptr[v + 1] + 1)
            entering = reverse[indptr[v] : indptr[v + 1]].tolist()
            self.exactly(1, [*leaving, self.ends[v]])
            self.exactly(1, [*entering, self.starts[v]])
            for arc, back in zip(leaving, entering, strict=True):
                if arc < back:
                    self.oracle.add_clause([-arc, -back])

    def cut(self, cover: Pieces) -> None:
        """Demand that each cycle's vertices be left or end a path, and be entered or start one."""
        for column, terminals in ((0, self.ends), (1, self.starts)):
            arcs = crossing_edges(cover, self.edges, (column,))
            for closed, clause, piece in zip(cover.closed, arcs, cover.lists(), strict=True):
                if closed:
                    self.oracle.add_clause(clause + [terminals[v] for v in piece])

    def core(self) -> list[int]:
        """Variables that were assumed false, and cannot all be."""
        return [-literal for literal in self.oracle.get_core()]

    def at_least(self, literals: list[int]) -> Iterator[int]:
        """New variables that are true when at least 2, 3, ... of the literals are.

        Each is made when it is asked for, since all of them take quadratic time.
        """
        if len(literals) < 2:
            return
        with self.thread.submit(
            ITotalizer, literals, ubound=1, top_id=self.top
        ).result() as counter:
            written = 0
            for count in range(1, len(literals)):
                self.thread.submit(counter.increase, ubound=count, top_id=self.top).result()
                self.oracle.append_formula(counter.cnf.clauses[written:])
                self.top, written = max(self.top, counter.top_id), len(counter.cnf.clauses)
                yield counter.rhs[count]


def crossing_edges(cover: Pieces, edges: Table, columns: tuple[int, ...]) -> list[list[int]]:
    """For each piece, the variables of the edges to other pieces that have it in these columns."""
    piece = cover.piece_of[edges]
    clauses: list[list[int]] = [[] for _ in range(cover.total)]
    crossing = np.flatnonzero(piece[:, 0] != piece[:, 1])
    for edge, ends in zip(crossing.tolist(), piece[crossing].tolist(), strict=True):
        for column in columns:
            clauses[ends[column]].append(edge + 1)
    return clauses
