"""Where the cover algorithms lose: from the cover to the paths, the tour and the optimum."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsp12.analysis.query.summary import summarise
from tsp12.analysis.query.tables import Layout, tabulate
from tsp12.analysis.query.values import Value
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import FAINT, Chart
from tsp12.analysis.render.column import Column
from tsp12.analysis.render.styles import Palette, Styles, among
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.runs import Experiment, cases_of

#: Each is a count for every 100 vertices.
_HEADINGS = {
    "two_edges": "Tour's 2-edges",
    "cover_paths": "Cover's paths",
    "cover_cycles": "Cover's cycles",
    "opened": "Cycles opened",
    "paths": "Paths made",
    "optimum_two_edges": "Optimum's 2-edges",
}
_STAGES = {
    name: Value(f"mean_{name}", heading, "", name, shown=text.number, on_basis=True)
    for name, heading in _HEADINGS.items()
}
_SHOWN = ["cover_paths", "cover_cycles", "paths", "two_edges", "optimum_two_edges"]
_DRAWN = {
    "cover_paths": "the cover's\npaths",
    "opened": "its cycles\nopened",
    "paths": "the solver's\npaths",
    "two_edges": "the tour's\n2-edges",
}
_VERSUS = {"more_paths": "More", "as_many_paths": "Same", "fewer_paths": "Fewer"}
_CAPTION = (
    "Means for every 100 vertices. Each path costs the tour at most one 2-edge, so the rise from "
    "the cover's paths to the paths made is what the solver pays to be rid of cycles."
)


def exhibits(experiment: Experiment, palette: Palette) -> Iterator[Tabular | Chart]:
    cases = _cases(experiment)
    keys = ["start", "kind", "solver"]
    summary = summarise(cases, keys, list(_STAGES.values()))
    tried = cases[cases["attempted"] & (cases["basis"] == "optimum")]
    change = np.sign(tried["paths"] - tried["opened"]).where(tried["opened"] > 0)
    for name, sign in zip(_VERSUS, (1, 0, -1), strict=True):
        counts = (change == sign).where(tried["opened"].notna()).astype("Int64")
        totals = counts.groupby([tried[key] for key in keys], observed=True).sum(min_count=1)
        summary = summary.join(totals.rename(name), on=keys)
    summary = summary[summary["rated"] > 0].reset_index(drop=True)

    scope = experiment.scope(tried)
    rows = {"kind": "Kind", "solver": "Solver"}
    # Release 0.3 did not count the cover's cycles.
    opens = bool(summary["mean_opened"].notna().any())
    shown = [_STAGES[name] for name in _SHOWN if opens or name != "cover_cycles"]
    caption = _CAPTION + opens * (
        " The last columns count the instances on which it makes more, as many or fewer paths "
        "than opening each cycle would, where the cover is not already a tour."
    )
    layout = Layout(rows, values=shown, intervals=False)
    table = tabulate("losses", "From the cover to the tour", caption, scope, summary, layout)
    versus = [Column(x, list(map(text.count, summary[name]))) for name, x in _VERSUS.items()]
    caption = "Follow a line from left to right: where it rises, the solver loses." + opens * (
        " If its third point is above its second, just opening the cover's cycles would have given "
        "fewer paths."
    )
    draw = partial(_draw, styles=palette.of(summary))
    yield Chart("losses", "Where the cover algorithms lose", caption, scope, table.data, draw)
    yield replace(table, columns=table.columns + versus * opens)


def _cases(experiment: Experiment) -> pd.DataFrame:
    """Of the solvers that report the count `cover_paths`, from computed starts."""
    runs = experiment.runs
    paths, cycles = experiment.counts("cover_paths"), experiment.counts("cover_cycles")
    two_edges = (runs["cost"] - runs["n"]).where(runs["answered"])
    made = experiment.counts("paths")  # It is 0 only if the cover is a tour.
    counts = {
        "cover_paths": paths,
        "cover_cycles": cycles,
        "opened": (paths + cycles).mask((made == 0) & cycles.notna(), 0),
        "paths": made,
        "two_edges": two_edges,
        "optimum_two_edges": (runs["optimum"] - runs["n"]).where(runs["answered"]),
    }
    runs = runs.assign(**{name: 100 * count / runs["n"] for name, count in counts.items()})
    covers = paths.groupby(runs["solver"], observed=True).transform("count") > 0
    return cases_of(runs[covers & (runs["start"] == "computed")], [], list(counts))


def _draw(data: pd.DataFrame, styles: Styles) -> Figure:
    data = among(data, styles)
    stages = [name for name in _DRAWN if data[f"mean_{name}"].notna().any()]
    data = data.assign(panel=data["kind"].astype(str).str.capitalize() + " instances")
    optimum = ("optimum", canvas.key(color=FAINT, linestyle="--"))
    legend = [*canvas.solver_legend(data, styles), optimum]
    figure, panels = canvas.facets(
        data, "", "for every 100 vertices", legend=legend, below=0.34, columns=2
    )
    for axes, part in panels:
        lines = pd.concat(
            part.assign(x=x, y=part[f"mean_{name}"], whole=part["comparable"])
            for x, name in enumerate(stages)
        )
        panel.draw_lines(axes, lines, "x", "y", styles)
        fullest = part.sort_values("rated")["mean_optimum_two_edges"].iloc[-1]
        axes.axhline(fullest, color=FAINT, linestyle="--", linewidth=0.9, zorder=1)
        axes.set_xticks(range(len(stages)), [_DRAWN[name] for name in stages], size=6.5)
        axes.set_xlim(-0.3, len(stages) - 0.7)
        axes.set_ylim(bottom=0)
    return figure
