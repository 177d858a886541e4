"""All that is known of one instance's optimum, and whether it hangs together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from tsp12.runner.catalogue import Listed
from tsp12.runner.journal import Record
from tsp12.runner.tasks import Task

#: The LP is solved in floating point, so it is lowered by this before it is rounded up.
LP_TOLERANCE = 1e-4


class Claim(NamedTuple):
    value: int
    #: Who says so.
    by: str


@dataclass(frozen=True)
class Evidence:
    instance: Listed
    runs: list[tuple[Task, Record]]

    @cached_property
    def best_tour(self) -> Claim | None:
        return min(self._claims("cost"), default=None)

    @cached_property
    def best_bound(self) -> Claim:
        claims = [Claim(self.instance.n, "the number of vertices"), *self._claims("lower_bound")]
        if self.lp_bound is not None:
            claims.append(Claim(math.ceil(self.lp_bound - LP_TOLERANCE), "the subtour LP"))
        return max(claims)

    @cached_property
    def lp_bound(self) -> float | None:
        values = (record.get("lp_bound") for _, record in self.runs)
        return next((round(value, 6) for value in values if value is not None), None)

    @cached_property
    def optimum(self) -> int | None:
        """Proven when a bound meets a tour, whoever found each."""
        bound = self.best_bound.value
        return bound if self.best_tour and self.best_tour.value == bound else None

    def _claims(self, field: str) -> Iterator[Claim]:
        """A constructed optimum is both a tour and a bound."""
        if self.instance.optimum is not None:
            yield Claim(self.instance.optimum, "the instance's stated optimum")
        for task, record in self.runs:
            if record.get(field) is not None:
                yield Claim(record[field], _who(task))

    def faults(self) -> Iterator[str]:
        """A line for each invalid run, bound above a tour, and broken guarantee."""
        name, tour, bound = self.instance.name, self.best_tour, self.best_bound
        if tour and bound.value > tour.value:
            yield (
                f"{name}: the lower bound {bound.value} from {bound.by} is above "
                f"the cost {tour.value} from {tour.by}"
            )
        for task, record in self.runs:
            ratio = task.variant.guarantee
            if record["status"] == "invalid":
                yield f"{name}: {_who(task)} is invalid: {record['message']}"
            elif (
                record["status"] == "ok"
                and ratio
                and tour
                and record["cost"] > Fraction(ratio) * tour.value
            ):
                yield (
                    f"{name}: {_who(task)} broke its guarantee of {ratio}: it costs "
                    f"{record['cost']}, against {tour.value} from {tour.by}"
                )


def _who(task: Task) -> str:
    label = task.variant.label
    return f"{label} (seed {task.seed})" if task.variant.role == "solver" else label
