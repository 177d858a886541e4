"""Lemma 5: bringing N back from G/F into G, apart from at most one triangle, the *goal*."""

from tsp12.solvers.matching.triangle_free.cuts import Cut, image
from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet
from tsp12.solvers.matching.triangle_free.records import Known
from tsp12.solvers.matching.triangle_free.trails import gaining_trail


def undo_like(found: EdgeSet, clean: EdgeSet, cuts: list[Cut]) -> tuple[EdgeSet, list[Cut]]:
    """The first half: give each triangle its sides in M, if that keeps the size and the degrees.

    `found` is the image of M, which is `clean`, with one gaining trail switched. Returns the new N,
    and the triangles that stay cut.
    """
    left = []
    for cut in cuts:
        if (undone := cut.undone(found, like=clean)).is_solution(found.size):
            found = undone
        else:
            left.append(cut)
    assert len(left) <= 2
    return found, left


def undo_by_anchors(found: EdgeSet, left: list[Known]) -> tuple[EdgeSet, Known | None]:
    """The second half: undo each cut that is `left` from its anchor, or make it the goal."""
    size, cuts, goal = found.size, [r.cut for r in left], None
    for r in left:
        start = image(r.anchor, cuts)
        trail = gaining_trail(start, found)
        found = trail.switched_in(start)
        if undone := _undone(found, r, [trail.vertices[0], trail.vertices[-1]]):
            found = undone
            cuts.remove(r.cut)
            continue
        if goal:
            found = goal.cut.undone(found, like=r.anchor)
        goal = r
    assert found.is_solution(size)
    return found, goal


def _undone(mixed: EdgeSet, r: Known, ends: list[int]) -> EdgeSet | None:
    """Put sides for the stubs of r, in its anchor after a trail with these `ends`, if they fit."""
    u, x, v = r.u, r.x, r.v
    stubs = mixed.among(r.cut.stubs())
    without = mixed.minus(*stubs)
    if r.stage < 2:
        if all(end in (u, x) for end in ends):
            return None
        return without.plus(x, u, v) if x in ends else without.plus(u, x, v)
    if not stubs:
        return mixed
    return without.plus(stubs[0][0], v) if len(stubs) == 1 and v not in ends else None
