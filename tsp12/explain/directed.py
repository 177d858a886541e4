"""What the panels of `pez43` and `paluch54` show."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from tsp12.analysis.render.text import counted
from tsp12.arrays import Table, pairs
from tsp12.explain.panels import COLOURS, Edge, Stage
from tsp12.instance import Instance
from tsp12.solvers.approximation.pez import arc_classes, largest_of_each_piece
from tsp12.solvers.directed.colouring import DELETED, FIRST, FLIPPED, SECOND, TRUNK
from tsp12.solvers.graphs.kruskal import directed_paths
from tsp12.solvers.graphs.trace import Trace


def pez_stages(instance: Instance, trace: Trace) -> Iterator[Stage]:
    """The trace's cover is the set F."""
    ones, classes = _arc_set(instance.arcs()), arc_classes(instance.digraph, trace.cover)
    chosen = _arc_set(np.concatenate(classes))

    def kept(name: str, arcs: Table, colour: str) -> Stage:
        paths = directed_paths(instance.n, pairs(arcs))
        arcs = paths.edges()
        strokes = {"arc, cut": chosen - _both_ways(arcs), "arc, kept": _arc_set(arcs)}
        return Stage(f"{name}\n{counted(paths.total, 'path')}", strokes, colour)

    yield _first_stage(instance, ones)
    yield Stage(
        f"The matching's set F\n{counted(len(trace.cover.edges()), 'edge')}",
        {"other 1-arc": ones - chosen, "1-arc": chosen},
    )
    yield from map(kept, ("Forward", "Backward", "Single arcs"), classes, COLOURS[1:])
    yield kept("The best of each piece", largest_of_each_piece(trace.cover, classes), COLOURS[0])


def paluch_stages(instance: Instance, trace: Trace) -> Iterator[Stage]:
    """If it had to guess, these are from before that."""
    assert trace.sum is not None
    matching, guarded, cover, arcs, fate = trace.sum
    ones, in_sum = _arc_set(instance.arcs()), _arc_set(arcs)
    yield _first_stage(instance, ones)

    paired = ones & _both_ways(matching)
    yield Stage(
        f"Matching M\n{counted(len(matching), 'pair')}, {len(guarded)} guarded",
        {"other 1-arc": ones - paired, "arc of M": paired},
        marked={"unmatched vertex": set(range(instance.n)).difference(matching.ravel().tolist())},
    )

    digons = _both_ways(cover) & _both_ways(guarded)
    chosen = _arc_set(cover) | digons
    sizes = f"{counted(len(chosen - digons), 'arc')}, {counted(len(digons) // 2, 'guarded digon')}"
    yield Stage(f"Cover F\n{sizes}", {"other 1-arc": ones - chosen, "1-arc": chosen})

    doubled = {
        (u, v) for (u, v), copies in Counter(map(tuple, arcs.tolist())).items() if copies > 1
    }
    yield Stage(
        f"Their sum D\n{counted(len(arcs), 'arc')}",
        {"1-arc": in_sum - doubled, "doubled arc": doubled},
    )

    flipped, trunks = _arc_set(arcs[fate == FLIPPED]), _arc_set(arcs[fate == TRUNK])
    yield Stage(
        f"The colouring\n{counted(len(flipped), 'flip')}, {counted(len(trunks), 'trunk')}",
        {
            "arc, cut": _arc_set(arcs[fate == DELETED]) - flipped,
            "flipped arc": flipped,
            "trunk arc": trunks,
            "necklace arc, class 1": _arc_set(arcs[fate == FIRST]),
            "necklace arc, class 2": _arc_set(arcs[fate == SECOND]),
        },
    )

    best = min(trace.classes, key=lambda paths: paths.total)
    for number, paths in enumerate(trace.classes):
        title = f"Class {number + 1}\n{counted(paths.total, 'path')}{', chosen' * (paths is best)}"
        kept = _arc_set(paths.edges())
        yield Stage(title, {"arc, cut": in_sum - kept, "arc, kept": kept}, COLOURS[number])


def _first_stage(instance: Instance, ones: set[Edge]) -> Stage:
    return Stage(f"The 1-arcs\nn = {instance.n}, m = {len(ones)}", {"1-arc": ones})


def _arc_set(arcs: Table) -> set[Edge]:
    return {(u, v) for u, v in arcs.tolist()}


def _both_ways(arcs: Table) -> set[Edge]:
    return _arc_set(arcs) | _arc_set(arcs[:, ::-1])
