rule table:
    """Collect the records into runs.csv."""
    input:
        every_batch(LAST_RUNS),
    output:
        runs=report(f"{RESULTS}/runs.csv", category="Data"),
        provenance=report(f"{RESULTS}/provenance.json", category="Data"),
        config=f"{RESULTS}/config.yaml",
        tours=f"{RESULTS}/tours.jsonl",
        features=f"{RESULTS}/features.csv",
        request=touch(f"{JOBS}/report-{PLAN.report_key}"),
    log:
        f"{LOGS}/table.log",
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        step=step("table"),
    shell:
        "{params.step} --log {log:q}"


rule check:
    """Fail on an invalid tour, a broken guarantee, or a bound above any tour's cost."""
    input:
        rules.table.output.runs,
        every_batch(LAST_RUNS),
    output:
        f"{JOBS}/{notices.SUMMARY}",
    log:
        f"{LOGS}/check.log",
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        step=step("check"),
    shell:
        "{params.step} --log {log:q}"


rule analyse:
    """Make the tables, the figures and report.html."""
    input:
        rules.check.output,
        rules.table.output.runs,
        rules.table.output.provenance,
    output:
        report(f"{RESULTS}/report.html", category="Report"),
        report(exhibits("figures", "svg"), category="Figures"),
        report(exhibits("tables", "csv"), category="Tables"),
        exhibits("figures", "pdf", "csv"),
        exhibits("tables", "md", "tex"),
        f"{JOBS}/analyse.done",
    log:
        f"{LOGS}/analyse.log",
    conda:
        "../envs/programs.yaml"
    threads: 2
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        step=step("analyse"),
        code=fingerprint(["tsp12.analysis.report", "tsp12.analysis.terminal"]),
    shell:
        "{params.step} --log {log:q}"


rule other_table:
    """For a user's rule that asks for a table which the report need not have."""
    input:
        f"{RESULTS}/report.html",
    output:
        multiext(f"{RESULTS}/tables/{{exhibit}}", ".csv", ".md", ".tex"),
    log:
        f"{LOGS}/table-{{exhibit}}.log",
    wildcard_constraints:
        exhibit=targets.possible(PLAN, "tables"),
    conda:
        "../envs/programs.yaml"
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        step=step("exhibit"),
        file=lambda _, output: output[0],
    shell:
        "{params.step} --file {params.file:q} --log {log:q}"


use rule other_table as other_figure with:
    output:
        multiext(f"{RESULTS}/figures/{{exhibit}}", ".svg", ".pdf", ".csv"),
    log:
        f"{LOGS}/figure-{{exhibit}}.log",
    wildcard_constraints:
        exhibit=targets.possible(PLAN, "figures"),
