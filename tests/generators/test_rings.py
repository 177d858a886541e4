import re
import shlex

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

import tsp12
from tsp12.cli.hunt import command
from tsp12.errors import CheckError, InputError
from tsp12.generators.block import Block
from tsp12.generators.block_moves import changed, random_block
from tsp12.generators.families.ring import FOUND
from tsp12.solvers.registry import SOLVERS, find_solver
from tsp12.tour import tour_cost

#: A little below the figures of docs/worst-cases.md, since these rings are smaller and fewer.
LEAST = {"amp76": 1.16, "amp87": 1.125, "py76": 1.155, "py119": 1.195, "bk87": 1.07}
LEAST |= {"pez43": 1.33, "paluch54": 1.245}


@pytest.fixture
def hunt(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        done = CliRunner().invoke(command, shlex.split(line), catch_exceptions=False)
        return dict(re.findall(r"^(Mean ratio|[\w.]+):? (.*)", done.stdout, re.MULTILINE))

    return run


@pytest.mark.parametrize("directed", [False, True])
def test_a_ring_is_its_tour_and_the_chords_of_each_block(directed):
    instance = tsp12.generate("ring", n=52, period=5, chords="2+9, 3+2,3-4", directed=directed)
    steps = {(v, (v + 1) % 50) for v in range(50)}
    steps |= {(v, (v + d) % 50) for i, d in [(2, 9), (3, 2), (3, -4)] for v in range(i, 50, 5)}
    steps |= set() if directed else {(w, v) for v, w in steps}
    assert {(v, w) for v, w in instance.reordered(instance.optimal_tour).arcs()} == steps
    assert (instance.optimum, instance.directed) == (50, directed)


@pytest.mark.parametrize("against", FOUND)
def test_a_stored_ring_is_hamiltonian_at_any_size(against):
    for n in (3, 40, 500):
        ring = tsp12.generate("ring", n=n, against=against)
        assert tour_cost(ring.graph, ring.optimal_tour) == ring.optimum == ring.n


def test_each_solver_that_is_not_exact_has_a_ring():
    assert set(FOUND) == {name for name in SOLVERS if find_solver(name).guarantee != 1}


@pytest.mark.parametrize("solver", LEAST)
def test_a_stored_ring_hurts_its_solver_with_nothing_planted(solver):
    rings = [tsp12.generate("ring", seed, n=3000, against=solver) for seed in range(100, 104)]
    assert np.mean([tsp12.solve(ring, solver).cost / ring.n for ring in rings]) >= LEAST[solver]


@pytest.mark.parametrize("directed", [False, True])
def test_every_move_gives_a_block_that_reads_back(directed):
    rng = np.random.default_rng(0)
    for _ in range(30):
        block = other = random_block(3, directed, rng)
        for _ in range(15):
            block = changed(block, other, rng)
            assert Block.parse(block.period, block.text, directed) == block


def test_a_hunt_finds_a_bad_block_and_all_that_it_prints_is_true(hunt):
    said = hunt("--periodic --solver py119 -n 200 --max-period 6 --steps 300 --seed 1 -o bad.json")
    [entry] = yaml.safe_load(said["Config"])
    rings = [tsp12.generate(entry["family"], seed, **entry["parameters"]) for seed in range(20)]
    mean = np.mean([tsp12.solve(ring, "py119").cost / ring.optimum for ring in rings])
    assert said["Mean ratio"].startswith(f"{mean:.4f} on 20 fresh")
    assert mean > 1.15
    saved = tsp12.read("bad.json")
    assert f"costs {tsp12.solve(saved, 'py119').cost} against {saved.optimum} " in said["bad.json"]


def test_a_hunt_that_the_clock_stopped_can_be_repeated(hunt):
    said = hunt("--periodic --solver greedy --directed -n 60 --time-limit 0.1 -o bad.json")
    assert hunt(said["Repeat"].removeprefix("tsp12 hunt")) == said
    assert tsp12.read("bad.json").directed


def test_a_hunt_sets_one_solver_against_another_from_a_given_block(hunt):
    said = hunt("--periodic --solver greedy --against py76 --start 3:0+2 --steps 1 -n 90 -o b.json")
    costs = [tsp12.solve(tsp12.read("b.json"), solver).cost for solver in ("greedy", "py76")]
    assert "costs {} against {} (py76)".format(*costs) in said["b.json"]
    assert 'period: 3, chords: "0+2"' in said["Config"]


def test_a_users_solver_sees_no_tour_and_is_held_to_its_guarantee(hunt, tmp_path):
    (tmp_path / "peek.py").write_text(
        "from tsp12.solvers.base import Options, Solution, Solver\n"
        "def solve(instance, options, run):\n"
        "    assert instance.optimum is None and instance.optimal_tour is None\n"
        "    return Solution(list(range(instance.n)))\n"
        "PEEK = Solver('peek', '', solve, Options, guarantee=1)\n"
    )
    with pytest.raises(CheckError, match="broke its guarantee of 1"):
        hunt("--periodic --solver peek.py:PEEK -n 60 --steps 5 -o bad.json")
    assert tsp12.read("bad.json").optimum


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--directed", "--directed needs --periodic"),
        ("--periodic --min-n 5", "--min-n does not go with --periodic"),
        ("--periodic --directed", "amp76 takes only undirected instances"),
        ("--periodic -n 5", "n=5"),
        ("--periodic --start 0+2", "not a block such as"),
        ("--periodic --start 40:0+2", "max_period, which is 30"),
        ("--periodic --start 4:0+1", "an edge of the ring itself"),
        ("--periodic --set start=planted", "sets the option 'start' itself"),
    ],
)
def test_a_hunt_that_cannot_be_made_says_why(hunt, line, cause):
    with pytest.raises(InputError, match=cause):
        hunt(f"--solver amp76 {line} -o bad.json")


def test_the_stored_options_find_the_stored_block(hunt):
    period, chords, options = FOUND["cyclecover"]
    said = hunt(f"--periodic --solver cyclecover {options} -o bad.json")
    assert f'period: {period}, chords: "{chords}"' in said["Config"]
