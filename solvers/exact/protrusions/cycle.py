"""Proofs that there is no Hamiltonian cycle, by toughness, protrusions or small treewidth.

They suit graphs such as snarks, on which SAT must refute each copy of a hard part anew.
"""

import numpy as np

from tsp12.arrays import ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.replacement import Replacer
from tsp12.solvers.exact.protrusions.representatives import TERMINALS
from tsp12.solvers.exact.protrusions.signatures import Signature, signature_along, signature_of
from tsp12.solvers.exact.toughness import overloaded_hubs
from tsp12.solvers.exact.treewidth.ordering import least_fill
from tsp12.solvers.exact.treewidth.patterns import MOST_SLOTS
from tsp12.solvers.proof_steps import Steps, hubs_steps, replace_step

#: Seeking protrusions ends after this much work without a gain, and this much more for each edge.
PATIENCE, PATIENCE_AN_EDGE = 20_000_000, 4_000
#: The most work for a protrusion.
PROTRUSION_WORK = 5_000_000
#: The most work for the whole graph, and how much more for each edge.
WHOLE_WORK, WHOLE_WORK_AN_EDGE = 20_000_000, 10_000


def refute_by_protrusions(graph: Graph, run: Run, *, known: bool = False) -> Steps | None:
    """The steps of a proof, or None if this finds none. Raises TimeoutError at the deadline.

    Unless it is `known` that there is no cycle, it gives up after about 40 microseconds an edge.
    """
    if known and (whole := _impassable(graph, known, run)):
        return [replace_step(whole.spelled(ints(range(graph.n))))]
    if hubs := overloaded_hubs(graph, run):
        return hubs_steps(np.isin(np.arange(graph.n), hubs))
    replacer = Replacer(graph, True, PROTRUSION_WORK, run)
    replacer.replace_all(TERMINALS, PATIENCE + PATIENCE_AN_EDGE * graph.m)
    steps = (replacement.step() for replacement in replacer.replacements)
    if replacer.refuted:
        return list(steps)
    names = ints(sorted(replacer.around))
    if len(names) == graph.n:
        return None
    rest = _impassable(replacer.graph().subgraph(names), known, run)
    return [*steps, replace_step(rest.spelled(names))] if rest else None


def _impassable(graph: Graph, known: bool, run: Run) -> Signature | None:
    """A part of the graph, or all of it, that no Hamiltonian cycle can pass."""
    allowed = WHOLE_WORK + WHOLE_WORK_AN_EDGE * graph.m
    whole = None
    # This order suits more graphs than a sweep does, but is slow to give up.
    if known:
        order = least_fill(graph, MOST_SLOTS - 1, run)
        whole, _ = signature_along(graph, 0, order, True, allowed, run)
    whole = whole or signature_of(graph, 0, True, allowed, run)[0]
    return whole if whole and not whole.witnesses else None
