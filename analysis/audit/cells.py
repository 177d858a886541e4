"""Reading a table back from each form that the report writes it in."""

import io
import re
from collections import defaultdict
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pandas as pd


@dataclass
class Printed:
    """What a file says: its columns, each a heading with its cells, and the rest of its text."""

    columns: list[tuple[str, list[str]]] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)

    def add_rows(self, headings: list[str], rows: list[list[str]]) -> None:
        if any(len(row) != len(headings) for row in rows):
            raise ValueError("a row has the wrong number of cells")
        self.columns += [(name, [row[i] for row in rows]) for i, name in enumerate(headings)]


def from_csv(text: str) -> Printed:
    """Numbers are rounded, since another library may differ in their last digits."""

    def canonical(cell: str) -> str:
        try:  # The shift keeps round numbers away from where the rounding turns.
            return f"{float(cell) + 1.234e-11:.9f}".rstrip("0").rstrip(".")
        except ValueError:
            return cell

    table = pd.read_csv(io.StringIO(text), dtype=str, na_filter=False)
    return Printed([(str(name), list(map(canonical, cells))) for name, cells in table.items()])


def from_markdown(text: str) -> Printed:
    lines = text.splitlines()
    printed = Printed(prose=[line for line in lines if not line.startswith("| ")])
    headings, _, *rows = (line[2:-2].split(" | ") for line in lines if line.startswith("| "))
    printed.add_rows(headings, rows)
    return printed


def from_latex(text: str) -> Printed:
    """Blocks with the same headings continue each other. A panel's title counts as a cell."""
    printed, blocks = Printed(), defaultdict(list)
    block = re.compile(r"\\toprule(.*?)\\midrule(.*?)\\bottomrule", re.DOTALL)
    for head, body in block.findall(text):
        lines = [line.removesuffix(r" \\").split(" & ") for line in head.strip("\n").splitlines()]
        headings = ("", *(" ".join(words).strip() for words in zip(*lines, strict=True)))
        title = ""
        for line in body.strip().splitlines():
            if line.startswith(r"\multicolumn"):
                title = line.partition(r"\emph")[2]
            elif line != r"\addlinespace":
                blocks[headings].append([title, *line.removesuffix(r" \\").split(" & ")])
    if not blocks:
        raise ValueError("it holds no table")
    for headings, rows in blocks.items():
        printed.add_rows(list(headings), rows)
    printed.prose = re.sub(r"\\multicolumn\S*?@\{\}\}\{", "", block.sub("", text)).splitlines()
    return printed


class Page(HTMLParser):
    """report.html: the table or picture of each `figure` element by its id, and the other text."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.tables: dict[str, Printed] = {}
        self.pictures: dict[str, str] = {}
        self.prose = [""]
        self._figure = ""
        self._rows: list[list[str]] | None = None
        self.feed(text)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "figure":
            self._figure = dict(attrs).get("id") or "without a name"
        elif tag == "img":
            self.pictures[self._figure] = dict(attrs).get("src") or ""
        elif tag == "table" and self._figure:
            self._rows = []
        elif self._rows is not None and tag == "tr":
            self._rows.append([])
        elif self._rows and tag in ("td", "th"):
            self._rows[-1].append("")
        elif tag not in ("a", "b", "span"):
            self.prose.append("")

    def handle_endtag(self, tag: str) -> None:
        if tag == "table" and self._rows is not None:
            headings, *rows = ([cell.strip() for cell in row] for row in self._rows)
            self.tables.setdefault(self._figure, Printed()).add_rows(headings, rows)
            self._rows = None
        elif tag == "figure":
            self._figure = ""

    def handle_data(self, data: str) -> None:
        if self._rows and self._rows[-1]:
            self._rows[-1][-1] += data
        else:
            self.prose[-1] += data
