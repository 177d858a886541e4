"""Summaries of cases, which the tables and figures share."""

from collections.abc import Iterable

import pandas as pd

from tsp12.analysis.statistics import mean_interval


def summarise(cases: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A row for each group. The cases must have one basis, since ratios are averaged."""
    if cases["basis"].nunique() > 1:
        raise ValueError("ratios to optima and ratios to bounds cannot be averaged together")
    groups = cases.groupby(keys, observed=True)
    summary = groups.agg(
        instances=("key", "size"),
        finished=("finished", "sum"),
        mean_ratio=("ratio", "mean"),
        worst_ratio=("worst_ratio", "max"),
        optimal_share=("optimal", "mean"),
        median_seconds=("seconds", "median"),
    )
    insert_interval(summary, "mean_ratio", groups["ratio"])
    return summary.reset_index()


def insert_interval(
    table: pd.DataFrame, mean: str, groups: Iterable[tuple[object, pd.Series]]
) -> None:
    """Put the ends of each group's interval after the column `mean`, as `_low` and `_high`."""
    intervals = [mean_interval(values) for _, values in groups]
    place = list(table.columns).index(mean)
    table.insert(place + 1, f"{mean}_low", [low for low, _ in intervals])
    table.insert(place + 2, f"{mean}_high", [high for _, high in intervals])


def compare(cases: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Like `summarise` by `keys` and solver, but over the instances that the solvers share.

    `comparable` is false for a solver that had to be averaged over its own instances instead.
    The worst ratio is over all instances either way.
    """
    tried = cases[cases["attempted"]]
    parts = [_on_shared_instances(part) for _, part in tried.groupby(keys, observed=True)]
    shared = pd.concat(parts) if parts else tried.assign(comparable=True)
    keys = [*keys, "solver"]
    summary = summarise(shared, keys).set_index(keys)
    summary["worst_ratio"] = tried.groupby(keys, observed=True)["worst_ratio"].max()
    summary["comparable"] = shared.groupby(keys, observed=True)["comparable"].all()
    summary["comparable"] |= summary["mean_ratio"].isna()  # There is no mean to warn about.
    return summary.reset_index()


def _on_shared_instances(cases: pd.DataFrame) -> pd.DataFrame:
    """Shared instances are those with a ratio from each inexact solver that has one on over half.

    Exact solvers, and those that mostly fail or skip, would leave only the easy instances.
    """
    done = cases[cases["ratio"].notna() & ~cases["exact"]]
    counts = done["solver"].value_counts()
    peers = counts.index[2 * counts > cases["key"].nunique()]
    answers = done["key"][done["solver"].isin(peers)].value_counts()
    shared = cases["key"].map(answers).fillna(0) == len(peers)
    size = cases["key"][shared].nunique()
    counted = shared & (cases["ratio"].notna() | cases["exact"])
    covered = counted.groupby(cases["solver"], observed=True).transform("sum")
    comparable = (covered == size) & (size > 0)
    return cases.assign(comparable=comparable)[shared | ~comparable]


def on_basis(cases: pd.DataFrame, basis: str) -> pd.DataFrame:
    """The cases on that basis, or none if none of them has a ratio."""
    chosen = cases[cases["attempted"] & (cases["basis"] == basis)]
    return chosen if chosen["worst_ratio"].notna().any() else chosen[:0]


def typical_size(frame: pd.DataFrame) -> pd.Series:
    """The n at which a size class is plotted."""
    size: pd.Series = (frame["n_min"] * frame["n_max"]) ** 0.5
    return size
