"""How the runs ended: timeouts, skips and failures are shown, not dropped."""

from functools import partial
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from tsp12.analysis.query.summary import in_order
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import Chart
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.styles import Style
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import STATUSES, Experiment

# Greys and hatches, since colours stand for solvers.
_FILLS = {
    "ok": ("#e0e0e0", ""),
    "timeout": ("#555555", ""),
    "memory": ("#999999", "////"),
    "skipped": ("white", "...."),
    "error": ("white", "xxxx"),
    "invalid": ("black", ""),
}


def _counts(experiment: Experiment) -> pd.DataFrame:
    runs = experiment.runs
    counts = runs.groupby(["solver", "status"], observed=True).size().unstack(fill_value=0)
    return counts.reindex(columns=STATUSES, fill_value=0).reset_index()


def outcome_table(experiment: Experiment) -> Tabular:
    runs = experiment.runs
    data = _counts(experiment)
    data["peak_mb"] = runs.groupby("solver", observed=True)["peak_mb"].max().to_numpy()
    memory = [text.NOTHING if pd.isna(mb) else f"{mb:,.1f} MB" for mb in data["peak_mb"]]
    columns = [
        Column.of_names("Solver", data["solver"]),
        *(Column(status, [f"{count:,}" for count in data[status]]) for status in STATUSES),
        Column("Peak memory", memory),
    ]
    caption = "Every run, by its status, and the most memory that any of them took."
    return Tabular("outcomes", "Runs by status", caption, experiment.scope(runs), data, columns)


def unfinished_table(experiment: Experiment) -> Tabular:
    runs = experiment.runs[~experiment.runs["finished"]]
    runs = runs.assign(ratio_upper=runs["ratio_upper"].where(runs["cost"].notna()))
    groups = runs.groupby(["solver", "start", "family", "status"], observed=True)
    data = groups.agg(
        runs=("key", "size"),
        n_min=("n", "min"),
        n_max=("n", "max"),
        with_tour=("cost", "count"),
        worst_ratio_upper=("ratio_upper", "max"),
        first_message=("message", "first"),
    ).reset_index()
    data = in_order(
        data.assign(panel=groups["panel"].first().to_numpy()), ["solver", "start", "family"]
    )
    columns = [
        Column.of_names("Solver", data["solver"]),
        Column.of_names("Family", data.pop("panel")),
        Column.of_names("Status", data["status"]),
        Column("Runs", [f"{count:,}" for count in data["runs"]]),
        Column("n", list(map(text.span, data["n_min"], data["n_max"]))),
        Column("With a tour", [f"{count:,}" for count in data["with_tour"]]),
        Column("Worst to bound", list(map(text.ratio, data["worst_ratio_upper"]))),
        Column.of_names("First message", (text.shorten(m, 200) for m in data["first_message"])),
    ]
    caption = (
        "A run that times out keeps its best tour, if it has one. The worst of those tours is "
        "measured against the best lower bound."
    )
    scope = experiment.scope(runs)
    return Tabular("unfinished", "Runs that did not finish", caption, scope, data, columns, keys=2)


def outcome_chart(experiment: Experiment, styles: dict[str, Style], name: str) -> Chart:
    caption = "The share of each solver's runs that ended in each way."
    scope, draw = experiment.scope(experiment.runs), partial(_draw, styles=styles)
    return Chart(name, "How the runs ended", caption, scope, _counts(experiment), draw)


def _draw(data: pd.DataFrame, styles: dict[str, Style]) -> Figure:
    names = [styles[label].name for label in data["solver"]]
    counts = data[[status for status in STATUSES if data[status].any()]]
    fills: dict[str, dict[str, Any]] = {
        status: {"facecolor": fill, "hatch": hatch, "edgecolor": "#555555", "linewidth": 0.5}
        for status, (fill, hatch) in _FILLS.items()
    }
    figure, (axes,) = canvas.grid(
        [""],
        "share of runs",
        legend=[(status, Patch(**fills[status])) for status in counts.columns],
        heights=0.1 + 0.22 * len(names),
        row_labels=names,
    )
    shares = counts.div(counts.sum(axis="columns"), axis="index")
    starts = shares.cumsum(axis="columns") - shares
    for status in shares.columns:
        rows = shares.index[shares[status] > 0]
        axes.barh(rows, shares[status][rows], 0.7, left=starts[status][rows], **fills[status])
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    panel.label_rows(axes, names)
    return figure
