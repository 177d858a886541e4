import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from tests.formats.samples import ADJACENCY, CITIES, COSTS, EDGES, GRAPH, assert_is_sample
from tsp12.convert import as_instance
from tsp12.errors import InputError

COSTED = [*((u, v, 1) for u, v in EDGES), (6, 7, 2)]
EVERY_PAIR = [(u + 1, v + 1, COSTS[u, v]) for v in range(7) for u in range(v)]
SAME_GRAPH = {
    "networkx": GRAPH,
    "both-directions": GRAPH.to_directed(),
    "complete-with-costs": nx.from_numpy_array(COSTS),
    "costs": COSTS,
    "adjacency": ADJACENCY,
    "booleans": ADJACENCY.astype(bool),
    "infinite-diagonal": np.where(COSTS, COSTS, np.inf),
    "nested-lists": COSTS.tolist(),
    "none-on-the-diagonal": [[cost or None for cost in row] for row in COSTS.tolist()],
    "sparse-array": scipy.sparse.csr_array(ADJACENCY),
    "sparse-matrix": scipy.sparse.lil_matrix(ADJACENCY),
    "sparse-costs": scipy.sparse.coo_array(COSTS),
    "frame": pd.DataFrame(COSTS, CITIES, CITIES),
    "frame-of-edges": pd.DataFrame(COSTED, columns=["from", "to", "cost"]),
    "edges": EVERY_PAIR,
    "edge-array": np.array(EVERY_PAIR, dtype=float),
    "edges-with-data": [(u, v, {"cost": cost}) for u, v, cost in COSTED],
    "neighbours": nx.to_dict_of_lists(GRAPH),
    "adjacency-view": GRAPH.adj,
}


@pytest.mark.parametrize("kind", SAME_GRAPH)
def test_every_kind_of_object_gives_the_same_graph_without_a_warning(kind, caplog):
    assert_is_sample(as_instance(SAME_GRAPH[kind]))
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("obj", "labels"),
    [
        (nx.grid_2d_graph(2, 2), [(0, 0), (0, 1), (1, 0), (1, 1)]),
        (nx.MultiGraph([("a", 1), ("a", 1), (1, frozenset())]), ["a", 1, frozenset()]),
        (nx.path_graph("xyz").edges, ["x", "y", "z"]),
        ([((0, 0), (0, 1)), ((0, 1), (1, 1))], [(0, 0), (0, 1), (1, 1)]),
        ([(1, "1"), ("1", 2)], [1, "1", 2]),
        (iter([(3, 1), (1, 2)]), [1, 2, 3]),
        ([(10**30, 1), (1, 10**30 + 1)], [10**30, 1, 10**30 + 1]),
        (np.array([["a", "b"], ["b", "c"]]), ["a", "b", "c"]),
        (SAME_GRAPH["frame"], CITIES),
        (pd.DataFrame(COSTS, columns=CITIES), CITIES),
    ],
)
def test_labels_are_kept(obj, labels):
    assert list(as_instance(obj).labels) == labels


def test_a_path_is_read_and_an_instance_is_passed_through(tmp_path):
    nx.write_graph6(GRAPH, tmp_path / "g.g6")
    instance = as_instance(tmp_path / "g.g6")
    assert_is_sample(instance)
    assert as_instance(instance) is instance


@pytest.mark.parametrize(
    ("obj", "edges"),
    [
        ([[0, 1, 1], [1, 2, 1], [1, 1, 2]], {"matrix": 3, "edges": 2}),
        (nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 1})]), {"costs": 1, "pattern": 2}),
        (scipy.sparse.csr_array([[0, 2, 0], [2, 0, 1], [0, 1, 0]]), {"costs": 1, "pattern": 2}),
    ],
)
def test_an_object_with_two_meanings_names_the_kinds_that_settle_it(obj, edges):
    with pytest.raises(InputError) as refusal:
        as_instance(obj)
    for kind, m in edges.items():
        assert f'kind="{kind}"' in str(refusal.value)
        assert as_instance(obj, kind).m == m


def test_weights_that_are_no_costs_are_ignored_with_a_warning(caplog):
    assert as_instance(nx.karate_club_graph()).m == 78
    [message] = caplog.messages
    assert "weights are ignored" in message


def test_gaps_in_the_numbers_of_an_edge_list_are_pointed_out(caplog):
    assert as_instance([(0, 1), (1, 5)]).n == 3
    assert "Instance.from_edges" in caplog.text


def test_the_callers_sparse_matrix_is_left_as_it_was():
    matrix = scipy.sparse.csr_array(([1, 1, 0], [1, 0, 2], [0, 1, 3, 3]), shape=(3, 3))
    assert (as_instance(matrix).m, matrix.nnz) == (1, 3)


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        (None, "not NoneType"),
        ([], "at least 3 vertices"),
        (nx.path_graph(2), "at least 3 vertices"),
        (nx.DiGraph([(0, 1), (1, 2)]), r"edge \(0, 1\) has no reverse"),
        (nx.from_numpy_array(3 * COSTS), "cost 3 is not 1 or 2"),
        ([1, 2, 3], "row 0: expected an edge"),
        ([(0, 1), (1, 2, 1)], "row 1: it has 3 items"),
        ([(0, 1), (1, None)], "edge 1: a vertex is None"),
        ([([0], [1]), ([1], [2])], "hashable"),
        ([(0, 1, 1), (1, 2, 5)], "edge 1: cost 5 is not 1 or 2"),
        ([(0, 1, 1), (1, 2, 1), (2, 3, 1), (1, 0, 2)], "edge 3: asymmetric"),
        ({"a": 5}, "vertex 'a': expected a list of neighbours"),
        ({"Bern": "Basel", "Basel": "Chur", "Chur": "Bern"}, "vertex 'Bern': expected a list"),
        ({"nodes": [0, 1, 2], "edges": [(0, 1), (1, 2)]}, "this dict is a record"),
        ({0: (0.5, 0.25), 1: (0.75, 0.5), 2: (0, 1)}, "0.5 is no vertex"),
        ({"source": [0, 1, 2], "target": [1, 2]}, "different lengths"),
        (np.random.default_rng(0).random((6, 2)), "edge 0: .* points are no instance"),
        (pd.DataFrame({"u": ["a", "b", "c"], "v": ["b", pd.NA, "a"]}, dtype=object), "is <NA>"),
        (pd.DataFrame({"u": [1, 2, 3], "v": [2, None, 1]}, dtype="Int64"), "edge 1: a vertex is"),
        (pd.DataFrame(COSTED, columns=["id", "left", "right"]), "which columns hold the ends"),
        (np.ones((4, 5)), r"square, and its shape is \(4, 5\)"),
        (np.ones((3, 3, 3)), r"shape \(3, 3, 3\)"),
        (3 * COSTS, r"matrix\[0, 1\]: cost 3 is not 1 or 2"),
        (np.full((4, 4), np.nan), r"matrix\[0, 1\]: cost nan"),
        (np.triu(ADJACENCY), r"asymmetric: entry \(0, 1\)"),
        (np.array([[0, 1, 2], [2, 0, 1], [2, 1, 0]]), r"asymmetric: entry \(0, 1\)"),
        (scipy.sparse.csr_array(np.triu(ADJACENCY)), r"asymmetric: entry \(0, 1\)"),
        (pd.DataFrame(COSTS, CITIES, [*CITIES[1:], CITIES[1]]), "has no column of that name"),
    ],
)
def test_an_unusable_object_is_refused_with_place_and_cause(obj, message):
    with pytest.raises(InputError, match=message):
        as_instance(obj)


@pytest.mark.parametrize("name", ["distance", "length", "cost", "Weight", "edge_weight", "w"])
def test_costs_are_found_under_their_usual_names(name, caplog):
    assert_is_sample(as_instance(nx.from_numpy_array(COSTS, edge_attr=name)))
    assert_is_sample(as_instance([(u, v, {name: cost}) for u, v, cost in EVERY_PAIR]))
    assert_is_sample(as_instance(pd.DataFrame(EVERY_PAIR, columns=["a", "b", name])))
    assert caplog.messages == []


def test_numbers_on_edges_that_are_ignored_are_named(caplog):
    assert as_instance(nx.from_numpy_array(COSTS, edge_attr="year")).m == 21
    assert "ignored the numbers 'year' on edges" in caplog.text


def test_a_frame_is_read_by_the_names_of_its_columns():
    frame = pd.DataFrame(COSTED, columns=["source", "target", "cost"]).assign(layer=2, note="x")
    for columns in (["cost", "source", "target"], ["layer", "note", "target", "cost", "source"]):
        assert_is_sample(as_instance(frame[columns]))
        assert_is_sample(as_instance(frame[columns].to_dict("list")))
    assert as_instance(frame[["source", "target", "layer"]]).m == 8
    assert as_instance(frame[["source", "target", "cost", "layer"]][:4]).m == 4


@pytest.mark.parametrize(
    ("obj", "m"),
    [
        ([(0, 1, 5), (1, 2, 2), (2, 3, 0.5), (3, 0, 1)], 4),
        (nx.from_numpy_array(3 * COSTS), 21),
        (nx.DiGraph([(0, 1), (1, 2)]), 2),
        (5 * ADJACENCY, 7),
        (np.triu(ADJACENCY), 7),
        (scipy.sparse.csr_array(np.triu(ADJACENCY)), 7),
        (pd.DataFrame({"u": [0, 1], "v": [1, 2], "weight": [3.5, 2]}), 2),
    ],
)
def test_weights_and_directions_are_ignored_on_request(obj, m):
    with pytest.raises(InputError, match="ignore_weights"):
        as_instance(obj)
    assert as_instance(obj, ignore_weights=True).m == m


def test_an_igraph_keeps_its_names_costs_and_isolated_vertices():
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.Adjacency(ADJACENCY.tolist(), mode="undirected")
    graph.vs["name"] = CITIES
    assert_is_sample(as_instance(graph))
    assert as_instance(graph).labels == CITIES
    assert_is_sample(as_instance(igraph.Graph.Weighted_Adjacency(COSTS.tolist())))
    with pytest.raises(InputError, match=r"edge \(0, 1\) has no reverse"):
        as_instance(igraph.Graph([(0, 1), (1, 2)], directed=True))


def test_a_rustworkx_graph_is_labelled_by_its_node_indices():
    rustworkx = pytest.importorskip("rustworkx")
    assert_is_sample(as_instance(rustworkx.PyGraph.from_adjacency_matrix(COSTS.astype(float))))
    graph = rustworkx.generators.cycle_graph(5)
    graph.remove_node(1)
    assert (as_instance(graph).labels, as_instance(graph).m) == ([0, 2, 3, 4], 3)
    with pytest.raises(InputError, match="has no reverse"):
        as_instance(rustworkx.generators.directed_path_graph(3))


@pytest.mark.parametrize("graph", [nx.petersen_graph(), nx.complete_graph(4), nx.star_graph(4)])
@pytest.mark.parametrize("ignore_weights", [False, True])
def test_lists_of_neighbours_in_turn_are_not_taken_for_weighted_edges(graph, ignore_weights):
    instance = as_instance([list(graph[v]) for v in graph], ignore_weights=ignore_weights)
    assert instance.edges().tolist() == sorted(map(sorted, graph.edges))


def test_two_neighbours_of_each_vertex_could_be_edges():
    ring = nx.cycle_graph(6)
    with pytest.raises(InputError, match='kind="edges"'):
        as_instance([list(ring[v]) for v in ring])


def test_a_column_of_digits_names_the_same_vertices_as_a_column_of_numbers(caplog):
    instance = as_instance(pd.DataFrame({"source": [1, 2, 3, 4], "target": list("2341")}))
    assert (list(instance.labels), instance.m, caplog.messages) == ([1, 2, 3, 4], 4, [])
    assert as_instance([(1, "2"), (2, "3")]).n == 4
    assert "differ only in type" in caplog.text


def test_an_igraph_whose_names_cannot_be_labels_is_numbered():
    ring = pytest.importorskip("igraph").Graph.Ring(4)
    ring.vs["name"] = [[v] for v in range(4)]
    assert (list(as_instance(ring).labels), as_instance(ring).m) == ([0, 1, 2, 3], 4)
