"""Cuts by parity: add up some rows, halve the sum, and round it down.

These are the {0, 1/2}-cuts of Caprara and Fischetti, and include blossoms and combs. Rounding gains
1/2 if the limit is odd. It loses half of each row's slack and, for each edge whose coefficient is
odd, half of the distance from its value to 0 or 1. So we look for sums that are even wherever that
loss is large, by Gaussian elimination modulo 2.

Floating point only chooses the rows. The cut is made in integers, and holds whatever was chosen.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from tsp12.arrays import NONE, Flags, Floats, Ints, ints
from tsp12.solvers.graphs.jit import kernel, subroutine
from tsp12.solvers.lp.proof_log import ProofLog
from tsp12.solvers.lp.rows import Rows, halved

#: A loss below this is noise, and a sum that loses more than MOST_LOSS is hardly violated.
NOISE, MOST_LOSS = 1e-4, 0.9
#: Cuts that are made from cuts grow, and large coefficients make a programme slow and inaccurate.
LARGEST_COEFFICIENT = 8
#: A cut with more edges than this is long. A round adds two, and one more for so many edges.
LONG, EDGES_A_LONG_CUT = 1000, 20_000
#: The elimination ends after so many steps, about a second's worth, which bounds its memory too.
MOST_WORK = 300_000_000


def parity_cuts(rows: Rows, x: Floats, log: ProofLog) -> Rows:
    """Some rows that x breaks, and that every 0-1 solution of `rows` obeys."""
    groups = _odd_groups(rows, x)
    sums, limits = rows.sums(groups)
    # An edge near 1 is made even by adding x <= 1.
    bounds = sums.copy()
    bounds.data = bounds.data % 2 * (x[bounds.indices] > 0.5)
    bounds.eliminate_zeros()
    matrix, limits = halved(sums + bounds), (limits + bounds.sum(axis=1)) // 2
    is_large = (matrix > LARGEST_COEFFICIENT).sum(axis=1) > 0
    good = np.flatnonzero((matrix @ x > limits + 100 * NOISE) & ~is_large)
    # Large sums differ little from each other, and each one slows all later work.
    sizes = np.diff(matrix.indptr)
    is_long = sizes[good] > LONG
    good = np.append(
        good[~is_long],
        good[is_long][np.argsort(sizes[good[is_long]])[: 2 + len(x) // EDGES_A_LONG_CUT]],
    )

    def entered(cut: int) -> int:
        edges = bounds.indices[bounds.indptr[cut] : bounds.indptr[cut + 1]]
        at_most_one = log.edges(edges, np.ones(len(edges), np.int64))
        return log.total(np.append(rows.numbers[groups[cut]], at_most_one), 2)

    return Rows(matrix[good], limits[good], np.fromiter(map(entered, good.tolist()), np.int64))


def _odd_groups(rows: Rows, x: Floats) -> list[Ints]:
    """Groups of rows whose sum has an odd limit and loses little."""
    slack, distance = rows.slack(x), np.minimum(x, 1 - x)
    fractional = np.flatnonzero(distance > NOISE)
    odd = rows.matrix[:, fractional]
    odd.data %= 2
    odd.eliminate_zeros()
    useful = np.flatnonzero((slack < MOST_LOSS) & (np.diff(odd.indptr) > 0))
    useful = useful[np.argsort(slack[useful] > NOISE, kind="stable")]
    is_odd = (rows.limits - rows.matrix @ (x > 0.5).astype(np.int64))[useful] % 2 == 1

    # A row causes a loss at each of its odd edges, and one of its own if it has slack.
    loose = np.flatnonzero(slack[useful] > NOISE)
    own = csr_array(
        (np.ones_like(loose), (loose, np.arange(len(loose)))), (len(useful), len(loose))
    )
    losses = np.concatenate([distance[fractional], slack[useful[loose]]])
    rising = np.argsort(losses, kind="stable")
    causes = hstack([odd[useful], own], format="csr")[:, rising].sorted_indices()
    groups = _eliminate(ints(causes.indptr), ints(causes.indices), is_odd, losses[rising])
    return [ints(useful[group]) for group in groups]


@kernel
def _eliminate(start: Ints, causes: Ints, is_odd: Flags, losses: Floats) -> list[Ints]:
    """Cancel each row's largest losses by earlier rows. Returns the rows of each good sum.

    Row r causes the losses `causes[start[r] : start[r + 1]]`, which rise.
    """
    pivot, trail = np.full(len(losses), NONE, np.int32), np.empty(len(is_odd), np.int32)
    member, work = np.zeros(len(is_odd), np.bool_), 0
    # For each row: the losses that it is left with, and the earlier rows that were added to it.
    left, added, groups = [causes[:0]][:0], [causes[:0]][:0], [causes[:0]][:0]
    for row in range(len(is_odd)):
        rest, count = causes[start[row] : start[row + 1]], 0
        while len(rest) and pivot[rest[-1]] != NONE:
            other = trail[count] = pivot[rest[-1]]
            work, count = work + len(rest) + len(left[other]), count + 1
            both = np.empty(len(rest) + len(left[other]), np.int32)
            rest = both[: _either(rest, left[other], both)]
            is_odd[row] ^= is_odd[other]
        if len(rest):
            pivot[rest[-1]] = row
        left.append(rest.copy())
        added.append(trail[:count].copy())
        if is_odd[row] and losses[rest].sum() < MOST_LOSS:
            member[row], count = True, 0
            for each in range(row, -1, -1):
                if member[each]:
                    member[each], trail[count], count = False, each, count + 1
                    for other in added[each]:
                        member[other] ^= True
            groups.append(trail[:count].copy())
        if work > MOST_WORK:
            break
    return groups


@subroutine
def _either(one: Ints, other: Ints, out: Ints) -> int:
    """Merge two rising arrays into `out`, less what they share. Returns how many are left."""
    i = j = count = 0
    while i < len(one) or j < len(other):
        if j == len(other) or (i < len(one) and one[i] < other[j]):
            out[count], count, i = one[i], count + 1, i + 1
        elif i == len(one) or other[j] < one[i]:
            out[count], count, j = other[j], count + 1, j + 1
        else:
            i, j = i + 1, j + 1
    return count
