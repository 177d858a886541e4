"""Matrices that list every entry: costs of 1 and 2, or an adjacency matrix of 0 and 1."""

import re
from collections.abc import Hashable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import Flags, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.checks import Locate, among, refuse
from tsp12.formats.parsing.columns.quantities import are_automatic
from tsp12.formats.parsing.names import between
from tsp12.formats.parsing.raw_graph import NO_COST, NO_PAIRS, TO_IGNORE, RawGraph
from tsp12.formats.parsing.source import Reading
from tsp12.formats.parsing.text import shown
from tsp12.graph import Graph
from tsp12.instance import check_edges

TO_MEND = (
    "remove any totals or remarks. If the rows are edges, name their ends with --columns A,B, "
    "or pass --ignore-weights"
)
ASYMMETRIC = "the matrix is asymmetric: entry ({0}, {1}) differs from ({1}, {0})"


class Layout(NamedTuple):
    """Which entries of a matrix are listed, row by row."""

    below: bool = True
    diagonal: bool = True
    above: bool = True

    def size(self, n: int) -> int:
        return n * (n - 1) // 2 * (self.below + self.above) + n * self.diagonal

    def among(self, n: int) -> Flags | slice:
        """Picks them from all n * n entries."""
        if self.below and self.above:
            return slice(None)
        mask = np.tri(n, k=self.diagonal - 1, dtype=np.bool_)
        return (mask if self.below else mask.T).ravel()


FULL = Layout()


def matrix(
    reading: Reading,
    labels: Sequence[Hashable] | int,
    values: NDArray[Any],
    locate: Locate,
    layout: Layout = FULL,
    may_be_0: bool = True,
) -> RawGraph:
    """The 1s. Off the diagonal, the rest are all 2 or all 0, unless weights are ignored."""
    n = labels if isinstance(labels, int) else len(labels)
    listed = layout.among(n)
    diagonal = np.flatnonzero(np.eye(n, dtype=np.bool_).ravel()[listed])
    zero, one, two = (values == cost for cost in range(3))
    zero[diagonal] = two[diagonal] = True  # So that no entry there is a fault.
    gaps = zero | np.isinf(values) if values.dtype.kind == "f" else zero
    advice = (TO_IGNORE + reading.as_pattern) * int(np.count_nonzero(gaps) > len(diagonal))
    if reading.ignores_weights:
        refuse(np.isnan(values) & ~zero, locate, NO_COST)
        if np.count_nonzero(gaps) == len(diagonal) and not (one | gaps).all():
            raise InputError(
                f"{reading.where}: every pair has a weight, so {reading.as_pattern} would leave "
                "nothing but the complete graph; a matrix of costs 1 and 2 is read without it"
            )
        one |= ~gaps
    elif may_be_0 and np.count_nonzero(zero) > np.count_nonzero(two):
        cause = "entry {} among 0s: use costs 1 and 2, or 0 and 1 alone"
        refuse(~(one | zero), locate, cause + advice)
    else:
        refuse(~(one | two), locate, NO_COST + advice)
        one[diagonal] = False
    check_edges(int(np.count_nonzero(one)) // (1 + (layout == FULL)), reading.where)
    square = one.reshape(n, n) if layout == FULL else np.zeros((n, n), dtype=np.bool_)
    square.ravel()[listed] = one
    reading.warn_of_loops(square.diagonal())
    np.fill_diagonal(square, False)
    if not reading.directed and np.array_equal(square, square.T):
        return RawGraph(reading, labels, NO_PAIRS, ready=graph_of(square))
    places = np.flatnonzero(square)
    ends, find = pairs(np.column_stack(np.divmod(places, n))), among(locate, places)
    return RawGraph(reading, labels, ends, layout == FULL, locate=find, lone=ASYMMETRIC)


def graph_of(square: NDArray[Any]) -> Graph:
    """Of a symmetric matrix with an empty diagonal."""
    n, places = len(square), square.ravel().nonzero()[0]
    starts = places.searchsorted(np.arange(0, n * n + 1, n))
    return Graph(starts.astype(np.int32), (places - places // n * n).astype(np.int32))


def named_matrix(
    reading: Reading, table: NDArray[Any], locate: Locate, rows: list[Any], columns: list[Any]
) -> RawGraph:
    """A table whose rows or columns may have names. Without any, it has no labels."""
    height, width = table.shape

    def find(k: int) -> tuple[str, str]:
        sides = (("row", rows, k // width), ("column", columns, k % width))
        named = (f", {side} {shown(names[at])}" for side, names, at in sides if names)
        return locate(k)[0] + "".join(named), locate(k)[1]

    if rows and columns:
        _check_names(reading, table, locate, list(map(str, rows)), list(map(str, columns)))
    if height > width:
        cause = f"row {shown(rows[width] if rows else width + 1)} is too many for {width} columns"
        raise InputError(f"{locate(width * width)[0]}: {cause}; {TO_MEND}")
    if height < width:
        column = shown(columns[height] if columns else height + 1)
        cause = f"the matrix is cut short after {height} rows, or column {column} is too many"
        raise InputError(f"{locate(table.size - 1)[0]}: {cause}")
    between(rows or columns, [], reading.where)
    return matrix(reading, rows or columns or width, table.ravel(), find)


def _check_names(
    reading: Reading, table: NDArray[Any], locate: Locate, rows: list[str], columns: list[str]
) -> None:
    """The k-th row and column must be one vertex. In a crosstab of 0s and 1s they need not be."""
    shared, has_loop = set(rows) & set(columns), table.diagonal() == 1
    are_apart = len(rows) == len(columns) and not shared
    is_crosstab = np.count_nonzero(table == 0) > len(rows) or has_loop.any() or 2 not in table
    # Bare numbers may be a side of their own if the diagonal looks like data, as may u1 and v1.
    is_data = len(set(has_loop)) > 1 or 0 < has_loop.sum() == np.count_nonzero(table == 1)
    stems = "".join({re.sub(r"\d+", "", name) for name in rows + columns})
    are_two = len(stems) == 2 and (stems.islower() or stems.isupper())
    is_counted = any(_merely_count(side, is_data) for side in (rows, columns)) and not are_two
    if are_apart and (reading.format or is_counted or not is_crosstab):
        return
    # With no 1 on the diagonal, even a number may be cut short.
    part = r"\d+|[^\W_]" if has_loop.any() else r"[^\W_]"
    both = zip_longest(rows, columns)
    if all(a == b or (a and b and not {a, b} & shared and _are_alike(a, b, part)) for a, b in both):
        return
    strays = [(k * len(columns), "row", v, "column") for k, v in enumerate(rows) if v not in shared]
    strays += [(k, "column", v, "row") for k, v in enumerate(columns) if v not in shared]
    if not strays:
        raise InputError(f"{locate(0)[0]}: rows and columns must be in the same order, each once")
    k, side, name, other = strays[0]
    advice = "remove any totals or remarks, or list a crosstab as edges"
    where, cause = locate(k)[0], f"{side} {shown(name)} has no {other} of that name; {advice}"
    if are_apart:
        raise reading.doubt(where, f"{cause}. If the k-th row and column are one vertex", "matrix")
    raise InputError(f"{where}: {cause}")


def _are_alike(name: str, other: str, part: str) -> bool:
    """Whether the parts of one come in the other, as BE in Bern or 7 in X7."""
    parts = (re.findall(part, each.casefold()) for each in (name, other))
    short, long = map(iter, sorted(parts, key=len))
    return all(each in long for each in short)


def _merely_count(names: list[str], needs_stem: bool) -> bool:
    """As R's V1, V2, ... do, or bare numbers."""
    numbers = [re.sub(r"\D", "", name) for name in names]
    counts = [[str(k + base) for k in range(len(names))] for base in (0, 1)]
    return numbers in counts and are_automatic(names) and not (numbers == names and needs_stem)


def is_matrix(table: NDArray[np.float64], reading: Reading, where: str) -> bool:
    """Whether a 3 x 3 table is a matrix, rather than three edges with costs."""
    entries, is_symmetric = table[~np.eye(3, dtype=np.bool_)], np.array_equal(table, table.T, True)
    if np.isnan(entries).any():
        return False
    if np.isinf(table[:, :2]).any():
        return True
    if table[2, 2] not in (1, 2):
        return is_symmetric or not table.diagonal().any()
    if (is_symmetric or reading.directed) and set(entries) in ({0}, {1}, {2}, {0, 1}, {1, 2}):
        cause = "this could be a 3 x 3 matrix or three edges with costs"
        raise reading.doubt(where, cause, "matrix", "edges")
    return False
