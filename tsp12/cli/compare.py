from pathlib import Path

import click

from tsp12.cli._listing import printable
from tsp12.errors import CheckError

_SHOWN = 5


@click.command()
@click.argument("fresh", type=Path, default=Path("results/default"))
@click.argument("reference", type=Path, required=False)
@click.option("--update", is_flag=True, help="Make FRESH the reference instead.")
@click.option("--tables", is_flag=True, help="Compare the reports' tables too, but for times.")
def command(fresh: Path, reference: Path | None, update: bool, tables: bool) -> None:
    """Say how an experiment's results differ from earlier ones.

    For each solver and family, counts the instances that got better or worse, and gives the worst
    regressions. The exit status is 1 if any column that both runs.csv have differs, but for time
    and memory, in a run that no limit cut short.

    The folders are results/default and results/reference unless you give others.
    For FRESH = results/NAME, the reference is results/reference/NAME if that exists.

    \b
    Example:
      tsp12 compare results/laptop results/cluster
    """
    from tsp12.runner.folders.changes import changes
    from tsp12.runner.folders.compare import (
        compare,
        compare_tables,
        keep_as_reference,
        reference_for,
    )

    reference = reference or reference_for(fresh)
    if update:
        keep_as_reference(fresh, reference)
        click.echo(f"{reference} now holds the results of {fresh}")
        return
    compared, cut_short, differences, unshared = compare(fresh, reference)
    if unshared:
        click.echo(f"left out, since only one table has them: {', '.join(unshared)}", err=True)
    if compared and not differences:
        click.echo(f"{compared:,} runs agree; {cut_short:,} that a limit cut short were left out")
    more = [f"and {len(differences) - _SHOWN:,} more cells"] * (len(differences) > _SHOWN)
    for line in [*differences[:_SHOWN], *more, "", *changes(fresh, reference / "runs.csv")]:
        click.echo(printable(line))
    if tables:
        count, faults = compare_tables(fresh, reference)
        click.echo("\n".join(["", *faults, f"{count - len(faults):,} of {count:,} tables agree"]))
        if faults and cut_short:
            click.echo(f"A limit cut {cut_short:,} runs short, and the tables count those too.")
        differences += faults
    if differences:
        raise CheckError(f"{fresh} differs from {reference} in {len(differences):,} places")
    if not compared:
        raise CheckError("there is nothing to compare: no run ended by itself in both")
