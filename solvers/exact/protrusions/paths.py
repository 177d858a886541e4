"""Protrusion replacement for the fewest paths.

It gives a smaller graph and a number k, such that the fewest paths that cover the first graph are k
more than the fewest that cover the smaller. A best cover of the smaller graph can be lifted back.
"""

import numpy as np

from tsp12.arrays import Table, ints, pairs
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.exact.protrusions.equivalence import TERMINALS
from tsp12.solvers.exact.protrusions.replacement import Replacer
from tsp12.solvers.exact.protrusions.representatives import Exchange
from tsp12.solvers.exact.protrusions.sampling import sample
from tsp12.solvers.exact.schedule import DEFAULT, Schedule
from tsp12.solvers.graphs.connectivity import components
from tsp12.solvers.proof_steps import Steps, part_step

#: The work of sampling, for each edge.
SAMPLING_WORK = 200_000


class PathReplacer(Replacer):
    """For paths, a protrusion that is wide or long may be sampled."""

    def _exchange(self, protrusion: Graph, allowed: int) -> Exchange | None:
        if exchange := super()._exchange(protrusion, self.schedule.sample_after):
            return exchange
        self.wasted += SAMPLING_WORK * protrusion.m
        return sample(protrusion, self.run, self.schedule) or super()._exchange(protrusion, allowed)


class ReplacedGraph:
    """What is left of a graph when its protrusions are replaced, and its narrow components solved.

    Attributes:
        graph: What is left, renumbered. It may be disconnected, or have no vertex.
        paths: How many more paths the first graph needs than this one.
    """

    def __init__(self, replacer: Replacer) -> None:
        self._replacements, self._names = replacer.replacements, ints(sorted(replacer.around))
        self.graph = replacer.graph().subgraph(self._names)
        saved = sum(replacement.saving() for replacement in self._replacements)
        self.paths = replacer.n - self.graph.n - saved

    def lift(self, edges: Table) -> Table:
        """Turn a cover of `graph` by paths into one of the first graph, which has `paths` more."""
        chosen = set(map(tuple, np.sort(self._names[edges]).tolist()))
        for replacement in reversed(self._replacements):
            replacement.undo(chosen)
        return pairs(sorted(chosen))

    def steps(self, rest: Steps) -> Steps:
        """A proof for the first graph, from the steps of one for `graph`."""
        steps = [replacement.step() for replacement in self._replacements]
        return [*steps, part_step(self._names, rest)] if self.graph.n else steps


def replace_protrusions(
    graph: Graph, run: Run, effort: int = 1, schedule: Schedule = DEFAULT
) -> ReplacedGraph | None:
    """None if nothing could be replaced. Raises TimeoutError at the deadline.

    >>> star = Graph.from_edges(5, [(0, 1), (0, 2), (0, 3), (0, 4)])
    >>> replace_protrusions(star, Run()).paths
    3
    """
    replacer = PathReplacer(graph, False, effort * schedule.path_protrusion, run, schedule)
    # Gadgets with four terminals would hide from a refutation what a larger protrusion is made of.
    for exits in (3, TERMINALS):
        replacer.replace_all(exits, schedule.path_seeking.on(graph.m) + 4 * replacer.allowed)
    component = components(replacer.graph()).tolist()
    members: dict[int, set[int]] = {}
    for v in replacer.around:
        members.setdefault(component[v], set()).add(v)
    for inside in members.values():
        # A lone vertex has no edge by which a proof could name it.
        if len(inside) > 1:
            replacer.replace(frozenset(inside))
    return ReplacedGraph(replacer) if replacer.replacements else None
