"""A Hamiltonian cycle by SAT, with subtour clauses added as they are needed (CEGAR).

The formula asks only that each vertex get two edges, so a model is a cover by cycles. Neighbouring
cycles are merged, and the formula is told that edges must leave each one that remains. This follows
Ohashi, Soh and others (SAT 2025), with variables for edges, not arcs.
"""

from itertools import combinations

import numpy as np
from pysat import solvers

from tsp12.arrays import Flags, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.oracle import Oracle
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.search.splice import merge_cycles

#: The work of a propagation, and for each edge, of writing the formula and of reading a model.
PROPAGATION_WORK, WRITING_WORK, READING_WORK = 300, 10_000, 500


class CoverFormula:
    """Variable i + 1 says that open edge i is used. Close it after use."""

    def __init__(self, residual: ResidualGraph, run: Run, schedule: Schedule) -> None:
        self.residual, self.run, self.schedule = residual, run, schedule
        # A vertex in the middle of each taken path keeps the merging from breaking it.
        paths = residual.paths()
        middles = residual.n + np.arange(len(paths)).repeat(2)
        self.halves = pairs(np.column_stack([paths.ravel(), middles]))
        self.graph = Graph.from_edges(
            residual.n + len(paths), np.concatenate([residual.edges, self.halves])
        )
        self.oracle = self._new_oracle()
        self.work = WRITING_WORK * len(residual.edges)
        self.oracle.add_degrees(residual.deficits())

    def close(self) -> None:
        self.oracle.close()

    def search(self, work: int) -> tuple[Flags, int] | None:
        """Look for a model, with about this much `work`, and cut it off.

        Returns:
            The open edges of a cover and its number of cycles, or None if the work did not suffice.

        Raises:
            NoCycle: If the residual has no solution.
            TimeoutError: At the deadline. The solver then runs on until it is closed.
        """
        edges, before = self.residual.edges, self.propagations()
        self.oracle.solver.prop_budget(work // PROPAGATION_WORK)
        if (verdict := self.oracle.solve()) is False:
            raise NoCycle
        self.work += PROPAGATION_WORK * (self.propagations() - before) + READING_WORK * len(edges)
        if verdict is None:
            return None
        links = links_of(self.graph.n, np.concatenate([edges[self.oracle.used()], self.halves]))
        cover = merge_cycles(self.graph, links)
        if cover.total > 1:
            self._cut_off(cover)
        return (links[edges[:, 0]] == edges[:, 1:]).any(axis=1), cover.total

    def propagations(self) -> int:
        return int(self.oracle.solver.accum_stats()["propagations"])

    def _new_oracle(self) -> Oracle:
        """Unlike PySAT's CaDiCaL, these can be interrupted, though Glucose only at a restart."""
        is_large = len(self.residual.edges) > self.schedule.large_formula
        solver = solvers.Minisat22() if is_large else solvers.Glucose4()
        return Oracle(solver, self.residual.edges, self.run)

    def _cut_off(self, cover: Pieces) -> None:
        for cut in self.oracle.leaving(cover):
            # Two edges are used just when one is used among any that leave out a single edge.
            is_short = 0 < len(cut) <= self.schedule.short_cut
            self.oracle.solver.append_formula(
                combinations(cut, len(cut) - 1) if is_short else [cut]
            )
