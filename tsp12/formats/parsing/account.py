"""How a file that does not describe itself was read, line by line.

A reader states which lines it took for data. Every other line is then listed as skipped, whatever
the reason was, so that none can vanish unseen.
"""

import logging
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from tsp12.arrays import Longs
from tsp12.errors import InputError
from tsp12.formats.parsing.text import log, shown

#: Beyond this many runs of skipped lines, the rest are only counted.
MOST_RUNS = 100
COMMENT_LINE = re.compile(rb"^[ \t]*[#%].*", re.MULTILINE)
_BLANK = b" \t\v\f,;"
_DELIMITER = re.compile(r"[\t,;|]")
_WORD = re.compile(r"\d+-\d+-\d+|[\w./]+")


@dataclass
class Account:
    #: Empty for a format that describes itself.
    format: str = ""
    #: Which columns held the ends of the edges.
    ends: str = ""
    #: How many empty columns were dropped at the left.
    margin: int = 0
    #: The place and the text of each line that was skipped as a title.
    titles: list[tuple[str, str]] = field(default_factory=list)
    #: What some of the skipped lines are, by the byte at which they begin.
    roles: dict[int, str] = field(default_factory=dict)
    _text: bytes = b""
    _rows: list[Longs] = field(default_factory=list)
    _start: int = 0

    def took_rows(self, format: str, text: bytes, offsets: Longs) -> None:
        """The lines that begin at these bytes are data, beside any that were taken before."""
        self.format, self._text = format, text
        self._rows.append(offsets)

    def took_all(self, format: str, text: bytes, start: int) -> None:
        """For a grammar that refuses what it cannot read: all but comments, from a byte on."""
        self.format, self._text, self._start = format, text, start

    def check_titles(self, labels: Sequence[Hashable]) -> None:
        """A title must not be an edge that is merely written unlike the rest."""
        for where, title in self.titles if self.format != "matrix" else []:
            if _could_be_edge(title, labels):
                cause = f"{shown(title)} could be an edge, but is unlike the lines below"
                raise InputError(f"{where}: {cause}: write it like them, or begin it with #")

    def tell(self, where: str, result: str) -> None:
        """Log it all, at the level INFO."""
        if not (self.format and log.isEnabledFor(logging.INFO)):
            return
        ends = f", with the ends in {self.ends}" * bool(self.ends)
        runs = list(self._runs())
        listed = [
            f"line {a} ({role})" if a == b else f"lines {a}-{b} ({role})"
            for a, b, role in runs[:MOST_RUNS]
        ]
        if more := sum(b - a + 1 for a, b, _ in runs[MOST_RUNS:]):
            listed.append(f"and {more:,} more lines")
        skipped = f"; skipped {', '.join(listed)}" * bool(listed)
        log.info("%s: read as %s%s: %s%s", where, self.format, ends, result, skipped)

    def _runs(self) -> Iterator[tuple[int, int, str]]:
        """The first and last of each run of skipped lines that have one role."""
        places = enumerate(self._skipped())
        for (_, role), run in groupby(places, lambda each: (each[1][0] - each[0], each[1][1])):
            numbers = [number for _, (number, _) in run]
            yield numbers[0], numbers[-1], role

    def _skipped(self) -> Iterator[tuple[int, str]]:
        text, number, previous = self._text, 1, 0
        first = self._rows[0][0] if self._rows and len(self._rows[0]) else len(text)
        for start in self._untaken():
            number, previous = number + text.count(b"\n", previous, start), start
            line = text[start : text.index(b"\n", start)]
            usual = "inside quotes" if self.format == "edges" and start > first else "title"
            usual = "comment" if COMMENT_LINE.match(line) else usual
            if line.strip(_BLANK):
                yield number, self.roles.get(start, usual)

    def _untaken(self) -> list[int]:
        """Where the lines begin that are no data."""
        text = self._text
        if not self._rows:
            comments = COMMENT_LINE.finditer(text, self._start)
            above = _line_starts(text[: text.rfind(b"\n", 0, self._start) + 1]).tolist()
            return [*above, *(each.start() for each in comments)]
        taken = np.concatenate(self._rows)
        if len(taken) and text.count(b"\n", taken[0]) == len(taken):  # As in most large files.
            text, taken = text[: taken[0]], taken[:0]
        return list(np.setdiff1d(_line_starts(text), taken, assume_unique=True).tolist())


def _line_starts(text: bytes) -> Longs:
    breaks = np.flatnonzero(np.frombuffer(text, dtype=np.uint8) == ord("\n"))
    return np.append(0, breaks + 1)[:-1]


def _could_be_edge(line: str, labels: Sequence[Hashable]) -> bool:
    """Whether it begins with two vertices, or with one and a cell of the same kind."""
    cells = [cell for each in _DELIMITER.split(line) if (cell := each.strip(" \"'"))]
    words = cells if len(cells) > 1 else _WORD.findall(line)
    if len(words) < 2:
        return False
    are_numbers = [bool(re.fullmatch("[0-9]{1,18}", word)) for word in words[:2]]
    are_known = [
        int(word) in labels if isinstance(labels[0], int) and is_number else word in labels
        for word, is_number in zip(words, are_numbers, strict=False)
    ]
    is_pair = all(are_numbers) or (len(cells) > 1 and not any(are_numbers))
    return all(are_known) or (any(are_known) and is_pair)
