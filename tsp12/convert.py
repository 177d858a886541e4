"""Whatever a user holds, as an instance."""

import os
from collections.abc import Sequence

from tsp12.formats import read
from tsp12.formats.objects.dispatch import Kind, from_object
from tsp12.instance import Instance, in_order


def as_instance(
    obj: object,
    kind: Kind | None = None,
    *,
    ignore_weights: bool = False,
    directed: bool = False,
    columns: str | Sequence[str | int] | None = None,
) -> Instance:
    """Make an instance from a graph, a matrix, an edge list or a file, keeping its labels.

    >>> as_instance([("a", "b"), ("b", "c")]).labels
    ['a', 'b', 'c']

    Args:
        obj: A networkx, igraph or rustworkx graph; a dict from each vertex to its neighbours; a
            square matrix (numpy, scipy, pandas or nested lists) of costs 1 and 2, or of 0 and 1;
            pairs of labels, or triples that end in a cost; a DataFrame with columns such as
            `source` and `target`; the path of a file; or an `Instance`.
        kind: Settles what `obj` means, where an error asks for it: "matrix" or "edges" for a
            table, and "costs" or "pattern" (every edge is a 1-edge) for a graph's weights.
        ignore_weights: Take every listed edge as a 1-edge, whatever its weight or direction.
        directed: Read a digraph, in which the step from u to v may cost 1 and its reverse 2.
        columns: The two columns of an edge list that hold the ends, such as `("from", "to")` or
            `"from,to"`. Numbers count the columns from 1, unless they are a frame's labels.

    Returns:
        The instance. Its `labels` are what `obj` calls the vertices.

    Raises:
        InputError: `obj` is no (1,2)-TSP instance, or could mean two different ones.
    """
    if isinstance(obj, str | os.PathLike):
        return read(obj, ignore_weights=ignore_weights, directed=directed, columns=columns)
    return in_order(from_object(obj, kind, ignore_weights, directed, columns))
