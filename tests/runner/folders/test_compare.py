from pathlib import Path

import pytest

from tsp12.cli import main

pytestmark = pytest.mark.usefixtures("empty_folder")

HEADER = "instance,solver,seed,status,cost,optimum,seconds,seconds_cover,peak_mb,format_version"
FIRST = "g,a,0,ok,12,11,0.5,0.1,3,1"
SECOND = "g,b,0,ok,13,11,0.5,,3,1"


def write(name, *rows):
    Path("results", name).mkdir(parents=True)
    Path("results", name, "runs.csv").write_text("\n".join([HEADER, *rows, ""]))


@pytest.mark.parametrize(
    ("rows", "status", "said"),
    [
        ([SECOND, "g,a,0,ok,12,11,9.5,9.1,90,1"], 0, "2 runs agree"),
        ([FIRST, "g,b,0,timeout,19,11,9,,3,1"], 0, "1 runs agree; 1 that a limit cut short"),
        ([FIRST, "g,b,0,ok,13,,0.5,,3,1"], 0, "2 runs agree"),
        ([FIRST, "g,b,0,ok,14,11,0.5,,3,1"], 1, "b on g, seed 0: cost is 14, and was 13"),
        ([FIRST, "g,b,0,ok,13,12,0.5,,3,1"], 1, "optimum is 12, and was 11"),
        ([FIRST, "g,b,0,error,,11,0.5,,3,1"], 1, "status is error, and was ok"),
        ([FIRST], 1, "b on g, seed 0: only in results/reference"),
        ([row.replace("ok", "timeout") for row in (FIRST, SECOND)], 1, "nothing to compare"),
        ([FIRST, "g,b,0,ok,13,11,0.5,,3,3"], 2, "stored in format 3"),
    ],
)
def test_all_but_time_memory_and_runs_cut_short_is_compared(capsys, rows, status, said):
    write("reference", FIRST, SECOND)
    write("default", *rows)
    assert main(["compare"]) == status
    assert said in "".join(capsys.readouterr())


def test_a_column_that_one_table_lacks_is_named_once_and_left_out(capsys):
    write("reference", FIRST, SECOND)
    write("default")
    Path("results/default/runs.csv").write_text(f"{HEADER},stars\n{FIRST},0\n{SECOND},1\n")
    assert main(["compare"]) == 0
    assert capsys.readouterr().err == "left out, since only one table has them: stars\n"


def test_an_experiment_can_keep_a_reference_of_its_own_beside_the_default_ones():
    write("reference", FIRST)
    write("other", SECOND)
    Path("results/other/report.html").touch()
    assert main(["compare", "results/other"]) == 1
    assert main(["compare", "results/other", "results/reference/other", "--update"]) == 0
    write("default", FIRST)
    Path("results/default/report.html").touch()
    assert [main(["compare"]), main(["compare", "--update"])] == [0, 0]
    assert main(["compare", "results/other"]) == 0


def test_only_a_finished_experiment_can_become_the_reference():
    write("reference", FIRST)
    write("default", SECOND)
    assert [main(["compare", "--update"]), main(["compare"])] == [2, 1]
    Path("results/default/report.html").touch()
    assert [main(["compare", "--update"]), main(["compare"])] == [0, 0]


def test_the_reference_keeps_the_witnesses_that_its_tables_link_to():
    write("default", SECOND)
    files = {"report.html": "", "instances/a.json": "", "instances/b.json": ""}
    for name, text in (files | {"tables/worst-cases.md": "[a](../instances/a.json)"}).items():
        Path("results/default", name).parent.mkdir(exist_ok=True)
        Path("results/default", name).write_text(text)
    assert main(["compare", "--update"]) == 0
    assert [path.name for path in Path("results/reference/instances").iterdir()] == ["a.json"]
