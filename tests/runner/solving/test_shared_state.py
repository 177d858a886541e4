"""Whatever a user's solver does to what it is given, no score and no other run changes."""

import json
from pathlib import Path

import numpy as np
import pytest

import tsp12
from tests.runner.support import plan_for, run_steps, runs
from tsp12.cli import main
from tsp12.runner.solving.plugins import load_family
from tsp12.solvers.registry import SOLVERS

OWN = """
import numpy as np
import tsp12

def plain(instance):
    return np.arange(instance.n)

def vandal(instance, notes=[]):
    assert not notes
    notes.append("was here")
    if instance.directed:
        instance.digraph.arcs[:, 1] = (instance.digraph.arcs[:, 0] + 1) % instance.n
    else:
        instance.graph.indices[:] = (instance.graph.tails() + 1) % instance.n
    for part in vars(instance.planted).values():
        if part is not None:
            part[:] = 0
    if instance.labels:
        instance.labels.reverse()
    return np.arange(instance.n)

vandal.takes_digraphs = plain.takes_digraphs = True

def shuffled(instance):
    near = instance.digraph.successors if instance.directed else instance.graph.neighbours
    for v in range(instance.n):
        np.random.default_rng(v).shuffle(near(v))
    return instance

def shuffler(instance):
    return tsp12.solve(shuffled(instance), "3opt", time_limit=5).tour

def family():
    return shuffled(tsp12.generate("gnp", n=30, degree=5))
"""


@pytest.fixture(autouse=True)
def own_file(empty_folder):
    Path("own.py").write_text(OWN)


def contents(instance):
    planted = [part.tolist() for part in vars(instance.planted).values() if part is not None]
    return instance.arcs().tolist(), planted, list(instance.labels or ())


@pytest.mark.parametrize(
    "make",
    [
        lambda: tsp12.generate("tight-amp76", n=24),
        lambda: tsp12.generate("directed-gnp", n=20, degree=2),
        lambda: tsp12.as_instance([("a", "c"), ("c", "b"), ("b", "d")]),
    ],
)
def test_the_callers_instance_and_the_score_are_untouched(make):
    instance = make()
    found, honest = tsp12.solve(instance, "own.py:vandal"), tsp12.solve(make(), "own.py:plain")
    assert (found.cost, found.labelled_tour) == (honest.cost, honest.labelled_tour)
    assert contents(instance) == contents(make())


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_built_in_solver_gets_no_copy_and_needs_none(solver):
    for family in ("tight-amp76", "tight-3opt", "tight-pez43"):
        instance = tsp12.generate(family, n=24)
        before = contents(instance)
        planted = {"start": "planted"} if solver in family else {}
        tsp12.solve(instance, solver, time_limit=0.05, **planted)
        assert contents(instance) == before


def test_a_solver_may_shuffle_the_neighbours_and_then_hand_the_instance_on():
    instance = tsp12.generate("gnp", n=200, degree=4)
    assert tsp12.solve(instance, "own.py:shuffler").tour == tsp12.solve(instance, "3opt").tour


def test_shuffled_arcs_and_neighbours_are_sorted_again():
    sorted_graph = tsp12.generate("gnp", n=30, degree=5)
    assert tsp12.as_instance(sorted_graph) is sorted_graph
    family = load_family("own.py:family")
    assert contents(family.generate(family.configure({}))) == contents(sorted_graph)
    digraph = tsp12.generate("directed-gnp", n=30, degree=5)
    before = contents(digraph)
    np.random.default_rng(0).shuffle(digraph.digraph.arcs)
    assert contents(tsp12.as_instance(digraph)) == before


def test_in_an_experiment():
    families = [{"family": "gnp", "parameters": {"n": [12, 14], "degree": 3}}]
    solvers = [{"solver": f"own.py:{name}", "label": name} for name in ("vandal", "plain")]
    run_steps(plan_for(families=families, solvers=solvers))
    costs = runs().pivot(index="instance", columns="solver", values="cost")
    assert set(runs().status) == {"ok"}
    assert list(costs.vandal) == list(costs.plain)


def test_in_a_sweep(capsys):
    def rows(first):
        solvers = ["--solver", f"own.py:{first}", "--solver", "3opt", "--set", "ties=fixed"]
        assert main(["sweep", "one.g6", *solvers, "--cores", "1", "--json"]) == 0
        return [json.loads(line) | {"solver": ""} for line in capsys.readouterr().out.splitlines()]

    tsp12.write(tsp12.generate("gnp", n=9, degree=3), "one.g6")
    assert rows("vandal") == rows("plain")


def test_in_a_hunt():
    def catch(name):
        assert main(["hunt", "--solver", f"own.py:{name}", "--steps", "40", "-o", "a.json"]) == 0
        return contents(found := tsp12.read("a.json")), found.optimum

    assert catch("vandal") == catch("plain")
