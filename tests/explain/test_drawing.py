import xml.etree.ElementTree as ET
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from tsp12 import formats
from tsp12.arrays import pairs
from tsp12.cli import main
from tsp12.explain.directed import paluch_stages, pez_stages
from tsp12.explain.layout import place_vertices, route_edge
from tsp12.explain.panels import stages
from tsp12.explain.tours import best_near, tour_stages
from tsp12.generators.registry import generate
from tsp12.instance import Instance, Planted
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.registry import find_solver

SQUARE_AND_TRIANGLE = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 4)]


def run(instance, name, **options):
    solver = find_solver(name)
    return run_solver(instance, solver, solver.configure(options), seed=1)


@pytest.mark.parametrize(
    ("name", "colours"), [("amp76", 3), ("amp87", 4), ("py76", 1), ("py119", 1)]
)
@pytest.mark.parametrize("ties", ["fixed", "random"])
def test_each_panel_shows_the_structure_that_the_solver_built(name, colours, ties):
    instance = generate(f"tight-{name}", n=36)
    _, trace = run(instance, name, start="planted", ties=ties)
    ones, cover, matching, *classes = stages(instance, trace)

    assert ones.strokes["1-edge"] == set(map(tuple, instance.edges().tolist()))
    assert cover.strokes["1-edge"] == {tuple(sorted(e)) for e in instance.planted.cover.tolist()}
    assert nx.is_matching(nx.Graph(ones.strokes["1-edge"]), matching.strokes["edge of M"])
    assert len(classes) == colours
    for stage in classes:
        kept = stage.strokes["edge of C, kept"] | stage.strokes["edge of M, kept"]
        assert f"\n{instance.n - len(kept)} paths" in stage.title


def test_a_lone_square_shows_a_half_edge_along_one_of_its_sides():
    instance = Instance.from_edges(7, SQUARE_AND_TRIANGLE)
    _, trace = run(instance, "amp76")
    matching = list(stages(instance, trace))[2]
    ((holder, towards),) = matching.strokes["half-edge"]
    assert trace.mate[holder] == holder
    assert {holder, towards} in map(set, SQUARE_AND_TRIANGLE[:4])
    assert matching.title.endswith("2 edges, 1 half-edge, 2 unmatched")


def test_the_cycles_of_the_cover_are_drawn_round_and_apart():
    instance = Instance.from_edges(7, SQUARE_AND_TRIANGLE)
    points = place_vertices(instance.graph, run(instance, "amp76")[1].cover.edges())
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    assert [distance[edge] for edge in SQUARE_AND_TRIANGLE] == pytest.approx([1] * 7, abs=0.35)
    assert distance[:4, 4:].min() > 1


def test_an_edge_bends_round_a_vertex_in_its_way_and_not_otherwise():
    points = np.array([[0.0, 0], [1, 0], [2, 0], [0, 5]])
    assert np.linalg.norm(route_edge(points, 0, 2) - points[1], axis=1).min() >= 0.33
    assert not route_edge(points, 0, 3)[:, 0].any()


@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2), (2, 3), (3, 0)], [(0, 1), (0, 2), (0, 3)]])
def test_explain_draws_empty_hamiltonian_and_star_graphs(tmp_path, edges):
    formats.write(Instance.from_edges(4, edges), tmp_path / "g.json")
    assert main(["explain", str(tmp_path / "g.json"), "-o", str(tmp_path / "g.svg")]) == 0
    assert "The tour" in (tmp_path / "g.svg").read_text()


def test_explain_keeps_labels_as_text_and_repeats_itself_exactly(tmp_path):
    (tmp_path / "g.csv").write_text("from,to\n$\\x$,<b>\n<b>,a--b\na--b,$\\x$\na--b,図\n", "utf-8")
    for name in ("a.svg", "b.svg"):
        assert main(["explain", str(tmp_path / "g.csv"), "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert {"$\\x$", "<b>", "a--b", "図"} <= set(ET.parse(tmp_path / "a.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("n", "arguments", "cause"),
    [
        (5, ["-o", "g.svg", "--around", "5"], "there is no vertex '5'"),
        (5, ["-o", "g.json"], "end the name in .svg"),
        (5, ["-o", "g.svg", "--set", "start=planted"], "plants no"),
        (5, ["-o", "g.svg", "--solver", "amp67"], "unknown solver"),
    ],
)
def test_explain_refuses_in_one_line(tmp_path, monkeypatch, capsys, n, arguments, cause):
    monkeypatch.chdir(tmp_path)
    formats.write(Instance.from_edges(n, [(0, 1)]), "g.json")
    assert main(["explain", "g.json", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert formats.read("g.json").n == n


def test_the_stars_have_a_panel_after_the_colours_and_the_second_matching():
    cycles = [
        (0, 1),
        (1, 2),
        (2, 3),
        (3, 4),
        (4, 0),
        (5, 6),
        (6, 7),
        (7, 5),
        (8, 9),
        (9, 10),
        (10, 8),
    ]
    matching = [(1, 9), (2, 3), (4, 5), (6, 7), (8, 10)]
    instance = Instance.from_edges(11, [*cycles, *matching, (7, 10), (0, 5)])
    instance = replace(instance, planted=Planted(pairs(cycles), pairs(matching)))
    solver = find_solver("amp76")
    _, trace = run_solver(instance, solver, solver.configure({"start": "planted"}))
    *_, colour, second, stars = stages(instance, trace)
    assert (colour.title, stars.title) == ("Colour 3\n2 paths", "The stars\n1 path, chosen")
    assert second.title.startswith("A second matching")
    assert stars.strokes["edge of M, kept"] <= second.strokes["edge of M"]
    assert len(stars.strokes["edge of C, kept"] | stars.strokes["edge of M, kept"]) == 10


@pytest.mark.parametrize("ties", ["fixed", "random"])
def test_the_panels_of_pez43_show_the_arcs_that_it_kept(ties):
    arcs = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 3), (5, 4), (6, 3), (5, 7), (7, 5), (7, 8)]
    instance = Instance.from_arcs(9, arcs)
    result, trace = run(instance, "pez43", ties=ties)
    ones, chosen, *classes, best = pez_stages(instance, trace)
    assert ones.strokes["1-arc"] == chosen.strokes["1-arc"] == set(arcs)
    assert classes[2].strokes["arc, kept"] - set(arcs[:3]) == {(6, 3), (5, 4), (7, 8)}
    assert best.title.endswith(f"{result.details['paths']} paths")


@pytest.mark.parametrize("ties", ["fixed", "random"])
def test_the_panels_of_paluch54_show_the_sum_and_its_flips(ties):
    arcs = {(0, 1), (1, 0), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)}
    instance = Instance.from_arcs(6, list(arcs))
    result, trace = run(instance, "paluch54", ties=ties)
    _, matching, cover, total, flips, first, _ = paluch_stages(instance, trace)
    (tour,) = tour_stages(instance, result, best_near(instance, result, 10))
    assert matching.strokes["arc of M"] == {(0, 1), (1, 0), (2, 3), (4, 5)}
    assert cover.title == "Cover F\n5 arcs, 1 guarded digon"
    assert cover.strokes["1-arc"] == arcs - {(2, 3)}
    assert total.strokes["doubled arc"] == {(0, 1), (4, 5)}
    assert flips.strokes["flipped arc"] == first.strokes["arc, kept"] == tour.strokes["1-arc"]
    assert flips.strokes["arc, cut"] == {(2, 0), (5, 3)}


def test_a_long_edge_bends_into_the_panel_and_not_over_its_title():
    points = np.array([[0.0, 3], [3, 3], [6, 3], [3, 0]])
    assert route_edge(points, 0, 2)[:, 1].max() == 3


def test_the_arcs_of_a_digon_are_drawn_apart():
    points = np.array([[0.0, 0], [1, 0], [0, 1]])
    there, back = route_edge(points, 0, 1, aside=True), route_edge(points, 1, 0, aside=True)
    assert there[16, 1] == -back[16, 1] > 0.1


def test_a_digraph_is_drawn_with_pez43(tmp_path):
    (tmp_path / "d.txt").write_text("a b\nb c\nc b\nc d\n")
    assert (
        main(["explain", str(tmp_path / "d.txt"), "--directed", "-o", str(tmp_path / "d.svg")]) == 0
    )
    assert "pez43 on d" in (tmp_path / "d.svg").read_text()
