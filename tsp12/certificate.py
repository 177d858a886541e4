"""The certificate checker: plain Python, near-linear time, and none of the solvers' code.

It believes nothing in a certificate. It derives a lower bound of its own from the witnesses, which
are sets of vertices: a wrong witness can only give a weak bound. docs/certificates.md gives the
format and the arguments.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import sha256
from itertools import chain, pairwise
from typing import Any

from tsp12.errors import CheckError, InputError

FORMAT, VERSION = "tsp12-certificate", 1

Edges = Sequence[Sequence[int]]
Adjacency = list[set[int]]
Json = dict[str, Any]


@dataclass
class Verdict:
    proved: list[str] = field(default_factory=list)
    trusted: list[str] = field(default_factory=list)


def digest(n: int, edges: Edges) -> str:
    """Names an instance by its sorted 1-edges (u, v), u < v."""
    return sha256("".join([f"{n}\n", *(f"{u} {v}\n" for u, v in edges)]).encode()).hexdigest()


def verify(n: int, edges: Edges, certificate: Json) -> Verdict:
    """What `certificate` proves of this instance. Raises CheckError if any part of it is wrong."""
    if not isinstance(certificate, dict) or certificate.get("format") != FORMAT:
        raise InputError("this is not a tsp12 certificate")
    if (version := certificate.get("version")) != VERSION:
        raise InputError(f"this tsp12 reads certificates of version {VERSION}, not {version!r}")
    try:
        _need(certificate["instance_sha256"] == digest(n, edges), "it is for another instance")
        return _Checker(n, edges, certificate).check()
    except (KeyError, TypeError, ValueError, IndexError, ZeroDivisionError) as error:
        raise CheckError(f"it is malformed ({type(error).__name__}: {error})") from None


def witnessed_bound(n: int, edges: Edges, certificate: Json) -> tuple[int, int]:
    """What the witnesses give: the most edges of a 2-matching, and a bound on the optimum."""
    checker = _Checker(n, edges, certificate)
    return n - checker.paths_needed().total(), checker.lower_bound()


class _Checker:
    def __init__(self, n: int, edges: Edges, certificate: Json) -> None:
        self.n, self.claims, self.verdict = n, certificate, Verdict()
        self.graph: Adjacency = [set() for _ in range(n)]
        for u, v in edges:
            _join(self.graph, u, [v])
        self.components = _components(self.graph, ())
        self.home = {v: i for i, component in enumerate(self.components) for v in component}
        self.cycles: list[list[int]] = certificate["cover"]["cycles"]

    def check(self) -> Verdict:
        cost, usable = self.check_tour(), self.check_cover()
        if self.claims["matching"] is not None:
            usable |= self.check_matching()
        self.check_classes(cost, usable)
        self.check_bound(cost)
        return self.verdict

    def check_tour(self) -> int:
        tour = self.claims["tour"]
        self.each_vertex_once([tour], "the tour")
        cost = sum(1 if v in self.graph[u] else 2 for u, v in pairwise([*tour, tour[0]]))
        _need(cost == self.claims["cost"], f"the tour costs {cost}, not {self.claims['cost']}")
        self.verdict.proved.append(f"the tour visits each vertex once and costs {cost}")
        return cost

    def check_cover(self) -> set[frozenset[int]]:
        cover = self.claims["cover"]
        self.each_vertex_once([*self.cycles, *cover["paths"]], "the cover")
        shortest = 4 if cover["triangle_free"] else 3
        _need(all(len(c) >= shortest for c in self.cycles), "a cycle of the cover is too short")
        edges = self.one_edges([*([*c, c[0]] for c in self.cycles), *cover["paths"]], "the cover")
        most, gap = self.n - self.paths_needed().total(), cover["unproved_gap"]
        _need(
            most == len(edges) + gap and (gap == 0 or cover["triangle_free"]),
            f"the cover has {len(edges)} edges, and its witness allows {most}",
        )
        name = "triangle-free 2-matching" if cover["triangle_free"] else "2-matching"
        if gap:
            self.verdict.proved.append(f"the cover is a {name}, within {gap} edges of maximum")
        else:
            self.verdict.proved.append(f"the cover is a maximum {name}")
        return edges

    def check_matching(self) -> set[frozenset[int]]:
        matching = self.claims["matching"]
        whole, halves, unmatched = matching["edges"], matching["half_edges"], matching["unmatched"]
        self.each_vertex_once([*whole, halves, unmatched], "the matching")
        edges = self.one_edges(whole, "the matching")
        mate = {v: w for u, x in whole for v, w in ((u, x), (x, u))} | {v: v for v in halves}
        guarded = self.guarded_cycles()
        _need(set(halves) <= set(chain(*guarded)), "a half-edge lies on no guarded cycle")
        for cycle in guarded:
            outward = any(mate.get(v) not in cycle for v in cycle)
            _need(outward, f"the matching covers the cycle through {cycle[0]} from inside")
        least = sum(self.unmatched_needed()[0].values())
        _need(
            least == len(unmatched),
            f"the matching misses {len(unmatched)} vertices, and its witness forces {least}",
        )
        self.verdict.proved.append("the matching with half-edges is legal and maximum")
        return edges

    def check_classes(self, cost: int, usable: set[frozenset[int]]) -> None:
        for colour, paths in enumerate(self.claims["classes"], 1):
            self.each_vertex_once(paths, f"class {colour}")
            edges = self.one_edges(paths, f"class {colour}")
            inside = self.claims["matching"] is None or edges <= usable
            _need(inside, f"class {colour} has an edge of neither the cover nor the matching")
            _need(cost <= self.n + len(paths), f"class {colour} is better than the tour")
        if sizes := ", ".join(str(len(paths)) for paths in self.claims["classes"]):
            self.verdict.proved.append(f"each class is a set of disjoint paths ({sizes})")

    def check_bound(self, cost: int) -> None:
        proved, claimed = self.lower_bound(), self.claims["lower_bound"]
        source, guarantee = self.claims["bound_taken_on_trust"], self.claims["guarantee"]
        _need(type(claimed) is int and claimed <= cost, "the lower bound is above the tour's cost")
        _need(
            claimed <= proved or bool(source),
            f"the lower bound is {claimed}, and its witnesses give {proved}",
        )
        within = guarantee is not None and cost <= Fraction(guarantee) * claimed
        _need(self.claims["certified"] is within, "`certified` does not follow from the numbers")
        self.verdict.proved.append(_consequence(cost, proved, guarantee))
        if claimed > proved:
            self.verdict.trusted.append(f"{_consequence(cost, claimed, guarantee)}; from {source}")
        if self.claims["cover"]["unproved_gap"]:
            self.verdict.trusted.append("no triangle-free 2-matching is larger than the cover")

    def lower_bound(self) -> int:
        """n, plus the paths that each component needs: its most of 1, q, u and r."""
        unmatched, any_vertex = self.unmatched_needed()
        if len(self.components) > 1:
            least = 1
        else:
            cut = self.vertices(self.claims["witnesses"]["separator"], self.n)
            least = int(len(_components(self.graph, cut)) > max(len(cut), 1))
            # A Hamiltonian cycle leaves a vertex over too, and it can be any one.
            if unmatched[0] == 1 and any_vertex:
                unmatched.clear()
        counts = self.paths_needed(), unmatched, self.stranded_cycles()
        return self.n + sum(
            max(least, *(count[i] for count in counts)) for i in range(len(self.components))
        )

    def paths_needed(self) -> Counter[int]:
        """q by component: its vertices, less 2|U| + |E[W]| + sum(|K| + floor(|E[K, W]| / 2))."""
        witness = self.claims["witnesses"]
        full, slack = (self.vertices(witness[name], self.n) for name in ("cover_u", "cover_w"))
        _need(not full & slack, "the cover's two witness sets meet")
        paths: Counter[int] = Counter()
        for v in full:
            paths[self.home[v]] -= 1
        for v in slack:
            paths[self.home[v]] += 1 - sum(w > v for w in self.graph[v] if w in slack)
        for part in _components(self.graph, full | slack):
            paths[self.home[part[0]]] -= sum(len(self.graph[v] & slack) for v in part) // 2
        return paths

    def unmatched_needed(self) -> tuple[Counter[int], bool]:
        """u by component (Tutte-Berge), and whether the odd parts hold every vertex."""
        if self.claims["matching"] is None:
            return Counter(), False
        gadgets, required, home = self.gadget_graph()
        barrier = self.vertices(self.claims["witnesses"]["matching_barrier"], len(gadgets))
        odd = [p for p in _components(gadgets, barrier) if len(p) % 2 and max(p) < required]
        unmatched = Counter(home[part[0]] for part in odd)
        unmatched.subtract(home[node] for node in barrier)
        return unmatched, sum(v < self.n for v in chain(*odd)) == self.n

    def stranded_cycles(self) -> Counter[int]:
        """r by component (Hall): some cycles, less the vertices that they could leave to."""
        chosen = self.vertices(self.claims["witnesses"]["stranded_cycles"], len(self.cycles))
        cycles = [set(self.cycles[i]) for i in chosen if len(self.cycles[i]) < self.n]
        stranded = Counter(self.home[min(cycle)] for cycle in cycles)
        exits = {w for cycle in cycles for v in cycle for w in self.graph[v] if w not in cycle}
        stranded.subtract(self.home[w] for w in exits)
        return stranded

    def guarded_cycles(self) -> list[list[int]]:
        lengths = self.claims["matching"]["guarded"]
        _need(set(lengths) <= {4, 6}, "only squares and hexagons can be guarded")
        return [cycle for cycle in self.cycles if len(cycle) in lengths]

    def gadget_graph(self) -> tuple[Adjacency, int, dict[int, int]]:
        """The graph, the number of its first z, and each node's component of G."""
        graph, home, cycles = (
            [set(row) for row in self.graph],
            dict(self.home),
            self.guarded_cycles(),
        )

        def add_node(cycle: list[int], neighbours: list[int]) -> None:
            home[len(graph)] = home[cycle[0]]
            graph.append(set())
            _join(graph, len(graph) - 1, neighbours)

        for cycle in cycles:
            even, odd = cycle[0::2], cycle[1::2]
            a_extra, b_extra = (
                side if any(w in self.graph[v] for v in side for w in side) else []
                for side in (odd, even)
            )
            for v in cycle:
                graph[v].difference_update(cycle)
            for _ in range(len(cycle) // 2 - 1):
                add_node(cycle, even + a_extra)
                add_node(cycle, [*odd, *b_extra, len(graph) - 1])
                a_extra = b_extra = []
        required = len(graph)
        for cycle in cycles:
            add_node(cycle, cycle)
        return graph, required, home

    def vertices(self, values: list[int], limit: int) -> set[int]:
        _need(all(type(v) is int and 0 <= v < limit for v in values), "a witness is out of range")
        return set(values)

    def each_vertex_once(self, lists: list[list[int]], name: str) -> None:
        held = list(chain(*lists))
        exact = all(type(v) is int for v in held) and sorted(held) == list(range(self.n))
        _need(exact, f"{name} does not hold each vertex once")

    def one_edges(self, walks: list[list[int]], name: str) -> set[frozenset[int]]:
        _need(all(walks), f"{name} has an empty path")
        steps = [step for walk in walks for step in pairwise(walk)]
        _need(all(v in self.graph[u] for u, v in steps), f"{name} uses a 2-edge")
        return set(map(frozenset, steps))


def _consequence(cost: int, bound: int, guarantee: str | None) -> str:
    if cost == bound:
        return f"no tour costs less than {bound}, so this one is optimal"
    within = guarantee is not None and cost <= Fraction(guarantee) * bound
    ratio = guarantee if within else Fraction(cost, bound)
    return f"no tour costs less than {bound}, so this one is within {ratio} of the optimum"


def _components(graph: Adjacency, removed: Collection[int]) -> list[list[int]]:
    seen, found = set(removed), []
    for first in range(len(graph)):
        if first not in seen:
            seen.add(first)
            found.append(part := [first])
            for v in part:
                part += (fresh := graph[v] - seen)
                seen |= fresh
    return found


def _join(graph: Adjacency, v: int, neighbours: Iterable[int]) -> None:
    for w in neighbours:
        graph[v].add(w)
        graph[w].add(v)


def _need(condition: bool, fault: str) -> None:
    if not condition:
        raise CheckError(fault)
