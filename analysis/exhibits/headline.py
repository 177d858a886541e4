"""The whole experiment in one figure, which draws the headline table."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsp12.analysis.exhibits.coverage.outcomes import outcome_chart
from tsp12.analysis.exhibits.findings import BY_KIND, headline_table, kinds, main_basis
from tsp12.analysis.query.tables import dagger_note, marked
from tsp12.analysis.query.values import DIVISORS, RATIO
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import FAINT, INK, Chart
from tsp12.analysis.render.styles import Styles, among
from tsp12.analysis.runs import Experiment

#: For each column that is plotted, its name in the legend and its symbol.
_SYMBOLS: dict[str, tuple[str, dict[str, Any]]] = {
    "mean_ratio": ("mean", {"marker": "o", "markersize": 6}),
    "worst_ratio": ("worst seen", {"marker": "D", "markersize": 4.5}),
    "worst_planted_ratio": ("worst, planted start", {"marker": "D", "ms": 7.5, "mfc": "white"}),
    "limit": ("guarantee", {"marker": "|", "markersize": 14, "markeredgewidth": 1.4}),
}


def headline_chart(experiment: Experiment, styles: Styles) -> Chart:
    """The ratios if there are any, or else how the runs ended."""
    if experiment.runs["ratio"].isna().all():
        return outcome_chart(experiment, styles, "headline")
    caption = "A bar ends at the solver's guarantee. Its marks show how much of that it used."
    return _chart(experiment, "headline", "Guarantee, worst case and mean", caption, styles)


def leader_chart(experiment: Experiment, leading: Styles) -> Chart:
    """Empty if it would be the headline's figure again."""
    caption = (
        "The further left, the better. Where the worst case reaches the end of a bar, that "
        "guarantee is tight."
    )
    chart = _chart(experiment, "leaders", "How near each comes to its guarantee", caption, leading)
    data = among(chart.data, leading).sort_values("solver").astype({"solver": object})
    again = len(data) == len(chart.data) or data["worst_ratio"].isna().all()
    return replace(chart, data=data[:0] if again else data, notes=dagger_note(data, RATIO))


def _chart(experiment: Experiment, name: str, title: str, caption: str, styles: Styles) -> Chart:
    table = headline_table(experiment)
    draw = partial(_draw, styles=styles, counts=kinds(experiment, main_basis(experiment)))
    return Chart(name, title, caption, table.scope, table.data, draw, notes=table.notes)


def _draw(data: pd.DataFrame, styles: Styles, counts: dict[str, int]) -> Figure:
    data = data.reset_index(drop=True)
    names = marked([styles[label].name for label in data["solver"]], data)
    limits = pd.Series([float(Fraction(each or 1)) for each in data["guarantee"]])
    data = data.assign(limit=limits.where(limits > 1))
    parts = _by_kind(data, counts)
    figure, (*ratios, times) = canvas.grid(
        [*parts, "Median time"],
        "",
        legend=[
            (label, canvas.key(**symbol))
            for column, (label, symbol) in _SYMBOLS.items()
            if data[column].notna().any()
        ],
        heights=0.1 + 0.22 * len(names),
        row_labels=names,
        columns=len(parts) + 1,
        below=0.36,
    )
    _share_width(ratios, times)

    excess = panel.ratio_limits(data[list(_SYMBOLS)].max())[1] - 1
    claimed = (data["guarantee_basis"] == "claimed").any()
    room = 1 + len(parts) * (0.25 if claimed else 0.04)  # For the notes.
    for axes, part in zip(ratios, parts.values(), strict=True):
        axes.set_xlim(1 - 0.03 * excess, 1 + room * excess)
        axes.locator_params(nbins=7 - len(parts))
        axes.set_xlabel(f"tour cost / {DIVISORS[data['basis'].iloc[0]]}", size=7, labelpad=2)
        for y, (_, row) in enumerate(part.iterrows()):
            _draw_ratios(axes, y, row, styles[row["solver"]].colour)
        panel.label_rows(axes, names)
    seconds = data["median_seconds"]
    panel.time_axis(times, "x", [*seconds / 2, *seconds * 30 ** min(len(parts), 1.5)])  # Notes too.
    times.tick_params("x", labelsize=6)  # The panel is narrow.
    for y, (_, row) in enumerate(data.iterrows()):
        _draw_time(times, y, row["median_seconds"], styles[row["solver"]].colour)
    panel.label_rows(times, names)
    return figure


def _by_kind(data: pd.DataFrame, counts: dict[str, int]) -> dict[str, pd.DataFrame]:
    """The title and the rows of each panel of ratios."""
    if len(counts) < 2:
        return {"Ratio": data}
    return {
        f"{kind.capitalize()} ({count:,})": data.assign(
            **{column: data[f"{column}_{kind}"] for column in BY_KIND}
        )
        for kind, count in counts.items()
    }


def _share_width(ratios: list[Axes], times: Axes) -> None:
    """The times take less of the width than the ratios do."""
    _, bottom, _, height = times.get_position().bounds
    left, right, gap = ratios[0].get_position().x0, times.get_position().x1, 0.03
    split = left + (0.7 if len(ratios) == 1 else 0.77) * (right - left) + gap
    step = (split - left) / len(ratios)
    for place, axes in enumerate(ratios):
        axes.set_position((left + place * step, bottom, step - gap, height))
    times.set_position((split, bottom, right - split, height))


def _draw_ratios(axes: Axes, y: int, row: pd.Series, colour: str) -> None:
    if row["limit"] > 1:
        axes.barh(y, row["limit"] - 1, 0.6, left=1, color=colour, alpha=0.16, linewidth=0)
    if row["guarantee"]:
        _note(axes, np.fmax(row["limit"], 1), y, _promise(row))
    for column, (_, symbol) in reversed(_SYMBOLS.items()):
        axes.plot(row[column], y, color=INK if column == "limit" else colour, **symbol)


def _promise(row: pd.Series) -> str:
    """An exact solver's ratio is 1 however often it fails, so its note counts its successes."""
    claim = "" if row["guarantee_basis"] == "proved" else " (claimed)"
    if row["guarantee"] != "1/1":
        return f"{row['guarantee']}{claim}"
    solved = (
        "" if pd.isna(row["rated"]) else f": solved {text.out_of(row['rated'], row['attempted'])}"
    )
    return f"exact{claim}{solved}"


def _draw_time(axes: Axes, y: int, seconds: float, colour: str) -> None:
    if np.isfinite(seconds):
        axes.plot(seconds, y, color=colour, marker="o", markersize=6)
    _note(axes, seconds if np.isfinite(seconds) else axes.get_xlim()[0], y, text.seconds(seconds))


def _note(axes: Axes, x: float, y: int, note: str) -> None:
    axes.annotate(
        note, (x, y), (7, 0), textcoords="offset points", va="center", size=7, color=FAINT
    )
