"""What a release offered still works, and what it wrote still opens.

Each folder here is named for a release, which wrote everything in it. Never regenerate or edit one.
"""

import json
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.released.surface import surface
from tests.runner.support import TSP12, UP_TO_CHECK, call
from tsp12.analysis.sheets import read_csv
from tsp12.cli import main

HERE = Path(__file__).parent
CERTIFICATES = sorted(HERE.glob("*/certificates/*.cert.json"))
GRAPH = str(HERE / "f94010d" / "certificates" / "repaired.g6")
STORED = Path("results") / "released"


@pytest.fixture(params=["f94010d", "9b86f7d", "3f737a8"])
def release(request):
    return HERE / request.param


@pytest.fixture
def experiment(release, tmp_path):
    return shutil.copytree(release / "experiment", tmp_path / "experiment")


def test_every_released_name_flag_and_key_is_still_there(release):
    released = (release / "surface.txt").read_text().splitlines()
    assert sorted(set(released) - set(surface())) == []


@pytest.mark.parametrize(("command", "flags"), [("solve", []), ("sweep", ["--cores", "1"])])
def test_json_output_keeps_its_keys(release, command, flags, capsys):
    assert main([command, GRAPH, "--solver", "amp76", "--json", *flags]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert keys(json.loads((release / f"{command}.json").read_text())) <= keys(printed)


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: f"{path.parts[-3]}-{path.name}")
def test_a_stored_certificate_verifies(path, capsys):
    assert main(["verify", instance_of(path), str(path)]) == 0
    assert f"costs {json.loads(path.read_text())['cost']}" in capsys.readouterr().out


def test_a_new_certificate_keeps_the_keys(release, tmp_path):
    old, new = release / "certificates" / "geometric.amp76.cert.json", tmp_path / "new.json"
    assert main(["solve", instance_of(old), "--solver", "amp76", "--certificate", str(new)]) == 0
    assert keys(json.loads(old.read_text())) <= keys(json.loads(new.read_text()))


def test_stored_results_make_a_report_with_the_released_columns(release, experiment):
    folder = experiment / STORED
    call(*TSP12, "report", folder)
    assert "amp76-planted" in (folder / "report.html").read_text()
    if release.name == "f94010d":
        assert read_csv(folder / "tables" / "repairs.csv").solver.tolist() == ["amp87"]
    for line in (release / "report-columns.csv").read_text().splitlines():
        name, *columns = line.split(",")
        # These instances are too small for an exponent to mean anything.
        if "exponents" not in name:
            assert set(columns) <= set(read_csv(folder / name)), name


def test_a_report_that_a_release_wrote_is_verified_and_written_again_whole(tmp_path, capsys):
    folder = shutil.copytree(HERE / "3f737a8" / "experiment" / STORED, tmp_path / "results")
    with tarfile.open(HERE / "3f737a8" / "report.tar.xz") as archive:
        archive.extractall(folder, filter="data")
        files = [folder / member.name for member in archive if member.size]
    assert main(["verify", str(folder), "--strict"]) == 0
    assert "files of the report" in capsys.readouterr().out
    for file in files:
        file.unlink()
    assert main(["report", str(folder)]) == 0
    assert [file.name for file in files if not file.exists()] == []


@pytest.mark.parametrize("config", ["config.yaml", "results/released/config.yaml"])
def test_a_stored_experiment_runs_on_and_loses_nothing(release, experiment, config):
    folder, stored = experiment / STORED, release / "experiment" / STORED
    call(*TSP12, "run", "--cores", "1", "--configfile", config, *UP_TO_CHECK, cwd=experiment)
    old, new = read_csv(stored / "runs.csv"), read_csv(folder / "runs.csv")
    # A stage or a count has a column only if some run has it, and amp87 no longer repairs.
    assert set(old) - set(new) <= {"seconds_repair", "search_size", "tested_hamiltonicity"}
    same = ["instance", "solver", "seed", "n", "m", "status", "guarantee", "optimum"]
    assert new[same].equals(old[same])
    for path in stored.glob("records/*/*"):
        assert (folder / path.relative_to(stored)).read_bytes() == path.read_bytes()
    for name in ("tours.jsonl", "provenance.json"):
        assert keys(first_value(stored / name)) <= keys(first_value(folder / name))


def instance_of(certificate):
    stem = certificate.name.partition(".")[0]
    (found,) = (path for path in certificate.parent.glob(f"{stem}.*") if "cert" not in path.name)
    return str(found)


def first_value(path):
    return json.JSONDecoder().raw_decode(path.read_text())[0]


def keys(value):
    """The paths to the values in nested objects. Which libraries are installed varies."""
    if not isinstance(value, dict):
        return {()}
    return {(key, *rest) for key, part in value.items() if key != "versions" for rest in keys(part)}
