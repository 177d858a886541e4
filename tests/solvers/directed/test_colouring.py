"""The lemma of docs/directed.md: each class has half of the arcs of a legal multigraph."""

from collections import Counter
from itertools import permutations

import numpy as np
import pytest

from tsp12.arrays import pairs
from tsp12.solvers.directed.colouring import (
    DELETED,
    FIRST,
    FLIPPED,
    SECOND,
    TRUNK,
    colour,
    path_classes,
)


def arcs_of(text):
    """`01 12` is the arcs from 0 to 1 and from 1 to 2."""
    return pairs([(int(tail), int(head)) for tail, head in text.split()])


def is_legal(arcs):
    ports = Counter(end for u, v in arcs for end in ((u, "out"), (v, "in")))
    vertices, joined = Counter(v for arc in arcs for v in arc), Counter(map(frozenset, arcs))
    most = [max(counts.values(), default=0) for counts in (ports, vertices, joined)]
    return most[0] <= 2 and most[1] <= 3 and most[2] <= 2 and all(u != v for u, v in arcs)


def checked_sizes(n, arcs):
    """The sizes of the classes, once each step of the proof has been seen to hold."""
    fate = colour(n, arcs)
    count, sizes = Counter(fate.tolist()), []
    assert set(count) <= {FLIPPED, DELETED, TRUNK, FIRST, SECOND}
    assert count[DELETED] <= count[FLIPPED]
    assert count[FIRST] == count[SECOND]
    for paths, own in zip(path_classes(n, arcs, fate), (FIRST, SECOND), strict=True):
        offered = list(map(tuple, arcs[np.isin(fate, (FLIPPED, TRUNK, own))].tolist()))
        kept = set(map(tuple, paths.edges().tolist()))
        assert len({u for u, _ in offered}) == len({v for _, v in offered}) == len(offered)
        assert sorted(paths.order) == list(range(n))
        assert kept <= set(offered)
        assert 2 * (len(offered) - len(kept)) <= count[TRUNK]
        assert 2 * len(kept) >= len(arcs)
        sizes.append(len(kept))
    return sizes


CASES = {
    "doubled arcs go first": ("01 01 12 20", 2),
    "the reverse is a rival": ("02 03 13 20 31", 3),
    "a trunk is not flipped": ("03 04 13 15 24 25 41 50", 5),
    "an arc is tried again": ("03 05 13 15 24 40 52", 5),
    "a dead end": ("01 02 10 12", 2),
    "a cycle drops an arc": ("03 04 13 15 24 25 32 41 50", 5),
    "no plain split exists": ("01 10 23 32 20 13", 3),
}


@pytest.mark.parametrize(("text", "size"), CASES.values(), ids=CASES)
def test_each_rule_is_needed_in_some_order_of_the_arcs(text, size):
    arcs, rng = arcs_of(text), np.random.default_rng(0)
    n = int(arcs.max()) + 1
    assert max(checked_sizes(n, arcs)) == size
    for _ in range(100):
        checked_sizes(n, pairs(rng.permutation(n)[rng.permutation(arcs)]))


def test_the_lemma_holds_for_every_legal_multigraph_on_four_vertices():
    found = [[]]
    for arc in permutations(range(4), 2):
        found = [each + [arc] * copies for each in found for copies in range(3)]
        found = [each for each in found if is_legal(each)]
    assert len(found) > 1000
    for arcs in found:
        checked_sizes(4, pairs(arcs))


def test_the_lemma_holds_when_nearly_every_vertex_has_three_arcs():
    rng, seen = np.random.default_rng(0), Counter()
    for _ in range(1000):
        half = int(rng.integers(2, 12))
        tails = [*range(2 * half), *range(half)]
        heads = rng.permutation([*range(2 * half), *range(half, 2 * half)]).tolist()
        if rng.random() < 0.5:
            # Forks lead to merges, and merges to forks, which makes necklaces and trunks.
            tails = [*range(half), *range(half), *range(half, 2 * half)]
            merges = rng.permutation(2 * [*range(half, 2 * half)])
            heads = [*merges.tolist(), *rng.permutation(half).tolist()]
        arcs = []
        for arc in zip(tails, heads, strict=True):
            arcs += [arc] * is_legal([*arcs, arc])
        checked_sizes(2 * half, table := pairs(rng.permutation(arcs)))
        seen.update(set(colour(2 * half, table).tolist()))
    assert min(seen[fate] for fate in (FLIPPED, DELETED, TRUNK, FIRST, SECOND)) > 50
