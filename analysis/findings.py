"""What the report opens with: a few sentences, the headline table and the headline figure."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsp12.analysis import canvas, panel, text
from tsp12.analysis.chart import FAINT, INK, Chart
from tsp12.analysis.looks import Look
from tsp12.analysis.outcomes import outcome_chart
from tsp12.analysis.runs import Experiment
from tsp12.analysis.summary import compare, on_basis
from tsp12.analysis.table import Column, Table, start_column

_SHARED = (
    "Means, shares and times are over the instances that the solvers share; the worst ratio is "
    "over all."
)
_ENDINGS = {
    "timeout": "timed out",
    "memory": "ran out of memory",
    "skipped": "skipped",
    "error": "failed",
    "invalid": "gave an invalid answer",
}
_OWN = " \N{DAGGER} Over the solver's own instances, so not comparable with the other rows."


def overview(experiment: Experiment, basis: str) -> pd.DataFrame:
    """A row for each start and solver: its runs in all, and its summary on one basis."""
    runs, cases = experiment.runs, experiment.cases
    keys = ["start", "solver"]
    counts = runs.groupby(keys, observed=True)["finished"].agg(runs="size", finished_runs="sum")
    summary = compare(on_basis(cases, basis), ["start"]).set_index(keys)
    data = counts.join(summary, how="left" if basis == "optimum" else "inner").reset_index()
    data.insert(2, "guarantee", experiment.solvers["guarantee"][data["solver"]].to_numpy())
    return data.astype({"instances": "Int64", "finished": "Int64", "comparable": "boolean"})


def sentences(experiment: Experiment) -> Iterator[str]:
    runs = experiment.runs
    instances = runs.drop_duplicates("key")
    proven = int((instances["basis"] == "optimum").sum())
    yield (
        f"{text.counted(len(runs), 'run')} of {text.counted(len(experiment.solvers), 'solver')} on "
        f"{text.counted(len(instances), 'instance')} in "
        f"{text.counted(runs['family'].nunique(), 'family', 'families')}, with n = "
        f"{text.span(runs['n'].min(), runs['n'].max())}. The optimum is proven for {proven:,} "
        f"({text.share(proven / len(instances))})."
    )
    if unfinished := runs["status"][~runs["finished"]].value_counts().sort_index().to_dict():
        listed = ", ".join(f"{count:,} {_ENDINGS[status]}" for status, count in unfinished.items())
        opening = "Not every run" if runs["finished"].any() else "No run"
        yield f"{opening} finished: {listed}."
    else:
        yield "Every run finished."
    yield from _on_guarantees(experiment)


def _on_guarantees(experiment: Experiment) -> Iterator[str]:
    runs = experiment.runs
    bound = runs[runs["finished"] & (runs["guarantee"] != "") & runs["optimum"].notna()]
    if bound.empty:
        return
    limits = {each: Fraction(each) for each in bound["guarantee"].unique()}
    broken = [
        int(cost) > limits[guarantee] * int(optimum)
        for cost, guarantee, optimum in zip(
            bound["cost"], bound["guarantee"], bound["optimum"], strict=True
        )
    ]
    checked = f"{text.counted(len(bound), 'finished run')} with a guarantee and a proven optimum"
    if any(broken):
        first = bound[broken].iloc[0]
        yield (
            f"The guarantee is broken in {sum(broken):,} of {checked}, such as "
            f"{text.printable(first['solver'])} on {text.printable(first['instance'])}."
        )
    else:
        yield f"The guarantee holds in {'all ' * (len(bound) > 1)}{checked}."


def summary_columns(data: pd.DataFrame, basis: str) -> list[Column]:
    """The columns for what `summary.compare` gives."""
    marks = np.where(data["comparable"].fillna(True), "", "\N{DAGGER}")
    counts = [
        text.NOTHING if pd.isna(count) else f"{mark}{count:,}"
        for mark, count in zip(marks, data["instances"], strict=True)
    ]
    intervals = map(text.interval, data["mean_ratio_low"], data["mean_ratio_high"])
    optimal = [Column("Optimal", list(map(text.share, data["optimal_share"])))]
    return [
        Column("Instances", counts),
        Column("Mean ratio", list(map(text.ratio, data["mean_ratio"]))),
        Column("95% interval", list(intervals)),
        Column("Worst", list(map(text.ratio, data["worst_ratio"]))),
        *(optimal if basis == "optimum" else []),
        Column("Median time", list(map(text.seconds, data["median_seconds"]))),
    ]


def summary_note(data: pd.DataFrame) -> str:
    return _SHARED + ("" if data["comparable"].all() else _OWN)


def findings_table(experiment: Experiment, basis: str) -> Table:
    data = overview(experiment, basis)
    columns = [
        *start_column(data),
        Column.of_names("Solver", data["solver"]),
        Column("Guarantee", list(map(text.guarantee, data["guarantee"]))),
        *summary_columns(data, basis),
    ]
    keys = len(start_column(data)) + 1
    if basis == "bound":
        caption = "Instances whose optimum is unknown. The true ratios are at most these. "
        title = "Ratio to the best lower bound"
        data = data.drop(columns=["runs", "finished_runs", "optimal_share"])
        return Table("findings-bound", title, caption + summary_note(data), data, columns, keys)
    columns.append(
        Column("Runs finished", list(map(text.out_of, data["finished_runs"], data["runs"])))
    )
    if data["instances"].isna().all():
        caption = "No run finished on an instance with a proven optimum, so there is no such ratio."
    else:
        caption = f"Instances with a proven optimum. {summary_note(data)}"
    return Table("findings", "Ratio to the optimum", caption, data, columns, keys)


def headline(experiment: Experiment, looks: dict[str, Look]) -> Chart:
    """Ratios to optima if there are any, or else to bounds, or else how the runs ended."""
    rated = set(experiment.runs["basis"][experiment.runs["ratio"].notna()])
    if not rated:
        return outcome_chart(experiment, looks, "headline")
    basis = "optimum" if "optimum" in rated else "bound"
    data = overview(experiment, basis).drop(columns=["runs", "finished_runs"])
    data["row"] = experiment.solvers["twin"][data["solver"]].to_numpy()
    caption = (
        "Each solver's guarantee, the worst that it was seen to do, and what it does "
        f"on average. {summary_note(data[data['start'] == 'computed'])}"
    )
    draw = partial(_draw_headline, looks=looks, basis=basis)
    return Chart("headline", "Guarantee, worst case and mean", caption, data, draw)


def _draw_headline(data: pd.DataFrame, looks: dict[str, Look], basis: str) -> Figure:
    labels = [label for label in looks if label in set(data["row"])]
    computed = data[data["start"] == "computed"]
    own = set(computed["row"][~computed["comparable"].fillna(True)])
    names = [looks[label].name + " \N{DAGGER}" * (label in own) for label in labels]
    figure, (ratios, times) = canvas.grid(
        ["Tour cost / " + ("optimum" if basis == "optimum" else "lower bound"), "Median time"],
        "",
        legend=_headline_legend(data),
        heights=0.2 + 0.24 * len(labels),
        row_labels=names,
    )
    left, right = ratios.get_position(), times.get_position()
    split = left.x0 + 0.7 * (right.x1 - left.x0)
    ratios.set_position((left.x0, left.y0, split - left.x0, left.height))
    times.set_position((split + 0.03, left.y0, right.x1 - split - 0.03, left.height))

    limits = [float(Fraction(each)) for each in data["guarantee"] if each]
    _, high = panel.ratio_limits([*limits, *data["worst_ratio"]])
    ratios.set_xlim(1 - 0.03 * (high - 1), high + 0.03 * (high - 1))
    ratios.locator_params(nbins=6)
    timed = computed if len(computed) else data
    seconds = timed.set_index("row")["median_seconds"]
    panel.time_axis(times, "x", [*seconds, *seconds / 2, *seconds * 30])
    for y, label in enumerate(labels):
        _draw_ratios(ratios, y, data[data["row"] == label], looks[label].colour)
        _draw_time(times, y, seconds.get(label, np.nan), looks[label].colour)
    panel.label_rows(ratios, names)
    panel.label_rows(times, names)
    return figure


_SYMBOLS = {
    "mean": {"marker": "o", "markersize": 6},
    "computed": {"marker": "D", "markersize": 4.5},
    "planted": {"marker": "D", "markersize": 4.5, "markerfacecolor": "white"},
    "guarantee": {"marker": "|", "markersize": 12, "markeredgewidth": 1.4},
}


def _headline_legend(data: pd.DataFrame) -> canvas.Legend:
    starts = set(data["start"][data["worst_ratio"].notna()])
    entries = [
        ("mean", "mean", "computed" in starts),
        ("computed", "worst seen", "computed" in starts),
        ("planted", "worst, planted start", "planted" in starts),
        ("guarantee", "guarantee", (~data["guarantee"].isin(["", "1/1"])).any()),
    ]
    return [(label, canvas.key(**_SYMBOLS[symbol])) for symbol, label, shown in entries if shown]


def _draw_ratios(axes: Axes, y: int, rows: pd.DataFrame, colour: str) -> None:
    if (guarantee := rows["guarantee"].max()) and (limit := float(Fraction(guarantee))) > 1:
        axes.barh(y, limit - 1, 0.6, left=1, color=colour, alpha=0.16, linewidth=0)
        axes.plot(limit, y, color=INK, **_SYMBOLS["guarantee"])
        _note(axes, limit, y, guarantee)
    for row in rows[::-1].to_dict("records"):
        axes.plot(row["worst_ratio"], y, color=colour, **_SYMBOLS[row["start"]])
        if row["start"] == "computed":
            axes.plot(row["mean_ratio"], y, color=colour, **_SYMBOLS["mean"])


def _draw_time(axes: Axes, y: int, seconds: float, colour: str) -> None:
    if np.isfinite(seconds):
        axes.plot(seconds, y, color=colour, **_SYMBOLS["mean"])
    _note(axes, seconds if np.isfinite(seconds) else axes.get_xlim()[0], y, text.seconds(seconds))


def _note(axes: Axes, x: float, y: int, note: str) -> None:
    axes.annotate(
        note, (x, y), (6, 0), textcoords="offset points", va="center", size=7, color=FAINT
    )
