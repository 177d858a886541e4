"""Running times: by size, their fitted exponents, and by stage."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsp12 import suites
from tsp12.analysis.query.figures import DASHES, Trend
from tsp12.analysis.query.series import BY_SIZE, along, by_size, with_trend
from tsp12.analysis.query.statistics import fit_exponent
from tsp12.analysis.query.summary import in_order, published, summarise, typical_size
from tsp12.analysis.query.tables import tabulate
from tsp12.analysis.query.values import TIME
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import FAINT, INK, Chart
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.styles import NAME_WIDTH, Palette, Style, Styles, among, short_names
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment, stage_columns

#: The worst-case bounds of Adamaszek, Mnich and Paluch, Theorem 1.
PAPER_EXPONENTS = {"amp76": 2.5, "amp87": 3.0}
#: Small instances measure fixed costs, so a fit takes only this many of the largest sizes.
FITTED_SIZES = 3
#: A solver's fixed cost is at most its time at its quickest size. A size is fitted only if it takes
#: this many times as long.
ABOVE_OVERHEAD = 4
#: Shorter times are too noisy to fit.
LEAST_SECONDS = 0.005
#: Reading a graph takes linear time, so a time that grows more slowly than n to this power is
#: mostly something else.
LEAST_GROWTH = 0.5

_GROUP = ["start", "family", "panel", "solver"]
_SERIES = ["start", "family", "panel", "parameters", "solver"]
#: These stages are shown first, in this order.
_PIPELINE = ("cover", "bounds", "matching", "colouring", "stars", "paths", "repair", "polish")
_FIT = (
    "The b of time = a n^b, fitted to the largest sizes with the other parameters fixed. Near 1 is "
    "linear. The paper's 2.5 (amp76) and 3 (amp87) are worst-case bounds, and a fit is only a "
    "measurement."
)


def exhibits(experiment: Experiment, palette: Palette) -> Iterator[Tabular | Chart]:
    cases = experiment.family_cases[experiment.family_cases["n"] > 0]
    cases = cases if cases["finished"].any() else cases[:0]
    settings = along(cases, "n", pool=False)
    fitted = _fitted_cases(settings.query("attempted"))
    fits, scope = _fits(fitted, experiment.solvers), experiment.scope(fitted)
    yield _runtime_chart(experiment, with_trend(along(cases, "n")), palette)
    draw = partial(_draw_exponents, styles=palette.every)
    yield Chart("exponents", "Fitted exponents", _FIT, scope, fits, draw)
    yield _stage_chart(experiment, palette)
    yield tabulate(
        "time-by-size",
        "Time by family and size",
        "The median time of the solver alone. An unfinished run is slower than any other.",
        experiment.scope(settings.query("attempted")),
        by_size(settings, [TIME, replace(TIME, column="most_seconds", statistic="max")]),
        replace(BY_SIZE, values=[TIME]),
    )
    yield _exponent_table(fits, scope)


def _runtime_chart(experiment: Experiment, series: pd.DataFrame, palette: Palette) -> Chart:
    data = published(summarise(series, [*_SERIES, "n_min", "n_max"], [TIME]))
    data = data[data.groupby("panel", observed=True)["median_seconds"].transform("min") < np.inf]
    caption = (
        "A line parallel to slope 1 is linear time; the steeper guides are the paper's bounds. A "
        "panel holds the same mix of the other parameters at each n."
    )
    scope = experiment.scope(series[series["panel"].isin(data["panel"]) & series["attempted"]])
    draw = Trend(TIME, "n", "n", TIME.meaning, palette.of(data), guides=True)
    data, notes = data.assign(n=typical_size(data)), palette.notes(data)
    return Chart("time-by-n", "Time against n", caption, scope, data, draw, notes=notes)


def _fitted_cases(series: pd.DataFrame) -> pd.DataFrame:
    """For each solver in each series, the cases of the sizes that can bear a fit."""
    # A public suite mixes kinds of graph, which no parameter tells apart.
    public = [member.id for suite in suites.SUITES.values() for member in suite.members]
    series = series[~series["instance"].isin(public)]
    timed = series["finished"] & (series["seconds"] > 0)
    keys = [*_SERIES, "n_min"]
    complete = series[timed.groupby([series[key] for key in keys], observed=True).transform("all")]
    logs = complete[keys].assign(size=np.log(complete["n"]), time=np.log(complete["seconds"]))
    sizes = logs.groupby(keys, observed=True)[["size", "time"]].mean()
    chosen = []
    for _, line in sizes.groupby(_SERIES, observed=True):
        floor = max(line["time"].min() + np.log(ABOVE_OVERHEAD), np.log(LEAST_SECONDS))
        low = np.flatnonzero(line["time"] < floor - 1e-9)  # The quickest size is always among them.
        line = line.iloc[low[-1] + 1 :].tail(FITTED_SIZES)
        size, time = line["size"].to_numpy(), line["time"].to_numpy()
        growing = (np.diff(time) >= LEAST_GROWTH * np.diff(size)).all()
        if len(line) > 1 and growing and size[-1] - size[0] >= np.log(1.5):
            chosen += list(line.index)
    return complete[pd.MultiIndex.from_frame(complete[keys]).isin(chosen)] if chosen else series[:0]


def _fits(cases: pd.DataFrame, solvers: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for keys, part in cases.groupby(_SERIES, observed=True):
        classes = [each for _, each in part.groupby("n_min")]
        sizes = np.exp([np.log(each["n"]).mean() for each in classes])
        fit = fit_exponent(sizes, [each["seconds"].to_numpy() for each in classes])
        paper = PAPER_EXPONENTS.get(solvers["algorithm"][str(keys[-1])], np.nan)
        rows.append((*keys, part["n"].min(), part["n"].max(), *fit, paper))
    names = ["n_min", "n_max", "exponent", "exponent_low", "exponent_high", "paper"]
    fits = pd.DataFrame(rows, columns=[*_SERIES, *names])
    return in_order(fits.astype({"solver": cases["solver"].dtype}), ["start", "family"])


def _exponent_table(data: pd.DataFrame, scope: str) -> Tabular:
    intervals = map(partial(text.interval, digits=2), data["exponent_low"], data["exponent_high"])
    columns = [
        Column.of_names("Family", data["panel"]),
        Column.of_names("Solver", data["solver"]),
        Column("n", list(map(text.span, data["n_min"], data["n_max"]))),
        Column("Exponent", [text.signed(value, 2) for value in data["exponent"]]),
        Column("95% interval", list(intervals)),
        Column("Paper", [text.NOTHING if np.isnan(b) else f"{b:g}" for b in data["paper"]]),
    ]
    return Tabular(
        "exponents", "Fitted exponents", _FIT, scope, data.drop(columns="panel"), columns, keys=2
    )


def _draw_exponents(data: pd.DataFrame, styles: Styles) -> Figure:
    names = short_names(data["panel"], NAME_WIDTH)
    bounds = {name: b for name, b in PAPER_EXPONENTS.items() if (data["paper"] == b).any()}
    slopes = {"linear": 1.0} | {f"paper, {name}": b for name, b in bounds.items()}
    guides = [(name, canvas.key(color=FAINT, linestyle=DASHES[b])) for name, b in slopes.items()]
    figure, (axes,) = canvas.grid(
        [""],
        "fitted exponent",
        legend=[*canvas.solver_legend(data, styles), *guides],
        heights=0.1 + 0.26 * len(names),
        row_labels=names.values(),
    )
    # Solvers are spread over the height of a row, so that equal exponents stay visible.
    rows = data.groupby("panel", sort=False)
    spread = (rows.cumcount() + 0.5) / rows["solver"].transform("size") - 0.5
    panel.draw_points(axes, data.assign(y=rows.ngroup() + 0.6 * spread), "exponent", "y", styles)
    for exponent in slopes.values():
        panel.draw_guide(axes, exponent, DASHES[exponent])
    for row in range(1, len(names), 2):
        axes.axhspan(row - 0.5, row + 0.5, color="#f5f5f5", linewidth=0, zorder=0)
    axes.set_xlim(0, max(2, *slopes.values(), data["exponent"].max()) + 0.2)
    panel.label_rows(axes, list(names.values()))
    return figure


def _stage_chart(experiment: Experiment, palette: Palette) -> Chart:
    runs = experiment.runs[experiment.runs["finished"] & (experiment.runs["seconds"] > 0)]
    first = [f"seconds_{stage}" for stage in _PIPELINE]
    stages = [column for column in dict.fromkeys([*first, *stage_columns(runs)]) if column in runs]
    runs = runs[runs[stages].notna().any(axis="columns")]
    if (runs["start"] == "computed").any():
        runs = runs[runs["start"] == "computed"]  # A planted start skips the work that it replaces.
    times = runs[[*stages, "seconds"]]
    repeats = runs.groupby([*_GROUP, "key"], observed=True)["key"].transform("size")
    groups = times.div(repeats, axis="index").groupby([runs[key] for key in _GROUP], observed=True)
    totals = groups.sum(min_count=1)
    whole = totals.pop("seconds")
    totals["seconds_(rest)"] = (whole - totals.sum(axis="columns")).clip(lower=0)
    shares = totals.div(whole, axis="index").reset_index()
    data = shares.melt(_GROUP, var_name="stage", value_name="share_of_seconds").dropna()
    data["stage"] = data["stage"].str.removeprefix("seconds_")
    caption = (
        "The darkest column is where a solver spends its time. A share is of its total on a "
        "family, so the largest instances weigh most."
    )
    return Chart(
        "time-by-stage",
        "Time by stage",
        caption,
        experiment.scope(runs),
        data,
        partial(_draw_stages, styles=palette.of(data)),
        notes=palette.notes(data),
    )


def _draw_stages(data: pd.DataFrame, styles: Styles) -> Figure:
    data = among(data, styles)
    families = short_names(in_order(data, ["start", "family"])["panel"], NAME_WIDTH)
    stages = short_names(data["stage"], 18)
    tables = {
        str(label): part.pivot(index="panel", columns="stage", values="share_of_seconds")
        .reindex(index=list(families), columns=list(stages))
        .dropna(how="all", axis="columns")
        for label, part in data.groupby("solver", observed=True)
    }
    figure, panels = canvas.grid(
        [styles[label].name for label in tables],
        "per cent of the solver's time",
        heights=0.14 * len(families),
        row_labels=families.values(),
        below=canvas.room_below(stages.values()),
    )
    for axes, (label, table) in zip(panels, tables.items(), strict=False):
        _draw_shares(axes, table, styles[label])
        panel.label_columns(axes, [stages[stage] for stage in table.columns])
        panel.label_rows(axes, [families[family] for family in table.index])
    return figure


def _draw_shares(axes: Axes, table: pd.DataFrame, style: Style) -> None:
    panel.draw_cells(axes, table.to_numpy(), style.shades, 0, 1)
    for (y, x), share in np.ndenumerate(table.to_numpy()):
        if share >= 0.05:
            axes.text(x, y, f"{100 * share:.0f}", ha="center", va="center", size=6, color=INK)
