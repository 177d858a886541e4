"""The periodic hunter: a search for the block of chords whose ring hurts a solver most.

A ring is Hamiltonian, so a trial needs no exact solver. The search keeps a champion for each period
and number of chords, and breeds mostly from the best of them, as in MAP-Elites. That keeps alive
the poor blocks from which a good one is a step away.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from tsp12.generators.block import Block
from tsp12.generators.block_moves import changed, random_block
from tsp12.generators.families.ring import RING, ring_of
from tsp12.generators.target import Target
from tsp12.instance import Instance
from tsp12.settings import Settings

#: The search starts from this many random blocks, and draws one in this many later ones.
_FIRST_BLOCKS, _RANDOM_ONE_IN = 200, 20
#: A parent's rank is a uniform number to this power, so half come from the best sixteenth.
_GREED = 4
#: The most renumberings that a challenger must last.
_LONGEST_RACE = 24
#: The first round of the finals has this many blocks, and runs for each.
_FINALISTS, _FINAL_RUNS = 8, 3
FRESH_RUNS = 20
#: Of two blocks with one ratio, the one with fewer chords ranks higher.
_CHORD_PRICE = 5e-5


class PeriodicParameters(Settings):
    n: int = Field(3000, ge=12, le=1_000_000)
    directed: bool = False
    max_period: int = Field(30, ge=1, le=1000)
    #: A block to start from, as PERIOD:CHORDS.
    start: str | None = None

    @property
    def trial_n(self) -> int:
        """The search runs on small rings, which are quicker and rank the blocks much the same."""
        return min(self.n, max(600, 20 * self.max_period))

    def first_block(self) -> Block | None:
        if self.start is None:
            return None
        period, colon, chords = self.start.partition(":")
        if not (colon and period.strip().isdecimal() and 1 <= int(period) <= self.max_period):
            raise ValueError(
                f"start={self.start!r} is not a block such as 5:2+9,3+2, "
                f"with a period from 1 to max_period, which is {self.max_period}"
            )
        return Block.parse(int(period), chords, self.directed)

    @model_validator(mode="after")
    def _starts_from_a_block(self) -> Self:
        self.first_block()
        return self


@dataclass
class Scored:
    """A block, and its ratio on each renumbering so far."""

    block: Block
    runs: int = 0
    total: float = 0.0

    @property
    def mean(self) -> float:
        return self.total / self.runs


class FreshRun(NamedTuple):
    #: The family `ring` gives the instance for this seed.
    seed: int
    cost: int
    divisor: int

    @property
    def ratio(self) -> float:
        return self.cost / self.divisor


@dataclass
class BlockHunter:
    """What it finds depends on the seed and the number of steps alone."""

    parameters: PeriodicParameters
    target: Target
    rng: np.random.Generator
    steps: int = 0
    #: By period and number of chords.
    champions: dict[tuple[int, int], Scored] = field(default_factory=dict)

    def step(self) -> None:
        """Try one more block."""
        limits, rng = self.parameters, self.rng
        self.steps += 1
        if self.steps == 1:
            first = limits.first_block() or Block(1, directed=limits.directed)
            # A solver that refuses the full size should say so before the search.
            self._run(Scored(first), limits.n)
            self._challenge(first)
        elif (self.steps <= _FIRST_BLOCKS and not limits.start) or not rng.integers(_RANDOM_ONE_IN):
            period = int(rng.integers(min(12, limits.max_period))) + 1
            self._challenge(random_block(period, limits.directed, rng))
        else:
            self._breed()

    def ranked(self) -> list[Scored]:
        """The champions, from the best down."""
        return self._ranked(self.champions.values())

    def winner(self) -> Block:
        """The best champions meet at the full size, and each round puts out the worse half."""
        finalists, runs = [Scored(each.block) for each in self.ranked()[:_FINALISTS]], _FINAL_RUNS
        while len(finalists) > 1:
            for each in finalists * runs:
                self._run(each, self.parameters.n)
            finalists, runs = self._ranked(finalists)[: len(finalists) // 2], 2 * runs
        return finalists[0].block

    def fresh_runs(self, block: Block) -> list[FreshRun]:
        """On renumberings that took no part in choosing the block, from the lowest ratio up."""
        runs = [
            FreshRun(seed, *self._costs(self.instance(block, seed))) for seed in range(FRESH_RUNS)
        ]
        return sorted(runs, key=lambda run: run.ratio)

    def family_parameters(self, block: Block) -> dict[str, object]:
        given = {"n": self.parameters.n, "period": block.period, "chords": block.text}
        return given | {"directed": True} if block.directed else given

    def instance(self, block: Block, seed: int) -> Instance:
        return RING.generate(RING.configure(self.family_parameters(block)), seed)

    def _breed(self) -> None:
        limits, rng, ranked = self.parameters, self.rng, self.ranked()
        parent, other = (ranked[int(len(ranked) * rng.random() ** _GREED)] for _ in range(2))
        # A champion that was only lucky is found out, the sooner the more it breeds.
        if rng.random() < 1 / math.sqrt(parent.runs):
            self._run(parent)
        block = changed(parent.block, other.block, rng)
        # A chord that goes far round a trial's ring would act otherwise on a larger one.
        short = block.reach <= max(5, limits.trial_n // 8)
        small = max(block.period, len(block.chords) / 2) <= limits.max_period
        if short and small and block != parent.block:
            self._challenge(block)

    def _challenge(self, block: Block) -> None:
        """It must last more runs than the champion has had, and drops out once clearly behind."""
        niche = block.period, len(block.chords)
        champion, challenger = self.champions.get(niche), Scored(block)
        self._run(challenger)
        while champion and challenger.runs < min(champion.runs + 1, _LONGEST_RACE):
            if challenger.mean + self._noise() / math.sqrt(challenger.runs) < champion.mean:
                return
            self._run(challenger)
        if not champion or challenger.mean >= champion.mean:
            self.champions[niche] = challenger

    def _noise(self) -> float:
        """The usual standard deviation of a trial's ratio."""
        return 0.15 / math.sqrt(self.parameters.trial_n)

    def _ranked(self, blocks: Iterable[Scored]) -> list[Scored]:
        """A mean of few runs is trusted less."""
        noise = self._noise()
        return sorted(
            blocks,
            key=lambda each: (
                noise / math.sqrt(each.runs) + _CHORD_PRICE * len(each.block.chords) - each.mean
            ),
        )

    def _run(self, scored: Scored, n: int | None = None) -> None:
        cost, divisor = self._costs(ring_of(scored.block, n or self.parameters.trial_n, self.rng))
        scored.total += cost / divisor
        scored.runs += 1

    def _costs(self, ring: Instance) -> tuple[int, int]:
        """The solver is shown the graph alone. No true bound is above n, so none is asked for."""
        trial = self.target.run(Instance(ring.graph), wants_bound=False)
        return trial.cost, trial.divisor if self.target.rival else ring.n
