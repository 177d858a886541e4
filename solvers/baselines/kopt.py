"""`2opt`, `3opt` and `3opt++`: exchange tour edges until no exchange helps.

3-opt++ also takes an exchange of equal cost that leaves fewer *lone* vertices, those between two
2-edges. X. Zhong (arXiv:2103.00504) proves the ratios 11/8 and 4/3. docs/baselines.md proves 3/2
for 2-opt, and that the moves tried here include a helpful one whenever there is one.
"""

from fractions import Fraction
from functools import partial
from typing import Literal, NamedTuple

from pydantic import Field

from tsp12.arrays import Ints, inverse
from tsp12.errors import CheckError, InputError
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Skip, Solution, Solver
from tsp12.solvers.baselines.bound import with_bound
from tsp12.solvers.graphs.adjacency import adjacent
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.kruskal import greedy_tour
from tsp12.tour import checked_tour

#: The neighbourhoods, each of which contains the one before.
TWO, THREE, THREE_PLUS = range(3)
#: Roughly how many steps the search takes between looks at the clock.
SLICE = 20_000


class KOptOptions(Options):
    start: Literal["computed", "planted"] = Field(
        "computed", description="start from the greedy tour, or from the family's planted tour"
    )


class Ring(NamedTuple):
    """A tour. Its edge i joins the places i and i + 1, and places count modulo n."""

    order: Ints
    place: Ints


class Cursor(NamedTuple):
    """Where the search stands. Vertex v has the sides 2v and 2v + 1, one for each tour edge."""

    side: int
    #: How many neighbours of the vertex have been tried for this side.
    tried: int
    #: How many sides in a row have offered no move.
    idle: int


def descend(graph: Graph, tour: Ints, neighbourhood: int, run: Run) -> bool:
    """Improve `tour` in place. Returns whether it reached a local optimum before the deadline."""
    ring = Ring(tour, inverse(tour))
    at = Cursor(0, 0, 0)
    while True:
        at = Cursor(*_descend(graph, ring, neighbourhood, at, SLICE))
        if at.idle == 2 * graph.n or run.expired():
            return at.idle == 2 * graph.n


@kernel
def _descend(
    graph: Graph, ring: Ring, neighbourhood: int, at: Cursor, budget: int
) -> tuple[int, int, int]:
    """Go round the sides, until all are idle or the budget is spent. Returns where to go on."""
    n, (side, tried, idle) = len(ring.order), at
    while idle < 2 * n and budget > 0:
        t2, step = side // 2, 2 * (side % 2) - 1
        t1, moved = _at(ring, ring.place[t2] + step), False
        if _cost(graph, t1, t2) == 2:
            moved = tried == 0 and _two_move(graph, ring, t2, step)
            budget -= 1 + _degree(graph, t2)
            if not moved and neighbourhood != TWO:
                end = _far_end(graph, ring, t2, step)
                while not moved and tried < _degree(graph, t2):
                    t3 = graph.indices[graph.indptr[t2] + tried]
                    moved, work = _three_move(graph, ring, t2, t3, end, step, neighbourhood)
                    tried, budget = tried + 1, budget - work
                    if budget <= 0 and not moved:  # In a dense graph, one side takes many slices.
                        return side, tried, idle
        idle, budget = (0, budget - n // 64) if moved else (idle + 1, budget)
        side, tried = (side + 1) % (2 * n), 0
    return side, tried, idle


@subroutine
def _two_move(graph: Graph, ring: Ring, t2: int, step: int) -> bool:
    """Trade the 2-edge t1-t2 and an edge t3-t4 for the 1-edge t2-t3 and t4-t1, if that pays."""
    n, t1 = len(ring.order), _at(ring, ring.place[t2] + step)
    for arc in range(graph.indptr[t2], graph.indptr[t2 + 1]):
        t3 = graph.indices[arc]
        t4 = _at(ring, ring.place[t3] + step)
        if t4 != t2 and _cost(graph, t4, t1) <= _cost(graph, t3, t4):
            i, j = _edge(ring, t2, step), _edge(ring, t3, step)
            if (j - i) % n > n // 2:
                i, j = j, i
            _reverse(ring, i, (j - i) % n)
            return True
    return False


@subroutine
def _far_end(graph: Graph, ring: Ring, v: int, step: int) -> int:
    """Where the next 2-edge behind v begins."""
    while _cost(graph, v, _at(ring, ring.place[v] - step)) == 1:
        v = _at(ring, ring.place[v] - step)
    return v


@subroutine
def _three_move(
    graph: Graph, ring: Ring, t2: int, t3: int, end: int, step: int, neighbourhood: int
) -> tuple[bool, int]:
    """Try the exchanges that drop the 2-edge t1-t2 and an edge t3-t4, where t2-t3 is a 1-edge.

    The third edge is at `end`, the far end of t2's path, or at t4 or at a neighbour of t4 or t1.
    Returns whether one was made, and the work.
    """
    t1, first, work = _at(ring, ring.place[t2] + step), _edge(ring, t2, step), 0
    for side in (-1, 1):
        t4, second = _at(ring, ring.place[t3] + side), _edge(ring, t3, side)
        work += 2 + _degree(graph, t4) + _degree(graph, t1)
        if (
            _exchange_at(graph, ring, first, second, end, neighbourhood)
            or _exchange_at(graph, ring, first, second, t4, neighbourhood)
            or _exchange_near(graph, ring, first, second, t4, neighbourhood)
            or _exchange_near(graph, ring, first, second, t1, neighbourhood)
        ):
            return True, work
    return False, work


@subroutine
def _exchange_near(graph: Graph, ring: Ring, i: int, j: int, v: int, neighbourhood: int) -> bool:
    for arc in range(graph.indptr[v], graph.indptr[v + 1]):
        if _exchange_at(graph, ring, i, j, graph.indices[arc], neighbourhood):
            return True
    return False


@subroutine
def _exchange_at(graph: Graph, ring: Ring, i: int, j: int, v: int, neighbourhood: int) -> bool:
    """Try the edges i and j with each of the two edges at v."""
    n = len(ring.order)
    for side in (-1, 1):
        k = _edge(ring, v, side)
        low, high = min(i, j, k), max(i, j, k)
        middle = i + j + k - low - high
        if not low < middle < high:
            continue
        # The longest segment stays where it is.
        if middle - low > n // 2:
            low, middle, high = middle, high, low + n
        elif high - middle > n // 2:
            low, middle, high = high, low + n, middle + n
        if _reconnect(graph, ring, low, middle, high, neighbourhood):
            return True
    return False


@subroutine
def _reconnect(graph: Graph, ring: Ring, i: int, j: int, k: int, neighbourhood: int) -> bool:
    """Drop the edges i < j < k, and put the two segments between them back in a better way."""
    present = 0
    for way in range(8):
        turn_first, turn_second, swap = way & 1 > 0, way & 2 > 0, way & 4 > 0
        a, b = (j, i + 1) if turn_first else (i + 1, j)
        c, d = (k, j + 1) if turn_second else (j + 1, k)
        if swap:
            a, b, c, d = c, d, a, b
        ia = _cost(graph, _at(ring, i), _at(ring, a))
        bc = _cost(graph, _at(ring, b), _at(ring, c))
        dk = _cost(graph, _at(ring, d), _at(ring, k + 1))
        # At most six vertices can become lone, so a unit of cost outweighs them.
        score = 8 * (ia + bc + dk)
        if neighbourhood == THREE_PLUS and (way == 0 or score <= present):
            score += _lone_ends(graph, ring, a, b, ia, bc) + _lone_ends(graph, ring, c, d, bc, dk)
            score += _lone_ends(graph, ring, k + 1, i + len(ring.order), dk, ia)
        if way == 0:
            present = score
        elif score < present:
            _reverse(ring, i, j - i if turn_first != swap else 0)
            _reverse(ring, j, k - j if turn_second != swap else 0)
            _reverse(ring, i, k - i if swap else 0)
            return True
    return False


@subroutine
def _lone_ends(graph: Graph, ring: Ring, a: int, b: int, cost_a: int, cost_b: int) -> int:
    """How many ends of the segment from place a to b are lone, given the costs that join it."""
    if a == b:
        return int(cost_a == 2 and cost_b == 2)
    inward = 1 if a < b else -1
    lone_a = cost_a == 2 and _cost(graph, _at(ring, a), _at(ring, a + inward)) == 2
    lone_b = cost_b == 2 and _cost(graph, _at(ring, b), _at(ring, b - inward)) == 2
    return int(lone_a) + int(lone_b)


@subroutine
def _reverse(ring: Ring, edge: int, length: int) -> None:
    """Reverse the `length` vertices that follow `edge`."""
    n = len(ring.order)
    left, right = (edge + 1) % n, (edge + length) % n
    for _ in range(length // 2):
        u, v = ring.order[left], ring.order[right]
        ring.order[left], ring.order[right] = v, u
        ring.place[v], ring.place[u] = left, right
        left = left + 1 if left + 1 < n else 0
        right = right - 1 if right > 0 else n - 1


@subroutine
def _at(ring: Ring, place: int) -> int:
    return int(ring.order[place % len(ring.order)])


@subroutine
def _edge(ring: Ring, v: int, step: int) -> int:
    """The edge after v if `step` is 1, and the one before it if `step` is -1."""
    return int((ring.place[v] + min(step, 0)) % len(ring.order))


@subroutine
def _degree(graph: Graph, v: int) -> int:
    return int(graph.indptr[v + 1] - graph.indptr[v])


@subroutine
def _cost(graph: Graph, u: int, v: int) -> int:
    return 1 if adjacent(graph, u, v) else 2


def _planted_tour(instance: Instance) -> Ints:
    if instance.planted.tour is None:
        raise Skip("the instance has no planted tour")
    try:
        return checked_tour(instance.n, instance.planted.tour).copy()
    except CheckError as fault:
        raise InputError(f"{instance.name}: planted start: {fault}") from None


def k_opt(neighbourhood: int, instance: Instance, options: KOptOptions, run: Run) -> Solution:
    graph = instance.graph
    with run.stage("start"):
        tour = _planted_tour(instance) if options.start == "planted" else greedy_tour(graph)
    with run.stage("search"):
        finished = descend(graph, tour, neighbourhood, run)
    return with_bound(instance, tour, run, timed_out=not finished)


TWO_OPT = Solver(
    "2opt", "local search: exchange two edges", partial(k_opt, TWO), KOptOptions, Fraction(3, 2)
)
THREE_OPT = Solver(
    "3opt",
    "local search: exchange up to three edges",
    partial(k_opt, THREE),
    KOptOptions,
    Fraction(11, 8),
)
THREE_OPT_PLUS = Solver(
    "3opt++",
    "3-opt that also removes lone vertices (Zhong)",
    partial(k_opt, THREE_PLUS),
    KOptOptions,
    Fraction(4, 3),
)
