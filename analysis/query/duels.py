"""One solver against another on the same graphs: wins, ties, losses and a paired test."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from tsp12.analysis.query.statistics import holm, sign_test
from tsp12.analysis.query.summary import in_order
from tsp12.analysis.render import text
from tsp12.arrays import Floats

LEVEL = 0.05
COUNTS = ["wins", "ties", "losses", "unpaired", "no_tour", "rival_no_tour"]
NO_TOUR = "\N{DAGGER} No tour on some instances, which count as losses."


def duels(
    cases: pd.DataFrame, keys: list[str], rivals: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """A row for each group and each pair that met in it: any two, or each solver and its rival.

    `p_holm` is adjusted over all the rows.
    """
    rows = []
    costs = cases.assign(cost=cases["cost"].where(cases["answered"], np.inf))
    for group, part in costs.groupby(keys, observed=True):
        wide = part.pivot(index="key", columns="solver", values="cost").sort_index(axis="columns")
        by_solver = dict(zip(wide.columns, wide.to_numpy().T, strict=True))
        pairs = combinations(by_solver, 2) if rivals is None else rivals.items()
        for first, second in (pair for pair in pairs if set(pair) <= by_solver.keys()):
            score = _score(by_solver[first], by_solver[second])
            if any(score[:3]):
                rows.append((*group, first, second, *score))
    data = pd.DataFrame(rows, columns=[*keys, "solver", "against", *COUNTS, "mean_cost_change"])
    data = in_order(data.astype(dict.fromkeys(COUNTS, int)), keys)
    data["p"] = sign_test(data["wins"].to_numpy(), data["losses"].to_numpy())
    data["p_holm"] = holm(data["p"])
    return data


def _score(own: Floats, rival: Floats) -> tuple[float, ...]:
    """`COUNTS` and the cost change. A cost is infinite for no tour, and NaN for no run."""
    given = int((~np.isnan(own) | ~np.isnan(rival)).sum())
    paired = np.isfinite(np.minimum(own, rival))
    own, rival = own[paired], rival[paired]
    outcomes = own < rival, own == rival, own > rival
    tours = np.isfinite(own + rival)
    change = (own[tours] / rival[tours] - 1).mean() if tours.any() else np.nan
    lacking = np.isinf(own).sum(), np.isinf(rival).sum()
    return *(each.sum() for each in outcomes), given - len(own), *lacking, change


def contestants(cases: pd.DataFrame) -> pd.DataFrame:
    """A solver that skipped every instance took no part."""
    return cases[cases.groupby(["start", "solver"], observed=True)["attempted"].transform("any")]


def better(data: pd.DataFrame) -> pd.Series:
    """The winner of each duel, or "" if it could be chance or the winner alone lacks tours.

    Where the mean difference is given, it must point the same way.
    """
    ahead = data["wins"] > data["losses"]
    lacks, rival_lacks = data["no_tour"] > 0, data["rival_no_tour"] > 0
    barred = (lacks != rival_lacks) & (lacks == ahead)
    if "mean_difference" in data:
        barred |= (data["mean_difference"] > 0).where(ahead, data["mean_difference"] < 0)
    winner = data["solver"].astype(str).where(ahead, data["against"].astype(str))
    return winner.where((data["p_holm"] < LEVEL) & ~barred, "")


def cost_changes(data: pd.DataFrame) -> list[str]:
    changes = data["mean_cost_change"]
    return [text.NOTHING if np.isnan(x) else text.difference(100 * x, 2) + "%" for x in changes]


def paired(cases: pd.DataFrame, rivals: Mapping[str, str], within: Sequence[str]) -> pd.DataFrame:
    """`cases` with what each did beside its rival. One without a rival counts as not attempted."""
    keys = ["start", *within, "key", "against"]
    cases = cases.assign(against=cases["solver"].astype(object).map(rivals).astype(object))
    theirs = cases.assign(against=cases["solver"].astype(object)).set_index(keys)
    theirs = theirs[["ratio", "seconds", "finished"]].add_prefix("rival_")
    cases = cases.join(theirs, on=keys)
    return cases.assign(
        attempted=cases["attempted"] & cases["against"].notna(),
        difference=cases["ratio"] - cases["rival_ratio"],
        slowdown=cases["seconds"] / cases["rival_seconds"].where(cases["rival_seconds"] > 0),
        both_finished=cases["finished"] & cases["rival_finished"].eq(True),
    )
