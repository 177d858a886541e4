"""From a request to its cases: the runs that it keeps, their axes, and the solvers it shows."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from tsp12.analysis.query.duels import paired
from tsp12.analysis.query.statistics import MIN_INSTANCES
from tsp12.analysis.query.summary import AXIS, group_numbers
from tsp12.analysis.query.values import Value
from tsp12.analysis.render import text
from tsp12.analysis.request import (
    COUNT,
    FEATURES,
    INSTANCE_AXES,
    OPTION,
    PAIRED_VALUES,
    SOLVER_AXES,
    ExhibitRequest,
    ReportRequest,
    chosen,
    feature_axis,
    is_of_solver,
    meets,
    parameter_axis,
)
from tsp12.analysis.runs import LIMITS, MAX_SIZES, Experiment, cases_of
from tsp12.errors import InputError, unknown

#: An axis with more than `MAX_SIZES` values is cut into at most this many classes.
_CLASSES = 8
NO_RUNS = "no run is left to show; look at its solvers, its axes and `where`"
_CAPITALISED = ("family", "kind", "instance", "solver", "algorithm", "options", "start", "seed")


def check(experiment: Experiment, wanted: ExhibitRequest, report: ReportRequest) -> None:
    """Raise an InputError if `wanted` names what neither half of the experiment has."""
    axes: dict[str, list[object]] = {name: [] for name in axis_names(experiment)}
    for axis in axes.keys() & wanted.where.keys():
        for part in experiment.parts:
            axes[axis] += axis_of(part, axis).dropna().unique().tolist()
    report.check_exhibit(wanted, labels_of(experiment), axes)
    numbers = experiment.source.runs.select_dtypes(["number", "boolean"]).columns
    for value in (each for each in wanted.values if each.startswith(COUNT)):
        # A program may report "nan" on some instances, and then its column is of text.
        count = value.removeprefix(COUNT)
        if count not in numbers and all(x.counts(count).isna().all() for x in experiment.parts):
            raise InputError(unknown("count", value, [COUNT + name for name in numbers]))


def key_of(axis: str) -> str:
    """The column of the cases that holds an axis."""
    return axis if axis == "solver" else AXIS + axis


def heading_of(axis: str) -> str:
    return axis.capitalize() if axis in _CAPITALISED else axis.removeprefix(OPTION)


def keys_for(cases: pd.DataFrame, axes: list[str]) -> list[str]:
    """The axes, with the range of each class. No two solvers, or starts, are ever pooled."""
    keys = [key_of(axis) + end for axis in axes for end in ("", "_min", "_max")]
    keys = list(dict.fromkeys([*(key for key in keys if key in cases), "solver"]))
    mixed = cases["start"][cases["attempted"]].groupby(cases["solver"], observed=True).nunique() > 1
    return [*keys, *["start"] * int(mixed.any() and "start" not in axes and any(cases["solver"]))]


def scope_of(experiment: Experiment, cases: pd.DataFrame, value: Value, basis: str) -> str:
    on_basis = (cases["basis"] == basis) | (basis == "optimum" and not value.on_basis)
    return experiment.scope(cases[cases["attempted"] & on_basis])


def title_of(wanted: ExhibitRequest, values: Sequence[Value], axes: list[str]) -> str:
    by = text.listed([axis.removeprefix(OPTION) for axis in axes if axis != "solver"])
    label = text.listed([value.label(wanted.basis) for value in values])
    return wanted.title or f"{label[0].upper()}{label[1:]}" + f" by {by}" * bool(by)


def axis_names(experiment: Experiment) -> list[str]:
    parameters = [*map(parameter_axis, experiment.source.parameters.columns)]
    features = [feature_axis(name, parameters) for name in FEATURES]
    return [*SOLVER_AXES, *INSTANCE_AXES, *parameters, *experiment.source.options, *features]


def axis_of(experiment: Experiment, name: str) -> pd.Series:
    """Where each run stands on an axis. It is missing where the axis does not apply."""
    source, runs = experiment.source, experiment.runs
    parameters = source.parameters.rename(columns=parameter_axis)
    if name in ("seed", "instance_seed"):
        column = source.runs.get(name, pd.Series(pd.NA, source.runs.index))
    elif name in (*SOLVER_AXES, *INSTANCE_AXES):
        special = {
            "directed": runs["directed"] != 0,
            "options": runs["options"].replace("", "none"),
        }
        return special.get(name, runs[name])
    elif name in parameters or name.startswith(OPTION):
        column = (source.options if name.startswith(OPTION) else parameters)[name]
    elif (feature := name.removeprefix("feature_")) in source.features:
        column = source.features[feature]
    else:
        raise InputError(f"{name} is unknown, as the results have no features.csv or instances/")
    return column.iloc[runs["row"].to_numpy()].set_axis(runs.index)


def select(
    experiment: Experiment, wanted: ExhibitRequest, report: ReportRequest, labels: list[str]
) -> pd.DataFrame:
    """The cases, with a column for each axis. Only those of `labels` count as attempted.

    The others stay, since they tell which graphs each solver should have had.
    """
    runs, within = _kept_runs(experiment, wanted)
    counts = [name for name in wanted.values if name.startswith(COUNT)]
    numbers = {name: experiment.counts(name.removeprefix(COUNT)) for name in counts}
    cases = cases_of(runs.assign(**numbers), within, counts)
    if wanted.of_graphs:
        graphs = cases.drop_duplicates([*within, "key"])
        return graphs.assign(
            solver="",
            attempted=True,
            finished=True,
            exact=False,
            optimum_per_vertex=graphs["optimum"] / graphs["n"],
            known_hamiltonian=graphs["hamiltonian"].fillna(0),
        )
    if set(wanted.values) & set(PAIRED_VALUES):
        cases = paired(cases, baselines(experiment, report), within)

    traits = _traits(experiment, wanted, labels)
    label = cases["solver"].astype(object)
    names = _series(experiment, traits)
    return cases.assign(
        **{
            AXIS + axis: traits[axis].reindex(label).array for axis in wanted.axes if axis in traits
        },
        solver=pd.Categorical(label.map(names), list(dict.fromkeys(names.values()))),
        attempted=cases["attempted"] & label.isin(traits.index),
    )


def shown_labels(
    experiment: Experiment, wanted: ExhibitRequest, report: ReportRequest
) -> list[str]:
    """The exhibit's own solvers; or else the report's; or else all with computed starts."""
    starts, every = experiment.solvers["start"], labels_of(experiment)
    if wanted.solvers:
        return chosen(wanted.solvers, every)
    widened = {*wanted.where} & {*SOLVER_AXES} or {*wanted.axes} & {*SOLVER_AXES} - {"solver"}
    leading = chosen(report.solvers, every)
    pool = starts.index if "start" in widened else starts.index[starts == starts.min()]
    if widened or not set(leading) & set(starts.index):
        return list(dict.fromkeys([*(each for each in leading if each in pool), *pool]))
    for axis in (each for each in wanted.axes if each.startswith(OPTION)):
        having = _of_solvers(experiment, axis).dropna()
        if having[having.index.isin(leading)].nunique() < 2:
            leading = [*(each for each in pool if each in having and each not in leading), *leading]
    return leading


def labels_of(experiment: Experiment) -> dict[str, str]:
    """Each label with its start, in both halves of an experiment with graphs and digraphs."""
    runs = experiment.source.runs.reindex(columns=["solver", "start"]).astype("string")
    starts = runs["start"].fillna("computed").groupby(runs["solver"]).min().to_dict()
    return {str(label): starts[label] for label in [*experiment.solvers.index, *starts]}


def baselines(experiment: Experiment, report: ReportRequest) -> dict[str, str]:
    """The baseline of each solver here that has one here, the leading solvers first."""
    every, here = labels_of(experiment), experiment.solvers.index
    pairs = report.baselines(every)
    order = [*chosen(report.solvers, every), *here]
    return {label: pairs[label] for label in order if label in here and pairs.get(label) in here}


def _kept_runs(experiment: Experiment, wanted: ExhibitRequest) -> tuple[pd.DataFrame, list[str]]:
    """The runs that pass the filters on instances, and their columns for the axes on instances."""
    runs = experiment.runs[experiment.runs["n"] >= 3]  # No solver owes a smaller graph a tour.
    for axis, condition in wanted.where.items():
        if not is_of_solver(axis):
            settings = axis_of(experiment, axis)[runs.index]
            met = [each for each in settings.dropna().unique().tolist() if meets(each, condition)]
            runs = runs[settings.isin(met)]
    axes = [axis for axis in wanted.axes if not is_of_solver(axis)]
    within = [AXIS + axis for axis in axes]
    runs = runs.assign(**{AXIS + axis: axis_of(experiment, axis) for axis in axes})
    runs = runs.dropna(subset=within)
    parameters = set(experiment.source.parameters.columns) - {"n", "m"}
    for axis in axes:
        measured = axis.removeprefix("feature_") in (*FEATURES, "n", "m") and axis not in parameters
        if measured and runs[AXIS + axis].nunique() > MAX_SIZES:
            runs = runs.assign(**_classes(runs, AXIS + axis))
            within += [f"{AXIS}{axis}_min", f"{AXIS}{axis}_max"]
    return runs, within


def _classes(runs: pd.DataFrame, column: str) -> dict[str, pd.Series]:
    """Classes of about equally many graphs. Each stands at its median, and knows its range."""
    values = runs.drop_duplicates("key").set_index("key")[column]
    count = int(np.clip(len(values) // MIN_INSTANCES, 2, _CLASSES))
    groups = values.groupby((values.astype(float).rank(method="min") - 1) * count // len(values))
    ends = groups.transform("median"), groups.transform("min"), groups.transform("max")
    names = column, f"{column}_min", f"{column}_max"
    return {name: runs["key"].map(end) for name, end in zip(names, ends, strict=True)}


def _of_solvers(experiment: Experiment, axis: str) -> pd.Series:
    """An axis that describes solvers, by label."""
    labels = experiment.runs["solver"].astype(object)
    return axis_of(experiment, axis).groupby(labels).first().reindex(experiment.solvers.index)


def _traits(experiment: Experiment, wanted: ExhibitRequest, labels: list[str]) -> pd.DataFrame:
    """A row for each of `labels` that passes the filters. One that lacks an option passes."""
    labels = [label for label in labels if label in experiment.solvers.index]
    for axis, condition in wanted.where.items():
        if is_of_solver(axis):
            settings = _of_solvers(experiment, axis).dropna()
            pairs = zip(settings.index, settings.tolist(), strict=True)
            failed = {label for label, setting in pairs if not meets(setting, condition)}
            labels = [label for label in labels if label not in failed]
    axes = [axis for axis in wanted.axes if is_of_solver(axis) and axis != "solver"]
    traits = {axis: _of_solvers(experiment, axis)[labels] for axis in axes}
    return pd.DataFrame(traits, pd.Index(labels, dtype=object))


def _series(experiment: Experiment, traits: pd.DataFrame) -> dict[str, str]:
    """The name under which each label is shown.

    Labels that differ only in an option that is an axis make one series: `mine short=3` and
    `mine short=8` are both `mine`. No two labels of a series share a place on those axes.
    """
    names = {label: label for label in traits.index}
    options = [axis for axis in traits.columns if axis.startswith(OPTION)]
    tuned = traits[options].dropna(how="all") if options else traits[:0]
    others = [axis for axis in experiment.source.options.columns if axis not in options]
    rest = experiment.solvers[["algorithm", "start", *LIMITS]].assign(
        **{axis: _of_solvers(experiment, axis) for axis in (others if len(tuned) else ())}
    )
    spelled = "|".join(re.escape(axis.removeprefix(OPTION)) for axis in options)
    stems = tuned.index.to_series().str.replace(rf" ({spelled})=.*?(?= [\w-]+=|\Z)", "", regex=True)
    for _, alike in tuned.groupby(group_numbers(rest.loc[tuned.index], list(rest.columns))):
        groups = alike.groupby(stems) if alike.duplicated().any() else [("", alike)]
        for _, series in groups:
            if not series.duplicated().any():
                name = _series_name(stems[series.index], rest["algorithm"][series.index[0]])
                taken = {names[label] for label in names if label not in series.index}
                name = f"{name} ({len(taken) + 1})" if name in taken else name
                names |= dict.fromkeys(series.index, name)
    return names


def _series_name(stems: Collection[str], algorithm: str) -> str:
    ((stem, count),) = Counter(stems).most_common(1)
    return stem if count > 1 or len(stems) == 1 else algorithm
