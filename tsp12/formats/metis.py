"""METIS and Chaco: a line `n m [fmt [ncon]]`, and then line v lists the neighbours of v."""

import re

import numpy as np

from tsp12.arrays import Longs, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells, count, scan
from tsp12.formats.parsing.checks import among, check_count, refuse, unreturned, vertices
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size

SUFFIXES = (".metis", ".graph")


class OneWayError(InputError):
    """The lists hold as many neighbours as there are edges, where METIS has twice as many."""


def read(source: Source) -> RawGraph:
    return from_cells(scan(source))


def from_cells(cells: Cells) -> RawGraph:
    """The counts must agree, and each edge be listed at both ends, as chance rarely has it."""
    (n, m, lead, step), rows, end = _header(cells), cells.rows(1), cells.source.end
    if (listed := len(rows.values) - lead * len(rows)) != 2 * m * step:
        lines = cells.source.data.count(b"\n", cells.offsets[0]) - 1 if listed == m * step else 0
        if len(rows) <= n <= lines:
            raise OneWayError(
                f"{cells.at(0)}: the lists hold {m:,} neighbours, so they seem to be arcs, which "
                "METIS cannot hold; write them as lines 'vertex: neighbours', and pass --directed"
            )
        check_count(listed, 2 * m * step, "numbers in the lists of neighbours", end())
    rows.expect((rows.widths < lead) | ((rows.widths - lead) % step > 0), "every weight")
    tails = np.arange(n) if len(rows) == n else _vertex_of_each_row(cells)
    if len(tails) and tails[-1] >= n:
        check_count(int(tails[-1]) + 1, n, "lines of vertices", end())
    column = np.arange(len(rows.values)) - rows.starts[:-1].repeat(rows.widths) - lead
    places = np.flatnonzero((column >= 0) & (column % step == 0))
    locate = among(rows.cell, places)
    heads = vertices(rows.values[places], n, locate)
    arcs = pairs(np.column_stack([tails.repeat((rows.widths - lead) // step), heads]))
    cause = "{} is this vertex itself, or does not list it in turn; METIS holds no arcs or loops"
    refuse(unreturned(arcs) | np.equal(*arcs.T), locate, cause)
    weights, locate = rows.values[places + 1] if step == 2 else None, among(rows.cell, places + 1)
    cells.source.account.took_rows("metis", cells.source.data, cells.offsets)
    return RawGraph(cells.source, range(1, n + 1), arcs, values=weights, locate=locate)


def _header(cells: Cells) -> tuple[int, int, int, int]:
    """n, m, the numbers before a vertex's neighbours, and the numbers for each neighbour."""
    if not len(cells):
        raise InputError(f"{cells.source.where}: the file holds nothing but comments")
    numbers = [count(word, "a size", cells.at(0)) for word in cells.texts(0)[:4]]
    n, m, form, constraints = numbers + [0, 0, 0, 1][len(numbers) :]
    is_sound = 2 <= cells.widths[0] <= 4 and re.fullmatch("[01]{3}", f"{form:03}")
    cells.expect(not is_sound, "'n m' or 'n m fmt'")
    check_size(n, m, cells.at(0))
    has_size, has_weights, has_edge_weights = map(int, f"{form:03}")
    return n, m, has_size + has_weights * min(constraints, 2**31), 1 + has_edge_weights


def _vertex_of_each_row(cells: Cells) -> Longs:
    """A blank line is an isolated vertex. A comment is none."""
    data = cells.source.data
    newlines = np.flatnonzero(np.frombuffer(data, dtype=np.uint8) == ord("\n"))
    comments = [line.start() for line in re.finditer(rb"(?m)^[ \t]*[%#]", data)]
    lines: Longs = newlines.searchsorted(cells.offsets) - np.searchsorted(comments, cells.offsets)
    return np.asarray(lines[1:] - lines[0] - 1)
