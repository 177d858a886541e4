"""From a config to a plan. Whatever can be refused before a job starts is refused here."""

import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from tsp12.errors import InputError, place, unknown
from tsp12.result import ratio_text
from tsp12.runner.fingerprint import content_digest, digest, fingerprint, users_files
from tsp12.runner.planning import grids
from tsp12.runner.planning.config import Config, Limits, SolverEntry, Solvers
from tsp12.runner.planning.origins import origins_of
from tsp12.runner.planning.plan import Plan, Variant, in_full, spelled_out
from tsp12.runner.planning.report import check_report
from tsp12.runner.solving import build, command, plugins
from tsp12.solvers.registry import SOLVERS, is_built_in

_SCORING = "tsp12.runner.solving.score"
#: A proof gets this many times the time of the reference run, unless the config says otherwise.
_PROOF_EFFORT = 10


def make_plan(config: Config, where: str, config_files: Sequence[str] = ()) -> Plan:
    with place(where):
        origins = origins_of(config)
        solvers = _solvers(config, {origin.label for origin in origins})
        check_report(config.report, origins, solvers)
    exact, lp = _references(config)
    variants = [exact, lp, *_shared_bound(solvers), *solvers]
    prover = _prover(exact, config) if config.reference.proofs else None
    code = fingerprint(["tsp12.runner.records.table"])
    return Plan(_resolved(config), origins, variants, prover, code, list(config_files))


def _resolved(config: Config) -> dict[str, Any]:
    values = config.model_dump(mode="json", exclude_none=True, exclude={"report"})
    values["limits"] = config.limits.model_dump()  # Here None is no limit, and must be kept.
    for entry, dumped in zip(config.solvers, values["solvers"], strict=True):
        dumped["limits"] = _limits(entry, config).model_dump()
        dumped["grid"] = grids.in_order(dumped["grid"])
    for entry in values["families"]:
        entry["parameters"] = grids.in_order(entry["parameters"])
    for key in ("families", "files", "suites", "solvers"):
        values[key].sort(key=grids.natural)
    if report := config.report.model_dump(mode="json", exclude_defaults=True):
        values["report"] = report
    return values


def _solvers(config: Config, families: set[str]) -> list[Variant]:
    variants: dict[str, Variant] = {}
    for index, entry in enumerate(config.solvers):
        with place(f"solvers[{index}]"):
            for variant in variants_of(entry, config):
                if variants.setdefault(variant.label, variant) is not variant:
                    raise InputError(
                        f"duplicate label {variant.label!r}; give each its own 'label'"
                    )
            if strangers := set(entry.families or []) - families:
                raise InputError(unknown("family", min(strangers), sorted(families)))
    _require_one_build_for_each_program(variants.values())
    rank = {name: index for index, name in enumerate(SOLVERS)}
    return sorted(
        variants.values(), key=lambda each: (rank.get(each.algorithm, len(rank)), each.label)
    )


def variants_of(entry: SolverEntry, config: Config | Solvers) -> Iterator[Variant]:
    for chosen in grids.combinations(grids.in_order(entry.grid), "variants"):
        yield _variant(entry, chosen, config)


def _require_one_build_for_each_program(variants: Iterable[Variant]) -> None:
    builds: dict[str, Variant] = {}
    for each in variants:
        if each.command and os.sep in each.command[0]:
            first = builds.setdefault(os.path.normpath(each.command[0]), each)
            if first.build != each.build:
                raise InputError(
                    f"{first.label!r} and {each.label!r} run {each.command[0]} with different "
                    "`build`s; give both the same one, or each a program of its own"
                )


def _limits(entry: SolverEntry, config: Config | Solvers) -> Limits:
    return config.limits.model_copy(update=entry.limits.model_dump(exclude_unset=True))


def _variant(entry: SolverEntry, chosen: dict[str, Any], config: Config | Solvers) -> Variant:
    """The entry with the values `chosen` from its grid."""
    limits = _limits(entry, config).model_dump()
    limits = {name: math.inf if limit is None else limit for name, limit in limits.items()}
    warm_up_seconds = limits.pop("warm_up_seconds")
    given = {**entry.options, **chosen}
    identity, fields = _program(entry, given) if entry.command else _python_solver(entry, given)
    if entry.command or fields["built_in"]:
        warm_up_seconds = 0
    fixed = {name: value for name, value in fields["options"].items() if name not in chosen}
    stem = entry.label or f"{fields['algorithm']} {spelled_out(fixed)}".strip()
    return Variant(
        key=digest(identity, limits, bool(warm_up_seconds)),
        label=f"{stem} {spelled_out(chosen)}" if chosen else stem,
        seeds=entry.seeds or config.solver_seeds,
        families=entry.families and sorted(entry.families),
        max_n=entry.max_n,
        warm_up_seconds=warm_up_seconds,
        **limits,
        **fields,
    )


def _program(entry: SolverEntry, given: dict[str, Any]) -> tuple[object, dict[str, Any]]:
    """What identifies it, and its fields of `Variant`."""
    assert entry.command is not None
    file_format = entry.format or ("atsp" if entry.takes_digraphs else "hcp")
    command.check_command(entry.command, file_format, given, entry.takes_digraphs)
    fields = {
        "algorithm": " ".join(entry.command),
        "command": entry.command,
        "format": file_format,
        "exit_codes": sorted(entry.exit_codes or [0]),
        "options": dict(sorted(given.items())),
    }
    files = build.matching(entry.sources or [])
    if entry.build:
        fields["build"] = entry.build
        if not (files := [*files, *build.sources_among(entry.build)]):
            raise InputError("give 'sources', so that an edit to one builds the program again")
        files += build.sources_among(entry.command)
    else:
        files += command.files_named(entry.command)
    files = list(build.with_headers(files))
    return [fields, fingerprint([_SCORING, command.__name__], files)], {
        **fields,
        **_made_of(users_files([], files)),
        "all_options": fields["options"],
        "guarantee": entry.guarantee,
        "takes_digraphs": entry.takes_digraphs,
        "directed_guarantee": entry.guarantee if entry.takes_digraphs else None,
    }


def _python_solver(entry: SolverEntry, given: dict[str, Any]) -> tuple[object, dict[str, Any]]:
    """What identifies it, and its fields of `Variant`. Options at their defaults are left out."""
    name = str(entry.solver)
    solver, location = plugins.load_solver(name), plugins.locate_solver(name)
    built_in = is_built_in(solver)
    for key in ("guarantee", "takes_digraphs", "sources"):
        if built_in and getattr(entry, key):
            raise InputError(f"{key!r} is for your own solvers, and {name} is built in")
    try:
        parsed = solver.configure(given)
    except InputError as error:
        if any(f"{key}=[" in str(error) for key in entry.options):
            raise InputError(f"{error}; to try each value, move it to 'grid'") from None
        raise
    options = parsed.model_dump(mode="json", exclude_defaults=True)
    takes_digraphs = solver.takes_digraphs or entry.takes_digraphs
    on_digraphs = entry.guarantee or _text(solver.guarantee_with(parsed, directed=True))
    extra = build.matching(entry.sources or [])
    made_of = _made_of({*location.users_files(), *users_files([], extra)})
    code = [location.fingerprint(_SCORING), *[fingerprint([], extra)] * bool(extra)]
    return [name, options, *code], {
        **({"source_sha256": location.fingerprint()} if built_in else made_of),
        "algorithm": name,
        "options": options,
        "all_options": in_full(parsed),
        "guarantee": entry.guarantee or _text(solver.guarantee_with(parsed)),
        "takes_digraphs": takes_digraphs,
        "directed_guarantee": on_digraphs if takes_digraphs else None,
        "built_in": built_in,
        "borrows_bound": built_in and SOLVERS[solver.name].startswith("tsp12.solvers.baselines."),
    }


def _made_of(files: Iterable[Path]) -> dict[str, Any]:
    sources = {os.path.relpath(path): content_digest(path) for path in sorted(files)}
    return {"sources": sources, "source_sha256": digest(sorted(sources.values()))}


def _text(ratio: Fraction | None) -> str | None:
    return None if ratio is None else ratio_text(ratio)


def _references(config: Config) -> Iterator[Variant]:
    """If the config lists `exact` with the same limits, the keys agree and it runs only once."""
    wanted = config.reference
    limits = Limits(seconds=wanted.seconds or config.limits.seconds)
    exact = _variant(SolverEntry(solver="exact", limits=limits, seeds=[0]), {}, config)
    yield replace(exact, role="reference", label="the reference solver", max_n=wanted.max_n)
    yield replace(
        exact,
        key=digest(fingerprint(["tsp12.solvers.subtour_lp"]), exact.seconds, exact.memory_mb),
        role="lp",
        label="the subtour LP",
        algorithm="subtour-lp",
        guarantee=None,
        takes_digraphs=False,
        max_n=wanted.lp_max_n,
    )


def _prover(exact: Variant, config: Config) -> Variant:
    seconds = config.reference.proof_seconds or _PROOF_EFFORT * exact.seconds
    return replace(
        exact,
        key=digest(fingerprint(["tsp12.runner.isolation.proving"]), exact.key, seconds),
        role="proof",
        label="the proof",
        seconds=seconds,
        max_n=None,
    )


def _shared_bound(solvers: list[Variant]) -> Iterator[Variant]:
    """The baselines' lower bound, wherever one of them runs. Their tight limits do not bind it."""
    if not (borrowers := [each for each in solvers if each.borrows_bound]):
        return
    seconds = max(Limits().seconds or 0, *(each.seconds for each in borrowers))
    memory_mb = max(Limits().memory_mb or 0, *(each.memory_mb for each in borrowers))
    yield Variant(
        key=digest(fingerprint(["tsp12.solvers.baselines.bound"]), seconds, memory_mb),
        role="bound",
        label="the matching bound",
        algorithm="matching-bound",
        built_in=True,
        takes_digraphs=True,
        seconds=seconds,
        memory_mb=memory_mb,
        threads=1,
        seeds=[0],
    )
