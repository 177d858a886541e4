"""What is being read, what the user has said of it, and the places in a file."""

import re
import unicodedata
from dataclasses import dataclass, field, replace
from typing import Self

from tsp12.arrays import Flags
from tsp12.errors import InputError
from tsp12.files import PathLike, place, read_bytes, unpacked_name
from tsp12.formats.parsing.account import COMMENT_LINE, Account
from tsp12.formats.parsing.text import decode, log, shown

_PREAMBLE = re.compile(rb"\A(?:[ \t]*(?:[#%].*)?\n)*+")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The user's choices for one file or object."""

    #: What messages call it.
    where: str
    #: The format or kind that the user named. It settles every doubt about the shape.
    format: str | None = None
    #: Whether the numbers on edges are costs, or mean nothing. By default, the numbers tell.
    takes_costs: bool = False
    ignores_weights: bool = False
    #: Whether an arc stays an arc, or else becomes an edge even without its reverse.
    directed: bool = False
    ignores_directions: bool = False
    #: The names or numbers of the two columns that hold the ends.
    columns: tuple[str, str] | None = None
    #: How the user makes each choice.
    as_columns: str = "--columns {}"
    as_directed: str = "--directed"
    as_format: str = "--format {}"
    as_costs: str = "--format costs"
    as_pattern: str = "--ignore-weights"
    account: Account = field(default_factory=Account)
    _said: set[str] = field(default_factory=set)

    def doubt(self, where: str, cause: str, *formats: str) -> InputError:
        """The refusal of what has two readings, with the choices that settle it."""
        choices = " or ".join(map(self.as_format.format, formats))
        return InputError(f"{where}: {cause}: pass {choices}")

    def warn(self, cause: str, where: str = "") -> None:
        """Once, however many of a file's graphs give cause."""
        if cause not in self._said:
            self._said.add(cause)
            log.warning("%s: %s", where or self.where, cause)

    def warn_of_loops(self, are_loops: Flags) -> None:
        if loops := int(are_loops.sum()):
            self.warn(f"ignored {loops} self-loop{'s' * (loops > 1)}")

    def of_digraph(self) -> Self:
        """For a file that itself says that it is directed."""
        return replace(self, directed=self.directed or not self.ignores_directions)


@dataclass(frozen=True)
class Source(Reading):
    """A file's content, in the one form that every reader takes."""

    #: What the instance is called.
    name: str
    #: In lower case. It has a say only where the content allows two readings.
    suffix: str
    #: After `as_text`, UTF-8 in which every line ends in "\n".
    data: bytes

    @classmethod
    def open(cls, path: PathLike) -> "Source":
        name = unpacked_name("stdin" if path == "-" else path)
        return cls(name.stem, name.suffix.lower(), read_bytes(path), where=place(path))

    def as_text(self) -> "Source":
        text = decode(self.data, self.where).replace("\N{NO-BREAK SPACE}", " ")
        text = unicodedata.normalize("NFC", text)  # Names that look the same are the same.
        if not text or text.isspace():
            raise InputError(f"{self.where}: the file is empty")
        return replace(self, data=(text if text.endswith("\n") else text + "\n").encode())

    def without_comments(self) -> str:
        """The text, with spaces for the lines that begin with # or %."""
        return COMMENT_LINE.sub(lambda line: b" " * len(line[0]), self.data).decode()

    def skip_title(self, offset: int, quietly: bool = False) -> None:
        """Pass over the line at a byte. It is refused later if it could be an edge."""
        where, title = self.at(offset), self.line(offset).strip()
        self.account.titles.append((where, title))
        if not quietly:
            log.warning("%s: skipped as a title: %s", where, shown(title))

    def first_data(self) -> int:
        """Where the first line begins that is neither blank nor a comment."""
        return next(_PREAMBLE.finditer(self.data)).end()

    def at(self, offset: int) -> str:
        """The file and line of a byte."""
        line = self.data.count(b"\n", 0, offset) + 1
        return f"{self.where}, line {line}"

    def within(self, text: str, position: int) -> str:
        """The file and line of a character, in a text that has the same lines."""
        line = text.count("\n", 0, min(position, len(text.rstrip()))) + 1
        return f"{self.where}, line {line}"

    def expected(self, what: str, text: str, position: int) -> InputError:
        """The refusal of what stands at a character of such a text."""
        rest = text[position:].lstrip()
        found = shown(rest.partition("\n")[0]) if rest else "that the file is cut short"
        where = self.within(text, len(text) - len(rest))
        return InputError(f"{where}: expected {what}, found {found}")

    def end(self) -> str:
        """The file and its last line."""
        return self.at(len(self.data.rstrip()))

    def line(self, offset: int) -> str:
        """The text from a byte to the end of its line."""
        return self.data[offset : self.data.index(b"\n", offset)].decode()
