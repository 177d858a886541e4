"""Deriving *rows*: linear inequalities on the edges, which every solution obeys.

The variable of an edge is 1 if the solution uses it, and otherwise 0.
"""

from typing import Any, NamedTuple

from tsp12.certificate.plain import LARGEST, Adjacency, Allowance, need, quoted
from tsp12.errors import CheckError


class Inequality(NamedTuple):
    """The sum of each edge's coefficient times its variable is at most `limit`."""

    coefficients: dict[int, int]
    limit: int

    def is_impossible(self) -> bool:
        return sum(c for c in self.coefficients.values() if c < 0) > self.limit


class Derivation:
    """The rows so far, for a graph on 0..n-1. Each public method is a rule, and gives a row."""

    RULES = ("subtour", "edges", "sum", "branch", "clause")

    def __init__(self, graph: Adjacency, cycle: bool, allowance: Allowance) -> None:
        self.graph, self.cycle, self.allowance = graph, cycle, allowance
        self.ends = [(u, v) for u in range(len(graph)) for v in sorted(graph[u]) if u < v]
        self.number = {edge: e for e, edge in enumerate(self.ends)}
        self.rows = [Inequality({}, 2) for _ in graph]
        for e, (u, v) in enumerate(self.ends):
            self.rows[u].coefficients[e] = self.rows[v].coefficients[e] = 1
        #: The room that the derived rows take.
        self.held = 0
        if cycle:
            self.rows += [Inequality(dict.fromkeys(row.coefficients, -1), -2) for row in self.rows]

    def derive(self, rule: str, *arguments: Any) -> None:
        if rule not in self.RULES:
            raise CheckError(f"{quoted(rule)} is no rule for a row")
        row = getattr(self, rule)(*arguments)
        largest = max(map(abs, [row.limit, *row.coefficients.values()]))
        need(largest < LARGEST, "a row's numbers have grown too large")
        if rule != "branch":  # That shares its left side with an earlier row.
            self.allowance.hold(len(row.coefficients))
            self.held += len(row.coefficients)
        self.rows.append(row)

    def subtour(self, vertices: list[int]) -> Inequality:
        """Inside a set, a solution has no cycle."""
        inside = set(self.allowance.vertices(vertices, self.graph))
        need(not (self.cycle and len(inside) == len(self.graph)), "a subtour holds every vertex")
        self.allowance.spend(sum(min(len(self.graph[v]), len(inside)) for v in inside))
        edges = [self.number[u, v] for u in inside for v in self.graph[u] & inside if u < v]
        return Inequality(dict.fromkeys(edges, 1), len(inside) - 1)

    def edges(self, edges: list[int], coefficients: list[int]) -> Inequality:
        """Each variable lies between 0 and 1."""
        edges = self.allowance.numbers(edges, 0, len(self.ends))
        left = dict(zip(edges, self.allowance.numbers(coefficients, -LARGEST), strict=True))
        return Inequality(left, sum(c for c in left.values() if c > 0))

    def sum(self, rows: list[int], weights: list[int], divisor: int) -> Inequality:
        """Rounding down only lowers the left side, which is then whole (Chvátal and Gomory)."""
        left, limit = self._weighted(rows, weights, divisor)
        rounded = {e: whole for e, c in left.items() if (whole := c // divisor)}
        return Inequality(rounded, limit // divisor)

    def branch(self, row: int, tree: list[Any]) -> Inequality:
        """Bound the left side of a row in each of some cases, which together hold all solutions."""
        self.allowance.numbers([row], 0, len(self.rows))
        left, limits = self.rows[row].coefficients, []
        cases: list[dict[int, int]] = [{}]
        for node in tree:
            need(bool(cases), "a tree goes on after its last leaf")
            self.allowance.release(len(fixed := cases.pop()))
            if isinstance(node, list):
                limits.append(self._most(left, fixed, *node))
            else:
                (edge,) = self.allowance.numbers([node], 0, len(self.ends))
                self.allowance.spend(2 * len(fixed))
                cases += [fixed | {edge: 1}, fixed | {edge: 0}]
                self.allowance.hold(2 * len(cases[-1]))
        need(not cases, "a tree leaves a case open")
        return Inequality(left, max(limits))

    def clause(self, literals: list[int], hints: list[int]) -> Inequality:
        """One of the literals holds, since otherwise the hints force edges until one is broken."""
        self.allowance.numbers(literals, -len(self.ends), len(self.ends) + 1)
        fixed = {abs(literal) - 1: int(literal < 0) for literal in literals}
        need(0 not in literals and len(fixed) == len(literals), "a literal is 0, or is repeated")
        clause = Inequality({e: 2 * x - 1 for e, x in fixed.items()}, sum(fixed.values()) - 1)
        for hint in self.allowance.numbers(hints, 0, len(self.rows)):
            left, slack = self.rows[hint]
            self.allowance.spend(len(left))
            free = []
            for e, c in left.items():
                if e in fixed:
                    slack -= c * fixed[e]
                else:
                    slack -= min(c, 0)
                    free.append(e)
            if slack < 0:
                return clause
            for e in free:
                if abs(left[e]) > slack:
                    fixed[e] = int(left[e] < 0)
        raise CheckError("the hints of a clause lead to no contradiction")

    def _weighted(self, rows: list[int], weights: list[int], divisor: int) -> Inequality:
        """The sum of the rows, before it is divided."""
        self.allowance.numbers([divisor], 1)
        chosen = [self.rows[row] for row in self.allowance.numbers(rows, 0, len(self.rows))]
        self.allowance.spend(sum(len(row.coefficients) for row in chosen))
        left: dict[int, int] = {}
        limit = 0
        for row, weight in zip(chosen, self.allowance.numbers(weights), strict=True):
            limit += weight * row.limit
            for e, c in row.coefficients.items():
                left[e] = left.get(e, 0) + weight * c
        return Inequality(left, limit)

    def _most(
        self,
        left: dict[int, int],
        fixed: dict[int, int],
        rows: list[int],
        weights: list[int],
        divisor: int,
    ) -> int:
        """`left` is a weighted sum of rows, plus a remainder that each edge makes the most of."""
        paid, limit = self._weighted(rows, weights, divisor)
        self.allowance.spend(len(left))
        for e in left.keys() | paid.keys():
            remainder = divisor * left.get(e, 0) - paid.get(e, 0)
            limit += remainder * fixed.get(e, remainder > 0)
        return limit // divisor
