from pathlib import Path

import pytest

from tests.runner.support import plan_for, run_steps, trouble
from tsp12.runner.experiment import done_files, notices
from tsp12.runner.experiment.jobs import load_plan

pytestmark = pytest.mark.usefixtures("empty_folder")

SOLVER = trouble("in_order")


def test_the_forecast_counts_the_new_runs_and_writes_nothing(capsys):
    Path("list.g6").write_text("A_\nBw\nC~\n")
    run_steps(plan_for(solvers=[SOLVER]))
    before = sorted(Path("results").rglob("*"))
    capsys.readouterr()
    notices.forecast(plan_for(solvers=[SOLVER], solver_seeds=2, files="*.g6"))
    notices.forecast(plan_for(solvers=[SOLVER], instance_seeds=3, reference={"max_n": 0}))
    assert capsys.readouterr().err.splitlines() == [
        "tsp12: 5 of 6 solver runs are new",
        "tsp12: up to 2 of 3 solver runs are new, and up to 3 runs for optima and bounds; "
        "2 instances are still to be made",
    ]
    assert sorted(Path("results").rglob("*")) == before


def test_a_second_config_for_one_folder_gets_a_warning_and_an_edit_does_not(capsys, monkeypatch):
    monkeypatch.setattr(notices, "_warnings", [])
    run_steps(plan_for(solvers=[SOLVER]))
    capsys.readouterr()
    notices.warn_of_another_config(plan_for(solvers=[SOLVER], solver_seeds=2))
    notices.warn_of_another_config(load_plan([Path("results/default/config.yaml")], {}))
    assert capsys.readouterr().err == ""
    Path("other").mkdir()
    notices.warn_of_another_config(load_plan([Path("config.yaml").rename("other/config.yaml")], {}))
    assert "results of config.yaml, which those of other/config.yaml" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("pattern", "left"),
    [
        ("instances/*", "solve-0"),
        ("records/instances/*", "solve-0"),
        ("records/runs/*", "instances-0"),
    ],
)
def test_a_job_no_longer_counts_as_done_when_one_of_its_files_has_gone(pattern, left):
    run_steps(plan := plan_for(solvers=[SOLVER]))
    next(plan.folder.glob(pattern)).unlink()
    done_files.remove_stale(plan)
    assert [path.stem for path in plan.jobs_folder.glob("*.done")] == [left]
