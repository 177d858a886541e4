"""What every reader gives, and the one place where weights, directions and loops are settled."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsp12.arrays import Flags, Floats, Table, pairs
from tsp12.errors import InputError
from tsp12.formats.parsing.cells import Cells
from tsp12.formats.parsing.checks import Locate, distinct, first, floats, keys, refuse, unreturned
from tsp12.formats.parsing.columns import directions
from tsp12.formats.parsing.columns.quantities import Custom, cost_names, says_cost
from tsp12.formats.parsing.source import Reading
from tsp12.formats.parsing.text import shown
from tsp12.graph import Digraph, Graph
from tsp12.instance import Instance, check_size

Attributes = Mapping[Any, object]

NO_PAIRS = pairs([])
NO_COST = "cost {} is not 1 or 2, so this is not a (1,2)-TSP instance"
TO_IGNORE = "; to take every listed edge as a 1-edge, pass "
_FOR_ARCS = (
    "; pass --directed to read a digraph, or --ignore-weights to take every arc as an undirected "
    "1-edge (in Python, directed=True or ignore_weights=True)"
)


@dataclass(frozen=True, eq=False)
class RawGraph:
    """A graph as a file or an object lists it."""

    reading: Reading
    #: What each vertex is called, or just n.
    labels: Sequence[Hashable] | int
    ends: Table
    #: Whether each pair, or all, is an arc. The pairs of a plain list are arcs on request.
    are_arcs: Flags | bool = False
    #: The number on each pair, and what the column or attribute is called.
    values: NDArray[Any] | None = None
    called: str = ""
    custom: Custom = "weights"
    #: Finds a pair and its number. By default, a message names the ends.
    locate: Locate | None = None
    #: What is said of an arc without its reverse, given its ends.
    lone: str = "edge ({0}, {1}) has no reverse"
    #: In place of `ends`, from a symmetric matrix, in which nothing is left to settle.
    ready: Graph | None = None

    @classmethod
    def of_rows(cls, rows: Cells, n: int, column: int = 0) -> "RawGraph":
        """From a column on, each row has two vertices of 1..n, and perhaps a number."""
        raw = cls(rows.source, range(1, n + 1), pairs(rows.vertices(n, column, column + 1)))
        is_valued = rows.widths > column + 2
        values = np.where(is_valued, rows.column(column + 2), 1) if is_valued.any() else None
        return replace(raw, values=values, locate=rows.locate(column + 2))

    @property
    def n(self) -> int:
        return self.labels if isinstance(self.labels, int) else len(self.labels)

    @property
    def names(self) -> Sequence[Hashable]:
        return range(self.labels) if isinstance(self.labels, int) else self.labels

    def carrying(self, attributes: Sequence[Attributes]) -> "RawGraph":
        """With the costs among each pair's attributes."""
        costs, called = costs_among(attributes, self.reading)
        return replace(self, values=costs, called=called) if called else self

    def directed_by(self, name: str, cells: Iterable[object]) -> "RawGraph":
        """As a column or an attribute says of each pair. What is not honoured gets a warning."""
        reading, texts = self.reading, list(map(str, cells))
        says = {text: directions.is_arc(name, text) for text in set(texts)}
        stated = np.array(list(map(says.get, texts)), dtype=float)
        arcs, edges = stated == 1, stated == 0
        if unread := sorted(t for t in says if says[t] is None and t not in ("", "nan", "None")):
            reading.warn(f"{shown(unread[0])} under {shown(name)} is not read as a direction")
        if not reading.directed and (lost := int((arcs & np.logical_not(self.are_arcs)).sum())):
            cause = f"{shown(name)} says that {lost} of the edges are directed, which is ignored"
            reading.warn(f"{cause} without {reading.as_directed}")
        return replace(self, are_arcs=(self.are_arcs | (arcs & reading.directed)) & ~edges)

    def with_attributes(self, attributes: Sequence[Attributes]) -> "RawGraph":
        """With the costs and the directions among each pair's attributes in a file."""
        raw = self
        for name in {key: None for each in attributes for key in each}:
            cells = np.fromiter((each.get(name) for each in attributes), dtype=object)
            if directions.gives_directions(str(name), cells):
                raw = raw.directed_by(str(name), cells)
                attributes = [{k: v for k, v in each.items() if k != name} for each in attributes]
        return raw.carrying(attributes)

    def check_prose(self, is_directed: bool, line: str) -> None:
        """Warn if a comment or a title states another direction than the one that is read."""
        reading, has_arcs = self.reading, bool(np.any(self.are_arcs))
        if (
            is_directed == has_arcs
            or is_directed == reading.directed
            or not unreturned(self.ends).any()
        ):
            return
        if is_directed:
            reading.warn(
                f"{shown(line)} says directed, which is ignored without {reading.as_directed}"
            )
        else:
            reading.warn(f"{shown(line)} says undirected, but each pair is read as one arc")

    def of_multigraph(self) -> "RawGraph":
        """In a format that can tell an edge from one that is parallel to it."""
        repeats = int(np.not_equal(*self.ends.T).sum()) - distinct(self.ends)
        if repeats and not np.any(self.are_arcs):
            self.reading.warn(f"merged {repeats} parallel edge{'s' * (repeats > 1)}")
        return self

    def instance(self, name: str) -> Instance:
        check_size(self.n, 0, self.reading.where)
        return Instance(self.graph(), name, None if isinstance(self.labels, int) else self.labels)

    def graph(self) -> Graph | Digraph:
        """The 1-edges. An arc among them needs its reverse, unless the user has chosen."""
        if self.ready is not None:
            return self.ready
        reading, kept, has_arcs = self.reading, self._kept(), np.any(self.are_arcs)
        ends = self.ends[kept]
        reading.warn_of_loops(np.equal(*ends.T))
        if reading.directed:
            if len(ends) and not has_arcs:
                reading.warn("this graph is undirected, so each edge is two arcs")
            return Digraph.from_arcs(self.n, self._arcs(kept))
        if has_arcs and (k := first(unreturned(self._arcs(kept)))) is not None:
            k = int(np.arange(len(self.ends))[kept][k])
            where = self.locate(k)[0] if self.locate else reading.where
            cause = self.lone.format(*self._ends(k))
            if not reading.ignores_directions:
                raise InputError(f"{where}: {cause}{_FOR_ARCS}")
            reading.warn(f"{cause}; directions are ignored", where)
        return Graph.from_edges(self.n, ends)

    def _arcs(self, chosen: Flags | slice) -> Table:
        """The chosen pairs, and after them the reverse of each that is an edge."""
        ends, are_arcs = self.ends[chosen], np.broadcast_to(self.are_arcs, len(self.ends))[chosen]
        return np.concatenate([ends, ends[~are_arcs][:, ::-1]])

    def _ends(self, k: int) -> list[str]:
        return [shown(self.names[v]) for v in self.ends[k]]

    def _find(self, k: int) -> tuple[str, str]:
        if self.locate:
            return self.locate(k)
        assert self.values is not None
        return f"{self.reading.where}, edge ({', '.join(self._ends(k))})", f"{self.values[k]!s:.40}"

    def _kept(self) -> Flags | slice:
        """The pairs that cost 1."""
        if self.values is None:
            return slice(None)
        reading, values, proper = self.reading, floats(self.values), np.not_equal(*self.ends.T)
        if reading.ignores_weights or not self._are_costs(values, proper & (values != 1)):
            if zeros := distinct(self.ends[values == 0], reading.directed):
                reading.warn(f"{zeros} listed pairs have the weight 0, and are 1-edges even so")
            return slice(None)
        cheap: Flags = values == 1
        dear = (values == 2) & proper
        refuse(proper & np.isnan(values), self._find, NO_COST)
        refuse(proper & ~cheap & ~dear, self._find, NO_COST + TO_IGNORE + reading.as_pattern)
        if dear.any():
            self._check_dear(cheap, dear)
        return cheap

    def _are_costs(self, values: Floats, heavy: Flags) -> bool:
        """Weights are costs if every pair has one. A few 2s among 1s could be either."""
        reading = self.reading
        if reading.takes_costs or self.custom == "costs" or not heavy.any() or self._is_complete():
            return True
        where, text = self._find(int(heavy.argmax()))
        if (values[heavy] == 2).all():
            raise InputError(
                f"{where}: {text} could be a cost, or the weight of a 1-edge: pass "
                f"{reading.as_costs} if only the 1s are 1-edges, or {reading.as_pattern} if all are"
            )
        if self.custom == "entries":
            cause = f"{text} is not a cost of 1 or 2, so weights are ignored"
            reading.warn(f"{cause} and each edge is a 1-edge ({reading.as_pattern})", where)
        return self.custom != "entries"

    def _is_complete(self) -> bool:
        if self.reading.directed:
            return distinct(self._arcs(slice(None)), ordered=True) == self.n * (self.n - 1)
        return distinct(self.ends) == self.n * (self.n - 1) // 2

    def _check_dear(self, cheap: Flags, dear: Flags) -> None:
        """A pair has one cost. One that is listed only to be dropped may be meant as an edge."""
        reading, directed = self.reading, self.reading.directed
        ones = keys(self._arcs(cheap) if directed else self.ends[cheap], directed)
        cause = "asymmetric: this pair costs 2 here and 1 elsewhere" + _FOR_ARCS * (not directed)
        refuse(dear & np.isin(keys(self.ends, directed), ones), self._find, cause)
        is_meant = reading.takes_costs or says_cost(self.called)
        if not (is_meant or (cheap.any() and self._is_complete())):
            count, where = distinct(self.ends[dear], directed), self._find(int(dear.argmax()))[0]
            cause = f"dropped {count} of the listed edges, since a weight of 2 is read as a cost"
            reading.warn(cause + TO_IGNORE + reading.as_pattern, where)


def costs_among(attributes: Sequence[Attributes], reading: Reading) -> tuple[NDArray[Any], str]:
    """Each edge's cost, and the attribute that holds it, if any. Other numbers get a warning."""
    names = list({key: None for each in attributes for key in each})
    found = cost_names(key for key in names if isinstance(key, str))
    found.sort(key=lambda key: (key != "cost", key != "weight"))
    others = [key for key in names if key not in found[:1] and not reading.ignores_weights]
    kinds = {key: {type(each.get(key)) for each in attributes} - {bool} for key in others}
    if others := [key for key in others if any(issubclass(kind, Real) for kind in kinds[key])]:
        advice = f"costs are taken from {found[0]!r}" if found else "costs must be called 'cost'"
        reading.warn(f"ignored the numbers {', '.join(map(shown, others))} on edges; {advice}")
    listed = attributes if found else ()
    costs = (next((each[key] for key in found if each.get(key) is not None), 1) for each in listed)
    return np.fromiter(costs, dtype=object), found[0] if found else ""
