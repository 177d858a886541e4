"""Lemmas 6 to 8: walking from a clean solution towards N, which always teaches something."""

from tsp12.solvers.matching.triangle_free.edge_sets import EdgeSet, Triangle, is_tip, sides
from tsp12.solvers.matching.triangle_free.records import Known, Records
from tsp12.solvers.matching.triangle_free.removal import Bypass, reopen
from tsp12.solvers.matching.triangle_free.trails import Trail, gaining_trail, trails

#: The path u x v of a triangle that the next step would close. u has no other edge.
Block = tuple[int, int, int]


def walk(clean: EdgeSet, vertices: list[int]) -> tuple[EdgeSet, Block | None]:
    """Switch a trail, a blue and a red edge at a time, but stop before that closes a triangle."""
    clean = clean.toggled()
    for i in range(0, len(vertices) - 1, 2):
        u, v, *freed = vertices[i : i + 3]
        if between := (clean[u] & clean[v]).difference(freed):
            return clean, (u, min(between), v)
        clean.toggle([(u, v), *((v, w) for w in freed)])
    return clean, None


def walk_from_rest(r: Known, target: EdgeSet, records: Records) -> Known | None:
    """Lemma 6, for the goal r. `target` is N without r's stubs.

    Returns a new blocked triangle, or else moves r up a stage or settles it.
    """
    u, x, v, stage = r.u, r.x, r.v, r.stage
    trail = gaining_trail(r.rest, target).away_from(v)
    reached, block = walk(r.rest, trail.vertices)
    if block is None:
        _advance(r, reached)
    elif not (stuck := records.known.get(Triangle(block))):
        return _blocked(reached.plus(x, u, v) if reached[x] else reached.plus(u, x, v), block)
    elif isinstance(fact := pass_stuck(r, stuck, trail.switched_in(r.rest)), Bypass):
        r.take_bypass(fact)
    else:
        assert fact.is_clean(target.size)
        return walk_from_rest(r, fact, records)
    assert r.stage > stage or not r.is_open
    records.changed.append(r)
    return None


def _advance(r: Known, alibi: EdgeSet) -> None:
    """Give r an alibi for its plain corner, which may serve for all three."""
    serves_all = all(map(alibi.has_room, r.corners))
    r.take_alibis(dict.fromkeys(r.corners if serves_all else [r.cut.plain], alibi))
    if r.stage == 2:
        _enter_stage_2(r)


def _enter_stage_2(r: Known) -> None:
    """Mix its two alibis into its anchor, or else into the third alibi."""
    first, second = r.alibis[r.x], r.alibis[r.u]
    trail = next(trail for trail in trails(first, second) if r.u in trail.ends)
    mixed = trail.switched_in(first)
    if r.x in trail.ends:
        r.take_alibis({r.v: mixed})
    else:
        assert mixed.is_clean(first.size + 1)
        assert mixed.has_room(r.v)
        r.late_anchor = mixed


def is_stuck(t: Known, goal: Known | None) -> bool:
    """Whether t's bypass cannot be used, since its path has a side of the goal, which is cut."""
    if not (goal and t.bypass):
        return False
    return t.bypass.y in goal.corners and bool({t.bypass.a, t.bypass.c} & goal.corners)


def pass_stuck(r: Known, t: Known, reached: EdgeSet) -> EdgeSet | Bypass:
    """Lemma 7: an alibi for the plain corner of r, or a bypass for r.

    `reached` would be such an alibi, but for its one triangle t, which is stuck.
    """
    assert t.bypass is not None
    assert reached.triangles() == {t.corners}
    a, y = r.cut.plain, t.bypass.y
    (c,) = {t.bypass.a, t.bypass.c} - {a}
    (b,), (w,) = t.corners - {a, c}, r.corners - {a, y}
    bared = reached.minus(*sides(t.corners))
    ways = trails(bared, t.bypass.edges.minus((a, y), (y, c), (a, b), (b, c), (a, w)))
    gaining = [trail for trail in ways if trail.gain > 0]

    def fills_w(trail: Trail) -> bool:
        return w in trail.ends and (bool(bared[w]) or trail.ends == {w})

    if useful := [trail for trail in gaining if trail.ends != {b} and not fills_w(trail)]:
        return reopen(bared, t.corners, useful[0])
    if loops := [trail for trail in gaining if trail.ends == {b}]:
        return Bypass(loops[0].switched_in(bared).plus(w, a, c, y), a, c, y)
    at_y = next((trail for trail in ways if y in trail.ends), None)
    if at_y and at_y.ends & {a, c}:
        return Bypass(gaining[0].switched_in(bared).plus(b, a, c, y), a, c, y)
    return Bypass((at_y.switched_in(bared) if at_y else bared).plus(b, a, c, y, w), a, c, y)


def walk_from_clean(clean: EdgeSet, found: EdgeSet, records: Records) -> Known | None:
    """Lemma 8, for an N that lies in G, apart perhaps from a stub at the apex of a page.

    Returns a new blocked triangle, or else records a larger solution, or room at that apex.
    """
    trail = gaining_trail(clean, found)
    vertices = trail.away_from(min(trail.ends)).vertices
    has_stub = is_tip(vertices[-1])
    reached, block = walk(clean, vertices[:-1] if has_stub else vertices)
    if block:
        return _blocked(reached, block)
    if has_stub:
        assert reached.is_clean(clean.size)
        assert reached.has_room(vertices[-2])
        records.record_room(vertices[-2], reached)
    else:
        records.larger = reached
    return None


def _blocked(clean: EdgeSet, block: Block) -> Known:
    u, x, v = block
    assert clean[u] == {x}
    return Known(u, x, v, rest=clean.minus((u, x), (x, v)))
