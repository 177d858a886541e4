"""Timing solvers in a new process, whose tsp12 may be this one or an earlier release."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tsp12 import Instance

_SCRIPT = """
import json, sys, numpy, tsp12
from tsp12.solvers.registry import find_solver
calls = json.loads(sys.argv[1])
for call in calls:
    find_solver(call["solver"]).prepare()
for file in sys.argv[2:]:
    saved = numpy.load(file)
    instance = tsp12.Instance.from_edges(int(saved["n"]), saved["edges"])
    runs = (tsp12.solve(instance, **call) for call in calls)
    print(json.dumps([(run.cpu_seconds, run.cost, run.optimal, run.details) for run in runs]))
"""


class Timed(NamedTuple):
    seconds: float
    cost: int
    optimal: bool
    details: dict[str, int]


def solved_by(python: str, instances: list[Instance], *calls: dict[str, Any]) -> list[list[Timed]]:
    """For each instance, a run for each of `calls`, which are keywords of `tsp12.solve`."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{i}.npz") for i in range(len(instances))]
        for file, instance in zip(files, instances, strict=True):
            np.savez(file, n=instance.n, edges=instance.edges())
        command = [python, "-P", "-c", _SCRIPT, json.dumps(calls), *files]
        lines = subprocess.check_output(command, text=True).splitlines()
    return [[Timed(*run) for run in json.loads(line)] for line in lines]
