from pathlib import Path

import click


@click.command("merge", short_help="Join the results of several experiments.")
@click.argument("folders", nargs=-1, required=True, type=Path, metavar="FOLDER...")
@click.option("-o", "--output", required=True, type=Path, metavar="NEW", help="The new folder.")
def command(folders: tuple[Path, ...], output: Path) -> None:
    """Join results folders, with their instances, tours and proofs, and write the report.

    A label must stand for the same solver in all of them. Of a run that is in several, the first
    folder's is kept.

    \b
    Example:
      tsp12 merge results/laptop results/cluster -o results/both
    """
    from tsp12.runner.folders.merge import merge

    if len(folders) < 2:
        raise click.UsageError("give at least two folders")
    count = merge(folders, output)
    click.echo(f"{output} has {count:,} runs. The report is {output / 'report.html'}")
