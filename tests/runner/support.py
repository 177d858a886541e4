"""Running experiments in tests, with Snakemake and without."""

import subprocess
import sys
import time
from pathlib import Path

import psutil
import yaml

from tsp12.analysis.sheets import read_csv
from tsp12.runner.experiment import batch
from tsp12.runner.experiment.jobs import begin, load_plan
from tsp12.runner.records.table import Results

ROOT = Path(__file__).parents[2]
TROUBLES = Path(__file__).parent / "fixtures" / "troubles.py"
TSP12 = [sys.executable, "-P", "-m", "tsp12"]
SNAKEMAKE = [sys.executable, "-P", "-m", "snakemake", "-s", str(ROOT / "workflow" / "Snakefile")]
#: Stops the workflow before the report, which is the slow part.
UP_TO_CHECK = ["--until", "check"]

SMALL = {
    "families": [{"family": "gnp", "parameters": {"n": 8, "degree": 3}}],
    "reference": {"max_n": 0, "lp_max_n": 0, "proofs": False},
    "batches": 1,
}


def trouble(function, /, label=None, **options):
    """Without a warm-up, which would meet the trouble first."""
    return {
        "solver": f"{TROUBLES}:{function}",
        "label": label or function,
        "options": options,
        "limits": {"warm_up_seconds": 0},
    }


def write_config(**keys):
    assert Path.cwd() != ROOT, "use the fixture empty_folder"
    Path("config.yaml").write_text(yaml.safe_dump({**SMALL, **keys}, sort_keys=False))


def plan_for(**keys):
    write_config(**keys)
    return load_plan([], {})


def run_steps(plan):
    """What the workflow does up to runs.csv, in this process."""
    begin(plan)
    for number in range(plan.batches):
        batch.make_instances(plan, number)
    for number in range(plan.batches):
        batch.solve(plan, number, Path("solve.log").absolute())
    for number in range(plan.batches if plan.prover else 0):
        batch.prove(plan, number, Path("prove.log").absolute())
    results = Results(plan)
    results.write()
    return results


def runs(name="default", root=Path()):
    return read_csv(root / "results" / name / "runs.csv")


def call(*command, status=0, **settings):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **settings)
    assert done.returncode == status, done.stderr
    return done


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
