"""The 7/6 and 11/9 algorithms of Papadimitriou and Yannakakis (Math. Oper. Res. 18, 1993)."""

from fractions import Fraction

import numpy as np

from tsp12.arrays import NONE, Ints, Table
from tsp12.instance import Instance
from tsp12.solvers.approximation.cycle_cover import Algorithm, CoverOptions, CycleCover, join
from tsp12.solvers.approximation.planted import planted_assignment
from tsp12.solvers.base import Run, Solution
from tsp12.solvers.bounds import add_assignment
from tsp12.solvers.graphs.jit import kernel
from tsp12.solvers.graphs.overlay import Overlay, paths_of
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.matching.assignment import assign_cycles, unassigned

_TREES, _CYCLES_WITH_A_CENTRE, _BARE_CYCLES = range(3)


def _merge_cycles(
    instance: Instance, cover: CycleCover, options: CoverOptions, run: Run
) -> Solution:
    graph, pieces = instance.graph, cover.pieces
    with run.stage("matching"):
        if options.start == "planted":
            assignment = planted_assignment(graph, pieces, instance.planted.assignment)
        else:
            assignment = assign_cycles(graph, pieces, options.phases)
        add_assignment(cover.bound, pieces, assignment)
    with run.stage("paths"):
        mate = star_edges(pieces, assignment)
        overlay = Overlay.of(pieces, mate)
        paths = paths_of(overlay, overlay.mate != NONE).renamed(pieces.order)
        tour = join(graph, paths, options.join == "edges")
    counts = {"paths": paths.total, "unassigned": len(unassigned(pieces, assignment))}
    return cover.solution(tour, counts, mate=mate, classes=(paths,))


@kernel
def star_edges(cover: Pieces, assignment: Table) -> Ints:
    """Split the arrows from cycles to pieces into stars, and return the stars' edges as mates."""
    total = len(cover.closed)
    arrow, parent = np.full(total, NONE, np.int32), np.full(total, NONE, np.int32)
    children, centre = np.zeros(total, np.int32), np.zeros(total, np.bool_)
    for row in range(len(assignment)):
        child = cover.piece_of[assignment[row, 0]]
        arrow[child], parent[child] = row, cover.piece_of[assignment[row, 1]]
        children[parent[child]] += 1
    mate = np.full(len(cover.order), NONE, np.int32)

    # A piece joins its parent, unless it is a centre. Children come before parents.
    for stage in (_TREES, _CYCLES_WITH_A_CENTRE, _BARE_CYCLES):
        for piece in range(total):
            if stage == _CYCLES_WITH_A_CENTRE and not centre[piece]:
                continue
            first = piece
            while arrow[piece] != NONE and not (stage == _TREES and children[piece]):
                # The last piece of a bare odd cycle stays alone: its parent is already a leaf.
                if not centre[piece] and not (stage == _BARE_CYCLES and parent[piece] == first):
                    x, v = assignment[arrow[piece], 0], assignment[arrow[piece], 1]
                    mate[x], mate[v], centre[parent[piece]] = v, x, True
                arrow[piece] = NONE
                piece = parent[piece]
                children[piece] -= 1
    return mate


#: At most n/6 + 5q/6 + r/3 paths.
PY76 = Algorithm(Fraction(7, 6), triangle_free=True, to_tour=_merge_cycles).solver(
    "py76", "Papadimitriou-Yannakakis: merge the cycles of a triangle-free cover", CoverOptions
)
#: At most 2n/9 + 7q/9 + r/3 paths.
PY119 = Algorithm(Fraction(11, 9), triangle_free=False, to_tour=_merge_cycles).solver(
    "py119", "Papadimitriou-Yannakakis: merge the cycles of any cover", CoverOptions
)
