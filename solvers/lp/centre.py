"""A point in the relative interior of a linear programme's optimal face: the *centre*.

A cut at one optimal vertex often just moves it to another nearby. A cut at the centre takes away
most of them at once, and it shows odd sets of thousands of vertices, which no single optimum does.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from tsp12.arrays import Flags, Floats, Longs, Table
from tsp12.solvers.base import Run
from tsp12.solvers.lp.highs import central_optimum
from tsp12.solvers.lp.parity import NOISE
from tsp12.solvers.lp.rows import Rows

#: Edges move in batches of about this many, since the time grows faster than their number.
BATCH = 3000
#: A path may end freely at a vertex whose dual is 0, so little is felt beyond so many of those.
REACH = 2


def centred(rows: Rows, objective: Longs, x: Floats, batches: Iterator[Longs], run: Run) -> Floats:
    """Move each batch of edges in turn to the middle of its optima, while the others stay."""
    x, columns = x.copy(), rows.matrix.tocsc()
    for moving in batches:
        x[moving] = 0
        matrix = columns[:, moving].tocsr()
        touched = np.flatnonzero(np.diff(matrix.indptr))
        limits = rows.slack(x)[touched].clip(0)
        x[moving] = central_optimum(matrix[touched], limits, objective[moving], run)
    return np.where(np.minimum(x, 1 - x) < NOISE / 10, x.round(), x)


def batches_near(
    sources: Table, edges: Table, free: Longs, has_dual: Flags, most: int
) -> Iterator[Longs]:
    """The `free` edges that lead to a vertex in `sources`, in batches that share no vertex.

    Of each connected part, it takes no more than the `most` that are nearest.
    """
    n, ends = len(has_dual), edges[free]
    lengths = 1 / n + (~has_dual[ends]).sum(axis=1) / 2
    network = csr_array((lengths, tuple(ends.T)), (n, n))
    starts = np.unique(sources)
    distance = dijkstra(network, directed=False, indices=starts, min_only=True)[ends].max(axis=1)
    near = distance < REACH + 1
    part = connected_components(
        csr_array((lengths[near], tuple(ends[near].T)), (n, n)), directed=False
    )[1][ends[near, 0]]
    order = np.lexsort((distance[near], part))
    first = part[order].searchsorted(part[order])
    kept = np.arange(len(order)) - first < most
    batch = (kept.cumsum()[first] // BATCH)[kept]
    return filter(len, np.split(free[near][order][kept], np.flatnonzero(np.diff(batch)) + 1))
