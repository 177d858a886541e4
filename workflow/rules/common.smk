from tsp12.runner import experiment
from tsp12.runner.fingerprint import fingerprint

# Read afresh, since Snakemake's reader lets a duplicate key pass.
PLAN = experiment.plan_or_exit(workflow.overwrite_configfiles, workflow.config_settings.config)
config.update(PLAN.config)

RESULTS = str(PLAN.folder)
BATCHES = range(PLAN.batches)

# A job's files lie under the key of its plan. The key is a wildcard, so that a job already in a
# cluster's queue still finds its rule after the config or a solver has been edited.
JOBS = f"{RESULTS}/jobs/{{plan}}"
LOGS = f"{RESULTS}/logs/{{plan}}"
CHECKED = f"{experiment.jobs_folder(PLAN)}/checked"

# Each job picks up where it stopped, so --rerun-incomplete is always right.
if workflow.dag_settings:
    workflow.dag_settings.force_incomplete = True


def step(name):
    """The command for one step of the plan that the job's wildcards name."""

    def command(wildcards):
        jobs = JOBS.format(plan=wildcards.get("plan", PLAN.key))
        return f"{experiment.TSP12} step {name} {jobs} --parent $PPID"

    return command
