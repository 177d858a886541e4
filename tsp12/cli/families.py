import click


@click.command("families", short_help="List the instance families.")
@click.argument("names", nargs=-1, metavar="[FAMILY]...")
def command(names: tuple[str, ...]) -> None:
    """List the instance families, or explain the parameters of those named.

    \b
    Example:
      tsp12 families
      tsp12 families planted-cycles
    """
    from tsp12.generators.base import spelled
    from tsp12.generators.registry import FAMILIES, find_family

    rows = []
    for family in map(find_family, names or FAMILIES):
        rows.append((family.name, family.summary))
        for key, field in family.parameters.model_fields.items() if names else ():
            default = "required" if field.is_required() else f"default {spelled(field.default)}"
            default = "optional" if field.default is None else default
            rows.append((f"  {key}", f"{field.description or key} ({default})"))
    width = max(len(term) for term, _ in rows)
    for term, meaning in rows:
        click.echo(f"{term:{width}}  {meaning}")
    if not names:
        click.echo("\n`tsp12 families FAMILY` explains a family's parameters.")
