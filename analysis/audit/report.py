"""Checking the tables and the page of a results folder against its runs.

The report is made again in memory. The two are compared cell by cell and not byte by byte, so that
a folder still passes after the wording or the layout has changed.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import pandas as pd

from tsp12.analysis import features, page
from tsp12.analysis.audit import cells
from tsp12.analysis.audit.cells import Page, Printed
from tsp12.analysis.names import natural
from tsp12.analysis.render.exhibit import Exhibit
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.report import requested, topics
from tsp12.analysis.runs import Order, load
from tsp12.analysis.sheets import csv_text
from tsp12.analysis.stored_request import read_request
from tsp12.audit.folder import Audit
from tsp12.audit.stored import read_provenance
from tsp12.errors import InputError

_READERS: dict[str, Callable[[str], Printed]] = {
    ".csv": cells.from_csv,
    ".md": cells.from_markdown,
    ".tex": cells.from_latex,
}
_DRAWINGS = (".svg", ".pdf")
#: Marks that release 0.3 did not print in these tables.
_NEWER_MARKS = {
    "-by-size": re.compile(r" (\N{DAGGER}|\$\\dagger\$)"),
    "rings": re.compile(r" \([\d,]+/[\d,]+\)"),
}
_NUMBER, _RATIO = re.compile(r"(?<![\w.])\d[\d,]*(?:\.\d+)?"), re.compile(r"\b\d\.\d{3,}\b")


def check_report(path: Path, found: Audit) -> None:
    """Add to `found` what is wrong with the files beside runs.csv, and what was checked."""
    folder = path.parent
    found.faults += _edited_features(folder)
    files = [folder / "report.html", *folder.glob("tables/*"), *folder.glob("figures/*")]
    files = sorted(file for file in files if file.is_file() and not file.name.startswith("."))
    if not files:
        return
    try:
        report = _Report(path, natural)
        faults = list(report.faults(files))
        # Release 0.3 sorted labels as text, and that order decides which of a pair comes first.
        if faults and sorted(report.labels) != sorted(report.labels, key=natural):
            faults = min(faults, list(_Report(path, str).faults(files)), key=len)
    except InputError as error:
        found.faults.append(f"the report cannot be made from these runs: {error}")
        return
    remedy = f"`tsp12 report {folder}` makes it again"
    if faults and found.is_early:
        found.trusted.append(f"the report, as an early release made it by other rules; {remedy}")
    elif faults:
        found.faults += [*faults, f"so the report does not follow from the runs; {remedy}"]
    else:
        known = [file for file in files if report.knows(file) and file.suffix not in _DRAWINGS]
        found.proved.append(f"the numbers in {len(known):,} files of the report, from the runs")
        strangers = [file.relative_to(folder) for file in files if not report.knows(file)]
        found.trusted += [f"{file}, which is no part of this report" for file in strangers]
    if any(file.suffix in _DRAWINGS for file in files):
        found.notes.append("A figure's data was checked, in its CSV file. It was not drawn again.")


class _Report:
    """The report as the runs give it now."""

    def __init__(self, path: Path, order: Order) -> None:
        self.folder, experiment = path.parent, load(path, order)
        self.labels = [label for part in experiment.parts for label in part.solvers.index]
        request = read_request(self.folder)
        made = list(topics(experiment, request, requested(experiment, request)))
        self.exhibits = {(x.FOLDER, x.name): x for topic in made for x in topic.exhibits}
        self.page = page.render(
            experiment, request, made, read_provenance(self.folder), self.folder
        )
        tables = [each.markdown() for each in self.exhibits.values() if isinstance(each, Tabular)]
        self.ratios = set(_RATIO.findall(" ".join([*tables, self.page])))

    def knows(self, file: Path) -> bool:
        exhibit = self.exhibits.get((file.parent.name, file.stem))
        return (
            file.suffix[1:] in exhibit.SUFFIXES if exhibit else file == self.folder / "report.html"
        )

    def faults(self, files: Iterable[Path]) -> Iterator[str]:
        for file in filter(self.knows, files):
            if file.suffix not in _DRAWINGS:
                try:
                    fault = next(self._of_file(file, file.read_bytes().decode("utf-8-sig")), None)
                except ValueError as error:
                    fault = f"it cannot be read as a table: {str(error).strip()}"
                if fault:
                    yield f"{file.relative_to(self.folder)}: {fault}"

    def _of_file(self, file: Path, stored: str) -> Iterator[str]:
        if file.suffix == ".html":
            yield from self._of_page(Page(stored), Page(self.page)) if stored != self.page else ()
        elif stored != (fresh := _text(self.exhibits[file.parent.name, file.stem], file.suffix)):
            old, new = map(_READERS[file.suffix], (stored, fresh))
            yield from _of_table(file.stem, old, new)
            yield from self._of_prose(old.prose, new.prose)

    def _of_page(self, stored: Page, fresh: Page) -> Iterator[str]:
        for name, table in stored.tables.items():
            if name not in fresh.tables:
                yield f"the runs give no table {name}"
            else:
                yield from (f"in {name}, {x}" for x in _of_table(name, table, fresh.tables[name]))
        for name, picture in stored.pictures.items():
            # The fresh page has an empty picture where the file is gone.
            if picture != (file := fresh.pictures.get(name, "")) and not file.endswith("base64,"):
                yield f"the picture {name} is not the one in figures/"
        footers = [line for exhibit in self.exhibits.values() for line in exhibit.footer]
        yield from self._of_prose(stored.prose, [*fresh.prose, *footers])

    def _of_prose(self, stored: list[str], fresh: list[str]) -> Iterator[str]:
        """A sentence of ours must have our numbers. In any other, a ratio must be one of ours."""
        ours = set(_sentences(fresh))
        patterns = {_NUMBER.sub("#", sentence) for sentence in ours}
        for sentence in _sentences(stored):
            foreign = set(_RATIO.findall(sentence)) - self.ratios
            if sentence not in ours and (foreign or _NUMBER.sub("#", sentence) in patterns):
                yield f"the runs do not bear out {sentence[:200]!r}"


def _text(exhibit: Exhibit, suffix: str) -> str:
    if isinstance(exhibit, Tabular) and suffix != ".csv":
        return exhibit.markdown() if suffix == ".md" else exhibit.latex()
    return csv_text(exhibit.data)


def _sentences(lines: list[str]) -> Iterator[str]:
    for line in lines:
        yield from filter(None, re.split(r"\.(?: |\Z)", " ".join(line.split())))


def _of_table(name: str, stored: Printed, fresh: Printed) -> Iterator[str]:
    """The rows may come in another order, and columns may have been added since."""
    columns = dict(reversed(fresh.columns))
    headings = [heading for heading, _ in stored.columns]
    if strangers := [heading for heading in headings if heading not in columns]:
        yield f"the runs give no column {strangers[0]!r}"
        return
    marks = next((x for end, x in _NEWER_MARKS.items() if end in name), None)

    def rows(table: Iterable[list[str]]) -> Counter[tuple[str, ...]]:
        plain = ([marks.sub("", cell) for cell in each] if marks else each for each in table)
        return Counter(zip(*plain, strict=True))

    old, new = rows(each for _, each in stored.columns), rows(map(columns.__getitem__, headings))
    if wrong := next(iter(old - new), None):
        nearest = max(new - old or new, key=lambda row: sum(map(str.__eq__, row, wrong)))
        triples = zip(headings, wrong, nearest, strict=True)
        for heading, given, right in triples:
            if given != right:
                yield f"{_row(wrong)} has {given!r} for {heading}, and the runs give {right!r}"
        yield f"{_row(wrong)} is there too often"
    yield from (f"{_row(row)} is missing" for row in new - old)


def _row(row: tuple[str, ...]) -> str:
    return f"the row {' '.join([cell for cell in row if cell][:2])}"


def _edited_features(folder: Path) -> Iterator[str]:
    if (rows := features.stored_features(folder)) is None:
        yield f"{features.FILE} is damaged; delete it, and the instances take its place"
    for file, stored in (rows or {}).items():
        if instance := features.stored_instance(folder, file):
            for name, right in features.features_of(instance).items():
                given = None if pd.isna(stored[name]) else stored[name]
                if given != right:
                    yield f"{features.FILE}: {name} is {given} for {file}, which has {right}"
