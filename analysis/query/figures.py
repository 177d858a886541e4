"""Drawing a summary: a value along an axis, or one solver against another."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from tsp12.analysis.query.values import RATIO, WORST, Value
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import FAINT
from tsp12.analysis.render.styles import Styles, among

#: More bands than this hide the lines.
_MOST_BANDS = 6
#: The guides to how a time grows, by exponent.
DASHES = {1.0: "-.", 2.5: "--", 3.0: ":"}


@dataclass(frozen=True)
class Trend:
    """Draws a line for each solver in each panel. The rows need `panel`, `solver` and `x`.

    A solver without an `x`, such as one that lacks the option on that axis, is a level line.
    """

    value: Value
    x: str
    xlabel: str
    ylabel: str
    #: The solvers that are drawn.
    styles: Styles
    #: The names of the places 0, 1, 2 and so on, if `x` is no number. Then no line joins them.
    names: tuple[str, ...] = ()
    #: Whether to add the guarantees that a solver comes near, or the slopes of growing times.
    guides: bool = False
    width: float = canvas.WIDTH

    def __call__(self, data: pd.DataFrame) -> Figure:
        data = among(data, self.styles)
        data = data.assign(whole=data["comparable"] & (data["finished"] == data["instances"]))
        legend = self._legend(data)
        below = canvas.room_below(self.names) if self.names else 0.22
        figure, panels = canvas.facets(
            data, self.xlabel, self.ylabel, legend=legend, below=below, width=self.width
        )
        for axes, part in panels:
            self._scale_x(axes, (part if self.guides else data)[self.x].dropna())
            self._scale_y(axes, part, data)
            self._draw(axes, part)
        return figure

    def _legend(self, data: pd.DataFrame) -> canvas.Legend:
        legend: list[tuple[str, Artist]] = []
        level = data[self.x].isna().groupby(data["solver"], observed=True).all()
        for label, style in {
            style: (label, style) for label, style in self.styles.items()
        }.values():
            twins = [each for each in level.index if self.styles[each] == style]
            if twins and label:
                line = {"marker": style.marker, "linestyle": "" if self.names else "-"}
                line = {"linestyle": "--"} if level[twins].all() else line
                legend.append((style.name, canvas.key(color=style.colour, **line)))
        if not data["whole"][data[self.value.column].notna()].all():
            hollow = canvas.key(color=FAINT, marker="o", markerfacecolor="white")
            legend.append(("on only some instances", hollow))
        if self.guides and self._is_timed:
            slopes = DASHES.items()
            legend += [(f"slope {b:g}", canvas.key(color=FAINT, ls=dash)) for b, dash in slopes]
        return legend

    @property
    def _is_timed(self) -> bool:
        return self.value.shown in (text.seconds, text.factor)

    def _scale_x(self, axes: Axes, x: pd.Series) -> None:
        if self.names:
            panel.label_columns(axes, self.names)
            axes.set_xlim(-0.5, len(self.names) - 0.5)
            axes.xaxis.grid(False)
        else:
            panel.fitting_axis(axes, x, always_log=self.guides)

    def _scale_y(self, axes: Axes, part: pd.DataFrame, data: pd.DataFrame) -> None:
        """The panels share a scale, but for the report's own ratios."""
        column = self.value.column
        if self._is_timed:
            panel.log_axis(axes, "y", data[column], self.value.shown)
        elif self.value.shown is text.share:
            axes.set_ylim(-0.04, 1.04)
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        elif self.guides:
            near = self._draw_guarantees(axes, part)
            axes.set_ylim(panel.ratio_limits([*self._reach(part), *near]))
        else:
            ends = self._reach(data)
            low, high = (ends.min(), ends.max()) if len(ends) else (0, 1)
            margin = 0.07 * (high - low) or 0.01 * max(1, abs(high))
            axes.set_ylim(low - margin, high + margin)
            if low < 0 < high:
                axes.axhline(0, color=FAINT, linewidth=0.8)

    def _reach(self, rows: pd.DataFrame) -> pd.Series:
        ends = [f"{self.value.column}{end}" for end in ("", "_low", "_high")]
        shown = ends if self._has_bands(rows) else ends[:1]
        return pd.Series(rows[shown].to_numpy(float).ravel()).dropna()

    def _has_bands(self, rows: pd.DataFrame) -> bool:
        return f"{self.value.column}_low" in rows and rows["solver"].nunique() <= _MOST_BANDS

    def _draw(self, axes: Axes, part: pd.DataFrame) -> None:
        x, y, top = self.x, self.value.column, axes.get_ylim()[1]
        for row in part[part[x].isna() & np.isfinite(part[y])].to_dict("records"):
            colour, dashes = self.styles[row["solver"]].colour, "--" if row["whole"] else ":"
            axes.axhline(row[y], color=colour, linestyle=dashes, linewidth=1)
        part = part[part[x].notna()].sort_values(x, kind="stable")
        if self.names:  # Side by side, so that equal values stay visible.
            count = part["solver"].nunique()
            place = part.groupby("solver", observed=True).ngroup()
            part = part.assign(**{x: part[x] + 0.6 * ((place + 0.5) / count - 0.5)})
        panel.draw_lines(axes, part, x, y, self.styles, linestyle="" if self.names else "-")
        on_edge = part[np.isinf(part[y])].assign(**{y: top})
        panel.draw_lines(axes, on_edge, x, y, self.styles, linestyle="", clip_on=False)
        for label, line in part.groupby("solver", observed=True) if self._has_bands(part) else ():
            band, colour = (
                (line[x], line[f"{y}_low"], line[f"{y}_high"]),
                self.styles[str(label)].colour,
            )
            if self.names or len(line) == 1 or band[1].isna().any():
                axes.vlines(*band, color=colour, linewidth=0.9)
            else:
                axes.fill_between(*band, color=colour, alpha=0.13, linewidth=0)
        if self.guides and self._is_timed:
            ends = np.array([part[x].min(), part[x].max()])
            for exponent, dash in DASHES.items():
                guide = part[y].min() * (ends / ends[0]) ** exponent
                axes.plot(ends, guide, color=FAINT, linestyle=dash, linewidth=0.8, zorder=1)

    def _draw_guarantees(self, axes: Axes, data: pd.DataFrame) -> list[float]:
        """Each guarantee of which a solver uses three quarters, in that solver's colour."""
        closest = data[data["guarantee"] != ""]
        closest = closest.sort_values(self.value.column, ascending=False, kind="stable")
        drawn = []
        for row in closest.drop_duplicates("guarantee").to_dict("records"):
            limit, colour = float(Fraction(row["guarantee"])), self.styles[row["solver"]].colour
            if row[self.value.column] - 1 > 0.75 * (limit - 1):
                axes.axhline(limit, color=colour, linestyle="--", linewidth=0.7, zorder=1)
                place = axes.get_yaxis_transform()
                note = row["guarantee"] + "\nclaimed" * (row["guarantee_basis"] != "proved")
                axes.text(1.01, limit, note, transform=place, va="center", size=5.5)
                drawn.append(limit)
        return drawn


@dataclass(frozen=True)
class Scatter:
    """Draws a point for each graph. A row has `panel`, `solver`, `against`, `x` and `y`.

    An infinite value is a failure, and stands on the edge.
    """

    value: Value
    #: What both axes show.
    label: str
    styles: Styles
    width: float = canvas.WIDTH

    def __call__(self, data: pd.DataFrame) -> Figure:
        both = pd.concat([data["x"], data["y"]])
        failed = np.isinf(data["x"]) | np.isinf(data["y"])
        hollow = canvas.key(color=FAINT, marker="o", markerfacecolor="white")
        xlabel, ylabel = (self._label(data[side]) for side in ("solver", "against"))
        across = min(3, data["panel"].nunique(), int(self.width / 2))
        figure, panels = canvas.facets(
            data.assign(failed=failed),
            xlabel,
            ylabel,
            legend=[("no answer from one of the two", hollow)] * int(failed.any()),
            heights=min(3, (self.width - 0.5) / across - 0.5),
            width=self.width,
        )
        for axes, part in panels:
            low, high = self._scale(axes, both[np.isfinite(both)])
            axes.plot([low, high], [low, high], color=FAINT, linewidth=0.8, zorder=1)
            if len(answered := part[~part["failed"]]):
                panel.draw_points(axes, answered, "x", "y", self.styles, s=16, alpha=0.55)
            edge = part.loc[part["failed"], ["x", "y"]].clip(upper=high)
            axes.plot(edge["x"], edge["y"], "o", color=FAINT, mfc="white", clip_on=False, zorder=4)
            self._count(axes, part)
        return figure

    def _label(self, solvers: pd.Series) -> str:
        name = self.styles[solvers.iloc[0]].name if solvers.nunique() == 1 else "the panel's solver"
        return f"{name}: {self.label}"

    def _scale(self, axes: Axes, values: pd.Series) -> tuple[float, float]:
        if self.value.shown is text.seconds:
            panel.time_axis(axes, "x", values)
            panel.time_axis(axes, "y", values)
        else:
            is_ratio = self.value.column in (RATIO.column, WORST.column)
            low, high = (values.min(), values.max()) if len(values) else (0, 1)
            margin = 0.06 * (high - low) or 0.5
            limits = panel.ratio_limits(values) if is_ratio else (low - margin, high + margin)
            axes.set(xlim=limits, ylim=limits)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        return axes.get_xlim()

    def _count(self, axes: Axes, part: pd.DataFrame) -> None:
        """Points hide each other, so each side of the diagonal says how many it has."""
        corners = {
            "solver": (0.03, 0.97, "left", "top"),
            "against": (0.97, 0.03, "right", "bottom"),
        }
        lower = {"solver": part["x"] < part["y"], "against": part["y"] < part["x"]}
        for side, (x, y, ha, va) in corners.items():
            note = f"{self.styles[part[side].iloc[0]].name} lower: {lower[side].sum():,}"
            axes.text(x, y, note, transform=axes.transAxes, ha=ha, va=va, size=6.5, color=FAINT)
