"""The layout of an edge list: which columns hold the ends, the cost and the direction."""

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsp12.arrays import Floats
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import number
from tsp12.formats.parsing.columns.directions import gives_directions
from tsp12.formats.parsing.columns.ends import (
    Column,
    Ends,
    Offer,
    by_names,
    by_number,
    hold_times,
    not_found,
    only_offer,
    rival,
)
from tsp12.formats.parsing.columns.quantities import (
    Custom,
    are_automatic,
    cost_names,
    is_measure,
    may_be_cost,
)
from tsp12.formats.parsing.source import Reading, Source
from tsp12.formats.parsing.text import shown

_PERHAPS_FLAG = re.compile(
    r"(?:is|has)?[ _]?(?:edge|link(?:ed)?|label|exists|connected|adjacent|value)", re.IGNORECASE
)
_ROW_NUMBER = re.compile(r"(?:edge|row)?[ _.]?(?:id|index|no\.?|number)?", re.IGNORECASE)


class Columns(NamedTuple):
    width: int
    ends: Ends = (0, 1)
    #: The column of costs, and its name.
    cost: int | None = None
    called: str = ""
    custom: Custom = "costs"
    #: Whether a header names the ends, so that each row below it is surely an edge.
    named: bool = False
    #: The name and the place of each column that says which rows are arcs.
    directions: tuple[tuple[str, int], ...] = ()


def are_series(names: list[str]) -> bool:
    """Whether four run on as a matrix's vertices do, like a, b, c, d or node1 to node4."""
    steps = Counter((name[:-1], ord(name[-1]) - k) for k, name in enumerate(names) if name)
    return max(steps.values(), default=0) > 3


def by_name(
    names: list[str],
    values: Callable[[int], Floats],
    cells: Column,
    reading: Reading,
    where: str,
    flag: str,
) -> Columns:
    """The ends and the cost, by a table's header. `values` gives a column's numbers.

    `flag` is the format by which the user says that the ends come first, or "" if they have.
    """
    width, start = len(names), int(len(names) > 2 and names[0] in ("", "Unnamed: 0"))
    found = _chosen(names, reading, where) or only_offer(names, cells, reading, where)
    ends = found.ends if found else (start, start + 1)
    is_sure = reading.columns or (found and found.is_firm and not hold_times(cells, ends))
    if flag and width > 2 and not is_sure:
        _check_guess(names, cells, ends, found, reading, where)
    others = {names[column]: column for column in range(start, width) if column not in ends}
    ways = tuple((name, k) for name, k in others.items() if gives_directions(name, cells(k)))
    others = {name: k for name, k in others.items() if (name, k) not in ways}
    cost = next(iter(cost_names(others)), None)
    if cost is None and list(others.values()) == [width - 1]:
        cost = names[-1] if reading.takes_costs or are_automatic(names[-1:]) else None
    # The least few numbers in each column that is no end and no cost.
    ignored = {name: set(np.unique(values(k))[:3]) for name, k in others.items() if name != cost}
    doubtful = [name for name, each in ignored.items() if cost is None and each in ({2}, {1, 2})]
    custom: Custom = "costs"
    if not reading.ignores_weights and (likely := list(filter(may_be_cost, doubtful))):
        cost, custom, doubtful = likely[0], "weights", []
        del ignored[cost]
    # Without names for the ends, another column could be one of them, unless it holds weights.
    if reading.ignores_weights and not _ROW_NUMBER.fullmatch(names[start]):
        flag = ""
    if flag and not found and not all(each <= {1} for each in ignored.values()):
        cause = f"the header does not say which columns hold the ends; {_to_choose(reading)}"
        raise reading.doubt(where, f"{cause}. If they are the first two", flag)
    if ignored and not reading.ignores_weights:
        if flags := [k for k in ignored if _PERHAPS_FLAG.fullmatch(k) and ignored[k] == {0, 1}]:
            cause = f"a 0 under {shown(flags[0])} could mean that a pair is no edge"
            raise InputError(f"{where}: {cause}: remove those rows, or pass {reading.as_pattern}")
        advice = f"; if {shown(doubtful[0])} holds costs, call it 'cost'" if doubtful else ""
        reading.warn(f"ignored the columns {', '.join(map(shown, ignored))}{advice}", where)
    if cost is None and reading.ignores_weights:  # A 0 in this column deserves a warning.
        cost = next(filter(_PERHAPS_FLAG.fullmatch, others), None)
    column, is_named = None if cost is None else others[cost], bool(found and found.is_header)
    return Columns(width, ends, column, cost or "", custom, is_named, ways)


def without_names(width: int, cells: Column, reading: Reading, where: str) -> Columns:
    """In a table with no header, a third column is a cost, unless the user chose other ends."""
    chosen = by_number(reading, width, where)
    ends, named = chosen or (0, 1), chosen is not None
    if width > 2 and not (named or reading.format):
        are_mixed = len({math.isnan(number(str(v))) for k in ends for v in cells(k)[-1:]}) > 1
        _refuse_rival(cells, ends, width, set(range(width * are_mixed)), reading, where)
    others = [k for k in range(width) if k not in ends]
    ways = [k for k in others if gives_directions("", cells(k))]
    others = [k for k in others if k not in ways]
    directions = tuple((f"column {k + 1 + reading.account.margin}", k) for k in ways)
    found = Columns(width, ends, named=named, directions=directions)
    if reading.ignores_weights:  # A weight of 0 still deserves a warning.
        return found._replace(cost=2) if others[:1] == [2] else found
    if others == [2] or (others and not named):
        return found._replace(width=3 + len(ways), cost=others[0])
    if others:
        reading.warn("ignored the columns other than the ends", where)
    return found


def _chosen(names: list[str], reading: Reading, where: str) -> Offer | None:
    if not reading.columns:
        return None
    # In a file, a number is always a place. A frame's columns may be called by numbers.
    ends = by_number(reading, len(names), where) if isinstance(reading, Source) else None
    ends = ends or by_names(reading.columns, names, where) or by_number(reading, len(names), where)
    if not ends:
        raise not_found(reading.columns, names, where)
    return Offer(ends, is_header=True, is_firm=True)


def _check_guess(
    names: list[str], cells: Column, ends: Ends, offer: Offer | None, reading: Reading, where: str
) -> None:
    """Refuse ends that the header does not surely name, if something speaks against them."""
    measures = {k for k, name in enumerate(names) if is_measure(name)}
    if not offer and (wrong := measures.intersection(ends)):
        cause = f"{shown(names[min(wrong)])} seems to be a quantity, and no end of an edge"
        raise InputError(f"{where}: {cause}: {_to_choose(reading)}")
    counters = {k for k, name in enumerate(names) if _ROW_NUMBER.fullmatch(name)}
    numbered = set(range(len(names))) - measures - counters
    if offer:  # If these are start and end, the rival must be two others.
        numbered = numbered - set(ends) if offer.is_header else set()
    _refuse_rival(cells, ends, len(names), numbered, reading, where)


def _refuse_rival(
    cells: Column, ends: Ends, width: int, numbered: set[int], reading: Reading, where: str
) -> None:
    if other := rival(cells, ends, width, numbered):
        first = reading.account.margin + 1
        choices = (reading.as_columns.format(f"{a + first},{b + first}") for a, b in (ends, other))
        cause = "two pairs of columns could be the ends"
        raise InputError(f"{where}: {cause}: pass {' or '.join(choices)}")


def _to_choose(reading: Reading) -> str:
    return f"name them with {reading.as_columns.format('A,B')}"
