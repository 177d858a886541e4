"""The worst-case hunter: simulated annealing over graphs and planted starts.

It starts from a random cycle and knows no family. What it finds is a lower bound on a solver's
worst ratio; what it fails to find proves nothing.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from tsp12 import clock
from tsp12.arrays import NONE
from tsp12.generators.base import Family
from tsp12.generators.hunt_moves import CHOICES, Choices, Sketch
from tsp12.generators.target import Finder, Target
from tsp12.instance import Instance
from tsp12.settings import Settings
from tsp12.solvers.exact.optimum import proven_optimum
from tsp12.solvers.registry import find_solver

# In units of one 2-edge: a move that loses one is taken about one time in 150.
_TEMPERATURE = 0.2


class HuntParameters(Settings):
    solver: str = Field(description="the solver to make look bad")
    n: int = Field(12, ge=4, le=200, description="number of vertices")
    against: str = Field(
        "optimum", description="divide its cost by: optimum, bound (its own), or a solver's cost"
    )
    planted: bool = Field(True, description="search its free choices too, if it can be planted")
    steps: int = Field(10_000, ge=1, description="moves to try")
    min_n: int | None = Field(None, ge=3, description="let shrinking go down to this many vertices")


class FamilyParameters(HuntParameters):
    """As a family it takes built-in solvers only, since an experiment watches no other's source."""

    @model_validator(mode="after")
    def _solvers_exist(self) -> Self:
        Hunter.of(self, {})
        return self


class Catch(NamedTuple):
    sketch: Sketch
    instance: Instance
    cost: int
    #: What the cost is divided by.
    against: int

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.cost, self.against)


@dataclass(frozen=True)
class Hunter:
    parameters: HuntParameters
    target: Target
    choices: Choices

    @classmethod
    def of(
        cls, parameters: HuntParameters, options: Mapping[str, object], find: Finder = find_solver
    ) -> Self:
        """`options` are those of the hunted solver."""
        target = Target.of(parameters.solver, options, parameters.against, find)
        if not (parameters.planted and parameters.solver in CHOICES):
            return cls(parameters, target, Choices())
        planted = target.solver.configure({**options, "start": "planted"})
        choices = CHOICES[parameters.solver]
        if not getattr(planted, "half_edges", True):
            choices = choices._replace(guarded=())
        return cls(parameters, target._replace(options=planted), choices)

    def hunt(
        self,
        rng: np.random.Generator,
        deadline: float = math.inf,
        on_step: Callable[[Catch], object] = lambda _: None,
    ) -> Catch:
        """The worst case found, shrunk, with its optimum. Reproducible, but for a deadline."""
        n = self.parameters.n
        best = current = self._measure(Sketch.ring(n, rng))
        for _ in range(self.parameters.steps):
            if clock.now() >= deadline:
                break
            floor = current.ratio + _TEMPERATURE / n * math.log(1 - rng.random())
            candidate = self._measure(current.sketch.changed(self.choices, rng), floor)
            if candidate.ratio >= floor:
                current = candidate
                best = max(best, current, key=lambda catch: catch.ratio)
            on_step(best)
        best = self._shrunk(best)
        # The search believed the solver's bounds. The ratio that we report does not.
        optimum = proven_optimum(best.instance)
        against = optimum if self.parameters.against == "optimum" else best.against
        return best._replace(instance=replace(best.instance, optimum=optimum), against=against)

    def _shrunk(self, catch: Catch) -> Catch:
        """Drop vertices and edges for as long as the ratio does not fall."""
        while True:
            smaller = (self._measure(sketch, catch.ratio) for sketch in self._smaller(catch.sketch))
            if (
                kept := next((each for each in smaller if each.ratio >= catch.ratio), None)
            ) is None:
                return catch
            catch = kept

    def _smaller(self, sketch: Sketch) -> Iterator[Sketch]:
        if sketch.n > (self.parameters.min_n or sketch.n):
            for gone in range(sketch.n):
                yield sketch.renamed([*range(gone), NONE, *range(gone, sketch.n - 1)])
        yield from map(sketch.without, sorted(sketch.edges))

    def _measure(self, sketch: Sketch, floor: float | Fraction = 0) -> Catch:
        """Below `floor`, the ratio may be overstated: the optimum is not worth its price there."""
        instance = sketch.instance(self.choices)
        tour, cost, divisor = self.target.run(instance)
        if self.choices.tour:
            sketch = replace(sketch, tour=tuple(tour.tolist()))  # go on from the local optimum
        ratio = Fraction(cost, divisor)
        if self.target.against == "optimum" and ratio != 1 and ratio >= floor:
            divisor = proven_optimum(instance)
        return Catch(sketch, instance, cost, divisor)


def _hunt(parameters: FamilyParameters, rng: np.random.Generator) -> Instance:
    return Hunter.of(parameters, {}).hunt(rng).instance


HUNT = Family(
    "hunt",
    "the worst case that a local search finds for a solver",
    _hunt,
    FamilyParameters,
    "adversarial",
)
