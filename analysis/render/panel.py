"""What goes on one panel: lines, points and cells, and its scales and labels."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import NDArray

from tsp12.analysis.render import text
from tsp12.analysis.render.chart import FAINT
from tsp12.analysis.render.styles import Style


def draw_lines(
    axes: Axes, data: pd.DataFrame, x: str, y: str, styles: Mapping[str, Style], **extra: Any
) -> None:
    """A line for each solver. A marker is hollow where its row is not `whole`."""
    for label, line in data.groupby("solver", observed=True):
        style = styles[str(label)]
        own: dict[str, Any] = {"color": style.colour, "marker": style.marker, **extra}
        axes.plot(line[x].to_numpy(), line[y].to_numpy(), **own)
        if len(part := line[~line["whole"]]):
            own.update(linestyle="", markerfacecolor="white")
            axes.plot(part[x], part[y], **own)


def draw_points(
    axes: Axes, data: pd.DataFrame, x: str, y: str, styles: Mapping[str, Style], **extra: Any
) -> None:
    sns.scatterplot(
        data.astype({"solver": object}),
        x=x,
        y=y,
        hue="solver",
        style="solver",
        palette={label: style.colour for label, style in styles.items()},
        markers={label: style.marker for label, style in styles.items()},
        legend=False,
        zorder=3,
        ax=axes,
        **{"s": 34, "linewidth": 0} | extra,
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


def label_columns(axes: Axes, labels: Sequence[str]) -> None:
    """Columns 0, 1, ... from the left. `canvas.room_below` says how much room they need."""
    axes.set_xticks(range(len(labels)), labels, rotation=40, ha="right", rotation_mode="anchor")


def draw_guide(axes: Axes, x: float, dashes: str) -> None:
    axes.axvline(x, color=FAINT, linestyle=dashes, linewidth=0.9)


def label_rows(axes: Axes, labels: Sequence[str]) -> None:
    """Rows 0, 1, ... from the top."""
    labelled = axes.yaxis.get_tick_params()["labelleft"]
    axes.set_yticks(range(len(labels)) if labelled else [], labels if labelled else [])
    axes.set_ylim(len(labels) - 0.5, -0.5)
    points = 72 * axes.bbox.height / axes.figure.dpi / max(1, len(labels))
    axes.tick_params(axis="y", labelsize=min(7, points))
    axes.yaxis.grid(False)


def log_axis(
    axes: Axes,
    which: str,
    values: Iterable[float],
    label: Callable[[float], str] = text.compact,
) -> None:
    """A logarithmic axis around `values`, with a few round ticks."""
    finite = [value for value in values if 0 < value < math.inf] or [1.0]
    low, high = min(finite), max(finite)
    margin = max((high / low) ** 0.07, math.sqrt(2 * low / high), 1.1)
    low, high = low / margin, high * margin
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis: Axis = getattr(axes, f"{which}axis")
    inches = axes.bbox.size[int(which == "y")] / axes.figure.dpi
    fewest = 3 if which == "x" and label is text.seconds else 4  # Units make labels wide.
    axis.set_major_locator(FixedLocator(_log_ticks(low, high, max(fewest, int(inches * 2)))))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda value, _: label(value)))


def fitting_axis(axes: Axes, values: Iterable[float], always_log: bool = False) -> None:
    """An x axis on which `values` are spread out: linear, or logarithmic if they bunch up."""
    x = np.unique(list(values) or [1.0])
    bunched = x[0] >= 0 and len(x) > 2 and np.median(x) - x[0] < 0.2 * (x[-1] - x[0])
    if x[0] > 0 and (bunched or always_log):
        log_axis(axes, "x", x)
    elif bunched:  # Zero stands a step to the left of the least other value.
        axes.set_xscale("symlog", linthresh=x[1], linscale=0.4)
        ticks = [0, *_log_ticks(0.99 * x[1], 1.2 * x[-1], 5)]
        axes.set_xticks(ticks, list(map(text.compact, ticks)))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.set_xlim(-0.3 * x[1], 1.3 * x[-1])
    else:
        margin = 0.05 * (x[-1] - x[0]) or 0.5
        axes.set_xlim(x[0] - margin, x[-1] + margin)
        axes.locator_params("x", integer=bool((x % 1 == 0).all()))
        if x[0] < 0 < x[-1]:
            draw_guide(axes, 0, "-")
    # A few values get a tick each, if their labels have room.
    low, high = axes.xaxis.get_transform().transform(np.array(axes.get_xlim()))
    inches = axes.xaxis.get_transform().transform(x) / (high - low) * axes.bbox.width
    if (
        not always_log
        and (np.diff(inches) / axes.figure.dpi > 0.26).all()
        and (x * 20 % 1 == 0).all()
    ):
        axes.set_xticks(x, list(map(text.compact, x)))


def time_axis(axes: Axes, which: str, values: Iterable[float]) -> None:
    log_axis(axes, which, values, text.seconds)


def ratio_limits(values: Iterable[float]) -> tuple[float, float]:
    """From just under 1 to just over the largest value."""
    excess = max((value - 1 for value in values if math.isfinite(value)), default=0) or 0.1
    return 1 - 0.06 * excess, 1 + 1.08 * excess


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
        ticks = [t for d in decades for step in steps if low <= (t := step * 10.0**d) <= high]
        if len(ticks) <= most:
            break
    if len(ticks) < 2:
        linear = MaxNLocator(3, steps=[1, 2, 5, 10]).tick_values(low, high)
        return [tick for tick in linear if low <= tick <= high]
    return ticks[:: math.ceil(len(ticks) / most)]
