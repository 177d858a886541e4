"""Steps C and D of a round: take the known triangles out of N, and then walk towards it."""

from tsp12.solvers.matching.triangle_free.cuts import Cut, image
from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet
from tsp12.solvers.matching.triangle_free.records import Known, Records
from tsp12.solvers.matching.triangle_free.removal import (
    remove_by_alibis,
    remove_by_bypass,
    remove_page,
)
from tsp12.solvers.matching.triangle_free.walks import is_stuck, walk_from_clean, walk_from_rest


def learn(clean: EdgeSet, found: EdgeSet, goal: Known | None, records: Records) -> None:
    """From M and N, record a larger solution, a new triangle of F, or a fact about one of them.

    N, which is `found`, has no triangle of F, and lies in G apart from the cut of `goal`.
    """
    if goal:
        found = _with_both_stubs(found, goal.cut)
    while True:
        found, goal = _without_known(found, goal, records)
        if goal:
            blocked = walk_from_rest(goal, found.minus(*goal.cut.stubs()), records)
        else:
            blocked = walk_from_clean(clean, found, records)
        if blocked is None:
            return
        records.record(blocked)
        if records.larger or records.is_cut(blocked):
            return


def _with_both_stubs(found: EdgeSet, cut: Cut) -> EdgeSet:
    for corner, tip in cut.stubs():
        if not found[tip]:
            found = found.minus(found.edge_at(corner)).plus(corner, tip)
    return found


def _without_known(
    found: EdgeSet, goal: Known | None, records: Records
) -> tuple[EdgeSet, Known | None]:
    """Step C: remove each page, and each settled triangle that is not stuck.

    A page may leave a stub at its apex, and then no triangle is the goal any more.
    """
    while True:
        known = (records.known[each] for each in found.triangles() if each in records.known)
        if not (t := next((t for t in known if not is_stuck(t, goal)), None)):
            return found, goal
        cuts = [goal.cut] if goal else []
        if t.bypass:
            bypass = t.bypass._replace(edges=image(t.bypass.edges, cuts))
            found = remove_by_bypass(found, t.corners, bypass)
        elif not t.is_open:
            alibis = {corner: image(alibi, cuts) for corner, alibi in t.alibis.items()}
            found = remove_by_alibis(found, t.corners, alibis)
        else:
            assert records.is_page(t)
            sibling = records.sibling(t)
            found, has_stub = remove_page(
                found, (t.u, t.x, t.v), image(sibling.rest, cuts), sibling.v
            )
            if has_stub and goal:
                found, goal = goal.cut.undone(found, like=sibling.rest), None
