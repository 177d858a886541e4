"""Edges as Python, Sage and Mathematica print them: `(0, 1)`, `{1, 2}`, `1 <-> 2` or `a -- b`.

The edges are found one by one. What is left must be brackets that match, or the file is refused.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, islice, pairwise

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing import dense
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import among, are_neighbours, check_whole
from tsp12.formats.parsing.names import ATOM, WRAPPER, attributes_of, numbered, unquoted, value_of
from tsp12.formats.parsing.raw_graph import Attributes, RawGraph
from tsp12.formats.parsing.sizes import as_titled
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown

_GAP = r"(?:\s*+,\s*+|\s++)"
_ARROW = r"\s*(?:<->|--|↔|\\\[UndirectedEdge\]|\uf3d4|(?P<arc>->|→|\\\[DirectedEdge\]|\uf3d5))\s*"
_PART = re.compile(
    rf"(?P<call>(?:Und|D)irectedEdge)?[(\[{{]\s*+(?P<row>{ATOM}(?:{_GAP}{ATOM})++)"
    rf"(?:\s*,\s*(?P<data>\{{[^{{}}]*\}}))?[\s,]*+[)\]}}]"
    rf"|(?<![\w.])(?P<tail>{ATOM})(?:{_ARROW}| - |-(?=\w))(?P<head>{ATOM})"
    rf"|(?:{WRAPPER})++|\.\s*\Z|(?P<other>.)"
)
_ATOMS = re.compile(ATOM).findall
#: Up to three lines of words above the first bracket.
_TITLE = re.compile(r"(?:\s*+(?=.*[^\W\d])[^(\[{<>\n]++\n){1,3}?(?=\s*(?:\w+ ?= ?)?[(\[{])")
_SAMPLE_PARTS = 20

Item = re.Match[str]


def is_like(head: str) -> bool:
    """Whether a text begins with edges in this notation."""
    parts = list(islice(_PART.finditer(head, _below_title(head)), _SAMPLE_PARTS))
    starts = [part.start() for part in parts if part["row"] or part["tail"]]
    if not starts:
        return False
    opening = "".join(part["other"] or "" for part in parts if part.start() < starts[0])
    if opening:
        return not opening.strip("([{")
    # Without a list around them, two to a line could be the vertices of a table.
    most = max(Counter(head.count("\n", 0, start) for start in starts).values())
    others = "".join(part["other"] or "" for part in parts)
    return not others.strip("([{}])") if others else most != 2


def _below_title(text: str) -> int:
    title = _TITLE.match(text)
    return title.end() if title else 0


def read(source: Source) -> Iterator[RawGraph]:
    text = source.without_comments()
    items, shape = _items(source, text)
    while re.fullmatch(r"\(.*\)", shape) and not re.fullmatch(r"\(x+\)\(.*", shape):
        shape = shape[1:-1]
    sizes = [len(group) for group in re.findall("x+", shape)]
    has_vertices = bool(re.fullmatch(r"x\(x+\)", shape)) and len(_cells(items[0])) > 2
    if has_vertices or set(shape) == {"x"}:
        sizes = [len(items)]
    elif not re.fullmatch(r"(\(x+\))+", shape) or max(sizes) <= 2:  # Or edges between points.
        raise InputError(f"{source.where}: the brackets are nested too deep for a list of edges")
    gaps = pairwise([0, *(item.start() for item in items)])
    offsets = list(accumulate(len(text[start:stop].encode()) for start, stop in gaps))
    cells = Cells.of(source, (list(map(unquoted, _cells(item))) for item in items), offsets)
    titles = range(max(source.first_data(), len(text[: _below_title(text)].encode())))
    for start, stop in pairwise([0, *accumulate(sizes)]):
        yield _graph(cells.rows(start, stop), items[start + has_vertices : stop], titles)


def _items(source: Source, text: str) -> tuple[list[Item], str]:
    """The innermost lists and arrows, and the text's shape, in which each of them is an x."""
    items, shape, unclosed = [], [], []
    above = text[: (start := _below_title(text))].encode()
    for title in re.finditer(rb"\S.*", above):
        source.skip_title(title.start())
    source.account.took_all("pairs", source.data, len(above))
    for part in _PART.finditer(text, start):
        if part["row"] or part["tail"]:
            items.append(part)
            shape.append("x")
        elif (other := part["other"]) is None:
            continue
        elif other in "([{":
            unclosed.append(")]}"["([{".index(other)])
            shape.append("(")
        elif unclosed and other == unclosed.pop():
            shape.append(")")
        else:
            raise source.expected("an edge", text, part.start())
    if unclosed or not items:
        raise source.expected("the end of the list", text, len(text))
    return items, "".join(shape)


def _cells(item: Item) -> list[str]:
    return _ATOMS(item["row"]) if item["row"] else [item["tail"], item["head"]]


def _graph(cells: Cells, items: list[Item], titles: range) -> RawGraph:
    """The cells may have a row more than the items, which lists the vertices."""
    source, rows, where = cells.source, cells.rows(len(cells) - len(items)), cells.at(0)
    declared, width = np.arange(cells.starts[len(cells) - len(items)]), int(rows.widths[0])
    rows.expect(rows.widths != width, f"{width} items, as in the first list")
    bare = replace(source, as_format="--format {} without the brackets")
    is_square = len(cells) == len(rows) == width > 2
    entries = rows.with_infinities().values if is_square else rows.values
    if is_square and (width > 3 or dense.is_matrix(entries.reshape(3, 3), bare, where)):
        source.account.format = "matrix"
        return dense.matrix(source, range(1, width + 1), entries, rows.cell)
    if items[0][0].startswith("[") and are_neighbours(rows.values, rows.widths):
        cause = "these could be the neighbours of each vertex in turn"
        raise InputError(f"{where}: {cause}: write them as lines 'u v' or 'vertex: neighbours'")
    if width > 3:
        raise InputError(f"{where}: {width} items are no edge, and no row of a square matrix")
    keyword = _cells(items[0])[0]
    if width == 3 and keyword.isalpha() and all(_cells(item)[0] == keyword for item in items):
        cause = f"each list begins with {shown(keyword)}; quote it if it is a vertex"
        raise InputError(f"{where}: {cause}, and otherwise remove it")
    places = np.append(rows.places(0, 1) + len(declared), declared)
    check_whole(np.nan_to_num(cells.values[places]), among(cells.cell, places))
    vertices, labels = numbered(cells, places)
    if declared.size and len(labels) != declared.size:
        raise InputError(f"{where}: the list of vertices and the list of edges do not agree")
    are_arcs = np.array([_is_arc(item, source.directed) for item in items])
    raw = RawGraph(source, labels, pairs(vertices[: 2 * len(rows)]), are_arcs, custom="costs")
    raw = raw.with_attributes(list(map(_attributes, items)))
    return as_titled(raw, source, titles, complete=bool(declared.size))


def _is_arc(item: Item, directed: bool) -> bool:
    """An arrow says what it is. A pair in brackets is an arc on request."""
    if item["call"] or item["tail"]:
        return item["call"] == "DirectedEdge" or bool(item["arc"])
    return directed


def _attributes(item: Item) -> Attributes:
    """Sage prints None for an edge without a weight."""
    if item["data"]:
        return attributes_of(item["data"])
    cost = _cells(item)[2:]
    return {"weight": value_of(cost[0])} if cost not in ([], ["None"]) else {}
