"""Deleting edges that a smallest cover by paths can do without.

*Bypassed edges.* Let v have just two neighbours, a and b. A cover that uses the edge a-b has an end
at v, and can go a-v-b in its place. So a-b goes.

*Leaf blocks.* Let a block B meet the rest of the graph in the vertex c alone, and have a
Hamiltonian path from c. Some smallest cover uses that path: put it in place of the cover's edges in
B. If c then has three edges, the cover had none at c in B, so it had at most |B| - 2 in B and can
spare one at c.

So the path is fixed and B's other edges go, as do those at a vertex with two fixed edges. That
makes new blocks of this kind. Leaves, trees, and hanging cycles and cliques all fall to this rule.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from tsp12.arrays import NONE, Flags, Ints, Table, ints
from tsp12.graph import Graph
from tsp12.solvers.base import Run
from tsp12.solvers.graphs.adjacency import adjacent, arc_from
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.graphs.links import degree, link, no_links
from tsp12.solvers.graphs.pieces import pieces_of
from tsp12.solvers.lower_bound import Argument, no_steps
from tsp12.solvers.proof_steps import Steps, bypass_steps, hang_step, hubs_steps

#: Each pass takes linear time, and later ones find little.
PASSES = 24


class Trimming(NamedTuple):
    fixed: Table
    #: The vertices that keep their fixed edges and no others.
    settled: Flags
    #: Those of them from which two paths hang.
    full: Flags
    #: Scratch: the vertices from which an unsettled block hangs.
    burdened: Flags
    #: Scratch: the path that is being sought, and the choice made at each of its places.
    path: Ints
    choice: Ints


class Reduced(NamedTuple):
    """A spanning subgraph that can be covered by as few paths. It may lose a Hamiltonian cycle."""

    graph: Graph
    argument: Argument


def reduced(graph: Graph, run: Run | None = None) -> Reduced:
    """Apply both rules, as far as the deadline of `run` allows."""
    direct, bypasses = drop_bypassed_edges(graph)
    trimmed, trims = trim_leaf_blocks(direct, run)
    return Reduced(trimmed, lambda among: bypasses(among) + trims(among))


def drop_bypassed_edges(graph: Graph) -> Reduced:
    """The graph less each edge that has a vertex of degree 2 beside it, and none on it.

    >>> drop_bypassed_edges(Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])).graph.m
    4
    """
    beside, bypassed = _bypassed_arcs(graph, graph.degrees())
    if not beside.any():
        return Reduced(graph, no_steps)
    rest = graph.with_arcs(~bypassed)
    return Reduced(rest, lambda among: bypass_steps(beside & among))


@kernel
def _bypassed_arcs(graph: Graph, degrees: Ints) -> tuple[Flags, Flags]:
    """The bypasses, and the arcs. None is at a vertex of degree 2, so each bypass outlasts them."""
    beside, bypassed = np.zeros(len(degrees), np.bool_), np.zeros(len(graph.indices), np.bool_)
    for v in range(len(degrees)):
        if degrees[v] == 2:
            a, b = graph.indices[graph.indptr[v]], graph.indices[graph.indptr[v] + 1]
            if min(degrees[a], degrees[b]) > 2 and adjacent(graph, a, b):
                bypassed[arc_from(graph, a, b)] = bypassed[arc_from(graph, b, a)] = True
                beside[v] = True
    return beside, bypassed


def trim_leaf_blocks(graph: Graph, run: Run | None = None) -> Reduced:
    """The graph less the edges that the leaf-block rule deletes.

    >>> trim_leaf_blocks(Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (2, 3)])).graph.m
    3
    """
    flags, scratch = np.zeros((3, graph.n), np.bool_), np.empty((2, graph.n + 1), np.int32)
    state = Trimming(no_links(graph.n), flags[0], flags[1], flags[2], scratch[0], scratch[1])
    # A block is seen as a leaf only from outside, so start where a leaf is least likely.
    roots = ints(np.argsort(-graph.degrees(), kind="stable"))
    for _ in range(PASSES):
        state.burdened[:] = False
        if (run and run.expired()) or not _settle_blocks(graph, roots, state):
            break
    tails, heads = graph.tails(), graph.indices
    fixed = (state.fixed[tails, 0] == heads) | (state.fixed[tails, 1] == heads)
    rest = graph.with_arcs(fixed | ~(state.settled[tails] | state.settled[heads]))
    return Reduced(rest, partial(_trimming_steps, state, rest.degrees() < graph.degrees()))


def _trimming_steps(state: Trimming, lost_edge: Flags, among: Flags) -> Steps:
    """Delete each full vertex, which splits its path in two, and then hang the other paths."""
    steps = hubs_steps(state.full & lost_edge & among)
    paths = pieces_of(state.fixed)
    for c in np.flatnonzero(among & ~state.settled & (state.fixed != NONE).any(axis=1)).tolist():
        piece = paths.piece_of[c]
        path = paths.order[paths.start[piece] : paths.start[piece + 1]]
        path = path if path[0] == c else path[::-1]
        if lost_edge[path[1:]].any():
            steps.append(hang_step(path))
    return steps


@kernel
def _settle_blocks(graph: Graph, roots: Ints, state: Trimming) -> int:
    """Try each block, from the leaves up (Hopcroft and Tarjan). Returns how many were settled."""
    n, count = len(roots), 0
    # A vertex's number is its place on the stack, where it stays until its block is complete.
    stack, number, low = np.empty(n, np.int32), np.full(n, NONE, np.int32), np.empty(n, np.int32)
    parent, scanned = np.full(n, NONE, np.int32), np.zeros(n, np.int32)
    for i in range(n):
        v, height = roots[i], 1
        if number[v] != NONE or state.settled[v]:
            continue
        number[v] = low[v] = 0
        while v != NONE:
            if graph.indptr[v] + scanned[v] < graph.indptr[v + 1]:
                w = graph.indices[graph.indptr[v] + scanned[v]]
                scanned[v] += 1
                if number[w] != NONE:
                    low[v] = min(low[v], number[w])
                elif not state.settled[w]:
                    stack[height], number[w], low[w], parent[w] = w, height, height, v
                    v, height = w, height + 1
                continue
            child, v = v, parent[v]
            if v != NONE and low[child] < number[v]:
                low[v] = min(low[v], low[child])
            elif v != NONE:
                count += _settle(graph, state, v, stack[number[child] : height])
                height = number[child]
    return count


@subroutine
def _settle(graph: Graph, state: Trimming, c: int, members: Ints) -> bool:
    """Fix a Hamiltonian path from c through what is left of its block, if that is a leaf."""
    state.path[0], size, is_leaf = c, 1, not state.settled[c]
    for i in range(len(members)):
        if not state.settled[members[i]]:
            state.path[size], size = members[i], size + 1
            is_leaf = is_leaf and not state.burdened[members[i]]
    if size == 1:
        return False
    if not (is_leaf and _find_path(graph, state, size)):
        state.burdened[c] = True
        return False
    for i in range(1, size):
        link(state.fixed, state.path[i - 1], state.path[i])
        state.settled[state.path[i]] = True
    state.settled[c] = state.full[c] = degree(state.fixed, c) == 2
    return True


@subroutine
def _find_path(graph: Graph, state: Trimming, size: int) -> bool:
    """Reorder `path[1:size]` into a path, by backtracking that gives up after linear time."""
    path, choice = state.path, state.choice
    place = choice[1] = 1
    for _ in range(256 + 4 * size):
        i = choice[place]
        if i == size:
            place -= 1
            if place == 0:
                break
            path[place], path[choice[place]] = path[choice[place]], path[place]
            choice[place] += 1
        # A vertex that already has a fixed edge can only come last.
        elif (place == size - 1 or degree(state.fixed, path[i]) == 0) and adjacent(
            graph, path[place - 1], path[i]
        ):
            path[place], path[i] = path[i], path[place]
            place += 1
            choice[place] = place
            if place == size:
                return True
        else:
            choice[place] += 1
    return False
