"""A branch-and-cut tree, which maximises a programme's objective over its integer solutions."""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

import numpy as np

from tsp12.arrays import Flags, Floats
from tsp12.errors import CheckError
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.kruskal import maximal_forest
from tsp12.solvers.lp.programme import Programme, Relaxation
from tsp12.solvers.lp.proof_log import Duals, Tree


@dataclass
class Node:
    """The solutions that obey some `choices` of edges. Its `duals` prove its `upper_bound`."""

    choices: dict[int, bool]
    upper_bound: int
    duals: Duals
    #: Once it is split: the edge, and the nodes that leave it out and take it.
    edge: int = 0
    children: list["Node"] = field(default_factory=list)


class SearchTree:
    """Looks for a solution whose objective is above that of `best`, and above `enough`.

    Attributes:
        best: The edges of the best solution so far.
    """

    def __init__(self, programme: Programme, best: Flags, enough: int, run: Run) -> None:
        self.programme, self.best, self.run = programme, best, run
        self._value, self._enough = int(programme.objective[best].sum()), enough
        nothing = np.empty(0, np.int64)
        self._root = Node({}, int(programme.objective.sum()), Duals(nothing, nothing, 1))
        self._serial = count()
        self._open = [(-self._root.upper_bound, 0, self._root)]

    def threshold(self) -> int:
        return max(self._value, self._enough)

    @property
    def finished(self) -> bool:
        return not self._open or -self._open[0][0] <= self.threshold()

    def explore(self, nodes: int) -> None:
        """Visit so many nodes: the best bound first, and of those the newest."""
        for _ in range(nodes):
            if self.finished:
                return
            node = heappop(self._open)[2]
            self._visit(node)
            for child in node.children:
                heappush(self._open, (-child.upper_bound, -next(self._serial), child))

    def limit(self) -> tuple[int, Tree]:
        """The upper bound on the objective, and the tree that proves it."""
        upper_bound, pending = 0, [self._root]
        tree: Tree = []
        while pending:
            node = pending.pop()
            pending += node.children[::-1]
            tree.append(node.edge if node.children else node.duals)
            upper_bound = upper_bound if node.children else max(upper_bound, node.upper_bound)
        return upper_bound, tree

    def _visit(self, node: Node) -> None:
        programme, schedule = self.programme, self.programme.schedule
        patience = schedule.node_patience if node.choices else schedule.root_patience
        programme.fix(node.choices)
        for relaxation in programme.rounds(self.run, patience, self.threshold):
            self._round(relaxation.x)
        if contradiction := programme.contradiction():
            node.upper_bound, node.duals = -1, contradiction
            return
        node.upper_bound = max(relaxation.upper_bound, self.threshold())
        node.duals = programme.simplest_duals(relaxation, node.upper_bound)
        if node.upper_bound > self.threshold():
            node.edge = self._edge_to_fix(relaxation)
            cases = (node.choices | {node.edge: taken} for taken in (False, True))
            node.children = [Node(choices, node.upper_bound, node.duals) for choices in cases]

    def _round(self, x: Floats) -> None:
        """Take the edges greedily, in the order of x."""
        programme = self.programme
        order = np.argsort(-x - self.best / 1000, kind="stable")
        taken = order[maximal_forest(programme.n, programme.edges[order], 2)[0]]
        if (value := int(programme.objective[taken].sum())) > self._value:
            self.best, self._value = np.isin(np.arange(len(x)), taken), value

    def _edge_to_fix(self, relaxation: Relaxation) -> int:
        """A very fractional edge at vertices of low degree, where few others can take its place."""
        if not relaxation.fractional().any():
            raise CheckError("HiGHS's duals do not prove its solution optimal")
        edges = self.programme.edges
        degrees = np.bincount(edges.ravel())[edges].sum(axis=1)
        distance = np.minimum(relaxation.x, 1 - relaxation.x)
        return int((relaxation.fractional() * distance / degrees).argmax())
