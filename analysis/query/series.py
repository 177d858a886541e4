"""Cutting a family into series, so that a trend compares like with like.

Suppose that gnp has degrees 2 and 20 at n = 100, but only degree 2 at n = 1,000. A mean at each n
would show the change of degree as an effect of n. So the two degrees become two series.
"""

from collections.abc import Iterator, Sequence
from math import prod
from typing import Literal

import numpy as np
import pandas as pd

from tsp12.analysis.names import natural
from tsp12.analysis.query.summary import in_order, summarise
from tsp12.analysis.query.tables import Layout
from tsp12.analysis.query.values import Value
from tsp12.analysis.render import text
from tsp12.analysis.results import settings

Setting = tuple[tuple[str, str], ...]
BY_SIZE = Layout({"_panel": "Family", "_size": "n"}, {"_twin": ""}, counted=False)


def along(cases: pd.DataFrame, axis: Literal["n", "degree"], pool: bool = True) -> pd.DataFrame:
    """`cases` with a `panel` for each series along the size or the density.

    A setting is the values of the parameters that do not set the axis. With `pool`, settings share
    a series if their instances are spread along the axis in the same proportions. `parameters`
    then names the settings of the series, and `step` is a case's place on the axis.

    Give it the skipped cases too, so that the series do not depend on which solvers ran.
    """
    parts = [
        series
        for _, family in in_order(cases, ["start", "family"]).groupby("panel", sort=False)
        for series in _series(family, axis, pool)
    ]
    if not parts:
        return cases.assign(step=0.0)
    series = pd.concat(parts)
    # As categories, so that grouping keeps degree=3 before degree=20.
    return series.astype({"panel": pd.CategoricalDtype(series["panel"].unique())})


def by_size(series: pd.DataFrame, values: Sequence[Value], basis: str = "optimum") -> pd.DataFrame:
    """The summary that `BY_SIZE` lays out. A solver shares a column with its planted twin."""
    keys = ["start", "family", "panel", "parameters", "n_min", "n_max", "solver", "twin"]
    summary = summarise(series, keys, values, basis)
    summary["_size"] = list(map(text.span, summary["n_min"], summary["n_max"]))
    return summary.rename(columns={"panel": "_panel", "twin": "_twin"})


def with_trend(series: pd.DataFrame) -> pd.DataFrame:
    """The series in which some solver attempted at least two steps."""
    steps = series["step"].where(series["attempted"]).groupby(series["panel"], observed=True)
    return series[steps.transform("nunique") > 1]


def _series(cases: pd.DataFrame, axis: str, pool: bool) -> Iterator[pd.DataFrame]:
    graphs = cases.drop_duplicates("key").set_index("key")
    values = pd.DataFrame(list(map(settings, graphs["parameters"])), graphs.index).fillna("")
    sizes = ["n"] if "n" in values else _setting_it(values, graphs["n"])
    if axis == "n":
        moving, steps = sizes, graphs["n_min"]
    else:
        degree = 2 * graphs["m"] / graphs["n"]
        moving = _setting_it(values.drop(columns=sizes), degree)
        steps = _density_steps(values, moving, degree)
    fixed = values.drop(columns=moving)
    fixed = fixed.loc[:, fixed.nunique() > 1]
    rows = [tuple(zip(fixed.columns, row, strict=True)) for row in fixed.to_numpy()]

    groups: dict[object, dict[Setting, list[int]]] = {}
    for setting in sorted(set(rows), key=lambda each: [natural(value) for _, value in each]):
        keys = [key for key, row in zip(graphs.index, rows, strict=True) if row == setting]
        spread = frozenset(steps[keys].value_counts(normalize=True).items())
        groups.setdefault(spread if pool else setting, {})[setting] = keys
    for group in groups.values():
        name = _named(list(group))
        part = cases[cases["key"].isin([key for keys in group.values() for key in keys])]
        panel = part["panel"] + (f" {name}" if len(groups) > 1 else "")
        yield part.assign(panel=panel, parameters=name, step=part["key"].map(steps))


def _setting_it(values: pd.DataFrame, measure: pd.Series) -> list[str]:
    """The numeric parameter that `measure` follows most closely, or several that move as one."""
    numbers = values.apply(pd.to_numeric, errors="coerce").dropna(axis="columns")
    numbers = numbers.loc[:, numbers.nunique() > 1]
    if numbers.empty or measure.nunique() == 1:
        return []
    closeness = numbers.rank().corrwith(measure.rank()).abs().round(9)
    return list(closeness.index[closeness == closeness.max()])


def _density_steps(values: pd.DataFrame, moving: list[str], degree: pd.Series) -> pd.Series:
    """Instances with the same parameters take one step, whatever their luck."""
    if moving:
        return values.groupby(moving).ngroup()
    if len(values.columns):
        return pd.Series(0, values.index)
    return pd.Series(np.round(2 * np.log2(degree)), values.index)  # Files have no parameters.


def _named(group: list[Setting]) -> str:
    """`degree=2; 3; 8` for a grid of settings, and otherwise each in full."""
    grid = {name: dict.fromkeys(dict(each)[name] for each in group) for name, _ in group[0]}
    if prod(map(len, grid.values())) > len(group):
        return "; ".join(_named([setting]) for setting in group)
    spelled = {name: "; ".join(value or "default" for value in grid[name]) for name in grid}
    return " ".join(f"{name}={values}" for name, values in spelled.items())
