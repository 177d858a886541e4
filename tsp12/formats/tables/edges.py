"""Edge lists: two vertices a line, by number or by name, and perhaps a cost."""

import re
from dataclasses import replace

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.columns.directions import is_about_direction
from tsp12.formats.parsing.columns.ends import Ends
from tsp12.formats.parsing.names import attributes_of, numbered
from tsp12.formats.parsing.raw_graph import RawGraph, costs_among
from tsp12.formats.parsing.sheet import read_sheet
from tsp12.formats.parsing.sizes import SNAP, as_titled, sized
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown
from tsp12.formats.tables import lookalikes
from tsp12.formats.tables.first_row import stated_sizes
from tsp12.formats.tables.headers import below_header

#: What networkx's write_edgelist puts after an edge's two ends.
_ATTRIBUTES = re.compile(rb"\{(?<=[ \t,;]\{)(?:'[^{}\n]*)?\}$", re.MULTILINE)


def read(source: Source) -> RawGraph:
    return from_cells(read_sheet(without_attributes(source)))


def without_attributes(source: Source) -> Source:
    """With a cost, or nothing, in place of each dict of attributes."""
    found = list(dict.fromkeys(_ATTRIBUTES.findall(source.data))) if b"}" in source.data else []
    if not found:
        return source
    if lone := re.search(rb"(?m)^[^\s,;]+[ \t,;]\{[^\n]*\}$", source.data):
        cause = "this is a multiline adjacency list; write it with networkx's write_adjlist"
        raise InputError(f"{source.at(lone.start())}: {cause}")
    attributes = [attributes_of(text.decode()) for text in found]
    for name in filter(is_about_direction, {name: None for each in attributes for name in each}):
        source.warn(f"the attribute {shown(name)} is not read as a direction")
    costs, _ = costs_among(attributes, source)
    matter = not source.ignores_weights or 0 in costs
    texts = {text: str(cost).encode() * matter for text, cost in zip(found, costs, strict=False)}
    return replace(source, data=_ATTRIBUTES.sub(lambda m: texts.get(m[0], b""), source.data))


def from_cells(cells: Cells) -> RawGraph:
    source, sizes = cells.source, list[int]()
    rows, (width, ends, cost, called, custom, is_named, ways), names = below_header(cells)
    titles = range(rows.offsets[0] if len(rows) else len(source.data))
    is_bare = not is_named and ends == (0, 1)
    may_be_sized = is_bare or (source.columns and not names)
    if len(rows) and may_be_sized and not SNAP.search(source.data, 0, len(titles)):
        sizes, rows = stated_sizes(rows, width)
    # Below a header that names the ends, the cells that are ignored may be empty.
    least = 1 + max(*ends, 0 if source.ignores_weights else cost or 0) if is_named else width
    expected = {2: "two vertices", 3: cost and "two vertices and a cost"}.get(width)
    rows.expect((rows.widths < least) | (rows.widths > width), expected or f"{width} cells")
    if is_bare and not source.format:
        lookalikes.check_edges(rows, width)
    places = rows.places(*ends)
    if not sizes or np.isnan(rows.values[places]).any():
        vertices, labels = numbered(rows, places)
        lookalikes.check_names(rows, places, (vertices, labels), is_named)
    else:
        base = int(0 not in rows.values[places])
        vertices, labels = rows.vertices(sizes[0], *ends, base=base), range(base, base + sizes[0])
    raw = RawGraph(source, labels, pairs(vertices), source.directed, called=called)
    if cost is not None:
        custom = "weights" if len(sizes) == 3 else custom
        raw = replace(raw, values=rows.column(cost), locate=rows.locate(cost), custom=custom)
    for name, column in ways:
        raw = raw.directed_by(name, rows.column_cells(column).tolist())
    _account_for(rows, ends, names, raw)
    if sizes:
        return sized(raw, source, sizes[0], sizes[-1] if sizes[1:] else None)
    return as_titled(raw, source, titles)


def _account_for(rows: Cells, ends: Ends, names: list[str], raw: RawGraph) -> None:
    account = rows.source.account
    account.took_rows("edges", rows.source.data, rows.offsets)
    a, b = (f"{k + 1 + account.margin}" + (f" ({shown(names[k])})" if names else "") for k in ends)
    # So it is in a bipartite graph, and also if one of the two columns is the wrong one.
    are_apart = not np.isin(*raw.ends.T, kind="table").any()
    account.ends = f"columns {a} and {b}" + ", which share no vertex" * are_apart
