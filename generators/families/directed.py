"""Digraphs: random ones, with or without a hidden tour, and the approximations' worst cases."""

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from tsp12.arrays import Table, pairs
from tsp12.generators.base import Family, RoundedSize, Size, check_edges
from tsp12.generators.families.parts import (
    cycles,
    in_each_block,
    random_edges,
    repeated,
    ring,
    shuffled,
)
from tsp12.graph import Digraph
from tsp12.instance import Instance, Planted


class Arcs(Size):
    degree: float = Field(3, ge=0, description="expected number of arcs that leave a vertex")
    two_way: float | None = Field(
        None, ge=0, le=1, description="share of the arcs whose reverse is an arc, if not by chance"
    )

    @property
    def reversed_share(self) -> float:
        return self.degree / (self.n - 1) if self.two_way is None else self.two_way

    @property
    def joined_pairs(self) -> float:
        """How many pairs of vertices have an arc in one direction or both."""
        return self.n * self.degree * (2 - self.reversed_share) / 2

    @model_validator(mode="after")
    def _fits(self) -> Self:
        most = (self.n - 1) / (1 if self.two_way is None else 2 - self.two_way)
        if self.degree > most:
            formula = "n - 1" if self.two_way is None else "(n - 1) / (2 - two_way)"
            raise ValueError(f"degree={self.degree:g} is above {formula} = {most:g}")
        check_edges(self.n * self.degree)
        return self


class ArcsWithTour(Arcs):
    degree: float = Field(3, ge=1, description="mean out-degree that random arcs fill up to")


def directed_gnp(size: Arcs, rng: np.random.Generator) -> Instance:
    edges = random_edges(size.n, size.joined_pairs / (size.n * (size.n - 1) // 2), rng)
    arcs = _some_both_ways(rng.permuted(edges, axis=1), size, rng)
    return Instance(Digraph.from_arcs(size.n, arcs))


def directed_planted_tour(size: ArcsWithTour, rng: np.random.Generator) -> Instance:
    n = size.n
    edges = random_edges(n, max(0, size.joined_pairs - n) / max(1, n * (n - 3) // 2), rng)
    off_ring = edges[~np.isin(np.abs(edges[:, 0] - edges[:, 1]), (1, n - 1))]
    arcs = _some_both_ways(np.concatenate([ring(n), rng.permuted(off_ring, axis=1)]), size, rng)
    return shuffled(n, [arcs], rng, optimum=n, directed=True)


def _some_both_ways(arcs: Table, size: Arcs, rng: np.random.Generator) -> Table:
    doubled = rng.random(len(arcs)) < size.reversed_share / (2 - size.reversed_share)
    return pairs(np.concatenate([arcs, arcs[doubled, ::-1]]))


def tight_pez43(size: RoundedSize, rng: np.random.Generator) -> Instance:
    """A ring of triangles 0, 1, 2, each with two digons and the single arc from 2 to 0.

    Only 2 has arcs to other triangles. pez43 keeps the single arc, so no join costs 1 by luck.
    """
    k = size.blocks(3, least=2)
    parts = [ring(3 * k), repeated([(2, 0), (1, 0), (2, 1), (2, -1)], 3, k)]
    planted = Planted(cover=repeated([(2, 0), (0, 1), (1, 2)], 3, k))
    return shuffled(3 * k, parts, rng, optimum=3 * k, planted=planted, directed=True)


def tight_paluch54(size: RoundedSize, rng: np.random.Generator) -> Instance:
    """Directed squares 0, 1, 2, 3, with an arc from each 0 to the next square's 1.

    From the planted start, each square becomes a path from 0 or 2 to 3 or 1. No 1-arc joins two.
    """
    k = size.blocks(4, least=2)
    squares = cycles([4] * k)
    return shuffled(
        4 * k,
        [squares, repeated([(0, 5)], 4, k)],
        rng,
        optimum=4 * k,
        tour=in_each_block([1, 2, 3, 0], k),
        planted=Planted(cover=squares, matching=repeated([(0, 1), (2, 3)], 4, k)),
        directed=True,
    )


DIRECTED_GNP = Family("directed-gnp", "a random digraph", directed_gnp, Arcs, "random")
DIRECTED_PLANTED_TOUR = Family(
    "directed-planted-tour",
    "a hidden directed tour among random arcs",
    directed_planted_tour,
    ArcsWithTour,
    "random",
)
TIGHT_PEZ43 = Family(
    "tight-pez43", "a digraph that holds pez43 to 4/3", tight_pez43, RoundedSize, "adversarial"
)
TIGHT_PALUCH54 = Family(
    "tight-paluch54",
    "a digraph that holds paluch54 to 5/4",
    tight_paluch54,
    RoundedSize,
    "adversarial",
)
