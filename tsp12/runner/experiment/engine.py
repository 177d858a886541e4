"""All that the Snakefile learns from Snakemake's `workflow` object, which is not a public API.

Each use says what happens if a later Snakemake has moved the attribute.
"""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal

from tsp12.errors import InputError
from tsp12.runner.experiment import notices
from tsp12.runner.planning.config import read_overrides
from tsp12.runner.planning.plan import Plan
from tsp12.runner.planning.yaml_file import as_read


class WholeConfig(dict[str, Any]):
    """Keys that a module was given. Unlike those of --config, they do not go with config.yaml."""


def is_module(workflow: Any) -> bool:
    """Whether a user's Snakefile reads ours by `use rule`. Failing this, it is taken not to."""
    return _peek(workflow, "modifier.base_snakefile") is not None


def requested_config(workflow: Any, merged: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]]:
    """The config's files, and the keys that override them, which `merged` no longer tells apart."""
    if is_module(workflow):
        if _peek(workflow, "modifier.path_modifier.prefix"):
            raise InputError("a module's `prefix` cannot move results/; give its config a `name`")
        if merged:
            return _module_config(workflow, merged)
    if not merged and _peek(workflow, "overwrite_configfiles") is None:
        return [], {}
    try:
        files, entries = workflow.overwrite_configfiles, workflow.config_settings.config_args
    except AttributeError:
        raise InputError("this Snakemake hides which config was given; use `tsp12 run`") from None
    return list(files), read_overrides(entries)


def _module_config(workflow: Any, given: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]]:
    """A module's `config:`. Its key `configfile` names a file that the other keys override."""
    keys = WholeConfig(as_read(given))
    if file := keys.pop("configfile", None):
        return [Path(str(file))], keys
    if given is _peek(workflow, "modifier.parent_modifier.globals", {}).get("config"):
        files = _peek(workflow, "overwrite_configfiles") or _peek(workflow, "configfiles", [])
        return [Path(str(each)) for each in files[-1:]], keys  # The last one gives the name.
    return [], keys


def is_main_process(workflow: Any) -> bool:
    """Failing that, a cluster's job makes the plan again, which is right unless it was edited."""
    return bool(_peek(workflow, "is_main_process", True))


def jobs_to_run(workflow: Any, output: Path) -> list[Any]:
    """Those with an output whose path starts so. Failing this, the caller's check is left out."""
    try:
        jobs = workflow.dag.needrun_jobs()
        return [job for job in jobs if any(file.startswith(str(output)) for file in job.output)]
    except AttributeError:
        return []


def add_handler(
    workflow: Any, event: Literal["onstart", "onerror"], ours: Callable[[], None]
) -> None:
    """After the user's own, since Snakemake ignores the handlers that a module declares."""
    theirs = _peek(workflow, f"_{event}", lambda _: None)

    def both(log: object) -> None:
        theirs(log)
        ours()

    getattr(workflow, event)(both)


def resume_incomplete_jobs(workflow: Any) -> None:
    """Each picks up where it stopped. Failing this, Snakemake asks for --rerun-incomplete."""
    with suppress(AttributeError):
        workflow.dag_settings.force_incomplete = True


def make_if_missing(workflow: Any, files: Iterable[str]) -> None:
    """Snakemake passes over a missing intermediate file, and so would leave a paper's table stale.

    Failing this, only the rule `all` is sure to notice every change.
    """
    with suppress(AttributeError):
        workflow.dag.forcefiles.update(file for file in files if not Path(file).exists())


def add_notices(workflow: Any, plan: Plan) -> None:
    """Failing these, a notice is left out."""
    if _peek(workflow, "dryrun"):
        notices.at_exit(notices.forecast, plan)
    elif _peek(workflow, "execution_settings") is not None:
        notices.at_exit(notices.conclude, plan)
    if _peek(workflow, "dag_settings.forceall") or _peek(workflow, "dag_settings.forcerun"):
        notices.at_exit(notices.explain_forcing, plan)


def _peek(workflow: Any, path: str, default: object = None) -> Any:
    try:
        return attrgetter(path)(workflow)
    except AttributeError:
        return default
