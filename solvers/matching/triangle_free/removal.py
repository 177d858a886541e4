"""Lemmas 2 to 4: taking one triangle out of N, with no loss of size and no new triangle."""

from typing import NamedTuple

from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet, Triangle, sides, tip
from tsp12.solvers.matching.triangle_free.trails import Trail, gaining_trail, trails


class Bypass(NamedTuple):
    """For the triangle abc: k edges that contain the path a y c, but not both ab and bc."""

    edges: EdgeSet
    a: int
    y: int
    c: int


def remove_by_bypass(found: EdgeSet, triangle: Triangle, bypass: Bypass) -> EdgeSet:
    """Lemma 2. The bypass may contain other triangles of `found`."""
    _, a, y, c = bypass
    (b,) = triangle - {a, c}
    bared = found.minus(*sides(triangle))
    if bared.has_room(y):
        return _checked(bared.plus(y, a, b, c), found, triangle)
    ways = trails(bared, bypass.edges.minus((a, y), (y, c), (a, b), (b, c)))
    at_y = max((trail for trail in ways if y in trail.ends), key=lambda trail: trail.gain)
    if at_y.ends == {y}:
        result = at_y.switched_in(bared).plus(y, a, b, c, y)
    elif at_y.gain == 0:
        path = (c, b, a) if a in at_y.ends else (a, c, b) if b in at_y.ends else (a, b, c)
        result = at_y.switched_in(bared).plus(y, *path)
    else:
        result = reopen(bared, triangle, next(t for t in ways if can_reopen(t, triangle)))
    return _checked(result, found, triangle)


def remove_by_alibis(found: EdgeSet, triangle: Triangle, alibis: dict[int, EdgeSet]) -> EdgeSet:
    """Lemma 3. A corner's *alibi* is k - 1 clean edges with no side, and room at the other two."""
    bared, looped = found.minus(*sides(triangle)), []
    for alibi in alibis.values():
        trail = gaining_trail(bared, alibi)
        if can_reopen(trail, triangle):
            return _checked(reopen(bared, triangle, trail), found, triangle)
        looped.append(trail.switched_in(bared))

    a, b, c = alibis
    trail = next(trail for trail in trails(looped[0], looped[1]) if b in trail.ends)
    mixed = trail.switched_in(looped[0])
    if a in trail.ends:
        return _checked(mixed.plus(a, c, b), found, triangle)
    trail = next(trail for trail in trails(mixed, looped[2]) if c in trail.ends)
    mixed = trail.switched_in(mixed)
    if trail.ends == {c}:
        return _checked(mixed, found, triangle)
    (other,) = trail.ends - {c}
    if between := mixed[other] & mixed[c]:
        return remove_by_bypass(found, triangle, Bypass(mixed, other, min(between), c))
    return _checked(mixed.plus(other, c), found, triangle)


def remove_page(
    found: EdgeSet, page: tuple[int, int, int], rest: EdgeSet, v: int
) -> tuple[EdgeSet, bool]:
    """Lemma 4, for the page uxy and the `rest` of its sibling uxv.

    Also says whether that took a stub at y. Then its other stubs are just those of `rest`.
    """
    (u, x, y), triangle = page, Triangle(page)
    bared = found.minus(*sides(triangle))
    if bared.has_room(v):
        return _checked(bared.plus(v, u, x, y), found, triangle), False
    ways = trails(bared, rest)
    at_v = next(trail for trail in ways if v in trail.ends)
    if at_v.gain == 0:
        return _checked(at_v.switched_in(bared).plus(v, u, x, y), found, triangle), False
    gaining = next(trail for trail in ways if trail.gain > 0)
    if can_reopen(gaining, triangle):
        return _checked(reopen(bared, triangle, gaining), found, triangle), False
    others = bared.toggled(edge for trail in ways if trail is not gaining for edge in trail.edges())
    return _checked(others.plus(v, u, x, y, tip(y, y)), found, triangle), True


def can_reopen(trail: Trail, triangle: Triangle) -> bool:
    """Whether it gains, and is not a loop at a corner."""
    return trail.gain > 0 and not (len(trail.ends) == 1 and trail.ends <= triangle)


def reopen(bared: EdgeSet, triangle: Triangle, trail: Trail) -> EdgeSet:
    """Switch the trail where all corners are bare, and add the sides at one that it misses."""
    middle = min(triangle - trail.ends)
    first, last = triangle - {middle}
    return trail.switched_in(bared).plus(first, middle, last)


def _checked(result: EdgeSet, found: EdgeSet, triangle: Triangle) -> EdgeSet:
    """What all three lemmas claim."""
    assert result.is_solution(found.size)
    assert result.triangles() <= found.triangles() - {triangle}
    return result
