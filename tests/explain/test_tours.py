"""Any solver's tour beside an optimal one, whole or near a place where it loses."""

import sys
import xml.etree.ElementTree as ET
from dataclasses import replace

import pytest
import yaml

from tests.explain.test_drawing import run
from tsp12 import formats
from tsp12.cli import main
from tsp12.explain.panels import Stage
from tsp12.explain.tours import best_near, tour_stages
from tsp12.explain.window import SIZE, cropped, neighbourhood
from tsp12.generators.registry import generate
from tsp12.instance import Instance
from tsp12.result import Result

SWAP = "def solve(instance, at: int = 1):\n    t = list(range(instance.n))\n"
SWAP += "    t[at], t[at + 1] = t[at + 1], t[at]\n    return t\n"


def ring(n, directed=False):
    make = Instance.from_arcs if directed else Instance.from_edges
    return make(n, [(v, (v + 1) % n) for v in range(n)])


def result_of(instance, tour):
    return Result(instance="", solver="", n=instance.n, m=instance.m, status="ok", tour=tour)


@pytest.fixture
def explain(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "swap.py").write_text(SWAP)

    def texts(instance, *arguments):
        formats.write(instance, "g.json")
        assert main(["explain", "g.json", *arguments, "-o", "g.svg"]) == 0
        return {text.strip() for text in ET.parse("g.svg").getroot().itertext()}

    return texts


@pytest.mark.parametrize(
    ("directed", "twos", "lacked"),
    [(False, {(0, 2), (1, 3)}, {(0, 1), (2, 3)}), (True, {(0, 2), (2, 1), (1, 3)}, None)],
)
def test_the_two_tours_show_their_2_edges_and_where_they_differ(directed, twos, lacked):
    instance, word = ring(6, directed), "arc" if directed else "edge"
    result = result_of(instance, [0, 2, 1, 3, 4, 5])
    own, best = tour_stages(instance, result, best_near(instance, result, 10))
    assert own.title == f"The tour\ncost {6 + len(twos)} = 6 + {len(twos)}"
    assert best.title == "An optimal tour\ncost 6 = 6 + 0"
    assert (own.strokes[f"2-{word}"], best.strokes[f"2-{word}"]) == (twos, set())
    assert own.marked[f"end of a 2-{word}"] == {0, 1, 2, 3}
    assert best.strokes[f"1-{word} of this tour only"] == (lacked or {(0, 1), (1, 2), (2, 3)})


def test_a_tour_is_not_called_optimal_without_a_bound_that_meets_it():
    instance = generate("geometric", n=300, degree=5)
    result = run(instance, "greedy")[0]
    best = best_near(instance, result, 1e-9)
    assert best.lower_bound < best.cost <= result.cost
    assert tour_stages(instance, result, best)[-1].title.startswith("The best found (bound ")


def test_a_planted_tour_serves_when_there_is_no_time_to_find_one():
    instance = generate("ring", n=300, against="3opt")
    best = best_near(instance, run(instance, "greedy")[0], 1e-9)
    assert (best.cost, best.optimal) == (instance.n, True)


def test_the_neighbourhood_is_where_the_tour_loses_and_not_where_any_tour_must():
    path = Instance.from_edges(500, [(v, v + 1) for v in range(499)])
    result = result_of(path, [*range(300), 301, 300, *range(302, 500)])
    tours = tour_stages(path, result, best_near(path, result, 10))
    window = neighbourhood(path.graph, tours)
    assert len(set(window)) == SIZE
    assert {299, 300, 301, 302} <= set(window)


def test_an_edge_that_leaves_the_window_is_a_loose_end_unless_it_is_one_of_a_crowd():
    few = Stage("", {"2-edge": {(7, 8), (8, 20)}, "other 1-edge": {(7, 21)}})
    crowd = replace(few, strokes={"1-edge": {(7, v) for v in range(8, 20)}})
    (few, crowd), anchors = cropped([few, crowd], [7, 8])
    assert few.strokes == {"2-edge": {(0, 1), (1, 2)}, "other 1-edge": set()}
    assert (crowd.strokes, anchors) == ({"1-edge": {(0, 1)}}, [1])


def test_a_function_is_drawn_near_its_mistake_or_near_a_chosen_vertex(explain):
    arguments = ring(200), "--solver", "swap.py:solve", "--set", "at=150"
    assert {"cost 202 = 200 + 2", "2. An optimal tour", "150", "151"} <= explain(*arguments)
    texts = explain(*arguments, "--around", "20")
    assert "30 of 200 vertices, around 20" in texts
    assert "150" not in texts


def test_a_label_may_stand_for_a_program_or_for_a_built_in_solver(explain, tmp_path):
    solvers = [
        {
            "label": "odd",
            "command": [sys.executable, "-c", "print(1, 3, 2, 4, 5, 6)", "{instance}"],
        },
        {"label": "stars", "solver": "amp76", "options": {"finish": "stars"}},
    ]
    (tmp_path / "c.yaml").write_text(yaml.safe_dump({"solvers": solvers}))
    assert "cost 8 = 6 + 2" in explain(ring(6), "--solver", "odd", "--configfile", "c.yaml")
    texts = explain(ring(6), "--solver", "stars", "--configfile", "c.yaml")
    assert "1. The 1-edges" in texts
    assert any(text.startswith("stars on") for text in texts)


def test_a_solver_that_fails_is_named_in_one_line(explain, capsys):
    formats.write(ring(5), "g.json")
    arguments = ["g.json", "--solver", "swap.py:solve", "--set", "at=9", "-o", "g.svg"]
    assert main(["explain", *arguments]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "swap.py:solve: IndexError" in line
