"""The figures that a config's `report:`, or a notebook, asks for."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tsp12.analysis.query import selection
from tsp12.analysis.query.figures import Scatter, Trend
from tsp12.analysis.query.selection import heading_of, key_of, keys_for, scope_of, title_of
from tsp12.analysis.query.summary import completeness, group_numbers, in_order, published, summarise
from tsp12.analysis.query.tables import spelled
from tsp12.analysis.query.values import Value, value_named
from tsp12.analysis.render import canvas, text
from tsp12.analysis.render.chart import INK, Chart
from tsp12.analysis.render.styles import NAME_WIDTH, Style, Styles, short_names, styles_of
from tsp12.analysis.request import OPTION, FigureRequest, ReportRequest, is_of_solver, pairs_of
from tsp12.analysis.results import settings
from tsp12.analysis.runs import Experiment

_AXIS_LABELS = {
    "above_threshold": "mean degree less the threshold for a Hamiltonian cycle",
    "mean_degree": "mean degree",
}


def requested_figure(
    name: str, experiment: Experiment, wanted: FigureRequest, report: ReportRequest
) -> Chart | None:
    """None if the request leaves no run of this half of the experiment."""
    make = _scatter if wanted.scatter else _trend
    return make(name, experiment, wanted, report, value_named(wanted.value))


def _trend(
    name: str, experiment: Experiment, wanted: FigureRequest, report: ReportRequest, value: Value
) -> Chart | None:
    labels = selection.shown_labels(experiment, wanted, report)
    cases = selection.select(experiment, wanted, report, labels)
    summary = summarise(cases, keys_for(cases, wanted.axes), [value], wanted.basis)
    if summary.empty:
        return None
    axis = str(wanted.x)
    along = summary[key_of(axis)]
    names: tuple[str, ...] = ()
    if along.dtype.kind in "iuf":
        place = along.astype(float)
    else:
        place = group_numbers(summary, [key_of(axis)]).astype(float).where(along.notna())
        spellings = pd.Series(spelled(summary, key_of(axis))).groupby(place).first()
        names = tuple(short_names(spellings, NAME_WIDTH).values())
    data = published(summary.assign(panel=_panel_titles(summary, wanted), position=place))
    xlabel = _AXIS_LABELS.get(axis, axis.removeprefix(OPTION))
    styles, ylabel = _styles(experiment, summary, report), value.label(wanted.basis)
    draw = Trend(value, "position", xlabel, ylabel, styles, names, width=_width(wanted, data))
    caption = wanted.caption or " ".join(_reading(summary, wanted, value))
    scope = scope_of(experiment, cases, value, wanted.basis)
    notes = tuple(_mix_note(cases, wanted))
    return Chart(name, title_of(wanted, [value], [axis]), caption, scope, data, draw, notes=notes)


def _scatter(
    name: str, experiment: Experiment, wanted: FigureRequest, report: ReportRequest, value: Value
) -> Chart | None:
    pairs = pairs_of(wanted.scatter or [], selection.labels_of(experiment))
    labels = list(dict.fromkeys(label for pair in pairs for label in pair))
    cases = selection.select(experiment, wanted, report, labels)
    cases = cases[
        (cases["basis"] == wanted.basis) | (wanted.basis == "optimum" and not value.on_basis)
    ]
    # Whatever the value, a solver that was given the graph and has no answer is off the scale.
    failed = ~cases["finished" if value.needs == "finished" else "answered"]
    cases = cases.assign(x=cases[value.source].mask(failed, np.inf))
    keys = [key for key in keys_for(cases, wanted.axes) if key not in ("solver", "start")]
    parts = []
    for first, second in pairs:
        own, rival = (cases[cases["solver"] == label] for label in (first, second))
        both = own.merge(rival[[*keys, "key", "x"]].rename(columns={"x": "y"}), on=[*keys, "key"])
        both = in_order(both.dropna(subset=["x", "y"]), keys)
        varying = first if first != pairs[-1][0] or first != pairs[0][0] else second
        titles = _panel_titles(both, wanted) + f" {varying}" * (len(pairs) > 1)
        parts.append(both.assign(solver=first, against=second, panel=titles.str.strip()))
    if (points := pd.concat(parts, ignore_index=True)).empty:
        return None
    data = published(points[["panel", *keys, "instance", "solver", "against", "x", "y"]])
    label = value.label(wanted.basis).removeprefix("mean ").removeprefix("median ")
    styles = _styles(experiment, pd.DataFrame({"solver": labels}), report)
    first, second = map(text.printable, wanted.scatter or [])
    caption = wanted.caption or (
        f"Each point is a graph. Above the diagonal, {first} has the lower {label}; below it, "
        f"{second} has."
    )
    draw = Scatter(value, label, styles, _width(wanted, data, alone=3.4))
    title = wanted.title or f"{first} against {second}"
    return Chart(name, title, caption, experiment.scope(points), data, draw)


def _width(wanted: FigureRequest, data: pd.DataFrame, alone: float = canvas.NARROW) -> float:
    panels = data["panel"].nunique()
    return wanted.width or (
        alone if panels == 1 else canvas.NARROW if panels == 2 else canvas.WIDTH
    )


def _styles(experiment: Experiment, rows: pd.DataFrame, report: ReportRequest) -> Styles:
    """A solver keeps the marker that it has in the report's own figures."""
    series = rows["solver"].drop_duplicates().sort_values(key=_as_listed).astype(str)
    found = styles_of([*experiment.solvers["twin"], *filter(None, series)], report.colours)
    return {name: found[name] if name else Style("", INK, "o") for name in series}


def _as_listed(solvers: pd.Series) -> pd.Series:
    return solvers.cat.codes if solvers.dtype == "category" else solvers.notna()


def _panel_titles(rows: pd.DataFrame, wanted: FigureRequest) -> pd.Series:
    if not wanted.panels:
        return pd.Series("", rows.index, object)
    key = key_of(wanted.panels)
    name = f"{heading_of(wanted.panels)} = " * (rows[key].dtype.kind in "iufb")
    return pd.Series([name + (x or text.NOTHING) for x in spelled(rows, key)], rows.index, object)


def _reading(summary: pd.DataFrame, wanted: FigureRequest, value: Value) -> Iterator[str]:
    axis = str(wanted.x)
    whole = summary[summary[completeness(value)] & summary[key_of(axis)].notna()]
    whole = whole.dropna(subset=value.column)
    if value.best:
        yield f"{'Lower' if value.best == 'lowest' else 'Higher'} is better."
    if value.best and axis.startswith(OPTION) and not wanted.panels:
        for label, line in whole.groupby("solver", observed=True):
            best = line[value.column].agg("min" if value.best == "lowest" else "max")
            at = text.listed(spelled(line[line[value.column] == best], key_of(axis)))
            name = text.printable(str(label))
            yield f"{name} does best at {heading_of(axis)} = {at}, with {value.shown(best)}."
    if f"{key_of(axis)}_min" in summary:
        yield "The graphs are pooled into classes, each drawn at its median."
    if f"{value.column}_low" in summary and summary[f"{value.column}_low"].notna().any():
        yield "Bands and bars are 95% intervals."
    if summary[key_of(axis)].isna().any():
        yield f"A level line is a solver without {heading_of(axis)}."


def _mix_note(cases: pd.DataFrame, wanted: FigureRequest) -> Iterator[str]:
    """A trend along a parameter is another's in disguise, if that one's values change with it."""
    moving = str(wanted.x).removeprefix("parameter_")
    given = cases["parameters"].map(settings)
    if is_of_solver(moving) or not any(moving in each for each in given):
        return
    rest = [str({k: v for k, v in each.items() if k != moving}) for each in given]
    keys = [key_of(axis) for axis in wanted.axes if not is_of_solver(axis)]
    graphs = cases.assign(mix=cases["family"] + pd.Series(rest, cases.index, str))
    graphs = graphs.drop_duplicates([*keys, "key"])
    for _, part in graphs.groupby(group_numbers(graphs, keys[:-1])):
        shares = pd.crosstab(part[keys[-1]], part["mix"], normalize="index")
        if len(shares.round(1).drop_duplicates()) > 1:
            yield f"The mix of families or of other parameters changes with {moving}."
            return
