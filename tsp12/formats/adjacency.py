"""Adjacency lists: lines `1: 2 4`, a dict `{1: [2, 4]}`, or networkx's lines without a colon."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import among, distinct, go_both_ways, refuse, unreturned
from tsp12.formats.parsing.names import ATOM, WRAPPER, numbered, unquoted
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sheet import read_sheet
from tsp12.formats.parsing.sizes import STATEMENT, as_titled
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown

#: networkx dates the lists that it writes, many of whose rows are one word.
NETWORKX = re.compile(rb"\A#.*\n# GMT ")
_NAME = r"""(?:"[^"\n]*"|'[^'\n]*'|[^\s,;:()\[\]{}"'<>=]++)"""
_NAMES = re.compile(_NAME).findall
_LIST = rf"[ \t,;]*+(?:{_NAME}[ \t,;]*+)*+"
_COLON = r"[ \t]*:(?:(?<=\d:)(?=\d)|(?![^\s;,\[({]))"
_LINE = re.compile(rf"\s*{_NAME}{_COLON}(?:[ \t]*[(\[{{]{_LIST}[)\]}}][ \t,;]*|{_LIST})")
_ENTRY = re.compile(rf"\s*({ATOM})\s*:\s*(?:set\(\)|[(\[{{]((?:[\s,]|{ATOM})*+)[)\]}}])\s*,?")
_OPENING = re.compile(rf"(?:{WRAPPER}|\()*+\{{")
_SAMPLE_LINES = 10
_LONE = "{1} does not list this vertex in turn, so the graph is directed or cut short"

#: Each row's names, and where it is, in bytes.
Rows = list[tuple[list[str], int]]


def is_like(head: str) -> bool:
    if (opening := _OPENING.match(head)) and _ENTRY.match(head, opening.end()):
        return True
    lines = [line for line in head.split("\n", 50 * _SAMPLE_LINES) if line.strip()][:_SAMPLE_LINES]
    matches = sum(bool(_LINE.fullmatch(line)) for line in lines)
    return matches > 1 and 2 * matches >= len(lines)


def read(source: Source) -> Iterable[RawGraph]:
    text = source.without_comments()
    if source.format and not is_like(text[: 1 << 16]):
        return [from_table(bare_rows(source))]
    if opening := _OPENING.match(text):
        source.account.took_all("adjacency", source.data, source.first_data())
    blocks = [(0, _entries(source, text, opening.end()))] if opening else _blocks(source, text)
    return (_from_cells(_cells(source, rows), start, not source.format) for start, rows in blocks)


def _cells(source: Source, rows: Rows) -> Cells:
    return Cells.of(source, (list(map(unquoted, row)) for row, _ in rows), [at for _, at in rows])


def bare_rows(source: Source) -> Cells:
    """Many rows are one name, so the delimiter is the one under which the lists are sound."""
    text = source.without_comments()
    sheets = (read_sheet(source, gap) for gap in "\t;, " if gap in text)
    return next(filter(is_sound, sheets), None) or read_sheet(source, "\t" * ("\t" in text))


def is_sound(cells: Cells, any_way: bool = True) -> bool:
    """Whether each vertex heads one row. If not `any_way`, an edge is in both or the earlier."""
    top = cells.rows(0, min(len(cells), 50)).column(0)
    if len(set(top.tolist())) < len(top):  # Most edge lists end here.
        return False
    words = cells.values if cells.words is None else cells.words
    row_of = {head: row for row, head in enumerate(words[cells.places(0)].tolist())}
    arcs = cells.spokes(np.array([row_of.get(word, -1) for word in words.tolist()]))
    if len(row_of) < len(cells) or not len(arcs) or (arcs < 0).any():
        return False
    return any_way or go_both_ways(arcs) or distinct(arcs) == len(arcs) == np.less(*arcs.T).sum()


def from_table(cells: Cells) -> RawGraph:
    """Lists without colons, one to a line."""
    cells.source.account.took_rows("adjacency", cells.source.data, cells.offsets)
    return _from_cells(cells)


def _from_cells(cells: Cells, start: int = 0, is_guess: bool = False) -> RawGraph:
    """Each row is a vertex and its neighbours. The titles begin at the byte `start`."""
    source, hubs = cells.source, cells.places(0)
    refuse(cells.values > np.floor(cells.values), cells.cell, "{} is not a vertex number")
    order = np.append(hubs, np.delete(np.arange(len(cells.values)), hubs))
    vertices, labels = numbered(cells, order)
    vertices = vertices[order.argsort()]
    is_listed, arcs = np.isin(vertices, vertices[hubs]), cells.spokes(vertices)
    if is_guess and not isinstance(labels[0], int):
        cause = "{} has no list of its own, so this may be no graph; if it is, pass --format "
        refuse(~is_listed, cells.cell, cause + "adjacency, or --format edges for an edge list")
    # Each edge is listed once, or each at both ends. A mixture is directed, or cut short.
    lone = unreturned(arcs)
    are_arcs = source.directed or not (lone | np.equal(*arcs.T)).all()
    is_taken = not are_arcs or source.directed or source.ignores_directions
    is_table = len(cells) > 1 and cells.widths.min() == cells.widths.max() > 2
    if is_guess and is_table and is_taken and lone.any():
        cause = "these could be numbered edges; remove the numbers and colons. If they are lists"
        raise source.doubt(cells.at(0), cause, "adjacency")
    locate = among(cells.cell, order[len(cells) :])
    raw = RawGraph(source, labels, arcs, are_arcs, locate=locate, lone=_LONE)
    return as_titled(raw, source, range(start, cells.offsets[0]), bool(is_listed.all()))


def _entries(source: Source, text: str, at: int) -> Rows:
    rows, start = [], source.first_data()
    while entry := _ENTRY.match(text, at):
        rows.append(([entry[1], *re.findall(ATOM, entry[2] or "")], start))
        at = entry.end()
    if not rows or not re.fullmatch(r"\s*\}[\s);]*", text[at:]):
        raise source.expected("'vertex: [neighbours]'", text, at)
    return rows


def _blocks(source: Source, text: str) -> Iterator[tuple[int, Rows]]:
    """Where each graph's title begins, and its rows. A gap and the first vertex begin another."""
    rows: Rows = []
    taken: list[int] = []
    start = offset = after_rows = 0
    title, is_open, ends_in_semicolons = None, False, bool(re.search(r"\d;\n", text[: 1 << 16]))
    for line, raw in zip(text.split("\n"), source.data.split(b"\n"), strict=True):
        names, following = _NAMES(line), offset + len(raw) + 1
        if _LINE.fullmatch(line) and not (names[0][1:] and STATEMENT.search(line)):
            if rows and offset > after_rows and names[0] == rows[0][0][0]:
                yield start, rows
                rows, start = [], after_rows
            elif rows and title is not None:
                break
            rows.append((names, offset))
            taken.append(offset)
            title, after_rows, is_open = None, following, ends_in_semicolons and ";" not in line
        elif is_open and re.fullmatch(r"[\d\s]+;?", line):  # showg wraps a long list.
            rows[-1][0].extend(names)
            taken.append(offset)
            is_open, after_rows = ";" not in line, following
        elif line.strip():
            title = offset if title is None or ":" in line else title
            if not rows and len(source.account.titles) < _SAMPLE_LINES:
                source.skip_title(offset, quietly=True)
            if ":" in line and re.match(r"\s*\d", line):
                break
        offset = following
    if title is not None or not rows:
        found = shown(source.line(title or 0).strip())
        raise InputError(f"{source.at(title or 0)}: expected 'vertex: neighbours', found {found}")
    source.account.took_rows("adjacency", source.data, np.array(taken))
    yield start, rows
