"""A solver as a plain function: an instance in, a tour out."""

import random

from tsp12.instance import Instance


def solve(instance: Instance, seed: int, starts: int = 1) -> list[int]:
    """Warnsdorff's rule from random starts. `seed` comes from the run, `starts` from `options`."""
    neighbours = [set(instance.graph.neighbours(v).tolist()) for v in range(instance.n)]
    firsts = random.Random(seed).choices(range(instance.n), k=starts)
    return max(
        (_walk(neighbours, first) for first in firsts),
        key=lambda tour: sum(tour[i - 1] in neighbours[v] for i, v in enumerate(tour)),
    )


def _walk(neighbours: list[set[int]], first: int) -> list[int]:
    """Go on to the neighbour with the fewest ways out, or jump if there is none."""
    tour, unseen = [first], set(range(len(neighbours))) - {first}
    while unseen:
        choices = neighbours[tour[-1]] & unseen or unseen
        tour.append(min(choices, key=lambda v: (len(neighbours[v] & unseen), v)))
        unseen.remove(tour[-1])
    return tour
