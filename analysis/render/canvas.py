"""Grids of panels, with their titles and legends.

Sizes are in inches, and are worked out here: matplotlib's layout engines double the drawing time.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path
from numpy.typing import ArrayLike

from tsp12.analysis.render.chart import INK, StyledFigure
from tsp12.analysis.render.styles import Style, short_names
from tsp12.arrays import Floats

#: The width of the text on a two-column page, and in a default LaTeX article.
WIDTH, NARROW = 7.0, 4.8
ROW = 0.17
#: With its footer, a figure is then at most 9 inches tall.
_TALLEST = 8.45
_NARROWEST = 1.1
_RIGHT = 0.3
#: The height of a panel, by the number in its row.
_HEIGHTS = {1: 2.2, 2: 1.8, 3: 1.35, 4: 1.1}
#: To fit more panels, each may shrink to this share of its height.
_SQUEEZE = 0.6
#: The title of the panel that pools the families.
ALL = "All families"

Legend = Sequence[tuple[str, Artist]]


def text_width(labels: Iterable[str], size: float = 7) -> float:
    font = FontProperties(size=size)
    widths = (text_to_path.get_text_width_height_descent(each, font, False)[0] for each in labels)
    return max(widths, default=0) / 72


def room_below(slanted_labels: Iterable[str]) -> float:
    return 0.15 + 0.66 * text_width(slanted_labels)


def grid(
    titles: Sequence[str],
    xlabel: str,
    ylabel: str = "",
    *,
    legend: Legend = (),
    heights: float | Sequence[float] = 0,
    row_labels: Iterable[str] = (),
    label_every_panel: bool = False,
    columns: int | None = None,
    below: float = 0.22,
    width: float = WIDTH,
) -> tuple[Figure, list[Axes]]:
    """A panel for each title, or for as many as fit. A first one called `ALL` has its own row.

    Room is left for `row_labels` on the y axis of the first column, or of every panel, and `below`
    each panel for the labels of its x axis.
    """
    labels = text_width(row_labels)
    left, gap = (labels + 0.15, 0.25) if labels else (0.7, 0.5)
    gap = labels + 0.45 if label_every_panel else gap
    above = 0.26 if any(titles) else 0.08
    across = max(1, int(width / (text_width((label for label, _ in legend), 8) + 0.45)))
    lines = math.ceil(len(legend) / across)
    foot, head = 0.2 * bool(xlabel), 0.02 + 0.17 * lines + 0.06 * bool(legend)

    most = min(4, max(1, int((width - left - _RIGHT + gap) / (gap + _NARROWEST))))
    choices = [columns] if columns else [min(3, most), most]
    rows, tall = _fitted(titles, choices, heights, above + below, _TALLEST - foot - head)
    steps = [above + max(tall[place] for place in row) + below for row, _ in rows]
    top = foot + sum(steps)
    figure = StyledFigure(figsize=(width, height := top + head))
    figure.supxlabel(xlabel, x=(left + width - _RIGHT) / 2 / width, y=0.03 / height, size=8)
    figure.supylabel(ylabel, x=0.05 / width, y=(top + foot + below - above) / 2 / height, size=8)
    if legend:
        _add_legend(figure, legend, math.ceil(len(legend) / lines))

    panels = []
    for (row, across), step in zip(rows, steps, strict=True):
        wide = (width - left - _RIGHT - gap * (across - 1)) / across
        overhang = labels if label_every_panel else 0  # A title starts above the row labels.
        size = 8 if across < 4 else 6.5
        names = short_names(titles, int(118 / size * (overhang + wide + _RIGHT)))
        for column, place in enumerate(row):
            x, y = left + column * (wide + gap), top - above - tall[place]
            axes = figure.add_axes((x / width, y / height, wide / width, tall[place] / height))
            axes.set_title(names[titles[place]], x=-overhang / wide, size=size)
            axes.tick_params(labelleft=label_every_panel or not labels or column == 0)
            axes.locator_params(nbins=4 if wide < 3.2 else 7, steps=[1, 2, 5, 10])
            panels.append(axes)
        top -= step
    figure.left_out = len(titles) - len(panels)
    return figure, panels


def _fitted(
    titles: Sequence[str], choices: list[int], heights: ArrayLike, margin: float, room: float
) -> tuple[list[tuple[range, int]], Floats]:
    """The rows, and each panel's height: first with more columns, then squeezed, then fewer."""

    def slack(rows: list[tuple[range, int]]) -> float:
        """By how much the heights could be multiplied."""
        return float((room - margin * len(rows)) / sum(tall[list(row)].max() for row, _ in rows))

    for columns in choices:
        rows = _rows(titles, columns)
        usual = [_HEIGHTS[min(across, 4)] for row, across in rows for _ in row]
        tall = np.broadcast_to(np.asarray(heights or usual, dtype=float), len(titles))
        if slack(rows) >= 0.9:
            break
    while len(rows) > 1 and slack(rows) < _SQUEEZE:
        rows.pop()
    return rows, tall * min(1, slack(rows))


def _rows(titles: Sequence[str], columns: int) -> list[tuple[range, int]]:
    """The panels of each row, and how many the row has room for."""
    lone = int(titles[0] == ALL)
    rest = range(lone, len(titles))
    across = min(columns, 2 if columns < len(rest) == 4 else max(1, len(rest)))
    rows = [(rest[first : first + across], across) for first in range(0, len(rest), across)]
    return [(range(1), 1)] * lone + rows


def facets(
    data: pd.DataFrame, xlabel: str, ylabel: str = "", **layout: Any
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame]]]:
    """A `grid` with a panel for each value of the column `panel`, and the rows for each."""
    parts = {str(title): part for title, part in data.groupby("panel", sort=False, observed=True)}
    figure, panels = grid(list(parts), xlabel, ylabel, **layout)
    return figure, list(zip(panels, parts.values(), strict=False))


def solver_legend(data: pd.DataFrame, styles: Mapping[str, Style]) -> list[tuple[str, Artist]]:
    present = set(data["solver"])
    shown = dict.fromkeys(style for label, style in styles.items() if label in present)
    return [
        (style.name, key(color=style.colour, marker=style.marker, linestyle="-")) for style in shown
    ]


def key(**style: Any) -> Line2D:
    """A symbol for a legend."""
    return Line2D([], [], **{"color": INK, "linestyle": "", **style})


def _add_legend(figure: Figure, legend: Legend, across: int) -> None:
    # matplotlib fills a legend column by column, and people read it row by row.
    ordered = [entry for column in range(across) for entry in legend[column::across]]
    drawn = figure.legend(
        [handle for _, handle in ordered],
        ["-"] * len(ordered),
        loc="upper center",
        ncols=across,
        borderaxespad=0.2,
        columnspacing=1.4,
        handlelength=1.8,
        handletextpad=0.5,
    )
    # Set afterwards, since matplotlib hides a label that starts with an underscore.
    for shown, (label, _) in zip(drawn.get_texts(), ordered, strict=True):
        shown.set_text(label)
