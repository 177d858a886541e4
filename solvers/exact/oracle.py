"""An incremental SAT solver that stops at the deadline, and the clauses that count edges.

PySAT solves and encodes on a second thread. On the main one, it takes over Ctrl-C and answers it
by jumping out of its native code, which then crashes or hangs.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache
from itertools import combinations
from typing import Any, TypeVar

import numpy as np
from pysat.card import CardEnc
from pysat.solvers import Cadical195

from tsp12.arrays import Flags, Ints, Table
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.graphs.signals import uninterrupted

T = TypeVar("T")

#: Up to this many literals, a count is written without new variables.
DIRECT = 7


class Oracle:
    """A solver of PySAT's, in which variable i + 1 says that row i of `edges` is used.

    Close it after use.

    Attributes:
        top: The last variable in use.
        closed: Tells a long task on the solver's thread to stop.
    """

    def __init__(self, solver: Any, edges: Table, run: Run) -> None:
        self.solver, self.edges, self.run = solver, edges, run
        self.top, self.closed = len(edges), False
        self._thread = ThreadPoolExecutor(1)
        self._is_interruptible = not isinstance(solver, Cadical195)

    def close(self) -> None:
        self.closed = True
        if self._is_interruptible:
            self.solver.interrupt()
        self._thread.shutdown()
        self.solver.delete()

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        """Run `task` on the solver's thread.

        Raises:
            TimeoutError: At the deadline. The task then runs on until the oracle is closed.
        """
        # A thread that Ctrl-C catches as it starts would not be waited for by `close`.
        future: Future[T] = uninterrupted(self._thread.submit, task, *arguments)
        return self.run.wait_for(future)

    def solve(self) -> bool | None:
        """Whether there is a model, or None if the solver's budget ran out first."""
        # Unless it expects an interrupt, PySAT holds Python's lock.
        verdict: bool | None = self.call(self.solver.solve_limited, [], self._is_interruptible)
        return verdict

    def used(self) -> Flags:
        """Which edges the last model uses."""
        return np.array(self.solver.get_model()[: len(self.edges)]) > 0

    def add_degrees(self, degrees: Ints, spare: Table | None = None) -> None:
        """Give each vertex so many edges, counting the variables in its row of `spare` as edges."""
        ends = self.edges.ravel()
        variables = np.argsort(ends, kind="stable") // 2 + 1
        first = np.append(0, np.bincount(ends, minlength=len(degrees)).cumsum())
        for v in on_time(range(len(degrees)), self.run):
            more = [] if spare is None else spare[v].tolist()
            self.add_exactly(int(degrees[v]), variables[first[v] : first[v + 1]].tolist() + more)

    def add_exactly(self, count: int, literals: list[int]) -> None:
        """Make just `count` of the literals true."""
        clauses: list[Sequence[int]]
        if len(literals) <= DIRECT:
            too_many = combinations([-literal for literal in literals], count + 1)
            clauses = [*too_many, *combinations(literals, len(literals) - count + 1)]
        else:
            counter, fresh = _counter(count, len(literals))
            name = [0, *literals, *range(self.top + 1, self.top + 1 + fresh)]
            name += [-literal for literal in name[:0:-1]]
            clauses = [[name[literal] for literal in clause] for clause in counter]
            self.top += fresh
        self.solver.append_formula(clauses)

    def leaving(self, cover: Pieces) -> list[list[int]]:
        """For each cycle or path of `cover`, the variables of the edges that leave it."""
        piece = cover.piece_of[self.edges]
        cuts: list[list[int]] = [[] for _ in range(cover.total)]
        crossing = np.flatnonzero(piece[:, 0] != piece[:, 1])
        for edge, ends in zip(crossing.tolist(), piece[crossing].tolist(), strict=True):
            for end in ends:
                cuts[end].append(edge + 1)
        return cuts


@lru_cache(64)
def _counter(count: int, size: int) -> tuple[list[list[int]], int]:
    """The clauses for the literals 1..size, and how many new variables they have."""
    with ThreadPoolExecutor(1) as thread:
        counter = thread.submit(CardEnc.equals, range(1, size + 1), count, size).result()
    return counter.clauses, max(0, counter.nv - size)
