"""The table of representatives for paths, and its generator.

A line of `catalogue.txt` lists the edges of one small graph. Letters are terminals, and digits are
inner vertices. Running this module writes the table again.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from pathlib import Path

from tsp12.arrays import NONE
from tsp12.solvers.exact.protrusions.equivalence import TERMINALS, class_of, small_signature
from tsp12.solvers.exact.treewidth.tables import Edges

FILE = Path(__file__).with_suffix(".txt")
#: The name of each vertex.
_LETTERS = "abcd0123456"


def edges_of(word: str) -> Edges:
    """The edges that a line lists.

    >>> edges_of("a0-01-b1")
    [[0, 4], [4, 5], [1, 5]]
    """
    return [[_LETTERS.index(letter) for letter in edge] for edge in word.split("-") if edge]


def generate(largest: int = 7) -> Iterator[str]:
    """The first of each equivalence class, among graphs with up to `largest` inner vertices."""
    seen = {class_of(small_signature([], cycle=False))[0]}
    for word in _candidates(largest):
        if (key := class_of(small_signature(edges_of(word), cycle=False))[0]) not in seen:
            seen.add(key)
            yield word


def _candidates(largest: int) -> Iterator[str]:
    """The sparse graphs of Read and Wilson's atlas, smallest first, with terminals in every place.

    Those with 7 vertices get three terminals, and the others up to four.
    """
    import networkx as nx

    for graph in nx.graph_atlas_g()[1:]:
        n, inner = len(graph), [(v, u) for u, v in graph.edges]
        if n <= largest and len(inner) <= n + 2 and max(d for _, d in graph.degree) <= 4:
            places = range(NONE, n) if n < 7 else range(n)
            for chosen in combinations_with_replacement(places, TERMINALS if n < 7 else 3):
                exits = [(v, t - TERMINALS) for t, v in enumerate(chosen) if v != NONE]
                edges = sorted(exits + inner)
                yield "-".join(_LETTERS[u + TERMINALS] + _LETTERS[v + TERMINALS] for v, u in edges)


if __name__ == "__main__":
    FILE.write_text("".join(f"{word}\n" for word in generate()))
