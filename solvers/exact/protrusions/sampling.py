"""Replacing a protrusion with up to three exits that is too wide for dynamic programming.

At most one path can pass through it, so it does no better than a single vertex. It does as well if
a path can pass through all of it between any two exits. If no path can pass through all of it, it
holds the end of one. Then it does no better than a clique with a leaf, and it does as well if one
end is enough for each way that uses one exit or three. Local search can find those paths, and the
proof needs no table of them.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, combinations, cycle, islice

import numpy as np

from tsp12.arrays import NONE, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.incumbent import path_edges
from tsp12.solvers.exact.protrusions.cycle import refute_by_protrusions
from tsp12.solvers.exact.protrusions.equivalence import TERMINALS, small_signature
from tsp12.solvers.exact.protrusions.representatives import Exchange
from tsp12.solvers.exact.protrusions.signatures import Signature, signature_of, way_of, ways
from tsp12.solvers.exact.schedule import Schedule
from tsp12.solvers.lower_bound import LowerBound
from tsp12.solvers.search.polish import Search

#: A search ends after this many rounds without a gain.
PATIENCE = 15
#: So many searches may be spent on the three ways that use three terminals.
TRIES = 18


def sample(protrusion: Graph, run: Run, schedule: Schedule) -> Exchange | None:
    """For paths: an exchange for the protrusion, or None. Raises TimeoutError at the deadline."""
    terminals = [terminal for terminal in range(TERMINALS) if len(protrusion.neighbours(terminal))]
    if (
        not 0
        < len(terminals)
        == len({int(protrusion.neighbours(terminal)[0]) for terminal in terminals})
        <= 3
    ):
        return None
    found, run = Signature(protrusion.edges(), [], {}), run.part()
    if all(_seek(found, ends, (), run) for ends in combinations(terminals, min(2, len(terminals)))):
        return Exchange(
            found,
            small_signature([(terminal, TERMINALS) for terminal in terminals], False),
            "shrink",
        )
    return (
        None
        if found.witnesses or len(terminals) == 1
        else _as_blocked(protrusion, terminals, run, schedule)
    )


def _as_blocked(
    protrusion: Graph, terminals: list[int], run: Run, schedule: Schedule
) -> Exchange | None:
    inner = protrusion.n - TERMINALS
    name = ints([inner] * TERMINALS + list(range(inner)))
    steps = refute_by_protrusions(
        Graph.from_edges(inner + 1, name[protrusion.edges()]), run, schedule, known=True
    )
    if steps is None:
        return None
    exits = [(terminal, TERMINALS + i) for i, terminal in enumerate(terminals)]
    clique = combinations(range(TERMINALS, TERMINALS + 4), 2)
    representative = small_signature([*exits, *clique, (TERMINALS + 3, TERMINALS + 4)], False)
    for old in _attempts(protrusion, terminals, run, schedule):
        if all(
            len(old.best(way)) - len(representative.best(way)) == inner - 5
            for way in ways(TERMINALS)
        ):
            return Exchange(old, representative, "blocked", steps)
    return None


def _attempts(
    protrusion: Graph, terminals: list[int], run: Run, schedule: Schedule
) -> Iterator[Signature]:
    """Every way, if the protrusion is narrow enough. Or else the ways found, after each search."""
    if solved := signature_of(protrusion, TERMINALS, False, schedule.unchecked_work, run)[0]:
        yield solved
        return
    found = Signature(protrusion.edges(), [], {})
    if all(_seek(found, [terminal], (), run) for terminal in terminals):
        yield found
        # Where two terminals are tied together, chance settles which of them leads to the third.
        for tied in islice(cycle(combinations(terminals, 2)), TRIES):
            _seek(found, terminals, tied, run)
            yield found


def _seek(found: Signature, terminals: Sequence[int], tied: Sequence[int], run: Run) -> bool:
    """Seek one path through the inner vertices and `terminals`, of which the `tied` are one vertex.

    Its way is added to those `found`, and so are the ways that give up some of its terminals.
    """
    n = int(found.edges.max()) + 1
    kept = [terminal for terminal in terminals if terminal not in tied[1:]] + list(
        range(TERMINALS, n)
    )
    name = np.full(n, NONE, np.int32)
    # The search's reductions would find the same path each time under the same numbers.
    name[kept] = run.rng.permutation(len(kept))
    name[list(tied[1:])] = name[list(tied[:1])]
    rows = np.flatnonzero((name[found.edges] != NONE).all(axis=1))
    graph = Graph.from_edges(len(kept), edges := name[found.edges[rows]])
    search = Search(LowerBound(graph, least=1), ints(range(graph.n)), run)
    if not search.spend_budget(PATIENCE):
        raise TimeoutError
    path = Graph.from_edges(graph.n, path_edges(graph, search.paths.order))
    if path.m < graph.n - 1:
        return False
    used = rows[path.has_edges(edges)].tolist()
    exits = [row for row in used if found.edges[row, 0] < TERMINALS]
    for unused in chain(*(combinations(exits, count) for count in range(len(exits) + 1))):
        left = [row for row in used if row not in unused]
        way = way_of(found.edges[left].tolist(), TERMINALS)
        found.witnesses[way] = max(found.witnesses.get(way, []), left, key=len)
    return True
