"""The files that mark a job as done. Each lists what the job left in the results folder.

Snakemake cannot be told those files beforehand, and so would not notice that one is gone or
damaged. A line has a file's name and, after a tab, what tells whether it is still whole.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from tsp12.files import atomic_write
from tsp12.runner.fingerprint import content_digest
from tsp12.runner.planning.plan import Plan


def write(plan: Plan, job: str, files: Iterable[Path], editable: Iterable[Path] = ()) -> None:
    """The `editable` files need only exist, so that a user's change to one is not overwritten."""
    marks = {path: _mark(path) for path in files} | dict.fromkeys(editable, "")
    lines = (f"{path.relative_to(plan.folder)}\t{mark}\n" for path, mark in marks.items())
    atomic_write(plan.jobs_folder / f"{job}.done", "".join(lines))


def remove_stale(plan: Plan) -> list[Path]:
    """Remove each one that lists a missing or damaged file, so that its job is run again.

    Returns the damaged files.
    """
    damaged: set[Path] = set()
    for done_file in plan.jobs_folder.glob("*.done"):
        with suppress(OSError):
            lines = (line.partition("\t") for line in done_file.read_text("utf-8").splitlines())
            marks = {plan.folder / name: mark for name, _, mark in lines}
            if broken := [path for path, mark in marks.items() if not _is_whole(path, mark)]:
                done_file.unlink()
                damaged.update(filter(Path.exists, broken))
    return sorted(damaged)


def _is_journal(path: Path) -> bool:
    """Another job may still be adding to it, so only its length can be held against it."""
    return path.suffix == ".jsonl"


def _mark(path: Path) -> str:
    return str(path.stat().st_size) if _is_journal(path) else content_digest(path)


def _is_whole(path: Path, mark: str) -> bool:
    if not (mark and path.exists()):
        return path.exists()
    return path.stat().st_size >= int(mark) if _is_journal(path) else _mark(path) == mark
