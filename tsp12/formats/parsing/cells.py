"""Cutting a text into rows of numbers, with numpy: the one tokeniser behind the text formats."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tsp12.arrays import Bytes, Flags, Floats, Ints, Longs, Table, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.checks import Locate, among, first, vertices
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import log, shown

_SPACES = b" \t\n\v\f"
#: A float holds every whole number of this many digits.
EXACT_DIGITS = 15
_LONGEST_NUMBER = 40
#: Bytes scanned at a time, few enough to stay in the processor's cache.
_CHUNK = 1 << 18
_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_INFINITY = re.compile(r"[+-]?(?:inf(?:inity)?|∞)", re.IGNORECASE)


def number(cell: str) -> float:
    """The value of "1", "1.0", "1,0" or "1e0", and NaN for a cell that is no number."""
    is_number = len(cell) <= _LONGEST_NUMBER and _NUMBER.fullmatch(cell)
    return float(cell.replace(",", ".")) if is_number else math.nan


def count(cell: str, what: str, where: str) -> int:
    """A size that a header states."""
    if cell.isascii() and cell.isdigit() and len(cell) <= 100:
        return int(cell)
    if not (number(cell) >= 0 and number(cell).is_integer()):
        raise InputError(f"{where}: {what} must be a whole number, not {shown(cell)}")
    return int(number(cell))


@dataclass(frozen=True, eq=False)
class Cells:
    """The lines that are not blank. Row i is `values[starts[i] : starts[i + 1]]`."""

    source: Source
    #: Each cell's value, or NaN if it is no number.
    values: Floats
    starts: Longs
    #: Where each row's line begins in the source.
    offsets: Longs
    #: Cuts a line into the texts of its cells.
    split: Callable[[str], list[str]]
    #: Each cell's text, if it was kept. Otherwise a line is cut again when its text is needed.
    words: NDArray[np.object_] | None = None

    @classmethod
    def of(cls, source: Source, rows: Iterable[list[str]], offsets: ArrayLike) -> "Cells":
        """From rows that are cut already."""
        texts: list[str] = []
        starts = [0]
        for row in rows:
            texts += row
            starts.append(len(texts))
        value = cache(number)
        values = np.array([value(text) if text < ":" else math.nan for text in texts])
        words = np.array(texts, dtype=object)
        return cls(source, values, np.array(starts), np.asarray(offsets), str.split, words)

    def __len__(self) -> int:
        return len(self.offsets)

    @cached_property
    def widths(self) -> Longs:
        return self.starts[1:] - self.starts[:-1]

    def rows(self, start: int, stop: int | None = None) -> "Cells":
        starts = self.starts[start : None if stop is None else stop + 1]
        return self._part(slice(starts[0], starts[-1]), starts - starts[0], slice(start, stop))

    def select(self, wanted: Flags) -> "Cells":
        if wanted.all():
            return self
        starts = starts_of(self.widths[wanted])
        return self._part(wanted.repeat(self.widths), starts, wanted)

    def _part(self, kept: slice | Flags, starts: Longs, rows: slice | Flags) -> "Cells":
        words = None if self.words is None else self.words[kept]
        return Cells(self.source, self.values[kept], starts, self.offsets[rows], self.split, words)

    def begin_with(self, characters: bytes) -> Flags:
        """Whether each row's first visible character is one of these."""
        data = np.frombuffer(self.source.data, dtype=np.uint8)
        firsts = self.offsets.copy()
        indented = np.arange(len(self))
        for _ in range(_LONGEST_NUMBER):
            indented = indented[_member(b" \t")[data[firsts[indented]]]]
            firsts[indented] += 1
            if not indented.size:
                break
        return _member(characters)[data[firsts]]

    def has_text(self) -> Flags:
        """Whether each row has a cell that is no number."""
        return np.diff(np.append(0, np.isnan(self.values).cumsum())[self.starts]).astype(np.bool_)

    def expect(self, wrong: Flags | bool, expected: str) -> None:
        """Refuse the first row that is `wrong`, if any is. A lone flag is about the first row."""
        if (row := first(np.asarray(wrong))) is not None:
            found = shown(self.line(row).strip())
            raise InputError(f"{self.at(row)}: expected {expected}, found {found}")

    def skip(self) -> None:
        """Pass over these rows, with a warning if any could be data."""
        if (are_data := ~self.has_text() & (self.widths > 1)).any():
            cause = f"skipped as no part of the graph (lines of numbers: {int(are_data.sum())})"
            log.warning("%s: %s", self.at(int(are_data.argmax())), cause)

    def below(self, offset: int) -> "Cells":
        """The rows from a byte on. Those above are skipped."""
        top = int(self.offsets.searchsorted(offset))
        self.rows(0, top).skip()
        return self.rows(top)

    def line(self, row: int) -> str:
        return self.source.line(self.offsets[row])

    def texts(self, row: int) -> list[str]:
        if self.words is None:
            return self.split(self.line(row))
        return list(self.words[self.starts[row] : self.starts[row + 1]])

    def all_texts(self) -> NDArray[np.object_]:
        """The text of each of `values`."""
        if self.words is not None:
            return self.words
        texts = [text for row in range(len(self)) for text in self.texts(row)]
        return np.array(texts, dtype=object)

    def places(self, *columns: int) -> Longs:
        """Where in `values` these columns are, row by row. Every row must have them."""
        return (self.starts[:-1, None] + columns).ravel()

    def column(self, column: int) -> Floats:
        """With NaN for a row that is too short."""
        values = self.values.take(self.starts[:-1] + column, mode="clip")
        return np.where(self.widths > column, values, np.nan)

    def column_cells(self, column: int) -> NDArray[Any]:
        """Its texts if they were kept, and otherwise its numbers. A row may be too short."""
        if self.words is None or not len(self):
            return self.column(column)
        words = self.words.take(self.starts[:-1] + column, mode="clip")
        return np.where(self.widths > column, words, "")

    def with_infinities(self) -> "Cells":
        """For a matrix, in which `inf` is a number. Elsewhere it may be a name."""
        is_word, data = np.isnan(self.values), self.source.data
        if not (is_word.any() and any(part.encode() in data for part in ("nf", "NF", "∞"))):
            return self
        values, worded = self.values.copy(), self.select(self.has_text())
        texts = worded.all_texts()[np.isnan(worded.values)]
        values[is_word] = [math.inf if _INFINITY.fullmatch(text) else math.nan for text in texts]
        return replace(self, values=values)

    def vertices(self, n: int, *columns: int, base: int = 1) -> Ints:
        """The numbers in these columns, row by row, as vertices of 0..n-1."""
        places = self.places(*columns)
        return vertices(self.values[places], n, among(self.cell, places), base)

    def spokes(self, each: Ints) -> Table:
        """Given the vertex in each cell, the pairs from a row's first to each of its others."""
        tails = each[self.starts[:-1]].repeat(self.widths - 1)
        return pairs(np.column_stack([tails, np.delete(each, self.starts[:-1])]))

    def at(self, row: int) -> str:
        """The file and line of a row."""
        return self.source.at(self.offsets[row])

    def cell(self, index: int) -> tuple[str, str]:
        """The file and line of `values[index]`, and its text for a message."""
        row = int(self.starts.searchsorted(index, "right")) - 1
        return self.locate(index - self.starts[row])(row)

    def locate(self, column: int) -> Locate:
        """Finds each row's cell in a column."""
        return lambda row: (self.at(row), shown("".join(self.texts(row)[column:][:1])))


def starts_of(widths: Longs) -> Longs:
    starts = np.zeros(len(widths) + 1, dtype=np.int64)
    np.cumsum(widths, out=starts[1:])
    return starts


def scan(source: Source, separators: bytes = b';"') -> Cells:
    """Cut at white space and `separators`. A line that begins with # or % is a comment."""
    separators += _SPACES
    chunks = [_scan_chunk(chunk, start, separators) for chunk, start in _chunks(source.data)]
    values, widths, offsets = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    split = re.compile(f"[^{re.escape(separators.decode())}]+").findall
    cells = Cells(source, values, starts_of(widths), offsets, split)
    has_comments = b"#" in source.data or b"%" in source.data
    return cells.select(~cells.begin_with(b"#%")) if has_comments else cells


def _chunks(data: bytes) -> Iterator[tuple[bytes, int]]:
    start = 0
    while start < len(data):
        stop = data.index(b"\n", min(start + _CHUNK, len(data) - 1)) + 1
        yield data[start:stop], start
        start = stop


def _scan_chunk(chunk: bytes, offset: int, separators: bytes) -> tuple[Floats, Longs, Longs]:
    # A newline in front gives the first cell and the first line a left border like the rest.
    chunk = b"\n" + chunk
    text = np.frombuffer(chunk, dtype=np.uint8)
    gap = np.frombuffer(chunk.translate(_member(separators).tobytes()), dtype=np.bool_)
    begins, ends = (np.flatnonzero(gap[1:] != gap[:-1]) + 1).reshape(-1, 2).T
    newlines = np.flatnonzero(text == ord("\n"))
    widths = np.diff(begins.searchsorted(newlines))
    filled = widths > 0
    return _values(text, begins, ends - begins), widths[filled], offset + newlines[:-1][filled]


def _values(text: Bytes, begins: Longs, lengths: Longs) -> Floats:
    """Plain digits are summed place by place. The rest go to numpy's parser of floats."""
    digits = text - np.uint8(ord("0"))
    values = np.zeros(len(begins))
    plain = lengths <= EXACT_DIGITS
    places = begins + lengths
    for place in range(int(lengths.max(initial=0, where=plain))):
        places -= 1
        digit = digits.take(places, mode="clip") * (lengths > place)
        plain &= digit <= 9
        values += digit * 10.0**place
    others = np.flatnonzero(~plain)
    values[others] = np.nan
    others = others[_member(b"+-.,0123456789")[text[begins[others]]]]
    others = others[lengths[others] <= _LONGEST_NUMBER]
    if others.size:
        values[others] = _floats(text, begins[others], lengths[others])
    return values


def _floats(text: Bytes, begins: Longs, lengths: Longs) -> Floats:
    columns = np.arange(lengths.max())
    padded = text.take(begins[:, None] + columns, mode="clip") * (columns < lengths[:, None])
    padded[padded == ord(",")] = ord(".")
    cells = padded.view(f"S{len(columns)}").ravel()
    if _member(b"\0+-.0123456789eE")[padded].all():
        with suppress(ValueError), np.errstate(over="ignore"):
            return cells.astype(np.float64)
    return np.array([number(cell.decode()) for cell in cells])


@cache
def _member(characters: bytes) -> Flags:
    return np.array([byte in characters for byte in range(256)])
