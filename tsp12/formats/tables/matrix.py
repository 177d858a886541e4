"""Square tables of costs or of adjacencies, with or without names, and several in one file."""

import math
import re
from dataclasses import replace

import numpy as np

from tsp12.errors import InputError
from tsp12.formats.parsing import dense
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import first
from tsp12.formats.parsing.names import labels_of
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sheet import read_sheet
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown
from tsp12.formats.tables.headers import SAMPLE, usual_width

#: Two or more lines of 0s and 1s without spaces.
_RUNS = re.compile(rb"^(?:[ \t]*[01]{2,}+[ \t]*\n){2,}+", re.MULTILINE)
_MOST_TITLES = 3


def read(source: Source) -> RawGraph | list[RawGraph]:
    cells = read_sheet(with_digits_apart(source)).with_infinities()
    return blocks(cells) or from_cells(cells)


def with_digits_apart(source: Source) -> Source:
    """nauty writes a row as 0110. A lone line that states n, such as 10, stays as it is."""

    def apart(run: re.Match[bytes]) -> bytes:
        rows = run[0].decode().split()
        lines = (" ".join(row) if len(row) == len(rows[-1]) else row for row in rows)
        return "\n".join([*lines, ""]).encode()

    if not re.search(rb"(?:\n[ \t]*|[01]{200})[01]{3,200}\Z", source.data[-1000:].rstrip()):
        return source
    return replace(source, data=_RUNS.sub(apart, source.data))


def blocks(cells: Cells) -> list[RawGraph]:
    """The matrices of a file that holds several and nothing else but titles, or else none."""
    found: list[Cells] = []
    row = titles = 0
    while row < len(cells) and titles <= _MOST_TITLES:
        n, value = int(cells.widths[row]), cells.values[cells.starts[row]]
        if math.isnan(value) or (n == 1 and value > 0):  # A title, or a line that states n.
            row, titles = row + 1, titles + 1
            continue
        block = cells.rows(row, min(row + n, len(cells)))
        if len(block) != n or (block.widths != n).any() or block.values[:: n + 1].any():
            return []
        if n <= 3 and not np.isin(block.values, (0, 1, 2)).all():
            return []
        found.append(block)
        row, titles = row + n, 0
    if titles or len(found) < 2 or max(map(len, found)) < 3:
        return []
    taken = np.concatenate([block.offsets for block in found])
    cells.source.account.took_rows("matrix", cells.source.data, taken)
    return [dense.matrix(cells.source, range(1, len(b) + 1), b.values, b.cell) for b in found]


def is_small(cells: Cells, width: int) -> bool:
    """Whether the table is a matrix of three vertices, below at most a title and a header."""
    last = cells.rows(max(0, len(cells) - 3))
    above = cells.rows(0, len(cells) - len(last))
    if width != 3 or len(last.values) != 9 or (~above.has_text() & (above.widths > 1)).any():
        return False
    return dense.is_matrix(last.values.reshape(3, 3), cells.source, last.at(0))


def from_cells(cells: Cells) -> RawGraph:
    source, width, top = cells.source, usual_width(cells), 0
    while top < min(len(cells) - 1, SAMPLE) and _is_heading(cells.rows(top), width):
        top += 1
    body, heading = cells.rows(top), cells.texts(top - 1) if top else []
    sides = body.column(0)
    # Names are words, or are distinct, where any three entries off the diagonal repeat.
    are_distinct = 4 - bool(top) <= len(np.unique(sides)) == len(body) < width
    index = int(width > 1 and (are_distinct or np.isnan(sides).sum() > 1 or np.isnan(sides[-1])))
    n = width - index
    is_header = n <= len(heading) <= width and len(set(heading[-n:]) - {""}) == n
    titles = cells.rows(0, top - is_header)
    titles.expect(~titles.has_text() & ~np.isin(titles.column(0), (n, width)), f"n, which is {n}")
    for offset in titles.offsets[titles.has_text()]:
        source.skip_title(offset)
    source.account.roles |= dict.fromkeys(titles.offsets[~titles.has_text()].tolist(), "size")
    source.account.roles |= dict.fromkeys(cells.offsets[len(titles) : top].tolist(), "header")
    source.account.took_rows("matrix", source.data, body.offsets)
    _check_no_remarks(body, index, heading if len(heading) >= width else [])
    values, widths = body.values, body.widths.copy()
    if widths[-1] == width - 1 > index and math.isnan(values[index]):  # An empty diagonal.
        values, widths[-1] = np.append(values, np.nan), width
    body.expect(widths != width, f"{width} entries")

    def locate(k: int) -> tuple[str, str]:
        where, text = body.locate(index + k % n)(k // n)
        return where + f", column {index + k % n + 1}" * (not is_header), text

    rows = [body.texts(row)[0] for row in range(len(body) * index)]
    columns = heading[-n:] * is_header
    raw = dense.named_matrix(source, values.reshape(-1, width)[:, index:], locate, rows, columns)
    return replace(raw, labels=labels_of(rows or columns) or range(1, n + 1))


def _is_heading(rows: Cells, width: int) -> bool:
    """Whether the first row is mostly words, or is unlike a matrix and has all of one below it."""
    texts, is_word = rows.texts(0), np.isnan(rows.values[: rows.widths[0]])
    if 2 * is_word[1:].sum() >= len(texts) - 1:
        return True
    are_distinct = len(set(texts[1:])) == len(texts) - 1
    if not is_word.any():  # Numbers can only be a header, with or without a corner.
        return are_distinct and 0 <= width - len(texts) <= 1 and len(rows) == len(texts) + 1
    if len(texts) != width:
        return len(rows) >= width + (len(texts) > width)
    is_corner = is_word[0] and not "" != texts[0] == rows.texts(len(rows) - 1)[-1]
    return are_distinct and len(rows) >= width + (not is_corner)


def _check_no_remarks(body: Cells, index: int, heading: list[str]) -> None:
    """Only a row's name and the diagonal may be other than numbers."""
    words = np.flatnonzero(np.isnan(body.values))
    rows = body.starts.searchsorted(words, "right") - 1
    columns = words - body.starts[rows]
    if (k := first((columns >= index) & (columns != rows + index))) is not None:
        (where, text), column = body.cell(words[k]), int(columns[k])
        name = shown(heading[column]) if heading[column:] else column + 1
        cause = f"column {name} holds {text}, and a matrix holds only numbers"
        raise InputError(f"{where}: {cause}; {dense.TO_MEND}")
