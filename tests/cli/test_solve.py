import io
import json
import shlex
import subprocess
import sys

import networkx as nx
import pytest

import tsp12
from tests.formats.styles import planar_code
from tsp12.cli import cli, main
from tsp12.formats import read_tour
from tsp12.solvers.registry import SOLVERS

KEYS = {
    *("instance", "solver", "n", "m", "status", "message", "tour", "cost", "lower_bound"),
    *("optimal", "guarantee", "certified", "repaired", "seconds"),
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder with petersen.hcp and list.g6."""
    monkeypatch.chdir(tmp_path)
    tsp12.write(tsp12.as_instance(nx.petersen_graph()), "petersen.hcp")
    (tmp_path / "list.g6").write_text("C~\n@\nDhc\n")

    def run(line, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return main(shlex.split(line)), *capsys.readouterr()

    return run


def rows(out):
    return [json.loads(line) for line in out.splitlines()]


def test_json_has_a_line_for_each_instance_and_solver_in_input_order(run):
    status, out, _ = run("solve list.g6 petersen.hcp --solver amp76 --solver sat --json")
    assert status == 0
    assert all(row.keys() >= KEYS for row in rows(out))
    assert [(row["n"], row["solver"], row["status"]) for row in rows(out)] == [
        (n, solver, "ok" if n > 2 else "skipped")
        for n in (4, 1, 5, 10)
        for solver in ("amp76", "sat")
    ]
    assert rows(out)[-1]["cost"] == rows(out)[-1]["lower_bound"] == 11


def test_the_table_gives_cost_bound_gap_and_verdict(run):
    heading, row = run("solve petersen.hcp --solver amp76")[1].splitlines()
    cells = dict(zip(heading.split(), row.split(maxsplit=7), strict=True))
    assert [cells[key] for key in ("cost", "bound", "gap", "verdict")] == [
        *("11", "10", "10.00%", "certified 7/6")
    ]


def test_an_option_goes_to_the_solvers_that_have_it(run):
    out = run("solve petersen.hcp --solver amp76 --solver py76 --set flips=false --json")[1]
    assert [row["guarantee"] for row in rows(out)] == [None, "7/6"]


def test_the_tour_and_the_certificate_are_written_and_verify(run, tmp_path):
    out = run("solve petersen.hcp --solver amp87 --json --tour t --certificate c.json")[1]
    assert read_tour("t", 10).tolist() == rows(out)[0]["tour"]
    status, out, _ = run("verify petersen.hcp c.json")
    assert status == 0
    assert "within 8/7 of the optimum\nTaken on trust:\n  nothing" in out

    (tmp_path / "c.json").write_text(
        (tmp_path / "c.json").read_text().replace('"cost": 11', '"cost": 10')
    )
    assert run("verify petersen.hcp c.json") == (
        *(1, ""),
        "tsp12: error: c.json: refused: the tour costs 11, not 10\n",
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.hcp", "missing.hcp: no such file"),
        ("solve petersen.hcp --solver amp7", "unknown solver 'amp7'"),
        ("solve petersen.hcp --solver py76 --set flips=no", "unknown option 'flips'"),
        ("solve petersen.hcp --set ties", "KEY=VALUE"),
        ("solve petersen.hcp --time-limit 0", "positive"),
        ("solve petersen.hcp --sed 1", "--sed"),
        ("solve list.g6 --tour t", "one instance and one solver"),
        ("solve petersen.hcp --tour petersen.hcp", "overwrite an input"),
        ("solve petersen.hcp --certificate no/c.json", "no/c.json: cannot write"),
        ("verify petersen.hcp list.g6", "list.g6, line 1: 'C~' is not a vertex number"),
        ("sweep petersen.hcp", "petersen.hcp, line 1"),
        ("sweep", "no graph of 3 or more vertices"),
        ("sweep list.g6 --solver nobody", "unknown solver"),
        ("hunt --solver amp76 -o worst.hcp", ".json"),
        ("hunt --solver amp76 --against opt -o worst.json", "unknown solver 'opt'"),
        ("hunt --solver amp76 -n 2 -o worst.json", "n=2"),
        ("solv", "did you mean 'solve'"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(("body", "state"), [("return [0] * 10", "invalid"), ("1 / 0", "error")])
def test_a_solver_that_fails_is_a_row_and_status_1(run, tmp_path, body, state):
    (tmp_path / f"{state}.py").write_text(f"def solve(instance):\n    {body}\n")
    status, out, err = run(f"solve petersen.hcp --solver {state}.py:solve --solver py76 --json")
    assert (status, [row["status"] for row in rows(out)]) == (1, [state, "ok"])
    assert "petersen" in err


def test_a_verdict_that_rests_on_a_users_bound_says_so(run, tmp_path):
    (tmp_path / "star.txt").write_text("0 1\n0 2\n0 3\n")
    (tmp_path / "bold.py").write_text(
        "from tsp12.solvers.base import Solution\n"
        "def solve(instance):\n"
        "    return Solution([0, 1, 2, 3], lower_bound=6)\n"
    )
    theirs, ours = run("solve star.txt --solver bold.py:solve --solver exact")[1].splitlines()[1:]
    assert theirs.endswith(" optimal, if its own bound is right")
    assert ours.endswith(" optimal")


def test_solvers_lists_each_solver_and_explains_options(run):
    listed = [line.split()[0] for line in run("solvers")[1].splitlines()[1:] if line]
    assert listed[: len(SOLVERS)] == list(SOLVERS)
    assert "half_edges" in run("solvers amp87")[1]


def test_each_commands_help_has_an_example(run):
    for name in cli.list_commands(None):
        if not cli.get_command(None, name).hidden:
            assert f"tsp12 {name}" in run(f"{name} --help")[1].partition("Example")[2], name


def test_help_imports_nothing_heavy():
    code = "import sys; from tsp12.cli import main; main(['--help']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pydantic", "numba", "pandas"} & set(modules)


def test_a_sweep_finds_the_same_witness_on_any_number_of_cores_and_it_replays(run):
    graphs = [each for each in nx.graph_atlas_g() if len(each) in (2, 6, 7)][:600]
    stream = b"".join(nx.to_graph6_bytes(each, header=False) for each in graphs)
    one, two = (run(f"sweep --solver py119 --seeds 2 --cores {k} --json", stream) for k in (1, 2))
    assert one == two
    assert "skipped 2 graphs" in one[2]
    six = rows(one[1])[0]
    assert (six["n"], six["runs"], six["ratio"]) == (6, 2 * 156, 7 / 6)
    replay = f"solve - --solver py119 --solver sat --set ties=random --seed {six['seed']} --json"
    assert [row["cost"] for row in rows(run(replay, six["witness"].encode())[1])] == [7, 6]


def test_a_sweep_stops_at_a_false_bound(run, tmp_path):
    (tmp_path / "boast.py").write_text(
        "from tsp12.solvers.base import Solution\n"
        "def solve(instance):\n"
        "    return Solution([0, 2, 4, 1, 3], lower_bound=6)\n"
    )
    status, _, err = run("sweep --solver boast.py:solve --set ties=fixed", b"Dhc\n")
    assert status == 1
    assert "line 1 (Dhc): the lower bound 6 from boast.py:solve is above" in err


@pytest.mark.parametrize(("solver", "ratio"), [("amp76", 1.15), ("2opt", 1.3)])
def test_the_hunter_finds_a_bad_case_unaided_and_it_replays(run, solver, ratio):
    status, out, _ = run(f"hunt --solver {solver} -n 12 --steps 4000 -o worst.json")
    replay = out.partition("Replay: tsp12 ")[2]
    found, exact = rows(run(f"{replay} --solver sat --json")[1])
    assert (status, found["n"], exact["cost"]) == (0, 12, tsp12.read("worst.json").optimum)
    assert found["cost"] / exact["cost"] >= ratio


def test_the_hunter_sets_one_solver_against_another_and_shrinks(run):
    out = run("hunt --solver greedy --against sat -n 9 --min-n 3 --steps 300 -o apart.json")[1]
    greedy, sat = rows(run("solve apart.json --solver greedy --solver sat --json")[1])
    assert f"greedy costs {greedy['cost']} against {sat['cost']}" in out
    assert greedy["cost"] > sat["cost"]
    assert greedy["m"] < 2 * greedy["n"]


def test_a_refusal_of_weights_names_the_option_that_ignores_them(run):
    weighted = b"from,to,weight\na,b,3\nb,c,2\nc,a,5\n"
    status, _, err = run("solve - --solver greedy", weighted)
    assert (status, "--ignore-weights" in err) == (2, True)
    status, out, _ = run("solve - --solver greedy --ignore-weights --json", weighted)
    assert (status, rows(out)[0]["cost"]) == (0, 3)


def test_a_command_takes_columns_and_says_how_it_read_a_table(run, tmp_path, caplog):
    (tmp_path / "t.csv").write_text("start,end,from,to\n1,2,a,b\n3,4,b,c\n5,6,c,a\n")
    status, _, err = run("solve t.csv")
    assert (status, "--columns from,to" in err) == (2, True)
    for line in ("solve t.csv --solver greedy --tour t.tour", "verify t.csv t.tour"):
        caplog.clear()
        assert run(f"{line} --columns from,to")[0] == 0
        assert caplog.messages[-1] == (
            "t.csv: read as edges, with the ends in columns 3 ('from') and 4 ('to'): "
            "undirected, n = 3, m = 3; skipped line 1 (header)"
        )


def test_a_sweep_takes_the_output_of_plantri(run):
    stream = planar_code()(nx.wheel_graph(10), str)  # Its 10 is a newline.
    status, out, _ = run("sweep --solver amp76 --seeds 1 --cores 1 --json", stream)
    [row] = rows(out)
    assert (status, row["n"], row["optimum"], row["repaired"]) == (0, 10, 10, 0)
    assert nx.is_isomorphic(nx.from_graph6_bytes(row["witness"].encode()), nx.wheel_graph(10))
