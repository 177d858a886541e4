"""TSPLIB: a Hamiltonian cycle problem (HCP), or a TSP or ATSP with a matrix of 1s and 2s."""

import re
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tsp12.arrays import Table, pairs
from tsp12.errors import InputError, unknown
from tsp12.formats.parsing import checks
from tsp12.formats.parsing.cells import Cells, count, scan
from tsp12.formats.parsing.checks import first
from tsp12.formats.parsing.dense import FULL, Layout, matrix
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.render import render
from tsp12.formats.parsing.source import Source
from tsp12.formats.parsing.text import shown
from tsp12.instance import Instance, check_size

# By symmetry, one triangle by columns is the other by rows.
_LAYOUTS = {"FULL_MATRIX": FULL} | {
    f"{half}{diagonal}_{order}": Layout(is_below, bool(diagonal), not is_below)
    for half, diagonal, order in product(("UPPER", "LOWER"), ("", "_DIAG"), ("ROW", "COL"))
    for is_below in [(half == "LOWER") == (order == "ROW")]
}
_KEYWORD = re.compile(
    r"""[\s"]*(NAME | COMMENT | TYPE | DIMENSION | CAPACITY | EOF | FIXED_EDGES
        | [A-Z_]{1,30}_(?:SECTION|TYPE|FORMAT)) \b [\s:=;,"]* (.*)""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
_OWN_KEYWORD = re.compile(r"\s*([A-Z_]{2,30})\s*:\s*(.*)", re.IGNORECASE | re.ASCII)
_END = -1


class Keyword(NamedTuple):
    #: The rest of its line, up to the first gap, in capitals.
    value: str
    #: Its line, and those down to the next keyword.
    cells: Cells

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.cells.at(0)}: {cause}")

    def body(self) -> Cells:
        if self.value[:1].isdigit():
            raise self.fault("a section's data must begin on the next line")
        return self.cells.rows(1)


def entries(cells: Cells) -> dict[str, Keyword]:
    """The keywords of a file, in order. Anything above the first one is a title."""
    is_worded = np.append(np.isnan(cells.column(0)), True)
    matches: dict[int, re.Match[str]] = {}
    for row in np.flatnonzero(is_worded[:-1]).tolist():
        # A program's own keyword ends a section too, but no numbers may be lost below it.
        own = _OWN_KEYWORD.match(cells.line(row)) if matches and is_worded[row + 1] else None
        if match := _KEYWORD.match(cells.line(row)) or own:
            matches[row] = match
    found: dict[str, Keyword] = {}
    cells.rows(0, min(matches, default=0)).skip()
    for row, stop in pairwise([*matches, len(cells)]):
        key, rest = (text.upper() for text in matches[row].groups())
        if key in found and matches[row].re is _KEYWORD and key not in ("NAME", "COMMENT", "EOF"):
            raise InputError(f"{cells.at(row)}: a second {key}; a file holds one instance")
        if not key.endswith(("_SECTION", "FIXED_EDGES", "EOF")):
            cells.rows(row, stop).skip()
        found[key] = Keyword(re.split(r'[\s;"]', rest)[0].rstrip(",")[:60], cells.rows(row, stop))
    return found


def read(source: Source) -> RawGraph:
    found = entries(cells := scan(source))
    _check_kind(found)
    if not (size := found.get("DIMENSION")):
        raise InputError(f"{source.end()}: the file ends without a DIMENSION line")
    check_size(n := count(size.value, "DIMENSION", size.cells.at(0)), 0, size.cells.at(0))
    is_atsp = "TYPE" in found and found["TYPE"].value == "ATSP"
    if section := found.get("EDGE_WEIGHT_SECTION"):
        raw = _explicit(n, section, found.get("EDGE_WEIGHT_FORMAT"))
    elif section := found.get("EDGE_DATA_SECTION"):
        is_last = section.cells.offsets[-1] == cells.offsets[-1]
        ends = _listed_edges(n, section, found.get("EDGE_DATA_FORMAT"), is_last)
        raw = RawGraph(source, range(1, n + 1), ends, is_atsp)
    else:
        cause = "the file ends without an EDGE_DATA_SECTION or an EDGE_WEIGHT_SECTION"
        raise InputError(f"{source.end()}: {cause}")
    if fixed := found.get("FIXED_EDGES") or found.get("FIXED_EDGES_SECTION"):
        source.warn("ignored the FIXED_EDGES block; a tour need not use them", fixed.cells.at(0))
    is_one_way = is_atsp and raw.are_arcs and checks.unreturned(raw.ends).any()
    return replace(raw, reading=source.of_digraph()) if is_one_way else raw


def _check_kind(found: dict[str, Keyword]) -> None:
    if (kind := found.get("TYPE")) and kind.value == "TOUR":
        raise kind.fault("this is a tour, not an instance")
    if kind and kind.value not in ("HCP", "TSP", "ATSP"):
        raise kind.fault(f"TYPE must be HCP, TSP or ATSP, not {shown(kind.value)}")
    if (weights := found.get("EDGE_WEIGHT_TYPE")) and weights.value != "EXPLICIT":
        cause = "a (1,2)-TSP instance needs EXPLICIT costs of 1 and 2"
        raise weights.fault(f"EDGE_WEIGHT_TYPE is {shown(weights.value)}, and {cause}")
    if "EDGE_WEIGHT_SECTION" in found and (edges := found.get("EDGE_DATA_SECTION")):
        raise edges.fault("a file may give edges or a matrix, but not both")
    if (eof := found.get("EOF")) and (row := first(~eof.body().has_text())) is not None:
        raise InputError(f"{eof.body().at(row)}: there are numbers after EOF")


def _explicit(n: int, section: Keyword, form: Keyword | None) -> RawGraph:
    if not form:
        raise section.fault("no EDGE_WEIGHT_FORMAT says how the matrix is laid out")
    if not (layout := _LAYOUTS.get(form.value)):
        raise form.fault(unknown("EDGE_WEIGHT_FORMAT", form.value, _LAYOUTS))
    body, what = section.body(), f"costs for DIMENSION {n} and {form.value}"
    checks.check_count(len(body.values), layout.size(n), what, section.cells.at(-1))
    entries = body.with_infinities().values
    return matrix(body.source, range(1, n + 1), entries, body.cell, layout, may_be_0=False)


def _listed_edges(n: int, section: Keyword, form: Keyword | None, is_last: bool) -> Table:
    body = section.body()
    if form and form.value not in (forms := ("EDGE_LIST", "ADJ_LIST")):
        raise form.fault(unknown("EDGE_DATA_FORMAT", form.value, forms))
    is_end = body.values == _END
    adjacent = form.value == "ADJ_LIST" if form else bool(is_end[:-1].any())
    # The closing -1 of an adjacency list follows another, or stands alone.
    closes = is_end & np.concatenate([[True], is_end[:-1]]) if adjacent else is_end
    stop = first(closes)
    if stop is None and (is_last or (adjacent and not is_end[-1:].all())):
        raise InputError(f"{section.cells.at(-1)}: the file is cut short: the edges end without -1")
    stop = len(body.values) if stop is None else stop
    is_late = ~np.isnan(body.values) & (np.arange(len(is_end)) > stop)
    checks.refuse(is_late, body.cell, "{} comes after the -1 that ends the edges")
    is_end = is_end[:stop]
    listed = checks.vertices(np.where(is_end, 1, body.values[:stop]), n, body.cell)
    if not adjacent:
        body.expect(np.minimum(body.starts[1:], stop) % 2 == 1, "two vertices")
        return pairs(listed)
    is_hub = np.roll(is_end, 1)  # Each list is a vertex, its neighbours and -1.
    return pairs(np.column_stack([listed[is_hub][is_hub.cumsum() - 1], listed])[~is_hub & ~is_end])


def header(name: str, kind: str, n: int, *lines: str) -> bytes:
    # Concorde reads the header into a buffer of 256 bytes.
    one_line = " ".join(name.split()).encode(errors="replace")[:200].decode(errors="ignore")
    fields = [f"NAME : {one_line or 'instance'}", f"TYPE : {kind}", f"DIMENSION : {n}", *lines, ""]
    return "\n".join(fields).encode(errors="replace")


def encode_hcp(instance: Instance) -> bytes:
    lines = "EDGE_DATA_FORMAT : EDGE_LIST", "EDGE_DATA_SECTION"
    edges = render(b"%d %d\n", instance.edges() + 1)
    return b"".join([header(instance.name, "HCP", instance.n, *lines), edges, b"-1\nEOF\n"])


def encode_explicit(instance: Instance, kind: str) -> bytes:
    n, arcs = instance.n, instance.digraph.arcs
    text = np.full((n, 2 * n), ord(" "), dtype=np.uint8)
    text[:, -1] = ord("\n")
    costs = text[:, ::2]
    costs[:] = ord("2")
    costs[arcs[:, 0], arcs[:, 1]] = ord("1")
    np.fill_diagonal(costs, ord("0"))
    lines = "EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"
    return b"".join([header(instance.name, kind, n, *lines), text.data, b"EOF\n"])
