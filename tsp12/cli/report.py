from pathlib import Path

import click


@click.command("report")
@click.argument("folder", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write the report, tables and figures of an experiment.

    Reads FOLDER/runs.csv, and writes report.html, tables/ and figures/ beside it. The workflow
    does this itself; run it again after filtering or merging rows.

    \b
    Example:
      tsp12 report results/default
    """
    from tsp12.analysis.report import write_report

    click.echo(write_report(folder))
