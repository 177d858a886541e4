"""Checking what an approximation algorithm says it built: its cover, matching and paths."""

from collections.abc import Collection
from itertools import chain, pairwise

from tsp12.certificate.plain import Adjacency, Json, has_edge_inside, need
from tsp12.certificate.witnesses import Witnesses

EdgeSet = set[frozenset[int]]


class Structures:
    """No bound rests on these checks. They show that the algorithm did what its name says."""

    def __init__(self, graph: Adjacency, certificate: Json) -> None:
        self.n, self.graph, self.parts = len(graph), graph, certificate
        cycles, matching = certificate["cover"]["cycles"], certificate["matching"]
        guarded = [] if matching is None else matching["guarded"]
        self.witnesses = Witnesses(graph, cycles, guarded, certificate["witnesses"])
        self.proved: list[str] = []
        self.trusted: list[str] = []

    def check(self, cost: int) -> None:
        cover = self.check_cover()
        # Papadimitriou and Yannakakis's paths come with no matching, and may use any 1-edge.
        usable = None if self.parts["matching"] is None else cover | self.check_matching()
        self.check_classes(cost, usable)
        if self.parts["stars"] is not None:
            self.check_stars(cost, cover)

    def check_cover(self) -> EdgeSet:
        cover = self.parts["cover"]
        cycles, paths, gap = cover["cycles"], cover["paths"], cover["unproved_gap"]
        need(type(gap) is int, "`unproved_gap` is not an integer")
        for key in ("triangle_free", "maximum"):
            need(type(cover[key]) is bool, f"`{key}` is not true or false")
        self.each_vertex_once([*cycles, *paths], "the cover")
        shortest = 4 if cover["triangle_free"] else 3
        need(all(len(cycle) >= shortest for cycle in cycles), "a cycle of the cover is too short")
        edges = self.one_edges([*([*cycle, cycle[0]] for cycle in cycles), *paths], "the cover")
        cuts_triangles = bool(self.parts["witnesses"].get("cut_triangles"))
        need(cover["triangle_free"] or not cuts_triangles, "a plain cover's witness cuts triangles")
        most = self.n - self.witnesses.cover_paths.total()
        need(
            most == len(edges) + gap and (gap == 0 or cover["triangle_free"]),
            f"the cover has {len(edges)} edges, and its witness allows {most}",
        )
        name = "triangle-free 2-matching" if cover["triangle_free"] else "2-matching"
        if gap:
            self.proved.append(f"the cover is a {name}, within {gap} edges of maximum")
        else:
            self.proved.append(f"the cover is a maximum {name}")
        if gap and cover["maximum"]:
            self.trusted.append("no triangle-free 2-matching is larger than the cover")
        return edges

    def check_matching(self) -> EdgeSet:
        matching = self.parts["matching"]
        whole, halves, unmatched = matching["edges"], matching["half_edges"], matching["unmatched"]
        self.each_vertex_once([*whole, halves, unmatched], "the matching")
        edges = self.one_edges(whole, "the matching")
        mate = {v: w for u, x in whole for v, w in ((u, x), (x, u))} | {v: v for v in halves}
        guarded = self.witnesses.guarded_cycles
        need(set(halves) <= set(chain(*guarded)), "a half-edge lies on no guarded cycle")
        for cycle in guarded:
            inside, name = [v for v in cycle if mate.get(v) in cycle], f"cycle through {cycle[0]}"
            need(len(inside) < len(cycle), f"the matching covers the {name} from inside")
            need(self.fits_gadget(cycle, inside), f"no gadget allows the matching on the {name}")
        least = self.witnesses.unmatched[0].total()
        need(
            least == len(unmatched),
            f"the matching misses {len(unmatched)} vertices, and its witness forces {least}",
        )
        self.proved.append("the matching with half-edges is legal and maximum")
        return edges

    def fits_gadget(self, cycle: list[int], absorbed: Collection[int]) -> bool:
        """Each pair A, B takes an even and an odd vertex, or none, and z takes any one, or none.

        The first pair may take two from one side instead, if that side has a chord.
        """
        even, odd = cycle[0::2], cycle[1::2]
        surplus = sum(v in absorbed for v in even) - sum(v in absorbed for v in odd)
        return abs(surplus) <= 1 + 2 * has_edge_inside(self.graph, even if surplus > 0 else odd)

    def check_classes(self, cost: int, usable: EdgeSet | None) -> None:
        for colour, paths in enumerate(self.parts["classes"], 1):
            self.check_paths(paths, f"class {colour}", cost, usable)
        if sizes := ", ".join(str(len(paths)) for paths in self.parts["classes"]):
            self.proved.append(f"each class is a set of disjoint paths ({sizes})")

    def check_stars(self, cost: int, cover: EdgeSet) -> None:
        """Beside the cover and a matching, the stars may use a hexagon's chord at a half-edge."""
        paths, whole = self.parts["stars"]["paths"], self.parts["stars"]["second_matching"]
        if whole is None:
            whole = self.parts["matching"]["edges"]
        else:
            missed = min(set(range(self.n)) - set(chain(*whole)))
            self.each_vertex_once([*([u, v] for u, v in whole), [missed]], "the second matching")
        halves = set(self.parts["matching"]["half_edges"])
        hexagons = (cycle for cycle in self.witnesses.guarded_cycles if len(cycle) == 6)
        chords = {frozenset((v, w)) for c in hexagons for v in c if v in halves for w in c}
        usable = cover | chords | self.one_edges(whole, "the second matching")
        self.check_paths(paths, "the star construction", cost, usable)
        self.proved.append(f"the stars give a set of disjoint paths ({len(paths)})")

    def check_paths(
        self, paths: list[list[int]], name: str, cost: int, usable: EdgeSet | None
    ) -> None:
        self.each_vertex_once(paths, name)
        edges = self.one_edges(paths, name)
        inside = usable is None or edges <= usable
        need(inside, f"{name} has an edge of neither the cover nor the matching")
        need(cost <= self.n + len(paths), f"{name} is better than the tour")

    def each_vertex_once(self, lists: list[list[int]], name: str) -> None:
        held = list(chain(*lists))
        exact = all(type(v) is int for v in held) and sorted(held) == list(range(self.n))
        need(exact, f"{name} does not hold each vertex once")

    def one_edges(self, walks: list[list[int]], name: str) -> EdgeSet:
        need(all(walks), f"{name} has an empty path")
        steps = [step for walk in walks for step in pairwise(walk)]
        need(all(v in self.graph[u] for u, v in steps), f"{name} uses a 2-edge")
        return set(map(frozenset, steps))
