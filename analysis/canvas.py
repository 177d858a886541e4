"""Grids of panels, with their axes and legends.

Sizes are in inches, and are worked out here: matplotlib's layout engines double the drawing time.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import NDArray

from tsp12.analysis import text
from tsp12.analysis.chart import FAINT, INK
from tsp12.analysis.looks import Look, short_names

#: The width of the text on a two-column page.
WIDTH = 7.0
ROW = 0.17
_NARROWEST = 1.25
#: The title of the panel that pools the families.
ALL = "All families"

Legend = Sequence[tuple[str, Artist]]


def text_width(labels: Iterable[str], size: float = 7) -> float:
    font = FontProperties(size=size)
    widths = (text_to_path.get_text_width_height_descent(each, font, False)[0] for each in labels)
    return max(widths, default=0) / 72


def grid(
    titles: Sequence[str],
    xlabel: str,
    ylabel: str = "",
    *,
    legend: Legend = (),
    heights: float | Sequence[float] = 0,
    row_labels: Iterable[str] = (),
    label_every_panel: bool = False,
    columns: int = 3,
    below: float = 0.22,
) -> tuple[Figure, list[Axes]]:
    """A panel for each title.

    Room is left for `row_labels` on the y axis of the first column, or of every panel, and `below`
    each panel for the labels of its x axis.
    """
    columns = 2 if len(titles) == 4 and columns == 3 else min(columns, len(titles))
    labels = text_width(row_labels)
    left, gap = (labels + 0.15, 0.25) if labels else (0.75, 0.55)
    if label_every_panel:
        gap = labels + 0.45
        columns = max(1, min(columns, int((WIDTH + 0.1) / (gap + _NARROWEST))))
    width = (WIDTH - left - 0.2 - gap * (columns - 1)) / columns
    each = np.broadcast_to(heights or {1: 2.6, 2: 1.8}.get(columns, 1.35), len(titles))
    rows = [max(each[first : first + columns]) for first in range(0, len(titles), columns)]
    entry = text_width((label for label, _ in legend), 8) + 0.55
    across = max(1, min(len(legend), int((WIDTH - 0.2) / entry)))
    lines = math.ceil(len(legend) / across)
    top, above = 0.05 + 0.18 * lines + 0.08 * bool(legend), 0.26 if any(titles) else 0.05
    height = top + sum(rows) + (above + below) * len(rows) + 0.24

    figure = Figure(figsize=(WIDTH, height))
    names = short_names(titles, int(width * 15))
    panels = []
    for place, title in enumerate(titles):
        row, column = divmod(place, columns)
        y = height - top - sum(rows[:row]) - (above + below) * row - above - each[place]
        x = left + column * (width + gap)
        axes = figure.add_axes((x / WIDTH, y / height, width / WIDTH, each[place] / height))
        axes.set_title(names[title])
        axes.tick_params(labelleft=label_every_panel or not labels or column == 0)
        axes.locator_params(nbins=4 if columns > 1 else 7, steps=[1, 2, 5, 10])
        panels.append(axes)
    figure.supxlabel(xlabel, x=(left + WIDTH - 0.2) / 2 / WIDTH, y=0.06 / height, size=8)
    figure.supylabel(ylabel, x=0.05 / WIDTH, y=(height - top + 0.2) / 2 / height, size=8)
    if legend:
        _add_legend(figure, legend, math.ceil(len(legend) / lines))
    return figure, panels


def facets(
    data: pd.DataFrame, xlabel: str, ylabel: str = "", **layout: Any
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A `grid` with a panel for each value of the column `panel`, and the rows for each."""
    parts = {str(title): part for title, part in data.groupby("panel", sort=False)}
    figure, panels = grid(list(parts), xlabel, ylabel, **layout)
    return figure, list(zip(panels, parts.values(), strict=True))


def solver_legend(data: pd.DataFrame, looks: Mapping[str, Look]) -> list[tuple[str, Artist]]:
    """One entry for each look in `data`. Twins share theirs, under the shorter name."""
    present = set(data["solver"])
    entries: dict[tuple[str, str], list[str]] = {}
    for look in (look for label, look in looks.items() if label in present):
        entries.setdefault((look.colour, look.marker), []).append(look.name)
    return [
        (min(names, key=len), key(color=colour, marker=marker, linestyle="-"))
        for (colour, marker), names in entries.items()
    ]


def key(**style: Any) -> Line2D:
    """A symbol for a legend."""
    return Line2D([], [], **{"color": INK, "linestyle": "", **style})


def draw_lines(
    axes: Axes, data: pd.DataFrame, x: str, y: str, looks: Mapping[str, Look], **style: Any
) -> None:
    """A line for each solver. A marker is hollow unless all its `instances` were `finished`."""
    for label, line in data.groupby("solver", observed=True):
        look = looks[str(label)]
        own: dict[str, Any] = {"color": look.colour, "marker": look.marker, **style}
        axes.plot(line[x].to_numpy(), line[y].to_numpy(), **own)
        if len(part := line[line["finished"] < line["instances"]]):
            axes.plot(part[x], part[y], **own | {"linestyle": "", "markerfacecolor": "white"})


def draw_points(axes: Axes, data: pd.DataFrame, x: str, y: str, looks: Mapping[str, Look]) -> None:
    sns.scatterplot(
        data.astype({"solver": object}),
        x=x,
        y=y,
        hue="solver",
        style="solver",
        palette={label: look.colour for label, look in looks.items()},
        markers={label: look.marker for label, look in looks.items()},
        s=30,
        linewidth=0.4,
        legend=False,
        zorder=3,
        ax=axes,
    )
    axes.set(xlabel="", ylabel="")


def draw_cells(
    axes: Axes, values: NDArray[np.float64], shades: Colormap, low: float, high: float
) -> None:
    """A heat map whose cell (x, y) is centred on those coordinates."""
    y, x = (np.arange(length + 1) - 0.5 for length in values.shape)
    axes.grid(False)
    axes.pcolormesh(x, y, values, cmap=shades, vmin=low, vmax=high, ec="white", linewidth=0.8)
    axes.spines[:].set_visible(False)


def slant_labels(axes: Axes) -> None:
    for label in axes.get_xticklabels():
        label.set(rotation=40, horizontalalignment="right", rotation_mode="anchor")


def draw_guide(axes: Axes, x: float, dashes: str) -> None:
    axes.axvline(x, color=FAINT, linestyle=dashes, linewidth=0.9)


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    """Rows 0, 1, ... from the top."""
    labelled = axes.yaxis.get_tick_params()["labelleft"]
    axes.set_yticks(range(len(labels)) if labelled else [], labels if labelled else [])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.yaxis.grid(False)


def log_axis(
    axes: Axes,
    which: str,
    values: Iterable[float],
    label: Callable[[float], str] = "{:,.10g}".format,
) -> None:
    """A logarithmic axis around `values`, with a few round ticks."""
    finite = [value for value in values if 0 < value < math.inf] or [1.0]
    low, high = min(finite), max(finite)
    margin = max((high / low) ** 0.07, math.sqrt(2 * low / high), 1.1)
    low, high = low / margin, high * margin
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis: Axis = getattr(axes, f"{which}axis")
    inches = axes.bbox.size[int(which == "y")] / axes.figure.dpi
    axis.set_major_locator(FixedLocator(_log_ticks(low, high, max(4, int(inches * 2)))))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: label(value)))


def time_axis(axes: Axes, which: str, values: Iterable[float]) -> None:
    log_axis(axes, which, values, text.seconds)


def ratio_limits(values: Iterable[float]) -> tuple[float, float]:
    """From just under 1 to just over the largest value."""
    excess = max((value - 1 for value in values if math.isfinite(value)), default=0) or 0.1
    return 1 - 0.06 * excess, 1 + 1.08 * excess


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 2, 5), (1, 3), (1,)):
        ticks = [t for d in decades for step in steps if low <= (t := step * 10.0**d) <= high]
        if len(ticks) <= most:
            break
    if len(ticks) < 2:
        linear = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(low, high)
        return [tick for tick in linear if low <= tick <= high]
    return ticks[:: math.ceil(len(ticks) / most)]


def _add_legend(figure: Figure, legend: Legend, across: int) -> None:
    # matplotlib fills a legend column by column, and people read it row by row.
    ordered = [entry for column in range(across) for entry in legend[column::across]]
    drawn = figure.legend(
        [handle for _, handle in ordered],
        ["-"] * len(ordered),
        loc="upper center",
        ncols=across,
        borderaxespad=0.2,
        columnspacing=1.6,
    )
    # Set afterwards, since matplotlib hides a label that starts with an underscore.
    for shown, (label, _) in zip(drawn.get_texts(), ordered, strict=True):
        shown.set_text(label)
