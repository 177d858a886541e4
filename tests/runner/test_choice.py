"""A config's labels on the command line, and programs that are built from their sources."""

import json
import shutil
from pathlib import Path

import pytest

from tests.runner.support import TSP12, call, plan_for, run_steps, runs, write_config
from tsp12.errors import InputError

pytestmark = [
    pytest.mark.usefixtures("empty_folder"),
    pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not installed"),
]

SOURCE = r"""
#include <cstdio>
#include <cstdlib>
#include "details.h"
int main(int, char** words) {
    int n;
    FILE* instance = fopen(words[1], "r");
    while (fscanf(instance, " DIMENSION : %d", &n) != 1) fscanf(instance, "%*[^\n]");
    for (int v = 0; v < n; v++) printf("%d ", v * atoi(words[3]) % n);
    fputs(DETAILS, fopen(words[2], "w"));
}
"""
MINE = {
    "label": "mine",
    "build": "g++ -o mine mine.cpp",
    "command": ["./mine", "{instance}", "{details}", "{step}"],
    "options": {"step": 1},
}


def report(text):
    Path("details.h").write_text(f"#define DETAILS {json.dumps(text)}\n")


@pytest.fixture(autouse=True)
def sources(empty_folder):
    Path("mine.cpp").write_text(SOURCE)
    report("tries 1\nlower_bound 7.5\ntries = 3\nkind: quick one")
    Path("path.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(6)))
    polished = {"solver": "amp76", "label": "variant", "grid": {"polish": [True]}}
    write_config(solvers=[MINE, polished])


def solved(*words, status=0):
    return json.loads(call(*TSP12, "solve", "path.txt", "--json", *words, status=status).stdout)


def test_solve_builds_a_program_and_takes_its_bound_counts_and_options():
    result = solved("--solver", "mine")
    assert (result["solver"], result["cost"], result["lower_bound"]) == ("mine", 8, 8)
    assert result["details"] == {"tries": 3, "kind": "quick one"}
    built = Path("mine").stat().st_mtime_ns
    assert solved("--solver", "mine", "--set", "step=2")["cost"] == 14
    assert Path("mine").stat().st_mtime_ns == built
    report("tries 4")
    assert solved("--solver", "mine")["details"] == {"tries": 4}


def test_hunt_and_sweep_take_a_label_from_another_config():
    Path("config.yaml").rename("other.yaml")
    report("")
    how = ["--solver", "mine", "--configfile", "other.yaml"]
    hunted = call(*TSP12, "hunt", *how, "-n", "7", "--steps", "20", "-o", "worst.json").stdout
    assert hunted.endswith("tsp12 solve worst.json --solver mine --configfile other.yaml\n")
    row = json.loads(call(*TSP12, "sweep", *how, "--json", "--cores", "1", input="Dhc\n").stdout)
    assert (row["solver"], row["runs"], row["optimum"]) == ("mine", 3, 5)


def test_a_label_of_a_built_in_solver_keeps_its_guarantee():
    result = solved("--solver", "variant polish=true")
    assert (result["solver"], result["guarantee"]) == ("variant polish=true", "7/6")
    for name, advice in (("variant", "'variant polish=true'"), ("mien", "did you mean 'mine'")):
        assert advice in call(*TSP12, "solve", "path.txt", "--solver", name, status=2).stderr


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [("12 34", "error", "not NAME VALUE"), ("lower_bound 9", "invalid", "above the tour's cost")],
)
def test_a_wrong_report_is_no_result(text, status, message):
    report(text)
    result = solved("--solver", "mine", status=1)
    assert (result["status"], message in result["message"]) == (status, True)


def test_a_failed_build_quotes_the_compiler():
    Path("details.h").write_text("")
    assert "DETAILS" in call(*TSP12, "solve", "path.txt", "--solver", "mine", status=2).stderr


def test_an_edit_to_a_source_makes_new_runs_and_building_does_not():
    keys = {"solvers": [MINE], "families": [], "files": "path.txt"}
    first = plan_for(**keys)
    assert not Path("mine").exists()
    run_steps(first)
    assert plan_for(**keys).key == first.key
    assert runs()[["tries", "bound_basis"]].to_numpy().tolist() == [[3, "claimed"]]
    report("tries 5")
    run_steps(plan_for(**keys))
    assert runs().tries.item() == 5


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ([MINE | {"build": "make"}], "give 'sources'"),
        ([MINE | {"sources": "*.cc"}], "no file matches"),
        ([MINE | {"build": "cmake . && make"}], "needs a shell"),
        ([MINE, MINE | {"label": "fast", "build": "g++ -O3 -o mine mine.cpp"}], "different"),
        ([{"solver": "amp76", "build": "make"}], "goes with 'command'"),
    ],
)
def test_a_build_that_could_go_stale_is_refused(entries, cause):
    with pytest.raises(InputError, match=cause):
        plan_for(solvers=entries)
