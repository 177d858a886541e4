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
        request=PLAN.report_key,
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
        report(directory(f"{RESULTS}/figures"), patterns=["{name}.svg"], category="Figures"),
        report(directory(f"{RESULTS}/tables"), patterns=["{name}.csv"], category="Tables"),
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
