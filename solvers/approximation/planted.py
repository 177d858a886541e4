"""Planted starts: the free choices that a family fixes. Each is checked to be a legal choice.

A choice that is absent, or that the algorithm could not have made, skips the run with the reason.
"""

import numpy as np

from tsp12.arrays import NONE, Ints, Table, pairs
from tsp12.graph import Digraph, Graph
from tsp12.solvers.base import Skip
from tsp12.solvers.graphs.adjacency import are_arcs
from tsp12.solvers.graphs.links import edge_count, links_of
from tsp12.solvers.graphs.pieces import Pieces
from tsp12.solvers.halfedge.gadgets import (
    Matching,
    build_gadgets,
    half_edge_matching,
    read_matching,
)
from tsp12.solvers.matching.assignment import assign_cycles
from tsp12.solvers.matching.blossom import cover_most
from tsp12.solvers.matching.ports import has_gadget
from tsp12.solvers.matching.triangle_free.exchanges import has_triangle


def planted_cover(graph: Graph, edges: Table | None, best: Table, triangle_free: bool) -> Table:
    """The links of `edges`, which must be a 2-matching as large as `best`."""
    edges = _present(edges, "cover")
    links = links_of(graph.n, edges)
    _require(graph.has_edges(edges).all(), "cover", "it uses a 2-edge")
    _require(edge_count(links) == len(edges), "cover", "it is not a 2-matching")
    _require(not (triangle_free and has_triangle(links)), "cover", "it has a triangle")
    _require(len(edges) >= edge_count(best), "cover", "it is not maximum")
    return links


def planted_arcs(
    digraph: Digraph, arcs: Table | None, most: int, guarded: Table | None = None
) -> Table:
    """`arcs`, which must be the set F of some maximum matching of the gadget graph."""
    arcs = _present(arcs, "cover")
    is_digon = has_gadget(digraph, arcs, guarded)
    plain = arcs[~is_digon]
    distinct = np.unique(np.concatenate([plain, np.sort(arcs[is_digon])]), axis=0)
    fits = len(distinct) == len(arcs) and (np.bincount(arcs.ravel()) <= 2).all()
    own_ports = all(len(np.unique(ends)) == len(plain) for ends in plain.T)
    _require(are_arcs(digraph, arcs).all(), "cover", "it uses a 2-arc")
    _require(fits, "cover", "it is not a 2-matching")
    _require(own_ports, "cover", "two of its arcs leave, or enter, one vertex")
    _require(len(arcs) >= most, "cover", "it is not maximum")
    return arcs


def planted_pairs(digraph: Digraph, rows: Table | None, most: int) -> Table:
    """`rows`, sorted, which must be a maximum matching when directions are ignored."""
    rows = np.sort(_present(rows, "matching"))
    joined = are_arcs(digraph, rows) | are_arcs(digraph, rows[:, ::-1])
    _require(joined.all(), "matching", "it has a pair without a 1-arc")
    _require(len(np.unique(rows)) == rows.size, "matching", "two of its pairs meet")
    _require(len(rows) >= most, "matching", "it is not maximum")
    return pairs(rows[rows[:, 0].argsort()])


def planted_matching(
    graph: Graph, cover: Pieces, guarded: tuple[int, ...], edges: Table | None
) -> Matching:
    edges = _present(edges, "matching")
    whole = edges[edges[:, 0] != edges[:, 1]]
    mate = np.full(graph.n, NONE, dtype=np.int32)
    mate[edges] = edges[:, ::-1]
    covered = np.count_nonzero(mate != NONE)
    _require(graph.has_edges(whole).all(), "matching", "it uses a 2-edge")
    _require(covered == len(edges) + len(whole), "matching", "two of its edges meet")
    _require(_fits_gadgets(graph, cover, guarded, mate), "matching", "no gadget allows it")
    best = half_edge_matching(graph, cover, guarded)
    _require(covered + len(best.unmatched()) == graph.n, "matching", "it is not maximum")
    return best._replace(mate=mate)


def _fits_gadgets(graph: Graph, cover: Pieces, guarded: tuple[int, ...], mate: Ints) -> bool:
    """Whether the gadgets can absorb just what `mate` matches inside them, and pair as much."""
    gadgets, vertex = build_gadgets(graph, cover, guarded), np.arange(graph.n)
    together = (mate != NONE) & (cover.piece_of[mate] == cover.piece_of)
    absorbed = (together & (gadgets.inside.degrees() > 0)) | (mate == vertex)
    usable = np.concatenate([absorbed, np.ones(gadgets.graph.n - graph.n, dtype=np.bool_)])
    nodes, node_mate = gadgets.graph.among(usable), gadgets.start()
    into_gadgets = nodes.with_arcs(np.maximum(nodes.tails(), nodes.indices) >= graph.n)
    cover_most(into_gadgets, node_mate, gadgets.required)
    halves = np.count_nonzero(read_matching(gadgets, node_mate) == vertex)
    all_absorbed = (node_mate[: graph.n][absorbed] >= graph.n).all()
    return bool(all_absorbed and halves == np.count_nonzero(mate == vertex))


def planted_assignment(graph: Graph, cover: Pieces, rows: Table | None) -> Table:
    rows = _present(rows, "assignment")
    takers, holders = cover.piece_of[rows].T
    distinct = len(np.unique(takers)) == len(np.unique(rows[:, 1])) == len(rows)
    _require(graph.has_edges(rows).all(), "assignment", "it uses a 2-edge")
    _require(cover.closed[takers].all(), "assignment", "a path takes a vertex")
    _require((takers != holders).all(), "assignment", "a cycle takes its own vertex")
    _require(distinct, "assignment", "a cycle or vertex is in it twice")
    _require(len(rows) == len(assign_cycles(graph, cover)), "assignment", "it is not maximum")
    return rows


def _present(part: Table | None, name: str) -> Table:
    if part is None:
        raise Skip(f"the instance plants no {name}")
    return part


def _require(condition: bool | np.bool_, name: str, fault: str) -> None:
    if not condition:
        raise Skip(f"the planted {name} is not legal for this solver: {fault}")
