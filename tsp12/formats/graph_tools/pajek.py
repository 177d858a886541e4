"""Pajek: `*Vertices n`, and then sections of edges, of arcs, of lists of either, or a matrix.

networkx's reader is not used, since it needs a line for each vertex and drops edges from lists.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from tsp12.arrays import Floats, Table, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing import checks
from tsp12.formats.parsing.cells import Cells, count, scan
from tsp12.formats.parsing.names import labels_of
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size

_LABEL = re.compile(r'\s*\S+\s+(?:"([^"]*)"|(\S+))')
#: In a network of several relations, an edge may begin with the number of its own.
_RELATION = re.compile(rb"^[ \t]*\d+[ \t]*:", re.MULTILINE)
_ASIDES = ("*network", "*description")
#: In a project file, these have a `*Vertices` line of their own.
_NO_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(source: Source) -> Iterator[RawGraph]:
    cells = scan(replace(source, data=_RELATION.sub(b"", source.data)))
    stars = np.flatnonzero(cells.begin_with(b"*")).tolist()
    networks: list[list[Cells]] = []
    previous = ""
    cells.rows(0, stars[0] if stars else 0).skip()
    for section in map(cells.rows, stars, [*stars[1:], None]):
        keyword = _keyword(section)
        if keyword == "*vertices" and previous not in _NO_NETWORKS:
            networks.append([section])
        elif keyword not in ("*vertices", *_ASIDES, *_NO_NETWORKS):
            section.expect(not networks, "the line '*Vertices n' first")
            networks[-1].append(section)
        elif keyword in _ASIDES:
            section.skip()
        previous = previous if keyword == "*description" else keyword
    return (_graph(source, *each) for each in networks)


def _keyword(section: Cells) -> str:
    return section.texts(0)[0].lower().partition(":")[0]


def _graph(source: Source, vertices: Cells, *sections: Cells) -> RawGraph:
    """A second number after `*Vertices` is the size of the first of two sides."""
    n, side = count([*vertices.texts(0), ""][1], "n", vertices.at(0)), vertices.column(2)[0]
    check_size(n, 0, vertices.at(0))
    if not sections:
        raise InputError(f"{source.end()}: the file is cut short before '*Edges'")
    parts = [_edges(n, int(side) if 0 < side < n else 0, each) for each in sections]
    ends, weights = (np.concatenate([part[k] for part in parts]) for k in (0, 1))
    are_arcs = np.repeat([part[2] for part in parts], [len(part[0]) for part in parts])
    return RawGraph(source, _labels(n, vertices.rows(1)), ends, are_arcs, weights).of_multigraph()


def _labels(n: int, rows: Cells) -> Sequence[Hashable]:
    """The names, if every vertex has its own, and otherwise the numbers."""
    listed = rows.vertices(n, 0)
    is_repeat = np.bincount(listed, minlength=1)[listed] > 1
    checks.refuse(is_repeat, rows.locate(0), "vertex {} is listed twice; is '*Edges' missing?")
    matches = (_LABEL.match(rows.line(row)) for row in listed.argsort())
    names = [match[1] or match[2] for match in matches if match and (match[1] or match[2])]
    return labels_of(names) if len(set(names)) == n else range(1, n + 1)


def _edges(n: int, side: int, section: Cells) -> tuple[Table, Floats, bool]:
    """With their weights, and whether they are arcs."""
    keyword, rows = _keyword(section), section.rows(1)
    if keyword == "*matrix":  # Of two sides, it has a row for each of the first.
        side *= len(rows.values) != n * n
        checks.check_count(len(rows.values), (side or n) * (n - side), "entries", section.at(-1))
        values = rows.with_infinities().values
        checks.refuse(np.isnan(values), rows.cell, "{} is no number")
        entries = np.flatnonzero((values != 0) & np.isfinite(values))
        tails, heads = np.divmod(entries, n - side)
        return pairs(np.column_stack([tails, heads + side])), values[entries], not side
    if keyword in ("*edgeslist", "*arcslist"):  # A minus only changes how a line is drawn.
        ends = rows.spokes(checks.vertices(np.abs(rows.values), n, rows.cell))
        return ends, np.ones(len(ends)), keyword == "*arcslist"
    section.expect(keyword not in ("*edges", "*arcs"), "a section of a Pajek network")
    rows.expect(rows.widths < 2, "two vertices")
    return pairs(rows.vertices(n, 0, 1)), np.nan_to_num(rows.column(2), nan=1), keyword == "*arcs"
