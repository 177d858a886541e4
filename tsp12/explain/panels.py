"""What the panels of an undirected run show: 1-edges, cover, matching and colours."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from tsp12.analysis.render.text import counted
from tsp12.arrays import NONE, Table
from tsp12.instance import Instance
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.graphs.trace import Trace

Edge = tuple[int, int]

#: From Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#009E73", "#CC79A7", "#E69F00")


@dataclass(frozen=True)
class Stage:
    title: str
    #: The edges by kind of stroke, bottom layer first. A half-edge (u, v) is the half at u.
    strokes: dict[str, set[Edge]]
    #: For a colour class.
    colour: str | None = None
    #: The vertices by kind of fill.
    marked: dict[str, set[int]] = field(default_factory=dict)


def stages(instance: Instance, trace: Trace) -> Iterator[Stage]:
    """What each panel shows."""
    ones, cover = edge_set(instance.edges()), edge_set(trace.cover.edges())
    yield Stage(f"The 1-edges\nn = {instance.n}, m = {instance.m}", {"1-edge": ones})
    cycles = int(trace.cover.closed.sum())
    kind = "Triangle-free cover" if trace.triangle_free else "Cycle cover"
    yield Stage(
        f"{kind} C\n{counted(cycles, 'cycle')}, {counted(trace.cover.total - cycles, 'path')}",
        {"other 1-edge": ones - cover, "1-edge": cover},
    )
    if trace.mate is not None:
        matching = _matching_stage(trace, trace.mate.tolist(), ones, cover)
        yield matching
        whole = matching.strokes["edge of M"]
        choices = [paths for paths in (*trace.classes, trace.star_paths) if paths]
        chosen = min(choices, key=lambda paths: paths.total) if len(choices) > 1 else None
        for number, paths in enumerate(trace.classes):
            name = f"Colour {number + 1}" if len(trace.classes) > 1 else "The paths"
            yield _paths_stage(name, paths, paths is chosen, COLOURS[number], cover, whole)
        if trace.second_mate is not None:
            second = _matching_stage(trace, trace.second_mate.tolist(), ones, cover)
            yield replace(second, title=second.title.replace("Matching", "A second matching"))
            whole = second.strokes["edge of M"]
        if stars := trace.star_paths:
            yield _paths_stage("The stars", stars, stars is chosen, COLOURS[0], cover, whole)


def edge_set(edges: Table) -> set[Edge]:
    return {(min(u, v), max(u, v)) for u, v in edges.tolist()}


def _matching_stage(trace: Trace, mate: list[int], ones: set[Edge], cover: set[Edge]) -> Stage:
    whole = {(u, v) for u, v in enumerate(mate) if u < v}
    halves = {(u, v) for u, v in trace.cover.edges().tolist() if mate[u] == u}
    strokes = {"other 1-edge": ones - cover - whole, "1-edge": cover - whole, "edge of M": whole}
    if trace.guarded is None:
        return Stage(f"The joining edges M\n{counted(len(whole), 'edge')}", strokes)
    unmatched = {v for v, other in enumerate(mate) if other == NONE}
    counts = [counted(len(whole), "edge")]
    counts += [counted(len(halves), "half-edge")] if halves else []
    counts += [f"{len(unmatched)} unmatched"] if unmatched else []
    title = f"Matching M\n{', '.join(counts)}"
    return Stage(title, strokes | {"half-edge": halves}, marked={"unmatched vertex": unmatched})


def _paths_stage(
    name: str, paths: Pieces, chosen: bool, colour: str, cover: set[Edge], whole: set[Edge]
) -> Stage:
    edges = edge_set(paths.edges())
    # An edge of both C and M is drawn as one of C, since the paths do not say which they took.
    strokes = {
        "edge of C, cut": cover - edges,
        "edge of C, kept": edges & cover,
        "edge of M, kept": edges & whole - cover,
        "chord, kept": edges - whole - cover,
    }
    return Stage(f"{name}\n{counted(paths.total, 'path')}{', chosen' * chosen}", strokes, colour)
