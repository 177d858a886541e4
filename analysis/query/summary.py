"""From cases to a row for each group. The rules that keep a comparison fair are all here."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsp12.analysis.names import natural
from tsp12.analysis.query.statistics import mean_interval, share_interval
from tsp12.analysis.query.values import HAMILTONIAN, OPTIMAL, RATIO, TIME, WORST, Value
from tsp12.analysis.request import is_of_solver

#: What the report says of a solver, unless it is asked for something else.
USUAL = (RATIO, WORST, OPTIMAL, TIME)
#: Starts the name of a user's axis, which could otherwise be that of one of our columns.
AXIS = "@"
#: A start is a solver's choice, so `panel`, which names it, does not narrow what a solver owes.
_OF_SOLVER = ("panel", "twin", "guarantee", "guarantee_basis")


def describes_solver(key: str) -> bool:
    return key.removeprefix("_") in _OF_SOLVER or is_of_solver(key.removeprefix(AXIS))


def summarise(
    cases: pd.DataFrame,
    keys: Sequence[str],
    values: Sequence[Value] = USUAL,
    basis: str = "optimum",
) -> pd.DataFrame:
    """A row for each group of `keys` in which a case was attempted, in the keys' natural order.

    A ratio is taken over the group's `instances` on one basis, of which `rated` have one. A share
    or a time is over all that were `attempted`, so that failing on an instance, or not knowing its
    optimum, cannot flatter a solver. A row is `comparable` if it has its first value on every
    instance that any solver was given. So pass the cases that were not attempted too.

    Columns that start with an underscore are for laying the rows out, and `published` drops them.
    """
    cases = cases[cases["basis"] == basis] if basis == "bound" else cases
    cases = cases.reset_index(drop=True)
    field = group_numbers(cases, [key for key in keys if not describes_solver(key)])
    tried = cases[cases["attempted"]]
    group = group_numbers(tried, keys)
    summary = tried.groupby(group)[list(keys)].first()
    fields = field[tried.index].groupby(group).first()

    for value in values:
        owed = (cases["basis"] == basis) | (not value.on_basis)
        numbers = tried[value.source].where(owed).groupby(group)
        needed = tried[value.needs or value.source]
        has = (needed if needed.dtype == bool else needed.notna()) & owed[tried.index]
        total = fields.map(cases["key"].where(owed).groupby(field).nunique())
        if value is values[0]:
            summary["instances"] = owed[tried.index].groupby(group).sum()
            summary["finished"] = (tried["finished"] & owed[tried.index]).groupby(group).sum()
            summary["rated"], summary["_owed"] = has.groupby(group).sum(), total
        summary[value.column] = numbers.agg(value.statistic)
        if value.column == OPTIMAL.column:
            known = (tried["basis"] == basis).groupby(group).any()
            summary[value.column] = summary[value.column].where(known)
        elif value.statistic == "mean":
            interval = share_interval if value.column == HAMILTONIAN.column else mean_interval
            ends = np.array([interval(each) for _, each in numbers]).reshape(-1, 2)
            summary[[f"{value.column}_low", f"{value.column}_high"]] = ends
        summary[completeness(value)] = has.groupby(group).sum() == total
    return summary.assign(
        attempted=group.value_counts(),
        comparable=summary[completeness(values[0])],
        _graphs=fields.map(cases["key"].groupby(field).nunique()),
        _exact=tried["exact"].groupby(group).all(),
    ).reset_index(drop=True)


def completeness(value: Value) -> str:
    """The column that says whether a row has `value` on every instance."""
    return f"_has_{value.column}"


def published(summary: pd.DataFrame) -> pd.DataFrame:
    """With the columns, and the names, that a CSV file has."""
    kept = summary[[column for column in summary.columns if not column.startswith("_")]]
    plain = {column: column.removeprefix(AXIS) for column in kept.columns if column[0] == AXIS}
    clash = {column: f"axis_{name}" for column, name in plain.items() if name in kept.columns}
    return kept.rename(columns=plain | clash)


def ranked(rows: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """In each group of `keys`, the rows that are not `comparable` go below those that are."""
    lacking, groups = ~rows["comparable"].to_numpy(dtype=bool), group_numbers(rows, keys)
    order = np.lexsort([lacking, groups.to_numpy()])
    return rows.iloc[order].reset_index(drop=True)


def in_order(rows: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    return rows.iloc[group_numbers(rows, keys).argsort(kind="stable")].reset_index(drop=True)


def group_numbers(rows: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """Each row's group. Numbers sort as numbers, even within names, and a missing key is last."""
    ranks = pd.DataFrame({"all": 0} | {key: _ranks(rows[key]) for key in keys}, rows.index)
    return ranks.groupby(list(ranks.columns)).ngroup()


def _ranks(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.where(column.notna(), len(column.cat.categories))
    is_number = pd.api.types.is_numeric_dtype(column)
    order = sorted(column.dropna().unique(), key=None if is_number else natural)
    return _ranks(column.astype(pd.CategoricalDtype(order)))


def on_basis(cases: pd.DataFrame, basis: str) -> pd.DataFrame:
    """The cases on that basis, or none if none of them has a ratio."""
    chosen = cases[cases["basis"] == basis]
    return chosen if chosen["worst_ratio"].notna().any() else chosen[:0]


def typical_size(frame: pd.DataFrame) -> pd.Series:
    """The n at which a size class is plotted."""
    size: pd.Series = (frame["n_min"] * frame["n_max"]) ** 0.5
    return size
