"""What the page opens with: how the leading solvers compare, and whether a guarantee broke."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import pandas as pd

from tsp12.analysis.exhibits import findings, head_to_head
from tsp12.analysis.exhibits.coverage import instances
from tsp12.analysis.names import BUILT_IN
from tsp12.analysis.query import duels
from tsp12.analysis.query.requested_table import requested_table
from tsp12.analysis.query.selection import baselines, labels_of
from tsp12.analysis.query.summary import published, summarise
from tsp12.analysis.query.tables import dagger_note, marked, value_columns
from tsp12.analysis.query.values import DIVISORS, OPTIMAL, RATIO, TIME, WORST
from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column, guarantee_column
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.request import ReportRequest, TableRequest, chosen
from tsp12.analysis.runs import LIMITS, Experiment
from tsp12.audit.stored import read_provenance

#: These lead where the config names none: the papers' algorithms, and the exact baseline.
_USUAL = {False: ("amp76", "amp87", "py76", "exact"), True: ("paluch54", "pez43", "exact")}
#: With no more solvers than this, all of them lead.
_FEW = 6


def leaders(experiment: Experiment, request: ReportRequest) -> list[str]:
    """The config's choice; or else the user's own solvers and variants, and then the usual ones."""
    solvers = experiment.solvers
    named = [x for x in chosen(request.solvers, labels_of(experiment)) if x in solvers.index]
    if named:
        return named
    solvers = solvers[solvers.index == solvers["twin"]]
    solvers = solvers[solvers["start"] == solvers["start"].min()]
    own = [label for label, name in solvers["algorithm"].items() if name not in BUILT_IN]
    own += [label for label in solvers.index if label not in (*BUILT_IN, *own)]
    usual = [x for x in _USUAL[bool(experiment.runs["directed"].any())] if x in solvers.index]
    first = [*own[:_FEW], *baselines(experiment, request).values(), *usual]
    rest = solvers.index[:_FEW] if len(solvers) <= _FEW or not first else []
    return list(dict.fromkeys(map(str, [*first, *rest])))


def leader_table(experiment: Experiment, request: ReportRequest) -> Tabular:
    basis, labels = findings.main_basis(experiment), leaders(experiment, request)
    rows = findings.overview(experiment, basis).sort_values("start", kind="stable")
    rows = rows.drop_duplicates("solver").astype({"solver": object}).set_index("solver")
    data = rows.loc[[label for label in labels if label in rows.index]].reset_index()
    data = data.join(_weakest_families(experiment, basis), on=["start", "solver"])
    weakest = [
        "" if pd.isna(family) else f"{family}: {text.ratio(mean)}"
        for family, mean in zip(data["worst_family"], data["worst_family_mean"], strict=True)
    ]
    values = [RATIO, WORST, OPTIMAL, TIME] if basis == "optimum" else [RATIO, WORST, TIME]
    columns = [
        Column.of_names("Solver", marked(data["solver"], data)),
        guarantee_column(data),
        *value_columns(data, values, intervals=False),
        Column.of_names("Highest mean on", weakest),
    ]
    caption = f"A ratio is a tour's cost over the {DIVISORS[basis]}, so lower is better."
    scope, notes = findings.summary_scope(experiment, basis), dagger_note(data, RATIO)
    data = published(data)
    return Tabular("leaders", "The leading solvers", caption, scope, data, columns, notes=notes)


def _weakest_families(experiment: Experiment, basis: str) -> pd.DataFrame:
    """For each solver, the family on which its mean ratio is highest, if that is above 1."""
    means = summarise(experiment.family_cases, ["start", "solver", "family"], [RATIO], basis)
    means = means[means["mean_ratio"] > 1].sort_values("mean_ratio", ascending=False, kind="stable")
    worst = means.astype({"solver": object}).drop_duplicates(["start", "solver"])
    worst = worst.set_index(["start", "solver"])[["family", "mean_ratio"]]
    return worst.set_axis(["worst_family", "worst_family_mean"], axis="columns")


def family_tables(experiment: Experiment, request: ReportRequest) -> Iterator[Tabular]:
    labels = leaders(experiment, request)
    inexact = [label for label in labels if not experiment.solvers["exact"][label]]
    wanted = TableRequest.model_validate(
        {"rows": "family", "columns": "solver", "solvers": inexact or labels}
        | {"basis": findings.main_basis(experiment)}
    )
    if table := requested_table("leaders-by-family", experiment, wanted, request):
        yield replace(table, title="The leading solvers, family by family")


def sentences(experiment: Experiment, request: ReportRequest) -> Iterator[str]:
    labels = leaders(experiment, request)
    yield from _on_the_means(experiment, labels)
    yield from on_the_baseline(experiment, request)
    yield from _on_guarantees(experiment)
    yield from on_limits(experiment.solvers)
    yield from on_machines(experiment)
    yield from instances.warnings(experiment)


def _on_the_means(experiment: Experiment, labels: list[str]) -> Iterator[str]:
    """Only a solver with a ratio on every instance is ranked."""
    basis = findings.main_basis(experiment)
    rows = findings.overview(experiment, basis)
    rows = rows[rows["solver"].isin(labels) & (rows["start"] == rows["start"].min())]
    rows = rows[rows["attempted"] > 0].fillna({"rated": 0})
    exact = rows["guarantee"] == "1/1"
    ranking = rows[rows["comparable"] & ~exact].dropna(subset="mean_ratio")
    ranking = ranking.sort_values("mean_ratio", kind="stable")
    if len(ranking):
        means = ranking["solver"].groupby(ranking["mean_ratio"].map(text.ratio), sort=False)
        ends = [f"{mean} for {text.names(names)}" for mean, names in means]
        count = text.counted(ranking["rated"].max(), experiment.noun)
        yield f"On {count}, the mean of cost / {DIVISORS[basis]} is {text.listed(ends)}."
    for row in rows[exact | ~rows["comparable"]].to_dict("records"):
        name = text.printable(row["solver"])
        if row["guarantee"] == "1/1":
            solved = experiment.cases["finished"][experiment.cases["solver"] == row["solver"]].sum()
            yield f"{name} proved the optimum of {text.out_of(solved, row['attempted'])} instances."
        else:
            owed = text.out_of(row["rated"], int(row["_owed"]))
            yield f"{name} has a ratio on only {owed} instances, and so is not ranked."


def on_the_baseline(experiment: Experiment, request: ReportRequest) -> Iterator[str]:
    """For each of the first few leaders that is not exact: its score, and where it comes from."""
    overall = head_to_head.against_baselines(experiment, request)
    families = head_to_head.against_baselines(experiment, request, by_family=True)
    labels = [x for x in leaders(experiment, request) if not experiment.solvers["exact"][x]]
    rows = overall.assign(winner=duels.better(overall)).set_index("solver")
    for label in [label for label in labels if label in rows.index][:_FEW]:
        row = rows.loc[[label]].to_dict("records")[0]
        verdicts = {label: "is better than", row["against"]: "is worse than"}
        verdict = verdicts.get(row["winner"], "is not shown to be better or worse than")
        p = text.p_value(row["p_holm"])
        yield (
            f"{text.printable(label)} {verdict} {text.printable(row['against'])}: "
            f"{text.counted(row['wins'], 'win')}, {text.counted(row['ties'], 'tie')} and "
            f"{text.counted(row['losses'], 'loss', 'losses')}, p {p if '<' in p else f'= {p}'}."
            + _extremes(families[families["solver"] == label])
        )


def _extremes(families: pd.DataFrame) -> str:
    changes = families.set_index("family")["mean_cost_change"].dropna()
    if len(changes) < 2:
        return ""
    ends = {"gains": changes[changes < 0].nsmallest(1), "loses": changes[changes > 0].nlargest(1)}
    said = [
        f"{verb} most on {text.names([family])} ({text.difference(100 * change, 1)}% in cost)"
        for verb, end in ends.items()
        for family, change in end.items()
    ]
    return f" It {text.listed(said)}." if said else ""


def _on_guarantees(experiment: Experiment) -> Iterator[str]:
    runs = experiment.runs
    bound = runs[runs["finished"] & (runs["guarantee"] != "") & runs["optimum"].notna()]
    limits = {each: Fraction(each) for each in bound["guarantee"].unique()}
    broken = [
        int(cost) > limits[guarantee] * int(optimum)
        for cost, guarantee, optimum in zip(
            bound["cost"], bound["guarantee"], bound["optimum"], strict=True
        )
    ]
    checked = f"{text.counted(len(bound), 'finished run')} with a guarantee and a known optimum"
    if any(broken):
        first = bound[broken].iloc[0]
        yield (
            f"The guarantee is broken in {sum(broken):,} of {checked}, such as "
            f"{text.printable(first['solver'])} on {text.printable(first['instance'])}."
        )
    elif broken:
        yield f"The guarantee holds in {'all ' * (len(bound) > 1)}{checked}."
    solvers = experiment.solvers
    if claimed := list(solvers.index[solvers["guarantee_basis"] == "claimed"]):
        yield (
            f"The guarantee of {text.names(claimed)} is only claimed. Runs can refute such a "
            "claim, but not prove it."
        )


def on_machines(experiment: Experiment) -> Iterator[str]:
    """Nothing, if all the runs were made on one kind of CPU by one release."""
    places = read_provenance(experiment.source.path.parent).get("run_environments")
    places = [x for x in places if isinstance(x, dict)] if isinstance(places, list) else []
    if len(cpus := sorted({str(each["cpu"]) for each in places if each.get("cpu")})) > 1:
        yield f"The times are from different machines, and do not compare: {text.names(cpus)}."
    versions = (each.get("versions") for each in places)
    if len(releases := {str(x.get("tsp12")) for x in versions if isinstance(x, dict)}) > 1:
        yield f"The runs are from different releases of tsp12: {text.names(sorted(releases))}."


def on_limits(solvers: pd.DataFrame) -> Iterator[str]:
    """Nothing, if these solvers all had the same limits."""
    limits = solvers[solvers["limit_threads"].notna()][LIMITS]
    spell = {
        "limit_seconds": lambda x: "no time limit" if pd.isna(x) else text.seconds(x),
        "limit_memory_mb": lambda x: "no memory limit" if pd.isna(x) else f"{x:,.0f} MB",
        "limit_threads": lambda x: text.counted(int(x), "thread"),
    }
    if not (differing := [name for name in LIMITS if limits[name].nunique(dropna=False) > 1]):
        return
    spelled = pd.concat([limits[name].map(spell[name]) for name in differing], axis="columns")
    groups = spelled.index.to_series().groupby(spelled.agg(" and ".join, axis="columns"))
    *few, (usual, many) = sorted(groups, key=lambda group: len(group[1]))
    parts = [f"{text.names(labels)} had {limit}" for limit, labels in few]
    parts += [f"{text.names(many) if len(many) < 3 else 'the others'} had {usual}"]
    yield f"The limits differ: {'; '.join(parts)}."
