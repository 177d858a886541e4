"""Names of solvers and families: their order, and which labels a name in a config stands for."""

import re
from collections.abc import Collection
from fnmatch import fnmatchcase

from tsp12.errors import InputError, unknown

#: tsp12's own solvers, since the analysis imports none. A solver's place here is its colour, so a
#: new one goes at the end.
BUILT_IN = (
    *("amp76", "amp87", "py76", "py119", "exact", "bk87", "best", "3opt++", "3opt", "2opt"),
    *("christofides", "greedy", "cpsat", "sat", "lkh", "fasttsp", "pez43", "paluch54"),
    "cyclecover",
)
#: A hyphen is a minus sign only at the start of a value.
_NUMBER = re.compile(r"((?:(?:^|(?<==))-)?\d+(?:\.\d+)?(?:e[-+]\d+)?)", re.ASCII)


def natural(name: object) -> tuple[list[str | float], str]:
    """A sort key by which `short=3` comes before `short=12`."""
    parts = _NUMBER.split(str(name))
    return [float(part) if place % 2 else part for place, part in enumerate(parts)], str(name)


def labels_named(name: str, labels: Collection[str]) -> list[str]:
    """The label `name`; or else each label of the grid `name`; or else each that it matches."""
    if name in labels:
        return [name]
    in_grid = re.compile(rf"{re.escape(name)} [\w-]+=")
    found = [label for label in labels if in_grid.match(label)]
    found = found or [label for label in labels if fnmatchcase(label, name)]
    if not found:
        raise InputError(unknown("solver", name, labels))
    return sorted(found, key=natural)
