"""Solutions, each kept as its difference from M, so that a local change costs little."""

from collections.abc import Iterable
from itertools import chain, combinations, pairwise

from tsp12.arrays import NONE, Table
from tsp12.solvers.graphs.links import edge_count

Edge = tuple[int, int]
#: Its three corners.
Triangle = frozenset[int]


def tip(corner: int, plain: int) -> int:
    """The far end of a stub at `corner`: a new vertex, below NONE, that takes one edge at most.

    It is named for its side of the cut triangle. The stub at a page has `corner` for both ends.
    """
    return NONE - 1 - (corner << 32 | plain)


def side_of(tip: int) -> Edge:
    return divmod(NONE - 1 - tip, 1 << 32)


def is_tip(v: int) -> bool:
    return v < NONE


def sides(triangle: Iterable[int]) -> list[Edge]:
    """Each with its lower corner first."""
    return list(combinations(sorted(triangle), 2))


class Base(dict[int, frozenset[int]]):
    """The neighbours of each vertex in a clean solution, read from its links on demand."""

    def __init__(self, links: Table) -> None:
        self.links = links

    def __missing__(self, v: int) -> frozenset[int]:
        self[v] = frozenset(() if is_tip(v) else self.links[v].tolist()) - {NONE}
        return self[v]


class EdgeSet:
    """A set of edges, in which `edges[v]` is the neighbours of v.

    Sets that are compared must come from the same call of `of` or `rebased`.
    """

    def __init__(self, base: Base, changed: dict[int, frozenset[int]], size: int) -> None:
        self.base, self.changed, self.size = base, changed, size

    @classmethod
    def of(cls, links: Table) -> "EdgeSet":
        return cls(Base(links), {}, edge_count(links))

    def rebased(self) -> "EdgeSet":
        """Write this clean solution into the links that it differs from. That voids all others."""
        for v, around in self.changed.items():
            self.base[v], self.base.links[v] = around, [*around, NONE, NONE][:2]
        return EdgeSet(self.base, {}, self.size)

    def __getitem__(self, v: int) -> frozenset[int]:
        return self.changed[v] if v in self.changed else self.base[v]

    def has_room(self, v: int) -> bool:
        return len(self[v]) < 2

    def among(self, edges: Iterable[Edge]) -> list[Edge]:
        """Those of `edges` that are in the set."""
        return [(v, w) for v, w in edges if w in self[v]]

    def edge_at(self, first: int) -> Edge:
        """An edge at `first` or, if that is bare, any edge. Never a stub."""
        vertices = chain([first], self.changed, range(len(self.base.links)))
        return next((v, w) for v in vertices for w in self[v] if not (is_tip(v) or is_tip(w)))

    def triangles(self) -> set[Triangle]:
        pairs = ((v, around) for v, around in self.changed.items() if len(around) == 2)
        return {around | {v} for v, around in pairs if min(around) in self[max(around)]}

    def is_solution(self, size: int) -> bool:
        """Whether it has so many edges, and no vertex has too many."""
        fits = all(len(around) <= 2 - is_tip(v) for v, around in self.changed.items())
        return fits and self.size == size

    def is_clean(self, size: int) -> bool:
        """Whether it is a solution of so many edges, with neither a triangle nor a stub."""
        return self.is_solution(size) and not (self.triangles() or any(map(is_tip, self.changed)))

    def toggle(self, edges: Iterable[Edge]) -> None:
        """Delete those of `edges` that are in the set, and add the others, in place."""
        for edge in edges:
            self.size += -1 if edge[1] in self[edge[0]] else 1
            for v, w in (edge, edge[::-1]):
                self.changed[v] = around = self[v] ^ {w}
                if around == self.base[v]:
                    del self.changed[v]

    def toggled(self, edges: Iterable[Edge] = ()) -> "EdgeSet":
        copy = EdgeSet(self.base, self.changed.copy(), self.size)
        copy.toggle(edges)
        return copy

    def plus(self, *path: int) -> "EdgeSet":
        """With the edges of this path, which it must lack."""
        assert not self.among(pairwise(path))
        return self.toggled(pairwise(path))

    def minus(self, *edges: Edge) -> "EdgeSet":
        """Without these edges, of which it may lack some."""
        return self.toggled(self.among(edges))
