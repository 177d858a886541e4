"""The work of each Snakemake job. A batch does whatever of its share has no record yet."""

import traceback
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from pathlib import Path

from tsp12.errors import InputError, place
from tsp12.files import atomic_write
from tsp12.formats import TooSmall
from tsp12.instance import Instance
from tsp12.runner.experiment import done_files, notices
from tsp12.runner.experiment.progress import counted, with_progress
from tsp12.runner.isolation import runners
from tsp12.runner.isolation.supervisor import Supervisor, worker_kind
from tsp12.runner.planning.plan import Origin, Plan, Variant, spelled_out
from tsp12.runner.records import catalogue, journal
from tsp12.runner.records.provenance import environment
from tsp12.runner.records.table import Results
from tsp12.runner.records.tasks import Task, dealt
from tsp12.runner.solving import build, plugins


def download(plan: Plan) -> None:
    catalogue.suite_files(plan, catalogue.lacking(plan, plan.origins))


def compile_kernels(plan: Plan) -> None:
    """Build the user's programs and fill the cache of kernels, once for all the solve jobs."""
    _build_programs(plan.variants)
    for variant in plan.variants:
        if variant.max_n != 0:
            runners.prepared(variant, nullcontext)
    if plan.prover and plan.reference.max_n != 0:
        runners.prepared(plan.prover, nullcontext)


def _build_programs(variants: Iterable[Variant]) -> None:
    for each in {variant.key: variant for variant in variants}.values():
        with place(f"solver {each.label}"):
            build.bring_up_to_date(each.build, each.command or [], each.sources)


def make_instances(plan: Plan, batch: int) -> None:
    share = plan.origins[batch :: plan.batches]
    todo = catalogue.lacking(plan, share)
    files = catalogue.suite_files(plan, todo)
    with journal.Writer(plan.instance_records) as records:
        for origin in with_progress(todo, _title(plan, batch), "instances or files"):
            found = _instances(origin, files.get(origin.key))
            records.add(origin.key, catalogue.store(found, plan.folder))
    kept = [plan.folder / each.file for each in catalogue.listing(plan, share) if each.file]
    done_files.write(plan, f"instances-{batch}", [*kept, *journal.files(plan.instance_records)])


def _instances(origin: Origin, suite_file: Path | None) -> Iterable[Instance | TooSmall]:
    if suite_file:
        return [catalogue.read_member(origin, suite_file)]
    if origin.family is None:
        return catalogue.read_file(origin)
    family = plugins.load_family(origin.family)
    try:
        return [family.generate(family.configure(origin.parameters), origin.seed or 0)]
    except Exception as error:
        with_cause = "".join(traceback.format_exception_only(error)).strip()
        cause = error if isinstance(error, InputError) else with_cause
        place = f"family {origin.family}, {spelled_out({**origin.parameters, 'seed': origin.seed})}"
        raise InputError(f"{place}: {cause}") from error


def solve(plan: Plan, batch: int, log: Path) -> None:
    done = journal.read(plan.run_records).keys()
    todo = [task for task in dealt(catalogue.listing(plan), plan, batch) if task.key not in done]
    _build_programs(task.variant for task in todo)  # It may have gone since the rule `compile`.
    todo.sort(key=lambda task: worker_kind(task.variant))
    tasks = counted(with_progress(todo, _title(plan, batch), "runs"), plan)
    _run_all(plan, ((task, {}) for task in tasks), log)
    done_files.write(plan, f"solve-{batch}", journal.files(plan.run_records))


def prove(plan: Plan, batch: int, log: Path) -> None:
    results = Results(plan)
    share = [proof for proof in results.proofs if proof.task][batch :: plan.batches]
    due = [(proof.task, proof) for proof in share if proof.task and not proof.record]
    todo = with_progress(due, _title(plan, batch), "proofs")
    _run_all(plan, ((task, results.goal(proof)) for task, proof in todo), log)
    kept = filter(Path.exists, (plan.folder / proof.file for proof in share))
    done_files.write(plan, f"prove-{batch}", [*kept, *journal.files(plan.run_records)])


def _run_all(plan: Plan, tasks: Iterable[tuple[Task, journal.Record]], log: Path) -> None:
    """Each task comes with its goal, which only a proof has."""
    with (
        journal.Writer(plan.run_records, environment) as records,
        Supervisor(log) as supervisor,
        log.open("a", buffering=1, errors="backslashreplace") as notes,
    ):
        for task, goal in tasks:
            notes.write(f"== {task.variant.label} on {task.instance.name}, seed {task.seed}\n")
            path = plan.folder / str(task.instance.file)
            records.add(task.key, supervisor.run(task.variant, path, task.seed, **goal))


def check(plan: Plan) -> None:
    results = Results(plan)
    summary = results.summary()
    notices.say(*summary, *results.repeated_graphs())  # The headline tells of the latter again.
    results.check()
    atomic_write(plan.jobs_folder / notices.SUMMARY, "".join(f"{line}\n" for line in summary))
    if plan.previous_runs.exists():
        from tsp12.runner.folders.changes import changes

        with suppress(InputError):  # A damaged table of yesterday must not fail today's run.
            if lines := changes(plan.folder, plan.previous_runs, only_replaced=True):
                atomic_write(plan.jobs_folder / notices.CHANGES, "\n".join(lines))
        plan.previous_runs.unlink()


def analyse(plan: Plan) -> None:
    from tsp12.analysis.report import write_report
    from tsp12.analysis.terminal import headline_text

    write_report(plan.folder, plan.report)  # `tsp12 report` may have left another request.
    atomic_write(plan.jobs_folder / notices.HEADLINE, headline_text(plan.folder))
    exhibits = [*plan.folder.glob("tables/*"), *plan.folder.glob("figures/*")]
    done_files.write(plan, "analyse", [plan.jobs_folder / notices.HEADLINE], editable=exhibits)


def exhibit(file: Path) -> None:
    from tsp12.analysis.report import write_exhibit

    write_exhibit(file)


def _title(plan: Plan, batch: int) -> str:
    return f"batch {batch + 1} of {plan.batches}"
