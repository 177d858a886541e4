"""Our results on the FHCP Challenge Set, beside the published ones on the same graphs."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from tsp12 import suites
from tsp12.analysis.exhibits.profiles import draw_cactus, steps
from tsp12.analysis.render import text
from tsp12.analysis.render.chart import FAINT, Chart
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.styles import Style
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment

PUBLISHED = "published (other hardware)"
#: The last is the published solver's limit.
_SECONDS = (1, 10, 60, 1800)
#: The published times are rounded to this, and a logarithmic axis has no 0.
_RESOLUTION = 0.01
_CAPTION = (
    "A graph is solved when the solver's own run ends with a Hamiltonian cycle; the optimum that "
    "the suite states counts for nothing. The published times are the CPU seconds of Ohashi, Soh "
    "and others (SAT 2025) on the same graphs, on other hardware. Ours are wall times on the "
    "machine of this experiment, so only large differences mean anything."
)


def exhibits(experiment: Experiment, styles: dict[str, Style]) -> Iterator[Tabular | Chart]:
    ours = fhcp_cases(experiment)
    times = {member.id: member.published_seconds for member in suites.select("fhcp")}
    graphs = ours.drop_duplicates("key")
    # Our own label may be anything, so it could be this one.
    label = PUBLISHED + "*" * (PUBLISHED in styles)
    theirs = graphs.assign(solver=label, seconds=graphs["instance"].map(times).astype(float))
    solved = ours["finished"] & (ours["cost"] == ours["n"])
    cases = pd.concat([ours.assign(seconds=ours["seconds"].where(solved, np.inf)), theirs])
    order = pd.CategoricalDtype([*styles, label])
    cases = cases.assign(panel="FHCP Challenge Set", solver=cases["solver"].astype(order))
    scope = f"{len(graphs):,} of the suite's {len(times):,} graphs; {experiment.scope(graphs)}"

    yield _table(cases, _limits(experiment, ours), scope)
    seconds = cases["seconds"].replace(np.inf, np.nan)
    seconds = seconds.mask((cases["solver"] == label) & (seconds == 0), _RESOLUTION)
    draw = partial(draw_cactus, styles=styles | {label: Style(label, FAINT, "x")})
    data = steps(cases.assign(seconds=seconds), "seconds")
    caption = (
        f"{_CAPTION} Further right is better. A curve cannot go above its solver's time limit."
    )
    yield Chart("fhcp-cactus", "FHCP: cactus plot", caption, scope, data, draw)


def fhcp_cases(experiment: Experiment) -> pd.DataFrame:
    cases = experiment.family_cases
    sizes = {member.id: member.n for member in suites.select("fhcp")}
    cases = cases[cases["attempted"] & (cases["start"] == "computed")]
    return cases[cases["instance"].map(sizes) == cases["n"]].drop_duplicates(["key", "solver"])


def _limits(experiment: Experiment, cases: pd.DataFrame) -> pd.Series:
    """For each solver that timed out, the shortest time that it was given."""
    runs = experiment.runs
    late = runs[runs["key"].isin(cases["key"]) & (runs["status"] == "timeout")]
    return late.groupby("solver", observed=True)["seconds"].min().fillna(0)


def _table(cases: pd.DataFrame, limits: pd.Series, scope: str) -> Tabular:
    groups = cases["seconds"].groupby(cases["solver"], observed=True)
    data = pd.DataFrame({"graphs": groups.size(), "solved": groups.agg(lambda s: sum(s < np.inf))})
    # A solver may stop just short of its limit.
    reach = 1.05 * limits.reindex(data.index, fill_value=np.inf)
    for seconds in _SECONDS:
        within = (cases["seconds"] <= seconds).groupby(cases["solver"], observed=True).sum()
        data[f"within_{seconds}_seconds"] = within.where(seconds <= reach).astype("Int64")
    data = data.astype({"solved": int}).reset_index()

    def column(heading: str, name: str) -> Column:
        return Column(heading, list(map(text.count, data[name])))

    columns = [
        Column.of_names("Solver", data["solver"]),
        column("Graphs", "graphs"),
        *(column(f"Within {each:,} s", f"within_{each}_seconds") for each in _SECONDS),
        column("Within its limit", "solved"),
    ]
    caption = f"{_CAPTION} A count beyond a solver's time limit is unknown, and left out."
    return Tabular("fhcp", "FHCP: graphs solved", caption, scope, data, columns)
