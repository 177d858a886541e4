"""Results of the first release lack three columns, and must be reported as honestly as can be."""

from dataclasses import replace

import pytest

import tsp12
from tests.analysis.tables import cells, experiment, old, run, sentences
from tsp12.analysis.exhibits import findings
from tsp12.analysis.exhibits.coverage import instances


def store(folder, name, edges, **stated):
    (folder / "instances").mkdir(exist_ok=True)
    instance = replace(tsp12.Instance.from_edges(100, edges, name), **stated)
    tsp12.write(instance, folder / "instances" / f"{name}.json")


def said(made):
    return " ".join(sentences(made))


def test_copies_are_found_from_the_instance_files(tmp_path):
    rows = [old(run("amp76", name, m=1)) for name in "xyz"]
    assert "3 instances could not be checked for copies" in said(experiment(tmp_path, rows))
    for name, edge in {"x": (0, 1), "y": (1, 0), "z": (0, 2)}.items():
        store(tmp_path, name, [edge])
    made = experiment(tmp_path, rows)
    assert len(made.cases) == 2
    assert "y is the same graph as x" in said(made)
    assert "could not be checked" not in said(made)


def test_only_a_built_in_solvers_guarantee_is_proved(tmp_path):
    rows = [old(run("mine", algorithm="greedy")), old(run("greedy", algorithm="my.py:f"))]
    shown = cells(findings.headline_table(experiment(tmp_path, rows)))
    assert shown["Solver"] == ["greedy", "mine"]
    assert shown["Guarantee"] == ["3/2 (claimed)", "3/2 = 1.5000"]


@pytest.mark.parametrize(
    ("columns", "proof"),
    [
        ({"cost": 100, "optimum": 100}, "Hamiltonian cycle"),
        ({"lower_bound": 110}, "solver amp76"),
        ({"lp_bound": 109.5}, "subtour LP"),
        ({"lower_bound": 105}, "not recorded"),
        ({"lower_bound": 110, "algorithm": "my.py:f"}, "unknown"),
        ({"lower_bound": 110, "algorithm": "my.py:f", "lp_bound": 110}, "subtour LP"),
    ],
)
def test_the_proof_of_an_optimum_is_named_where_the_rows_show_it(tmp_path, columns, proof):
    made = experiment(tmp_path, [old(run("amp76", **{"cost": 110, "optimum": 110} | columns))])
    assert cells(instances.optimum_table(made))["Optimum from"] == [proof]


def test_a_users_bound_proves_no_optimum(tmp_path):
    claimed = {"cost": 120, "optimum": 120, "best_bound": 120}
    rows = [run("mine", lower_bound=120, **claimed), run("amp76", lower_bound=110, **claimed)]
    made = experiment(tmp_path, map(old, rows))
    assert cells(findings.headline_table(made))["Mean ratio to bound"] == ["1.0909"] * 2
    assert "may rest on a user's claim" in said(made)


@pytest.mark.parametrize(("name", "basis"), [("mine", "bound"), ("tree(n=100)", "optimum")])
def test_an_optimum_that_a_users_file_states_is_a_claim(tmp_path, name, basis):
    store(tmp_path, name, [(0, 1)], optimum=199)
    made = experiment(tmp_path, [old(run("greedy", name, 199, 199, lower_bound=150))])
    assert made.cases["basis"].tolist() == [basis]
