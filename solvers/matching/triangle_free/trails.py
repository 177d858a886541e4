"""Lemma 1: dividing the difference of two solutions into trails that close no new triangle.

From A to B, the edges that only A has are *red*, and those that only B has are *blue*. A trail
takes the colours by turns. To *switch* it in A is to add its blue edges and delete its red ones.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

from tsp12.solvers.matching.triangle_free.edge_sets import Edge, EdgeSet, Triangle


class Trail(NamedTuple):
    """It may pass a vertex twice. It starts with a blue edge, unless both its ends are red."""

    vertices: list[int]
    #: What switching adds to the size: 1 if it *gains*, 0 if it is *neutral*, -1 if it *loses*.
    gain: int

    @property
    def ends(self) -> set[int]:
        """A *loop* has just one."""
        return {self.vertices[0], self.vertices[-1]}

    def edges(self) -> list[Edge]:
        return list(pairwise(self.vertices))

    def switched_in(self, solution: EdgeSet) -> EdgeSet:
        return solution.toggled(self.edges())

    def away_from(self, v: int) -> "Trail":
        """The same gaining trail, which starts at v only if it is a loop there."""
        return Trail(self.vertices[::-1], self.gain) if self.vertices[0] == v else self


class Hinge(NamedTuple):
    """A red and a blue edge at one vertex, by their other ends."""

    at: int
    red: int
    blue: int

    def clashes(self, other: "Hinge") -> bool:
        """Whether the two, which are at one vertex, share just one edge."""
        return (self.red == other.red) != (self.blue == other.blue)


def trails(a: EdgeSet, b: EdgeSet) -> list[Trail]:
    """Lemma 1: the trails from `a` to a solution with the degrees of `b`. O(n).

    Switching any set of them, or a prefix of one that stops after a red edge, gives a solution
    each of whose triangles is in `a` or in `b`.
    """
    vertices = [v for v in a.changed | b.changed if a[v] != b[v]]
    b = _without_k4(a, b, vertices)
    red, blue = {v: set(a[v] - b[v]) for v in vertices}, {v: set(b[v] - a[v]) for v in vertices}
    onward: dict[Edge, int] = {}

    def pair(v: int, x: int, y: int) -> None:
        red[v].remove(x)
        blue[v].remove(y)
        onward[x, v], onward[y, v] = y, x

    for hinge in _chosen_hinges(a, b, vertices):
        pair(*hinge)
    for v in vertices:
        while red[v] and blue[v]:
            pair(v, min(red[v]), min(blue[v]))

    found = []
    for ends, losing in ((blue, False), (red, True)):
        for v in vertices:
            while ends[v]:
                path = [v, ends[v].pop()]
                while (step := (path[-2], path[-1])) in onward:
                    path.append(onward[step])
                (red if path[-2] in a[path[-1]] else blue)[path[-1]].remove(path[-2])
                found.append(Trail(path, -1 if losing else 1 - len(path) % 2))
    assert sum(trail.gain for trail in found) == b.size - a.size
    return found


def gaining_trail(a: EdgeSet, b: EdgeSet) -> Trail:
    """There is one if `b` is the larger."""
    return next(trail for trail in trails(a, b) if trail.gain > 0)


def _without_k4(a: EdgeSet, b: EdgeSet, vertices: list[int]) -> EdgeSet:
    """Step 1: change `b` until no K4 has only red and blue edges, giving it no new triangle."""
    b = b.toggled()
    for v in vertices:
        for others in combinations(a[v] ^ b[v], 3):
            if all(q in a[p] ^ b[p] for p, q in combinations((v, *others), 2)):
                b.toggle(next(_harmless_squares(a, b, (v, *others))))
    return b


def _harmless_squares(a: EdgeSet, b: EdgeSet, k4: tuple[int, ...]) -> Iterator[list[Edge]]:
    """The alternating squares of a K4 that `b` can switch without closing a triangle."""
    for p, q, r, s in permutations(k4):
        alternates = q in b[p] and r in a[q] and s in b[r] and p in a[s]
        if alternates and not ((b[q] - {p}) & (b[r] - {s}) or (b[s] - {r}) & (b[p] - {q})):
            yield [(p, q), (q, r), (r, s), (s, p)]


def _chosen_hinges(a: EdgeSet, b: EdgeSet, vertices: list[int]) -> list[Hinge]:
    """Steps 2 and 3: a hinge of each triangle with a red and a blue side, so that none clash."""
    hinges = [
        Hinge(v, x, y)
        for v in vertices
        for x in a[v] - b[v]
        for y in b[v] - a[v]
        if y in a[x] or y in b[x]
    ]
    left: defaultdict[int, set[Hinge]] = defaultdict(set)
    for hinge in hinges:
        left[hinge.at].add(hinge)
    chosen, waiting, in_rings = [], hinges.copy(), hinges.copy()
    while waiting or in_rings:
        # Once no hinge is free, any one breaks its ring, and frees the next.
        must_be_free = bool(waiting)
        hinge = (waiting or in_rings).pop()
        rivals = set(filter(hinge.clashes, left[hinge.at]))
        if hinge in left[hinge.at] and not (must_be_free and rivals):
            chosen.append(hinge)
            left[hinge.at] -= rivals
            for corner in hinge:
                left[corner] = {each for each in left[corner] if set(each) != set(hinge)}
                waiting += left[corner]
    assert set(map(Triangle, chosen)) == set(map(Triangle, hinges))
    return chosen
