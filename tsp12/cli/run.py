import click

_FAILED = ("error", "invalid", "memory", "timeout")


@click.command(context_settings={"ignore_unknown_options": True})
@click.option(
    "--retry",
    multiple=True,
    type=click.Choice(["failed", *_FAILED, "skipped"]),
    help="First forget the runs with this status; failed means the four after it. May be repeated.",
)
@click.option(
    "--repeat",
    multiple=True,
    metavar="LABEL",
    help="First forget this solver's runs, to time it again; * is a wildcard. May be repeated.",
)
@click.option("--verbose", is_flag=True, help="Show Snakemake's own output, and no progress bar.")
@click.argument("flags", nargs=-1, type=click.UNPROCESSED, metavar="[SNAKEMAKE FLAGS]...")
def command(
    retry: tuple[str, ...], repeat: tuple[str, ...], verbose: bool, flags: tuple[str, ...]
) -> int:
    """Run an experiment, or finish an interrupted one, up to its report.

    The experiment is config.yaml, unless --configfile names another. All flags but the ones below
    go to Snakemake. Without --cores or --jobs, it uses every core.

    \b
    Examples:
      tsp12 run --cores 2
      tsp12 run --configfile big.yaml --dry-run
      tsp12 run --retry failed
      tsp12 run --repeat amp76
      tsp12 run --profile slurm --jobs 50
    """
    from tsp12.runner.experiment.launch import launch

    return launch(list(flags), {*retry, *(_FAILED if "failed" in retry else ())}, repeat, verbose)
