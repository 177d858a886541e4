"""Getting the answer of a program, which may be stopped halfway through writing a better one."""

import math
import os
import re
import shutil
import sys
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import BufferedWriter
from itertools import chain
from pathlib import Path

from tsp12 import formats
from tsp12.arrays import Ints
from tsp12.errors import CheckError, InputError

_PAUSE_SECONDS = 0.05
#: Looking at the answer takes at most this share of a core.
_SHARE = 0.05
_MOST_BYTES = 4 << 30
_LINE_OF_NUMBERS = re.compile(rb"[-\d\s,;\[\]]+")
_MOST_DETAIL_BYTES = 64 << 20
_DETAIL = re.compile(r"([A-Za-z_]\w*)(?:\s*[=:]\s*|\s+)(\S.*)")
#: A cost is whole, so a fractional bound is rounded up, but not for an error as small as this.
_ROUNDING = 1e-6
_NUMBER = re.compile(rb"\d+")


class ProgramError(Exception):
    """The program failed. The message says how."""


class Outlet(ABC):
    """The file in which a program's tour of n vertices arrives."""

    def __init__(self, path: Path, n: int) -> None:
        self.path, self.n = path, n
        #: The time between looks.
        self.pause = _PAUSE_SECONDS
        #: Where the program's standard output goes, if not to the log.
        self.stdout: BufferedWriter | None = None

    @abstractmethod
    def look(self) -> None:
        """Called now and then while the program runs."""

    @abstractmethod
    def last_valid(self) -> Ints | None:
        """The answer of a program that was stopped."""

    @abstractmethod
    def final(self) -> Ints:
        """The answer of one that ended by itself. No earlier tour excuses a wrong last one."""

    def close(self) -> None:  # noqa: B027 (most have nothing to close)
        """Called when the program has ended."""

    def overflows(self) -> bool:
        return self._size_and_time()[0] > _MOST_BYTES

    def _size_and_time(self) -> tuple[int, int]:
        try:
            found = self.path.stat()
        except OSError:
            return 0, 0
        return found.st_size, found.st_mtime_ns

    def _tail(self) -> bytes:
        """As much as can matter: room for a few tours, and for some talk after them."""
        with suppress(OSError), self.path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - max(32 << 20, 100 * self.n)))
            return file.read()
        return b""

    def _first_valid(self, texts: Iterable[bytes]) -> Ints | None:
        for text in texts:
            with suppress(CheckError):
                return self._parsed(text)
        return None

    def _parsed(self, text: bytes) -> Ints:
        copy = self.path.with_name("output")
        copy.write_bytes(text)
        return _read(copy, self.n)


class WrittenTour(Outlet):
    """The file that {tour} names. A program may write it again and again, or add to it."""

    _version = (0, 0)
    _valid: Ints | None = None

    def look(self) -> None:
        """Keep the tour that the file holds now, since a rewrite that is cut short destroys it."""
        if (version := self._size_and_time()) != self._version:
            self._version, start = version, time.thread_time()
            self.last_valid()
            self.pause = max(_PAUSE_SECONDS, (time.thread_time() - start) / _SHARE)

    def last_valid(self) -> Ints | None:
        text = self._tail()
        whole = [text] if text.count(b"TOUR_SECTION") <= 1 else []
        if (tour := self._first_valid(chain(whole, _lists(text, self.n)))) is not None:
            self._valid = tour
        return self._valid

    def final(self) -> Ints:
        if not self._tail().strip():
            raise ProgramError("the program wrote no tour")
        return _read(self.path, self.n)


class PrintedTour(Outlet):
    """Standard output, where tours may stand among other lines."""

    def __init__(self, path: Path, n: int) -> None:
        super().__init__(path, n)
        self.stdout = path.open("ab")
        self._logged = 0

    def look(self) -> None:
        """Pass what is new on to the log."""
        with self.path.open("rb") as file:
            file.seek(self._logged)
            shutil.copyfileobj(file, sys.stdout.buffer)
            self._logged = file.tell()
        sys.stdout.flush()

    def close(self) -> None:
        assert self.stdout is not None
        self.stdout.close()
        self.look()

    def last_valid(self) -> Ints | None:
        return self._first_valid(_lists(self._tail(), self.n))

    def final(self) -> Ints:
        if (text := next(_lists(self._tail(), self.n), None)) is None:
            raise ProgramError(
                f"the program printed no list of {self.n} vertices, and its command has no {{tour}}"
            )
        return self._parsed(text)


def reported(path: Path, was_stopped: bool) -> tuple[int, dict[str, float | str]]:
    """The lower bound and the counts in the file that {details} names, as lines of NAME VALUE.

    Of two lines with one name, the later counts, so a program may add to the file as it goes.
    """
    if not path.exists():
        return 0, {}
    if path.stat().st_size > _MOST_DETAIL_BYTES:
        raise ProgramError(f"{{details}} has more than {_MOST_DETAIL_BYTES >> 20} MiB")
    lines = path.read_text("utf-8-sig", "replace").split("\n")
    details: dict[str, float | str] = {}
    for line in filter(str.strip, lines[:-1] if was_stopped else lines):
        if not (found := _DETAIL.fullmatch(line.strip())):
            raise ProgramError(f"{{details}} has the line {line[:60]!r}, which is not NAME VALUE")
        details[found[1]] = _number_or_text(found[2])
    if isinstance(bound := details.pop("lower_bound", 0), str):
        raise ProgramError(f"{{details}} has the lower_bound {bound[:60]!r}, which is no number")
    return math.ceil(bound - _ROUNDING), details


def _number_or_text(text: str) -> float | str:
    for kind in (int, float):
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := kind(text)):
                return number
    return text


def _lists(text: bytes, n: int) -> Iterator[bytes]:
    """What has numbers enough for a tour, the last first: one line, or lines that adjoin."""
    lines: list[bytes] = []
    count = 0
    for line in chain(reversed(text.splitlines()), [b""]):
        numbers = len(_NUMBER.findall(line)) if _LINE_OF_NUMBERS.fullmatch(line) else 0
        if 0 < numbers < n:
            lines.append(line)
            count += numbers
            continue
        if count >= n:
            yield b"\n".join(reversed(lines))
        if numbers:
            yield line
        lines, count = [], 0


def _read(path: Path, n: int) -> Ints:
    try:
        return formats.read_tour(path, n)
    except InputError as error:
        raise CheckError(str(error)) from None
