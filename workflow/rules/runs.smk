rule instances:
    """Generate or read a batch of the instances, and keep each as a file."""
    output:
        touch(f"{JOBS}/instances-{{batch}}.done"),
    log:
        f"{LOGS}/instances-{{batch}}.log",
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        step=step("instances"),
    shell:
        "{params.step} --batch {wildcards.batch} --log {log:q}"


rule solve:
    """Run a batch of the reference optima, LP bounds and solvers, each under its limits."""
    input:
        every_batch(rules.instances),
    output:
        touch(f"{JOBS}/solve-{{batch}}.done"),
    log:
        f"{LOGS}/solve-{{batch}}.log",
    conda:
        "../envs/programs.yaml"
    threads: PLAN.threads
    resources:
        # The limit is on what a run adds to the libraries and the instance.
        mem_mb=PLAN.memory_mb + 1000,
        runtime=240,
    params:
        step=step("solve"),
    shell:
        "{params.step} --batch {wildcards.batch} --log {log:q}"
