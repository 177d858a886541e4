"""Solver against solver on the same instances: each against its baseline, and every pair."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsp12.analysis.query.duels import (
    COUNTS,
    LEVEL,
    NO_TOUR,
    better,
    contestants,
    cost_changes,
    duels,
    paired,
)
from tsp12.analysis.query.selection import baselines
from tsp12.analysis.query.statistics import holm
from tsp12.analysis.query.summary import summarise
from tsp12.analysis.query.tables import interval_column
from tsp12.analysis.query.values import DIFFERENCE
from tsp12.analysis.render import canvas, panel, text
from tsp12.analysis.render.chart import Chart
from tsp12.analysis.render.column import Column, start_column
from tsp12.analysis.render.styles import GREYS, Styles
from tsp12.analysis.render.table import Tabular
from tsp12.analysis.request import ReportRequest
from tsp12.analysis.runs import Experiment

_CHARACTERS_ACROSS = 72
_DIFFERENCES = [f"{DIFFERENCE.column}{end}" for end in ("", "_low", "_high")]


def against_baselines(
    experiment: Experiment, request: ReportRequest, by_family: bool = False
) -> pd.DataFrame:
    """A row for each solver that has a baseline. Each family's p-values are adjusted alone."""
    rivals, within = baselines(experiment, request), ["family"] * by_family
    cases = contestants(experiment.family_cases if by_family else experiment.cases)
    keys = ["start", *within]
    data = duels(cases, keys, rivals)
    if by_family:
        data["p_holm"] = data.groupby(keys)["p"].transform(holm)
    means = summarise(paired(cases, rivals, within), [*keys, "solver"], [DIFFERENCE])
    means = means.astype({"solver": object}).set_index([*keys, "solver"])[_DIFFERENCES]
    return data.astype(dict.fromkeys([*keys, "solver"], object)).join(means, on=[*keys, "solver"])


def baseline_tables(experiment: Experiment, request: ReportRequest) -> Iterator[Tabular]:
    caption = (
        "A win is a cheaper tour on an instance. The difference is the mean ratio less the "
        "baseline's on the same instances, so below 0 is better. p is from the sign test, adjusted "
        "by Holm's method for the rows of this table alone."
    )
    data = against_baselines(experiment, request)
    labels = {*data["solver"], *data["against"]}
    scope = _scope(experiment, experiment.cases[experiment.cases["solver"].isin(labels)])
    yield _table("baseline", "Against the baseline", caption, scope, data, start_column(data))
    data = against_baselines(experiment, request, by_family=True)
    caption = "Each family is a test of its own, so p is adjusted for that family's rows alone."
    keys = [*start_column(data), Column.of_names("Family", data["family"])]
    yield _table(
        "baseline-by-family", "Against the baseline, by family", caption, scope, data, keys
    )


def exhibits(experiment: Experiment, styles: Styles) -> Iterator[Tabular | Chart]:
    cases, family_cases = (
        contestants(each[~each["exact"]]) for each in (experiment.cases, experiment.family_cases)
    )
    overall, scope = duels(cases, ["start"]), _scope(experiment, cases)
    caption = (
        "In each cell, the instances on which the row's solver wins and loses against the "
        "column's. The darker a row, the better its solver."
    )
    sure = (f"* p < {LEVEL}, after Holm's adjustment.",) * int(any(overall["p_holm"] < LEVEL))
    draw, notes = partial(_draw, styles=styles), (*sure, *_notes(overall))
    yield Chart("head-to-head", "Wins and losses", caption, scope, overall, draw, notes=notes)
    caption = (
        "A win is a cheaper tour. The cost change is relative to the rival's, where both have a "
        "tour. p is from the sign test, adjusted by Holm's method for all the rows of the table. "
        "To ask about fewer pairs, name a baseline."
    )
    yield _table("head-to-head", "Head to head", caption, scope, overall, start_column(overall))
    families = duels(family_cases, ["start", "family", "panel"])
    keys = [Column.of_names("Family", families.pop("panel"))]
    yield _table("head-to-head-by-family", "Head to head by family", caption, scope, families, keys)


def _scope(experiment: Experiment, cases: pd.DataFrame) -> str:
    met = cases[cases.duplicated(["start", "key"], keep=False)]
    return experiment.scope(met[met["cost"].notna()])


def _notes(data: pd.DataFrame) -> tuple[str, ...]:
    return (NO_TOUR,) if data[["no_tour", "rival_no_tour"]].any(axis=None) else ()


def _table(
    name: str, title: str, caption: str, scope: str, data: pd.DataFrame, keys: list[Column]
) -> Tabular:
    counts, change = COUNTS[:4], [Column("Cost change", cost_changes(data))]
    if DIFFERENCE.column in data:
        counts = counts if data["unpaired"].any() else counts[:3]
        means = Column("Difference", list(map(DIFFERENCE.shown, data[DIFFERENCE.column])))
        # Without an optimum there is no ratio, and so no difference.
        change = change if data[DIFFERENCE.column].isna().any() else []
        change = [means, interval_column(data, DIFFERENCE), *change]
    columns = [
        *keys,
        Column.of_names("Solver", map(text.daggered, data["solver"], data["no_tour"] > 0)),
        Column.of_names("Against", map(text.daggered, data["against"], data["rival_no_tour"] > 0)),
        *(Column(count.capitalize(), list(map(text.count, data[count]))) for count in counts),
        *change,
        Column("p", list(map(text.p_value, data["p_holm"]))),
        Column.of_names(f"Better at {LEVEL:.0%}", better(data)),
    ]
    return Tabular(name, title, caption, scope, data, columns, len(keys) + 2, notes=_notes(data))


def _draw(data: pd.DataFrame, styles: Styles) -> Figure:
    swap = {"solver": "against", "against": "solver", "wins": "losses", "losses": "wins"}
    swap |= {"no_tour": "rival_no_tour", "rival_no_tour": "no_tour"}
    both = pd.concat([data, data.rename(columns=swap)])
    parts = {f"{start} starts".capitalize(): part for start, part in both.groupby("start")}
    labels = [
        [label for label in styles if label in set(part["solver"])] for part in parts.values()
    ]
    names = [styles[label].name for label in set(both["solver"])]
    figure, panels = canvas.grid(
        list(parts),
        "the row's wins, then its losses, against the column",
        heights=[0.3 * len(each) for each in labels],
        row_labels=names,
        columns=1,
        below=canvas.room_below(names),
    )
    for axes, part, order in zip(panels, parts.values(), labels, strict=False):
        _draw_matrix(axes, part, order)
        panel.label_columns(axes, [styles[label].name for label in order])
        panel.label_rows(axes, [styles[label].name for label in order])
        axes.set_xlim(-0.5, max(6, len(order)) - 0.5)
    return figure


def _draw_matrix(axes: Axes, duels: pd.DataFrame, order: list[str]) -> None:
    characters = len(order) * (2 * len(str(duels["wins"].max())) + 2)
    gap, most = ("\N{EN DASH}", 7) if characters <= _CHARACTERS_ACROSS else ("\n", 6)
    size = min(most, 0.4 * 72 * axes.bbox.height / axes.figure.dpi / len(order))
    lead = np.full((len(order), len(order)), np.nan)
    for duel in duels.to_dict("records"):
        y, x = order.index(duel["solver"]), order.index(duel["against"])
        wins, losses, sure = duel["wins"], duel["losses"], duel["p_holm"] < LEVEL
        lead[y, x] = (wins - losses) / (wins + duel["ties"] + losses)
        score = f"{wins}{gap}{losses}{'*' * sure}" + "\N{DAGGER}" * (duel["no_tour"] > 0)
        weight = "bold" if sure else "normal"
        axes.text(x, y, score, ha="center", va="center", size=size, weight=weight)
    panel.draw_cells(axes, lead, GREYS, -1, 1)
