"""Proofs that there is no Hamiltonian cycle, by toughness, protrusions or small treewidth.

They suit graphs such as snarks, on which SAT must refute each copy of a hard part anew.
"""

import numpy as np

from tsp12.arrays import ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.equivalence import TERMINALS
from tsp12.solvers.exact.protrusions.replacement import Replacer
from tsp12.solvers.exact.protrusions.signatures import Signature, signature_along, signature_of
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.exact.toughness import overloaded_hubs
from tsp12.solvers.exact.treewidth.ordering import least_fill
from tsp12.solvers.proof_steps import Steps, hubs_steps, replace_step


def refute_by_protrusions(
    graph: Graph, run: Run, schedule: Schedule = DEFAULT, *, known: bool = False
) -> Steps | None:
    """The steps of a proof, or None if this finds none. Raises TimeoutError at the deadline.

    Unless it is `known` that there is no cycle, it gives up after about 40 microseconds an edge.
    """
    uses = schedule.uses
    if known and uses.protrusions and (whole := _impassable(graph, known, run, schedule)):
        return [replace_step(whole.spelled(ints(range(graph.n))))]
    if uses.toughness and (hubs := overloaded_hubs(graph, run)):
        return hubs_steps(np.isin(np.arange(graph.n), hubs))
    if not uses.protrusions:
        return None
    replacer = Replacer(graph, True, schedule.cycle_protrusion, run, schedule)
    replacer.replace_all(TERMINALS, schedule.cycle_seeking.on(graph.m))
    steps = (replacement.step() for replacement in replacer.replacements)
    if replacer.refuted:
        return list(steps)
    names = ints(sorted(replacer.around))
    if len(names) == graph.n:
        return None
    rest = _impassable(replacer.graph().subgraph(names), known, run, schedule)
    return [*steps, replace_step(rest.spelled(names))] if rest else None


def _impassable(graph: Graph, known: bool, run: Run, schedule: Schedule) -> Signature | None:
    """A part of the graph, or all of it, that no Hamiltonian cycle can pass."""
    allowed = schedule.whole_graph.on(graph.m)
    whole = None
    # This order suits more graphs than a sweep does, but is slow to give up.
    if known:
        order = least_fill(graph, schedule.widest, run)
        whole, _ = signature_along(graph, 0, order, True, allowed, run)
    whole = whole or signature_of(graph, 0, True, allowed, run)[0]
    return whole if whole and not whole.witnesses else None
