"""What the name of a column, or of an edge's attribute, says of the numbers under it."""

import re
from collections.abc import Iterable
from typing import Literal

#: What a format's numbers are as a rule: costs, weights that may be costs, or any matrix's entries.
Custom = Literal["costs", "weights", "entries"]

_COST_WORD = (
    r"(?:cost|weight|dist|distance|length|price|kosten|gewicht|distanz|entfernung|länge"
    r"|co[uû]t|poids|cost[eo]|custo|peso|distan[cz]i?a)s?"
)
_COST = re.compile(
    rf"(?:(?:edge|arc|link|total|travel)[ _.-]?)?{_COST_WORD}"
    r"(?:[ _.-](?:k?m|mi|eur|usd)| ?[(\[].*)?"
    r"|[cdw]|w(?:g?t)|len",
    re.IGNORECASE,
)
_WEIGHT = re.compile(r"weight|gewicht|poids|peso|^w", re.IGNORECASE)
_PERHAPS_COST = re.compile(rf"val(?:ues?)?|.*{_COST_WORD}.*", re.IGNORECASE)
_MEASURE = re.compile(
    rf"{_COST.pattern}|{_PERHAPS_COST.pattern}|km|mi(?:les|n|ns|nutes)?|(?:kilo)?met(?:er|re)s"
    r"|hours|sec(?:ond)?s|.*(?:time|date|duration|capacity|score|rating|count|amount|fare|size)",
    re.IGNORECASE,
)
#: What R, pandas and spreadsheets call a column that has no name.
_AUTOMATIC = re.compile(r"(?:[vx]|col(?:umn)?|field|var)?[ _.]?\d+", re.IGNORECASE)


def cost_names(names: Iterable[str]) -> list[str]:
    """Those that say "cost". Plain words come before abbreviations and compounds."""
    found = [name for name in names if _COST.fullmatch(name)]
    return sorted(found, key=lambda name: not re.fullmatch(_COST_WORD, name, re.IGNORECASE))


def are_automatic(names: list[str]) -> bool:
    return all(map(_AUTOMATIC.fullmatch, names))


def says_cost(name: str) -> bool:
    """Whether the numbers under this name are surely costs. A weight may count parallel edges."""
    return bool(_COST.fullmatch(name)) and not _WEIGHT.search(name)


def may_be_cost(name: str) -> bool:
    return bool(_PERHAPS_COST.fullmatch(name))


def is_measure(name: str) -> bool:
    """Whether a name says that its column holds a quantity, and so no vertices."""
    return len(name) > 1 and bool(_MEASURE.fullmatch(name))
