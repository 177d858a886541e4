"""Telling by its shape what a table of cells is. No reading is the default: each has its test."""

from collections.abc import Iterable

import numpy as np

from tsp12.errors import InputError
from tsp12.formats import adjacency, metis
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import distinct
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sheet import read_sheet
from tsp12.formats.parsing.source import Source
from tsp12.formats.tables import edges, lookalikes, matrix
from tsp12.formats.tables.headers import SAMPLE, names_ends, usual_width


def read(source: Source) -> RawGraph | Iterable[RawGraph]:
    is_announced = source.suffix == ".adjlist" or bool(adjacency.NETWORKX.match(source.data))
    source = edges.without_attributes(matrix.with_digits_apart(source))
    cells = adjacency.bare_rows(source) if is_announced else read_sheet(source)
    if len(cells) > 1 and (raw := _as_metis(cells)):
        return raw
    # Short rows could be an edge list that was cut, and a lone first number could be n.
    states_n = cells.widths[0] == 1 and cells.values[0] == len(cells) - 1
    may_be_lists = is_announced or (cells.widths.max() > 2 and not states_n)
    if may_be_lists and adjacency.is_sound(cells, any_way=is_announced):
        return adjacency.from_table(cells if is_announced else _below_title(cells))
    width = usual_width(cells)
    square = cells.with_infinities() if 2 < width >= len(cells) - SAMPLE else cells
    if blocks := matrix.blocks(square):
        return blocks
    if names_ends(cells, width):
        return edges.from_cells(cells)
    lookalikes.check_table(square, width)
    if (width > 3 and not _is_weighted_list(cells, width)) or matrix.is_small(square, width):
        return matrix.from_cells(square)
    return edges.from_cells(cells)


def _below_title(lists: Cells) -> Cells:
    """A phrase alone on the first row could be a vertex, unless the others are all numbers."""
    if lists.widths[0] > 1 or " " not in lists.texts(0)[0]:
        return lists
    if np.isnan(lists.rows(1).values).any():
        lists.source.warn("read as a vertex with no edge; begin a title with #", lists.at(0))
        return lists
    lists.source.skip_title(lists.offsets[0])
    return lists.rows(1)


def _as_metis(cells: Cells) -> RawGraph | None:
    is_named = cells.source.suffix in metis.SUFFIXES
    try:
        raw = metis.from_cells(cells)
    except metis.OneWayError:
        if is_named or np.ptp(cells.widths[1:]):
            raise
        return None
    except InputError:
        if is_named and len(set(cells.widths[1:].tolist())) > 2:
            raise
        return None
    # If every vertex has two neighbours, each row could also be an edge.
    is_open = (cells.widths == 2).all() and not is_named
    if is_open and distinct(raw.ends[:, 1].reshape(-1, 2)) == len(cells) - 1 != 3:
        cause = "these rows could be edges, or the neighbours of the vertices 1, 2, ..."
        raise cells.source.doubt(cells.at(1), cause, "edges-nm", "metis")
    return raw


def _is_weighted_list(cells: Cells, width: int) -> bool:
    """With weights ignored, a long table that has many vertices, and more than 0s and 1s."""
    if not (cells.source.ignores_weights and len(cells) > width + 2):
        return False
    is_flags = all(np.isin(cells.column(k)[-width:], (0, 1)).all() for k in range(1, width))
    return len(set(cells.column(0).tolist()) - {0, 1, 2}) > 1 and not is_flags
