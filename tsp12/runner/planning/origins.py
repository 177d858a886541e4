"""From a config's families, files and suites to the origins of its instances."""

import glob
import logging
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from tsp12 import formats, suites
from tsp12.errors import InputError, place, unknown
from tsp12.formats.parsing.columns.ends import as_choice
from tsp12.runner.fingerprint import content_digest, digest, fingerprint
from tsp12.runner.planning.config import Config, FamilyEntry, FileEntry, SuiteEntry
from tsp12.runner.planning.grids import combinations, natural
from tsp12.runner.planning.plan import Origin, in_full
from tsp12.runner.solving import plugins

_GENERATING = ("tsp12.generators.base", "tsp12.convert", "tsp12.runner.solving.seeding")


def origins_of(config: Config) -> list[Origin]:
    """Grids, globs and patterns may overlap: an instance counts once."""
    found: list[Origin] = []
    for index, family in enumerate(config.families):
        with place(f"families[{index}]"):
            found += _of_family(family, family.seeds or config.instance_seeds)
    for index, files in enumerate(config.files):
        with place(f"files[{index}]"):
            found += _of_files(files)
    for index, suite in enumerate(config.suites):
        with place(f"suites[{index}]"):
            found += _of_suite(suite, config.suite_source)
    if not found:
        raise InputError("there are no instances: no file of the suites is on this machine")
    distinct: dict[str, Origin] = {}
    for origin in found:
        first = distinct.setdefault(origin.key, origin)
        if first.label != origin.label:
            what = origin.path or origin.name or f"an instance of {origin.family}"
            raise InputError(f"{what} is listed under both {first.label!r} and {origin.label!r}")
    return sorted(
        _named_apart(list(distinct.values())),
        key=lambda each: natural(
            [each.label, each.path or each.name, each.parameters, each.seed, each.key]
        ),
    )


def _of_family(entry: FamilyEntry, seeds: list[int]) -> Iterator[Origin]:
    family = plugins.load_family(entry.family)
    code = plugins.locate_family(entry.family).fingerprint(*_GENERATING)
    for given in combinations(entry.parameters, "instances", len(seeds)):
        settings = family.configure(given)
        parsed, full = settings.model_dump(mode="json", exclude_unset=True), in_full(settings)
        # A user's parameter of this name is given the instance's seed.
        takes_seed = "seed" in full.keys() - parsed.keys()
        for seed in seeds:
            yield Origin(
                key=digest(entry.family, code, parsed, seed),
                label=entry.label or entry.family,
                kind=entry.kind or family.kind,
                family=entry.family,
                parameters=parsed,
                all_parameters=full | {"seed": seed} if takes_seed else full,
                seed=seed,
            )


def _of_files(entry: FileEntry) -> Iterator[Origin]:
    if entry.format is not None and entry.format not in formats.FORMATS:
        raise InputError(unknown("format", entry.format, formats.FORMATS))
    pattern = os.path.expanduser(entry.glob)  # noqa: PTH111 (a pattern, not a path)
    matches = glob.glob(pattern, recursive=True) or glob.glob(glob.escape(pattern))  # noqa: PTH207
    paths = [path for path in map(Path, matches) if path.is_file()]
    if not paths:
        raise InputError(f"no file matches {entry.glob!r}")
    reading = fingerprint(["tsp12.formats"]), entry.format, entry.ignore_weights, entry.directed
    given = entry.columns[0] if len(entry.columns) == 1 else entry.columns
    columns = list(as_choice(given or None) or ())
    for path in paths:
        try:
            content = content_digest(path)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        normal = Path(os.path.relpath(path))
        folder = "" if normal.parent.name == ".." else normal.parent.name
        yield Origin(
            key=digest(str(normal), content, (*reading, *columns)),
            label=entry.label or folder or "files",
            kind=entry.kind,
            path=str(normal),
            name=str(Path(folder, normal.name)),
            format=entry.format,
            ignore_weights=entry.ignore_weights,
            directed=entry.directed,
            columns=columns or None,
        )


def _of_suite(entry: SuiteEntry, source: str | None) -> Iterator[Origin]:
    """Known by the hash that its file must have, so that a plan needs no download."""
    members = wanted = suites.select(entry.suite, ",".join(entry.pattern))
    if entry.local_only and not (members := suites.held(wanted, source)):
        logging.getLogger("tsp12").warning("no file of %s is on this machine", entry.suite)
    code = fingerprint(["tsp12.formats"])
    for member in members:
        yield Origin(
            key=digest(member.id, member.sha256, member.optimum, code),
            label=entry.label or member.suite,
            kind=entry.kind,
            name=member.id,
            suite=member.suite,
        )


def _named_apart(origins: list[Origin]) -> Iterator[Origin]:
    """A file goes by its folder and name, or by its whole path where that is not enough.

    If it is read both as a graph and as a digraph, the name of the digraph says so. Chosen
    columns are named too.
    """
    uses = Counter(origin.name for origin in origins)
    undirected = {origin.path for origin in origins if not origin.directed}
    for origin in origins:
        if origin.path is None or uses[origin.name] == 1:
            yield origin
        else:
            name = origin.path + " (directed)" * (origin.directed and origin.path in undirected)
            name += f" ({','.join(origin.columns)})" if origin.columns else ""
            yield replace(origin, name=name, key=digest(origin.key, name))
