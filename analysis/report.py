"""The report of an experiment: what each section holds, and writing its files."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from tsp12.analysis import page
from tsp12.analysis.exhibits import (
    answers,
    fallbacks,
    findings,
    head_to_head,
    headline,
    losses,
    profiles,
    published,
    ratios,
    times,
    worst_cases,
)
from tsp12.analysis.exhibits.coverage import hardness, instances, outcomes
from tsp12.analysis.page import Topic
from tsp12.analysis.query import selection
from tsp12.analysis.query.requested_figure import requested_figure
from tsp12.analysis.query.requested_table import requested_table
from tsp12.analysis.render.chart import Chart
from tsp12.analysis.render.exhibit import Exhibit
from tsp12.analysis.render.pool import run_all
from tsp12.analysis.render.styles import palette_of
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.request import DIRECTED, OWN_NAMES, ReportRequest, TableRequest
from tsp12.analysis.results import runs_file
from tsp12.analysis.runs import Experiment, load
from tsp12.analysis.stored_request import read_request, write_request
from tsp12.audit.stored import read_provenance
from tsp12.errors import InputError, place
from tsp12.files import atomic_write

_KINDS = {kind.FOLDER: kind for kind in (Tabular, Chart)}


def write_report(folder: Path, request: ReportRequest | None = None) -> Path:
    """Write tables/, figures/ and report.html from the runs in `folder`.

    A `request` replaces the one that the folder keeps.
    """
    path = runs_file(folder)
    experiment, folder = load(path), path.parent
    provenance, earlier = read_provenance(folder), read_request(folder)
    request = earlier if request is None else request
    yours = requested(experiment, request)  # First, so that a mistake in it changes no file.
    written: list[Topic] = []

    def jobs() -> Iterator[Callable[[], None]]:
        for topic in topics(experiment, request, yours):
            written.append(topic)
            yield from (partial(each.save, folder / each.FOLDER) for each in topic.exhibits)

    for name in _KINDS:
        (folder / name).mkdir(exist_ok=True)
    run_all(jobs())
    _remove_stale(folder, earlier, written)
    write_request(folder, request)
    atomic_write(
        folder / "report.html", page.render(experiment, request, written, provenance, folder)
    )
    return folder / "report.html"


def write_exhibit(path: Path) -> None:
    """Write one table or figure of a report, such as results/a/tables/losses.tex, in all forms."""
    folder = path.parent.parent
    experiment, request = load(runs_file(folder)), read_request(folder)
    for topic in topics(experiment, request, requested(experiment, request)):
        for each in topic.exhibits:
            if (each.FOLDER, each.name) == (path.parent.name, path.stem):
                each.save(path.parent)
                return
    raise InputError(f"{path.with_suffix('')}: these runs give it no data, so the report lacks it")


def requested(experiment: Experiment, request: ReportRequest) -> list[Exhibit]:
    """The user's own tables and figures. One that graphs and digraphs both have comes twice."""
    found: list[Exhibit] = []
    with place("report"):
        request.check_solvers(selection.labels_of(experiment))
    for folder, name, wanted in request.exhibits():
        with place(f"report.{folder}.{name}"):
            selection.check(experiment, wanted, request)
            made = [
                requested_table(name, part, wanted, request)
                if isinstance(wanted, TableRequest)
                else requested_figure(name, part, wanted, request)
                for part in experiment.parts
            ]
            if not (filled := [each for each in made if each]):
                raise InputError(selection.NO_RUNS)
        found += [filled[0], *(replace(each, name=DIRECTED + name) for each in filled[1:])]
    return found


def topics(experiment: Experiment, request: ReportRequest, yours: list[Exhibit]) -> Iterator[Topic]:
    """The sections of the page that have anything to show, in order."""

    def every() -> Iterator[Topic]:
        halves = [_topics(part, request) for part in experiment.parts]
        yield next(halves[0])
        if experiment.digraphs:
            yield _as_directed(next(halves[1]), folded=False)
        yield Topic("yours", "Your tables and figures", yours)
        yield from halves[0]
        yield from (_as_directed(topic, folded=True) for half in halves[1:] for topic in half)

    for topic in every():
        filled = [exhibit for exhibit in topic.exhibits if not exhibit.data.empty]
        if filled or topic.sentences:
            yield replace(topic, exhibits=filled)


def _as_directed(topic: Topic, folded: bool) -> Topic:
    exhibits = [replace(each, name=DIRECTED + each.name) for each in topic.exhibits]
    title = f"Directed: {topic.title[0].lower()}{topic.title[1:]}"
    return Topic(DIRECTED + topic.name, title, exhibits, topic.sentences, folded)


def _topics(experiment: Experiment, request: ReportRequest) -> Iterator[Topic]:
    palette = palette_of(experiment.solvers, answers.leaders(experiment, request), request.colours)
    leading = [
        answers.leader_table(experiment, request),
        headline.leader_chart(experiment, palette.leading),
    ]
    yield Topic("findings", "In short", leading, [*answers.sentences(experiment, request)])
    baseline = [*head_to_head.baseline_tables(experiment, request)]
    yield Topic("baseline", "Against the baseline", baseline)
    spread, *by_optimum = ratios.exhibits(experiment, palette, "optimum")
    yield Topic(
        "where", "Where each does well", [*answers.family_tables(experiment, request), spread]
    )
    yield Topic("why", "Why", [*losses.exhibits(experiment, palette)])
    every = [
        headline.headline_chart(experiment, palette.every),
        findings.headline_table(experiment),
    ]
    yield Topic("all", "Every solver", every, [*findings.sentences(experiment)])
    yield Topic("published", "Published results", [*published.exhibits(experiment, palette.every)])

    folded = partial(Topic, folded=True)
    summaries = [findings.kind_table(experiment), findings.findings_table(experiment, "optimum")]
    yield folded("ratios", "Ratios to the optimum", [*summaries, *by_optimum])
    by_bound = ratios.exhibits(experiment, palette, "bound")
    yield folded(
        "bounds", "Ratios to a bound", [findings.findings_table(experiment, "bound"), *by_bound]
    )
    rings = worst_cases.ring_exhibits(experiment, palette.every)
    yield folded("worst", "Worst cases", [*rings, worst_cases.worst_case_table(experiment)])
    yield folded("variants", "Head to head", [*head_to_head.exhibits(experiment, palette.every)])
    yield folded("time", "Running time", [*times.exhibits(experiment, palette)])
    charts = (profiles.cost_profile, profiles.time_profile, profiles.cactus)
    yield folded("profiles", "Profiles", [chart(experiment, palette) for chart in charts])
    hard = [hardness.given_up_table(experiment), worst_cases.gap_table(experiment)]
    yield folded("hard", "Hard instances", hard, [*hardness.sentences(experiment)])
    tables = (fallbacks.star_table, fallbacks.cover_gap_table, fallbacks.repair_table)
    second = [table(experiment) for table in tables]
    yield folded("fallbacks", "Fallbacks", second, [*fallbacks.sentences(experiment)])
    coverage = (
        outcomes.outcome_table,
        outcomes.unfinished_table,
        instances.optimum_table,
        instances.unchecked_table,
        instances.copy_table,
    )
    yield folded("coverage", "Coverage", [table(experiment) for table in coverage])


def _remove_stale(folder: Path, earlier: ReportRequest, written: list[Topic]) -> None:
    """What an earlier report wrote and this one did not. The user's own files stay."""
    fresh = {(each.FOLDER, each.name) for topic in written for each in topic.exhibits}
    stems = {(kind, name) for kind, name, _ in earlier.exhibits()}
    stems |= {
        (kind, x + end) for kind in OWN_NAMES for x in OWN_NAMES[kind] for end in ("", "-bound")
    }
    for (kind, stem), start in product(stems, ("", DIRECTED)):
        for suffix in _KINDS[kind].SUFFIXES if (kind, start + stem) not in fresh else ():
            (folder / kind / f"{start}{stem}.{suffix}").unlink(missing_ok=True)
