"""A fault of the machine is told as such, is stored as no result, and is mended by the next run."""

import resource
from contextlib import contextmanager
from pathlib import Path

import pytest

import tsp12
from tests.runner.support import plan_for, run_steps, runs, trouble
from tsp12.analysis.audit import audit
from tsp12.cli import main
from tsp12.errors import InputError
from tsp12.runner.experiment import batch, done_files, notices
from tsp12.runner.experiment.jobs import begin
from tsp12.runner.records import journal

pytestmark = pytest.mark.usefixtures("empty_folder")

TREE = {
    "families": [{"family": "tree", "parameters": {"n": 20}}],
    "solvers": [trouble("in_order")],
    "reference": {"max_n": 0, "lp_max_n": 0},
}


@contextmanager
def files_limited_to(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        with pytest.MonkeyPatch.context() as patch:
            # Python would keep the bytecode that it cut short, and fail on it ever after.
            patch.setattr("sys.dont_write_bytecode", True)
            patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_exact_keeps_its_tour_when_the_log_of_its_proof_is_cut_short(capsys):
    tsp12.write(tsp12.generate("flower-snark", n=28), "g.hcp")
    command = ["solve", "g.hcp", "--solver", "exact", "--tour", "t", "--certificate", "c.json"]
    command += ["--set", "protrusions=false", "--set", "cycle_lp=false"]
    assert main(command) == 0
    tour = Path("t").read_text()
    for name in ("t", "c.json"):
        Path(name).unlink()
    with files_limited_to(500):
        assert main(command) == 2
    assert "the SAT solver's proof was cut short: file too large" in capsys.readouterr().err
    assert Path("t").read_text() == tour
    assert not Path("c.json").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_proof_that_cannot_be_saved_is_made_by_the_next_run():
    run_steps(plan_for(**TREE | {"reference": TREE["reference"] | {"proofs": False}}))
    plan = plan_for(**TREE)
    proof = plan.folder / "proofs" / f"{Path(runs().instance_file[0]).name}.gz"
    proof.parent.mkdir()
    proof.symlink_to("/dev/full")
    with pytest.raises(InputError, match=r"No space left on device.*no result of the proof"):
        run_steps(plan)
    proof.unlink()
    run_steps(plan)
    assert runs().optimum_checked[0]
    assert proof.exists()


@pytest.mark.parametrize(
    "solver",
    [
        trouble("writes_a_temporary_file"),
        # It does not notice that its tour was cut short.
        {"label": "p", "command": ["sh", "-c", 'echo 1 2 3 > "$1"', "{instance}", "{tour}"]},
    ],
    ids=["function", "program"],
)
def test_a_run_that_meets_a_full_temporary_folder_is_not_recorded(solver):
    plan = plan_for(solvers=[solver])
    with files_limited_to(10_000), pytest.raises(InputError, match="temporary folder"):
        run_steps(plan)
    assert journal.read(plan.run_records) == {}


def test_a_run_on_a_damaged_instance_is_not_recorded():
    begin(plan := plan_for(**TREE))
    batch.make_instances(plan, 0)
    next(plan.folder.glob("instances/*")).write_text('{"format"')
    with pytest.raises(InputError, match="no result of in_order"):
        batch.solve(plan, 0, Path("log").absolute())
    assert journal.read(plan.run_records) == {}


def test_each_damaged_file_is_made_again():
    run_steps(plan := plan_for(**TREE))
    assert done_files.remove_stale(plan) == []
    harms = [lambda content: content[:-9], lambda content: bytes(len(content))]
    cases = [(folder, harm) for folder in ("instances", "proofs") for harm in harms]
    for folder, harm in [*cases, ("records/runs", harms[0]), ("records/instances", harms[0])]:
        path = min((plan.folder / folder).iterdir())
        path.write_bytes(harm(path.read_bytes()))
        assert done_files.remove_stale(plan) == [path]
        run_steps(plan)
        found = audit(plan.folder)
        assert (found.faults, runs().status[0], runs().optimum_checked[0]) == ([], "ok", True), path
        assert done_files.remove_stale(plan) == []


def test_a_run_that_stops_short_does_not_end_with_the_headline_of_the_last(capsys):
    begin(plan := plan_for(**TREE))
    jobs = plan.jobs_folder
    for path in (plan.folder / "report.html", jobs / notices.SUMMARY, jobs / notices.HEADLINE):
        path.write_text("17 of 17")
    notices.conclude(plan)
    assert "17 of 17" in capsys.readouterr().out
    begin(plan)
    notices.conclude(plan)
    assert capsys.readouterr().out == ""


def test_init_leaves_no_part_of_a_config(capsys):
    with files_limited_to(50):
        assert main(["init"]) == 2
    assert "config.yaml: cannot write" in capsys.readouterr().err
    assert main(["init"]) == 0
