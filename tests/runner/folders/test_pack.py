"""The artifact of an experiment whose parts lie in awkward places."""

import json
import os
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

from tests.runner.support import ROOT, TSP12, call, plan_for
from tsp12 import suites
from tsp12.runner.folders.pack import _suites_run

EXAMPLES = ROOT / "examples"
BARE = [sys.executable, "-I", "-S"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    top = tmp_path_factory.mktemp("pack")
    (home := top / "my paper").mkdir()
    for folder in ("graphs", "lib"):
        (top / folder).mkdir()
    (top / "graphs" / "path.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(9)))
    (top / "lib" / "orders.py").write_text("def plain(n):\n    return range(n)\n")
    (top / "far.py").write_text("def solve(instance):\n    return range(instance.n)\n")
    (home / "helper.py").write_text("from orders import plain\n")
    (home / "mine.py").write_text("import helper\nsolve = lambda graph: helper.plain(graph.n)\n")
    (home / "private.txt").write_text("not for the committee")
    for name in ("small_world.py", "depth_first.py"):
        shutil.copy(EXAMPLES / name, home)
    config = {
        "families": {"family": "small_world.py:generate", "parameters": {"n": 12, "rewired": 0.5}},
        "files": str(top / "graphs" / "*.txt"),
        "solvers": [
            "mine.py:solve",
            f"{top / 'far.py'}:solve",
            {"label": "dfs", "command": ["{python}", "depth_first.py", "{instance}", "{tour}"]},
        ],
        "batches": 1,
    }
    (home / "config.yaml").write_text(yaml.safe_dump(config))
    git = ["git", "-c", "user.name=tsp12", "-c", "user.email=tsp12@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "First"]):
        call(*git, *words, cwd=home)
    tsp12(home, "run")
    tsp12(home, "pack", "results/default", "-o", "artifact.zip")
    return home


def tsp12(home, *words, status=0):
    environment = os.environ | {"PYTHONPATH": str(home.parent / "lib")}
    return call(*TSP12, *words, cwd=home, env=environment, status=status)


@pytest.fixture
def artifact(home, tmp_path):
    with zipfile.ZipFile(home / "artifact.zip") as archive:
        archive.extractall(tmp_path)
    return tmp_path / "artifact"


def test_it_holds_what_is_needed_and_nothing_else_of_the_users(artifact):
    files = [path for path in (artifact / "experiment").rglob("*") if path.is_file()]
    assert {path.name for path in files} == {
        *("config.yaml", "mine.py", "helper.py", "orders.py", "far.py"),
        *("small_world.py", "depth_first.py", "path.txt"),
    }
    assert "numba==" in (artifact / "requirements.txt").read_text()
    with zipfile.ZipFile(*artifact.glob("wheels/tsp12-*.whl")) as wheel:
        assert {"tsp12/workflow/Snakefile", "tsp12/solvers/registry.py"} <= set(wheel.namelist())


def test_the_provenance_has_the_users_commit_and_sources(home):
    stored = json.loads((home / "results/default/provenance.json").read_text())
    assert stored["user_commit"] == call("git", "rev-parse", "HEAD", cwd=home).stdout.strip()
    sources = stored["solvers"]["mine.py:solve"]["sources"]
    assert set(sources) == {"mine.py", "helper.py", "../lib/orders.py"}


def test_a_bare_python_checks_it_and_misses_no_proof(artifact):
    assert "2 of 2 optima" in call(*BARE, artifact / "check.py").stdout
    next(artifact.glob("published/default/proofs/*path*")).unlink()
    assert "proof's file is missing" in call(*BARE, artifact / "check.py", status=1).stdout


def test_a_graph_that_is_left_out_is_said_to_be_on_trust(artifact):
    manifest = json.loads((artifact / "artifact.json").read_text())
    (file,) = artifact.glob("published/default/instances/*path*")
    file.unlink()
    manifest["experiments"][0]["left_out"] = [f"instances/{file.name}"]
    (artifact / "artifact.json").write_text(json.dumps(manifest))
    assert "on trust:\n  the costs and optima of 1 " in call(*BARE, artifact / "check.py").stdout


def test_it_is_reproduced_without_the_original_and_a_changed_solver_is_not(home, artifact):
    command = [sys.executable, artifact / "reproduce.py", "--no-install"]
    hidden = home.parent.rename(home.parent.with_name("hidden"))
    try:
        assert call(*command).stdout.endswith("All is reproduced.\n")
        (orders,) = artifact.rglob("orders.py")
        orders.write_text("def plain(n):\n    return [*range(0, n, 2), *range(1, n, 2)]\n")
        assert "tables/headline.csv differs" in call(*command, status=1).stdout
    finally:
        hidden.rename(home.parent)


def test_results_that_are_older_than_a_source_are_refused(home):
    source = (path := Path(home, "helper.py")).read_text()
    path.write_text(f"{source}# edited\n")
    try:
        said = tsp12(home, "pack", "results/default", "-o", "other.zip", status=2).stderr
    finally:
        path.write_text(source)
    assert "has changed since" in said
    assert not (home / "other.zip").exists()


def test_tables_made_afterwards_are_packed_and_do_not_upset_the_next_run(home):
    (home / "later.yaml").write_text("report: {tables: {later: {rows: family}}}")
    tsp12(home, "report", "results/default", "--configfile", "later.yaml")
    tsp12(home, "pack", "results/default", "-o", "later.zip")
    with zipfile.ZipFile(home / "later.zip") as archive:
        config = yaml.safe_load(archive.read("later/experiment/my paper/config.yaml"))
    assert list(config["report"]["tables"]) == ["later"]

    (home / "results/default/tables/headline.tex").unlink()
    tsp12(home, "run")
    assert not (home / "results/default/tables/later.tex").exists()


@pytest.mark.usefixtures("empty_folder")
def test_the_graphs_that_local_only_took_are_named(monkeypatch):
    monkeypatch.setattr(suites, "held", lambda wanted, _: wanted[14:16])
    entries = [{"suite": name, "local_only": True} for name in ("fhcp", "networks")]
    (entry,) = _suites_run(plan_for(solvers=["greedy"], suites=entries))
    assert (entry["pattern"], entry["local_only"]) == (["graph15", "graph16"], False)
