from pathlib import Path

import click

from tsp12.cli import _options


@click.command("pack", short_help="Pack experiments for a reproducibility committee.")
@click.argument("folders", nargs=-1, required=True, type=Path, metavar="FOLDER...")
@click.option("-o", "--output", required=True, type=Path, metavar="FILE", help="A .zip file.")
def command(folders: tuple[Path, ...], output: Path) -> None:
    """Pack results with their configs, your sources and instance files, and tsp12 itself.

    In the unpacked folder, `python3 check.py` checks the optima with nothing installed, and
    `python3 reproduce.py` runs everything again and compares it.

    \b
    Example:
      tsp12 pack results/tune results/default -o artifact.zip
    """
    from tsp12.runner.folders.pack import pack

    if output.suffix.lower() != ".zip":
        raise click.BadParameter("end the name in .zip", param_hint="-o")
    _options.check_outputs([str(output)])
    remarks = pack(folders, output)
    click.echo("\n".join([f"Wrote {output}, {output.stat().st_size / 1e6:.1f} MB.", *remarks]))
