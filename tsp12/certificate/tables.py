"""Every way in which a solution can pass through a subgraph of the graph, by dynamic programming.

A *pattern* is what the rest of the graph sees of a solution's edges in the subgraph. It maps each
border vertex that has one of them to the other end of its path, or to LOOSE if that end is not on
the border, and each that has two to FULL. A *table* gives the most edges for each pattern.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from itertools import chain, product
from typing import NamedTuple

from tsp12.certificate.plain import LARGEST_VERTEX, Allowance, Json, need
from tsp12.errors import CheckError

LOOSE, FULL = -1, -2
MOST_PATTERNS = 200_000
#: Comparing two patterns at this many vertices counts as one more step of work.
_VERTICES_A_STEP = 16

Pattern = frozenset[tuple[int, int]]
MostEdges = dict[Pattern, int]


class Gathered(NamedTuple):
    """The table of some of a subgraph's edges."""

    table: MostEdges
    #: How many of these edges each vertex of their border has.
    border: dict[int, int]
    #: How many other vertices they touch.
    inner: int

    @property
    def room(self) -> int:
        return len(self.table) * len(self.border)


class Subgraph:
    """A subgraph: its edges, and the order in which their tables are joined."""

    def __init__(self, subgraph: Json, allowance: Allowance) -> None:
        self.allowance = allowance
        self.given = [allowance.numbers(edge, 0, LARGEST_VERTEX) for edge in subgraph["edges"]]
        self.edges = [(u, v) for u, v in map(sorted, self.given)]
        self.joins = [allowance.numbers(pair) for pair in subgraph["joins"]]
        simple = len({(u, v) for u, v in self.edges if u < v}) == len(self.edges)
        need(simple, "a subgraph has a loop, or an edge twice")
        self.degree = Counter(chain(*self.given))

    def table(self, border: Collection[int], least: Mapping[int, int], n: int | None) -> MostEdges:
        """The table of the subgraph.

        A vertex in `least` must have that many edges here. If `n` is given, the edges may form a
        cycle through n vertices. Subgraphs that differ only in their numbering share the work.
        """
        self.kept, self.least, self.n = border, least, n
        place = {v: i for i, v in enumerate(self.degree)}
        shape = (
            tuple((place[u], place[v]) for u, v in self.given),
            tuple((v in border, least.get(v, 0)) for v in place),
            tuple(map(tuple, self.joins)),
            n == len(place),
        )
        if shape not in self.allowance.tables:
            self.allowance.tables[shape] = list(place), self._worked_out()
        theirs, table = self.allowance.tables[shape]
        self.allowance.spend(len(table) * len(border))
        name = dict(zip(theirs, place, strict=True)) | {LOOSE: LOOSE, FULL: FULL}
        return {frozenset((name[v], name[w]) for v, w in p): most for p, most in table.items()}

    def _worked_out(self) -> MostEdges:
        empty: Pattern = frozenset()
        waiting = {}
        for number, (u, v) in enumerate(self.edges):
            edge = Gathered({empty: 0, frozenset([(u, v), (v, u)]): 1}, {u: 1, v: 1}, 0)
            waiting[number] = self._joined(edge, Gathered({empty: 0}, {u: 0, v: 0}, 0))
        for number, (i, j) in enumerate(self.joins, len(self.edges)):
            need(i != j and i in waiting and j in waiting, "a join names a table that is not there")
            left, right = waiting.pop(i), waiting.pop(j)
            if not (left.table and right.table):
                return {}  # What cannot pass through some of the edges cannot pass through all.
            waiting[number] = self._joined(left, right)
            self.allowance.release(left.room + right.room)
        need(len(waiting) <= 1, "the joins leave more than one table")
        return waiting.popitem()[1].table if waiting else {empty: 0}

    def _joined(self, left: Gathered, right: Gathered) -> Gathered:
        shared = [v for v in left.border if v in right.border]
        met = left.border | right.border | {v: left.border[v] + right.border[v] for v in shared}
        to_come = {v: self.degree[v] - edges for v, edges in met.items() if v not in self.kept}
        done = [v for v, edges in to_come.items() if edges == 0]
        last = [v for v, edges in to_come.items() if edges == 1 and v not in self.least]
        # A vertex must get here what its edges that are still to come cannot give.
        lows = [self.least.get(v, 0) - (self.degree[v] - met[v]) for v in shared]
        may_close = left.inner + right.inner + len(met) == self.n
        self.allowance.spend((len(left.table) + len(right.table)) * len(met))
        ours, theirs = _by_degrees(left.table, shared), _by_degrees(right.table, shared)
        self.allowance.spend(len(ours) * len(theirs) * (1 + len(shared) // _VERTICES_A_STEP))
        table: MostEdges = {}
        for a, b in product(ours, theirs):
            if all(low <= x + y <= 2 for low, x, y in zip(lows, a, b, strict=True)):
                self.allowance.spend(len(ours[a]) * len(theirs[b]) * len(met))
                for (first, p), (second, q) in product(ours[a], theirs[b]):
                    mate, cycles = _united(first, second)
                    if cycles == 0 or (may_close and cycles == 1 and _all_full(mate, met)):
                        pattern = _without(mate, done, last)
                        if pattern not in table:
                            self._make_room(len(table), len(met) - len(done))
                        table[pattern] = max(p + q, table.get(pattern, p + q))
        for v in done:
            del met[v]
        return Gathered(table, met, left.inner + right.inner + len(done))

    def _make_room(self, patterns: int, border: int) -> None:
        """For one more pattern, in a table that has so many."""
        if patterns >= MOST_PATTERNS:
            raise CheckError(f"a table has over {MOST_PATTERNS:,} patterns")
        self.allowance.hold(border)


def fits(pattern: Pattern, room: Pattern) -> bool:
    """Whether all edges outside that go with `room` go with `pattern` too, closing no cycle."""
    was = dict(room)
    return all(
        was.get(v) in (w, FULL) or (v in was and (w == LOOSE or was.get(w) == FULL))
        for v, w in pattern
    )


def _by_degrees(
    table: MostEdges, vertices: list[int]
) -> dict[tuple[int, ...], list[tuple[dict[int, int], int]]]:
    groups = defaultdict(list)
    for pattern, edges in table.items():
        mate = dict(pattern)
        groups[tuple([(v in mate) + (mate.get(v) == FULL) for v in vertices])].append((mate, edges))
    return groups


def _united(first: dict[int, int], second: dict[int, int]) -> tuple[dict[int, int], int]:
    """Lay the paths of `second` on `first`, one by one. Also counts the cycles that this closes."""
    mate, cycles = dict(first), 0
    for v, w in second.items():
        if w == FULL:
            mate[v] = FULL
        elif v > w:
            x, y = mate.get(v, v), mate.get(w, w)
            cycles += x == w != LOOSE
            mate[x], mate[y] = y, x
            if x != v:
                mate[v] = FULL
            if y != w:
                mate[w] = FULL
            mate.pop(LOOSE, None)
    return mate, cycles


def _all_full(mate: dict[int, int], vertices: Collection[int]) -> bool:
    return all(mate.get(v) == FULL for v in vertices)


def _without(mate: dict[int, int], done: list[int], last: list[int]) -> Pattern:
    """Forget the vertices that are `done`, and a loose end where one `last` edge is to come.

    Such a vertex can take that edge either way, and the edge's path then ends off the border.
    """
    for v in done:
        if (w := mate.pop(v, LOOSE)) >= 0:
            mate[w] = LOOSE
    for v in last:
        if mate.get(v) == LOOSE:
            del mate[v]
    return frozenset(mate.items())
