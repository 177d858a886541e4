"""Solver against solver on the same instances: wins, ties, losses and a paired test."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from tsp12.analysis import canvas, text
from tsp12.analysis.chart import Chart
from tsp12.analysis.looks import Look
from tsp12.analysis.runs import Experiment
from tsp12.analysis.statistics import holm, sign_test
from tsp12.analysis.table import Column, Table, start_column

LEVEL = 0.05
_TEST = (
    "A win is a cheaper tour on an instance, with seeds averaged; a tour held at a timeout counts. "
    "An instance is unpaired if either solver has no tour. The p-values are from the exact sign "
    "test, adjusted by Holm's method for all the rows of this table."
)


def exhibits(experiment: Experiment, looks: dict[str, Look]) -> Iterator[Table | Chart]:
    cases = experiment.cases[~experiment.cases["exact"]]
    overall = duels(cases, ["start"])
    caption = (
        "In each cell, the instances on which the row's solver wins and loses against the "
        f"column's. The darker, the more it wins. Bold with a star: p < {LEVEL} in the table below."
    )
    yield Chart("head-to-head", "Wins and losses", caption, overall, partial(_draw, looks=looks))
    yield _table("head-to-head", "Head to head", overall, start_column(overall))
    families = duels(cases, ["start", "family", "panel"])
    column = Column.of_names("Family", families.pop("panel"))
    yield _table("head-to-head-by-family", "Head to head by family", families, [column])


def duels(cases: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A row for each group and each pair of solvers that met in it."""
    rows = []
    for group, part in cases.groupby(keys, observed=True):
        costs = part.pivot(index="key", columns="solver", values="cost").sort_index(axis="columns")
        by_solver = dict(zip(costs.columns, costs.to_numpy().T, strict=True))
        for first, second in combinations(by_solver, 2):
            change = by_solver[first] / by_solver[second] - 1
            paired = change[~np.isnan(change)]
            if len(paired):
                counts = (paired < 0).sum(), (paired == 0).sum(), (paired > 0).sum()
                unpaired = len(change) - len(paired)
                rows.append((*group, first, second, *counts, unpaired, paired.mean()))
    counts_of = ["wins", "ties", "losses", "unpaired"]
    data = pd.DataFrame(rows, columns=[*keys, "solver", "against", *counts_of, "mean_cost_change"])
    data = data.astype(dict.fromkeys(counts_of, int))
    data["p"] = sign_test(data["wins"].to_numpy(), data["losses"].to_numpy())
    data["p_holm"] = holm(data["p"])
    return data


def _table(name: str, title: str, data: pd.DataFrame, keys: list[Column]) -> Table:
    better = data["solver"].where(data["wins"] > data["losses"], data["against"])
    columns = [
        *keys,
        Column.of_names("Solver", data["solver"]),
        Column.of_names("Against", data["against"]),
        *(
            Column(count.capitalize(), [f"{value:,}" for value in data[count]])
            for count in ("wins", "ties", "losses", "unpaired")
        ),
        Column("Mean cost", [text.signed(100 * x, 2, "+") + "%" for x in data["mean_cost_change"]]),
        Column("p", ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in data["p_holm"]]),
        Column.of_names(f"Better at {LEVEL:.0%}", better.where(data["p_holm"] < LEVEL, "")),
    ]
    return Table(name, title, _TEST, data, columns, len(keys) + 2)


def _draw(data: pd.DataFrame, looks: dict[str, Look]) -> Figure:
    swap = {"solver": "against", "against": "solver", "wins": "losses", "losses": "wins"}
    both = pd.concat([data, data.rename(columns=swap)])
    parts = {f"{start} starts".capitalize(): part for start, part in both.groupby("start")}
    labels = [[label for label in looks if label in set(part["solver"])] for part in parts.values()]
    names = [looks[label].name for label in set(both["solver"])]
    figure, panels = canvas.grid(
        list(parts),
        "",
        heights=[0.3 * len(each) for each in labels],
        row_labels=names,
        columns=1,
        below=0.2 + 0.7 * canvas.text_width(names),
    )
    # Grey, since colours stand for solvers.
    shades = sns.blend_palette(["#fbfbfb", "#e2e2e2", "#8f8f8f"], as_cmap=True)
    for axes, part, order in zip(panels, parts.values(), labels, strict=True):
        lead = np.full((len(order), len(order)), np.nan)
        for duel in part.to_dict("records"):
            y, x = order.index(duel["solver"]), order.index(duel["against"])
            wins, losses, sure = duel["wins"], duel["losses"], duel["p_holm"] < LEVEL
            lead[y, x] = (wins - losses) / (wins + duel["ties"] + losses)
            gap = "\N{EN DASH}" if len(order) <= 7 else "\n"
            axes.text(
                x, y, f"{wins}{gap}{losses}{'*' * sure}", ha="center", va="center",
                size=7 if len(order) <= 7 else 6, weight="bold" if sure else "normal",
            )  # fmt: skip
        canvas.draw_cells(axes, lead, shades, -1, 1)
        axes.set_xticks(range(len(order)), [looks[label].name for label in order])
        canvas.slant_labels(axes)
        canvas.label_rows(axes, [looks[label].name for label in order])
    return figure
