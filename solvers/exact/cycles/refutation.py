"""A proof that a graph has no Hamiltonian cycle, from the lemmas that a SAT solver learns.

The solver starts again on the whole graph, since what the reductions drop is not implied by any
formula. Its lemmas are then derived once more, to find their hints, and the idle ones are left out.
"""

import os
import tempfile
from collections.abc import Generator
from contextlib import closing
from graphlib import TopologicalSorter
from itertools import chain
from typing import BinaryIO

import numpy as np
from pysat.solvers import Gluecard4

from tsp12.arrays import NONE, Ints, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.exact.cycles import hints
from tsp12.solvers.exact.cycles.covers import CoverFormula
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.oracle import Oracle
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.proof_steps import Row, Steps, clause_row, rows_step, subtour_row, sum_row


def refute_by_sat(
    graph: Graph, run: Run, schedule: Schedule = DEFAULT
) -> Generator[Steps | None, None, None]:
    """None for each turn of about a tenth of a second, and at last the proof.

    Raises:
        TimeoutError: At the deadline.
        OSError: If the log of the lemmas, which is a temporary file, was not written whole.
        AssertionError: If the graph has a Hamiltonian cycle after all.
    """
    with closing(_Logged(graph, run, schedule)) as covers:
        try:
            while True:
                goal = covers.work + schedule.turn
                while covers.work < goal:
                    if (found := covers.search(schedule.turn)) and found[1] == 1:
                        raise AssertionError("a graph that was refuted has a Hamiltonian cycle")
                yield None
        except NoCycle:
            try:
                rows = _Replay(covers, covers.oracle.solver.get_proof()).rows()
            except ValueError:
                raise _cut_short(covers.oracle.solver.prfile) from None
    yield [rows_step(rows)]


def _cut_short(log: BinaryIO) -> OSError:
    """PySAT says nothing when a write fails, so one more is tried, to learn the cause."""
    number, cause = None, "was the folder full?"
    try:
        for _ in range(2):  # The first may fill what is left of a block.
            os.write(log.fileno(), os.urandom(1 << 16))
    except OSError as error:
        number, cause = error.errno, str(error.strerror).lower()
    message = f"the SAT solver's proof was cut short: {cause} (TMPDIR can name another folder)"
    return OSError(number, message, tempfile.gettempdir())


class _CountingOracle(Oracle):
    """Its solver counts by itself, and so needs no variables but the edges."""

    def __init__(self, edges: Table, run: Run) -> None:
        super().__init__(Gluecard4(with_proof=True), edges, run)
        #: The variables at each vertex.
        self.incident: list[list[int]] = []

    def add_exactly(self, count: int, literals: list[int]) -> None:
        self.incident.append(literals)
        if len(literals) < count:
            self.solver.add_clause([])
        else:
            self.solver.add_atmost(literals, count)
            self.solver.add_atmost([-literal for literal in literals], len(literals) - count)


class _Logged(CoverFormula):
    """The formula for a whole graph, which remembers its constraints."""

    oracle: _CountingOracle

    def __init__(self, graph: Graph, run: Run, schedule: Schedule) -> None:
        #: The sets that were cut, and the variables that leave each.
        self.sets: list[Ints] = []
        self.cuts: list[list[int]] = []
        super().__init__(ResidualGraph.whole(graph), run, schedule)

    def _new_oracle(self) -> Oracle:
        return _CountingOracle(self.residual.edges, self.run)

    def _cut_off(self, cover: Pieces) -> None:
        super()._cut_off(cover)
        self.cuts += self.oracle.leaving(cover)
        self.sets += np.split(cover.order, cover.start[1:-1])


class _Replay:
    """The *facts* are the constraints, and then the literals that hold without any assumption.

    The constraints are the degrees, numbered as the checker's first rows, the cuts and the lemmas.
    """

    def __init__(self, covers: _Logged, log: list[str]) -> None:
        self.n, self.sets, self.run = covers.graph.n, covers.sets, covers.run
        self.lists = [[-x for x in each] for each in covers.oracle.incident]
        need = [len(each) - 2 for each in self.lists]
        self.lists += covers.oracle.incident + covers.cuts
        self.given = len(self.lists)
        deletions = self._read(log)
        need += [2] * (self.given - self.n) + [1] * (len(self.lists) - self.given)
        expiry = ints([deletions.get(c, len(need)) for c in range(len(need))])
        start = ints(np.cumsum([0, *map(len, self.lists)]))
        signed = np.fromiter(chain.from_iterable(self.lists), np.int64)
        if ((signed == 0) | (abs(signed) > covers.graph.m)).any():
            raise ValueError("a lemma names no edge")
        literals = ints(2 * abs(signed) - 2 + (signed < 0))
        self.state = hints.Constraints.of(covers.graph.m, start, literals, ints(need), expiry)
        #: For each lemma, the known literals and the hints that it follows from.
        self.grounds: dict[int, tuple[Ints, Ints]] = {}

    def rows(self) -> list[Row]:
        broken = self._first_broken()
        last = self._because(broken, len(self.state.trail))
        premises: dict[int, list[int]] = {}
        pending = last.copy()
        while pending:
            if (fact := pending.pop()) not in premises and fact >= 2 * self.n:
                premises[fact] = self._premises(fact)
                pending += premises[fact]
        rows: list[Row] = []
        number = {row: row for row in range(2 * self.n)}
        for fact in TopologicalSorter(premises).static_order():
            if fact in premises:
                rows += self._derivation(fact, [number[p] for p in premises[fact]], len(rows))
                number[fact] = 2 * self.n + len(rows) - 1
        return [*rows, clause_row([], [number[fact] for fact in last])]

    def _read(self, log: list[str]) -> dict[int, int]:
        """Add the lemmas of a DRUP log. For each that it deletes, return the last one by then."""
        living: dict[frozenset[str], list[int]] = {}
        deletions = {}
        for line in log:
            words = line.split()[:-1]
            if words[:1] != ["d"]:
                living.setdefault(frozenset(words), []).append(len(self.lists))
                self.lists.append(list(map(int, words)))
            elif copies := living.get(frozenset(words[1:])):
                deletions[copies.pop(0)] = len(self.lists) - 1
        return deletions

    def _first_broken(self) -> int:
        """Add the constraints in turn, until one is broken, and return that."""
        for c in on_time(range(len(self.lists)), self.run):
            if c >= self.given:
                follows, known, used = hints.derive(self.state, c)
                if not follows:
                    break
                self.grounds[c] = known, used
            if (broken := hints.watch(self.state, c)) != NONE:
                return broken
        raise ValueError("the SAT solver's lemmas do not refute its formula")

    def _premises(self, fact: int) -> list[int]:
        if (literal := fact - len(self.lists)) >= 0:
            return self._because(int(self.state.reason[literal]), self.state.place[literal])
        if fact < self.given:
            return []
        known, used = self.grounds[fact]
        return [*(known + len(self.lists)).tolist(), *used.tolist()]

    def _because(self, c: int, before: int) -> list[int]:
        """Constraint c, after the facts that made its literals false `before` a place."""
        causes = self.state.literals[self.state.start[c] : self.state.start[c + 1]] ^ 1
        places = self.state.place[causes]
        return [*(causes[(places != NONE) & (places < before)] + len(self.lists)).tolist(), c]

    def _derivation(self, fact: int, premises: list[int], written: int) -> list[Row]:
        """Rows of which the last states the fact."""
        if (literal := fact - len(self.lists)) >= 0:
            return [clause_row([(literal // 2 + 1) * (-1) ** (literal % 2)], premises)]
        if fact >= self.given:
            return [clause_row(self.lists[fact], premises)]
        side = self.sets[fact - 2 * self.n]
        side = side if 2 * len(side) <= self.n else np.setdiff1d(np.arange(self.n), side)
        # The degrees in a set count each edge inside twice, and each that leaves once.
        rows, weights = [2 * self.n + written, *(self.n + side).tolist()], [2] + [1] * len(side)
        return [subtour_row(side), sum_row(rows, weights, 1)]
