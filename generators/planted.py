"""Random graphs round a hidden Hamiltonian cycle, so that the optimum is n."""

import re
from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from tsp12.arrays import Ints, Table, ints
from tsp12.generators.base import Family
from tsp12.generators.parts import cycles, random_edges, ring, shuffled
from tsp12.generators.random import Density
from tsp12.instance import MAX_VERTICES, Instance, Planted


class Noise(Density):
    degree: float = Field(3, ge=2, description="mean degree that random edges fill up to")


class Cycles(Noise):
    lengths: tuple[Annotated[int, Field(ge=3, le=MAX_VERTICES)], ...] = Field(
        (4, 5, 6), min_length=1, description="cycle lengths to draw from"
    )

    @field_validator("lengths", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        if isinstance(value, str):
            return re.split(r"[,\s]+", value.strip("[]() "))
        return [value] if isinstance(value, int) else value


def planted_tour(size: Noise, rng: np.random.Generator) -> Instance:
    return shuffled(size.n, [ring(size.n), _noise(size, size.n, rng)], rng, optimum=size.n)


def planted_cycles(size: Cycles, rng: np.random.Generator) -> Instance:
    """The tour is cut into stretches, and a chord closes each into a cycle of the cover."""
    lengths = _draw_lengths(size, rng)
    cover = cycles(lengths)
    chords = len(lengths) if len(lengths) > 1 else 0
    parts = [ring(size.n), cover, _noise(size, size.n + chords, rng)]
    return shuffled(size.n, parts, rng, optimum=size.n, planted=Planted(cover=cover))


def _draw_lengths(size: Cycles, rng: np.random.Generator) -> Ints:
    """Lengths that sum to n: the last cycle grows by whatever is left over."""
    drawn = rng.choice(size.lengths, size.n // min(size.lengths) + 1)
    lengths = drawn[: max(1, int(drawn.cumsum().searchsorted(size.n, side="right")))]
    lengths[-1] += size.n - lengths.sum()
    return ints(lengths)


def _noise(size: Density, present: int, rng: np.random.Generator) -> Table:
    """Random edges that, with `present` others, give the expected mean degree."""
    free = size.n * (size.n - 1) // 2 - present
    return random_edges(size.n, max(0, size.n * size.degree / 2 - present) / max(free, 1), rng)


PLANTED_TOUR = Family("planted-tour", "a hidden tour among random edges", planted_tour, Noise)
PLANTED_CYCLES = Family(
    "planted-cycles", "a planted cover of short cycles over a hidden tour", planted_cycles, Cycles
)
