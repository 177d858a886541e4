"""What `tsp12 compare`, and the end of a rerun, say of an edit."""

import shlex
from pathlib import Path

import pytest

from tests.analysis.tables import run, write
from tests.runner.support import plan_for, run_steps
from tsp12.cli import main
from tsp12.runner.experiment import batch, notices

pytestmark = pytest.mark.usefixtures("empty_folder")


def compared(capsys, old, new, status=1):
    assert main(["compare", str(write(Path("new"), new)), str(write(Path("old"), old))]) == status
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_the_two_regressions_among_many_gains_are_told_the_worst_first(capsys):
    old = [run("mine", f"i{i}", 110, family="fg"[i % 2]) for i in range(30)]
    costs = [*[108] * 14, *[110] * 14, 111, 115]
    new = [row | {"cost": cost, "seconds": 0.02} for row, cost in zip(old, costs, strict=True)]
    lines = compared(capsys, old, new)
    assert {"mine f 7 7 1 -0.0087 2x", "mine (all) 14 14 2 -0.0073 2x"} <= set(lines)
    assert lines[-5:] == [
        "2 runs got worse, the worst first:",
        "mine on i29, seed 0: from 110 to 115",
        "tsp12 solve new/instances/i29.json --solver mine",
        "mine on i28, seed 0: from 110 to 111",
        "tsp12 solve new/instances/i28.json --solver mine",
    ]


def test_losing_a_tour_is_the_worst_regression_and_no_gain_in_the_mean(capsys):
    old = [run("a", "easy", 100), run("a", "hard", 130)]
    lines = compared(capsys, old, [run("a", "easy", 101), run("a", "hard", None, status="error")])
    assert "a f 0 0 2 +0.0100 1x" in lines
    assert lines[-4] == "a on hard, seed 0: from 130 to no tour (error)"


@pytest.mark.parametrize(("now", "status"), [('{"a": 1, "b": 2}', 0), ('{"a": 2}', 1)])
def test_a_new_option_is_no_difference_and_a_new_default_is(capsys, now, status):
    compared(capsys, [run(all_options='{"a": 1}')], [run(all_options=now)], status)


def test_more_seeds_count_once(capsys):
    old, new = ([run(cost=cost, seed=seed) for seed in range(5)] for cost in (110, 105))
    assert "a f 1 0 0 -0.0500 1x" in compared(capsys, old, new)


def test_tables_are_compared_but_for_times(capsys):
    for name, text in {"old": "1.5,9", "new": "1.5,2", "other": "1.4,9"}.items():
        (write(Path(name), [run()]) / "tables").mkdir()
        Path(name, "tables", "t.csv").write_text(f"mean_ratio,median_seconds\n{text}\n")
    assert [main(["compare", name, "old", "--tables"]) for name in ("new", "other")] == [0, 1]
    assert "tables/t.csv differs in mean_ratio" in capsys.readouterr().out


@pytest.mark.parametrize(("table", "column"), [("t", "optimal_share"), ("optima-2", "mean_ratio")])
def test_a_name_that_only_resembles_one_of_ours_is_compared(table, column):
    for name, share in {"old": 0.5, "new": 0.25}.items():
        (write(Path(name), [run()]) / "tables").mkdir()
        Path(name, "tables", f"{table}.csv").write_text(f"{column}\n{share}\n")
    assert main(["compare", "new", "old", "--tables"]) == 1


def test_a_rerun_ends_with_what_it_replaced_and_its_command_replays(capsys):
    def run_with(order):
        code = f"def solve(instance, step: int = 1):\n    return {order}\n"
        Path(file := f"mine{len(order)}.py").write_text(code)
        solvers = ["greedy", {"solver": f"{file}:solve", "label": "my own", "options": {"step": 2}}]
        run_steps(plan := plan_for(solvers=solvers, families=[], files="path.txt"))
        batch.check(plan)
        notices.conclude(plan)
        return capsys.readouterr().out

    Path("path.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(7)))
    assert "replace" not in run_with("range(8)")
    *_, row, _, _, regression, replay = run_with("[*range(0, 8, step), 1, 3, 5, 7]").splitlines()
    assert row.split()[:6] == ["my", "own", "files", "0", "0", "1"]
    assert regression.endswith("from 9 to 16")
    assert main([*shlex.split(replay)[1:], "--json"]) == 0
    assert '"cost": 16' in capsys.readouterr().out
    assert "replace" not in run_with("[*range(0, 8, step), 1, 3, 5, 7]")
