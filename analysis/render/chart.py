"""A figure of the report, and its SVG, PDF and CSV files."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import matplotlib.style
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from tsp12.analysis.render import text
from tsp12.analysis.render.exhibit import Exhibit
from tsp12.analysis.sheets import write_csv
from tsp12.files import atomic_write

INK = "#222222"
FAINT = "#777777"

_STYLE: dict[str, Any] = {
    **sns.axes_style("whitegrid"),
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,  # A name with dollar signs is no formula.
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titley": 1.0,
    "axes.edgecolor": "#bbbbbb",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "tsp12",  # Ids are random otherwise.
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
}
#: In inches, for a line of a figure's footer.
_LINE = 0.12


class StyledFigure(Figure):
    """A figure that keeps our style when its user saves it, and that a notebook shows."""

    #: How many panels there was no room for.
    left_out = 0

    def savefig(self, *arguments: Any, **keys: Any) -> None:
        with _styled():
            super().savefig(*arguments, **keys)

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", dpi=130)
        return buffer.getvalue()


@dataclass(frozen=True)
class Chart(Exhibit):
    FOLDER: ClassVar = "figures"
    SUFFIXES: ClassVar = ("svg", "pdf", "csv")

    #: Draws the data. It is sent to another process, so it is no lambda.
    draw: Callable[[pd.DataFrame], Figure]

    def figure(self) -> Figure:
        with _styled():
            figure = self.draw(self.data)
            footer = self.footer
            if more := getattr(figure, "left_out", 0):
                footer += [f"{text.counted(more, 'more panel')} did not fit: see the CSV file."]
            _add_footer(figure, " ".join(footer))
        return figure

    def save(self, folder: Path) -> None:
        write_csv(self.data, folder / f"{self.name}.csv")
        figure = self.figure()
        for suffix, date in (("svg", "Date"), ("pdf", "CreationDate")):
            buffer = io.BytesIO()
            figure.savefig(buffer, format=suffix, metadata={date: None, "Creator": "tsp12"})
            atomic_write(folder / f"{self.name}.{suffix}", buffer.getvalue())


def _add_footer(figure: Figure, footer: str) -> None:
    """Make the figure taller by a few lines, and move all that is on it up by as much."""
    lines = textwrap.wrap(text.printable(footer), int(20.5 * figure.get_figwidth()), max_lines=4)
    old, extra = figure.get_figheight(), _LINE * len(lines) + 0.04
    figure.set_figheight(new := old + extra)
    for axes in figure.axes:
        x, y, width, height = axes.get_position().bounds
        axes.set_position((x, (y * old + extra) / new, width, height * old / new))
    for label in figure.texts:
        label.set_y((label.get_position()[1] * old + extra) / new)
    corner = (1 - 0.05 / figure.get_figwidth(), 0.04 / new)
    figure.text(*corner, "\n".join(lines), ha="right", va="bottom", size=6.5, color=FAINT)


@contextmanager
def _styled() -> Iterator[None]:
    """Our style alone, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # An SVG viewer finds such a character in another font. A PDF shows a box.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield
