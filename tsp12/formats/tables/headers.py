"""What stands above the edges of an edge list: titles, and the names of the columns.

A row of words is data if a later row has one of them. Otherwise it is a header if it is as wide as
the table, and a title if it is not.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np

from tsp12.arrays import Flags
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.columns.ends import Ends, by_names, by_number, named_ends, not_found
from tsp12.formats.parsing.columns.layout import Columns, are_series, by_name, without_names
from tsp12.formats.parsing.columns.quantities import are_automatic, cost_names
from tsp12.formats.parsing.sizes import STATEMENT
from tsp12.formats.parsing.text import shown

Role = Literal["title", "header", "short header", "data", "unsure"]

#: How many rows at either end of a table tell its shape.
SAMPLE = 15
#: Three words of a sentence, unlike three names of columns.
_PHRASE = re.compile(r"[A-Z][a-z]+ (?:[a-z]+|\d+:) [a-z]+\.?")
#: A line of metadata, such as "<NUMBER OF NODES> 24".
_TAG = re.compile(r"\s*<[A-Z]+(?: [A-Z]+)+>")
_COORDINATES = re.compile(r"x,y|lat\w*,lo?ng?\w*|lo?ng?\w*,lat\w*", re.IGNORECASE)


def usual_width(cells: Cells) -> int:
    counts = Counter(cells.widths[-SAMPLE:].tolist())
    return int(max(counts, key=lambda width: (counts[width], width)))


def names_ends(cells: Cells, width: int) -> bool:
    """Whether a header says which columns hold an edge's ends, and is not that of a matrix."""
    cells = cells.rows(_below_tags(cells))
    top = int((cells.widths >= width - 1).argmax())
    for rows in map(cells.rows, range(top, min(top + 2, len(cells)))):
        names = rows.texts(0)
        if are_series(names) and abs(len(rows) - width) <= 2:
            return False
        is_square = width <= len(rows) <= width + 1
        may_be_twins = width > 3 and not is_square and (_words(rows).all() or not names[0])
        if (ends := named_ends(names, bool(may_be_twins))) and not _recurs(rows, ends):
            return True
    return False


def _below_tags(cells: Cells) -> int:
    rows = range(min(len(cells), SAMPLE))
    return next((row for row in rows if not _TAG.match(cells.line(row))), 0)


def below_header(cells: Cells) -> tuple[Cells, Columns, list[str]]:
    """The rows of data, what their columns are, and the names of those, if they have any."""
    source, width = cells.source, max(2, usual_width(cells))
    ends = source.columns and by_number(source, int(cells.widths.max()), source.where)
    if wanted := None if ends else source.columns:
        cells, role = _chosen_header(cells, wanted, width)
    else:
        cells, role = _below_titles(cells, width, ends or (0, 1))
    where = cells.at(0)
    if role == "data":
        names, rows = _names_in_comment(cells, width), cells
        if not wanted:
            _check_comment(rows, names)
            return rows, without_names(width, rows.column_cells, source, where), []
    else:
        names, rows = [""] * (role == "short header") + cells.texts(0), _without_header(cells)
    named = by_names(wanted, names, where) if wanted else ends or named_ends(names)
    # A header may be wider than rows that end in empty cells. But "from node" may be one name.
    may_be_shifted = len(names) > width and len(cells.split("a b")) == 2
    if may_be_shifted and ends:
        return rows, without_names(width, rows.column_cells, source, where), []
    if may_be_shifted and named and max(named) > 1:
        cause = "the header has more words than a row has cells, so a name may hold a space"
        raise InputError(f"{where}: {cause}: give the numbers of the ends with --columns A,B")
    if len(names) != width and not (wanted or (named and len(names) > width)):
        found = without_names(width, rows.column_cells, source, where)
        return rows, found._replace(ends=(1, 0)) if named == (1, 0) else found, []
    if not (source.format or source.columns) and _are_points(names, rows):
        cause = "these seem to be the coordinates of points. If they are edges"
        raise source.doubt(where, cause, "edges-header")
    flag = "" if source.format else "edges-header"
    return rows, by_name(names, rows.column, rows.column_cells, source, where, flag), names


def _below_titles(cells: Cells, width: int, ends: Ends) -> tuple[Cells, Role]:
    """The rows from the first that is no title, and whether that is a header or data."""
    source = cells.source
    for _ in range(SAMPLE):
        if (role := _role(cells, width, ends)) != "title" or len(cells) == 1:
            break
        source.skip_title(cells.offsets[0])
        cells = cells.rows(1)
    if role == "unsure" and source.format not in ("edges", "edges-header"):
        cause = f"{shown(cells.line(0))} could be a header or an edge"
        raise source.doubt(cells.at(0), cause, "edges-header", "edges")
    if role in ("header", "short header"):
        return cells, role
    return cells, "header" if source.format == "edges-header" else "data"


def _chosen_header(cells: Cells, wanted: tuple[str, str], width: int) -> tuple[Cells, Role]:
    """The rows from the one that has the user's names, or from below a comment that has them."""
    source = cells.source
    if by_names(wanted, _names_in_comment(cells, width), cells.at(0)):
        return cells, "data"
    for top in range(_below_tags(cells), min(len(cells), SAMPLE)):
        rows = cells.rows(top)
        if by_names(wanted, rows.texts(0), rows.at(0)):
            for offset in cells.offsets[:top]:
                source.skip_title(offset)
            return rows, "short header" if _heads_row_names(rows, width) else "header"
    top = int((cells.widths >= width).argmax())
    raise not_found(wanted, cells.texts(top), cells.at(top))


def _without_header(cells: Cells) -> Cells:
    """Files that were joined repeat their header."""
    top, wanted = cells.texts(0), np.arange(len(cells)) > 0
    for row in _later_rows(cells, np.flatnonzero(_words(cells))[-1:]):
        wanted[row] = cells.texts(row) != top
    cells.source.account.roles |= dict.fromkeys(cells.offsets[~wanted].tolist(), "header")
    return cells.select(wanted)


def _names_in_comment(cells: Cells, width: int) -> list[str]:
    """The cells of a comment just above the rows, if it is as wide as they are."""
    above = cells.source.data[: cells.offsets[0]].rstrip().rpartition(b"\n")[2].decode().lstrip()
    names = cells.split(above.lstrip("#% \t")) if above.startswith(("#", "%")) else []
    return names if len(names) == width and not names[0].endswith(":") else []


def _check_comment(rows: Cells, names: list[str]) -> None:
    source, ends = rows.source, named_ends(names)
    is_usual = ends == (0, 1) or (ends == (1, 0) and not source.directed)
    if ends and not (is_usual or source.format or source.columns):
        choices = (",".join(names[k][:40] for k in each) for each in (ends, (0, 1)))
        advice = " or ".join(map(source.as_columns.format, choices))
        cause = "by the comment above, the ends are not the first column and the second"
        raise InputError(f"{rows.at(0)}: {cause}: pass {advice}")


def _role(cells: Cells, width: int, ends: Ends) -> Role:
    """Of the first row, if its ends would be in these columns. A title is checked later."""
    texts, words, below = cells.texts(0), _words(cells), cells.rows(1)
    if _TAG.match(cells.line(0)):
        return "title"
    if words.all() and _heads_row_names(cells, width):
        return "short header"
    if (len(texts) >= width or len(texts) == 2) and (named := named_ends(texts)):
        if not _recurs(cells, named):
            return "header"
        return "unsure" if texts[named[0]][1:] or _tops_numbers(cells) else "data"
    if len(texts) == width > 2 and not texts[0]:  # No vertex is empty, and pandas' corner is.
        are_counted = texts[1:3] == ["0", "1"]
        are_names = words[1:3].all() and not _recurs(cells, (1, 2))
        return "header" if are_counted or are_names else "unsure"
    own = [k for k in ends if k < len(texts)]
    if own and not words[own].any():  # pandas calls columns 0, 1, 2.
        is_apart = texts[:3] == ["0", "1", "2"] and np.isnan(below.column(0)).all()
        return "unsure" if is_apart and len(below) else "data"
    is_remark = STATEMENT.search(cells.line(0)) or (texts[0] == "c" and words[1:].any())
    if is_remark and _is_numeric(cells.rows(min(len(cells) - 1, SAMPLE))):
        return "title"
    is_new = not _recurs(cells, range(len(texts)))
    is_strange = is_new and not _resemble_vertices(texts, below)
    if len(texts) != width:
        return "title" if is_strange else "data"
    is_phrase = _PHRASE.fullmatch(cells.line(0).strip()) and not cost_names(texts)
    if is_strange and (is_phrase or _is_header_too(below, width)):
        return "title"
    if not is_new and _recurs(cells, ends):
        return "unsure" if _tops_numbers(cells) else "data"
    if np.delete(words, ends).any() or (words.all() and _is_numeric(below)):
        return "header" if is_new and words[own].all() else "unsure"
    return "unsure" if width == 2 else "data"


def _tops_numbers(cells: Cells) -> bool:
    """Whether the first row ends in a word, and every other in a number."""
    is_word = np.isnan(cells.column(int(cells.widths[0]) - 1))
    return bool(cells.widths[0] > 2 and is_word[0] and not is_word[1:].any())


def _is_header_too(cells: Cells, width: int) -> bool:
    if len(cells) < 2 or _words(cells).sum() != width or _recurs(cells, range(cells.widths[0])):
        return False
    return width > 2 or bool(named_ends(cells.texts(0))) or _is_numeric(cells.rows(1))


def _resemble_vertices(texts: list[str], below: Cells) -> bool:
    """Whether all are built like the names below, as "v7" is like "v12", and "x" like "a"."""

    def build(text: str) -> str:
        return "a" if len(text) == 1 and text.isalpha() else re.sub(r"\d+", "0", text)

    rows = range(max(1, len(below) - SAMPLE), len(below))
    return set(map(build, texts)) <= {build(text) for row in rows for text in below.texts(row)[:2]}


def _heads_row_names(cells: Cells, width: int) -> bool:
    """Whether the header is one short because each row begins with its name, as R writes it."""
    source, names, rows = cells.source, cells.texts(0), cells.rows(1)
    if source.format == "edges" or not (len(rows) and len(names) == width - 1 > 1):
        return False
    sides = rows.column(0)
    is_quoted = cells.line(0).startswith('"') and re.match(r'"\d+"[^"]', rows.line(0))
    is_quoted_apart = is_quoted and (rows.line(0).count('"') == 2 or sides[0] == 1)
    if is_quoted_apart and len(np.unique(sides)) == len(sides) > 1:
        return True
    are_counted = np.array_equal(sides, np.arange(len(rows)) + (sides[0] != 0))
    if not (are_counted and (source.columns or named_ends(names, or_twins=True))):
        return False
    if source.format or are_automatic(names) or not np.isin(rows.column(2), (1, 2)).all():
        return True
    cause = "the header is one short, so each row could begin with its number or end in a cost"
    raise source.doubt(cells.at(0), cause, "edges-header", "edges")


def _are_points(names: list[str], rows: Cells) -> bool:
    """Below "x,y", numbers that have an id, or recur too seldom to join up a graph."""
    if not (_COORDINATES.fullmatch(",".join(names[-2:])) and len(rows) and _is_numeric(rows)):
        return False
    numbers = np.unique([rows.column(len(names) - k) for k in (1, 2)])
    is_scattered = len(rows) + 1 < len(numbers) < numbers[-1] / 2 - numbers[0] / 2
    return bool(is_scattered or any(names[:-2]))


def _words(cells: Cells) -> Flags:
    """Whether each cell of the first row is no number."""
    return np.isnan(cells.values[: cells.starts[1]])


def _is_numeric(cells: Cells) -> bool:
    return not np.isnan(cells.values).any()


def _recurs(cells: Cells, places: Iterable[int]) -> bool:
    """Whether a word in these columns of the first row is also in a later, different row."""
    return any(cells.texts(row) != cells.texts(0) for row in _later_rows(cells, places))


def _later_rows(cells: Cells, places: Iterable[int]) -> Iterator[int]:
    """The rows that hold a word from these columns of the first. The file's bytes are searched."""
    top, is_word = cells.texts(0), _words(cells)
    for word in (top[k] for k in places if is_word[k] and top[k] and len(cells) > 1):
        part = re.escape(max(word.split('"'), key=len).encode())  # A file doubles its quotes.
        pattern = re.compile(rb"%b(?<!\w%b)(?!\w)" % (part, part))
        for match in pattern.finditer(cells.source.data, cells.offsets[1]):
            row = int(cells.offsets.searchsorted(match.start(), "right")) - 1
            if word in cells.texts(row):
                yield row
