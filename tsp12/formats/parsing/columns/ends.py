"""Which two columns of a table hold the ends of its edges.

The user's choice comes first, then the one pair that the header offers, and then the first two
columns. A table that leaves a choice is refused.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby, product
from numbers import Integral
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tsp12.errors import InputError
from tsp12.formats.parsing.cells import number
from tsp12.formats.parsing.source import Reading
from tsp12.formats.parsing.text import shown

Ends = tuple[int, int]
#: Gives the cells of a column, as texts or as numbers.
Column = Callable[[int], NDArray[Any]]

#: The words for a tail, each with those for its head. The first pair is as often two times.
_FAMILIES = (
    ("start", "end"),
    ("from", "to"),
    ("source|src|origin", "target|tgt|destination|dest|dst"),
    ("tail", "head"),
    ("init", "term"),
)
_SIDES = [
    [re.compile(rf"(?:{words})(\D*)|(\D*?)(?:{words})") for words in side]
    for side in zip(*_FAMILIES, strict=True)
]
#: What may stand beside such a word in the name of an end, and what may not.
_PLACE = re.compile(r"(?:node|vertex|city|town|stop|station|airport|place)?(?:id|name|code)?")
_PROPERTY = re.compile(r".*(?:time|date|year|valid|type|lat|lon|lng|itude).*|.")
_NUMBERED = re.compile(r"(node|vertex|city|id|name)[1a],\1[2b]|u,v|i,j")
_TWINS = re.compile(r"(.*)(?:0,\1[1]|1,\1[2]|a,\1b)")
#: A date, a time of day or a year.
_TIME = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ T].*)?|\d\d?:\d\d.*|(?:18|19|20)\d\d(?:\.0)?")
#: How many rows and columns are searched for a better pair of ends.
_SAMPLE_ROWS, _SAMPLE_COLUMNS = 1000, 30
_NEARLY = 0.8


class Offer(NamedTuple):
    """Two columns whose names could mean the ends."""

    ends: Ends
    #: Whether only a header would hold these names. Twins such as gene1 and gene2 may be data.
    is_header: bool
    #: Whether they can hardly mean anything else.
    is_firm: bool


def offers(names: Sequence[str]) -> list[Offer]:
    """The pairs that a header offers. A column that has a good partner takes no worse one."""
    keys = [re.sub(r"[ _.-]", "", name.casefold()) for name in names]
    found: list[Offer] = []
    for _, ranked in groupby(sorted([*_by_words(keys), *_twins(keys)]), lambda each: each[0]):
        taken = {column for offer in found for column in offer.ends}
        found += [offer for _, offer in ranked if taken.isdisjoint(offer.ends)]
    has_firm = any(offer.is_firm for offer in found)
    return [offer for offer in dict.fromkeys(found) if offer.is_header or not has_firm]


def _by_words(keys: list[str]) -> Iterator[tuple[int, Offer]]:
    """Such as from_stop and to_stop, each with a rank that is lower for a better match."""
    tails, heads = (
        [
            (column, family, match[1] or match[2] or "")
            for column, key in enumerate(keys)
            for family, pattern in enumerate(side)
            if (match := pattern.fullmatch(key))
        ]
        for side in _SIDES
    )
    for (a, family, rest), (b, other_family, other_rest) in product(tails, heads):
        are_places = bool(_PLACE.fullmatch(rest) and _PLACE.fullmatch(other_rest))
        are_kin, may_be_times = family == other_family, family == other_family == 0
        could_be = (
            are_kin and rest == other_rest and not (may_be_times or _PROPERTY.fullmatch(rest))
        )
        if a != b and (are_places or could_be):
            is_firm = are_places and not (may_be_times and not rest)
            yield 2 * (rest != other_rest) + (not are_kin), Offer((a, b), are_places, is_firm)


def _twins(keys: list[str]) -> Iterator[tuple[int, Offer]]:
    """Such as node1 and node2. Those that come first rank best."""
    for a, b in combinations(range(min(len(keys), _SAMPLE_COLUMNS)), 2):
        pair, come_first = f"{keys[a]},{keys[b]}", b == a + 1 <= 2
        if _NUMBERED.fullmatch(pair):
            yield 4 + a + b, Offer((a, b), come_first, come_first)
        elif (come_first or a == 0) and keys[a] and _TWINS.fullmatch(pair):
            yield 100 + 10 * (not come_first) + a, Offer((a, b), False, False)


def named_ends(names: Sequence[str], or_twins: bool = False) -> Ends | None:
    """Some two columns whose names mean the ends."""
    return next((offer.ends for offer in offers(names) if offer.is_header or or_twins), None)


def only_offer(names: list[str], column: Column, reading: Reading, where: str) -> Offer | None:
    """Pairs that give the same graph count as one, as ids and names do."""
    found = offers(names)
    if len(found) > 1 and len({_shape(column, offer.ends) for offer in found}) > 1:
        choices = (",".join(names[k][:40] for k in offer.ends) for offer in found[:4])
        advice = " or ".join(map(reading.as_columns.format, choices))
        raise InputError(f"{where}: the header offers more than one pair of ends: pass {advice}")
    return min(found, key=lambda offer: min(offer.ends), default=None)


def _shape(column: Column, ends: Ends) -> tuple[int, ...]:
    """The edges, with the vertices numbered as they come."""
    index: dict[str, int] = {}
    return tuple(index.setdefault(str(v), len(index)) for k in ends for v in column(k).tolist())


def hold_times(column: Column, ends: Ends) -> bool:
    """Whether a pair such as `from` and `to` could be a period."""
    return all(_TIME.fullmatch(cell) for k in ends for cell in _sample(column, k))


def _sample(column: Column, k: int) -> set[str]:
    return set(map(str, column(k)[:_SAMPLE_ROWS].tolist())) - {"", "nan"}


def rival(column: Column, ends: Ends, width: int, may_be_numbered: set[int]) -> Ends | None:
    """Two columns that have more in common than the `ends` have, and about as many vertices.

    Weights meet vertex numbers by chance. So numbers count only in the columns that
    `may_be_numbered`, and only if those hold nearly the same ones.
    """
    columns = {*range(min(width, _SAMPLE_COLUMNS)), *ends}
    held = {k: _sample(column, k) for k in columns}
    shared, vertices = held[ends[0]] & held[ends[1]], held[ends[0]] | held[ends[1]]
    if hold_times(column, ends):  # What two times share is no sign of a graph.
        columns, shared = columns - set(ends), set()
    for a, b in combinations(sorted(columns), 2):
        common, either = held[a] & held[b], held[a] | held[b]
        is_small = len(either) < (_NEARLY * len(vertices) if shared else 4)
        if len(common) <= max(len(shared), 1) or is_small:
            continue
        are_words = all(math.isnan(number(cell)) for cell in common)
        are_alike = len(common) >= max(4, _NEARLY * len(either))
        if are_words or (are_alike and {a, b} <= may_be_numbered):
            return a, b
    return None


def as_choice(columns: object) -> tuple[str, str] | None:
    """The user's two columns, from "A,B" or from a pair of names or numbers."""
    if columns is None:
        return None
    parts = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(parts, list | tuple) and all(isinstance(p, str | Integral) for p in parts):
        texts = [str(part).strip() for part in parts]
        if len(texts) == len(set(texts) - {""}) == 2:
            return texts[0], texts[1]
    raise InputError(f"columns must be two different names or numbers, not {columns!r:.60}")


def by_number(reading: Reading, width: int, where: str) -> Ends | None:
    """The user's columns, if they are given as numbers, which count from 1."""
    if not (reading.columns and all(re.fullmatch("-?[0-9]{1,9}", c) for c in reading.columns)):
        return None
    first = 1 + reading.account.margin
    a, b = (int(each) - first for each in reading.columns)
    if a == b or not 0 <= min(a, b) <= max(a, b) < width:
        cause = f"the ends must be two of the columns {first} to {first + width - 1}"
        raise InputError(f"{where}: {cause}, not {' and '.join(reading.columns)}")
    return a, b


def by_names(wanted: tuple[str, str], names: Sequence[str], where: str) -> Ends | None:
    """The user's columns, if both are among these names. Case counts only if it must."""
    found = [
        [k for k, name in enumerate(names) if name == each]
        or [k for k, name in enumerate(names) if name.casefold() == each.casefold()]
        for each in wanted
    ]
    if not all(found):
        return None
    if len(found[0] + found[1]) > 2 or found[0] == found[1]:
        raise InputError(f"{where}: these names do not pick two columns; give their numbers")
    return found[0][0], found[1][0]


def not_found(wanted: tuple[str, str], names: Sequence[str], where: str) -> InputError:
    cause = f"no header has the columns {shown(wanted[0])} and {shown(wanted[1])}"
    return InputError(f"{where}: {cause}; found {', '.join(map(shown, names[:12]))}")
