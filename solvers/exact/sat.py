"""`sat`: CaDiCaL with lazy subtour cuts, for a Hamiltonian cycle and then for fewest paths."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from fractions import Fraction
from itertools import combinations

import numpy as np
from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.exact.answer import Answer, on_time
from tsp12.solvers.links import no_links
from tsp12.solvers.local.splice import merge_cycles
from tsp12.solvers.pieces import Pieces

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

    def satisfiable(self, assumptions: list[int]) -> bool:
        while not self.run.expired():
            self.oracle.conf_budget(SLICE)
            verdict = self.thread.submit(self.oracle.solve_limited, assumptions).result()
            if verdict is not None:
                return bool(verdict)
        raise TimeoutError

    def merged_pieces(self) -> Pieces:
        """The paths and cycles of the last model, after merging those that can be merged."""
        chosen = np.array(self.oracle.get_model()[: len(self.heads)]) > 0
        links = no_links(self.graph.n)
        links[self.tails[chosen], 0] = self.heads[chosen]
        links[self.heads[chosen], 1] = self.tails[chosen]
        return merge_cycles(self.graph, links)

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


def hamiltonian_cycle(graph: Graph, run: Run) -> Ints | None:
    """A cycle of 1-edges through every vertex, or None if there is none.

    Raises TimeoutError at the deadline.
    """
    return next((tour for tour in _cycle_covers(graph, run) if _closes(graph, tour)), None)


def _closes(graph: Graph, tour: Ints) -> bool:
    return Answer(graph, tour).proven


def _cycle_covers(graph: Graph, run: Run) -> Iterator[Ints]:
    """Tours made from cycle covers. The last is a Hamiltonian cycle, if there is one."""
    if graph.degrees().min() < 2:
        return
    with closing(Formula(graph, run, paths=False)) as formula:
        formula.add_degrees()
        while formula.satisfiable([]):
            pieces = formula.merged_pieces()
            yield pieces.order
            if pieces.total == 1:
                return
            formula.cut(pieces)


def _fewest_paths(answer: Answer, run: Run) -> None:
    """Core-guided MaxSAT (OLL) on a graph with no Hamiltonian cycle. Each core is one more path."""
    with closing(Formula(answer.graph, run, paths=True)) as formula:
        formula.add_degrees()
        # A variable that is assumed false -> those that take its place, one by one, if it cannot be.
        costs: dict[int, list[int]] = {end: [] for end in formula.ends}
        cores = 0
        while not answer.proven:
            if formula.satisfiable([-cost for cost in costs]):
                pieces = formula.merged_pieces()
                answer.offer(pieces.order)
                formula.cut(pieces)
                continue
            core = [-literal for literal in formula.oracle.get_core()]
            for heirs in [*(costs.pop(cost) for cost in core), formula.at_least(core)]:
                if heirs:
                    costs[heirs[0]] = heirs[1:]
            cores += 1
            answer.raise_bound(cores)


def sat(instance: Instance, options: Options, run: Run) -> Solution:
    answer = Answer(instance.graph)
    with suppress(TimeoutError):
        with run.stage("cycle"):
            for tour in _cycle_covers(instance.graph, run):
                answer.offer(tour)
        if not answer.proven:
            answer.raise_bound(1)
            with run.stage("paths"):
                _fewest_paths(answer, run)
    return answer.solution()


SAT = Solver("sat", "exact: CaDiCaL with lazy subtour cuts", sat, Options, Fraction(1))
