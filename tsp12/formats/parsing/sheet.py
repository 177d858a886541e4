"""A table as people save it: any common delimiter, quotes, comments, padding and empty cells."""

import csv
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells, number, scan, starts_of
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown

_SAMPLE_BYTES = 1 << 16
_SAMPLE_LINES = 15
_NUMERIC = b"0123456789.,+-eE; \t\n"
_QUOTED = re.compile(r'"[^"\n]*"')
_WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
#: Only a cell that ends with its closing quote may span lines, so that a stray one swallows none.
_CELL = rb"""(?: *+"(?:[^"]++|"")*+"(?=[,\n])| *+"(?:[^"\n]++|"")*+"[^,\n]*+|(?! *")[^,\n]*+)"""
_RECORD = rb"[ \t]*[#%%].*\n|%b(?:,%b)*+\n" % (_CELL, _CELL)
_COMMENT = re.compile(r'("[^"]*")|\s#\s.*')
_LATE_COMMENT = re.compile(r"^((?>.*?[\s,;][^\s#]).*?)\s#\s.*")
#: What follows the # in a name such as "Room # 12b".
_SERIAL = re.compile(r"\S*\d\S*|\S")
#: At the start of a line, these would pass for comments.
_SPREADSHEET_ERROR = re.compile(rb"#(?:DIV/0!|N/A\b|NAME\?|NULL!|NUM!|REF!|VALUE!)")
#: Excel's line that names the delimiter.
_HINT = re.compile(rb'\A(\s*)"?sep=(.)"?[,;\t ]*(?=\n)', re.IGNORECASE)


def read_sheet(source: Source, delimiter: str = "") -> Cells:
    """The cells of a table. An empty one is NaN, but those at the end of a row are dropped."""
    source = replace(source, data=_HINT.sub(rb"\1", source.data, count=1))
    if error := _SPREADSHEET_ERROR.search(source.data):
        cause = f"{error[0].decode()} is a spreadsheet's error, not a value"
        raise InputError(f"{source.at(error.start())}: {cause}")
    delimiter = delimiter or _delimiter(source.data)
    has_comments = b"#" in source.data and not _has_hash_in_names(source, delimiter)
    dialect = _Dialect(source, delimiter, has_comments)
    cells = _numbers_below_text(dialect) or dialect.parse(len(source.data))
    if not len(cells):
        raise InputError(f"{source.where}: the file holds nothing but comments")
    return _without_margin(cells)


def _without_margin(cells: Cells) -> Cells:
    """Drop the empty columns left of a table. Its first row alone may lack them."""
    if cells.words is None:
        return cells
    margin = _margin(cells)
    is_flush = not margin and len(cells) > 2 and bool(cells.texts(0)[0])
    if is_flush and (indent := _margin(cells.rows(1))) == cells.widths[1] - cells.widths[0]:
        margin = indent
    cells.source.account.margin = margin
    if not margin:
        return cells
    dropped = np.minimum(margin, cells.widths - 1)
    dropped[0] *= not is_flush
    kept = np.arange(len(cells.values)) >= (cells.starts[:-1] + dropped).repeat(cells.widths)
    starts = starts_of(cells.widths - dropped)
    return replace(cells, values=cells.values[kept], starts=starts, words=cells.words[kept])


def _margin(cells: Cells) -> int:
    """How many columns at the left hold nothing but a title, or a mark beside a row."""
    last, margin = cells.texts(len(cells) - 1), 0
    while margin < len(last) and not last[margin]:
        beside = cells.column_cells(margin)[cells.widths > margin + 1]
        if re.search(r"\w", "".join(beside)):
            break
        margin += 1
    return margin


@dataclass(frozen=True)
class _Dialect:
    source: Source
    delimiter: str
    has_trailing_comments: bool

    def parse(self, stop: int) -> Cells:
        """The rows above a byte, each cell with its text."""
        gap, data = self.delimiter.encode(), self.source.data[:stop]
        record = rb".*\n" if gap == b" " else _RECORD.replace(b",", gap)
        text = np.frombuffer(data, dtype=np.uint8)
        quotes, breaks = (np.flatnonzero(text == mark) for mark in b'"\n')
        may_span = (quotes.searchsorted(breaks) % 2).any()
        records = re.findall(record + rb"|(?s:.+)", data) if may_span else data.splitlines(True)
        offsets = starts_of(np.fromiter(map(len, records), dtype=np.int64))[:-1]
        closed = records if re.fullmatch(record, records[-1]) else records[:-1]
        lines: Iterable[str] = map(bytes.decode, closed)
        if b"#" in data or b"%" in data:
            lines = ("" if line.lstrip().startswith(("#", "%")) else line for line in lines)
        try:
            cells = replace(Cells.of(self.source, self._rows(lines), offsets), split=self.split)
            if len(cells.widths) < len(records):
                raise csv.Error("a quote is never closed")
        except csv.Error as error:
            raise InputError(f"{self.source.at(offsets[-1])}: not valid CSV: {error}") from None
        return cells.select(cells.widths > 0)

    def split(self, line: str) -> list[str]:
        return next(self._rows([line]))

    def _rows(self, records: Iterable[str]) -> Iterator[list[str]]:
        if self.has_trailing_comments:
            records = (_COMMENT.sub(r"\1", line) if "#" in line else line for line in records)
        if self.delimiter == " ":
            for record in records:
                line = record.rstrip(" \t,;\n")
                yield [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
            return
        for row in csv.reader(records, delimiter=self.delimiter, skipinitialspace=True):
            texts = list(map(str.strip, row))
            while texts and not texts[-1]:
                texts.pop()
            if len(texts) == 1 and not any(math.isnan(number(word)) for word in texts[0].split()):
                texts = texts[0].split()  # A line of numbers that was typed with spaces.
            yield texts


def _numbers_below_text(dialect: _Dialect) -> Cells | None:
    """The quick way, for a long table whose rows below the first few are bare numbers."""
    source, delimiter = dialect.source, dialect.delimiter.encode()
    data = source.data
    last_text = data.translate(None, _NUMERIC)[-1:]
    if not last_text and delimiter == b" ":
        cells = replace(scan(source, delimiter), split=dialect.split)
        return None if np.isnan(cells.values).any() else cells
    stop = data.find(b"\n", max(data.rfind(last_text) if last_text else 0, 256)) + 1
    if not 0 < stop < len(data) // 2:
        return None
    head, body = dialect.parse(stop), scan(replace(source, data=data[stop:]), delimiter)
    if np.isnan(body.values).any() or (delimiter != b" " and _has_gaps(body, delimiter)):
        return None
    values = np.concatenate([head.values, body.values])
    starts = starts_of(np.concatenate([head.widths, body.widths]))
    offsets = np.concatenate([head.offsets, body.offsets + stop])
    return Cells(source, values, starts, offsets, dialect.split)


def _has_gaps(cells: Cells, delimiter: bytes) -> bool:
    """Whether a row has other than one delimiter between each two cells."""
    marks = np.flatnonzero(np.frombuffer(cells.source.data, dtype=np.uint8) == ord(delimiter))
    counts = np.diff(marks.searchsorted(cells.offsets), append=len(marks))
    return bool((counts != cells.widths - 1).any())


def _delimiter(data: bytes) -> str:
    """The first of tab, semicolon and comma that most of the last lines have, or else a space."""
    start = data.rfind(b"\n", 0, max(0, len(data) - _SAMPLE_BYTES)) + 1
    tail = _QUOTED.sub("x", data[start:].decode()).split("\n")
    lines = [text for line in tail[-50 * _SAMPLE_LINES :] if (text := line.strip(" \t,;"))]
    lines = [line for line in lines if not line.startswith(("#", "%"))][-_SAMPLE_LINES:]
    # A # that comes before the second cell begins no comment, and a tab may pad another delimiter.
    lines = [re.sub(r"(?<=[,;])\t", "", _LATE_COMMENT.sub(r"\1", line)) for line in lines]
    for delimiter in "\t;,":
        having = [line for line in lines if delimiter in line]
        if delimiter == ",":
            having = [line for line in having if not _has_decimal_commas(line)]
        if having and 2 * len(having) >= len(lines):
            return delimiter
    return " "


def _has_decimal_commas(line: str) -> bool:
    """Whether this is like "a b 1,0" rather than "a b,1"."""
    words = line.split()
    return len(words) > 1 and all(re.fullmatch(r"[^,]*|\d+,0+", word) for word in words)


def _has_hash_in_names(source: Source, delimiter: str) -> bool:
    """Whether " # " is part of names, as in "Room # 1", rather than the start of comments."""
    if delimiter == " " or not re.search(rb"\w[ \t]+# ", source.data):
        return False
    text = source.without_comments()
    rows = (_QUOTED.sub("0", line).split(delimiter) for line in text.split("\n"))
    cells = {cell.strip(): k for row in rows for k, cell in reversed(list(enumerate(row)))}
    parts = {cell: re.split(r"\s+#\s+", cell, maxsplit=1) for cell in cells if " # " in cell}
    marked = {cell: part for cell, part in parts.items() if math.isnan(number(part[0]))}
    stems = {stem for stem, _ in marked.values()}
    stand_alone = len(stems.intersection(cells))
    if stand_alone > 1 and all(cells[cell] for cell in marked):
        return False  # Several known vertices have a # only at the end of a line.
    are_names = [cells[cell] == 0 or _SERIAL.fullmatch(tail) for cell, (_, tail) in marked.items()]
    if marked and all(are_names) and not stand_alone:
        return True
    if not marked or (not all(are_names) and (stand_alone or len(stems) == len(marked))):
        return False
    cell = next(iter(marked))
    raise InputError(
        f"{source.within(text, text.find(cell))}: the # in {shown(cell)} could begin a comment "
        "or belong to a name: remove the comments, or put such names in double quotes"
    )
