"""The stages of the half-edge algorithms, one function each, for building a variant.

Vertices are 0..n-1, as in `Instance`. Everything goes in and out as plain lists, so that any stage
can be replaced by one's own. This is `amp76`, on any input where a colour class is good enough:

>>> from tsp12 import generate, solve
>>> instance = generate("tight-amp76", n=12)
>>> cover = two_matching(instance)
>>> matching = half_edge_matching(instance, cover, colours=3)
>>> paths = min(path_colouring(cover, matching, colours=3), key=len)
>>> join(instance, paths) == solve(instance, "amp76").tour
True

A function that takes an `instance` takes anything that `tsp12.as_instance` does, and raises
`InputError` if that refuses it.
"""

import math
from dataclasses import dataclass
from itertools import chain

import numpy as np

from tsp12 import clock
from tsp12.arrays import NONE, Ints, ints, inverse, pairs
from tsp12.convert import as_instance
from tsp12.errors import CheckError, InputError
from tsp12.graph import Graph
from tsp12.solvers.approximation import cycle_cover
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.pieces import Pieces, pieces_of
from tsp12.solvers.halfedge import gadgets
from tsp12.solvers.halfedge.classes import colour_classes
from tsp12.solvers.halfedge.stars import construction
from tsp12.solvers.matching.triangle_free.prover import maximum_triangle_free
from tsp12.solvers.matching.two_matching import maximum_two_matching
from tsp12.tour import checked_tour

__all__ = [
    "Cover",
    "HalfEdgeMatching",
    "half_edge_matching",
    "join",
    "path_colouring",
    "star_paths",
    "triangle_free_two_matching",
    "two_matching",
]


@dataclass(frozen=True)
class Cover:
    """A 2-matching: cycles and paths of 1-edges that hold each vertex once.

    Attributes:
        cycles: The vertices of each cycle, in order round it.
        paths: The vertices of each path, in order along it. A lone vertex is a path.
    """

    cycles: list[list[int]]
    paths: list[list[int]]


@dataclass(frozen=True)
class HalfEdgeMatching:
    """A matching with half-edges. Each vertex is in just one of the three lists.

    Attributes:
        edges: The whole edges.
        half_edges: The vertices that hold a half-edge.
        unmatched: The other vertices.
    """

    edges: list[tuple[int, int]]
    half_edges: list[int]
    unmatched: list[int]


def two_matching(instance: object) -> Cover:
    """Find a maximum 2-matching: a minimum-cost cycle cover without its 2-edges. O(n^2.5).

    Args:
        instance: The instance to cover.

    Returns:
        The cover. The optimum is at least n plus the number of its paths.
    """
    return _as_cover(pieces_of(maximum_two_matching(as_instance(instance).graph)))


def triangle_free_two_matching(instance: object, time_limit: float = math.inf) -> Cover:
    """Find a maximum 2-matching among those with no cycle of length 3. O(n^4).

    Args:
        instance: The instance to cover.
        time_limit: The seconds that it may take.

    Returns:
        The cover. If n > 3, the optimum is at least n plus the number of its paths.

    Raises:
        TimeoutError: If no cover is proved maximum within the limit.
    """
    graph = as_instance(instance).graph
    found = maximum_triangle_free(graph, Run(deadline=clock.now() + time_limit))
    if not found.proved:
        raise TimeoutError(f"no triangle-free 2-matching was proved maximum in {time_limit} s")
    return _as_cover(pieces_of(found.links))


def half_edge_matching(instance: object, cover: Cover, colours: int = 3) -> HalfEdgeMatching:
    """Find a largest matching with half-edges that covers no square wholly from inside. O(n^2.5).

    Args:
        instance: The instance to match.
        cover: The cover whose squares are guarded.
        colours: 3 as in `amp76`, or 4 as in `amp87`, which guards the hexagons too.

    Returns:
        The matching. If it leaves u >= 2 vertices unmatched, the optimum is at least n + u.

    Raises:
        InputError: If `cover` is not a cover of this instance, or `colours` is not 3 or 4.
    """
    graph = as_instance(instance).graph
    matching = gadgets.half_edge_matching(graph, _pieces_in(graph, cover), _guarded(colours))
    edges = [(v, w) for v, w in enumerate(matching.mate.tolist()) if v < w]
    return HalfEdgeMatching(edges, matching.half_edges().tolist(), matching.unmatched().tolist())


def path_colouring(
    cover: Cover, matching: HalfEdgeMatching, colours: int = 3, flips: bool = True
) -> list[list[list[int]]]:
    """Colour a cover and a matching so that each colour forms paths. O(n).

    Args:
        cover: The cover.
        matching: A matching with half-edges on the same vertices.
        colours: 3 as in `amp76`, or 4 as in `amp87`.
        flips: Whether an edge of the matching may take more than one colour.

    Returns:
        For each colour, disjoint paths that hold every vertex, made of the arguments' edges.
        A cover that is one cycle is a tour already, and each colour is just that.

    Raises:
        InputError: If either does not hold each vertex once, or `colours` is not 3 or 4.
    """
    _guarded(colours)
    pieces = _as_pieces(cover)
    mate = _as_mate(matching, len(pieces.order))
    if pieces.is_hamiltonian_cycle():
        return [pieces.lists() for _ in range(colours)]
    return [paths.lists() for paths in colour_classes(pieces, mate, colours, flips)]


def star_paths(
    instance: object, cover: Cover, matching: HalfEdgeMatching, colours: int = 3
) -> list[list[int]]:
    """Make paths by the star construction, which can take the place of the colouring. O(n^2).

    Args:
        instance: The instance, in which the chords of hexagons are looked up.
        cover: A cover with q paths. For 4 colours it must have no triangle.
        matching: What `half_edge_matching` gives for that cover. Say it leaves u unmatched.
        colours: 3 as in `amp76`, or 4 as in `amp87`.

    Returns:
        Disjoint paths that hold every vertex. With T = colours + 3, there are at most
        (n + (T - 2) q + 3 u) / T.

    Raises:
        InputError: If the arguments do not belong together.
    """
    graph = as_instance(instance).graph
    _guarded(colours)
    pieces, mate = _pieces_in(graph, cover), _as_mate(matching, graph.n)
    if not graph.has_edges(pairs(matching.edges)).all():
        raise InputError("the matching is not made of this instance's 1-edges")
    if any(len(cycle) < colours for cycle in cover.cycles):
        raise InputError("for 4 colours, the cover must have no triangle")
    return construction.star_paths(graph, pieces, mate, colours + 3).lists()


def join(instance: object, paths: list[list[int]], along_edges: bool = False) -> list[int]:
    """Join paths into a tour, as `amp76` does. p paths of 1-edges cost at most n + p.

    Args:
        instance: The instance that the paths lie in.
        paths: Disjoint paths of 1-edges that hold every vertex.
        along_edges: Whether to join two ends by a 1-edge where there is one, as `join=edges` does.
            Otherwise the paths are sorted by their first vertices, which ignores costs.

    Returns:
        The vertices in the order of the tour.

    Raises:
        InputError: If `paths` are not such paths.
    """
    graph = as_instance(instance).graph
    pieces = _pieces_in(graph, Cover([], paths), "set of paths")
    tour: list[int] = cycle_cover.join(graph, pieces, along_edges).tolist()
    return tour


def _guarded(colours: int) -> tuple[int, ...]:
    if colours not in gadgets.GUARDED:
        raise InputError(f"colours must be 3 or 4, not {colours!r}")
    return gadgets.GUARDED[colours]


def _as_cover(pieces: Pieces) -> Cover:
    return Cover(*pieces.cycles_and_paths())


def _pieces_in(graph: Graph, cover: Cover, name: str = "cover") -> Pieces:
    pieces = _as_pieces(cover, name)
    if len(pieces.order) != graph.n or not graph.has_edges(pieces.edges()).all():
        raise InputError(f"the {name} is not made of this instance's vertices and 1-edges")
    return pieces


def _as_pieces(cover: Cover, name: str = "cover") -> Pieces:
    if any(len(cycle) < 3 for cycle in cover.cycles) or not all(map(len, cover.paths)):
        raise InputError(f"the {name} has a cycle of fewer than 3 vertices, or an empty path")
    pieces = [*cover.paths, *cover.cycles]
    sizes = [len(piece) for piece in pieces]
    order = _each_vertex_once(list(chain(*pieces)), sum(sizes), name)
    piece = np.arange(len(pieces), dtype=np.int32)
    closed = piece >= len(cover.paths)
    return Pieces(order, ints(np.cumsum([0, *sizes])), closed, piece.repeat(sizes)[inverse(order)])


def _as_mate(matching: HalfEdgeMatching, n: int) -> Ints:
    held = [*chain(*matching.edges), *matching.half_edges, *matching.unmatched]
    _each_vertex_once(held, n, "matching")
    mate = np.full(n, NONE, dtype=np.int32)
    edges = pairs([*matching.edges, *((v, v) for v in matching.half_edges)])
    mate[edges] = edges[:, ::-1]
    return mate


def _each_vertex_once(vertices: list[int], n: int, name: str) -> Ints:
    try:
        return checked_tour(n, vertices)
    except CheckError:
        raise InputError(f"the {name} does not hold each of the vertices 0..{n - 1} once") from None
