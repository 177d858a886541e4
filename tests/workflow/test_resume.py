"""Each test interrupts or edits a real experiment, and counts the calls that its solver gets."""

import os
import shutil
import signal
import subprocess
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.runner.support import (
    SNAKEMAKE,
    TROUBLES,
    TSP12,
    UP_TO_CHECK,
    call,
    is_alive,
    runs,
    trouble,
    wait_until,
    write_config,
)

pytestmark = pytest.mark.usefixtures("empty_folder")

RUN = [*TSP12, "run", "--cores", "1", *UP_TO_CHECK]


def noted(tag="a", **options):
    return trouble("noted", tag, tag=tag, notes=str(Path("notes").absolute()), **options)


def calls():
    return Path("notes").read_text().splitlines() if Path("notes").exists() else []


def new_calls(command=RUN):
    before = len(calls())
    call(*command)
    return sorted(calls()[before:])


def gnp(*sizes):
    return [{"family": "gnp", "parameters": {"n": list(sizes), "degree": 3}}]


def start(command):
    return subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def kill_snakemake_alone(process):
    process.kill()


def kill_everything_from_the_worker_up(process):
    for each in reversed([process, *psutil.Process(process.pid).children(recursive=True)]):
        with suppress(psutil.NoSuchProcess):
            each.kill()


@pytest.mark.parametrize(
    "interrupt", [press_ctrl_c, kill_snakemake_alone, kill_everything_from_the_worker_up]
)
def test_the_same_command_finishes_and_redoes_only_the_run_in_flight(interrupt):
    write_config(solvers=[noted(hold_at=3)], solver_seeds=5)
    Path("hold").touch()
    process = start(RUN)
    wait_until(lambda: len(calls()) == 3)
    descendants = psutil.Process(process.pid).children(recursive=True)
    interrupt(process)
    assert process.wait(60) != 0
    wait_until(lambda: not any(is_alive(each.pid) for each in descendants))

    call(*RUN)
    assert list(Counter(calls()).values()) == [1, 1, 2, 1, 1]
    assert runs().status.tolist() == ["ok"] * 5


def test_plain_snakemake_needs_only_its_unlock_even_if_a_killed_job_left_an_output():
    write_config(solvers=[noted(hold_at=2)], solver_seeds=3)
    Path("hold").touch()
    command = [*SNAKEMAKE, "--cores", "1", *UP_TO_CHECK]
    process = start(command)
    wait_until(lambda: len(calls()) == 2)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    (jobs,) = Path("results/default/jobs").iterdir()
    (jobs / "solve-0.done").touch()

    call(*SNAKEMAKE, "--unlock")
    call(*command)
    assert list(Counter(calls()).values()) == [1, 2, 1]


def test_a_live_workflow_keeps_its_lock_and_a_killed_one_leaves_no_solver_behind(empty_folder):
    write_config(solvers=[trouble("stuck_in_native_code", pids=str(empty_folder / "pids"))])
    process = start([*SNAKEMAKE, "--cores", "1"])
    try:
        wait_until(Path("pids").exists)
        assert "cannot be locked" in call(*RUN, status=1).stderr
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    pids = [int(word) for word in Path("pids").read_text().split()]
    wait_until(lambda: not any(map(is_alive, pids)))


def test_a_run_keeps_plain_snakemake_out_and_leaves_the_locks_of_other_workflows():
    write_config(solvers=[noted(hold_at=1)])
    theirs = Path(".snakemake/locks/0.output.lock")
    theirs.parent.mkdir(parents=True)
    theirs.write_text("their/output.txt\n")
    call(*RUN, "--dry-run")
    Path("hold").touch()
    process = start(RUN)
    try:
        wait_until(calls)
        assert theirs.exists()
        assert "cannot be locked" in call(*SNAKEMAKE, "-c1", "--nolock", status=1).stderr
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    call(*RUN)
    assert theirs.read_text() == "their/output.txt\n"


def test_editing_the_config_runs_only_what_is_new():
    write_config(families=gnp(8), solvers=[noted("a")])
    assert len(new_calls()) == 1

    write_config(families=gnp(8, 9), solvers=[noted("a"), {**noted("b"), "seeds": 2}])
    eight, nine = (f"gnp(n={n}, degree=3, seed=0)" for n in (8, 9))
    expected = [f"a {nine} 0", f"b {eight} 0", f"b {eight} 1", f"b {nine} 0", f"b {nine} 1"]
    assert new_calls() == expected
    assert len(runs()) == 6

    write_config(solvers=[{**noted("b"), "seeds": [1, 0]}, noted("a")], families=gnp(9, 8))
    written = Path("results/default/runs.csv").stat().st_mtime_ns
    assert new_calls() == []
    assert Path("results/default/runs.csv").stat().st_mtime_ns == written

    # Snakemake's own notes are not needed for the table to follow the config.
    shutil.rmtree(".snakemake")
    write_config(families=gnp(8), solvers=[{**noted("a"), "label": "renamed"}])
    assert new_calls() == []
    assert runs().solver.tolist() == ["renamed"]


def test_editing_a_module_that_a_solver_imports_reruns_that_solver_alone():
    lazy = "\n\ndef lazy(instance, notes):\n    import helper\n    return noted(instance, 0, notes)"
    Path("mine.py").write_text(TROUBLES.read_text() + lazy)
    Path("helper.py").write_text("")
    mine = {"solver": "mine:lazy", "options": {"notes": str(Path("notes").absolute())}}
    write_config(solvers=[mine, noted("b")], limits={"warm_up_seconds": 0})
    assert [line[0] for line in new_calls()] == ["a", "b"]
    Path("helper.py").write_text("EDITED = True")
    assert [line[0] for line in new_calls()] == ["a"]


def test_failed_runs_can_be_retried_alone():
    write_config(solvers=[noted()], solver_seeds=3)
    Path("fail").touch()
    assert "RuntimeError: told to fail" in call(*RUN).stderr
    assert runs().status.tolist() == ["ok", "error", "ok"]
    Path("fail").unlink()
    assert new_calls([*RUN, "--retry", "failed"]) == ["a gnp(n=8, degree=3, seed=0) 1"]
    assert runs().status.tolist() == ["ok"] * 3


def test_one_solver_can_be_timed_again_and_forcing_says_that_it_repeats_none():
    write_config(solvers=[noted("a"), noted("b")])
    assert "`tsp12 run --repeat LABEL`" in call(*RUN, "--forceall").stderr
    assert [line[0] for line in new_calls([*RUN, "--repeat", "b"])] == ["b"]
    assert "unknown label 'c'" in call(*RUN, "--repeat", "c", status=2).stderr


def test_a_run_that_sleeps_with_its_whole_job_is_made_again():
    frozen = trouble("is_frozen", notes=str(Path("notes").absolute()), times=1, whom="all")
    write_config(solvers=[frozen], limits={"seconds": 0.5})
    assert "the run was frozen" in call(*RUN).stderr
    assert runs().status.tolist() == ["ok"]
