"""Starting the packaged workflow in this process, as `tsp12 run` does."""

import logging
import os
import shutil
import signal
from argparse import ArgumentParser, Namespace
from collections.abc import Collection
from contextlib import nullcontext, redirect_stderr
from fnmatch import fnmatchcase
from importlib.resources import files
from io import StringIO
from itertools import pairwise
from pathlib import Path
from typing import Any

from tsp12.errors import InputError, unknown
from tsp12.files import atomic_write
from tsp12.runner.experiment import display, jobs, locks, notices
from tsp12.runner.planning.config import read_overrides
from tsp12.runner.planning.plan import Plan
from tsp12.runner.planning.yaml_file import yaml_text
from tsp12.runner.records import journal
from tsp12.runner.records.tasks import variant_key

WORKFLOW = Path(str(files("tsp12.workflow")))

_LISTINGS = ("dryrun", "summary", "detailed_summary", "dag", "rulegraph", "filegraph", "unlock")


def launch(flags: list[str], retry: Collection[str], repeat: Collection[str], verbose: bool) -> int:
    """Forget the runs with a status in `retry` or a label in `repeat`, and then run Snakemake.

    Snakemake has no public way to run from its flags, so pyproject.toml bounds its version.
    """
    from snakemake import cli
    from snakemake.exceptions import print_exception

    parser, arguments, overrides = _parse(flags)
    plan = _take_over_config(arguments, overrides)
    if arguments.cores is None and arguments.jobs is None:
        arguments.cores = cli.parse_cores("all")
    arguments.rerun_incomplete = True
    forgets = "--retry" if retry else "--repeat" if repeat else None
    lists = any(getattr(arguments, flag, False) for flag in _LISTINGS)
    if forgets and lists:
        raise InputError(f"{forgets} forgets runs, so it cannot be part of a dry run")
    if forgets or arguments.dryrun:  # Both come before the workflow's own check.
        jobs.require_threads(plan, arguments.cores)
    if forgets or not (lists or (plan.jobs_folder / notices.HEADLINE).exists()):
        jobs.require_writable(plan.folder)
    if not lists and locks.hold(plan):
        arguments.nolock = True
    elif forgets:
        raise InputError(f"{forgets} cannot lock {plan.folder}, so another run may be at work")
    if forgets:
        _forget(plan, retry, _keys_of(plan, repeat))
    # Snakemake prints its own messages, and would have them printed twice.
    logging.getLogger("tsp12").handlers, logging.root.handlers = logging.root.handlers, []
    # When a reader such as `head` has had enough, a listing ends quietly and a run goes on.
    logging.raiseExceptions = False
    if lists:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        with nullcontext() if verbose or lists else display.quietly(plan):
            succeeded = cli.args_to_api(arguments, parser)
    except Exception as error:
        print_exception(error)
        return 1
    return 0 if succeeded else 1


def _parse(flags: list[str]) -> tuple[ArgumentParser, Namespace, dict[str, Any]]:
    """With Snakemake's own parser, whose refusals are cut to their one line."""
    from snakemake import cli

    flags = ["--snakefile", str(WORKFLOW / "Snakefile"), *_with_shipped_profile(flags)]
    try:
        with redirect_stderr(said := StringIO()):
            parser, arguments = cli.parse_args(flags)
        return parser, arguments, read_overrides(arguments.config or [])
    except SystemExit as stop:
        if not stop.code:
            raise
        last_line = said.getvalue().strip().rpartition("\n")[2]
        raise InputError(last_line.split("error: ", 1)[-1]) from None
    except Exception as error:
        raise InputError(str(error)) from None


def _with_shipped_profile(flags: list[str]) -> list[str]:
    """`--profile slurm` is the one that comes with tsp12, unless you have one of that name."""
    from snakemake.cli import get_appdirs

    places = [".", get_appdirs().user_config_dir, get_appdirs().site_config_dir]
    if any(Path(place, "slurm").is_dir() for place in places):
        return flags
    shipped = str(WORKFLOW / "profiles" / "slurm")
    return [
        flag.replace("slurm", shipped)
        if flag == "--profile=slurm" or (before, flag) == ("--profile", "slurm")
        else flag
        for before, flag in pairwise(["", *flags])
    ]


def _take_over_config(arguments: Namespace, overrides: dict[str, Any]) -> Plan:
    """Give Snakemake the config as read and checked here, since it reads fewer kinds of file."""
    paths = [Path(path).absolute() for path in arguments.configfile or []]
    if arguments.directory:
        Path(arguments.directory).mkdir(parents=True, exist_ok=True)
        os.chdir(arguments.directory)
    plan = jobs.launched = jobs.load_plan(paths, overrides)
    resolved = locks.STATE / f"{plan.config['name']}.yaml"
    resolved.parent.mkdir(parents=True, exist_ok=True)
    atomic_write(resolved, yaml_text(plan.config))
    arguments.configfile, arguments.config, arguments.directory = [resolved], None, None
    return plan


def _keys_of(plan: Plan, labels: Collection[str]) -> set[str]:
    """What is no solver's label is taken for a pattern."""
    known = {each.label: each.key for each in plan.variants if each.role == "solver"}
    keys = set()
    for label in labels:
        matches = [label] if label in known else [x for x in known if fnmatchcase(x, label)]
        if not matches:
            raise InputError(f"--repeat: {unknown('label', label, known)}")
        keys |= {known[each] for each in matches}
    return keys


def _forget(plan: Plan, statuses: Collection[str], variants: Collection[str]) -> None:
    # First, so that a kill in between leaves no job marked as done without its records.
    shutil.rmtree(plan.jobs_folder, ignore_errors=True)
    count = journal.forget(
        plan.run_records,
        lambda key, record: record["status"] in statuses or variant_key(key) in variants,
    )
    notices.say(f"forgot {count:,} runs, to make them again")
