"""The files that mark a job as done. Each lists what the job left in the results folder.

Snakemake cannot be told those files beforehand, and so would not notice that one has gone.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tsp12.files import atomic_write
from tsp12.runner.planning.plan import Plan


def write(plan: Plan, job: str, files: Iterable[Path]) -> None:
    lines = (f"{path.relative_to(plan.folder)}\n" for path in files)
    atomic_write(plan.jobs_folder / f"{job}.done", "".join(lines))


def remove_stale(plan: Plan) -> None:
    """Remove each one that lists a missing file, so that its job is run again."""
    for path in plan.jobs_folder.glob("*.done"):
        with suppress(OSError):
            names = path.read_text(encoding="utf-8").splitlines()
            if not all((plan.folder / name).exists() for name in names):
                path.unlink()
