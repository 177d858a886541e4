"""DIMACS and PACE graphs: a line `p [word] n m`, and then lines `e u v`, `a u v` or `u v`."""

import math
import re
from dataclasses import replace

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells, count, number, scan, starts_of
from tsp12.formats.parsing.checks import check_count, distinct
from tsp12.formats.parsing.raw_graph import TO_IGNORE, RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_edges, check_size

_NO_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "sat": "a formula", "htd": "a hypergraph"}
#: Comments, a vertex's weight or allowed colours, and the descriptors of how a graph was made.
_ASIDES = b"cCnNfFdDvVxX"


def read(source: Source) -> RawGraph:
    cells = scan(source, b';",' if re.search(rb"(?i)e,", source.data[-64:]) else b';"')
    cells, n, m = _problem(cells)
    rows = cells.rows(1).select(~cells.rows(1).begin_with(_ASIDES))
    letter = rows.texts(0)[0].lower() if len(rows) else "e"
    letter = "" if letter[0].isdigit() else "a" if letter == "a" else "e"
    begins = (letter + letter.upper() or "0123456789").encode()
    rows.expect(~rows.begin_with(begins), repr(f"{letter} u v".strip()))
    skip, has_sets = len(letter), cells.texts(0)[1].lower() == "hs"  # Sets have a third vertex.
    numbers = 0 if has_sets else max(0, min(rows.widths[:2].tolist(), default=0) - skip - 2)
    if numbers > 1 and letter and not source.ignores_weights:
        cause = f"{numbers} numbers follow the ends, where one cost may"
        raise InputError(f"{rows.at(0)}: {cause}{TO_IGNORE}{source.as_pattern}")
    numbers *= bool(letter) or numbers == 1
    rest = {0: "", 1: " and a cost"}.get(numbers, f" and {numbers} numbers")
    rows.expect(rows.widths != skip + 2 + numbers, f"{letter!r}, " * skip + "two vertices" + rest)
    raw = RawGraph.of_rows(rows, n, skip)
    if numbers > 1:  # Such as bounds on a flow, of which a 0 says nothing against the arc.
        raw = replace(raw, values=None)
    # Some files list each edge twice and count it once, and some do the opposite.
    if letter == "e" and 0 < m == 2 * len(rows) == 2 * distinct(raw.ends):
        cause = f"the header states {m} edges and {len(rows)} follow, so each is counted twice"
        source.warn(f"{cause}, unless the file is cut short", cells.at(0))
    elif len(rows) != m and not (len(rows) > m == distinct(raw.ends)):
        check_count(len(rows), m, "edges", source.end())
    return replace(raw, are_arcs=letter == "a" or (source.directed and not letter), custom="costs")


def _problem(cells: Cells) -> tuple[Cells, int, int]:
    """The rows from the line `p` on, and its sizes. Anything but an edge may stand above it."""
    for row in range(len(cells)):
        (word, *rest), line = cells.texts(row), cells.rows(row, row + 1)
        if word.lower() == "p":
            other = _NO_GRAPHS.get(rest[0].lower()) if rest else None
            is_wrong = other or len(rest) != 2 + math.isnan(number("".join(rest[:1])))
            line.expect(bool(is_wrong), "'p edge n m'" + f", not {other}" * bool(other))
            n, m = (count(text, "a size", line.at(0)) for text in rest[-2:])
            check_size(n, m, line.at(0))
            return cells.rows(row), n, m
        if word.lower() == "e" or (rest and not line.has_text()[0]):
            raise InputError(f"{line.at(0)}: an edge comes before the line 'p edge n m'")
    raise InputError(f"{cells.source.end()}: the file ends without a line 'p edge n m'")


def read_binary(source: Source) -> RawGraph:
    """The length of a preamble, the preamble, and then the lower triangle, a bit an entry."""
    length, _, rest = source.data.partition(b"\n")
    size = count(length[:40].decode(errors="replace").strip(), "the first line", source.where)
    preamble = scan(replace(source, data=b"\n" + rest[:size].rstrip(b"\0")).as_text())
    _, n, m = _problem(preamble)
    full, left = divmod(n, 8)  # Row i has i // 8 + 1 bytes.
    packed = np.frombuffer(rest[size:], dtype=np.uint8)
    check_count(len(packed), (full + 1) * (4 * full + left), "bytes of edges", source.where)
    check_edges(int(np.bitwise_count(packed).sum()), source.where)
    starts, used = starts_of(np.arange(n) // 8 + 1), np.flatnonzero(packed)
    byte, bit = np.divmod(np.flatnonzero(np.unpackbits(packed[used])), 8)
    rows = starts.searchsorted(used[byte], "right") - 1
    edges = pairs(np.column_stack([rows, 8 * (used[byte] - starts[rows]) + bit]))
    if (edges[:, 1] > edges[:, 0]).any():
        raise InputError(f"{source.where}: a bit is set above the diagonal, so the file is damaged")
    if m not in (len(edges), 2 * len(edges)):
        raise InputError(f"{source.where}: the header states {m:,} edges, not {len(edges):,}")
    return RawGraph(source, range(1, n + 1), edges)
