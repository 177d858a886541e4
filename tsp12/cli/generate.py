import click

from tsp12.cli import _options


@click.command("generate", short_help="Write an instance of a family.")
@click.argument("family")
@_options.settings
@_options.seed
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="Where to write; - is standard output."
)
@click.option(
    "--format", "file_format", metavar="NAME", help="json, hcp, tsp or graph6, if not the suffix's."
)
def command(
    family: str, settings: dict[str, str], seed: int, output: str, file_format: str | None
) -> None:
    """Write an instance of FAMILY, one of those that `tsp12 families` lists.

    The suffix picks the format: .json, .hcp, .tsp or .g6, and a final .gz, .bz2 or .xz
    compresses it. Only .json keeps the known optimum and the planted start.

    \b
    Example:
      tsp12 generate gnp --set n=1000 --set degree=3 --seed 1 -o g.hcp
      tsp12 generate tight-amp76 --set n=1200 -o tight.json
    """
    from tsp12.formats import write
    from tsp12.generators.registry import find_family

    found = find_family(family)
    instance = found.generate(found.configure(settings), seed)
    write(instance, output, file_format)
    if output != "-":
        optimum = "" if instance.optimum is None else f", optimum {instance.optimum}"
        pairs = "arcs" if instance.directed else "edges"
        click.echo(f"{output}: {instance.n} vertices, {instance.m} {pairs}{optimum}")
