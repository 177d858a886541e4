from tsp12.runner.experiment import engine, jobs, notices, targets
from tsp12.runner.fingerprint import fingerprint

IS_MODULE = engine.is_module(workflow)
globals().setdefault("config", {})  # Snakemake 9.0 gives a module none, unless the user does.
# Read afresh, since Snakemake's reader lets a duplicate key pass.
PLAN = jobs.plan_or_exit(workflow, config)
if not IS_MODULE:
    config.update(PLAN.config)

RESULTS = str(PLAN.folder)
JOBS = str(PLAN.jobs_folder)
LOGS = f"{RESULTS}/logs/{PLAN.key}"


def step(name):
    """The command for one step of the plan."""
    return f"{jobs.TSP12} step {name} {JOBS} --parent $PPID"


def the_plan(wildcards):
    """No file. Asking for it has the plan handed to the jobs before the first one starts."""
    jobs.prepare(workflow, PLAN, lambda: everything(wildcards))
    return []


def every_batch(of_rule):
    return expand(of_rule.output, batch=range(PLAN.batches))


def exhibits(folder, *suffixes):
    names = targets.promised(PLAN, folder)
    return [f"{RESULTS}/{folder}/{name}.{end}" for name in names for end in suffixes]


def everything(wildcards):
    """Snakemake makes a deleted file again only if it is asked for."""
    once = [*rules.analyse.output, *rules.check.output, *rules.table.output]
    in_batches = (LAST_RUNS, rules.solve, rules.instances)
    return once + [file for each in in_batches for file in every_batch(each)]
