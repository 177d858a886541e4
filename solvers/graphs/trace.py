"""The intermediate structures of a run, for certificates and drawings."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsp12.arrays import NONE, Bytes, Ints, Table

if TYPE_CHECKING:
    from tsp12.solvers.graphs.pieces import Pieces


class Sum(NamedTuple):
    """What `paluch54` adds up, and how it colours the sum."""

    matching: Table
    guarded: Table
    cover: Table
    arcs: Table
    #: What `directed.colouring` did with each of `arcs`.
    fate: Bytes

    def renamed(self, name: Ints) -> "Sum":
        tables = self.matching, self.guarded, self.cover, self.arcs
        matching, guarded, cover, arcs = (name[table] for table in tables)
        return Sum(matching, guarded, cover, arcs, self.fate)


@dataclass(frozen=True)
class Trace:
    #: A maximum 2-matching, or a triangle-free one. For digraphs, the set F without directions.
    cover: "Pieces"
    triangle_free: bool = False
    #: Each vertex's mate in M: itself if it holds a half-edge, NONE if it is unmatched. For
    #: Papadimitriou-Yannakakis, the edges that join the cycles. None if the cover is a tour.
    mate: Ints | None = None
    #: The lengths of the guarded cycles. None for Papadimitriou-Yannakakis.
    guarded: tuple[int, ...] | None = None
    #: The sets of paths to choose from, one for each colour.
    classes: tuple["Pieces", ...] = ()
    #: The paths of the star construction, if it ran. The tour joins these, or the best class.
    star_paths: "Pieces | None" = None
    #: The second matching, if the star construction took that in place of M.
    second_mate: Ints | None = None
    #: False for a triangle-free cover that was not proved maximum.
    maximum: bool = True
    #: For `paluch54`, whose `cover` need not be a maximum 2-matching even in an undirected graph.
    sum: Sum | None = None

    def renamed(self, name: Ints) -> "Trace":
        """The same trace when vertex v is called `name[v]`."""
        return replace(
            self,
            cover=self.cover.renamed(name),
            mate=_renamed(self.mate, name),
            classes=tuple(paths.renamed(name) for paths in self.classes),
            star_paths=self.star_paths and self.star_paths.renamed(name),
            second_mate=_renamed(self.second_mate, name),
            sum=self.sum and self.sum.renamed(name),
        )


def _renamed(mate: Ints | None, name: Ints) -> Ints | None:
    if mate is None:
        return None
    renamed = np.empty_like(mate)
    renamed[name] = np.where(mate == NONE, NONE, name[mate])
    return renamed
