"""Fixing edges of a Hamiltonian cycle by dynamic programming over parts with small separators.

For each way in which a cycle can pass through a part, the programme keeps one set of edges, its
*witness*. A cycle stays a cycle when its edges in the part are exchanged for that witness. So an
edge that is in no witness can be dropped, and one that is in all can be taken. If the part is the
whole graph, that decides every edge.
"""

from collections.abc import Iterator

import numpy as np

from tsp12.arrays import Flags
from tsp12.solvers.exact.cycles.residual import NoCycle, ResidualGraph
from tsp12.solvers.exact.treewidth.tables import DynamicProgramme


class Elimination(DynamicProgramme):
    """The dynamic programme on a residual graph, in which each taken path counts as one edge."""

    def __init__(self, residual: ResidualGraph, allowed: int) -> None:
        """No join may take more work than is `allowed`."""
        self.residual = residual
        edges, paths = residual.edges.tolist(), residual.paths().tolist()
        super().__init__(residual.degrees().tolist(), edges, paths, allowed, cycle=True)

    def eliminate(self, v: int) -> Iterator[int]:
        """Raises NoCycle if a table has no pattern."""
        yield from super().eliminate(v)
        if self.impassable:
            raise NoCycle

    def thinned(self) -> ResidualGraph:
        """The graph, with each edge decided on which the witnesses agree. Raises NoCycle."""
        wanted: dict[int, Flags] = {r: np.ones(self.sizes[r], np.bool_) for r in self.tables}
        for number, left, right, origins in reversed(self.joins):
            for half, chosen in zip((left, right), origins[wanted.pop(number)].T, strict=True):
                wanted[half] = np.zeros(self.sizes[half], np.bool_)
                wanted[half][chosen] = True
        unused, used = np.array([wanted[edge] for edge in range(len(self.residual.edges))]).T
        return self.residual.after(take=~unused, drop=~used)
