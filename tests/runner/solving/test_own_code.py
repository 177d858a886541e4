"""What a user's solver or generator is given, and what is kept of its answer."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import tsp12
from tsp12.runner.solving.plugins import load_family, load_solver
from tsp12.runner.solving.score import run_solver
from tsp12.solvers.base import Options, Solution, Solver
from tsp12.solvers.registry import SOLVERS, find_solver, is_built_in

OWN = """
import random
import numpy as np
import tsp12

def shuffle(instance):
    return random.sample(range(instance.n), instance.n)

def permute(instance):
    return np.random.permutation(instance.n)

def fail(instance):
    raise RuntimeError(random.random(), np.random.random())

def ring(order):
    return tsp12.Instance.from_edges(len(order), [(order[i - 1], v) for i, v in enumerate(order)])

def shuffled():
    return ring(random.sample(range(30), 30))

def permuted():
    return ring(np.random.permutation(30))

def sized(seed: int):
    return ring(range(10 + seed))
"""
PATH = tsp12.Instance.from_edges(30, [(v, v + 1) for v in range(29)])


@pytest.fixture(autouse=True)
def own_file(empty_folder):
    Path("own.py").write_text(OWN)


def generate(function, instance_seed, **parameters):
    family = load_family(f"own.py:{function}")
    return family.generate(family.configure(parameters), instance_seed)


@pytest.mark.parametrize("function", ["shuffle", "permute"])
def test_the_seed_decides_what_a_solver_draws_from_the_global_generators(function):
    first, other, again = (tsp12.solve(PATH, f"own.py:{function}", s).tour for s in (1, 2**40, 1))
    assert first == again != other


@pytest.mark.parametrize(("function", "solver"), [("shuffled", "shuffle"), ("permuted", "permute")])
def test_the_seed_decides_a_generators_graph_and_does_not_give_its_tour_away(function, solver):
    first, other, again = (generate(function, seed) for seed in (1, 2, 1))
    assert first.edges().tolist() == again.edges().tolist() != other.edges().tolist()
    assert tsp12.solve(first, f"own.py:{solver}", seed=1).cost > 45


def test_the_callers_generators_are_left_as_they_were_found():
    random.seed(5)
    np.random.seed(5)
    tsp12.solve(PATH, "own.py:shuffle")
    tsp12.solve(PATH, "own.py:permute")
    generate("permuted", 0)
    with pytest.raises(RuntimeError):
        tsp12.solve(PATH, "own.py:fail")
    assert random.random() == random.Random(5).random()
    assert np.random.random() == np.random.RandomState(5).random_sample()


def test_a_generators_seed_parameter_is_filled_unless_the_config_gives_it():
    filled, given = generate("sized", 3), generate("sized", 3, seed=7)
    assert (filled.n, filled.name, given.n) == (13, "own.py:sized(seed=3)", 17)


def test_details_keep_numbers_and_short_text():
    given = {"rate": 0.97, "n": np.int32(4), "half": Fraction(1, 2), "done": np.True_}
    given |= {"phase": "late", "long": "x" * 999, "absent": None}
    solver = Solver("own", "", lambda *_: Solution(range(30), details=given), Options)
    details = run_solver(PATH, solver, Options())[0].details
    assert details.pop("long") == "x" * 197 + "..."
    assert repr(details) == "{'rate': 0.97, 'n': 4, 'half': 0.5, 'done': 1, 'phase': 'late'}"


def stride(instance, step: int = 1, seed=None):
    return [(seed + step * v) % instance.n for v in range(instance.n)]


class Walker:
    def __call__(self, instance):
        return range(instance.n)


@pytest.mark.parametrize(
    ("solver", "options", "name", "start"),
    [
        (stride, {"step": "7", "seed": 2}, "stride", [2, 9]),
        (partial(stride, step=7), {}, "stride", [0, 7]),
        (lambda instance: list(range(instance.n)), {}, "<lambda>", [0, 1]),
        (Walker(), {}, "Walker", [0, 1]),
        (Solver("mine", "", lambda *_: Solution(np.arange(30)), Options), {}, "mine", [0, 1]),
    ],
)
def test_solve_takes_a_function_or_a_solver(solver, options, name, start):
    result = tsp12.solve(PATH, solver, **options)
    assert (result.status, result.solver, result.tour[:2]) == ("ok", name, start)


@pytest.mark.parametrize(
    ("solver", "message"),
    [([0, 1], "list is not a Python function"), (lambda: None, "the instance")],
)
def test_what_cannot_be_a_solver_is_refused(solver, message):
    with pytest.raises(tsp12.InputError, match=message):
        tsp12.solve(PATH, solver)


def test_a_function_gets_a_digraph_only_if_it_says_that_it_takes_them():
    digraph, walker = tsp12.Instance.from_arcs(3, [(1, 0), (1, 2)]), Walker()
    assert tsp12.solve(digraph, walker).status == "skipped"
    walker.takes_digraphs = True
    assert tsp12.solve(digraph, walker).cost == 5


def test_a_solver_is_built_in_under_any_name_but_a_changed_copy_is_not():
    assert all(is_built_in(load_solver(name)) for name in SOLVERS)
    assert is_built_in(load_solver(SOLVERS["greedy"]))
    assert not is_built_in(replace(find_solver("greedy"), guarantee=Fraction(1)))
    assert not is_built_in(load_solver("own.py:shuffle"))
