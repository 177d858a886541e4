"""Colour refinement (the one-dimensional test of Weisfeiler and Leman), by hashing."""

import numpy as np

from tsp12.arrays import Ints, Longs, ints
from tsp12.graph import Graph


def refined(graph: Graph, colours: Longs, rounds: int, *singled: int) -> Longs:
    """Hash each vertex's colour with its neighbours', until that tells no more of them apart.

    The `singled` vertices first get a colour of their own. It stops after so many `rounds`.
    """
    colours, before = colours.copy(), 0
    colours[list(singled)] += 1
    for _ in range(rounds):
        if (count := int(np.count_nonzero(np.diff(np.sort(colours)))) + 1) <= before:
            break
        mixed = (colours ^ colours >> 29) * 0x2545F4914F6CDD1D
        mixed ^= mixed >> 32
        sums = np.append(0, mixed[graph.indices].cumsum())
        colours, before = mixed * 0x61C8864680B583EB + np.diff(sums[graph.indptr]), count
    return colours


def canonical_order(graph: Graph, terminals: int) -> Ints:
    """The vertices, in an order that seldom depends on their numbers. The `terminals` stay first.

    Whenever refinement stalls, one vertex is singled out.
    """
    is_inner = np.arange(graph.n) >= terminals
    colours = refined(graph, 1 + is_inner.astype(np.int64), graph.n)
    for _ in range(graph.n):
        _, first, counts = np.unique(colours, return_index=True, return_counts=True)
        if counts.max() == 1:
            break
        colours = refined(graph, colours, graph.n, first[np.argmax(counts > 1)])
    return ints(np.lexsort((colours, is_inner)))
