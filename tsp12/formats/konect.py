"""KONECT: a line such as `% sym unweighted`, perhaps `% m n n`, then `u v [weight [time]]`."""

import re
from dataclasses import replace

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import count, scan
from tsp12.formats.parsing.checks import unreturned
from tsp12.formats.parsing.names import in_rising_order
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sizes import as_titled, sized
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size

_HEADER = re.compile(
    rb"^[ \t]*%[ \t]*(sym|asym|bip)[ \t;,]+([a-z]+).*\n"
    rb"(?:\s*%[ \t]*(\d+)[ \t;,]+(\d+)[ \t;,]+(\d+)[ \t;,]*\n)?",
    re.IGNORECASE | re.MULTILINE,
)
#: In these, a third column counts parallel edges.
_UNWEIGHTED = (b"unweighted", b"positive")


def read(source: Source) -> RawGraph:
    if not (header := _HEADER.search(source.data)):
        raise InputError(f"{source.at(0)}: expected a line such as '% sym unweighted'")
    structure, kind, where = header[1].lower(), header[2].lower(), source.at(header.start())
    if kind == b"dynamic":
        raise InputError(f"{where}: this KONECT file lists changes over time, not one graph")
    rows = scan(source, b';"' if re.search(rb"\d[ \t;]\d", source.data[-64:]) else b';",')
    rows = rows.below(header.start())
    rows.expect((rows.widths < 2) | (rows.widths > 4), "two vertices")
    sizes = [count(text.decode(), "a size", where) for text in header.groups()[2:] if text]
    ends = pairs(rows.vertices(2**31 - 1, 0, 1, base=0))
    if structure == b"bip":  # Each side is numbered from 1. Here the second follows the first.
        left, right = sizes[1:] or ends.max(axis=0, initial=0).tolist()
        check_size(left + right, 0, where)
        ends = np.column_stack([rows.vertices(left, 0), rows.vertices(right, 1) + left])
        raw = RawGraph(source, range(1, left + right + 1), ends)
    else:
        ends, labels = in_rising_order(ends)
        raw = RawGraph(source, labels, ends, source.directed and structure == b"asym")
    if kind not in _UNWEIGHTED:
        values = np.where(rows.widths > 2, rows.column(2), 1)
        raw = replace(raw, values=values, locate=rows.locate(2))
    if structure == b"asym" and not source.directed and unreturned(ends).any():
        source.warn("as in any edge list, directions are ignored without --directed", where)
    n = raw.n if structure == b"bip" else max(sizes[1:], default=None)
    return sized(raw, source, n, sizes[0]) if sizes else as_titled(raw, source, range(0))
