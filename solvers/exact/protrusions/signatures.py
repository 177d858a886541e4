"""The *signature* of a protrusion: the best edges for each way of passing through it.

A protrusion is a part of a graph that few edges leave, cut out as a graph of its own. Its first
vertices are its *terminals*, which stand for the far ends of those edges. A *way* says of each
terminal where its path leads: to a terminal, to itself if the path ends inside, or to NONE if the
terminal is not used.
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Ints, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run, on_time
from tsp12.solvers.exact.treewidth.ordering import sweep
from tsp12.solvers.exact.treewidth.patterns import CODE, MISSED
from tsp12.solvers.exact.treewidth.tables import JOIN_WORK, DynamicProgramme, Edges
from tsp12.solvers.proof_steps import Subgraph

#: No wider border is worth trying, for paths and for a cycle.
WIDEST = (9, 12)

Way = tuple[int, ...]


class Signature(NamedTuple):
    """A protrusion's edges, and what the dynamic programme found."""

    edges: Table
    #: The pairs of tables that were joined, which a proof repeats.
    joins: list[list[int]]
    #: For each way that is possible, the rows of `edges` that make it. There are as many as can be.
    witnesses: dict[Way, list[int]]

    def best(self, way: Way) -> list[int]:
        """For paths: the most edges that go with whatever `way` goes with outside."""
        return max((self.witnesses.get(w, []) for w in _within(way)), key=len)

    def spelled(self, names: Ints) -> Subgraph:
        """The protrusion as a proof gives it, in a graph where its vertices have these names."""
        return Subgraph(edges=names[self.edges].tolist(), joins=self.joins)


@cache
def ways(terminals: int) -> list[Way]:
    every = product(range(NONE, terminals), repeat=terminals)
    return [way for way in every if all(q == NONE or way[q] == p for p, q in enumerate(way))]


def way_of(edges: Edges, terminals: int) -> Way:
    """The way that these edges make, which are disjoint paths."""
    end: dict[int, int] = {}
    for u, v in edges:
        first, last = end.get(u, u), end.get(v, v)
        end[first], end[last] = last, first
    return tuple(
        NONE if p not in end else end[p] if end[p] < terminals else p for p in range(terminals)
    )


@cache
def _within(way: Way) -> list[Way]:
    """The ways that use no more terminals and join no others."""
    return [
        other
        for other in ways(len(way))
        if all(q == NONE or (way[p] != NONE and q in (p, way[p])) for p, q in enumerate(other))
    ]


def signature_of(
    protrusion: Graph, terminals: int, cycle: bool, allowed: int, run: Run
) -> tuple[Signature | None, int]:
    """The signature, or None if that takes more work than is `allowed`; and the work done."""
    order = sweep(protrusion, WIDEST[cycle], terminals).tolist()
    if len(order) < protrusion.n - terminals:
        return None, 0
    return signature_along(protrusion, terminals, order, cycle, allowed, run)


def signature_along(
    protrusion: Graph, terminals: int, order: Iterable[int], cycle: bool, allowed: int, run: Run
) -> tuple[Signature | None, int]:
    """As `signature_of`, in a given order. If no cycle can pass some part, it gives that part."""
    edges, degree = protrusion.edges(), protrusion.degrees().tolist()
    # A terminal may have any edges outside.
    degree[:terminals] = [3] * terminals
    programme = DynamicProgramme(degree, edges.tolist(), [], allowed, cycle=cycle)
    steps = chain.from_iterable(map(programme.eliminate, on_time(order, run)))
    work = 0
    for step in chain(steps, programme.finish()):
        work, allowed = work + step, allowed + JOIN_WORK
        if programme.impassable:
            return _newest(programme, edges), work
        if work > allowed:
            return None, work
    if len(programme.tables) > 1:
        return None, work
    joins = [[left, right] for _, left, right, _ in programme.joins]
    return Signature(edges, joins, _witnesses(programme, terminals)), work


def _newest(programme: DynamicProgramme, edges: Table) -> Signature:
    """The newest table alone, which has no pattern."""
    parts, joins = {len(programme.sizes) - 1}, []
    for number, left, right, _ in reversed(programme.joins):
        if number in parts:
            parts |= {left, right}
            joins.append((left, right))
    kept = np.array(sorted(parts))
    return Signature(edges[kept[kept < len(edges)]], kept.searchsorted(joins[::-1]).tolist(), {})


def _witnesses(programme: DynamicProgramme, terminals: int) -> dict[Way, list[int]]:
    if not programme.tables:
        return {(NONE,) * terminals: []}
    (table,) = programme.tables.values()
    border, witnesses = list(table.border), {}
    for code, row in zip(table.patterns[:, CODE].tolist(), programme.witnesses(), strict=True):
        way = [NONE] * terminals
        for slot, v in enumerate(border):
            # A protrusion of one edge may still have an inner vertex on its border.
            if v < terminals and (other := code >> 4 * slot & 15) < MISSED:
                way[v] = border[other] if border[other] < terminals else v
        witnesses[tuple(way)] = np.flatnonzero(row).tolist()
    return witnesses
