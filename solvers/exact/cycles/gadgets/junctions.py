"""The *junctions* of a graph of gadgets: the connected groups of edges between the gadgets.

A pattern is one way for a cycle to cross a gadget. A choice of one for each gadget *fits* when each
junction can give its vertices the edges that they then lack. It makes a cover by cycles.
"""

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, ints
from tsp12.graph import Graph
from tsp12.solvers.exact.cycles.gadgets.finder import Gadget
from tsp12.solvers.exact.cycles.gadgets.walk import FAULT, USE, Effect
from tsp12.solvers.exact.cycles.residual import ResidualGraph
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of

#: The costs of a junction are tabulated, so it may have no more edges and states than this.
MOST_EDGES, MOST_STATES = 10, 1024


class TooLarge(Exception):
    """Raised for a junction that cannot be tabulated."""


class Junctions:
    """The patterns of all gadgets are numbered in turn, and so are the states of all junctions.

    A state has a digit for the demand of each of the junction's vertices, which are its *ports*.
    """

    def __init__(self, residual: ResidualGraph, gadgets: list[Gadget]) -> None:
        """Raises TooLarge."""
        self.residual, self.paths = residual, residual.paths()
        self.witnesses = [edges for gadget in gadgets for edges in gadget.witnesses]
        self.demands = [
            {v: demand for v, demand in zip(gadget.vertices, row, strict=True) if demand}
            for gadget in gadgets
            for row in gadget.demands.tolist()
        ]
        #: Each pattern's gadget.
        self.owners = np.arange(len(gadgets)).repeat([len(each.witnesses) for each in gadgets])
        owner = np.empty(residual.n, np.int32)
        for number, gadget in enumerate(gadgets):
            owner[gadget.vertices] = number
        exits = ints(np.flatnonzero(np.diff(owner[residual.edges])))
        self.exits, self.ports = residual.edges[exits], np.unique(residual.edges[exits])
        labels = components(Graph.from_edges(residual.n, self.exits))[self.exits[:, 0]]
        #: The open edges of each junction, and its state when nothing is demanded.
        self.rows, self.empty = [exits[labels == each] for each in np.unique(labels)], list[int]()
        #: For each port: its junction, and the value of its digit.
        self.digit: dict[int, tuple[int, int]] = {}
        self.costs: list[int] = []
        #: For each state without a fault, the sets of edges that meet its demands.
        self.fillings: dict[int, list[Ints]] = {}
        for rows in self.rows:
            self._tabulate(rows)

    def effect(self, patterns: list[int]) -> Effect:
        effect = Effect()
        for pattern in patterns:
            for v, demand in self.demands[pattern].items():
                junction, value = self.digit[v]
                effect[junction] += demand * value
        return effect

    def filled(self, patterns: list[int]) -> tuple[Flags, list[list[Ints]]] | None:
        """The edges of a cover, and the fillings of each junction, if the patterns fit."""
        effect = self.effect(patterns)
        fillings = [self.fillings.get(state + effect[j], []) for j, state in enumerate(self.empty)]
        if not all(fillings):
            return None
        chosen = np.zeros(len(self.residual.edges), np.bool_)
        inside = (self.witnesses[pattern] for pattern in patterns)
        chosen[np.concatenate([*(each[0] for each in fillings), *inside])] = True
        return chosen, fillings

    def merged(self, chosen: Flags, fillings: list[list[Ints]]) -> Flags:
        """The cover, with each junction in turn filled so as to leave the fewest cycles."""
        fewest = self.cycles(chosen).total
        for rows, each in zip(self.rows, fillings, strict=True):
            for filling in each[1:]:
                rival = chosen.copy()
                rival[rows], rival[filling] = False, True
                if (total := self.cycles(rival).total) < fewest:
                    chosen, fewest = rival, total
        return chosen

    def cycles(self, chosen: Flags) -> Pieces:
        edges = np.concatenate([self.residual.edges[chosen], self.paths])
        return pieces_of(links_of(self.residual.n, edges))

    def _tabulate(self, rows: Ints) -> None:
        ports, ends = np.unique_inverse(self.residual.edges[rows])
        shape = tuple(2 + (self.residual.mate[ports] == NONE))
        if len(rows) > MOST_EDGES or np.prod(shape) > MOST_STATES:
            raise TooLarge
        values, junction = np.cumprod([1, *shape[:0:-1]])[::-1].tolist(), len(self.empty)
        self.digit.update((v, (junction, x)) for v, x in zip(ports.tolist(), values, strict=True))
        self.empty.append(empty := len(self.costs))
        subsets = np.arange(1 << len(rows))[:, None] >> np.arange(len(rows)) & 1
        degrees = subsets @ np.eye(len(ports), dtype=int)[ends.reshape(-1, 2)].sum(axis=1)
        allowed = (degrees < shape).all(axis=1)
        # How much of each state's demand can be met.
        met = np.zeros(shape, int)
        for subset, degree in zip(subsets[allowed], degrees[allowed], strict=True):
            self.fillings.setdefault(empty + int(degree @ values), []).append(rows[subset > 0])
            met[tuple(degree)] = degree.sum()
        for axis in range(len(shape)):
            met = np.maximum.accumulate(met, axis)
        unmet = np.indices(shape).sum(axis=0) - met
        self.costs += (FAULT * unmet + USE * (met > 0)).ravel().tolist()
