"""Brute force, and random steps of every kind, with which to try to fool the checker."""

from functools import cache
from itertools import combinations

from tsp12.certificate.plain import Allowance, adjacency, components, induced, join
from tsp12.certificate.proofs import Argument


def fewest_paths(graph):
    """By the recurrence over (vertices left, the end of the present path)."""

    @cache
    def rest(left, end):
        steps = ((v not in graph.get(end, ())) + rest(left - {v}, v) for v in left)
        return min(steps, default=0)

    return rest(frozenset(graph), None)


def is_hamiltonian(graph):
    first = min(graph)

    @cache
    def closes(left, end):
        return (
            any(closes(left - {v}, v) for v in graph[end] & left) if left else first in graph[end]
        )

    return len(graph) > 2 and closes(frozenset(graph) - {first}, first)


def edges_of(graph):
    return sorted((u, v) for u in graph for v in graph[u] if u < v)


def solutions(graph, cycle):
    """Each set of disjoint paths, or each Hamiltonian cycle, as a set of edge numbers."""
    edges, n = edges_of(graph), len(graph)
    for size in [n] if cycle else range(n):
        for chosen in combinations(range(len(edges)), size):
            used = adjacency(n, [edges[e] for e in chosen])
            if max(map(len, used.values())) <= 2 and len(components(used)) == max(1, n - size):
                yield set(chosen)


def random_graph(rng, n):
    pairs = list(combinations(range(n), 2))
    return adjacency(n, rng.sample(pairs, min(len(pairs), rng.randint(n - 1, n + 5))))


def start(graph, cycle):
    return Argument({v: set(around) for v, around in graph.items()}, cycle, Allowance(0))


def subgraph(edges, rng=None):
    """Joined in the order given, or along a random tree."""
    waiting, joins = list(range(len(edges))), []
    while len(waiting) > 1:
        if rng:
            rng.shuffle(waiting)
        joins.append(waiting[:2])
        waiting[:2] = [len(edges) + len(joins) - 1]
    return {"edges": [list(edge) for edge in edges], "joins": joins}


def some(rng, items, least=1):
    items = sorted(items)
    return rng.sample(items, rng.randint(min(least, len(items)), len(items)))


def random_cuts(rng, graph):
    """Some triangles, with any plain corners. They may share sides."""
    triangles = [(u, v, w) for u, v in edges_of(graph) for w in graph[u] & graph[v] if w > v]
    return [rng.sample(triangle, 3) for triangle in some(rng, triangles, 0)[:3]]


def random_step(rng, graph, cycle, rule):
    """It is well formed, but its conditions hold only by chance."""
    if rule in ("hubs", "bypass"):
        return [rule, some(rng, graph)[:2]]
    if rule in ("shrink", "hang"):
        return [rule, some(rng, graph)]
    if rule == "part":
        inside = rng.choice([*components(graph), some(rng, graph)])
        return [rule, inside, [["hubs", [rng.randrange(len(inside))]]]]
    if rule == "blocked":
        inside = rng.sample(sorted(graph), min(len(graph), rng.randint(5, 6)))
        exits = [(i, w) for i, v in enumerate(inside) for w in graph[v] if w not in inside]
        closed = induced(graph, inside)
        join(closed, len(inside), [i for i, _ in exits])
        whole = subgraph(edges_of(closed))
        return [rule, inside, some(rng, [w for _, w in exits], 9), [["replace", whole, whole]]]
    if rule == "replace":
        old = some(rng, edges_of(graph))
        usable = sorted({v for edge in old for v in edge} | {100, 101})
        new = rng.choice([some(rng, old, 0), some(rng, combinations(usable, 2), 0)[:5]])
        return [rule, subgraph(old, rng), subgraph(new, rng)]
    if rule == "witness":
        order, n = some(rng, range(len(graph))), len(graph)
        sets = {"cover_u": order[:1], "cover_w": order[1:], "guarded": [4, 6]}
        sets["matching_barrier"] = some(rng, range(n), 0)[:2]
        sets["cut_triangles"] = random_cuts(rng, induced(graph, sorted(graph)))
        if rng.random() < 0.5:
            sets |= {"cycles": [some(rng, range(n))[:4]], "stranded_cycles": [0]}
        return [rule, sets]
    given = len(graph) * (1 + cycle)
    return [rule, [random_row(rng, graph, given + i, rng.choice(ROWS[:4])) for i in range(4)]]


ROWS = ("subtour", "edges", "sum", "branch", "clause")


def random_row(rng, graph, known, rule):
    n, m = len(graph), len(edges_of(graph))

    def mixture():
        rows = some(rng, range(known))
        return [rows, [rng.randint(0, 3) for _ in rows], rng.randint(1, 4)]

    def tree(depth):
        if depth == 0 or m == 0 or rng.random() < 0.3:
            return [mixture()]
        return [rng.randrange(m), *tree(depth - 1), *tree(depth - 1)]

    chosen = some(rng, range(m))
    if rule == "subtour":
        return [rule, some(rng, range(n))]
    if rule == "edges":
        return [rule, chosen, [rng.randint(-2, 3) for _ in chosen]]
    if rule == "sum":
        return [rule, *mixture()]
    if rule == "branch":
        return [rule, rng.randrange(known), tree(3)]
    literals = [rng.choice([-1, 1]) * (e + 1) for e in chosen[:4]]
    return [rule, literals, rng.choices(range(known), k=40)]
