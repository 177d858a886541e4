"""The work of one Snakemake job: whatever of its share has no record yet."""

import traceback
from collections.abc import Iterable
from pathlib import Path

from tsp12.errors import InputError
from tsp12.formats import TooSmall
from tsp12.instance import Instance
from tsp12.runner import catalogue, journal, plugins
from tsp12.runner.plan import Plan, Source, spelled_out
from tsp12.runner.progress import with_progress
from tsp12.runner.provenance import environment
from tsp12.runner.supervisor import Supervisor, worker_kind
from tsp12.runner.tasks import dealt


def make_instances(plan: Plan, batch: int) -> None:
    todo = catalogue.lacking(plan, plan.sources[batch :: plan.batches])
    with journal.Writer(plan.instance_records) as records:
        for source in with_progress(todo, _title(plan, batch), "instances or files"):
            stored = [catalogue.store(each, plan.folder) for each in _instances(source)]
            records.add(source.key, {"instances": stored})


def _instances(source: Source) -> Iterable[Instance | TooSmall]:
    if source.family is None:
        return catalogue.read_file(source)
    family = plugins.load_family(source.family)
    try:
        return [family.generate(family.configure(source.parameters), source.seed or 0)]
    except Exception as error:
        with_cause = "".join(traceback.format_exception_only(error)).strip()
        cause = error if isinstance(error, InputError) else with_cause
        place = f"family {source.family}, {spelled_out({**source.parameters, 'seed': source.seed})}"
        raise InputError(f"{place}: {cause}") from error


def solve(plan: Plan, batch: int, log: Path) -> None:
    done = journal.read(plan.run_records).keys()
    todo = [task for task in dealt(catalogue.listing(plan), plan, batch) if task.key not in done]
    todo.sort(key=lambda task: worker_kind(task.variant))
    with (
        journal.Writer(plan.run_records, environment) as records,
        Supervisor(log) as supervisor,
        log.open("a", buffering=1, errors="backslashreplace") as notes,
    ):
        for task in with_progress(todo, _title(plan, batch), "runs"):
            notes.write(f"== {task.variant.label} on {task.instance.name}, seed {task.seed}\n")
            path = plan.folder / str(task.instance.file)
            records.add(task.key, supervisor.run(task.variant, path, task.seed))


def _title(plan: Plan, batch: int) -> str:
    return f"batch {batch + 1} of {plan.batches}"
