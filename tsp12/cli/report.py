from pathlib import Path

import click


@click.command("report")
@click.argument("folder", type=click.Path(path_type=Path))
@click.option(
    "--configfile",
    type=click.Path(path_type=Path),
    help="Show what this file's `report:` asks for, in place of what the experiment's config did.",
)
def command(folder: Path, configfile: Path | None) -> None:
    """Write the report, tables and figures of an experiment.

    Reads FOLDER/runs.csv, and writes report.html, tables/ and figures/ beside it. The workflow
    does this itself. Run it to make new tables from results that you already have.

    \b
    Examples:
      tsp12 report results/default
      tsp12 report results/default --configfile paper.yaml
    """
    from tsp12.analysis.report import write_report

    request = None
    if configfile:
        from tsp12.runner.planning.config import read_report

        request = read_report(configfile)
    click.echo(write_report(folder, request))
