"""However a sweep ends, it says why in a line, and leaves no worker behind."""

import os
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

from tests.runner.support import TSP12, call, is_alive, wait_until

pytestmark = pytest.mark.usefixtures("empty_folder")

STUCK = """
import ctypes, os, pathlib

def solve(instance):
    if instance.n > 3:
        pathlib.Path(f"{os.getpid()}.pid").touch()
        ctypes.PyDLL(None).sleep(600)  # Holds the interpreter's lock.
    return list(range(3))
"""


def press_ctrl_c(sweep, _):
    os.killpg(sweep.pid, signal.SIGINT)


def kill_the_sweep(sweep, _):
    sweep.kill()


def kill_a_worker(_, worker):
    os.kill(worker, signal.SIGKILL)


@pytest.mark.parametrize(
    ("end", "status", "said"),
    [
        (press_ctrl_c, 130, "interrupted"),
        (kill_the_sweep, -9, ""),
        (kill_a_worker, 1, "a worker process crashed"),
    ],
)
def test_no_worker_outlives_the_sweep(end, status, said):
    Path("stuck.py").write_text(STUCK)
    Path("graphs.g6").write_text("Bw\n" + "C~\n" * 600)
    command = [*TSP12, "sweep", "graphs.g6", "--solver", "stuck.py:solve", "--cores", "2"]
    sweep = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    try:
        wait_until(lambda: len(list(Path().glob("*.pid"))) == 2)
        children = psutil.Process(sweep.pid).children(recursive=True)
        end(sweep, int(next(Path().glob("*.pid")).stem))
        _, errors = sweep.communicate(timeout=60)
        wait_until(lambda: not any(is_alive(each.pid) for each in children), 20)
    except BaseException:
        os.killpg(sweep.pid, signal.SIGKILL)
        raise
    assert (sweep.returncode, said in errors, "Traceback" in errors) == (status, True, False)


@pytest.mark.parametrize(
    ("fault", "said"),
    [("os.abort()", "crashed"), ("sys.exit()", "line 1 (Bw): mine.py:solve failed")],
)
def test_a_solver_that_fails_on_the_first_graph_fails_the_sweep_in_one_line(fault, said):
    Path("mine.py").write_text(f"import os, sys\ndef solve(instance): {fault}")
    done = call(*TSP12, "sweep", "--solver", "mine.py:solve", input="Bw\n", status=1)
    assert said in done.stderr
    assert "Traceback" not in done.stderr
