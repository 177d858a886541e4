"""Ratios by family: their distributions, and how they move with size and with density."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsp12.analysis.exhibits.coverage.instances import UNCHECKED, UNCHECKED_NOTE
from tsp12.analysis.exhibits.findings import CAPTIONS, SHOWN, summary_scope
from tsp12.analysis.query.figures import Trend
from tsp12.analysis.query.series import BY_SIZE, along, by_size, with_trend
from tsp12.analysis.query.summary import (
    in_order,
    on_basis,
    published,
    ranked,
    summarise,
    typical_size,
)
from tsp12.analysis.query.tables import Layout, tabulate
from tsp12.analysis.query.values import DIVISORS, OPTIMAL, RATIO, TIME, WORST
from tsp12.analysis.render import canvas, panel
from tsp12.analysis.render.chart import FAINT, INK, Chart
from tsp12.analysis.render.styles import Palette, Style, Styles, among
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment

_GROUP = ["start", "family", "panel"]
_GUARANTEE = ["guarantee", "guarantee_basis"]
_GUARANTEE_MARKS: dict[str, dict[str, Any]] = {
    "proved": {"color": INK, "marker": "|", "markersize": 11},
    "claimed": {"color": FAINT, "marker": "x", "markersize": 5},
}


@dataclass(frozen=True)
class _View:
    """The cases of one basis, the skipped ones too, and what to call them."""

    experiment: Experiment
    cases: pd.DataFrame
    palette: Palette
    basis: str

    def name(self, stem: str) -> str:
        return stem if self.basis == "optimum" else f"{stem}-bound"

    @property
    def axis(self) -> str:
        return f"cost / {DIVISORS[self.basis]}"

    @property
    def subject(self) -> str:
        return "Ratio" if self.basis == "optimum" else "Ratio to the bound"

    def scope(self, cases: pd.DataFrame) -> str:
        return self.experiment.scope(cases[cases["worst_ratio"].notna()])

    def rated(self) -> pd.DataFrame:
        """The cases to plot. An exact solver that finishes has ratio 1, so it is left out."""
        cases = self.cases if self.cases["exact"].all() else self.cases[~self.cases["exact"]]
        return cases[cases.groupby("panel")["ratio"].transform("count") > 0]


def exhibits(experiment: Experiment, palette: Palette, basis: str) -> Iterator[Tabular | Chart]:
    cases = on_basis(experiment.family_cases, basis)
    cases = cases.assign(
        **{name: experiment.solvers[name][cases["solver"]].to_numpy() for name in _GUARANTEE}
    )
    view = _View(experiment, cases, palette, basis)
    yield _distribution_chart(view)
    yield _size_chart(view)
    yield _density_chart(view)
    by_family = summarise(experiment.family_cases, [*_GROUP, "solver"], basis=basis)
    by_family = ranked(by_family[by_family["panel"].isin(cases["panel"])], _GROUP)
    yield _time_chart(view, by_family)
    yield _family_table(view, by_family)
    yield _size_table(view)


def _family_table(view: _View, summary: pd.DataFrame) -> Tabular:
    graphs = view.cases.drop_duplicates(["family", "key"])
    unchecked = summary["family"].map(graphs.groupby("family")["unchecked"].sum())
    marks = (unchecked > 0) & view.experiment.records_checks
    names, summary = summary["panel"], summary.drop(columns="panel")
    table = tabulate(
        view.name("ratio-by-family"),
        f"{view.subject} by family",
        CAPTIONS[view.basis],
        summary_scope(view.experiment, view.basis),
        summary.assign(
            unchecked_optima=unchecked, _name=names.mask(marks, names + f" {UNCHECKED}")
        ),
        Layout({"_name": "Family", "solver": "Solver"}, values=SHOWN[view.basis]),
    )
    return replace(table, notes=(*table.notes, *[UNCHECKED_NOTE] * int(marks.any())))


def _size_table(view: _View) -> Tabular:
    cases = view.cases
    if view.basis == "optimum" and len(cases):
        # Instances without a known optimum have no ratio here, but count against the shares.
        others = view.experiment.family_cases.query("n > 0 and basis == 'bound'")
        cases = pd.concat([cases, others])
    cases = along(cases.sort_index(), "n", pool=False)
    summary = by_size(cases, [RATIO, WORST, OPTIMAL], view.basis)
    summary[["instances", "finished"]] = by_size(cases, [TIME], view.basis)[
        ["instances", "finished"]
    ]
    caption = f"Mean {view.axis}. Read down a family to see whether a solver worsens as n grows."
    about = view.name("ratio-by-size"), f"{view.subject} by family and size", caption
    return tabulate(*about, view.scope(view.cases), summary, replace(BY_SIZE, values=[RATIO]))


def _distribution_chart(view: _View) -> Chart:
    wanted = ["instance", "solver", *_GUARANTEE, "finished", "ratio", "worst_ratio"]
    data = in_order(view.rated().query("attempted")[[*_GROUP, *wanted]], _GROUP)
    caption = (
        "A box that reaches far to the right is a family that hurts the solver. It holds the "
        "middle half of the instances, its whiskers hold all, and the marker is the worst run."
    )
    if view.basis == "bound":
        caption += " A guarantee is a ratio to the optimum, so a ratio to a bound may exceed it."
    styles = view.palette.of(data)
    unfinished = not among(data, styles)["finished"].all()
    counts = ("A count at the right says how many instances were finished.",) * unfinished
    about = view.name("ratio-distribution"), f"{view.subject}: distribution", caption
    draw, notes = (
        partial(_draw_distributions, styles=styles, axis=view.axis),
        view.palette.notes(data),
    )
    return Chart(*about, view.scope(view.rated()), data, draw, notes=(*notes, *counts))


def _draw_distributions(data: pd.DataFrame, styles: Styles, axis: str) -> Figure:
    data = among(data, styles)
    labels = [label for label in styles if label in set(data["solver"])]
    limits = {each: float(Fraction(each)) for each in data["guarantee"].unique() if each}
    bases = sorted(set(data["guarantee_basis"]) & set(_GUARANTEE_MARKS), reverse=True)
    figure, panels = canvas.facets(
        data,
        axis,
        legend=[(f"{each} guarantee", canvas.key(**_GUARANTEE_MARKS[each])) for each in bases],
        heights=[canvas.ROW * rows + 0.05 for rows in _solvers_per_panel(data)],
        row_labels=[styles[label].name for label in labels],
        label_every_panel=True,
    )
    for axes, part in panels:
        groups = {str(label): rows for label, rows in part.groupby("solver", observed=True)}
        for y, (label, rows) in enumerate(groups.items()):
            _draw_box(axes, y, rows, styles[label])
        for basis in bases:
            rows = part[part["guarantee_basis"] == basis].drop_duplicates("solver")
            places = [list(groups).index(label) for label in rows["solver"]]
            axes.plot(rows["guarantee"].map(limits), places, ls="", **_GUARANTEE_MARKS[basis])
        axes.set_xlim(panel.ratio_limits([*limits.values(), *data["worst_ratio"].dropna()]))
        panel.label_rows(axes, [styles[label].name for label in groups])
    return figure


def _solvers_per_panel(data: pd.DataFrame) -> list[int]:
    return data.groupby("panel", sort=False)["solver"].nunique().tolist()


def _draw_box(axes: Axes, y: int, rows: pd.DataFrame, style: Style) -> None:
    """Three lines, where a box plot from a library takes ten times as long."""
    ratios = rows["ratio"].dropna().to_numpy()
    if not rows["finished"].all():
        count = f"{rows['finished'].sum():,}/{len(rows):,}"
        place = axes.get_yaxis_transform()
        axes.text(1, y, count, transform=place, va="center", size=5.5, color=FAINT)
    if len(ratios):
        least, lower, median, upper, most = np.quantile(ratios, [0, 0.25, 0.5, 0.75, 1])
        pale = style.shades(0.7)
        axes.plot([lower, upper], [y, y], color=pale, linewidth=7, solid_capstyle="butt")
        whiskers = ([least, most, np.nan, median, median], [y, y, np.nan, y - 0.3, y + 0.3])
        axes.plot(*whiskers, color=style.colour, linewidth=0.9)
    axes.plot(rows["worst_ratio"].max(), y, color=style.colour, marker=style.marker, markersize=3.5)


def _trend(view: _View, cases: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    keys = [*_GROUP, "parameters", "solver", *_GUARANTEE, *keys]
    return published(summarise(cases, keys, [RATIO, WORST], view.basis))


def _trend_chart(
    view: _View, about: tuple[str, ...], data: pd.DataFrame, x: str, xlabel: str
) -> Chart:
    name, title, caption, scope = about
    draw = Trend(RATIO, x, xlabel, RATIO.label(view.basis), view.palette.of(data), guides=True)
    return Chart(view.name(name), title, caption, scope, data, draw, notes=view.palette.notes(data))


def _size_chart(view: _View) -> Chart:
    cases = with_trend(along(view.rated(), "n"))
    data = _trend(view, cases, ["n_min", "n_max"])
    caption = (
        "A level line means that size makes no difference. A panel holds the same mix of the other "
        "parameters at each n, so a family may take several."
    )
    about = "ratio-by-n", f"{view.subject} against n", caption, view.scope(cases)
    return _trend_chart(view, about, data.assign(n=typical_size(data)), "n", "n")


def _density_chart(view: _View) -> Chart:
    cases = view.rated()
    cases = along(cases[cases["m"] > 0], "degree")
    # The directed families count the arcs that leave a vertex.
    directed = view.experiment.runs["directed"].any()
    graphs = cases.assign(degree=(1 if directed else 2) * cases["m"] / cases["n"])
    steps = ["panel", "step"]
    means = graphs.drop_duplicates([*steps, "key"]).groupby(steps, observed=True)["degree"].mean()
    cases = with_trend(cases.join(means, on=steps))
    by_panel = cases.groupby("panel", observed=True)["degree"]
    cases = cases[by_panel.transform("max") >= 1.25 * by_panel.transform("min")]
    caption = "Where a line peaks, the graphs are hardest. A panel keeps the mix of sizes fixed."
    about = "ratio-by-density", f"{view.subject} against density", caption, view.scope(cases)
    xlabel = "mean out-degree, m/n" if directed else "mean degree, 2m/n"
    return _trend_chart(view, about, _trend(view, cases, ["degree"]), "degree", xlabel)


def _time_chart(view: _View, by_family: pd.DataFrame) -> Chart:
    data = by_family[by_family["comparable"]].dropna(subset="mean_ratio")
    data = data[data["median_seconds"].between(0, np.inf, inclusive="neither")]
    data = data[data.groupby("panel")["solver"].transform("size") > 1]
    data = data[[*_GROUP, "solver", "instances", "mean_ratio", "median_seconds"]]
    caption = (
        "Lower left is better. A solver is absent where it has "
        "no ratio on some instance, or where its median run did not finish."
    )
    draw = partial(_draw_against_time, styles=view.palette.every, axis=view.axis)
    title = f"{view.subject} against time"
    scope = view.scope(view.cases[view.cases["panel"].isin(data["panel"])])
    return Chart(view.name("quality-by-time"), title, caption, scope, data, draw)


def _draw_against_time(data: pd.DataFrame, styles: Styles, axis: str) -> Figure:
    legend = canvas.solver_legend(data, styles)
    figure, panels = canvas.facets(data, "median time", f"mean {axis}", legend=legend)
    for axes, part in panels:
        panel.draw_points(axes, part, "median_seconds", "mean_ratio", styles)
        panel.time_axis(axes, "x", data["median_seconds"])
        axes.set_ylim(panel.ratio_limits(part["mean_ratio"]))
    return figure
