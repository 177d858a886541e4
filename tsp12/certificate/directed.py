"""Lower bounds for a digraph, whose arcs cost 1. docs/directed.md has the arguments.

A barrier gives a valid bound whatever it holds, so a wrong one can only prove less.
"""

from collections import Counter

from tsp12.certificate.plain import Allowance, Edges, Json, adjacency, components, need, quoted

Arcs = set[tuple[int, int]]


def split_edges(n: int, arcs: Edges) -> Edges:
    """Each vertex v becomes the path 3v, 3v + 1, 3v + 2. A tour keeps its number of dear steps."""
    paths = [(3 * v + i, 3 * v + i + 1) for v in range(n) for i in (0, 1)]
    return paths + [(3 * u + 2, 3 * v) for u, v in arcs]


def two_arcs(n: int, edges: Edges, proof: Json, directed: bool) -> int:
    """How many steps of cost 2 every tour has, by the barriers and guesses of `proof`."""
    if not proof.keys() & {"barrier", "matching_barrier", "guesses"}:
        return 0
    arcs = {(u, v) for u, v in edges}
    if not directed:
        arcs.update((v, u) for u, v in edges)
    allowance = Allowance(n + len(arcs))
    if "guesses" in proof:
        _exclude_cycle(n, arcs, proof["port"], proof["guesses"], allowance)
    return max(int("guesses" in proof), _by_barriers(n, arcs, proof, allowance))


def _by_barriers(n: int, arcs: Arcs, witness: Json, allowance: Allowance) -> int:
    by_cover = by_matching = 0
    if "barrier" in witness:
        nodes, edges = _gadget_graph(n, arcs, _guarded(n, arcs, witness, allowance))
        # Each arc of a tour that costs 2 leaves two ports unmatched.
        by_cover = _unmatched(nodes, edges, witness["barrier"], allowance) // 2
    if "matching_barrier" in witness:
        by_matching = _unmatched(n, list(arcs), witness["matching_barrier"], allowance)
    # A matching along a tour misses a vertex of each odd path, or one of an odd cycle.
    return max(by_cover, by_matching if by_matching > 1 else 0)


def _exclude_cycle(n: int, arcs: Arcs, port: int, cases: list[Json], allowance: Allowance) -> None:
    """A Hamiltonian cycle has an arc at the port, and is still one when that is contracted."""
    need(n > 3, "a guess leaves fewer than 3 vertices")
    allowance.numbers([port], 0, 2 * n)
    degree = Counter(end for u, v in arcs for end in (2 * u + 1, 2 * v))
    # Each case takes a pass over the arcs, and this keeps the cases to m / n.
    need(all(degree[port] <= degree[other] for other in range(2 * n)), "a port has fewer arcs")
    need(isinstance(cases, list) and len(cases) == degree[port], "each arc needs one guess")
    guessed = sorted((u, v) for u, v in arcs if port in (2 * u + 1, 2 * v))
    for (v, w), witness in zip(guessed, cases, strict=True):
        allowance.spend(n + len(arcs))
        name = [x - (x > w) for x in range(n)]
        name[w] = name[v]
        left = {(name[x], name[y]) for x, y in arcs if x != v and y != w and name[x] != name[y]}
        fails = isinstance(witness, dict) and _by_barriers(n - 1, left, witness, allowance) > 0
        need(fails, f"the guess from {v} to {w} is not refuted")


def _guarded(n: int, arcs: Arcs, witness: Json, allowance: Allowance) -> Arcs:
    """The digons (u, v) with u < v that get a gadget: those listed, or else all."""
    if "guarded" not in witness:
        return {(u, v) for u, v in arcs if u < v and (v, u) in arcs}
    digons: Arcs = set()
    for pair in witness["guarded"]:
        u, v = allowance.numbers(pair, 0, n)
        need(u < v and {(u, v), (v, u)} <= arcs, f"the guarded pair {quoted(pair)} is no digon")
        need((u, v) not in digons, "a digon is guarded twice")
        digons.add((u, v))
    return digons


def _gadget_graph(n: int, arcs: Arcs, guarded: Arcs) -> tuple[int, Edges]:
    edges = [(2 * u + 1, 2 * v) for u, v in arcs if (u, v) not in guarded and (v, u) not in guarded]
    for k, (u, v) in enumerate(sorted(guarded)):
        a, c = 2 * (n + k), 2 * (n + k) + 1
        edges += [(a, c), (a, 2 * u), (a, 2 * u + 1), (c, 2 * v), (c, 2 * v + 1)]
    return 2 * (n + len(guarded)), edges


def _unmatched(nodes: int, edges: Edges, barrier: object, allowance: Allowance) -> int:
    """How many nodes every matching misses (Tutte and Berge)."""
    removed = set(allowance.numbers(barrier, 0, nodes))
    odd = sum(len(part) % 2 for part in components(adjacency(nodes, edges), removed))
    return max(0, odd - len(removed))
