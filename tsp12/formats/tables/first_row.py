"""A first row of numbers, which could be an edge or state the sizes.

It states sizes if it is too short for an edge, or if it counts the rows below and bounds their
vertices. If it does only one of those, and stands apart from the edges, the file is refused.
"""

import numpy as np

from tsp12.formats.parsing.cells import EXACT_DIGITS, Cells, count
from tsp12.formats.parsing.checks import go_both_ways
from tsp12.formats.parsing.names import in_rising_order
from tsp12.formats.parsing.text import shown
from tsp12.instance import check_size


def stated_sizes(cells: Cells, width: int) -> tuple[list[int], Cells]:
    """Nothing, "n", "n m" on one line or two, or a sparse matrix's "n n m"; and the rows below."""
    lines = 2 if len(cells) > 2 and (cells.widths[:2] == 1).all() else 1
    top, rows = cells.rows(0, lines), cells.rows(lines)
    if cells.source.format != "edges-nm" and not _are_sizes(top, rows, width):
        return [], cells
    sizes = [count(text, "a size", top.at(0)) for text in top.all_texts()]
    top.expect(len(sizes) > 2 and sizes[:-1] != [sizes[0]] * 2, "'n m'")
    check_size(sizes[0], sizes[-1], top.at(0))
    cells.source.account.roles |= dict.fromkeys(top.offsets.tolist(), "sizes")
    return sizes, rows


def _are_sizes(top: Cells, rows: Cells, width: int) -> bool:
    source, sizes, found = top.source, top.values.tolist(), len(rows)
    if not found or np.isnan(sizes).any() or rows.widths[-1] == 1:
        return False
    n, m, is_short = sizes[0], sizes[-1], top.widths[0] < width
    ends = np.column_stack([rows.column(0), rows.column(1)])
    largest, counts = ends.max(), found in sizes[1:]
    if top.widths[0] == 1 and not counts:
        raise source.doubt(top.at(0), "if this is the number of vertices", "edges-nm")
    if len(sizes) == 2 and (is_short or (np.isnan(ends).all() and not source.format)):
        is_sure, is_doubtful = n >= 3 and (is_short or found in (m, 2 * m)), not is_short
    elif (source.format and not is_short) or np.isnan(largest) or not 3 <= n < 10**EXACT_DIGITS:
        return False
    elif len(sizes) > 2:
        is_square, bounds = n == sizes[1] >= largest, n >= ends[:, 0].max() and found > 2
        is_sure = is_square and sizes[2:] == [found]
        is_doubtful = (is_square and m > 2) or (counts and bounds and max(sizes[:2]) >= largest)
        if is_square and m < found and n == largest == len(np.unique(ends)) and 0 not in ends:
            return False  # As a self-loop, the row gives the same graph.
    else:
        is_doubled = 2 * m == found and largest <= n and go_both_ways(in_rising_order(ends)[0])
        is_sure = is_doubled or largest <= n <= m == found
        is_apart = (largest <= n and m > min(n, found)) or largest < n == m
        most = n * (n - 1) / (1 if source.directed else 2)
        is_reversed = largest <= m < n == found > largest + 1
        is_doubtful = is_apart or is_reversed or (counts and m <= most)
        if is_sure:
            advice = "if it is an edge, pass --format edges"
            source.warn(f"read as 'n m' (--format edges-nm); {advice}", top.at(0))
    if is_doubtful and not is_sure:
        cause = f"{shown(top.line(0))} could be an edge, or the sizes 'n m'"
        cause += f", though {found} edges follow" * (not counts)
        cause += ", though a vertex is above n" * bool(largest > n)
        raise source.doubt(top.at(0), cause, "edges", "edges-nm")
    return bool(is_sure)
