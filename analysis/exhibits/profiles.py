"""Step curves: performance profiles (Dolan and Moré), and the cactus plot of the exact solvers."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tsp12.analysis.exhibits.answers import on_limits
from tsp12.analysis.query.statistics import MIN_INSTANCES
from tsp12.analysis.query.summary import in_order
from tsp12.analysis.render import canvas, panel
from tsp12.analysis.render.chart import Chart
from tsp12.analysis.render.styles import Palette, Style, Styles, among
from tsp12.analysis.runs import Experiment


def cost_profile(experiment: Experiment, palette: Palette) -> Chart:
    cases = _with_factor(_panels(experiment), "cost")
    cases["factor"] = (cases["cost"] / cases["optimum"]).fillna(cases["factor"])
    caption = (
        "Higher is better: the share of instances on which a tour is within a factor of the "
        "optimum or, where that is unknown, of the cheapest tour found. A curve ends below 100% if "
        "some runs failed."
    )
    return _profile_chart(experiment, _contested(cases[~cases["exact"]]), palette, "cost", caption)


def time_profile(experiment: Experiment, palette: Palette) -> Chart:
    cases = _panels(experiment)
    seconds = cases["seconds"].where(cases["finished"] & (cases["seconds"] > 0))
    cases = _contested(_with_factor(cases.assign(seconds=seconds), "seconds"))
    caption = (
        "Higher is better: the share of instances that a solver finished within a factor of the "
        "fastest one's time. So a curve moves when a faster solver is added."
    )
    return _profile_chart(experiment, cases, palette, "time", caption)


def _profile_chart(
    experiment: Experiment, cases: pd.DataFrame, palette: Palette, measure: str, caption: str
) -> Chart:
    data = _profile(cases)
    drawn, notes = _with_gaps_marked(cases, palette.of(data))
    about = f"{measure}-profile", f"Performance profile: {measure}", caption
    draw = partial(_draw_profile, styles=drawn, measure=measure)
    return Chart(*about, experiment.scope(cases), data, draw, notes=(*notes, *palette.notes(data)))


def cactus(experiment: Experiment, palette: Palette) -> Chart:
    cases = _panels(experiment)
    cases = cases[cases["exact"] & cases["attempted"]]
    data = steps(cases.assign(seconds=cases["seconds"].where(cases["finished"])), "seconds")
    caption = (
        "Further right is better: how many instances each exact solver proves within a time for "
        "each. The dotted line is the number of instances."
    )
    solvers = experiment.solvers[experiment.solvers.index.isin(cases["solver"])]
    named = _suffixed(
        palette.every, solvers.index[solvers["guarantee_basis"] == "claimed"], "(claimed)"
    )
    named, notes = _with_gaps_marked(cases, named)
    about = "cactus", "Cactus plot of the exact solvers", caption, experiment.scope(cases)
    return Chart(
        *about, data, partial(draw_cactus, styles=named), notes=(*notes, *on_limits(solvers))
    )


def _with_gaps_marked(cases: pd.DataFrame, styles: Styles) -> tuple[Styles, tuple[str, ...]]:
    """A curve that ends early for want of runs must not pass for a failure."""
    computed = cases[cases["start"] == "computed"]
    counts = computed[computed["attempted"]].groupby("solver", observed=True)["key"].nunique()
    short = [x for x in counts.index[counts < computed["key"].nunique()] if x in styles]
    notes = ("\N{DAGGER} Not run on some instances.",) * bool(short)
    return _suffixed(styles, short, "\N{DAGGER}"), notes


def _suffixed(styles: Styles, labels: Iterable[str], suffix: str) -> Styles:
    return styles | {
        label: replace(styles[label], name=f"{styles[label].name} {suffix}") for label in labels
    }


def _panels(experiment: Experiment) -> pd.DataFrame:
    """A panel of all cases with computed starts, then each panel large enough for a curve."""
    cases, pooled = in_order(experiment.family_cases, ["start", "family"]), experiment.cases
    if cases["family"][cases["start"] == "computed"].nunique() < 2:
        return cases
    large = cases[cases.groupby("panel")["key"].transform("nunique") >= MIN_INSTANCES]
    pooled = pooled[pooled["start"] == "computed"].assign(panel=canvas.ALL)
    return pd.concat([pooled, large], ignore_index=True)


def _with_factor(cases: pd.DataFrame, measure: str) -> pd.DataFrame:
    best = cases.groupby(["panel", "key"])[measure].transform("min")
    return cases.assign(factor=cases[measure] / best)


def _contested(cases: pd.DataFrame) -> pd.DataFrame:
    rivals = cases[cases["attempted"]].groupby("panel")["solver"].nunique()
    return cases[cases["panel"].map(rivals) > 1]


def _profile(cases: pd.DataFrame) -> pd.DataFrame:
    curves = steps(cases, "factor")
    return curves.assign(share=curves["within"] / curves["instances"])


def steps(cases: pd.DataFrame, value: str) -> pd.DataFrame:
    """For each panel, solver and `value` that occurs, how many instances are within it."""
    order = pd.CategoricalDtype(cases["panel"].unique())
    cases = cases.astype({"panel": order})
    counts = cases.groupby(["panel", "solver", value], observed=True).size()
    curves = counts.groupby(["panel", "solver"], observed=True).cumsum().reset_index(name="within")
    curves["instances"] = (
        cases.groupby("panel", observed=True)["key"].nunique()[curves["panel"]].to_numpy()
    )
    return curves.astype({"panel": str})


def _draw_profile(data: pd.DataFrame, styles: Styles, measure: str) -> Figure:
    data = among(data, styles)
    xlabel = "cost / cheapest tour known" if measure == "cost" else "time / fastest time"
    legend = canvas.solver_legend(data, styles)
    figure, panels = canvas.facets(data, xlabel, "share of instances", legend=legend)
    for axes, part in panels:
        if measure == "cost":
            axes.set_xlim(panel.ratio_limits(part["factor"]))
        else:
            panel.log_axis(axes, "x", part["factor"])
        for label, curve in part.groupby("solver", observed=True):
            x = [curve["factor"].iloc[0], *curve["factor"], axes.get_xlim()[1]]
            y = [0, *curve["share"], curve["share"].iloc[-1]]
            _draw_curve(axes, x, y, styles[str(label)], [1, len(x) - 2], "steps-post")
        axes.set_ylim(-0.03, 1.05)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    return figure


def draw_cactus(data: pd.DataFrame, styles: Styles) -> Figure:
    legend = canvas.solver_legend(data, styles)
    figure, panels = canvas.facets(data, "instances solved", "time for each", legend=legend)
    for axes, part in panels:
        panel.time_axis(axes, "y", part["seconds"])
        for label, curve in part.groupby("solver", observed=True):
            x, y = curve["within"].tolist(), curve["seconds"].tolist()
            marks = np.unique(np.linspace(0, len(x) - 1, 5).astype(int)).tolist()
            _draw_curve(axes, x, y, styles[str(label)], marks, "steps-pre")
        total = part["instances"].iloc[0]
        panel.draw_guide(axes, total, ":")
        axes.set_xlim(0, 1.05 * total)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    return figure


def _draw_curve(
    axes: Axes, x: list[float], y: list[float], style: Style, marks: list[int], drawstyle: str
) -> None:
    axes.plot(
        x, y, drawstyle=drawstyle, color=style.colour, marker=style.marker, markevery=marks, ms=3.5
    )
