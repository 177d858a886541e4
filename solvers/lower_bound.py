"""A lower bound on the optimum: how many paths each component of a graph needs, and why.

A tour with b 2-edges costs n + b, and without them it is b paths of 1-edges. If b is 0 it is a
Hamiltonian cycle, which counts here as no path at all.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Longs
from tsp12.graph import Graph
from tsp12.result import within
from tsp12.solvers.graphs.connectivity import components, cut_vertex
from tsp12.solvers.proof_steps import Steps, hubs_steps

#: Writes the steps for the components whose vertices are marked, and leaves the others alone.
Argument = Callable[[Flags], Steps]
#: An argument, or else the name of what must be taken on trust.
Reason = Argument | str


def no_steps(_: Flags) -> Steps:
    """The argument that each component needs a path."""
    return []


class LowerBound:
    """The best lower bound so far, and the best that has a proof. It starts from connectivity.

    >>> bound = LowerBound(Graph.from_edges(5, [(0, 1), (0, 2), (0, 3)]))
    >>> bound.add(np.array([2, 1]), "a glance")
    >>> bound.two_edges, bound.on_trust()
    (3, 'a glance')
    >>> bound.distrust()
    >>> bound.two_edges, bound.proof()
    (2, {'paths': []})

    Attributes:
        component: Each vertex's component.
        paths: How many paths each component needs.
        proved: How many of those have an argument.
    """

    def __init__(self, graph: Graph, *, least: int | None = None, cut_vertex: bool = False) -> None:
        """Each component needs `least` paths: by default 1, or 0 if the graph is connected.

        With `cut_vertex`, it looks for one if it is ever read while nothing else excludes a cycle.
        """
        self._seeks_cut_vertex = cut_vertex
        self.graph, self.component = graph, components(graph)
        count = int(self.component.max()) + 1
        self.paths = self.proved = np.full(count, count > 1 if least is None else least, np.int64)
        self._arguments = np.full(count, no_steps, object)
        self._trusted = np.full(count, "", object)
        self._claim = 0, ""

    @property
    def two_edges(self) -> int:
        if self._seeks_cut_vertex and not self.paths.any():
            self._seeks_cut_vertex = False
            if (cut := cut_vertex(self.graph)) != NONE:
                self.add(1, lambda _: hubs_steps(np.arange(self.graph.n) == cut))
        return max(int(self.paths.sum()), self._claim[0])

    @property
    def cost(self) -> int:
        return self.graph.n + self.two_edges

    def certifies(self, cost: int, guarantee: Fraction) -> bool:
        """Whether a tour of this `cost` is shown to keep the ratio `guarantee`."""
        return within(cost, guarantee, self.cost)

    def tally(self, vertices: Ints | Flags) -> Longs:
        """How many of `vertices` each component holds."""
        return np.bincount(self.component[vertices], minlength=len(self.paths))

    def members(self) -> Ints:
        """A vertex of each component."""
        member = np.empty(len(self.paths), np.int32)
        member[self.component] = np.arange(self.graph.n)
        return member

    def add(self, paths: Longs | int, reason: Reason) -> None:
        """Each component needs so many `paths`.

        If that makes 1 in all, an argument must be one that excludes a Hamiltonian cycle.
        """
        if isinstance(reason, str):
            self._trusted[paths > self.paths] = reason
        else:
            self._arguments[paths > self.proved] = reason
            self.proved = np.maximum(self.proved, paths)
        self.paths = np.maximum(self.paths, paths)

    def add_path_ends(self, vertices: Ints, reason: Reason) -> None:
        """Each component needs as many paths as it holds of `vertices`."""
        self.add(self.tally(vertices), reason)

    def claim(self, two_edges: int, source: str) -> None:
        """Take it on trust that a tour has so many 2-edges, wherever they are."""
        if two_edges > self._claim[0]:
            self._claim = two_edges, source

    def include(self, inner: "LowerBound", before: Argument, less: Longs | int = 0) -> None:
        """Take over the bound of a spanning subgraph, which the steps `before` lead to.

        Each component needs as many paths as the subgraph has there, `less` so many.
        """

        def gathered(paths: Longs) -> Longs:
            total = self.tally(inner.members().repeat(paths)) - less
            # That one path is needed says nothing about a cycle.
            return np.where(total > 1, total, 0)

        self.add(gathered(inner.proved), lambda among: before(among) + inner.steps(among))
        if source := inner.on_trust():
            self.add(gathered(inner.paths), source)

    def on_trust(self) -> str:
        """What the bound rests on besides its proof. Empty if that is nothing."""
        if self._claim[0] > self.paths.sum():
            return self._claim[1]
        sources = set(self._trusted[self.paths > self.proved])
        return "; ".join(sorted({each for source in sources for each in source.split("; ")}))

    def distrust(self) -> None:
        """Forget whatever has no proof."""
        self.paths, self._claim = self.proved, (0, "")

    def steps(self, among: Flags | None = None) -> Steps:
        """The steps that prove `proved`, for all components or those whose vertices are marked."""
        wanted = self.proved > 0 if among is None else self.tally(among) > 0
        return [
            step
            for argument in dict.fromkeys(self._arguments[wanted])
            for step in argument((wanted & (self._arguments == argument))[self.component])
        ]

    def proof(self) -> dict[str, Steps | str]:
        """The proof that a tour has `proved` 2-edges in all, and what it leaves `on_trust`."""
        proof: dict[str, Steps | str] = {
            "cycle" if self.proved.sum() == 1 else "paths": self.steps()
        }
        return proof | {"on_trust": source} if (source := self.on_trust()) else proof
