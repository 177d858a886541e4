"""One small graph in every format. Vertex 7 is isolated."""

import networkx as nx
import numpy as np

N = 7
EDGES = [(1, 2), (1, 3), (2, 3), (2, 5), (3, 4), (4, 5), (5, 6)]
CITIES = ["Zürich", "New York", "Köln", "Paris", "São Paulo", "Oslo", "Bern"]

GRAPH = nx.empty_graph(range(1, N + 1))
GRAPH.add_edges_from(EDGES)
ADJACENCY = nx.to_numpy_array(GRAPH, dtype=int)
COSTS = 2 - ADJACENCY - 2 * np.eye(N, dtype=int)


def edge_rows(pattern):
    return "".join(pattern.format(u, v) + "\n" for u, v in EDGES)


def table(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def explicit(layout, weights, n=N):
    return (
        f"NAME : x\nTYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}EOF\n"
    )


def hcp(body, layout="EDGE_LIST", n=N):
    return f"TYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_FORMAT : {layout}\nEDGE_DATA_SECTION\n{body}"


def market(kind, body):
    return f"%%MatrixMarket matrix {kind}\n% a comment\n{body}"


#: Texts whose vertices are labelled 1..7.
NUMBERED = {
    "hcp": hcp(edge_rows("{} {}") + "-1\nEOF\n"),
    "hcp-adjacency": hcp("1 2 3 -1\n2 3 5 -1\n4 3\n5 -1\n5 6 -1\n7 -1\n-1\nEOF\n", "ADJ_LIST"),
    "tsp": explicit("FULL_MATRIX", table(COSTS)),
    "dimacs": "c a comment\np edge 7 7\n" + edge_rows("e {} {}"),
    "mtx": market("coordinate pattern symmetric", "7 7 7\n" + edge_rows("{1} {0}")),
    "mtx-general": market(
        "coordinate real general", "7 7 14\n" + edge_rows("{0} {1} 1\n{1} {0} 1")
    ),
    "mtx-array": market("array integer general", "7 7\n" + table(COSTS.reshape(-1, 1))),
    "sizes": "7 7\n" + edge_rows("{} {}"),
    "sizes-costs": "7 8\n" + edge_rows("{} {} 1") + "1 4 2\n",
    "snap": "# Nodes: 7 Edges: 7\n# FromNodeId\tToNodeId\n" + edge_rows("{}\t{}"),
    "costs": edge_rows("{} {} 1") + "6 7 2\n",
    "header-costs": "from to cost\n" + edge_rows("{} {} 1") + "6 7 2\n",
    "cost-matrix": table(COSTS),
    "adjacency-matrix": table(ADJACENCY),
    "labelled-matrix": table([["x", *range(1, 8)], *([v, *COSTS[v - 1]] for v in range(1, 8))]),
}
#: Texts whose vertices are 0..6.
PACKED = {
    "graph6": nx.to_graph6_bytes(GRAPH).decode(),
    "graph6-bare": nx.to_graph6_bytes(GRAPH, header=False).decode(),
    "sparse6": nx.to_sparse6_bytes(GRAPH, header=False).decode(),
    "json": '{"format": "tsp12-instance", "version": 1, "n": 7,\n'
    f'"edges": {[[u - 1, v - 1] for u, v in EDGES]}\n}}\n',
}
SAMPLES = NUMBERED | PACKED


def assert_is_sample(instance):
    assert instance.n == N
    assert (instance.edges() + 1).tolist() == [list(edge) for edge in EDGES]
