"""A signal whose handler raises ends a solver with that exception, and never with a crash."""

import os
import signal
import subprocess
import sys
import threading

import pytest

from tsp12.solvers.graphs.signals import uninterrupted

LOOP = """
import signal, sys, tsp12

signal.signal(signal.SIGALRM, signal.default_int_handler)
instance = tsp12.generate("gnp", n=int(sys.argv[2]), degree=int(sys.argv[3]))
first = tsp12.solve(instance, sys.argv[1]).tour
for _ in range(40):
    try:
        print("solving", flush=True)
        while True:
            tsp12.solve(instance, sys.argv[1])
    except KeyboardInterrupt:
        pass
signal.signal(signal.SIGALRM, signal.SIG_IGN)
assert tsp12.solve(instance, sys.argv[1]).tour == first
"""


def test_a_handler_runs_once_the_call_is_over_and_is_then_back_in_place():
    steps = []

    def work():
        os.kill(os.getpid(), signal.SIGINT)
        steps.append(uninterrupted(str, "inner"))
        steps.append("outer")

    with pytest.raises(KeyboardInterrupt):
        uninterrupted(work)
    assert steps == ["inner", "outer"]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_another_thread_is_left_alone():
    seen = []
    thread = threading.Thread(
        target=lambda: seen.append(uninterrupted(signal.getsignal, signal.SIGINT))
    )
    thread.start()
    thread.join()
    assert seen == [signal.default_int_handler]


@pytest.mark.parametrize("case", ["amp76 20000 3", "sat 150 40"], ids=["numba", "PySAT"])
def test_signals_from_another_process_leave_python_fit_to_go_on(case):
    # Python itself drops an exception that is raised in a destructor, so a signal may be repeated.
    def pester(number, delay):
        while not heard.wait(delay):
            child.send_signal(number)
            delay = 2

    command = [sys.executable, "-c", LOOP, *case.split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        line, trial = child.stdout.readline(), 0
        while line:
            heard, trial = threading.Event(), trial + 1
            number = signal.SIGINT if trial % 4 else signal.SIGALRM
            (sender := threading.Thread(target=pester, args=[number, 0.01 + trial / 2000])).start()
            line = child.stdout.readline()
            heard.set()
            sender.join()
    assert (child.returncode, trial) == (0, 40)
