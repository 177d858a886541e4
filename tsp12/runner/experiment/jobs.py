"""What the Snakefile needs: the plan, the place of each job's files, and the handlers."""

import json
import os
import shlex
import shutil
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from tsp12.errors import CheckError, InputError
from tsp12.files import atomic_write
from tsp12.runner.experiment import done_files, engine, locks, notices
from tsp12.runner.planning.config import Config, read_config
from tsp12.runner.planning.plan import Plan, results_folder
from tsp12.runner.planning.planner import make_plan

#: `exec` makes the job a child of Snakemake itself, which lets it notice when Snakemake dies.
#: The hash seed fixes the order in which a user's generator walks a set of strings.
TSP12 = f"export PYTHONHASHSEED=0; exec {shlex.quote(sys.executable)} -P -m tsp12"

#: `tsp12 run` makes the plan before it starts Snakemake in the same process, and leaves it here.
launched: Plan | None = None
#: The keys of the plans that are in the graph of jobs, and of those that their jobs were handed.
_prepared: set[str] = set()
begun: set[str] = set()


def load_plan(files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    config, where = _config(files, overrides)
    return make_plan(config, where, [os.path.relpath(path) for path in files] or ["config.yaml"])


def _config(files: Sequence[Path], overrides: Mapping[str, Any]) -> tuple[Config, str]:
    """From config.yaml only if no file is given, or its solvers would leak into the others."""
    paths = [_shortest(path) for path in files]
    if not paths and not isinstance(overrides, engine.WholeConfig):
        if not Path("config.yaml").exists():
            raise InputError("config.yaml: no such file; `tsp12 init` writes one")
        paths = [Path("config.yaml")]
    source = "the module's config" if isinstance(overrides, engine.WholeConfig) else "--config"
    where = " with ".join([*map(str, paths), *([source] if overrides else [])])
    return read_config(paths, overrides, where), where


def _shortest(path: Path) -> Path:
    return min(path, Path(os.path.relpath(path)), key=lambda each: len(each.parts))


def plan_or_exit(workflow: Any, merged_config: Mapping[str, Any]) -> Plan:
    """Snakemake would answer an exception with a traceback and exit status 1."""
    is_main = engine.is_main_process(workflow)
    find = load_plan if is_main else _saved_plan
    try:
        plan = launched or find(*engine.requested_config(workflow, merged_config))
    except InputError as error:
        _exit(error)
    if is_main:
        notices.say(
            *(f"{x} is damaged, and is to be made again" for x in done_files.remove_stale(plan))
        )
        notices.warn_of_another_config(plan)
    return plan


def _saved_plan(files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    """A cluster's job reads the Snakefile again, perhaps after an edit. It keeps to its plan."""
    folder = results_folder(_config(files, overrides)[0].name)
    saved = list(folder.glob("jobs/*/plan.json"))
    if len(saved) != 1:
        raise InputError(f"{folder}: this job cannot find its plan; do the nodes share the folder?")
    return Plan.load(saved[0])


def prepare(workflow: Any, plan: Plan, outputs: Callable[[], list[str]]) -> None:
    """For an input function, since by then every Snakefile is read and the flags are known."""
    engine.resume_incomplete_jobs(workflow)
    if engine.is_main_process(workflow) and plan.key not in _prepared:
        _prepared.add(plan.key)
        engine.add_handler(workflow, "onstart", lambda: _start(workflow, plan))
        engine.add_handler(workflow, "onerror", lambda: _exit_with_failure(plan))
        engine.make_if_missing(workflow, outputs())
        engine.add_notices(workflow, plan)


def _start(workflow: Any, plan: Plan) -> None:
    try:
        if not launched:  # Snakemake's own lock does not keep out `tsp12 run`.
            locks.hold(plan)
    except CheckError as error:
        _exit(error)
    solving = engine.jobs_to_run(workflow, plan.jobs_folder / "solve-")
    reporting = engine.jobs_to_run(workflow, plan.jobs_folder / "analyse.done")
    begin(plan, min((job.threads for job in solving), default=None), keeps_report=not reporting)


def begin(plan: Plan, threads: int | None = None, keeps_report: bool = False) -> None:
    """Hand the plan to its jobs, and clear away those of earlier plans."""
    folder = plan.jobs_folder
    try:
        require_threads(plan, threads)
        require_writable(plan.folder)
        folder.mkdir(parents=True, exist_ok=True)
        for other in folder.parent.iterdir():
            if other != folder:
                shutil.rmtree(other, ignore_errors=True)
        (folder / "failure.json").unlink(missing_ok=True)
        # If this run stops short, the headline of the last one must not pass for its own.
        if not keeps_report:
            (folder / notices.HEADLINE).unlink(missing_ok=True)
        if (runs := plan.folder / "runs.csv").is_file() and not plan.previous_runs.exists():
            plan.previous_runs.parent.mkdir(exist_ok=True)
            atomic_write(plan.previous_runs, runs.read_bytes())
        for counts in folder.glob("*.runs"):
            counts.unlink()
        plan.save(folder / "plan.json")
        begun.add(plan.key)
    except InputError as error:
        _exit(error)
    except OSError as error:
        _exit(InputError(f"{error.filename or folder}: cannot write: {error.strerror}"))


def require_threads(plan: Plan, granted: int | None) -> None:
    """Snakemake would shrink the job in silence, and the solver would still be told its limit."""
    if granted is not None and granted < (wanted := plan.threads):
        raise InputError(
            f"limits.threads is {wanted}, but a job would get only {granted}; lower the limit, or "
            f"give --cores {wanted} and no lower --max-threads or --set-threads"
        )


def require_writable(folder: Path) -> None:
    """Now, rather than in a job that has worked for an hour."""
    for place, _, _ in os.walk(folder):
        if not os.access(place, os.W_OK):
            raise InputError(
                f"{place}: cannot write here; allow it, or run under another name with "
                "--config name=NAME"
            )


def note_failure(folder: Path, error: InputError | CheckError) -> None:
    failure = {"bad_input": isinstance(error, InputError), "message": str(error)}
    atomic_write(folder / "failure.json", json.dumps(failure))


def _exit_with_failure(plan: Plan) -> None:
    """End with a failed job's own message and exit status, if it left them."""
    note = plan.jobs_folder / "failure.json"
    if note.exists():
        failure = json.loads(note.read_bytes())
        _exit((InputError if failure["bad_input"] else CheckError)(failure["message"]))


def _exit(error: InputError | CheckError) -> NoReturn:
    notices.say(f"error: {' '.join(str(error).splitlines())}")
    sys.exit(2 if isinstance(error, InputError) else 1)
