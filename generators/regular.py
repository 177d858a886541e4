"""Random regular graphs, from a random pairing of `degree` copies of each vertex.

Up to degree 3, a pairing with a loop or a repeat is drawn again, so that every graph is equally
likely. Above that too few pairings are simple, and the faults are switched away instead.
"""

import numpy as np

from tsp12.arrays import Flags, Longs, Table, pairs

_UNIFORM_UP_TO = 3
#: Rounds of switching after which a pairing is given up. Only tiny graphs get stuck.
_ROUNDS = 200


def regular_edges(n: int, degree: int, rng: np.random.Generator) -> Table:
    if 2 * degree >= n:
        absent = regular_edges(n, n - 1 - degree, rng)
        present = ~np.tri(n, dtype=np.bool_)
        present[absent[:, 0], absent[:, 1]] = False
        return pairs(np.argwhere(present))
    stubs = np.arange(n).repeat(degree)
    while True:
        rng.shuffle(stubs)
        keys = np.sort(_key(stubs[::2], stubs[1::2]))
        faulty = np.equal(*_ends(keys))
        faulty[1:] |= keys[1:] == keys[:-1]
        good, bad = keys[~faulty], keys[faulty]
        for _ in range(_ROUNDS if degree > _UNIFORM_UP_TO else 0):
            if 0 < len(bad) <= len(good):
                good, bad = _switch(good, bad, rng)
        if not len(bad):
            return pairs(np.column_stack(_ends(good)))


def _switch(good: Longs, bad: Longs, rng: np.random.Generator) -> tuple[Longs, Longs]:
    """Trade each bad pair a-b and a random good edge c-d for a-c and b-d, if those are new."""
    partners = rng.choice(len(good), len(bad), replace=False)
    (a, b), (c, d) = _ends(bad), _ends(good[partners])
    c, d = np.where(rng.random(len(bad)) < 0.5, [c, d], [d, c])
    offered = np.concatenate([_key(a, c), _key(b, d)])
    done = _are_new(offered, good).reshape(2, -1).all(axis=0) & (a != c) & (b != d)
    kept, added = np.delete(good, partners[done]), np.sort(offered[np.tile(done, 2)])
    return np.insert(kept, kept.searchsorted(added), added), bad[~done]


def _are_new(offered: Longs, good: Longs) -> Flags:
    """Whether each is the first of its value, and absent from the sorted `good`."""
    values, first = np.unique(offered, return_index=True)
    new = np.zeros(len(offered), dtype=np.bool_)
    new[first] = good.take(good.searchsorted(values), mode="clip") != values
    return new


def _key(u: Longs, v: Longs) -> Longs:
    keys: Longs = np.minimum(u, v) << 32 | np.maximum(u, v)
    return keys


def _ends(keys: Longs) -> tuple[Longs, Longs]:
    return keys >> 32, keys & 0xFFFFFFFF
