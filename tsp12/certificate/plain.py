"""Graphs as sets of neighbours, and how the checker refuses."""

import json
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from tsp12.errors import CheckError

Edges = Sequence[Sequence[int]]
Adjacency = dict[int, set[int]]
Json = dict[str, Any]

#: No number in a proof, written or derived, may reach this.
LARGEST = 2**100
#: Nor may a vertex reach this. Larger numbers can share a hash, which would make sets slow.
LARGEST_VERTEX = 2**60
#: The steps of work that any proof may take, and those that each number in it adds.
FREE_WORK, WORK_A_NUMBER = 20_000_000, 1_000
#: The same for room: the entries of rows, tables and trees that are in memory at one time.
FREE_ROOM, ROOM_A_NUMBER = 4_000_000, 10
#: What Python raises on reading JSON of the wrong shape.
MALFORMED = (LookupError, TypeError, ValueError, AttributeError)

_LONGEST_QUOTE = 100


class Allowance:
    """Reads a proof's numbers, and keeps time and memory linear in how many there are.

    A step that does more than read its own numbers must `spend` that work first, and must `hold`
    room for what it keeps.
    """

    def __init__(self, numbers: int) -> None:
        self.left = FREE_WORK + WORK_A_NUMBER * numbers
        self.room = FREE_ROOM + ROOM_A_NUMBER * numbers
        #: The tables that have been paid for, by the shape of their subgraph.
        self.tables: dict[Any, Any] = {}

    def spend(self, work: int) -> None:
        self.left -= work
        need(self.left >= 0, "it takes more work than is allowed for a proof of its size")

    def hold(self, entries: int) -> None:
        self.room -= entries
        need(self.room >= 0, "it takes more memory than is allowed for a proof of its size")

    def release(self, entries: int) -> None:
        self.room += entries

    def numbers(self, values: object, low: int = 0, high: int = LARGEST) -> list[int]:
        """`values`, if it is a list of integers from `low` to below `high`."""
        if not isinstance(values, list) or set(map(type, values)) - {int}:
            raise CheckError("a list of integers was expected")
        need(not values or low <= min(values) <= max(values) < high, "a number is out of range")
        self.left += WORK_A_NUMBER * len(values)
        self.room += ROOM_A_NUMBER * len(values)
        return values

    def vertices(self, values: object, graph: Adjacency) -> list[int]:
        """`values`, if it lists some vertices of `graph`, each once."""
        listed = self.numbers(values, 0, LARGEST_VERTEX)
        need(0 < len(listed) == len(set(listed)), "a set is empty, or repeats a vertex")
        need(all(v in graph for v in listed), "a vertex is not in the graph")
        return listed


def adjacency(n: int, edges: Edges) -> Adjacency:
    graph: Adjacency = {v: set() for v in range(n)}
    for u, v in edges:
        graph[u].add(v)
        graph[v].add(u)
    return graph


def induced(graph: Adjacency, vertices: Sequence[int]) -> Adjacency:
    """The graph on `vertices`, in which `vertices[i]` is called i."""
    name, inside = {v: i for i, v in enumerate(vertices)}, set(vertices)
    return {i: {name[w] for w in graph[v] & inside} for v, i in name.items()}


def components(graph: Adjacency, removed: Collection[int] = ()) -> list[list[int]]:
    seen, found = set(removed), []
    for first in graph:
        if first not in seen:
            seen.add(first)
            found.append(part := [first])
            for v in part:
                part += (fresh := graph[v] - seen)
                seen |= fresh
    return found


def join(graph: Adjacency, v: int, neighbours: Iterable[int]) -> None:
    """Add these edges, and the vertex v if it is new."""
    around = graph.setdefault(v, set())
    for w in neighbours:
        around.add(w)
        graph.setdefault(w, set()).add(v)


def delete(graph: Adjacency, vertices: Iterable[int]) -> None:
    for v in vertices:
        for w in graph.pop(v):
            graph[w].remove(v)


def cut(graph: Adjacency, edges: Iterable[Sequence[int]]) -> None:
    for u, v in edges:
        graph[u].discard(v)
        graph[v].discard(u)


def has_edge_inside(graph: Adjacency, vertices: Collection[int]) -> bool:
    return any(w in graph[v] for v in vertices for w in vertices)


def need(condition: bool, fault: str) -> None:
    if not condition:
        raise CheckError(fault)


def reason(fault: Exception) -> str:
    """Why a step or a row is refused, given a CheckError or one of MALFORMED."""
    return str(fault) if isinstance(fault, CheckError) else "its arguments have the wrong form"


def quoted(value: object) -> str:
    """A certificate's own words, in a form that cannot pass for ours or steer a terminal."""
    text = json.dumps(" ".join(value.split()) if isinstance(value, str) else value)
    return text if len(text) <= _LONGEST_QUOTE else f'{text[:_LONGEST_QUOTE]}..."'
