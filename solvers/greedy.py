"""`greedy`: the cheapest edge that still fits in a tour, again and again."""

from fractions import Fraction

from tsp12.arrays import Ints
from tsp12.graph import Graph
from tsp12.instance import Instance
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.baseline import with_bound
from tsp12.solvers.kruskal import maximal_forest
from tsp12.solvers.links import links_of
from tsp12.solvers.pieces import pieces_of


def greedy_tour(graph: Graph) -> Ints:
    """Take each 1-edge that keeps a set of paths, then join the paths. O(m log n).

    The ratio is at most 3/2. Every 1-edge touches an inner vertex of a path or joins the two ends
    of one, so a path of k edges accounts for at most 2k - 1 of an optimal tour's 1-edges.

    >>> greedy_tour(Graph.from_edges(4, [(0, 2), (1, 2), (2, 3)])).tolist()
    [0, 2, 1, 3]
    """
    edges = graph.edges()
    taken, _ = maximal_forest(graph.n, edges, 2)
    return pieces_of(links_of(graph.n, edges[taken])).order


def greedy(instance: Instance, options: Options, run: Run) -> Solution:
    return with_bound(instance.graph, greedy_tour(instance.graph), run)


GREEDY = Solver("greedy", "cheapest edge first", greedy, Options, Fraction(3, 2))
