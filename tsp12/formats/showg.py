"""What nauty's `showg -e` prints: for each graph a line `n m`, and its edges, several a line."""

from collections.abc import Iterator

import numpy as np

from tsp12.arrays import pairs
from tsp12.formats.parsing.cells import count, scan
from tsp12.formats.parsing.checks import check_count, vertices
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size


def read(source: Source) -> Iterator[RawGraph]:
    cells = scan(source)
    cells, row = cells.select(~cells.begin_with(b"G")), 0  # "Graph 1, order 10."
    cells.expect(cells.widths % 2 == 1, "pairs of numbers")
    source.account.took_rows("showg", source.data, cells.offsets)
    while row < len(cells):
        cells.rows(row, row + 1).expect(cells.widths[row : row + 1] != 2, "'n m'")
        n, m = (count(text, "a size", source.where) for text in cells.texts(row))
        check_size(max(n, 3), m, source.where)
        stop = min(int(cells.starts.searchsorted(cells.starts[row + 1] + 2 * m)), len(cells))
        body, row = cells.rows(row + 1, stop), stop
        check_count(len(body.values) // 2, m, "edges", source.where)
        base = int(np.any(body.values == n))  # With the option -o1.
        ends = pairs(vertices(body.values, n, body.cell, base))
        # An edge is printed with its lower end first, so any other pair is an arc.
        are_arcs = source.directed or bool(np.greater(*ends.T).any())
        yield RawGraph(source, range(base, base + n), ends, are_arcs)
