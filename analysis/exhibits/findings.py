"""A summary of every solver: its guarantee, its mean and worst ratio, and its time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tsp12.analysis.exhibits.coverage import instances
from tsp12.analysis.query.summary import USUAL, published, ranked, summarise
from tsp12.analysis.query.tables import (
    Layout,
    dagger_note,
    instance_column,
    marked,
    tabulate,
    value_columns,
)
from tsp12.analysis.query.values import DIVISORS, RATIO, TIME, WORST
from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column, guarantee_column, start_column
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import KINDS, Experiment

#: The values that are shown on each basis.
SHOWN = {"optimum": USUAL, "bound": (RATIO, WORST, TIME)}
CAPTIONS = {
    "optimum": (
        "A mean is over k of the N instances that the solver was run on. The share solved "
        "optimally and the median time are over all N, so a failure counts against it."
    ),
    "bound": "Only instances whose optimum is unknown. The true ratios are at most these.",
}
#: What the headline has for each kind of instance, in columns such as `mean_ratio_random`.
BY_KIND = ["mean_ratio", "worst_ratio", "worst_planted_ratio", "rated", "attempted"]
_ENDINGS = {
    "timeout": "timed out",
    "memory": "ran out of memory",
    "skipped": "skipped",
    "error": "failed",
    "invalid": "gave an invalid answer",
}


def overview(experiment: Experiment, basis: str) -> pd.DataFrame:
    """A row for each start and solver: its runs in all, and its summary on one basis."""
    runs, cases = experiment.runs, experiment.cases
    keys = ["start", "solver"]
    counts = runs.groupby(keys, observed=True)["finished"].agg(runs="size", finished_runs="sum")
    summary = summarise(cases, keys, basis=basis).set_index(keys)
    if basis == "bound" and summary["worst_ratio"].isna().all():
        summary = summary[:0]
    data: pd.DataFrame = counts.join(
        summary, how="left" if basis == "optimum" else "inner"
    ).reset_index()
    for column in ("guarantee_basis", "guarantee"):
        data.insert(2, column, experiment.solvers[column][data["solver"]].to_numpy())
    counted = dict.fromkeys(["instances", "finished", "rated", "attempted"], "Int64")
    # A solver that skipped everything has no summary.
    comparable = data["comparable"].astype("boolean").fillna(False).astype(bool)
    return ranked(data.astype(counted).assign(comparable=comparable), ["start"])


def main_basis(experiment: Experiment) -> str:
    """Ratios are to optima if there are any, or else to bounds."""
    bases = set(experiment.runs["basis"][experiment.runs["n"] >= 3])
    return "bound" if bases == {"bound"} else "optimum"


def extent(experiment: Experiment) -> str:
    runs = experiment.runs
    return (
        f"{text.counted(len(runs), 'run')} of {text.counted(runs['twin'].nunique(), 'solver')} on "
        f"{text.counted(runs['key'].nunique(), experiment.noun)} in "
        f"{text.counted(runs['family'].nunique(), 'family', 'families')}, with n = "
        f"{text.span(runs['n'].min(), runs['n'].max())}."
    )


def sentences(experiment: Experiment) -> Iterator[str]:
    runs = experiment.runs
    yield from _on_kinds(experiment)
    if unfinished := runs["status"][~runs["finished"]].value_counts().sort_index().to_dict():
        listed = ", ".join(
            f"{count:,} {_ENDINGS[str(status)]}" for status, count in unfinished.items()
        )
        opening = "Not every run" if runs["finished"].any() else "No run"
        yield f"{opening} finished: {listed}."
    if held := int((runs["ratio"].notna() & ~runs["finished"]).sum()):
        yield (
            f"The ratios include {text.counted(held, 'tour')} that an inexact solver held at a "
            "timeout. A guarantee does not cover such a tour."
        )


def _on_kinds(experiment: Experiment) -> Iterator[str]:
    """Only solvers with a ratio on every instance can be named best, and ties are all named."""
    cases = experiment.cases[~experiment.cases["exact"]]
    overall = summarise(cases, ["start", "solver"]).query("start == 'computed' and comparable")
    means = summarise(cases, ["start", "kind", "solver"]).dropna(subset="mean_ratio")
    means = means[(means["start"] == "computed") & means["solver"].isin(overall["solver"])]
    for kind, rows in means.groupby("kind", observed=True):
        shown = rows["solver"].astype(str).groupby(rows["mean_ratio"].map(text.ratio))
        ends = [f"{mean} for {text.names(names)}" for mean, names in shown]
        spread = f"runs from {ends[0]} to {ends[-1]}" if len(ends) > 1 else f"is {ends[0]}"
        noun = f"{kind} instance" if len(kinds(experiment, "optimum")) > 1 else "instance"
        yield (
            f"On the {text.counted(rows['rated'].max(), noun)} with a known optimum, the mean "
            f"ratio of the inexact solvers {spread}."
        )


def kinds(experiment: Experiment, basis: str) -> dict[str, int]:
    """How many instances on that basis there are of each kind that has any."""
    runs = experiment.runs[experiment.runs["basis"] == basis]
    counts = runs.groupby("kind", observed=True)["key"].nunique()
    return {str(kind): int(count) for kind, count in counts.items()}


def summary_scope(experiment: Experiment, basis: str, *notes: str) -> str:
    covered = experiment.scope(experiment.runs[experiment.runs["basis"] == basis])
    return "; ".join([f"Means of cost / {DIVISORS[basis]} on {covered}", *notes])


def findings_table(experiment: Experiment, basis: str) -> Tabular:
    data = overview(experiment, basis)
    naming = [*start_column(data), Column.of_names("Solver", marked(data["solver"], data))]
    columns = [*naming, guarantee_column(data), *value_columns(data, SHOWN[basis])]
    if basis == "bound":
        name, title = "findings-bound", "Ratio to the best lower bound"
        data = data.drop(columns=["runs", "finished_runs", "optimal_share"])
    else:
        name, title = "findings", "Ratio to the optimum"
        counts = zip(data["finished_runs"], data["runs"], strict=True)
        columns.append(Column("Runs finished", [f"{k:,}/{n:,}" for k, n in counts]))
    about = name, title, CAPTIONS[basis], summary_scope(experiment, basis)
    return Tabular(*about, published(data), columns, len(naming), notes=dagger_note(data, RATIO))


def kind_table(experiment: Experiment) -> Tabular:
    """Empty unless there are several kinds."""
    cases = experiment.cases[experiment.cases["start"] == "computed"]
    several = len(kinds(experiment, "optimum")) > 1
    summary = ranked(summarise(cases if several else cases[:0], ["kind", "solver"]), ["kind"])
    return tabulate(
        "findings-by-kind",
        "Random and adversarial instances apart",
        "From computed starts. An adversarial family was built to be hard for some solver.",
        summary_scope(experiment, "optimum"),
        summary,
        Layout({"kind": "Kind", "solver": "Solver"}),
    )


def headline_table(experiment: Experiment) -> Tabular:
    basis = main_basis(experiment)
    data = _digest(experiment, basis)
    optimal = data["optimal_share"] if basis == "optimum" else [np.nan] * len(data)
    counts = kinds(experiment, basis)
    apart = counts if len(counts) > 1 else {}

    def ratios(heading: str, column: str) -> Column:
        return Column(heading, list(map(text.ratio, data[column])))

    columns = [
        Column.of_names("Solver", marked(data["solver"], data)),
        guarantee_column(data),
        instance_column(data),
        *(ratios(f"Mean, {kind}", f"mean_ratio_{kind}") for kind in apart),
        ratios("Mean ratio" if basis == "optimum" else "Mean ratio to bound", "mean_ratio"),
        ratios("Worst", "worst_ratio"),
        ratios("Worst, planted", "worst_planted_ratio"),
        Column("Optimal", list(map(text.share, optimal))),
        Column("Median time", list(map(text.seconds, data["median_seconds"]))),
    ]
    mix = [text.listed([f"{count:,} {kind}" for kind, count in apart.items()])] if apart else []
    caption = " ".join([CAPTIONS[basis], *instances.on_checks(experiment)])
    about = "headline", "Every solver in short", caption, summary_scope(experiment, basis, *mix)
    return Tabular(*about, data, columns, folded=True, notes=dagger_note(data, RATIO))


def _digest(experiment: Experiment, basis: str) -> pd.DataFrame:
    """A row for each solver with computed starts, which also has the worst of its twin."""
    solvers = experiment.solvers
    labels = solvers.index[solvers.index.isin(solvers["twin"])]

    def by_twin(data: pd.DataFrame) -> pd.DataFrame:
        data = data.assign(solver=solvers["twin"][data["solver"]].to_numpy())
        computed, planted = (
            data[data["start"] == start].set_index("solver").reindex(labels)
            for start in ("computed", "planted")
        )
        computed = computed.astype({"rated": "Int64", "attempted": "Int64"})
        return computed.assign(worst_planted_ratio=planted["worst_ratio"])

    overall = by_twin(overview(experiment, basis))
    wanted = ["mean_ratio", "worst_ratio", "worst_planted_ratio", "optimal_share", "median_seconds"]
    digest = overall[wanted].assign(
        comparable=overall["comparable"].ne(False),  # It is missing for planted starts alone.
        basis=basis,
        guarantee_basis=solvers["guarantee_basis"],
    )
    digest.insert(0, "guarantee", solvers["guarantee"])
    digest = digest.join(overall[["rated", "attempted"]])
    by_kind = summarise(experiment.cases, ["start", "kind", "solver"], basis=basis)
    for kind in KINDS:
        part = by_twin(by_kind[by_kind["kind"] == kind])
        digest = digest.join(part[BY_KIND].add_suffix(f"_{kind}"))
    return ranked(digest.reset_index(), [])
