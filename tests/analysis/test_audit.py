import gzip
import json
import re
import shutil
import sys
from pathlib import Path

import pytest

import tsp12
from tests.runner.support import ROOT, call, plan_for, run_steps
from tsp12.analysis.audit import audit
from tsp12.analysis.report import write_report
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.sheets import read_csv, write_csv

PATH, PLANTED = "path.txt", "planted-tour(n=12, seed=0)"
UNPROVED = {"optimal": False, "certified": False}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """A path, which costs n + 1, a planted tour, a digraph, and a graph too small."""
    home = tmp_path_factory.mktemp("experiment")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        Path("list.g6").write_text("A_\nBw\n")
        Path("arcs.txt").write_text("a b\na c\na d\nd a\n")
        Path(PATH).write_text("".join(f"{v} {v + 1}\n" for v in range(9)))
        families = [{"family": "planted-tour", "parameters": {"n": 12}}]
        files = [PATH, "list.g6", {"glob": "arcs.txt", "directed": True}]
        solvers = ["amp76", "greedy"]
        run_steps(plan_for(families=families, files=files, solvers=solvers, reference={})).check()
    return home / "results" / "default"


@pytest.fixture
def folder(made, tmp_path):
    """A copy with no config, records or source files. Without the hashes, only proofs can tell."""
    ignore = shutil.ignore_patterns("records", "jobs", "config.yaml", "provenance.json")
    return shutil.copytree(made, tmp_path / "moved", ignore=ignore)


def edit(folder, instance, solver=None, /, **cells):
    table = read_csv(folder / "runs.csv").astype(object)
    rows = (table.instance == instance) & (table.solver == (solver or table.solver))
    for column, value in cells.items():
        table.loc[rows, column] = value(table[rows]) if callable(value) else value
    write_csv(table, folder / "runs.csv")


def with_optimum(value):
    """All the columns that follow from it, as a forger would change them."""
    ratios = dict.fromkeys(["ratio", "ratio_upper"], lambda rows: rows.cost / value)
    gap = {"integrality_gap": lambda rows: value / rows.lp_bound}
    flags = {"optimal": value > 10}
    return {"optimum": value, "best_bound": value, **ratios, **gap, **flags}


def test_a_folder_that_was_moved_is_checked_with_nothing_on_trust(made, folder):
    shutil.copy(made / "provenance.json", folder)
    found = audit(folder)
    assert (found.faults, found.trusted) == ([], [])
    assert found.proved[0].startswith("the costs of 7 runs")
    assert found.proved[1].startswith("4 of 4 optima")


@pytest.mark.parametrize(
    ("solver", "cells", "fault"),
    [
        ("greedy", {"ratio": 0.99}, "greedy, seed 0: ratio is 0.99, but cost / optimum is"),
        ("greedy", {"ratio": lambda rows: rows.ratio + 1e-9}, "but cost / optimum is"),
        ("greedy", {"ratio": None}, "ratio is empty"),
        ("greedy", {"ratio_upper": 1.5}, "but cost / best_bound is"),
        (
            "greedy",
            {"cost": 22, "ratio": 2, "ratio_upper": 2, **UNPROVED},
            "cost is 22, but its tour costs",
        ),
        ("greedy", {"cost": None, "ratio": None, "ratio_upper": None, **UNPROVED}, "no cost"),
        ("greedy", {"cost": "nan"}, "cost is 'nan', which is no such number"),
        ("greedy", {"optimum": 10}, "its rows differ in optimum: 10 and 11"),
        ("greedy", {"optimal": False}, "`optimal` does not follow"),
        ("amp76", {"guarantee": None}, "`certified` does not follow"),
        ("amp76", {"seed": 1}, "but it has no tour"),
        ("amp76", {"solver": "greedy"}, "it has 2 rows"),
        (None, with_optimum(10), "best_bound is 10, and 11 is proved"),
        (None, with_optimum(12), "optimum is 12, above a tour of 11"),
        (None, {"optimum": None, "ratio": None, "integrality_gap": None}, "optimum is empty"),
        (None, {"integrality_gap": 1.2}, "but optimum / lp_bound is 1.0"),
        (None, {"m": 16}, "m is 16, but its file has 9"),
        (None, {"directed": True}, "`directed` is not true of its file"),
        (None, {"proof_file": None}, "optimum_checked is true, without a proof"),
        (None, {"proof_file": "../moved/runs.csv"}, "is outside the folder"),
    ],
)
def test_a_changed_figure_is_a_fault(folder, solver, cells, fault):
    edit(folder, PATH, solver, **cells)
    (found,) = audit(folder).faults
    assert found.startswith(PATH)
    assert fault in found


def test_an_edit_to_what_has_no_proof_shows_in_the_hashes(made, folder):
    shutil.copy(made / "provenance.json", folder)
    header, *lines = (folder / "runs.csv").read_text().splitlines()
    (folder / "runs.csv").write_text("\r\n".join([header, *reversed(lines), ""]), "utf-8-sig")
    assert audit(folder).faults == []
    edit(folder, PLANTED, "amp76", seconds=1e-9)
    (fault,) = audit(folder).faults
    assert "seconds" in fault.partition("these columns were edited: ")[2].split(", ")
    (folder / "runs.csv").write_text("\n".join([header, *lines[1:]]))
    assert "runs.csv: rows were added, removed or renamed" in audit(folder).faults


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda line: line | {"tour": [0] * 12}, "does not hold each vertex once"),
        (lambda line: line | {"tour": list(range(12))}, "in tours.jsonl, the tour costs"),
        (lambda line: line | {"solver": "another"}, "but it has no tour"),
        (lambda line: {"instance": PLANTED}, "this is not a tour"),
    ],
)
def test_a_changed_tour_is_a_fault(folder, change, fault):
    lines = [json.loads(text) for text in (folder / "tours.jsonl").read_text().splitlines()]
    lines = [change(x) if (x["instance"], x["solver"]) == (PLANTED, "amp76") else x for x in lines]
    (folder / "tours.jsonl").write_text("".join(f"{json.dumps(line)}\n" for line in lines))
    assert fault in audit(folder).faults[0]


def test_a_proof_without_its_steps_is_refused(folder):
    (path,) = folder.glob("proofs/path*")
    proof = json.loads(gzip.decompress(path.read_bytes()))
    path.write_text(json.dumps(proof | {"proof": None}))
    assert "is refused: the lower bound is 11, and it proves 10" in audit(folder).faults[0]


def test_another_graph_in_an_instances_file_is_a_fault(folder):
    (path,) = folder.glob("instances/path*")
    stored = json.loads(path.read_text())
    path.write_text(json.dumps(stored | {"edges": [[0, v] for v in range(1, 10)]}))
    assert "another graph" in audit(folder).faults[0]


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        ("proofs/path*", "its proof's file is missing"),
        ("instances/path*", "the instance is missing"),
        ("tours.jsonl", "tours.jsonl is missing"),
    ],
)
def test_what_rests_on_a_missing_file_is_taken_on_trust(made, folder, pattern, cause):
    shutil.copy(made / "provenance.json", folder)
    next(folder.glob(pattern)).unlink()
    found = audit(folder)
    assert (found.faults, [line.endswith(cause) for line in found.trusted]) == ([], [True])


@pytest.mark.parametrize("release", ["f94010d", "9b86f7d"])
def test_a_releases_folder_is_checked_as_far_as_it_can_be(release, tmp_path):
    (stored,) = (ROOT / "tests" / "released" / release / "experiment" / "results").iterdir()
    found = audit(stored)
    assert found.faults == []
    assert any("no proof of its bound was kept" in line for line in found.trusted)
    copy = shutil.copytree(stored, tmp_path / "copy")
    first = read_csv(copy / "runs.csv").iloc[0]
    edit(copy, first.instance, first.solver, ratio=first.ratio + 0.01)
    assert len(audit(copy).faults) == 1


def test_the_audit_loads_no_solver(folder):
    code = (
        "import sys; from tsp12.analysis.audit import audit; audit(sys.argv[1]);"
        "print([name for name in sys.modules if name.startswith(('tsp12.solvers', 'numba'))])"
    )
    assert call(sys.executable, "-c", code, folder).stdout == "[]\n"


def test_without_hashes_the_rows_are_on_trust(made, folder):
    assert "provenance.json is missing" in audit(folder).trusted[0]
    stored = json.loads((made / "provenance.json").read_text())
    for hashes in ({}, None, dict(list(stored["column_sha256"].items())[:3])):
        (folder / "provenance.json").write_text(json.dumps(stored | {"column_sha256": hashes}))
        assert "provenance.json has no hash" in audit(folder).trusted[0]


def test_rows_cannot_be_dropped_while_their_tours_stay(folder):
    table = read_csv(folder / "runs.csv")
    write_csv(table[table.instance != PATH], folder / "runs.csv")
    assert audit(folder).faults == [f"{PATH}: it has solvers' tours, and no row in runs.csv"]
    write_csv(table[:0], folder / "runs.csv")
    assert "runs.csv has no rows" in audit(folder).faults


def test_a_run_with_a_tour_cannot_be_called_an_error(folder):
    edit(folder, PATH, "greedy", status="error")
    assert "status is error, and it has a cost" in audit(folder).faults[0]


def test_a_blank_optimum_hides_no_false_bound(folder):
    blank = dict.fromkeys(["optimum", "ratio", "integrality_gap"])
    edit(folder, PATH, best_bound=12, ratio_upper=lambda rows: rows.cost / 12, **blank)
    assert "best_bound is 12, above a tour of 11" in audit(folder).faults[0]


def test_a_finished_run_must_keep_its_guarantee(folder):
    edit(folder, PATH, "greedy", guarantee="9/10", certified=False)
    assert "11 is more than 9/10 times a tour of 11" in audit(folder).faults[0]


@pytest.mark.parametrize("depth", [500, 100_000])
def test_a_deeply_nested_provenance_is_a_fault(folder, depth):
    (folder / "provenance.json").write_text('{"a":' * depth + "1" + "}" * depth)
    assert "nested too deeply" in audit(folder).faults[0]


def test_an_edited_feature_is_a_fault(folder):
    write_csv(read_csv(folder / "features.csv").assign(triangles=7), folder / "features.csv")
    assert "triangles is 7" in audit(folder).faults[0]


@pytest.mark.parametrize("cell", [{"triangles": "many"}, {"leaves": 2.5}, {"instance_file": "x"}])
def test_damaged_features_are_a_fault_and_give_way_to_the_instances(folder, cell):
    right = tsp12.load_results(folder)
    write_csv(read_csv(folder / "features.csv").assign(**cell), folder / "features.csv")
    assert "features.csv is damaged" in audit(folder).faults[0]
    assert tsp12.load_results(folder).equals(right)


@pytest.fixture(scope="module")
def reported(made, tmp_path_factory):
    folder = shutil.copytree(made, tmp_path_factory.mktemp("reported") / "results")
    write_report(folder, ReportRequest.read({"tables": {"mine": {"rows": "family"}}}, "report"))
    return folder


def test_a_report_is_checked_against_the_runs(reported):
    found = audit(reported)
    assert (found.faults, found.trusted) == ([], [])
    assert "files of the report" in found.proved[-1]


@pytest.mark.parametrize(
    ("file", "pattern", "new"),
    [
        ("tables/headline.tex", r"& 1\.0\d{3}", "& 0.9876"),
        ("tables/headline.md", r"\| 1\.0\d{3}", "| 0.9876"),
        ("tables/headline.csv", r",1\.0", ",0.9"),
        ("tables/headline.tex", r"(?m)^greedy.*\n", ""),
        ("tables/mine.tex", r"1\.0\d{3}", "0.9876"),
        ("figures/headline.csv", r",1\.0", ",0.9"),
        ("report.html", r">1\.0\d{3}<", ">0.9876<"),
        ("report.html", r" is 1\.0\d{3} for", " is 0.9876 for"),
        ("report.html", "</h1>", "</h1><p>In truth amp76 has 0.9876.</p>"),
    ],
)
def test_an_edit_to_what_people_cite_is_a_fault(reported, tmp_path, file, pattern, new):
    path = shutil.copytree(reported, tmp_path / "copy") / file
    edited, count = re.subn(pattern, new, path.read_text("utf-8"), count=1)
    path.write_text(edited, "utf-8")
    assert count
    assert audit(tmp_path / "copy").faults[0].startswith(file)


def test_a_table_from_elsewhere_is_on_trust(reported, tmp_path):
    copy = shutil.copytree(reported, tmp_path / "copy")
    (copy / "tables" / "better.tex").write_text("1.0000")
    assert audit(copy).trusted == ["tables/better.tex, which is no part of this report"]
