"""Each lemma of docs/triangle-free.md alone, on random solutions that meet its conditions.

Whole runs on random graphs miss many of their cases, so each test shows that it reached them all.
"""

from itertools import chain, combinations, pairwise

from tests.solvers.matching.triangle_free.samples import (
    Sampler,
    Unlucky,
    for_samples,
    listed,
    reaching_every_line,
    triangles_in,
    unordered,
)
from tsp12.solvers.matching.triangle_free import learning, records, removal, trails, undoing, walks
from tsp12.solvers.matching.triangle_free.cuts import Cut, image
from tsp12.solvers.matching.triangle_free.edge_sets import Triangle, is_tip, sides, tip
from tsp12.solvers.matching.triangle_free.records import Records
from tsp12.solvers.matching.triangle_free.removal import Bypass

T = Triangle((0, 1, 2))


def assert_mixing_closes_no_triangle(sample, a, b):
    found, old = trails.trails(a, b), triangles_in(a) | triangles_in(b)
    for chosen in chain(*(combinations(found, size) for size in range(len(found) + 1))):
        mixed = a.toggled(edge for trail in chosen for edge in trail.edges())
        sample.assert_solution(mixed, a.size + sum(trail.gain for trail in chosen), old)
    assert all(len(mixed[v]) == len(b[v]) for v in range(sample.n))
    ways = [trail.vertices for trail in found if trail.gain >= 0]
    ways += [trail.vertices[::-1] for trail in found if trail.gain > 0]
    for way in ways:
        for stop in range(3, len(way) + 1, 2):
            sample.assert_solution(a.toggled(pairwise(way[:stop])), a.size, old)


def test_lemma_1_mixing_closes_no_new_triangle():
    def check(sample):
        sizes = (sample.n - sample.rng.randint(0, 2) for _ in "ab")
        a = sample.solution(next(sizes), clean=False)
        shared = listed(a) if sample.rng.random() < 0.5 else ()
        b = sample.solution(next(sizes), without=shared, clean=False)
        assert_mixing_closes_no_triangle(sample, a, b)

    with reaching_every_line(trails.trails, trails._without_k4, trails._chosen_hinges):
        for_samples(1500, check, sizes=(4, 9))


def test_lemma_1_a_pentagon_and_a_pentagram_need_its_first_step():
    sample = Sampler(0, sizes=(5, 5))
    pentagon, pentagram = (
        sample.solution(5, path) for path in ([*range(5), 0], [0, 2, 4, 1, 3, 0])
    )
    assert_mixing_closes_no_triangle(sample, pentagon.minus((0, 1)), pentagram)


def test_lemma_1_the_hinges_of_a_ring_do_not_clash():
    """The octahedron's faces form a ring, if red and blue are these two hexagons."""
    sample = Sampler(0, sizes=(6, 6))
    red, blue = (sample.solution(6, p) for p in ([0, 2, 1, 4, 3, 5, 0], [0, 3, 1, 5, 2, 4, 0]))
    chosen = trails._chosen_hinges(red, blue, list(range(6)))
    assert len(chosen) == 8
    assert not any(g.at == h.at and g.clashes(h) for g, h in combinations(chosen, 2))


def with_triangle(sample, **conditions):
    return sample.solution(sample.k + 1, (0, 1, 2, 0), clean=False, **conditions)


def assert_removed(sample, result, found):
    sample.assert_solution(result, sample.k + 1, triangles_in(found) - {T})


def test_lemma_2_a_bypass_removes_its_triangle():
    def check(sample):
        found, bypass = with_triangle(sample), sample.bypass(0, 1, 2, y=3)
        assert_removed(sample, removal.remove_by_bypass(found, T, bypass), found)

    with reaching_every_line(removal.remove_by_bypass, removal.reopen):
        for_samples(800, check)


def test_lemma_3_three_alibis_remove_their_triangle():
    def check(sample):
        found = with_triangle(sample)
        # Lemma 3 has most to do when each alibi fills its corner, and is like N elsewhere.
        room = [v for v in range(3, sample.n) if found.has_room(v)]
        alibis = {
            p: sample.solution(sample.k - 1, without=sides(T), bare=T - {p}, room=room)
            if sample.rng.random() < 0.9
            else sample.alibi(T, p)
            for p in T
        }
        assert_removed(sample, removal.remove_by_alibis(found, T, alibis), found)

    def check_hexagons(sample):
        """These can end in a bypass, which only one random sample in 7,000 does."""
        sample.k, name = 7, [0, 1, 2, *sample.rng.sample(range(3, 8), 5)]
        pentagon, *hexagons = (
            sample.solution(len(cycle) - 1, [name[int(v)] for v in cycle])
            for cycle in ("345673", "0367450", "1435671", "2476352")
        )
        found, sample.edges = pentagon.plus(0, 1, 2, 0), sample.edges | unordered(sides(T))
        assert_removed(sample, removal.remove_by_alibis(found, T, dict(enumerate(hexagons))), found)

    with reaching_every_line(removal.remove_by_alibis):
        for_samples(600, check)
        for_samples(40, check_hexagons, sizes=(8, 8))


def test_lemma_4_a_page_is_removed_or_gets_a_stub():
    def check(sample):
        old_stub = (4, tip(4, 4))
        found, rest = with_triangle(sample, stubs=[old_stub]), sample.blocked(0, 1, 3).rest
        result, has_stub = removal.remove_page(found, (0, 1, 2), rest, 3)
        assert_removed(sample, result, found)
        stubs = {edge for edge in listed(result) if is_tip(min(edge))}
        assert stubs == unordered([(2, tip(2, 2))] if has_stub else found.among([old_stub]))

    with reaching_every_line(removal.remove_page):
        for_samples(800, check)


def in_stage(sample, corners, stage):
    """An open triangle that has been walked to so many alibis."""
    r = sample.blocked(*corners)
    for _ in range(stage):
        plain = r.cut.plain
        others = [v for v in range(sample.n) if v != plain]
        bare, room = ([v for v in others if len(r.rest[v]) == degree] for degree in (0, 1))
        alibi = sample.solution(sample.k - 1, without=sides(corners), bare=bare, room=room)
        walks.walk_from_rest(r, alibi, Records())
    if not r.is_open:
        raise Unlucky
    return r


def in_cut_graph(sample, cuts, path=(), clean=False):
    """An N."""
    without, stubs = chain(*map(sides, cuts)), [stub for cut in cuts for stub in cut.stubs()]
    return sample.solution(sample.k + 1, path, without=without, stubs=stubs, clean=clean)


def assert_lies_in_the_graph(sample, result, triangles, left):
    """Apart from the cuts that are `left`, and with none of the `triangles`."""
    sample.assert_solution(result, sample.k + 1, triangles_in(result) - set(triangles))
    stubs = {edge for edge in listed(result) if is_tip(min(edge))}
    assert stubs <= unordered(chain(*(cut.stubs() for cut in left)))
    assert not result.among(chain(*map(sides, left)))


def test_lemma_5_one_trail_leaves_at_most_two_triangles_cut():
    counts = set()

    def check(sample):
        triples = [(0, 1, 2), (0, 3, 4), (1, 3, 5), (2, 4, 5)]
        cuts = [Cut(*sample.rng.sample(triple, 3)) for triple in triples]
        sample.edges |= unordered(chain(*map(sides, cuts)))
        clean = sample.solution(sample.k)
        start = image(clean, cuts)
        sample.assert_solution(start, sample.k)
        found = trails.gaining_trail(start, in_cut_graph(sample, cuts)).switched_in(start)
        result, left = undoing.undo_like(found, clean, cuts)
        assert_lies_in_the_graph(sample, result, map(Triangle, cuts), left)
        counts.add(len(left))

    for_samples(300, check, sizes=(6, 11))
    assert counts == {0, 1, 2}


def test_lemma_5_anchors_leave_at_most_one():
    def check(sample):
        triples = (sample.rng.sample(triple, 3) for triple in [(0, 1, 2), (2, 3, 4)])
        left = [in_stage(sample, triple, sample.rng.randrange(3)) for triple in triples]
        result, goal = undoing.undo_by_anchors(in_cut_graph(sample, [r.cut for r in left]), left)
        triangles = [r.corners for r in left]
        assert_lies_in_the_graph(sample, result, triangles, [goal.cut] if goal else [])

    with reaching_every_line(undoing.undo_by_anchors, undoing._undone):
        for_samples(1200, check)


def assert_facts_hold(sample, t):
    u, x, v = t.u, t.x, t.v
    sample.assert_solution(t.rest.plus(u, x, v), sample.k)
    assert not t.rest[u] | t.rest[x]
    for corner, alibi in t.alibis.items():
        sample.assert_solution(alibi, sample.k - 1)
        assert not listed(alibi) & unordered(sides(t.corners))
        assert all(len(alibi[other]) < 2 for other in t.corners - {corner})
    if t.bypass:
        assert_is_bypass(sample, t.bypass, t.corners)
    if t.is_open:
        assert list(t.alibis) == [x, u][: t.stage]
        sample.assert_solution(t.anchor, sample.k)


def assert_is_bypass(sample, bypass, triangle):
    edges, a, y, c = bypass
    (b,) = triangle - {a, c}
    sample.assert_solution(edges, sample.k)
    assert y != b
    assert unordered([(a, y), (y, c)]) <= listed(edges)
    assert not unordered([(a, b), (b, c)]) <= listed(edges)


def stuck_at(sample, r):
    """A triangle at the plain corner of r, whose bypass has a side of r."""
    t, (a, y, _) = sample.blocked(3, 4, r.cut.plain), r.cut
    t.take_bypass(
        sample.bypass(a, 3, 4, y) if sample.rng.random() < 0.5 else sample.bypass(4, 3, a, y)
    )
    assert walks.is_stuck(t, r)
    return t


def test_lemma_6_a_walk_from_the_rest_finds_a_triangle_or_a_fact():
    def check(sample):
        r = in_stage(sample, (0, 1, 2), stage := sample.rng.randrange(3))
        known, path = Records(), ()
        if sample.rng.random() < 0.5:
            t = stuck_at(sample, r)
            known.known[t.corners], path = t, (3, 4, t.v, 3)
        target = sample.solution(sample.k - 1, path, sides(T), room=r.cut[1:], clean=False)
        if new := walks.walk_from_rest(r, target, known):
            assert new.corners in triangles_in(target) - known.known.keys()
        else:
            assert r.stage > stage or not r.is_open
        assert_facts_hold(sample, new or r)

    with reaching_every_line(
        walks.walk, walks.walk_from_rest, walks._advance, walks._enter_stage_2
    ):
        for_samples(2000, check)


def test_lemma_7_a_stuck_triangle_gives_an_alibi_or_a_bypass():
    def check(sample):
        r = sample.blocked(0, 1, 2)
        t = stuck_at(sample, r)
        reached = sample.solution(sample.k - 1, (3, 4, 1, 3), sides(T), room=(0, 2), clean=False)
        if triangles_in(reached) != {t.corners}:
            raise Unlucky
        fact = walks.pass_stuck(r, t, reached)
        r.take_bypass(fact) if isinstance(fact, Bypass) else r.take_alibis({1: fact})
        assert_facts_hold(sample, r)

    with reaching_every_line(walks.pass_stuck):
        for_samples(1500, check)


def test_lemma_8_a_walk_from_m_finds_a_triangle_a_gain_or_room():
    def check(sample):
        clean, known = sample.solution(sample.k), Records()
        found = sample.solution(sample.k + 1, stubs=[(0, tip(0, 0))], clean=False)
        if new := walks.walk_from_clean(clean, found, known):
            assert new.corners in triangles_in(found)
            assert_facts_hold(sample, new)
        elif known.larger:
            sample.assert_solution(known.larger, sample.k + 1)
        else:
            sample.assert_solution(known.roomy[0], sample.k)
            assert len(known.roomy[0][0]) < 2

    with reaching_every_line(walks.walk_from_clean):
        for_samples(300, check)


def test_lemma_9_room_at_one_corner_gives_the_others_alibis():
    def check(sample):
        roomy, t = sample.solution(sample.k, without=[(0, 1), (0, 2)], room=[0]), sample.blocked(*T)
        t.alibis = records.alibis_from_room(T, 0, roomy)
        assert set(t.alibis) == {1, 2}
        t.bypass = sample.bypass(0, 1, 2, y=3)
        assert_facts_hold(sample, t)

    with reaching_every_line(records.alibis_from_room):
        for_samples(200, check)


def assert_invariants(sample, known):
    triangles = list(known.known.values())
    for t in triangles:
        assert_facts_hold(sample, t)
        for other in triangles:
            if other is not t and t.is_open and len(shared := t.corners & other.corners) == 2:
                assert shared == {other.u, other.x}
                assert not (known.is_cut(t) and other.is_open)
        assert not (known.is_page(t) and t.v in known.roomy)


def test_lemma_10_room_at_an_apex_leaves_no_page_there():
    def check(sample):
        known, pages = Records(), [sample.blocked(0, 1, apex) for apex in (2, 3, 4)]
        for page in pages:
            known.record(page)
        assert all(map(known.is_page, pages))
        known.record_room(2, sample.solution(sample.k, room=[2]))
        if known.larger:
            sample.assert_solution(known.larger, sample.k + 1)
        else:
            assert_invariants(sample, known)
            assert known.is_cut(pages[0]) == pages[0].is_open != pages[1].is_open

    with reaching_every_line(Records._treat_page, records._bypass_by_chief):
        for_samples(300, check)


def planted(sample, count):
    """Records of some random triangles, many of them on one spine, and of some vertices' room."""
    known, rng = Records(), sample.rng
    for _ in range(count):
        u, x, v = rng.sample(range(sample.n), 3)
        u, x = (u, x) if v < 2 or rng.random() < 0.5 else rng.sample((0, 1), 2)
        if Triangle((u, x, v)) not in known.known:
            known.record(sample.blocked(u, x, v))
        if not known.larger and v not in known.roomy and rng.random() < 0.2:
            known.record_room(v, sample.solution(sample.k, room=[v]))
        if known.larger:
            raise Unlucky
    return known


def test_lemma_11_recording_keeps_the_invariants():
    def check(sample):
        assert_invariants(sample, planted(sample, sample.rng.randint(2, 8)))

    with reaching_every_line(Records.record, Records._settle_between_spines, records._offer_bypass):
        for_samples(400, check)


def test_a_round_learns_something_even_from_a_spiteful_n():
    def progress(known):
        cut = {t: t.stage for t in known.known.values() if known.is_cut(t)}
        return cut, len(known.roomy)

    def check(sample):
        rng, clean = sample.rng, sample.solution(sample.k)
        known = planted(sample, rng.randint(2, 6))
        cut = [t for t in known.known.values() if known.is_cut(t)]
        goal = rng.choice([None, *cut, *cut])
        others = [t for t in known.known.values() if t not in cut]
        others = [t for t in others if not goal or len(t.corners & goal.corners) < 2]
        path = [(t := rng.choice(others)).u, t.x, t.v, t.u] if others else ()
        found = in_cut_graph(sample, [goal.cut] if goal else [], path)
        if triangles_in(found) & {t.corners for t in cut}:
            raise Unlucky
        before = progress(known)
        learning.learn(clean, found, goal, known)
        if known.larger:
            sample.assert_solution(known.larger, sample.k + 1)
        else:
            assert progress(known) != before
            assert_invariants(sample, known)

    with reaching_every_line(learning.learn, learning._with_both_stubs, learning._without_known):
        for_samples(1500, check, sizes=(6, 11))
