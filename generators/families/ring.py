"""Rings with a repeating block of chords: worst cases that need no planted start."""

from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from tsp12.errors import unknown
from tsp12.generators.base import Family, RoundedSize, check_edges
from tsp12.generators.block import Block
from tsp12.generators.families.parts import shuffled
from tsp12.instance import MAX_VERTICES, Instance


class Found(NamedTuple):
    period: int
    chords: str
    #: `tsp12 hunt --periodic --solver NAME` finds the block with these further options.
    options: str

    @property
    def block(self) -> Block:
        return Block.parse(self.period, self.chords, "--directed" in self.options)


_BK87 = "1+2,1+4,1+22,2+3,2+13,2+33,3+2,3+8,3+10,3+12,4+5,4+15,5+6,5+17,5+28,6+2,9+3,9+4,9+5,9+35"
#: The worst block that we know for each solver that is not exact.
FOUND = {
    "amp76": Found(3, "1+3,2+2,2+5", "--max-period 6 --steps 1000"),
    "amp87": Found(
        14,
        "0+5,1+3,1+4,4+15,5+2,5+3,7+5,8+3,8+4,8+13,12+3",
        "--start 14:0+5,1+3,1+4,4+15,5+2,5+17,7+5,8+3,8+4,8+13,12+3 --max-period 14 -n 9000 "
        "--steps 2500",
    ),
    "py76": Found(
        24,
        "1+3,2+3,3+8,5+3,7+4,9+3,9+42,13+3,13+34,17+3,19+4,21+3,21+10",
        "--start 24:1+3,2+3,3+8,5+3,7+4,9+3,9+42,13+3,13+10,17+2,17+3,19+4,21+3,21+10,22+3 "
        "--steps 1500",
    ),
    "py119": Found(5, "0+2,0+4,4+4", "--start 5:0+2,0+4,4+4 --max-period 10 -n 9000 --steps 2500"),
    "bk87": Found(
        10,
        _BK87,
        "--start 10:1+22,2+3,2+13,2+33,3+2,3+8,3+10,3+12,4+5,4+15,5+6,5+17,5+28,6+2,9+3,9+4,9+5,"
        "9+12 --max-period 12 --steps 1500",
    ),
    "best": Found(
        9,
        "0+5,0+227,2+211,3+5,6+372,8+502",
        "-n 4500 --max-period 225 --start 9:0+5,0+227,2+211,3+5,6+372,8+502 --steps 20",
    ),
    "christofides": Found(
        8,
        "1+3,1+6,1+8,1+10,1+12,2+3,3+6,3+8,3+10,5+3,5+6,5+8,5+10,6+3,7+6,7+8,7+10",
        "--start 8:1+3,1+6,1+8,1+10,2+3,3+6,3+8,3+10,5+3,5+6,5+8,5+10,6+3,7+6,7+8,7+10 --steps "
        "3000",
    ),
    "greedy": Found(
        2,
        "1+2,1+4,1+6,1+8,1+10,1+12,1+14,1+16,1+18,1+22,1+26",
        "--start 2:1+2,1+4,1+6,1+8,1+10,1+12,1+14,1+16,1+18,1+20,1+22,1+24 --steps 3000",
    ),
    "2opt": Found(
        8,
        "1+2,1+4,1+6,1+8,1+10,1+12,1+16,1+18,1+20,1+22,1+24,3+2,3+4,3+6,3+8,3+10,3+12,3+14,3+16,"
        "3+18,3+20,3+24,5+2,5+4,5+6,5+8,5+10,5+12,5+14,5+16,5+18,5+22,5+24,6+3,6+19,7+4,7+6,7+8,"
        "7+10,7+12,7+14,7+16,7+18,7+20,7+24",
        "--start 2:1+2,1+4,1+6,1+8,1+10,1+12,1+14,1+16,1+18,1+20,1+22,1+24 --steps 2000",
    ),
    "3opt": Found(
        16,
        "1+4,1+18,2+3,2+11,2+27,3+2,3+6,3+8,3+10,4+3,4+11,5+4,5+13,7+3,7+4,7+5,7+29,9+10,9+18,10+3,"
        "10+5,10+11,10+27,11+2,11+6,11+8,11+10,12+3,12+11,13+4,13+13,13+22,15+3,15+5,15+29",
        f"--start 10:{_BK87} --steps 993",
    ),
    "3opt++": Found(
        10,
        "1+2,1+4,1+22,2+3,2+13,2+33,3+2,3+8,3+10,3+12,3+32,4+5,4+15,5+6,5+17,5+28,6+2,9+3,9+4,9+5,"
        "9+35",
        f"--start 10:{_BK87} --steps 914",
    ),
    "lkh": Found(
        9, "0+5,0+11,2+31,3+5,8+25", "-n 270 --start 9:0+5,0+11,2+31,3+5,6+21,8+25 --steps 12"
    ),
    "fasttsp": Found(
        18,
        "0+5,0+11,2+31,3+5,5+4,6+21,8+25,9+5,9+11,11+31,12+5,15+21,17+25",
        "-n 270 --set seconds=0.05 --start 9:0+5,0+11,2+31,3+5,6+21,8+25 --steps 30",
    ),
    "pez43": Found(3, "0+3,1-2,2-3", "--directed --max-period 3 --steps 1500"),
    "paluch54": Found(4, "0-2,2-3,3+3,3+11", "--directed --max-period 8 --steps 2000"),
    "cyclecover": Found(2, "0-1,1-1", "--directed --max-period 6 --steps 1000"),
}


class Periodic(RoundedSize):
    against: str | None = Field(
        None, description=f"take the worst block that we know for {', '.join(FOUND)}"
    )
    period: int | None = Field(
        None, ge=1, le=MAX_VERTICES, description="vertices in a block of your own"
    )
    chords: str | None = Field(
        None, description="its chords, such as 2+9,3+2: i+d joins vertex i to the one d further on"
    )
    directed: bool = Field(False, description="make the ring and the chords one-way arcs")

    def block(self) -> Block:
        if self.against is None:
            if self.period is None or self.chords is None:
                raise ValueError("give either against, or period and chords")
            return Block.parse(self.period, self.chords, self.directed)
        if self.period is not None or self.chords is not None:
            raise ValueError("against chooses the block, so it takes no period or chords")
        if self.against not in FOUND:
            raise ValueError(f"against: {unknown('ring', self.against, FOUND)}")
        block = FOUND[self.against].block
        if "directed" in self.model_fields_set and self.directed != block.directed:
            raise ValueError(f"the ring against {self.against} is {'un' * self.directed}directed")
        return block

    @model_validator(mode="after")
    def _has_a_block(self) -> Self:
        block = self.block()
        check_edges(block.size_near(self.n) * (1 + len(block.chords) / block.period))
        return self


def ring_of(block: Block, n: int, rng: np.random.Generator) -> Instance:
    n = block.size_near(n)
    return shuffled(n, [block.edges(n)], rng, optimum=n, directed=block.directed)


def _ring(size: Periodic, rng: np.random.Generator) -> Instance:
    return ring_of(size.block(), size.n, rng)


RING = Family(
    "ring",
    "a ring with a repeating block of chords: yours, or the worst that we know for a solver",
    _ring,
    Periodic,
    "adversarial",
)
