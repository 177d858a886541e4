"""A spanning subgraph that as few paths cover as the whole graph, with a bound on those paths."""

from tsp12.arrays import Flags, Table
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.bounds import add_new_cover
from tsp12.solvers.graphs.adjacency import one_edges
from tsp12.solvers.graphs.links import edges_of, links_of
from tsp12.solvers.lower_bound import Argument, LowerBound, no_steps
from tsp12.solvers.matching.two_matching import barrier
from tsp12.solvers.proof_steps import Steps, hubs_steps
from tsp12.solvers.search.reductions import reduced

#: Hubs are taken out this many times at most. Later layers seldom raise the bound.
LAYERS = 3


class ReducedGraph:
    """Its `bound` counts paths, so a component with a Hamiltonian cycle still needs one."""

    def __init__(self, graph: Graph, origin: Argument = no_steps) -> None:
        """`origin` has the steps of a proof that lead to `graph` from the whole graph."""
        self.graph, self.origin, self.bound = graph, origin, LowerBound(graph, least=1)

    @classmethod
    def of(cls, graph: Graph, run: Run) -> "ReducedGraph":
        """What the reductions leave of `graph`. They may lose a Hamiltonian cycle."""
        return cls(*reduced(graph, run))

    def lift_bound(self, whole: LowerBound) -> None:
        """Raise the bound of the whole graph to this one."""
        whole.include(self.bound, self.origin)

    def links(self, edges: Table) -> Table:
        """The links of those of `edges` that are in the graph."""
        return links_of(self.graph.n, one_edges(self.graph, edges))

    def maximum_two_matching(self, start: Table, run: Run) -> Table:
        """The links of one that grows from the edges `start`, if time allows. It gives a bound."""
        return add_new_cover(self.bound, run, self.links(start))

    def add_hub_bound(self, start: Table, run: Run, layers: int = LAYERS) -> None:
        """Deleting a vertex costs at most one more path, so bound what is left without some.

        The *hubs* are the vertices that every maximum 2-matching needs twice. Without them, twins
        and cliques that hung on them fall apart, and the reductions apply again.
        """
        if run.expired():
            return
        links = self.maximum_two_matching(start, run)
        if not layers or run.expired() or not (hubs := barrier(self.graph, links)[0]).any():
            return
        rest = ReducedGraph.of(self.graph.among(~hubs), run)
        rest.add_hub_bound(edges_of(links), run, layers - 1)

        def without_hubs(among: Flags) -> Steps:
            return hubs_steps(hubs & among) + rest.origin(among)

        # Each hub is still there as a lone vertex, which counts as a path too.
        self.bound.include(rest.bound, without_hubs, less=2 * self.bound.tally(hubs))
