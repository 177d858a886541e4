import shutil

import networkx as nx
import pytest

import tsp12
from tests.runner.support import ROOT
from tsp12.analysis.features import features_of, write_features


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_the_features_are_those_of_networkx(seed, directed):
    given = nx.gnm_random_graph(30, 3 * seed, seed=seed, directed=directed)
    graph = given.to_undirected()
    degrees = [degree for _, degree in graph.degree]
    right = {
        "min_degree": min(degrees),
        "max_degree": max(degrees),
        "leaves": degrees.count(1),
        "components": nx.number_connected_components(graph),
        "cut_vertices": len(list(nx.articulation_points(graph))),
        "bridges": len(list(nx.bridges(graph))),
        "triangles": sum(nx.triangles(graph).values()) // 3,
        "digons": sum(given.has_edge(w, v) for v, w in given.edges) // 2 if directed else None,
    }
    found = features_of(tsp12.as_instance(given, directed=directed))
    assert {name: found[name] for name in right} == right


@pytest.mark.parametrize("release", ["f94010d", "9b86f7d", "3f737a8"])
def test_an_older_folder_gets_them_from_its_instances(release, tmp_path):
    stored = ROOT / "tests" / "released" / release / "experiment" / "results" / "released"
    runs = tsp12.load_results(stored)
    for file, triangles in set(zip(runs["instance_file"], runs["triangles"], strict=True)):
        assert triangles == features_of(tsp12.read(stored / file))["triangles"]
    assert runs["triangles"].max() > 0

    copy = shutil.copytree(stored, tmp_path / "copy")
    write_features(copy, runs["instance_file"])
    shutil.rmtree(copy / "instances")
    assert tsp12.load_results(copy).equals(runs)
