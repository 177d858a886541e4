"""The fewest paths in a narrow graph with many vertices of degree 2, such as a split digraph.

Call some of those vertices *middles* if no two are adjacent or share a neighbour. Some best cover
passes through every middle (docs/optimality.md, the step `through`). So the dynamic programme can
take their edges for granted, which leaves it the far fewer patterns of directed paths.
"""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.exact.treewidth.ordering import least_fill, sweep
from tsp12.solvers.exact.treewidth.patterns import MOST_SLOTS
from tsp12.solvers.exact.treewidth.tables import JOIN_WORK, DynamicProgramme
from tsp12.solvers.proof_steps import Step, Subgraph, through_step

#: The middles and their neighbours must be this share of the vertices.
LEAST_SHARE = 0.75
#: So many orders of elimination are compared, or as many as have this many vertices in all.
ORDERS, ORDERED_VERTICES = 24, 3000
#: A table grows about so many times with a border vertex that has one edge in it, or more.
GROWTH = 3, 5


class Cover(NamedTuple):
    """A best cover by paths, the step that proves it so, and the work of finding it."""

    edges: Table
    step: Step
    work: int


def best_cover(graph: Graph, run: Run, schedule: Schedule) -> Cover | None:
    """None if there are too few middles, or it is too wide. Raises TimeoutError at the deadline."""
    subdivided = _Subdivided(graph)
    if 3 * len(subdivided.middles) < LEAST_SHARE * graph.n:
        return None
    orders = _orders(subdivided.contracted, run)
    for budget in schedule.subdivided_work:
        for order in orders:
            if cover := subdivided.solved(order, budget.on(graph.m), run):
                return cover
    return None


class _Subdivided:
    """A *unit* is a middle with its two neighbours, or any other vertex."""

    def __init__(self, graph: Graph) -> None:
        self.middles = _middles(graph)
        self.sides = pairs(graph.indices[graph.indptr[self.middles, None] + (0, 1)])
        is_middle, edges = np.isin(np.arange(graph.n), self.middles), graph.edges()
        self.open = edges[~is_middle[edges].any(axis=1)]
        leader = np.arange(graph.n)
        leader[self.sides] = self.middles[:, None]
        self.unit = np.unique(leader, return_inverse=True)[1]
        #: Each unit as one vertex.
        self.contracted = Graph.from_edges(int(self.unit.max()) + 1, self.unit[self.open])

    def solved(self, order: list[int], allowed: int, run: Run) -> Cover | None:
        """Eliminate the units in this order, unless that takes more work than is `allowed`."""
        degree = np.bincount(self.open.ravel(), minlength=len(self.unit)).tolist()
        edges, taken = self.open.tolist(), self.sides.tolist()
        programme, work = DynamicProgramme(degree, edges, taken, allowed, cycle=False), 0
        for step in chain(self._joins(programme, order, run), programme.finish()):
            work += step - JOIN_WORK
            if work > allowed or programme.stuck:
                return None
        if len(programme.tables) > 1:
            return None
        inner = np.column_stack([self.middles.repeat(2), self.sides.ravel()])
        used = self.open[programme.witnesses()[0, : len(edges)]]
        # The proof first joins the two edges of each middle, where the programme has one.
        pairs_of_inner = len(edges) + np.arange(len(inner)).reshape(-1, 2)
        later = np.array([join[1:3] for join in programme.joins]).reshape(-1, 2)
        later += len(inner) * (later >= len(edges))
        whole = Subgraph(
            edges=edges + inner.tolist(), joins=pairs_of_inner.tolist() + later.tolist()
        )
        return Cover(pairs(np.concatenate([used, inner])), through_step(self.middles, whole), work)

    def _joins(self, programme: DynamicProgramme, order: list[int], run: Run) -> Iterator[int]:
        members: list[list[int]] = [[] for _ in order]
        for v, unit in enumerate(self.unit.tolist()):
            members[unit].append(v)
        for unit in on_time(order, run):
            for v in members[unit]:
                yield from programme.eliminate(v)
            # Early on, since they show which patterns would close a cycle of two arcs.
            yield from programme.join_taken()


def _middles(graph: Graph) -> Ints:
    """Greedily, and first those whose neighbours have the most edges."""
    degrees, is_free, middles = graph.degrees(), np.ones(graph.n, np.bool_), []
    candidates = np.flatnonzero(degrees == 2)
    sides = graph.indices[graph.indptr[candidates, None] + (0, 1)]
    for v in candidates[np.argsort(-degrees[sides].min(axis=1), kind="stable")].tolist():
        if is_free[unit := [v, *graph.neighbours(v)]].all():
            is_free[unit] = False
            middles.append(v)
    return ints(middles)


def _orders(graph: Graph, run: Run) -> list[list[int]]:
    """The most promising order by least fill, and a sweep. A unit takes two slots of a pattern."""
    rng, widest, fills = np.random.default_rng(0), MOST_SLOTS // 2 - 1, []
    for _ in range(min(ORDERS, 1 + ORDERED_VERTICES // graph.n)):
        name = ints(rng.permutation(graph.n))
        if len(order := list(least_fill(graph.subgraph(name), widest, run))) == graph.n:
            fills.append(name[order].tolist())
    best = sorted(fills, key=lambda order: _estimate(graph, order))[:1]
    return [order for order in (*best, sweep(graph, MOST_SLOTS // 2, 0).tolist()) if order]


def _estimate(graph: Graph, order: list[int]) -> int:
    """About how many pairs of patterns are tried. A table is known here only by its border."""
    borders = [{u: 1, v: 1} for u, v in graph.edges().tolist()]
    at: list[set[int]] = [set() for _ in order]
    for number, border in enumerate(borders):
        for v in border:
            at[v].add(number)

    def size(border: dict[int, int]) -> int:
        return math.prod(GROWTH[edges > 1] for edges in border.values())

    trials = 0
    for v in order:
        joined: dict[int, int] = {}
        for number in sorted(at[v], key=lambda each: (len(borders[each]), each)):
            trials += size(joined) * size(borders[number])
            for w, edges in borders[number].items():
                joined[w] = joined.get(w, 0) + edges
                at[w].remove(number)
        joined.pop(v, NONE)
        for w in joined:
            at[w].add(len(borders))
        borders.append(joined)
    return trials
