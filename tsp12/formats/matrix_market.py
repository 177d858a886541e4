"""Matrix Market: the entries of a sparse matrix, or a dense array."""

import re
from dataclasses import replace

import numpy as np

from tsp12.arrays import pairs
from tsp12.errors import InputError
from tsp12.formats.parsing import dense
from tsp12.formats.parsing.cells import count, scan
from tsp12.formats.parsing.checks import check_count, refuse
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.source import Source
from tsp12.instance import check_size

BANNER = rb'^[ \t"]*%+ ?MatrixMarket'
_KIND = re.compile(
    r"\W+MatrixMarket\W+matrix\W+(coordinate|array)\W+(pattern|integer|real|double)"
    r"\W+(general|symmetric)\W*",
    re.IGNORECASE,
)


def read(source: Source) -> RawGraph:
    banner = re.search(BANNER, source.data, re.IGNORECASE | re.MULTILINE)
    if not (banner and (kind := _KIND.fullmatch(source.line(banner.start())))):
        raise InputError(
            f"{source.at(banner.start() if banner else 0)}: expected '%%MatrixMarket matrix', then "
            "coordinate or array; pattern, integer or real; and general or symmetric"
        )
    is_array, is_general = kind[1].lower() == "array", kind[3].lower() == "general"
    as_pattern = "--ignore-weights or --format mtx-pattern"
    cells = scan(replace(source, as_costs="--format mtx-costs", as_pattern=as_pattern))
    cells = cells.below(banner.end())
    if not len(cells):
        raise InputError(f"{source.end()}: the file is cut short before the matrix's size")
    cells.expect(cells.widths[:1] != 3 - is_array, f"{3 - is_array} sizes")
    n, width, *entries = (count(word, "a size", cells.at(0)) for word in cells.texts(0))
    if n != width:
        raise InputError(f"{cells.at(0)}: the matrix is {n} x {width}, and must be square")
    check_size(n, sum(entries) // 2, cells.at(0))
    body = cells.rows(1)
    if is_array:  # It is listed by columns.
        layout = dense.Layout(below=is_general)
        check_count(len(body.values), layout.size(n), "entries", source.end())
        raw = dense.matrix(
            source, range(1, n + 1), body.with_infinities().values, body.cell, layout
        )
        return replace(raw, ends=pairs(raw.ends[:, ::-1]))
    check_count(len(body), entries[0], "entries", source.end())
    is_valued = kind[2].lower() != "pattern"
    body.expect(body.widths != 2 + is_valued, "a row, a column" + " and a value" * is_valued)
    refuse(np.isnan(body.column(2)) & is_valued, body.locate(2), "{} is not a number")
    raw = RawGraph.of_rows(body.select((body.column(2) != 0) | source.takes_costs), n)
    return replace(raw, are_arcs=is_general, custom="entries", lone=dense.ASYMMETRIC)
