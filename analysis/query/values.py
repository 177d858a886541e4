"""What a table or a figure can show, and how each is worked out from the cases of a group."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

from tsp12.analysis.render import text
from tsp12.analysis.request import COUNT

DIVISORS = {"optimum": "optimum", "bound": "lower bound"}


@dataclass(frozen=True)
class Value:
    #: Its name in a CSV file.
    column: str
    heading: str
    #: What it is, as on an axis. {} stands for what a cost is divided by.
    meaning: str
    #: The column of the cases that `statistic` is taken of. A mean also gets an interval.
    source: str
    statistic: Literal["mean", "max", "median"] = "mean"
    shown: Callable[[float], str] = text.ratio
    best: Literal["lowest", "highest"] | None = "lowest"
    #: A case counts as complete if this column is true or has a number. The default is `source`.
    needs: str = ""
    #: Whether it is taken only over the graphs whose optimum is known, or only over the others.
    on_basis: bool = False
    #: What a solver marked with a dagger lacks.
    lack: str = "no ratio on some instances"

    def label(self, basis: str) -> str:
        return self.meaning.replace("{}", DIVISORS[basis])

    def with_digits(self, digits: int | None) -> "Value":
        if digits is None or self.shown not in (text.ratio, text.difference, text.number):
            return self
        shown = text.difference if self.shown is text.difference else text.ratio
        return replace(self, shown=partial(shown, digits=digits))


RATIO = Value("mean_ratio", "Mean ratio", "mean cost / {}", "ratio", on_basis=True)
WORST = replace(
    RATIO,
    column="worst_ratio",
    heading="Worst",
    meaning="worst cost / {}",
    source="worst_ratio",
    statistic="max",
    needs="ratio",
)
OPTIMAL = Value(
    *("optimal_share", "Optimal", "share solved optimally", "optimal"),
    shown=text.share,
    best="highest",
    lack="not run on some instances",
)
TIME = Value(
    *("median_seconds", "Median time", "median time", "seconds", "median"),
    shown=text.seconds,
    needs="finished",
    lack="did not finish some instances",
)
DIFFERENCE = Value(
    *("mean_difference", "Difference", "mean ratio less the baseline's", "difference"),
    shown=text.difference,
    on_basis=True,
)
SLOWDOWN = Value(
    *("median_slowdown", "Time", "median time / the baseline's", "slowdown", "median"),
    shown=text.factor,
    needs="both_finished",
    lack="it or its baseline did not finish some instances",
)
OPTIMUM = Value(
    *("mean_optimum_per_vertex", "Optimum / n", "mean optimum / n", "optimum_per_vertex"),
    best=None,
    lack="some optima are unknown",
)
HAMILTONIAN = Value(
    *("hamiltonian_share", "Hamiltonian", "share of Hamiltonian graphs", "known_hamiltonian"),
    shown=text.share,
    best=None,
    needs="hamiltonian",
    lack="some graphs are undecided, and count as not Hamiltonian",
)
_NAMED = {
    "ratio": RATIO,
    "worst_ratio": WORST,
    "optimal": OPTIMAL,
    "time": TIME,
    "difference": DIFFERENCE,
    "slowdown": SLOWDOWN,
    "optimum_per_vertex": OPTIMUM,
    "hamiltonian": HAMILTONIAN,
}
#: An exact solver is best in these by definition, so it takes no part in the contest.
OF_QUALITY = {each.column for each in (RATIO, WORST, OPTIMAL, DIFFERENCE)}


def value_named(name: str) -> Value:
    if name in _NAMED:
        return _NAMED[name]
    count = name.removeprefix(COUNT)
    lack = f"no {count} on some instances"
    return Value(f"mean_{name}", count, f"mean {count}", name, shown=text.number, lack=lack)
