"""What a phase knows about triangles, and Lemmas 9 to 11, by which one fact leads to others.

A triangle is *known* once it has been seen *blocked*: a clean solution of k edges has the path
u x v, and u has no other edge. Then ux is its *spine*, and v its *apex*. It is *settled* if a
bypass or three alibis can take it out of any N, and otherwise *open*. Triangles with one spine are
*siblings*, of which one may become the *chief*. An open triangle with a sibling is a *page*, unless
it is the chief. The other open triangles are F, and are cut.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from tsp12.solvers.matching.triangle_free.cuts import Cut
from tsp12.solvers.matching.triangle_free.edge_sets import Edge, EdgeSet, Triangle, sides
from tsp12.solvers.matching.triangle_free.removal import Bypass


@dataclass(eq=False)
class Known:
    u: int
    x: int
    v: int
    #: The blocked solution without its path: k - 2 edges, u and x are bare, and v has room.
    rest: EdgeSet
    #: By corner. An open triangle gets them in the order x, u, v.
    alibis: dict[int, EdgeSet] = field(default_factory=dict)
    bypass: Bypass | None = None
    #: In stage 2: k clean edges, with no side, and room at v.
    late_anchor: EdgeSet | None = None

    @property
    def corners(self) -> Triangle:
        return Triangle((self.u, self.x, self.v))

    @property
    def spine(self) -> Edge:
        return min(self.u, self.x), max(self.u, self.x)

    @property
    def is_open(self) -> bool:
        return self.bypass is None and len(self.alibis) < 3

    @property
    def stage(self) -> int:
        return len(self.alibis)

    @property
    def cut(self) -> Cut:
        """The plain corner is the first that has no alibi."""
        u, x, v = self.u, self.x, self.v
        return (Cut(x, u, v), Cut(u, x, v), Cut(v, u, x))[self.stage]

    @property
    def anchor(self) -> EdgeSet:
        """The clean solution of k edges from which its cut is undone."""
        return self.late_anchor or self.path_from(self.u)

    def path_from(self, p: int) -> EdgeSet:
        """The rest, and the path from the end p of the spine along it to the apex."""
        return self.rest.plus(p, self.other_end(p), self.v)

    def other_end(self, p: int) -> int:
        return self.x if p == self.u else self.u

    def take_alibis(self, alibis: dict[int, EdgeSet]) -> None:
        for corner, alibi in alibis.items():
            assert alibi.is_clean(self.rest.size + 1)
            assert not alibi.among(sides(self.corners))
            assert all(map(alibi.has_room, self.corners - {corner}))
        self.alibis |= alibis

    def take_bypass(self, bypass: Bypass) -> None:
        edges, a, y, c = bypass
        (b,) = self.corners - {a, c}
        assert edges.is_clean(self.rest.size + 2)
        assert edges[y] == {a, c} != edges[b]
        self.bypass = bypass


class Records:
    """The known triangles of one phase. No method goes through them all.

    Attributes:
        roomy: For some vertices y, k clean edges in which y has room. No page has such an apex.
        changed: The triangles whose cut may have changed since this list was last emptied.
        larger: A clean solution of k + 1 edges, once one has been found. That ends the phase.
    """

    def __init__(self) -> None:
        self.known: dict[Triangle, Known] = {}
        self.roomy: dict[int, EdgeSet] = {}
        self.changed: list[Known] = []
        self.larger: EdgeSet | None = None
        self._chief: dict[Edge, Known] = {}
        self._by_side: defaultdict[Edge, list[Known]] = defaultdict(list)
        self._by_spine: defaultdict[Edge, list[Known]] = defaultdict(list)
        self._by_apex: defaultdict[int, list[Known]] = defaultdict(list)
        #: For each vertex, one triangle of each spine that ends there.
        self._by_end: defaultdict[int, list[Known]] = defaultdict(list)

    def is_page(self, t: Known) -> bool:
        return t.is_open and len(self._by_spine[t.spine]) > 1 and self._chief.get(t.spine) is not t

    def is_cut(self, t: Known) -> bool:
        """Whether it is in F."""
        return t.is_open and not self.is_page(t)

    def sibling(self, t: Known) -> Known:
        return next(other for other in self._by_spine[t.spine] if other is not t)

    def record(self, s: Known) -> None:
        """Lemma 11: take in a new blocked triangle, by three rules that keep F's sides apart."""
        assert s.corners not in self.known
        assert s.path_from(s.u).is_clean(s.rest.size + 2)
        touching = [r for side in sides(s.corners) for r in self._by_side[side]]
        self._enter(s)
        self.changed += [s, *touching]
        for r in touching:
            _offer_bypass(r, s)
            _offer_bypass(s, r)
        if s.is_open:
            self._settle_between_spines(s)
        if chief := self._chief.get(s.spine):
            _bypass_by_chief(s, chief, self.roomy[chief.v])
        else:
            self._treat_pages(self._by_spine[s.spine])
        for r in touching:
            shared = r.corners & s.corners
            assert not (s.is_open and r.v in shared)
            assert not (r.is_open and s.v in shared)
            assert not (s.is_open and self.is_cut(r))

    def record_room(self, y: int, roomy: EdgeSet) -> None:
        """Take in k clean edges in which y has room."""
        assert y not in self.roomy
        self.roomy[y] = roomy
        self._treat_pages(self._by_apex[y])

    def _enter(self, s: Known) -> None:
        self.known[s.corners] = s
        for side in sides(s.corners):
            self._by_side[side].append(s)
        for end in () if self._by_spine[s.spine] else s.spine:
            self._by_end[end].append(s)
        self._by_spine[s.spine].append(s)
        self._by_apex[s.v].append(s)

    def _settle_between_spines(self, s: Known) -> None:
        """Rule 2: settle s, if at each end of its spine another spine leads away from it."""
        away = {
            p: next((r for r in self._by_end[p] if r.other_end(p) not in s.corners), None)
            for p in s.spine
        }
        if all(away.values()):
            for p, r in away.items():
                assert r is not None
                s.take_alibis(alibis_from_room(s.corners, p, r.path_from(p)))

    def _treat_pages(self, triangles: list[Known]) -> None:
        """Rule 3."""
        for t in triangles:
            if not self.larger and t.v in self.roomy and self.is_page(t):
                self._treat_page(t, self.roomy[t.v])

    def _treat_page(self, page: Known, roomy: EdgeSet) -> None:
        """Lemma 10: given room at its apex, settle the page, make it chief, or end the phase."""
        y = page.v
        if not (joined := roomy[y] & page.corners):
            sibling = self.sibling(page)
            page.take_alibis(alibis_from_room(page.corners, y, roomy))
            page.take_alibis({y: sibling.rest.plus(sibling.x, sibling.v)})
        elif roomy.has_room(x := page.other_end(min(joined))) and not roomy[x] & joined:
            self.larger = roomy.plus(y, x)
        else:
            self._chief[page.spine] = page
            self.changed.append(page)
            for sibling in self._by_spine[page.spine]:
                _bypass_by_chief(sibling, page, roomy)
        assert self.larger or not self.is_page(page)


def alibis_from_room(triangle: Triangle, p: int, roomy: EdgeSet) -> dict[int, EdgeSet]:
    """Lemma 9: k clean edges with room and no side at corner p give the other corners alibis."""
    a, c = triangle - {p}
    if c in roomy[a]:
        return dict.fromkeys((a, c), roomy.minus((a, c)))
    return {a: roomy.minus(roomy.edge_at(c)), c: roomy.minus(roomy.edge_at(a))}


def _offer_bypass(giver: Known, taker: Known) -> None:
    """Rule 1, for two triangles that share a side. It applies unless that is the giver's spine."""
    if taker.is_open and giver.v in taker.corners:
        p = giver.u if giver.u in taker.corners else giver.x
        taker.take_bypass(Bypass(giver.path_from(p), p, giver.other_end(p), giver.v))


def _bypass_by_chief(sibling: Known, chief: Known, roomy: EdgeSet) -> None:
    """Settle an open sibling. In `roomy`, the one edge at the chief's apex leads to the spine."""
    if sibling.is_open and sibling is not chief:
        (u,) = roomy[chief.v]
        x = chief.other_end(u)
        given_up = next(w for w in (u, sibling.v, *roomy[x]) if w in roomy[x])
        sibling.take_bypass(Bypass(roomy.minus((x, given_up)).plus(chief.v, x), u, chief.v, x))
