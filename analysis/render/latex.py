"""Tables that fit the page of a LaTeX paper, whether or not they are put in a float.

A tabular cannot break, so a wide or long table is cut into blocks. Widths are only estimated here;
TeX measures each block, and shrinks one that is still too wide.
"""

import textwrap
from collections.abc import Iterator, Sequence
from math import ceil

from tsp12.analysis.render import text
from tsp12.analysis.render.column import Column

#: In points, at 8 pt. A default article's line has 345, and type stays legible down to 6.5 pt.
_WIDTH = 425
_GAP = 8
#: A default article's page has room for 57 lines. The rest is left for a caption.
_LINES = 48
#: What a block's heading, rules and note take.
_FRAME_LINES = 8
_LONGEST_CELL = 60
_CLOSING = "\\end{tabular}}%\n"

_MACROS = r"""\providecommand\tspblock[1]{{%
  \fontsize{8}{9.5}\selectfont\setlength\tabcolsep{4pt}\setlength\abovetopsep{3pt}%
  \sbox0{#1}\noindent
  \ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
  \usebox0}}%
"""
# A float cannot break either. Directly inside one (a \vbox, group type 4), we start another.
_PAGE_MACRO = r"""\providecommand\tsppage{\par
  \edef\tspfloat{\ifnum\currentgrouptype=4 \csname @currenvir\endcsname\fi}%
  \def\tspnext{\bigskip}%
  \def\tspname{table}\ifx\tspfloat\tspname
    \def\tspnext{\end{table}\clearpage\begin{table}[p]\centering}\fi
  \def\tspname{table*}\ifx\tspfloat\tspname
    \def\tspnext{\end{table*}\clearpage\begin{table*}[p]\centering}\fi
  \tspnext}%
"""


def document(keys: Sequence[Column], values: Sequence[Column], comment: str, note: str) -> str:
    """Every block repeats the columns `keys`, and has `note` below it."""
    length = len(keys[0].cells)
    height = ceil(length / ceil(length / (_LINES - _FRAME_LINES - 2)))
    blocks = [
        _block([*keys, *part], slice(top, top + height), note)
        for part in _side_by_side(keys, values)
        for top in range(0, length, height)
    ]
    step = max(1, _LINES // (height + _FRAME_LINES))
    pages = ["\\par\\bigskip\n".join(blocks[i : i + step]) for i in range(0, len(blocks), step)]
    preface = f"% {text.latex(comment)}\n% Needs \\usepackage{{booktabs, graphicx}}.\n{_MACROS}"
    # Ending a float forgets what was defined in it.
    return preface + f"{_PAGE_MACRO}\\tsppage\n{_MACROS}".join(pages)


def _side_by_side(keys: Sequence[Column], values: Sequence[Column]) -> Iterator[list[Column]]:
    """The values in as few parts as fit beside the keys, of about equal width."""
    room = max(_WIDTH - sum(_width(key) for key in keys if not key.divides), _WIDTH / 3)
    total = sum(map(_width, values))
    share = total / max(1, ceil(total / room))
    part: list[Column] = []
    for column in values:
        used = sum(map(_width, part))
        if part and (used >= share or used + _width(column) > room):
            yield part
            part = []
        part.append(column)
    yield part


def _width(column: Column) -> float:
    return _GAP + max(map(_points, [*_heading(column), *set(column.cells)]))


def _points(cell: str) -> float:
    letters = text.shorten(cell, _LONGEST_CELL)
    return sum(
        2.8 if c in " ,./()[]-fijlrt" else 6.5 if c in "mw%=+" or c.isupper() else 4.3
        for c in letters
    )


def _heading(column: Column) -> list[str]:
    """In two lines, if one would widen the column."""
    heading = text.shorten(column.heading, _LONGEST_CELL)
    spaces = [i for i, character in enumerate(heading) if character == " "]
    if not spaces or _points(heading) <= max(map(_points, set(column.cells))):
        return [heading]
    middle = min(spaces, key=lambda i: abs(2 * i - len(heading)))
    return [heading[:middle], heading[middle + 1 :]]


def _block(columns: list[Column], rows: slice, note: str) -> str:
    """Panels become headings between the rows, since a page is narrow."""
    divider = columns[0]
    panels = divider.cells[rows] if divider.divides else []
    columns = columns[1:] if panels else columns

    def across(content: str) -> str:
        return rf"\multicolumn{{{len(columns)}}}{{@{{}}l@{{}}}}{{{content}}} \\"

    body = [
        " & ".join(_cell(column, row) for column in columns) + r" \\"
        for row in range(len(divider.cells))[rows]
    ]
    for panel in dict.fromkeys(panels):
        first, name = panels.index(panel), text.shorten(panel, _LONGEST_CELL)
        title = across(rf"\emph{{{text.latex(divider.divides.replace('{}', name))}}}")
        body[first] = "\n".join([r"\addlinespace"] * bool(first) + [title, body[first]])
    headings = [["", *_heading(column)][-2:] for column in columns]
    head = [
        " & ".join(map(text.latex, line)) + r" \\"
        for line in zip(*headings, strict=True)
        if any(line)
    ]
    alignment = "".join("r" if column.numeric else "l" for column in columns)
    opening = rf"\tspblock{{\begin{{tabular}}{{@{{}}{alignment}@{{}}}}"
    # Wrapped here, since a longer line would widen the last column.
    lines = textwrap.wrap(note, max(36, int(min(_WIDTH, sum(map(_width, columns))) / 4)))
    ending = [r"\bottomrule\addlinespace[2pt]", *map(across, map(text.latex, lines))]
    return "\n".join([opening, r"\toprule", *head, r"\midrule", *body, *ending, _CLOSING])


def _cell(column: Column, row: int) -> str:
    cell = text.latex(text.shorten(column.cells[row], _LONGEST_CELL))
    return rf"\textbf{{{cell}}}" if row in column.bold else cell
