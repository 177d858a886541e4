"""Dynamic programming for a Hamiltonian cycle, or for the most edges in disjoint paths.

A *table* belongs to a set of edges. It lists the *patterns* in which a solution's edges in that set
can meet the rest of the graph, and one best way to make each: its *witness*. At first each edge has
a table, and eliminating a vertex joins the tables that meet there. The time is linear in n as long
as the borders stay small, which they can in a graph of bounded treewidth.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import NONE, Table, ints
from tsp12.solvers.exact.treewidth.patterns import (
    LOOSE,
    MISSED,
    MOST_SLOTS,
    OPEN_EDGE,
    TAKEN_EDGE,
    Patterns,
    join,
)

#: What Python spends on a join, in the kernel's units of work, which are roughly nanoseconds.
JOIN_WORK = 30_000
#: The witnesses of this many patterns fill 240 MB.
MOST_STORED = 30_000_000

Edges = Sequence[Sequence[int]]


@dataclass(slots=True)
class PatternTable:
    #: For each border vertex, in the order of the slots: its open and its taken edges in here.
    """The patterns of a set of edges."""

    border: dict[int, tuple[int, int]]
    #: How many vertices have all their edges in here.
    inner: int
    patterns: Patterns


class DynamicProgramme:
    """Tables are numbered as they arise: the open edges, the taken ones, and then the joins."""

    def __init__(
        self, degree: list[int], edges: Edges, taken: Edges, allowed: int, *, cycle: bool
    ) -> None:
        """No join may take more work than is `allowed`.

        `degree` counts each vertex's open edges. One that has more than `edges` gives it stays on
        the border. A vertex has one `taken` edge at most.
        """
        self.degree, self.allowed, self.cycle = degree, allowed, cycle
        self.taken = {v for edge in taken for v in edge}
        leaves = [PatternTable({u: (1, 0), v: (1, 0)}, 0, OPEN_EDGE) for u, v in edges]
        leaves += [PatternTable({u: (0, 1), v: (0, 1)}, 0, TAKEN_EDGE) for u, v in taken]
        #: The tables that have not been joined to another.
        self.tables = dict(enumerate(leaves))
        self.tables_at: list[set[int]] = [set() for _ in degree]
        for number, table in self.tables.items():
            for v in table.border:
                self.tables_at[v].add(number)
        #: How many patterns each table has.
        self.sizes = [len(table.patterns) for table in leaves]
        #: For each join: the table, its two halves, and where its patterns came from.
        self.joins: list[tuple[int, int, int, Table]] = []
        self.stored = 0
        self.stuck: set[int] = set()

    @property
    def impassable(self) -> bool:
        """Whether the newest table has no pattern, which shows that there is no cycle."""
        return self.sizes[-1] == 0

    def eliminate(self, v: int) -> Iterator[int]:
        """Join the tables at v, smallest first, and yield the work of each join.

        After a join that is too large, the vertices around v are left alone as well, since their
        tables would grow in an order that nobody planned.
        """
        meeting = sorted(self.tables_at[v], key=lambda number: (self.sizes[number], number))
        while len(meeting) > 1 and v not in self.stuck and not self.impassable:
            number = len(self.sizes)
            yield JOIN_WORK + self._join(meeting[0], meeting[1])
            if number in self.tables:
                meeting[:2] = [number]
            else:
                self.stuck.add(v)
        if v in self.stuck:
            self.stuck.update(*(self.tables[number].border for number in meeting))

    def finish(self) -> Iterator[int]:
        """Join all the tables that are left, and yield the work of each join, until one fails."""
        while (count := len(self.tables)) > 1:
            yield JOIN_WORK + self._join(*islice(self.tables, 2))
            if len(self.tables) == count:
                return

    def witnesses(self) -> NDArray[np.bool_]:
        """For each pattern of the one table that is left, which open edges its witness uses."""
        (top,) = self.tables
        chosen = {top: np.arange(self.sizes[top])}
        for number, left, right, origins in reversed(self.joins):
            chosen[left], chosen[right] = origins[chosen.pop(number)].T
        return np.array([chosen[edge] for edge in range(len(chosen))], np.bool_).T

    def _join(self, first: int, second: int) -> int:
        """Make one table of two, unless that is too much. Returns the work done."""
        left, right = self.tables[first], self.tables[second]
        touched = left.border | right.border
        trials = self.sizes[first] * self.sizes[second]
        if len(touched) > MOST_SLOTS or trials > self.allowed or self.stored > MOST_STORED:
            return 0
        border, layout = self._line_up(left, right)
        inner = left.inner + right.inner
        spans = self.cycle and inner + len(touched) == len(self.degree)
        patterns, origins, work = join(left.patterns, right.patterns, layout, spans, self.allowed)
        if work > self.allowed:
            return work
        number = len(self.sizes)
        del self.tables[first], self.tables[second]
        inner += len(touched) - len(border)
        self.tables[number] = PatternTable(border, inner, patterns)
        self.sizes.append(len(patterns))
        self.stored += len(patterns)
        self.joins.append((number, first, second, origins))
        for v in touched:
            self.tables_at[v] -= {first, second}
        for v in border:
            self.tables_at[v].add(number)
        return work

    def _line_up(
        self, left: PatternTable, right: PatternTable
    ) -> tuple[dict[int, tuple[int, int]], Table]:
        """The border of the union, and the layout of the join."""
        slots = [{v: slot for slot, v in enumerate(half.border)} for half in (left, right)]
        border: dict[int, tuple[int, int]] = {}
        layout = []
        for v in left.border | right.border:
            ours, theirs = left.border.get(v, (0, 0)), right.border.get(v, (0, 0))
            edges, taken = ours[0] + theirs[0], ours[1] + theirs[1]
            # The degree in here must leave room for a taken edge outside. On a cycle, it must
            # leave no more room than the open edges outside can fill.
            most, outside = 2 - (v in self.taken) + taken, self.degree[v] - edges
            least = max(0, most - outside) if self.cycle else 0
            slot = len(border) if outside or most < 2 else NONE
            if slot != NONE:
                border[v] = edges, taken
            loose = MISSED if outside == 1 and most == 2 else slot
            layout.append((slots[0].get(v, NONE), slots[1].get(v, NONE), slot, least, most, loose))
        return border, ints(layout).reshape(-1, LOOSE + 1)
