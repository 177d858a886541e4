"""The largest instance makes graphs with more arcs than a signed 32-bit offset can count."""

import numpy as np
import pytest

from tests.solvers.matching.matchings import blossoms, size_of
from tsp12.graph import Graph
from tsp12.instance import MAX_EDGES, MAX_VERTICES
from tsp12.solvers.graphs.links import no_links
from tsp12.solvers.matching.blossom import augment, maximum_matching
from tsp12.solvers.matching.two_matching import _gadget
from tsp12.solvers.matching.wide import WideGraph


def test_the_gadget_of_the_largest_instance_fits_its_arrays():
    triangle = Graph.from_edges(3, [(0, 1), (1, 2), (2, 0)])
    gadget, mate = _gadget(triangle, no_links(3))
    assert (len(mate), len(gadget.indices)) == (2 * 3 + 2 * 3, 10 * 3)
    # Cutting a triangle adds two vertices, and takes away an edge.
    n, m = MAX_VERTICES + 2 * MAX_EDGES // 3, MAX_EDGES
    assert np.iinfo(gadget.indptr.dtype).max >= 10 * m
    assert np.iinfo(gadget.indices.dtype).max >= 2 * n + 2 * m


@pytest.mark.parametrize("first", [2**31 - 40, 10 * MAX_EDGES - 1000])
@pytest.mark.parametrize("passes", [10**6, 0], ids=["forest", "phases"])
def test_both_searches_read_rows_beyond_the_signed_range(first, passes, tmp_path):
    """A small graph's rows lie at the end of a file that is otherwise one hole."""
    indices = np.memmap(tmp_path / "arcs", np.int32, "w+", shape=first + 1000)
    for seed in range(30):
        graph, mate = blossoms(seed)
        indices[first : first + len(graph.indices)] = graph.indices
        wide = WideGraph(graph.indptr.astype(np.uint32) + np.uint32(first), np.asarray(indices))
        augment(wide, mate, graph.n, graph.n, passes)
        assert size_of(graph, mate) == size_of(graph, maximum_matching(graph))
    (tmp_path / "arcs").unlink()
