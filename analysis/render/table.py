"""A table of the report, and its CSV, Markdown and LaTeX files."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from tsp12.analysis.render import latex, text
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.exhibit import Exhibit
from tsp12.analysis.sheets import write_csv
from tsp12.files import atomic_write


@dataclass(frozen=True)
class Tabular(Exhibit):
    FOLDER: ClassVar = "tables"
    SUFFIXES: ClassVar = ("csv", "md", "tex")

    #: The numbers as people read them. Columns without any value are not shown.
    columns: list[Column]
    #: How many columns, from the left, say what a row is about.
    keys: int = 1
    #: Whether the page hides it until it is asked for. A long table is hidden anyway.
    folded: bool = False

    @property
    def shown(self) -> list[Column]:
        return [
            column
            for place, column in enumerate(self.columns)
            if place < self.keys or set(column.cells) != {text.NOTHING}
        ]

    @property
    def length(self) -> int:
        return len(self.columns[0].cells)

    def save(self, folder: Path) -> None:
        write_csv(self.data, folder / f"{self.name}.csv")
        atomic_write(folder / f"{self.name}.md", self.markdown())
        atomic_write(folder / f"{self.name}.tex", self.latex())

    def markdown(self) -> str:
        rows = zip(*map(_markdown_column, self.shown), strict=True)
        lines = [f"| {' | '.join(row)} |" for row in rows]
        return "\n".join([*lines, "", text.markdown(" ".join([*self.footer, self.caption])), ""])

    def latex(self) -> str:
        keys, values = self.shown[: self.keys], self.shown[self.keys :]
        return latex.document(keys, values, f"{self.title}. {self.caption}", " ".join(self.footer))

    def plain(self) -> str:
        """For a terminal, of whatever encoding."""
        rows = zip(*map(_plain_column, self.shown), strict=True)
        return "\n".join(
            [*("  ".join(row).rstrip() for row in rows), *map(text.plain, self.footer)]
        )


def _plain_column(column: Column) -> list[str]:
    cells = [text.plain(text.shorten(cell, 40)) for cell in [column.heading, *column.cells]]
    width = max(map(len, cells))
    return [cell.rjust(width) if column.numeric else cell.ljust(width) for cell in cells]


def _markdown_column(column: Column) -> list[str]:
    cells = [text.markdown(cell) for cell in column.cells]
    for row in column.bold:
        cells[row] = f"**{cells[row]}**"
    for row, link in column.links.items():
        label = cells[row].replace("\\[", "[").replace("[", "\\[").replace("]", "\\]")
        cells[row] = f"[{label}](../{link})"
    return [text.markdown(column.heading), "---:" if column.numeric else ":---", *cells]
