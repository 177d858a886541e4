"""`pez43`: a tour of a digraph within 4/3 of the optimum, from one maximum matching.

The half-edges are those of Paluch, Elbassioni and van Zuylen (STACS 2012). Cutting their algorithm
down to costs 1 and 2, where it needs no weights, is our own. See docs/directed.md.
"""

from fractions import Fraction
from typing import Literal

import numpy as np
from pydantic import Field

from tsp12.arrays import Table, pairs
from tsp12.graph import Digraph
from tsp12.instance import Instance
from tsp12.solvers.approximation.planted import planted_arcs
from tsp12.solvers.base import Options, Run, Solution, Solver
from tsp12.solvers.directed.bounds import cover_bound
from tsp12.solvers.graphs.adjacency import are_arcs
from tsp12.solvers.graphs.kruskal import directed_paths
from tsp12.solvers.graphs.links import links_of
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.graphs.trace import Trace
from tsp12.solvers.matching.ports import half_edge_cover

GUARANTEE = Fraction(4, 3)


class PezOptions(Options):
    start: Literal["computed", "planted"] = Field(
        "computed", description="find the matching, or take the one that the family planted"
    )


def pez43(instance: Instance, options: PezOptions, run: Run) -> Solution:
    digraph, n = instance.digraph, instance.n
    with run.stage("matching"):
        chosen = half_edge_cover(digraph)
        if options.start == "planted":
            chosen = planted_arcs(digraph, instance.planted.cover, len(chosen))
    with run.stage("colouring"):
        cover = pieces_of(links_of(n, chosen))
        kept = largest_of_each_piece(cover, arc_classes(digraph, cover))
    with run.stage("paths"):
        paths = directed_paths(n, kept)
    bound, details = cover_bound(digraph, chosen), {"paths": paths.total}
    return Solution(paths.order, bound.cost, details=details, trace=Trace(cover), proof=bound.proof)


def arc_classes(digraph: Digraph, cover: Pieces) -> tuple[Table, Table, Table]:
    """The arcs that point along the pieces of F, those that point back, and the single arcs.

    Each edge of F is in two classes. Within a piece, a class is directed paths or the whole cycle.
    """
    along = cover.edges()
    back = along[:, ::-1]
    forward, backward = are_arcs(digraph, along), are_arcs(digraph, back)
    return along[forward], back[backward], np.concatenate([along[~backward], back[~forward]])


def largest_of_each_piece(cover: Pieces, classes: tuple[Table, ...]) -> Table:
    """From each piece, the arcs of the class that has the most there, or of the first such."""
    homes = [cover.piece_of[arcs[:, 0]] for arcs in classes]
    best = np.argmax([np.bincount(home, minlength=cover.total) for home in homes], axis=0)
    return pairs(np.concatenate([arcs[best[homes[i]] == i] for i, arcs in enumerate(classes)]))


PEZ43 = Solver(
    "pez43",
    "Paluch-Elbassioni-van Zuylen: one matching with half-edges, for digraphs",
    pez43,
    PezOptions,
    GUARANTEE,
    takes_digraphs=True,
    directed_guarantee=GUARANTEE,
)
