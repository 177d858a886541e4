"""The part of a large instance that is drawn: a few vertices round a place where a tour loses."""

from collections import Counter
from dataclasses import replace

import numpy as np

from tsp12.arrays import Table, pairs
from tsp12.explain.panels import Edge, Stage
from tsp12.graph import Graph

SIZE = 30
#: So many places are tried, spread evenly over those where the tour has a 2-edge too many.
_TRIED = 200


def neighbourhood(graph: Graph, tours: list[Stage], centre: int | None = None) -> list[int]:
    """The vertices near `centre`, which comes first. `graph` has the 1-edges, undirected.

    By default, it is where the first tour has the most ends of 2-edges beyond those of the last.
    """
    toured = Graph.from_edges(graph.n, _edges(tours, "1-"))
    if centre is not None:
        return _grown(graph, toured, centre)
    own, rival = (np.bincount(_edges([tours[i]], "2-").ravel(), minlength=graph.n) for i in (0, -1))
    excess = own - rival
    places = next(np.flatnonzero(x) for x in (excess > 0, own, np.ones(graph.n)) if x.any())
    windows = (_grown(graph, toured, v) for v in places[:: -(-len(places) // _TRIED)].tolist())
    # What is near the centre counts for more, since the rim shows only half of its story.
    nearness = np.linspace(2, 1, SIZE)
    return max(windows, key=lambda window: float(excess[window] @ nearness[: len(window)]))


def _edges(stages: list[Stage], prefix: str) -> Table:
    strokes = (each for stage in stages for each in stage.strokes.items())
    return pairs([edge for kind, edges in strokes if kind.startswith(prefix) for edge in edges])


def _grown(graph: Graph, toured: Graph, centre: int) -> list[int]:
    """Breadth first along the tours, but a vertex with two edges to those taken jumps the queue."""
    taken, ties = [centre], Counter[int]()
    queue: dict[int, None] = {}
    while len(taken) < SIZE:
        ties.update(graph.neighbours(taken[-1]).tolist())
        queue |= dict.fromkeys(v for v in toured.neighbours(taken[-1]).tolist() if v not in taken)
        waiting = list(queue) or [v for v in ties if v not in taken]
        if not waiting:
            break
        taken.append(max(waiting, key=lambda v: min(ties[v], 2)))
        queue.pop(taken[-1], None)
    return taken


def cropped(stages: list[Stage], window: list[int]) -> tuple[list[Stage], list[int]]:
    """The stages with `window[i]` called i, and the vertex that each loose end hangs from.

    An edge that leaves the window gets a loose end of its own, numbered after the vertices. It is
    left out if it only belongs to the background, or if there are more such than a tour can have.
    """
    inside = {v: i for i, v in enumerate(window)}
    loose: dict[Edge, int] = {}

    def renamed(v: int, other: int) -> int:
        if v in inside:
            return inside[v]
        return loose.setdefault((inside[other], v), len(window) + len(loose))

    def kept(kind: str, edges: set[Edge]) -> set[Edge]:
        within = [(u, v) for u, v in edges if u in inside and v in inside]
        leaving = sorted((u, v) for u, v in edges if (u in inside) != (v in inside))
        if kind.startswith("other") or len(leaving) > 2 * len(window):
            leaving = []
        return {(renamed(u, v), renamed(v, u)) for u, v in within + leaving}

    def crop(stage: Stage) -> Stage:
        strokes = {kind: kept(kind, edges) for kind, edges in stage.strokes.items()}
        marked = {
            key: {inside[v] for v in each & inside.keys()} for key, each in stage.marked.items()
        }
        return replace(stage, strokes=strokes, marked=marked)

    return list(map(crop, stages)), [anchor for anchor, _ in loose]
