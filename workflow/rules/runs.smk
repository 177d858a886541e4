rule download:
    """Get the files of the suites. It runs here, since a cluster's nodes may have no network."""
    input:
        the_plan,
    output:
        touch(f"{JOBS}/downloaded"),
    log:
        f"{LOGS}/download.log",
    localrule: True
    conda:
        "../envs/programs.yaml"
    params:
        step=step("download"),
    shell:
        "{params.step} --log {log:q}"


rule compile:
    """Compile the solvers' kernels, once for all the solve jobs."""
    input:
        the_plan,
    output:
        touch(f"{JOBS}/compiled"),
    log:
        f"{LOGS}/compile.log",
    priority: 1
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        step=step("compile"),
    shell:
        "{params.step} --log {log:q}"


rule instances:
    """Generate or read a batch of the instances, and keep each as a file."""
    input:
        the_plan,
        rules.download.output if PLAN.config["suites"] else [],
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
    """Run a batch of the reference optima, bounds and solvers, each under its limits."""
    input:
        rules.compile.output,
        every_batch(rules.instances),
    output:
        touch(f"{JOBS}/solve-{{batch}}.done"),
    log:
        f"{LOGS}/solve-{{batch}}.log",
    conda:
        "../envs/programs.yaml"
    threads: PLAN.threads
    resources:
        mem_mb=PLAN.memory_mb,
        runtime=240,
    params:
        step=step("solve"),
    shell:
        "{params.step} --batch {wildcards.batch} --log {log:q}"


rule prove:
    """Prove a batch of the optima. It waits for every timed run, so that it disturbs none."""
    input:
        every_batch(rules.solve),
    output:
        touch(f"{JOBS}/prove-{{batch}}.done"),
    log:
        f"{LOGS}/prove-{{batch}}.log",
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=PLAN.memory_mb,
        runtime=240,
    params:
        step=step("prove"),
    shell:
        "{params.step} --batch {wildcards.batch} --log {log:q}"


LAST_RUNS = rules.prove if PLAN.prover else rules.solve
