"""The fewest paths that cover a connected graph, by core-guided MaxSAT with PySAT's RC2.

Each edge has a variable. Each vertex has two more, for the ends of paths that it may hold, and its
edges and ends make two. The ends are minimised. A model may have cycles, so each that comes up gets
a clause: an edge leaves it, or it holds an end.
"""

from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from tsp12.arrays import Table, ints
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.exact.incumbent import Incumbent
from tsp12.solvers.exact.oracle import Oracle
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.search.splice import merge_cycles

SOURCE = "the cores of the MaxSAT solver RC2"


class _Stopped(Exception):
    """Ends a call to RC2, whose `cost` is still a lower bound."""


def fewest_paths(incumbent: Incumbent, run: Run, *, merge: bool = True) -> None:
    """Improve `incumbent` until it is proved optimal. Raises TimeoutError at the deadline."""
    graph = incumbent.graph
    ends = ints(graph.m + 1 + np.arange(2 * graph.n).reshape(-1, 2))
    soft = WCNF()
    soft.extend([[-end] for end in ends.ravel().tolist()], [1] * ends.size)
    # MiniSat can be interrupted at any decision.
    rc2 = RC2(soft, "minisat22", adapt=True, exhaust=True, minz=True)
    try:
        with closing(Oracle(rc2.oracle, graph.edges(), run)) as oracle, suppress(_Stopped):
            _write_formula(oracle, ends)
            rc2.pool.top = oracle.top
            _make_stoppable(oracle, lambda: rc2.cost > 2 * incumbent.goal - 2)
            while not incumbent.proven:
                oracle.call(rc2.compute)
                # RC2 would look for its at-most-one constraints again on each call.
                rc2.adapt = False
                links = links_of(graph.n, oracle.edges[oracle.used()])
                cover = merge_cycles(graph, links) if merge else pieces_of(links)
                incumbent.offer(cover.order)
                _raise_bound(incumbent, rc2.cost)
                cuts = zip(oracle.leaving(cover), cover.lists(), strict=True)
                for cut, cycle in compress(cuts, cover.closed):
                    oracle.solver.add_clause(cut + ends[cycle, 0].tolist())
    finally:
        _raise_bound(incumbent, rc2.cost)
        # The oracle has deleted the solver.
        rc2.oracle = None


def _raise_bound(incumbent: Incumbent, ends: int) -> None:
    incumbent.raise_bound((ends + 1) // 2, SOURCE)


def _write_formula(oracle: Oracle, ends: Table) -> None:
    """The degrees, and a chain of XORs that makes the number of ends even.

    The chain follows from the degrees, but a SAT solver takes exponential time to see that.
    """
    n, add = len(ends), oracle.solver.add_clause
    # After the ends come the variables that say whether the vertices before v hold an odd number.
    odd = range(int(ends.max()) + 1, int(ends.max()) + n + 2)
    oracle.top = odd[-1]
    oracle.add_degrees(ints(np.full(n, 2)), ends)
    add([-odd[0]])
    add([-odd[n]])
    for v in on_time(range(n), oracle.run):
        first, second = ends[v].tolist()
        add([first, -second])
        for before in (odd[v], -odd[v]):
            after = odd[v + 1] if before > 0 else -odd[v + 1]
            add([first, -before, after])
            add([-second, -before, after])
            add([-first, second, -before, -after])


def _make_stoppable(oracle: Oracle, is_done: Callable[[], bool]) -> None:
    """Stop RC2 in any call to its solver once the oracle is closed, or else once it `is_done`."""
    solver = oracle.solver

    def checked(method: Callable[..., Any], **arguments: Any) -> Any:
        if is_done():
            raise _Stopped
        result = method(**arguments)
        if oracle.closed:
            raise _Stopped
        return result

    solve = solver.solve_limited

    def interruptible(assumptions: list[int], **_: bool) -> Any:
        return checked(solve, assumptions=assumptions, expect_interrupt=True)

    solver.solve_limited, solver.propagate = interruptible, partial(checked, solver.propagate)
