"""Matrices and lists of edges: numpy and scipy arrays, pandas frames, and nested lists."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import Longs, pairs
from tsp12.errors import InputError
from tsp12.formats.objects.graphs import from_neighbours, is_missing
from tsp12.formats.parsing import dense
from tsp12.formats.parsing.cells import EXACT_DIGITS
from tsp12.formats.parsing.checks import are_neighbours, first, floats, refuse
from tsp12.formats.parsing.columns.ends import named_ends
from tsp12.formats.parsing.columns.layout import are_series, by_name
from tsp12.formats.parsing.columns.quantities import are_automatic
from tsp12.formats.parsing.names import Numbered, in_order_of_appearance, in_rising_order
from tsp12.formats.parsing.raw_graph import RawGraph
from tsp12.formats.parsing.sizes import warn_of_gaps
from tsp12.formats.parsing.source import Reading

_DIGITS = re.compile(r"0|-?[1-9][0-9]{0,17}").fullmatch


def from_sparse(matrix: Any, reading: Reading) -> RawGraph:
    if matrix.shape != (matrix.shape[0],) * 2:
        raise InputError(f"matrix: it must be square, and its shape is {matrix.shape}")
    stored = matrix.tocsr(copy=True)
    stored.sum_duplicates()
    stored.eliminate_zeros()
    arcs = pairs(np.column_stack(stored.tocoo().coords))
    raw = RawGraph(replace(reading, where="matrix"), matrix.shape[0], arcs, True, stored.data)
    return replace(raw, custom="entries", lone=dense.ASYMMETRIC)


def from_frame(frame: Any, reading: Reading) -> RawGraph:
    """A matrix if its rows are named like its columns, or by its shape if it names no ends."""
    names, (height, width) = list(map(str, frame.columns)), frame.shape
    if reading.columns:
        return from_columns(names, _columns(frame), reading)
    if (aligned := _aligned(frame, reading)) is not None:
        labels = aligned.index.tolist()
        return _from_matrix(aligned.to_numpy(), reading, labels, labels)
    has_ends = named_ends(names, or_twins=height != width) and not are_series(names)
    is_pivot = frame.index.name and frame.columns.name and not has_ends
    sides: list[list[Any]] = [side.tolist() for side in frame.axes]
    # pandas' own count gives no names.
    rows, columns = (side if is_pivot or side != list(range(len(side))) else [] for side in sides)
    is_near = abs(height - width) <= (not reading.ignores_weights) or are_automatic(names)
    is_matrix = reading.format == "matrix" or width < 2
    if not reading.format and not is_matrix:
        is_matrix = is_pivot or set(map(str, rows)) == set(names)
        is_matrix = is_matrix or (is_near and not has_ends and _is_matrix(frame, reading))
    if not is_matrix:
        return from_columns(names, _columns(frame), reading)
    raw = _from_matrix(frame.to_numpy(), reading, rows, columns)
    return replace(raw, labels=list(raw.names))


def _columns(frame: Any) -> list[Any]:
    return [frame.iloc[:, k].to_numpy() for k in range(frame.shape[1])]


def _aligned(frame: Any, reading: Reading) -> Any:
    """With its columns in the order of its rows, if they have the same labels in another order."""
    if frame.shape[0] != frame.shape[1] or reading.format == "edges":
        return None
    rows, columns = (list(map(str, side)) for side in frame.axes)
    place = {name: k for k, name in enumerate(columns)}
    if rows == columns or sorted(rows) != sorted(place):
        return None
    aligned = frame.iloc[:, [place[name] for name in rows]]
    if any(type(side).__name__ == "RangeIndex" for side in frame.axes):
        # That may be only pandas' own count, so the order that looks more like a matrix wins.
        by_place = _likeness(frame) > _likeness(aligned)
        how = "position" if by_place else "label"
        reading.warn(
            f"rows and columns are in different orders, and are matched by {how}", "matrix"
        )
        if by_place:
            return None
    return aligned


def _likeness(frame: Any) -> tuple[bool, bool]:
    """Whether the diagonal has one value, and whether the table is symmetric."""
    table = floats(frame.to_numpy())
    return len(np.unique(table.diagonal())) == 1, np.array_equal(table, table.T, equal_nan=True)


def from_columns(names: list[Any], columns: list[Any], reading: Reading) -> RawGraph:
    """Edges, by the names of their columns, as in a CSV file."""
    cells = [each if _is_numeric(each) else np.fromiter(each, dtype=object) for each in columns]
    if len(set(map(len, cells))) > 1:
        raise InputError("edge list: the columns have different lengths")
    flag = "" if reading.format or reading.takes_costs else "edges"
    found = by_name(
        names, lambda k: floats(cells[k]), cells.__getitem__, reading, "edge list", flag
    )
    ends = [cells[column] for column in found.ends]
    if ends[0].dtype != ends[1].dtype or ends[0].dtype == object:
        # pandas keeps a column as text if one cell is. Floats would round a column of integers.
        ends = [each.astype(object) for each in ends]
        for own, other in (ends, ends[::-1]):
            if not np.isnan(floats(other)).any():
                own[:] = np.fromiter((int(v) if _DIGITS(str(v)) else v for v in own), object)
    costs = None if found.cost is None else cells[found.cost]
    raw = _from_edges(np.column_stack(ends), costs, reading, found.named)
    for name, column in found.directions:
        raw = raw.directed_by(name, cells[column].tolist())
    return replace(raw, called=found.called, custom=found.custom)


def from_table(obj: Iterable[Any], reading: Reading) -> RawGraph:
    """Rows of a matrix, edges, or the neighbours of each vertex in turn, as igraph lists them."""
    cells, widths, may_be_lists = _rows(obj)
    if may_be_lists and not reading.format and are_neighbours(floats(cells), widths):
        if (widths == 2).all():
            cause = "these could be each vertex's neighbours, which a dict shows. If they are edges"
            raise reading.doubt("edge list", cause, "edges")
        lists = (each.tolist() for each in np.split(cells.astype(int), widths.cumsum()[:-1]))
        return from_neighbours(dict(enumerate(lists, int(0 not in cells))), reading)
    width = int(widths[0]) if len(widths) else 2
    if (k := first(widths != width)) is not None:
        raise InputError(f"row {k}: it has {widths[k]} items, and row 0 has {width}")
    table = cells.reshape(len(widths), width)
    if reading.format == "matrix" or (not reading.format and _is_matrix(table, reading)):
        return _from_matrix(table, reading, [], [])
    if width not in (2, 3):
        raise InputError(f"edge list: an edge has 2 or 3 items, not {width}")
    return _from_edges(table[:, :2], table[:, 2] if width == 3 else None, reading, False)


def _rows(obj: Any) -> tuple[NDArray[Any], Longs, bool]:
    """The cells, each row's length, and whether the rows may be lists of neighbours."""
    if _is_numeric(obj):
        if obj.ndim != 2:
            raise InputError(f"expected a matrix or edges, not an array of shape {obj.shape}")
        return np.asarray(obj).ravel(), np.full(len(obj), obj.shape[1]), obj.shape[1] == 3
    rows = np.atleast_1d(obj).tolist() if isinstance(obj, np.ndarray) else list(obj)
    for k, row in enumerate(rows):
        if not isinstance(row, tuple | list | set | frozenset | range | np.ndarray):
            raise InputError(f"row {k}: expected an edge or a row of a matrix, not {row!r}")
    widths = np.fromiter(map(len, rows), dtype=np.int64)
    may_be_lists = list in map(type, rows[:1]) or bool((widths != 2).any())
    return np.fromiter(chain.from_iterable(rows), dtype=object), widths, may_be_lists


def _is_matrix(table: Any, reading: Reading) -> bool:
    """Rows of two cells, or of three in other than three rows, are edges."""
    if table.shape == (3, 3):
        return dense.is_matrix(floats(np.asarray(table)), reading, "table")
    return bool(table.shape[1] > 3)


def _is_numeric(obj: object) -> bool:
    return isinstance(obj, np.ndarray) and obj.dtype.kind in "biuf"


def _from_matrix(table: NDArray[Any], reading: Reading, *sides: list[Any]) -> RawGraph:
    height, width = table.shape
    if not table.size or (height != width and not any(sides)):
        raise InputError(f"matrix: it must be square, and its shape is {table.shape}")

    def locate(k: int) -> tuple[str, str]:
        return f"matrix[{k // width}, {k % width}]", str(table.flat[k])

    values = floats(table) if table.dtype == object else table
    if reading.ignores_weights and not reading.ignores_directions:  # The kind is "pattern".
        values = values != 0
    return dense.named_matrix(replace(reading, where="matrix"), values, locate, *sides)


def _from_edges(ends: NDArray[Any], costs: Any, reading: Reading, named: bool) -> RawGraph:
    reading = replace(reading, where="edge list")
    vertices, labels = _numbered(ends.ravel(), reading, named)
    raw = RawGraph(reading, labels, pairs(vertices), reading.directed, custom="costs")
    warn_of_gaps(raw, "use tsp12.Instance.from_edges(n, edges), or from_arcs")
    if costs is None or _is_numeric(costs) or not any(isinstance(c, Mapping) for c in costs):
        return replace(raw, values=costs, locate=lambda k: (f"edge {k}", str(costs[k])))
    return raw.carrying([each if isinstance(each, Mapping) else {"cost": each} for each in costs])


def _numbered(cells: NDArray[Any], reading: Reading, named: bool) -> Numbered:
    """Whole numbers are put in rising order, and other labels in order of first appearance."""
    values = floats(cells)
    if (np.abs(values) < 10**EXACT_DIGITS).all() and (values == np.floor(values)).all():
        return in_rising_order(values)
    try:
        vertices, labels = in_order_of_appearance(cells.tolist(), reading)
    except TypeError as error:
        raise InputError(f"edge list: a vertex must be hashable ({error})") from None

    def locate(k: int) -> tuple[str, str]:
        return f"edge {k // 2}", str(cells[k])

    refuse(np.array(list(map(is_missing, labels)))[vertices], locate, "a vertex is {}")
    if not (named or reading.format or np.isnan(values).any()):
        cause = "{} is not a vertex number, and points are no instance; if it is a label, pass "
        refuse(values > np.floor(values), locate, cause + reading.as_format.format("edges"))
    return vertices, labels
