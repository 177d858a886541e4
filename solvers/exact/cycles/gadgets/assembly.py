"""The gadget walk, which can find a Hamiltonian cycle but never refute one.

A *gadget* is a set of vertices that a cycle can cross in only a few *patterns*. A `walk` samples
the choices of one pattern for each gadget that fit at the `junctions` between them, until one makes
a single cycle. If the gadgets have a symmetry, another walk keeps to the choices that share it,
which are far fewer.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from zlib import crc32

import numpy as np

from tsp12.arrays import Flags, Ints, Longs, ints
from tsp12.graph import Graph
from tsp12.solvers.exact.cycles.gadgets.finder import GadgetFinder
from tsp12.solvers.exact.cycles.gadgets.junctions import Junctions, TooLarge
from tsp12.solvers.exact.cycles.gadgets.symmetry import automorphisms, orbits_of
from tsp12.solvers.exact.cycles.gadgets.walk import Archive, Effect, Landscape
from tsp12.solvers.exact.cycles.residual import ResidualGraph
from tsp12.solvers.exact.turns import Task, interleave
from tsp12.solvers.graphs.connectivity import components

#: The work of looking at a cover.
COVER_WORK = 500_000

#: For each orbit of gadgets, its options, as lists of patterns.
Options = list[list[list[int]]]


class GadgetSearch:
    """Symmetries act on the vertices, the patterns and the gadgets, numbered in that order."""

    def __init__(self, residual: ResidualGraph, rng: np.random.Generator) -> None:
        self.residual, self.rng = residual, rng
        self.has_gadgets = False
        self.solution: Flags | None = None

    def find(self) -> Iterator[int]:
        """Look for gadgets, and yield the work."""
        if len(gadgets := (yield from GadgetFinder(self.residual).partition())) < 2:
            return
        try:
            self.junctions = Junctions(self.residual, gadgets)
        except TooLarge:
            return
        self.has_gadgets = True

    def walk(self) -> Iterator[int]:
        """Once it `has_gadgets`: yield work for ever, and set `solution` on the way."""
        graph, colours = self._coloured()
        hopeful = filter(self._may_turn_a_cycle, (yield from automorphisms(graph, colours)))
        # A mapping and its inverse have the same orbits.
        orbits = {each.tobytes(): each for each in map(orbits_of, hopeful)}
        walks = [
            _weighted(self._walks(options, orbit))
            for orbit in [ints(np.arange(graph.n)), *orbits.values()]
            if all(options := self._options(orbit))
        ]
        yield from interleave(*walks)

    def _coloured(self) -> tuple[Graph, Longs]:
        """A graph that forgets what is inside the gadgets, but for their patterns."""
        junctions, n, owners = self.junctions, self.residual.n, self.junctions.owners
        edges = [(v, n + p) for p, demands in enumerate(junctions.demands) for v in demands]
        edges += enumerate((n + len(owners) + owners).tolist(), n)
        edges += junctions.exits.tolist()
        # The inner vertices are left isolated, and each has a colour of its own.
        colours = [0 if v in junctions.digit else 3 + v for v in range(n)]
        colours += [1] * len(owners) + [2] * int(owners[-1] + 1)
        return Graph.from_edges(len(colours), edges), np.array(colours)

    def _may_turn_a_cycle(self, mapping: Ints) -> bool:
        """A rotation of a cycle moves each gadget, and keeps the direction if edges have one."""
        n, shape, port = self.residual.n, self.residual.shape(), self.junctions.ports[0]
        fixed = mapping == np.arange(len(mapping))
        # In the double cover, the two sides of a bipartite graph fall apart.
        arcs = np.column_stack([shape.tails(), shape.indices + n])
        side = components(Graph.from_edges(2 * n, arcs))
        reverses = (self.residual.deficits() == 1).all() and side[port] != side[mapping[port]]
        return not (reverses or fixed[n + len(self.junctions.owners) :].any())

    def _options(self, orbit: Ints) -> Options:
        """The options that a symmetry leaves: orbits of patterns that have one in each gadget."""
        labels, owners = orbit[self.residual.n :].tolist(), self.junctions.owners.tolist()
        sizes = Counter(labels[len(owners) :])
        groups = {label: defaultdict[int, list[int]](list) for label in sizes}
        for pattern, gadget in enumerate(owners):
            groups[labels[len(owners) + gadget]][labels[pattern]].append(pattern)
        return [
            [each for each in group.values() if len(each) == sizes[label]]
            for label, group in groups.items()
        ]

    def _landscape(self, options: Options, orbit: Ints) -> Landscape:
        """Junctions in one orbit fit together or not at all, so the first stands for them."""
        junctions = self.junctions
        labels = [orbit[self.residual.edges[rows]].min() for rows in junctions.rows]
        kept = np.unique_all(labels).indices.tolist()
        place = {junction: i for i, junction in enumerate(kept)}

        def effect(option: list[int]) -> Effect:
            return Effect({place[j]: x for j, x in junctions.effect(option).items() if j in place})

        effects = [list(map(effect, group)) for group in options]
        return Landscape.of(ints(junctions.costs), ints(junctions.empty)[kept], effects)

    def _walks(self, options: Options, orbit: Ints) -> Iterator[tuple[int, float]]:
        """Yield the work of each batch of steps, and its weight in the sharing of turns.

        A walk weighs little if it has few gadgets, and much once it keeps meeting the same covers.
        """
        land, patterns = self._landscape(options, orbit), [o for group in options for o in group]
        archive, seen, met, fresh = Archive(land, self.rng), set[int](), 1, 1
        while True:
            choice, fitted = archive.start(), False
            known, weight = len(seen), len(options) ** 2 * (met / fresh) ** 3
            for work, fits in land.wander(choice, self.rng):
                fitted |= fits
                yield work, weight
                if fits and (key := crc32(choice.data)) not in seen:
                    seen.add(key)
                    chosen = [pattern for option in choice.tolist() for pattern in patterns[option]]
                    if lengths := self._cover(chosen, orbit):
                        archive.covers[lengths] = choice.copy()
                    yield COVER_WORK, weight
            met, fresh = met + fitted, fresh + (len(seen) > known)

    def _cover(self, patterns: list[int], orbit: Ints) -> tuple[int, ...]:
        """The lengths of the fewest cycles that the patterns make, or none if that is no use.

        Junctions often merge cycles in threes, so an even number of them is a dead end.
        """
        filled = self.junctions.filled(patterns)
        if filled is None or len(self._lengths(filled[0], orbit)) % 2 == 0:
            return ()
        chosen = self.junctions.merged(*filled)
        if self.junctions.cycles(chosen).is_hamiltonian_cycle():
            self.solution = chosen
        return self._lengths(chosen, orbit)

    def _lengths(self, chosen: Flags, orbit: Ints) -> tuple[int, ...]:
        """How many ports each cycle has, with one cycle for each orbit of them."""
        cover, ports = self.junctions.cycles(chosen), self.junctions.ports
        lowest, cycles = np.full(cover.total, self.residual.n, np.int32), cover.piece_of[ports]
        np.minimum.at(lowest, cycles, orbit[ports])
        return tuple(sorted(np.bincount(cycles)[np.unique_all(lowest).indices].tolist()))


def _weighted(steps: Iterator[tuple[int, float]]) -> Task:
    """A task that is due by the sum of each step's work times its weight."""
    total = 0.0

    def unweighted() -> Iterator[int]:
        nonlocal total
        for work, weight in steps:
            total += work * weight
            yield work

    return Task(unweighted(), lambda _: total)
