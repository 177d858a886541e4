"""Our workflow inside a user's own."""

from pathlib import Path

import pytest

from tests.runner.support import SNAKEMAKE, TSP12, call, runs, trouble, write_config

pytestmark = pytest.mark.usefixtures("empty_folder")

PLAIN = [*SNAKEMAKE[:-2], "--cores", "2"]
SOLVERS = [trouble("in_order"), trouble("in_order", label="other")]


def write_snakefile(inputs, *configs, before=""):
    modules = [
        f"module m{i}:\n    snakefile: SNAKEFILE\n    config: {x}\nuse rule * from m{i} as m{i}_*\n"
        for i, x in enumerate(configs)
    ]
    rule = f"rule paper:\n    input: {inputs}\n    output: touch('paper.pdf')\n"
    head = f"from tsp12.workflow import SNAKEFILE\n{before}\n"
    Path("Snakefile").write_text("".join([head, rule, *modules]))


def test_a_papers_rule_gets_its_tables_once_and_an_edit_of_the_report_repeats_no_run():
    def edit(table):
        write_config(solvers=SOLVERS, report={"baseline": "other", "tables": {"t": table}})

    edit({"rows": "n"})
    tables = [f"results/default/tables/{name}.tex" for name in ("headline", "t", "baseline")]
    write_snakefile(tables, "config", before="configfile: 'config.yaml'\nonstart: print('mine')")
    assert "mine" in call(*PLAIN).stdout
    assert "Nothing to be done" in call(*PLAIN).stderr
    times = runs().seconds
    edit({"rows": "family"})
    said = call(*PLAIN).stderr
    assert ("rule paper" in said, "rule m0_solve" in said) == (True, False)
    assert "Family" in Path(tables[1]).read_text()
    assert runs().seconds.equals(times)


def test_two_modules_are_two_experiments():
    write_config(solvers=SOLVERS)
    Path("config.yaml").rename("tune.yaml")
    keys = {"name": 2026, "families": "gnp", "solvers": "greedy"}
    keys["families"] = {"family": "gnp", "parameters": {"n": 8}}
    targets = [f"results/{name}/figures/headline.pdf" for name in ("tune", "2026")]
    write_snakefile(targets, {"configfile": "tune.yaml"}, keys)
    done = call(*PLAIN, "--dry-run")
    assert {"m0_analyse", "m1_analyse"} <= set((done.stdout + done.stderr).split())


def test_after_init_snakemake_runs_and_ends_with_our_message():
    call(*TSP12, "init")
    Path("bad.col").write_text("p edge 4 2\ne 1 2\ne 1 9\n")
    write_config(files="*.col", solvers=SOLVERS)
    assert call(*PLAIN, status=2).stderr.splitlines()[-1].startswith("tsp12: error: bad.col")


def test_init_leaves_a_snakefile_alone():
    Path("Snakefile").write_text("# mine")
    assert "use rule * from tsp" in call(*TSP12, "init").stdout
    assert Path("Snakefile").read_text() == "# mine"


def test_run_shows_a_bar_and_warnings_unless_it_is_verbose():
    write_config(solvers=[trouble("in_order"), trouble("raises")], instance_seeds=2)
    lines = call(*TSP12, "run", "--until", "check").stderr.splitlines()
    bars = [line for line in lines if not line.startswith("tsp12: ")]
    assert all("|" in line or " " not in line.removeprefix("making ") for line in bars)
    assert "4 of 4 runs" in bars[-1]
    assert "raises failed on gnp" in lines[-1]
    said = call(*TSP12, "run", "--until", "check", "--repeat", "raises", "--verbose").stderr
    assert "rule solve" in said
