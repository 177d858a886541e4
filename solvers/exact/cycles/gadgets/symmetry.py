"""Automorphisms of a coloured graph, by refining its colours after singling out a vertex.

The search never backtracks, so it may miss some.
"""

from collections.abc import Generator

import numpy as np

from tsp12.arrays import Ints, Longs, ints
from tsp12.graph import Graph
from tsp12.solvers.exact.refinement import refined

#: The work of one refinement, for each edge.
REFINING_WORK = 200
#: No more vertices are tried as the image of the first, and no more automorphisms are returned.
MOST_IMAGES, MOST_FOUND = 200, 12
#: No more vertices are singled out, and a refinement looks no farther than this.
DEEPEST, FARTHEST = 6, 24


def automorphisms(graph: Graph, colours: Longs) -> Generator[int, None, list[Ints]]:
    """Yield work, and return automorphisms that move one vertex, each to a different place."""
    colours = refined(graph, colours, FARTHEST)
    found: list[Ints] = []
    # Each step singles out a vertex of some colour, and records the colours that result.
    steps: list[tuple[int, Longs]] = []
    ours = colours
    while len(alike := _alike(ours)):
        if len(steps) == DEEPEST:
            return []
        colour, ours = ours[alike[0]], refined(graph, ours, FARTHEST, alike[0])
        steps.append((colour, np.sort(ours)))
        yield REFINING_WORK * graph.m
    for image in _alike(colours)[1:MOST_IMAGES]:
        theirs = colours
        for depth, (colour, expected) in enumerate(steps):
            theirs = refined(
                graph, theirs, FARTHEST, (theirs == colour).argmax() if depth else image
            )
            yield REFINING_WORK * graph.m
            if not np.array_equal(np.sort(theirs), expected):
                break
        else:
            mapping = ints(theirs.argsort()[ours.argsort().argsort()])
            if graph.has_edges(mapping[graph.edges()]).all():
                found.append(mapping)
        if len(found) == MOST_FOUND:
            break
    return found


def orbits_of(mapping: Ints) -> Ints:
    """For each vertex, the lowest that repeated mapping takes it to."""
    lowest = ints(np.arange(len(mapping)))
    for _ in range(len(mapping).bit_length()):
        lowest, mapping = np.minimum(lowest, lowest[mapping]), mapping[mapping]
    return lowest


def _alike(colours: Longs) -> Ints:
    """The vertices of one colour, as near to MOST_IMAGES as may be, or none if all differ."""
    values, counts = np.unique_counts(colours)
    values, counts = values[counts > 1], counts[counts > 1]
    misfit = np.where(counts > MOST_IMAGES, counts, -counts)
    return ints(np.flatnonzero(colours == values[misfit.argmin()]) if len(values) else [])
