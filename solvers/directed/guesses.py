"""Guessing one arc of a Hamiltonian cycle, which `paluch54` may need when n is 3 modulo 4."""

import numpy as np

from tsp12.arrays import Ints, ints
from tsp12.graph import Digraph
from tsp12.solvers.directed.bounds import Witness, guarded_bound


def narrowest_port(digraph: Digraph) -> tuple[int, list[list[int]]]:
    """A port with the fewest arcs, and those arcs. in(v) is 2v, and out(v) is 2v + 1."""
    ends = 2 * digraph.arcs + (1, 0)
    port = int(np.bincount(ends.ravel(), minlength=2 * digraph.n).argmin())
    return port, digraph.arcs[(ends == port).any(axis=1)].tolist()


def contracted(digraph: Digraph, v: int, w: int) -> Digraph:
    """The digraph in which v has its own in-arcs and w's out-arcs. Those above w move down by one.

    >>> contracted(Digraph.from_arcs(4, [(0, 1), (0, 2), (1, 0), (1, 3), (3, 0)]), 0, 1).arcs
    array([[0, 2],
           [2, 0]], dtype=int32)
    """
    arcs = digraph.arcs[(digraph.arcs != (v, w)).all(axis=1)]
    arcs[arcs == w] = v
    return Digraph.from_arcs(digraph.n - 1, arcs - (arcs > w))


def expanded(tour: Ints, v: int, w: int) -> Ints:
    """A tour of the contracted digraph, with w put back after v. It costs 1 more."""
    tour = tour + (tour >= w)
    return ints(np.insert(tour, np.flatnonzero(tour == v) + 1, w))


def failed_guesses(digraph: Digraph) -> Witness:
    """The witness that there is no Hamiltonian cycle, if each guess has a bound above n - 1."""
    port, arcs = narrowest_port(digraph)
    cases = [guarded_bound(contracted(digraph, v, w)).proof() for v, w in arcs]
    return {"port": port, "guesses": cases}
