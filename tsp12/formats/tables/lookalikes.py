"""Tables that have the shape of an edge list, or nearly, and are something else."""

import re

import numpy as np

from tsp12.arrays import Longs
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import among, are_neighbours, refuse
from tsp12.formats.parsing.names import Numbered
from tsp12.formats.tables.headers import SAMPLE

#: In LGL, a line "# vertex" heads its neighbours, each with a weight.
_LGL = rb"(?:# (%b)\n(?:(?!\1\s)%b(?:[ \t][\d.e+-]++)?\n)*+\n*+){2,}+"
_IF_NAME = "; if it is a vertex's name, pass --format edges (or edges-header)"
_IF_OTHERS = "; if the ends are in other columns, pass --columns A,B"
_CHOOSE = "name the ends with --columns A,B. If they come first"
_MARKED = re.compile(r"""[()\[\]{}<>"'=:;,.→↔]|--|^[^\w\n]+$""", re.MULTILINE)
_BRACKETED = re.compile(r"\([^()\[\]{}]*\)|\[[^()\[\]{}]*\]|\{[^()\[\]{}]*\}")
#: Outside matching brackets, one of these is enough.
_SYNTAX = re.compile(r"[()\[\]{}→↔]|-+>|<-|=>|\A(?:--+|[=:])\Z")
#: A real name may look like this, as Fe(III) does, but not one in nearly every row.
_SUSPECT = re.compile(
    r"""[\w.]+[(\[].*[)\]][.;,]?|.*--.*|[\w.]+=.*|.*:|[^\w\s]+|<[^>]*|[^<]*>"""
    r"""|'[^']*|"[^"]*|[^"]*"|\{.*:.*\}""",
    re.DOTALL,
)


def check_table(cells: Cells, width: int) -> None:
    """Refuse such a table by name. Most rows have `width` cells, and no header names ends."""
    source, last = cells.source, cells.rows(max(0, len(cells) - SAMPLE))
    words, widths = np.isnan(last.values).mean(), cells.widths[1:][-SAMPLE:].tolist()
    is_ragged = len(set(widths)) > 2 and 3 * widths.count(width) < 2 * len(widths)
    name = rb"[^\s,;#]++" if words else rb"\d++"
    if source.suffix == ".lgl" or re.fullmatch(_LGL % (name, name), source.data):
        cause = "this seems to be LGL, in which a # begins a vertex; save it as an edge list"
    elif _lists_vertices_first(cells):
        cause = "the rows above the lone # seem to be vertices, as in TGF; remove them"
    elif width > 3 and words > 0.75:
        cause = "these rows of words are in no format that tsp12 reads, unless --columns A,B"
        cause += " names the ends of edges"
    elif is_ragged and (width < 4 or words in (0, 1)):
        cause = "the rows have different lengths; if they are lists of neighbours"
        raise source.doubt(last.at(-1), cause, "adjacency", "metis")
    elif (cells.widths == width).all() and are_neighbours(cells.values, cells.widths):
        cause = "each row seems to list the neighbours of one vertex; begin it with 'vertex:'"
    else:
        return
    raise source.doubt(last.at(0), f"{cause}. If the rows are edges", "edges")


def _lists_vertices_first(cells: Cells) -> bool:
    """The Trivial Graph Format lists vertices with their names, then a lone #, and then edges."""
    row = int(cells.offsets.searchsorted(cells.source.data.find(b"\n#\n")))
    vertices = {cells.texts(k)[0] for k in range(row)}
    ends = {text for k in range(row, min(len(cells), row + SAMPLE)) for text in cells.texts(k)[:2]}
    are_loops = np.array_equal(cells.column(0)[:row], cells.column(1)[:row])  # Those do no harm.
    return len(vertices) == row < len(cells) and ends <= vertices and not are_loops


def check_edges(rows: Cells, width: int) -> None:
    """Refuse rows that were taken for edges only because nothing else fits."""
    if len(rows) < 2:
        return
    tails, heads, row = rows.column(0), rows.column(1), 0
    ignores_rest = width > 2 and rows.source.ignores_weights
    are_counted = len(rows) > 3 and tails[0] in (0, 1) and (np.diff(tails) == 1).all()
    is_path = (heads[:-1] == tails[1:]).all()
    if tails[-1] == heads[-1] <= 0 and tails[-1] < min(tails[:-1].min(), heads[:-1].min()):
        row, cause = -1, "this row seems to mark the end; remove it. If it is a self-loop"
    elif ignores_rest and np.isnan(rows.column(2)).all():
        cause = f"the third column holds no weights, so it may be an end; {_CHOOSE}"
    elif are_counted and ((tails == heads).mean() > 0.5 or (ignores_rest and not is_path)):
        cause = f"the first column seems to number the rows; {_CHOOSE}"
    else:
        return
    raise rows.source.doubt(rows.at(row), cause, "edges")


def check_names(rows: Cells, places: Longs, found: Numbered, are_ends: bool) -> None:
    """Refuse stray words among numbers, and names that are the syntax of an unknown format."""
    source, locate, (vertices, labels) = rows.source, among(rows.cell, places), found
    if not (is_word := np.isnan(rows.values[places]).reshape(-1, 2)).any():
        return
    if "" in (names := list(map(str, labels))):
        refuse(vertices == names.index(""), locate, "a vertex is missing" + _IF_OTHERS)
    if tag := re.search(rb"\n[#%]\w", b"\n" + source.data):
        source.warn("skipped as a comment; quote a name like this", source.at(tag.start()))
    if not (source.format or are_ends) and _MARKED.search("\n".join(names)):
        syntax, suspect, stops = np.array(list(map(_marks, names))).T[:, vertices.reshape(-1, 2)]
        if (stops.sum(axis=1) == 1).all():  # In "a b." and "b c.", b would count as two.
            suspect |= stops
        cause = "{} looks like syntax, in a format that tsp12 does not read" + _IF_NAME
        refuse(syntax | (suspect & (suspect.any(axis=1).mean() >= 0.9)), locate, cause)
    words = np.count_nonzero(np.bincount(vertices[is_word.ravel()]))
    is_heading = 0 < is_word.all(axis=1).argmin() == is_word.any(axis=1).sum()
    if not source.format and (2 * words < len(names) or is_heading):
        are_tags = rows.widths.min() > 2 and is_word[:, 0].all()
        advice = "; name the ends with --columns A,B" if are_tags else ""
        refuse(is_word, locate, "{} is not a vertex number" + advice + _IF_NAME)


def _marks(name: str) -> tuple[bool, bool, bool]:
    """Whether a name is surely syntax, whether it may be, and whether it ends like a statement."""
    if not _MARKED.search(name):
        return False, False, False
    outside = name
    for _ in range(5):
        outside = _BRACKETED.sub("", outside)
    return bool(_SYNTAX.search(outside)), bool(_SUSPECT.fullmatch(name)), name[-1] in ".,;"
