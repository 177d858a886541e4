import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.analysis.tables import run, write
from tests.runner.support import ROOT, plan_for, run_steps, runs
from tsp12.analysis.sheets import read_csv, write_csv
from tsp12.cli import main
from tsp12.runner.folders import merge

pytestmark = pytest.mark.usefixtures("empty_folder")

MERGE = ["merge", "results/a", "results/b", "-o", "results/c"]
MINE = "def solve(instance, short: int = 8):\n    return range(instance.n)\n"


@pytest.fixture
def without_report(monkeypatch):
    monkeypatch.setattr(merge, "write_report", lambda *_: None)


def experiment(name, solvers, **keys):
    """On a path of 10 vertices, which costs 11, unless `keys` say otherwise."""
    Path("path.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(9)))
    keys = {"families": [], "files": "path.txt", "reference": {}} | keys
    run_steps(plan_for(name=name, solvers=solvers, **keys))


def test_the_merged_folder_passes_and_warns_of_two_machines(capsys):
    experiment("a", ["amp76", "greedy"], report={"baseline": "amp76"})
    experiment("b", ["py76", "greedy"], families=[{"family": "gnp", "parameters": {"n": 20}}])
    stored = json.loads((path := Path("results/b/provenance.json")).read_text())
    stored["run_environments"][0]["cpu"] = "Another CPU"
    path.write_text(json.dumps(stored))
    assert main(MERGE) == 0
    assert main(["verify", "results/c", "--strict"]) == 0
    assert sorted(runs("c").solver) == ["amp76", "greedy", "greedy", "py76", "py76"]
    assert "times are from different machines" in Path("results/c/report.html").read_text()
    assert Path("results/c/tables/baseline.csv").exists()
    assert main(MERGE) == 2
    assert "exists already" in capsys.readouterr().err


@pytest.mark.usefixtures("without_report")
@pytest.mark.parametrize("order", ["ab", "ba"])
def test_an_optimum_that_one_folder_knows_serves_both(order):
    Path("mine.py").write_text(MINE)
    experiment(order[0], ["mine.py:solve"], reference={"max_n": 0, "lp_max_n": 0})
    experiment(order[1], ["amp76"])
    assert runs(order[0]).optimum.isna().all()
    assert main(MERGE) == 0
    assert runs("c").ratio.tolist() == [1, 1]
    assert main(["verify", "results/c", "--strict"]) == 0


@pytest.mark.usefixtures("without_report")
def test_a_bound_and_a_tour_from_two_folders_get_a_proof():
    Path("mine.py").write_text(MINE)
    Path("odd.py").write_text("def solve(instance):\n    return [0, 2, 4, 6, 8, 1, 3, 5, 7, 9]\n")
    experiment("a", ["mine.py:solve"], reference={"max_n": 0, "lp_max_n": 0})
    experiment("b", ["odd.py:solve"], reference={"max_n": 0})
    assert (runs("a").optimum.isna().all(), runs("b").best_bound.item()) == (True, 11)
    assert main(MERGE) == 0
    assert set(runs("c").optimum_proof) == {"merged runs"}
    assert main(["verify", "results/c", "--strict"]) == 0


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ({"options": {"short": 0}}, "one with short=8 and one with short=0"),
        ({"solver": "greedy"}, "stands for two solvers"),
        ({"limits": {"seconds": 3}}, "different limits"),
        ({}, "different source code"),
    ],
)
def test_one_label_for_two_solvers_is_refused(capsys, other, cause):
    Path("mine.py").write_text(MINE)
    entry = {"solver": "mine.py:solve", "label": "mine"}
    experiment("a", [entry])
    Path("mine.py").write_text(MINE + "# edited\n" * (not other))
    experiment("b", [entry | other])
    assert main(MERGE) == 2
    assert cause in capsys.readouterr().err
    assert sorted(path.name for path in Path("results").iterdir()) == ["a", "b"]


@pytest.mark.usefixtures("without_report")
def test_a_merge_vouches_for_nothing_that_its_parts_did_not():
    experiment("a", ["amp76"])
    experiment("b", ["greedy"])
    write_csv(runs("b").assign(seconds=1e-9), "results/b/runs.csv")
    assert main(MERGE) == 1
    Path("results/b/provenance.json").unlink()
    assert [main(MERGE), main(["verify", "results/c", "--strict"])] == [0, 1]


@pytest.mark.usefixtures("without_report")
def test_the_results_of_a_release_can_be_merged():
    stored = ROOT / "tests" / "released" / "3f737a8" / "experiment" / "results" / "released"
    shutil.copytree(stored, "results/a")
    experiment("b", [{"solver": "greedy", "label": "new"}])
    assert [main(MERGE), main(["verify", "results/c", "--strict"])] == [0, 0]
    old = read_csv(stored / "runs.csv")
    pd.testing.assert_frame_equal(runs("c")[list(old)][: len(old)], old, check_dtype=False)


@pytest.mark.parametrize(
    "clash", [{"options": "short=0"}, {"all_options": '{"short": 0}'}, {"algorithm": "other"}]
)
def test_the_report_refuses_tables_that_were_joined_by_hand(capsys, clash):
    same = {"all_options": '{"short": 8}'}
    write(Path("joined"), [run("mine", "x", **same), run("mine", "y", **same | clash)])
    assert main(["report", "joined"]) == 2
    assert "'mine' stands for two solvers" in capsys.readouterr().err


def test_an_instance_in_two_families_is_refused(capsys):
    for name in "ab":
        family = {"family": "gnp", "parameters": {"n": 8}, "label": name}
        experiment(name, ["greedy"], families=[family])
    assert main(MERGE) == 2
    assert "is in two families" in capsys.readouterr().err
