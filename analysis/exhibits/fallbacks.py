"""Where an algorithm's first attempt was not enough: stars, unproved covers, and repair."""

from collections.abc import Iterator

import pandas as pd

from tsp12.analysis.query.summary import in_order
from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment

_KEYS = ["solver", "start", "family"]


def sentences(experiment: Experiment) -> Iterator[str]:
    runs = experiment.runs
    if (runs["stars"] > 0).any():
        yield f"The star construction gave the tour on {_by_solver(runs, 'stars')}."
    if (runs["cover_gap"] > 0).any():
        unproved = _by_solver(runs, "cover_gap")
        yield f"The triangle-free cover was not proved maximum on {unproved}."
    if repaired := int(runs["repaired"].sum()):
        yield f"Repair, a local search of earlier versions, ran in {text.counted(repaired, 'run')}."


def _by_solver(runs: pd.DataFrame, count: str) -> str:
    """On how many of each solver's instances `count` is above 0."""
    used = runs[runs[count].notna()].groupby(["solver", "key"], observed=True)[count].max() > 0
    solvers = used.groupby("solver", observed=True)
    return ", ".join(
        f"{text.out_of(int(each.sum()), len(each))}{' instances' * (place == 0)} "
        f"for {text.printable(str(label))}"
        for place, (label, each) in enumerate(pair for pair in solvers if pair[1].any())
    )


def _where_positive(experiment: Experiment, count: str) -> tuple[pd.DataFrame, list[Column], str]:
    """A row for each solver and family in which `count` is above 0, with its worst instance."""
    runs = experiment.runs[experiment.runs[count].notna()]
    hits = runs[runs[count] > 0].sort_values([count, "n"], ascending=[False, True], kind="stable")
    groups = hits.groupby(_KEYS, observed=True)
    data = groups.agg(
        instances=("key", "nunique"),
        n_min=("n", "min"),
        n_max=("n", "max"),
        largest=(count, "max"),
        witness=("instance", "first"),
        witness_file=("instance_file", "first"),
    )
    totals = runs.groupby(_KEYS, observed=True)["key"].nunique()
    data.insert(1, "family_instances", totals.reindex(data.index))
    data = in_order(data.assign(panel=groups["panel"].first()).reset_index(), _KEYS)
    columns = [
        Column.of_names("Solver", data["solver"]),
        Column.of_names("Family", data.pop("panel")),
        Column("Instances", list(map(text.out_of, data["instances"], data["family_instances"]))),
        Column("n", list(map(text.span, data["n_min"], data["n_max"]))),
        Column.of_files("Witness", data["witness"], data["witness_file"]),
    ]
    return data, columns, experiment.scope(hits)


def star_table(experiment: Experiment) -> Tabular:
    data, columns, scope = _where_positive(experiment, "stars")
    caption = (
        "The instances on which some run's tour came from the star construction: the colouring "
        "gave no certified tour, or finish=stars skipped it. The witness is the smallest."
    )
    data = data.drop(columns="largest")
    return Tabular("stars", "Tours from the stars", caption, scope, data, columns, keys=2)


def cover_gap_table(experiment: Experiment) -> Tabular:
    data, columns, scope = _where_positive(experiment, "cover_gap")
    columns.insert(-1, Column("Largest gap", [f"{gap:,.0f}" for gap in data["largest"]]))
    caption = (
        "The instances on which some run's triangle-free cover was not proved maximum. The gap is "
        "the number of edges by which it is short of its proved upper bound."
    )
    data = data.rename(columns={"largest": "largest_gap"})
    return Tabular("cover-gaps", "Covers not proved maximum", caption, scope, data, columns, keys=2)


def repair_table(experiment: Experiment) -> Tabular:
    """Empty but for results of the first release."""
    runs = experiment.runs[experiment.runs["finished"]]
    repaired = runs[runs["repaired"] == 1]
    groups = repaired.groupby(_KEYS, observed=True)
    data = groups.agg(
        repaired=("key", "size"),
        n_min=("n", "min"),
        n_max=("n", "max"),
        mean_cost_before=("cost_before_repair", "mean"),
        mean_cost_after=("cost", "mean"),
    )
    data = data.join(
        runs.groupby(_KEYS, observed=True).size().rename("finished_runs")
    ).reset_index()
    columns = [
        Column.of_names("Solver", data["solver"]),
        Column.of_names("Family", groups["panel"].first()),
        Column("Runs repaired", list(map(text.out_of, data["repaired"], data["finished_runs"]))),
        Column("n", list(map(text.span, data["n_min"], data["n_max"]))),
        Column("Mean cost before", [f"{cost:,.2f}" for cost in data["mean_cost_before"]]),
        Column("Mean cost after", [f"{cost:,.2f}" for cost in data["mean_cost_after"]]),
    ]
    caption = "The finished runs in which repair ran, and the cost of their tours before and after."
    return Tabular("repairs", "Repairs", caption, experiment.scope(repaired), data, columns, keys=2)
