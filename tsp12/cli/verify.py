from pathlib import Path
from typing import TYPE_CHECKING

import click

from tsp12.cli import _options
from tsp12.errors import CheckError, InputError

if TYPE_CHECKING:
    from tsp12.certificate import Verdict
    from tsp12.instance import Instance

#: A folder's other faults are only counted.
MOST_FAULTS = 20


@click.command("verify", short_help="Check a certificate, a tour or a whole experiment.")
@click.argument("subject", metavar="INSTANCE|FOLDER")
@click.argument("answer_file", metavar="[CERTIFICATE|TOUR]", required=False)
@_options.file_format
@_options.ignore_weights
@_options.directed
@_options.columns
@click.option("--strict", is_flag=True, help="Exit with status 1 if anything is taken on trust.")
@click.option(
    "--time-limit",
    type=float,
    metavar="S",
    callback=_options.parse_seconds,
    help="For a tour: seconds to look for a better lower bound than the quick one.",
)
def command(
    subject: str,
    answer_file: str | None,
    file_format: str | None,
    ignore_weights: bool,
    directed: bool,
    columns: str | None,
    strict: bool,
    time_limit: float | None,
) -> None:
    """Check an answer, and say what is proved and what is taken on trust.

    A CERTIFICATE is checked part by part. A TOUR from any program is checked and costed, and set
    beside a lower bound that is found and checked for it. In the FOLDER of an experiment, each
    tour, cost, optimum and ratio is checked, and then the numbers in the report.

    No solver is trusted. Anything wrong gives exit status 1.

    \b
    Examples:
      tsp12 solve g.hcp --solver exact --certificate g.cert.json
      tsp12 verify g.hcp g.cert.json --strict
      tsp12 verify g.hcp lkh.tour
      tsp12 verify results/default --strict
    """
    if answer_file is None:
        _check_folder(subject, strict)
        return
    from tsp12.formats import read

    instance = read(
        subject, file_format, ignore_weights=ignore_weights, directed=directed, columns=columns
    )
    _check_answer(instance, answer_file, time_limit, strict)


def _check_folder(folder: str, strict: bool) -> None:
    if not Path(folder).is_dir():
        raise InputError(f"{folder}: give an experiment's folder, or an instance and its answer")
    from tsp12.analysis.audit import audit

    found = audit(Path(folder))
    if found.faults:
        click.echo("\n  ".join(["Wrong:", *found.faults[:MOST_FAULTS]]))
        raise CheckError(f"{folder}: refused: {len(found.faults):,} of the checks failed")
    _say(folder, found.proved, found.trusted, found.notes, strict)


def _check_answer(instance: "Instance", file: str, time_limit: float | None, strict: bool) -> None:
    from tsp12.certificate import loads, verify
    from tsp12.files import place, read_bytes
    from tsp12.formats.tours import parse_tour

    content, where = read_bytes(file), place(file)
    # In any encoding, only JSON has a brace among its first few bytes that are not blank.
    tour = None if b"{" in content.lstrip()[:8] else parse_tour(content, where, instance.n)
    try:
        if tour is None:
            certificate = loads(content, instance.n)
        else:
            from tsp12.runner.solving.certify import certify_tour

            certificate = certify_tour(instance, tour, time_limit)
        edges = (instance.arcs() if instance.directed else instance.edges()).tolist()
        verdict = verify(instance.n, edges, certificate, instance.directed)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
    except CheckError as fault:
        raise CheckError(f"{where}: refused: {fault}") from None
    _say(where, verdict.proved, verdict.trusted, [] if tour is None else _gap(verdict), strict)


def _gap(verdict: "Verdict") -> list[str]:
    gap, share = verdict.cost - verdict.bound, verdict.cost / verdict.bound - 1
    return [f"The tour is {gap} ({share:.2%}) above this bound."] if gap else []


def _say(where: str, proved: list[str], trusted: list[str], notes: list[str], strict: bool) -> None:
    click.echo(f"{where}: valid")
    for heading, claims in (("Proved", proved), ("Taken on trust", trusted)):
        click.echo("\n  ".join([f"{heading}:", *(claims or ["nothing"])]))
    for note in notes:
        click.echo(note)
    if strict and trusted:
        raise CheckError(f"{where}: --strict allows nothing to be taken on trust")
